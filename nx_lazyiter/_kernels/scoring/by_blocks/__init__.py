"""Losses by a dynamic programme over the block tree, from its leaves up to its root.

A small `block` has its DAGs listed. The `signatures` are the states of the programme,
which sum up everything below a cut node. The `method` runs it for one plan, and
``planning/by_blocks`` runs it for all plans at once.

The proofs are in ``docs/proofs/by-blocks.md``.
"""
