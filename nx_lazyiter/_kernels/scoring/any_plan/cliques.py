"""The average number of undirected edges in a clique, in closed form.

A DAG of a clique's class is an order of its nodes. An uncut edge stays undirected
unless a node with another code lies between its ends, so its chance is a simple
fraction. The time is linear in the number of edges.

For the graph that experiments leave, see A. Hauser and P. Bühlmann, "Characterization
and greedy learning of interventional Markov equivalence classes of directed acyclic
graphs", JMLR, 2012.
"""

from collections import Counter
from math import comb

from ..method import Method, Query
from ..objectives import Edge, OrientedEdges, WeightedEdges


class AverageInClique(Method):
    """Any plan and any weights, with no known arrow."""

    gives = "loss", "edges"

    @staticmethod
    def applies(query: Query) -> bool:
        component = query.component
        counts_edges = isinstance(query.objective, OrientedEdges | WeightedEdges)
        is_clique = component.edges == comb(component.n, 2)
        return is_clique and counts_edges and query.average

    def loss(self) -> int:
        weights = self.query.objective.weights(self.query.component) or {}
        return sum(weights.get(e, 1) * k for e, k in self.left_undirected().items())

    def left_undirected(self) -> dict[Edge, int]:
        """Keep an uncut edge if none of the t nodes of other codes is between its ends.

        That is so in 2 of every t + 2 orders.
        """
        component = self.query.component
        code = self.query.codes.get
        sizes = Counter(map(code, range(component.n)))
        dags = {
            c: 2 * component.size // (component.n - k + 2) for c, k in sizes.items()
        }
        edges = ((u, v) for v in range(component.n) for u in range(v))
        return {(u, v): dags[code(u)] * (code(u) == code(v)) for u, v in edges}
