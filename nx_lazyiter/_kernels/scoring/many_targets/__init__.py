"""Recursions over chain components, for plans whose experiments each set one node.

`grouped` serves any objective, and is the one to read first. `worst_edges`,
`average_edges` and `cut_nodes` are faster for one objective each.

The proofs are in ``docs/proofs/many-targets.md``.
"""
