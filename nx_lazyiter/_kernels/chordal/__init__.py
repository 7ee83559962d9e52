"""Chordal graphs: perfect orders, clique trees, flowers, covers and colourings."""
