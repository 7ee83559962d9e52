"""Batches: plans of a few rounds, each of which is one experiment on several nodes.

`batch` is the search. `rounds` assigns targets to rounds, and `cut_edges` has a
heuristic and a lower bound for large cliques.

The proofs are in ``docs/proofs/batches.md``.
"""
