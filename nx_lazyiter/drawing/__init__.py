"""Pictures, which need matplotlib."""

from .figures import draw, draw_dags, draw_intervention_results, layout

__all__ = ["draw", "draw_dags", "draw_intervention_results", "layout"]
