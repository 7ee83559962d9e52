"""A game for the classroom: find the hidden DAG in the fewest experiments."""

from ._page import intervention_game

__all__ = ["intervention_game"]
