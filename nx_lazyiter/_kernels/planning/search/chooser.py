"""Choose the search, and with it the lower bound, for an objective and a case.

====================  ====================================================
`TreePartition`       worst case on a tree, if all edges weigh the same
`SubmodularBound`     average edges or entropy; on a tree, class size too
`EdgeScenarios`       worst-case edges, with or without weights
`SizeScenarios`       class size, and worst-case entropy
`BranchAndBound`      any other objective
====================  ====================================================
"""

from collections.abc import Sequence

from ...scoring.scorer import Scorer
from .branch_and_bound import BranchAndBound, Search
from .edge_scenarios import EdgeScenarios
from .size_scenarios import SizeScenarios
from .submodular_bound import SubmodularBound
from .tree_partition import TreePartition

# The first whose precondition holds is taken. The last has none.
BOUNDS = [SubmodularBound, EdgeScenarios, SizeScenarios, BranchAndBound]


def search_for(scorer: Scorer, costs: Sequence[int]) -> Search:
    """Return the search that suits the component, the objective and the case."""
    if TreePartition.applies(scorer):
        return TreePartition(scorer, costs)
    return branch_and_bound_for(scorer, costs)


def branch_and_bound_for(scorer: Scorer, costs: Sequence[int]) -> BranchAndBound:
    """Return the branch and bound with the best bound that holds."""
    search_class = next(bound for bound in BOUNDS if bound.applies(scorer))
    return search_class(scorer, costs)
