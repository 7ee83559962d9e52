"""Plans for hubs with small blocks round them, from the leaves upwards.

The `tables` list plans by their signatures, and are kept short by `dominance`. Each
block adds its `target_sets`. The whole pass runs in a `race` with the search.
"""
