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
        weights = self.query.objective.weights(self.query.component)
        left = self.left_undirected()
        if weights is None:
            return sum(left.values())
        return sum(weights.get(edge, 1) * dags for edge, dags in left.items())

    def left_undirected(self) -> dict[Edge, int]:
        """Keep an uncut edge if none of the t nodes of other codes is between its ends.

        That is so in 2 of every t + 2 orders.
        """
        component = self.query.component
        codes = [self.query.codes.get(v) for v in range(component.n)]

        # For each code, count the DAGs that keep an edge between two of its nodes.
        dags = {}
        for code, size in Counter(codes).items():
            t = component.n - size
            dags[code] = 2 * component.size // (t + 2)

        edges = ((u, v) for v in range(component.n) for u in range(v))
        return {(u, v): dags[codes[u]] if codes[u] == codes[v] else 0 for u, v in edges}
