"""Losses from the leaves of the tree of blocks up to its root.

A small `block` has its DAGs listed. The `signatures` sum up all that hangs at a cut
node. The `method` does that for one plan, and ``planning/by_blocks`` for all plans.
"""
