"""The most weight that a single target leaves undirected, by minimum cuts.

The target's parents P lie in some maximal clique K. If K came first in full, just its
flowers would stay undirected. The real result leaves more, and each extra edge depends
on some nodes of K being all in P, or all outside it. A known arrow weighs nothing.

It takes one minimum cut for each node of each maximal clique, which is polynomial. For
the construction, see V. Kolmogorov and R. Zabih, "What energy functions can be
minimized via graph cuts?", IEEE TPAMI, 2004.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...support.masks import bits
from ..method import Method, Query
from ..objectives import Edge, OrientedEdges, WeightedEdges
from ..subgraphs import Subgraphs
from .min_cut import best_subset


class WorstWeightTable(Method):
    """Edges in the worst case, where weights or known arrows leave few twins."""

    gives = "loss", "table"

    @staticmethod
    def applies(query: Query) -> bool:
        counts_edges = isinstance(query.objective, OrientedEdges | WeightedEdges)
        is_worst = not query.average
        return (
            counts_edges
            and is_worst
            and query.has_one_target
            and query.has_large_asymmetric_clique
        )

    def loss(self) -> int:
        (v,) = self.query.targets or ()
        return self._losses(1 << v)[v]

    def table(self) -> list[int]:
        return self._losses(self.graph.everything)

    def _losses(self, targets: int) -> list[int]:
        cuts = Cuts(self.graph, self.query.objective.weights(self.graph.component))
        table = [0] * self.graph.n
        for clique in cuts.cliques:
            for v, loss in cuts.losses(clique, targets) if clique & targets else ():
                table[v] = max(table[v], loss)
        return table


class _Flower(NamedTuple):
    """A flower after K, and the weights of the edges into it."""

    base: int
    near: dict[int, int]  # from each node of K
    far: int  # from the rest of its base


class Cuts:
    """One cut for each node of a clique. With no ``weights``, each edge counts 1."""

    def __init__(self, graph: Subgraphs, weights: Mapping[Edge, int] | None) -> None:
        self._graph = graph
        self._weights = weights
        self._tree, self.cliques = graph.cliques(graph.everything)

    def losses(self, clique: int, targets: int) -> Iterator[tuple[int, int]]:
        """Yield each target's worst loss among the parent sets within a clique."""
        known = self._graph.known
        nodes = [*bits(clique)]
        between = self._between
        certain, flowers, kept = self._beyond(clique)
        rows = [[between(1 << u, 1 << v) for v in nodes] for u in nodes]
        within = np.array(rows, dtype=object)
        never = within.sum() + kept.total() + 1  # outweighs all there is to gain
        is_parent = [[known.role(u)[0] >> v & 1 for v in nodes] for u in nodes]
        apart = within + never * np.array(is_parent, object)  # a parent brings its own
        for i, v in enumerate(nodes):
            if not targets >> v & 1:
                continue
            self._graph.clock.check()
            others = clique ^ 1 << v
            rest = np.arange(len(nodes)) != i
            all_in = Counter({s: x for s, x in kept.items() if not s >> v & 1})
            # A flower whose base holds P and the target merges with the children.
            all_out = Counter[int]()
            for base, near, far in flowers:
                if v in near:
                    all_out[others & ~base] += far
                    for u in near.keys() - {v}:
                        all_out[others & ~base | 1 << u] += near[u]
            parents, children = known.role(v, clique)
            all_in[parents] += never
            all_out[children] += never
            terms = [*all_in.items()], [*all_out.items()]
            least = best_subset(others, 0, *terms, apart[rest][:, rest]) + 2 * never
            yield v, certain + within[rest][:, rest].sum() // 2 - least

    def _beyond(self, clique: int) -> tuple[int, list[_Flower], Counter[int]]:
        """Return the weight within the flowers, the flowers, and each border's reward.

        That is the further weight that its branches keep if it lies within P.
        """
        graph = self._graph
        between = self._between
        branches = graph.branches(graph.everything ^ clique, clique)
        border_of = {u: border for branch, border in branches for u in bits(branch)}
        certain = 0
        flowers = []
        kept = Counter[int]()
        for base, nodes in graph.after(self._tree, self.cliques, clique):
            graph.clock.check()
            near = {u: between(1 << u, nodes) for u in bits(base & clique)}
            far = between(nodes, base & ~clique)
            certain += between(nodes, nodes) // 2
            flowers.append(_Flower(base, near, far))
            kept[border_of[nodes.bit_length() - 1]] += sum(near.values()) + far
        return certain, flowers, kept

    def _between(self, some: int, others: int) -> int:
        """Weigh the undirected edges from some nodes to others."""
        total = 0
        graph = self._graph
        for u in bits(some):
            ends = graph.adjacent[u] & others & ~sum(graph.known.role(u))
            if self._weights:
                total += sum([self._weights[min(u, v), max(u, v)] for v in bits(ends)])
            else:
                total += ends.bit_count()
        return total
