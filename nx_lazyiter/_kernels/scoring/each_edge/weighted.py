"""The weight that stays undirected, summed over all DAGs, edge by edge."""

from ..method import Question
from ..objectives import WeightedEdges
from .by_starts import EachEdgeByStarts


class AverageWeights(EachEdgeByStarts):
    """Single-node experiments and no known arrow, where weights leave no twins."""

    gives = ("loss",)

    @staticmethod
    def applies(question: Question) -> bool:
        is_weighted = isinstance(question.objective, WeightedEdges)
        is_plain = not question.component.known and question.targets is not None
        return is_weighted and question.average and is_plain and question.is_crowded

    def loss(self) -> int:
        weights = self.question.objective.weights(self.question.component) or {}
        return sum(
            weights[edge] * dags for edge, dags in self.left_undirected().items()
        )
