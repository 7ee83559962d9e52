"""The one place that picks a search, and with it the bound that prunes."""

from collections.abc import Sequence

from ...scoring.objectives import ClassSize, Entropy, OrientedEdges, WeightedEdges
from ...scoring.scorer import Scorer
from .branching import BranchAndBound, Search
from .edge_bounds import MarginalGains, PooledEdges
from .size_bounds import PooledSizes
from .tree_search import TreeSearch


def search_for(scorer: Scorer, costs: Sequence[int]) -> Search:
    """Return the search that suits the component, the objective and the case."""
    if scorer.is_tree and not scorer.average and not scorer.fixed:
        return TreeSearch(scorer, costs)
    return branching_for(scorer, costs)


def branching_for(scorer: Scorer, costs: Sequence[int]) -> BranchAndBound:
    """Return the branch and bound with the best bound that holds."""
    objective, search = scorer.objective, BranchAndBound
    if isinstance(objective, OrientedEdges | WeightedEdges):
        search = MarginalGains if scorer.average else PooledEdges
    elif isinstance(objective, Entropy):
        search = MarginalGains
    elif isinstance(objective, ClassSize):
        # On a tree, a plan leaves one more DAG than edges.
        search = MarginalGains if scorer.is_tree and scorer.average else PooledSizes
    return search(scorer, costs)
