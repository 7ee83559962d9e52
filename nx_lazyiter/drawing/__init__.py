"""Pictures, which need matplotlib."""

from .charts import draw_budget_curve
from .figures import draw, draw_dags, draw_intervention_results, layout

__all__ = [
    "draw",
    "draw_budget_curve",
    "draw_dags",
    "draw_intervention_results",
    "layout",
]
