"""Optimal plans by a dynamic programme over the block tree.

`block_dp` is the programme. It lists each block's `target_sets`, and keeps its tables
short by `dominance`. It runs in a `race` with the branch and bound.

The proofs are in ``docs/proofs/by-blocks.md``.
"""
