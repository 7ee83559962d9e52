"""Edges on average in a clique, where a DAG is just an order of the nodes."""

from collections import Counter
from math import comb

from ..method import Method, Question
from ..objectives import Edge, OrientedEdges, WeightedEdges


class AverageInClique(Method):
    """Any plan and any weights, with no known arrow."""

    gives = "loss", "edges"

    @staticmethod
    def applies(question: Question) -> bool:
        component = question.component
        counts_edges = isinstance(question.objective, OrientedEdges | WeightedEdges)
        is_clique = component.edges == comb(component.n, 2)
        return is_clique and counts_edges and question.average

    def loss(self) -> int:
        weights = self.question.objective.weights(self.question.component) or {}
        return sum(weights.get(e, 1) * k for e, k in self.left_undirected().items())

    def left_undirected(self) -> dict[Edge, int]:
        """Keep an uncut edge if none of the t nodes of other codes is between its ends.

        That is so in 2 of every t + 2 orders.
        """
        component, code = self.question.component, self.question.codes.get
        sizes = Counter(map(code, range(component.n)))
        dags = {
            c: 2 * component.size // (component.n - k + 2) for c, k in sizes.items()
        }
        edges = ((u, v) for v in range(component.n) for u in range(v))
        return {(u, v): dags[code(u)] * (code(u) == code(v)) for u, v in edges}
