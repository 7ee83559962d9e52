"""Edges, where known arrows rule out the two fast methods at first."""

from ..method import Question
from ..objectives import OrientedEdges
from .average_edges import AverageEdges
from .by_parts import ByParts
from .grouped import Grouped
from .worst_edges import WorstEdges


class EdgesAmongArrows(Grouped):
    """Known arrows are soon left behind: most parts of a result hold none."""

    @staticmethod
    def applies(question: Question) -> bool:
        counts_edges = isinstance(question.objective, OrientedEdges)
        return counts_edges and question.targets is not None

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._faster = (AverageEdges if question.average else WorstEdges)(question)

    def faster_for(self, nodes: int) -> ByParts | None:
        return None if self.graph.known.lie_in(nodes) else self._faster
