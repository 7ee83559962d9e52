"""The weight that stays undirected, summed over all DAGs, by linearity of expectation.

It is the sum over the edges of weight times count, so it takes the polynomial time of
`by_starts`, even where weights leave no twins.
"""

from ..method import Query
from ..objectives import WeightedEdges
from .by_starts import EachEdgeByStarts


class AverageWeights(EachEdgeByStarts):
    """Single-node experiments and no known arrow, where weights leave no twins."""

    gives = ("loss",)

    @staticmethod
    def applies(query: Query) -> bool:
        is_weighted = isinstance(query.objective, WeightedEdges)
        has_single_node_experiments = query.targets is not None
        return (
            is_weighted
            and query.average
            and has_single_node_experiments
            and not query.component.known
            and query.has_large_asymmetric_clique
        )

    def loss(self) -> int:
        weights = self.query.objective.weights(self.query.component)
        assert weights is not None
        left = self.left_undirected()
        return sum(weights[edge] * dags for edge, dags in left.items())
