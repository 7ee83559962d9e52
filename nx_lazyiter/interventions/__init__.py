"""What one experiment can reveal, and what to do with its result."""

from ._outcomes import Outcome, intervention_outcomes, intervention_results
from ._report import apply_intervention

__all__ = [
    "Outcome",
    "apply_intervention",
    "intervention_outcomes",
    "intervention_results",
]
