"""What every algorithm stands on: masks, arcs, searches, the clock and memo tables."""
