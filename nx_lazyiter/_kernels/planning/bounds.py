"""The one place that picks a search, and with it the bound that prunes."""

from collections.abc import Sequence

from ..scoring.objectives import ClassSize, OrientedEdges
from ..scoring.scorer import Scorer
from .edge_bounds import MarginalGains, PooledEdges
from .search import BranchAndBound, Search
from .size_bounds import PooledSizes
from .tree_search import TreeSearch


def search_for(scorer: Scorer, costs: Sequence[int]) -> Search:
    """Return the search that suits the component, the objective and the case."""
    search: type[Search] = BranchAndBound
    if scorer.is_tree and not scorer.average:
        search = TreeSearch
    elif isinstance(scorer.objective, OrientedEdges):
        search = MarginalGains if scorer.average else PooledEdges
    elif isinstance(scorer.objective, ClassSize):
        # On a tree, a plan leaves one more DAG than edges.
        search = MarginalGains if scorer.is_tree else PooledSizes
    return search(scorer, costs)
