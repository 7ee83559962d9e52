"""The algorithms, on graphs whose nodes are the integers 0, 1, 2, ...

Nothing here knows networkx or a node's name, and nothing here checks its input.
``docs/algorithms.md`` and ``docs/planning.md`` hold the proofs.
"""
