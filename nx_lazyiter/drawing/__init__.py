"""Pictures of partially directed graphs. They need matplotlib, which is optional."""

from .figures import draw, draw_intervention_results, layout

__all__ = ["draw", "draw_intervention_results", "layout"]
