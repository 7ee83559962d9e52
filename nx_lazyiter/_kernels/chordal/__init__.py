"""Chordal graphs: perfect orders, clique trees, blocks, covers and colourings.

The proofs are in ``docs/proofs/chordal.md``.
"""
