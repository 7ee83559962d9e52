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
        v = self.query.only_target
        return self._losses(1 << v)[v]

    def table(self) -> list[int]:
        return self._losses(self.graph.everything)

    def _losses(self, targets: int) -> list[int]:
        """Return a table in which the loss of each of ``targets`` is filled in."""
        weights = self.query.objective.weights(self.graph.component)
        cuts = Cuts(self.graph, weights)
        table = [0] * self.graph.n
        for clique in cuts.cliques:
            if not clique & targets:
                continue
            for v, loss in cuts.losses(clique, targets):
                table[v] = max(table[v], loss)
        return table


class _Flower(NamedTuple):
    """A flower after K, and the weights of the edges into it."""

    base: int
    near: dict[int, int]  # from each node of K
    far: int  # from the rest of its base


def _merging_rewards(flowers: list[_Flower], target: int, others: int) -> Counter[int]:
    """Map sets of ``others`` to the weight that stays undirected if P misses them.

    A flower whose base holds P and the target merges with the target's children. The
    edges into it then stay undirected, apart from those from P and the target.
    """
    rewards = Counter[int]()
    for base, near, far in flowers:
        if target in near:
            outside_base = others & ~base
            rewards[outside_base] += far
            for u in near.keys() - {target}:
                rewards[outside_base | (1 << u)] += near[u]
    return rewards


class Cuts:
    """One cut for each node of a clique. With no ``weights``, each edge counts 1."""

    def __init__(self, graph: Subgraphs, weights: Mapping[Edge, int] | None) -> None:
        self._graph = graph
        self._weights = weights
        self._tree, self.cliques = graph.cliques(graph.everything)

    def losses(self, clique: int, targets: int) -> Iterator[tuple[int, int]]:
        """Yield each target's worst loss among the parent sets within a clique."""
        known = self._graph.known
        between = self._between
        nodes = list(bits(clique))
        certain, flowers, kept = self._beyond(clique)

        # An edge of the clique is oriented if just one of its ends is in P.
        rows = [[between(1 << u, 1 << v) for v in nodes] for u in nodes]
        within = np.array(rows, dtype=object)

        # P must hold the known parents of its members. To leave one out costs
        # ``never``, which outweighs all there is to gain.
        never = within.sum() + kept.total() + 1
        is_parent = []
        for u in nodes:
            parents, _ = known.role(u)
            is_parent.append([(parents >> v) & 1 for v in nodes])
        apart = within + never * np.array(is_parent, dtype=object)

        for i, v in enumerate(nodes):
            if not (targets >> v) & 1:
                continue
            self._graph.clock.check()
            others = clique ^ (1 << v)

            # Each of these sets has a reward: further weight that stays undirected if
            # the set lies within P, or if it lies outside.
            all_in = Counter(
                {border: kept[border] for border in kept if not (border >> v) & 1}
            )
            all_out = _merging_rewards(flowers, v, others)

            # The target's known parents must be in P, and its known children outside.
            # The best P collects both of these rewards, so they are taken back.
            parents, children = known.role(v, clique)
            all_in[parents] += never
            all_out[children] += never
            rest = np.arange(len(nodes)) != i
            least = best_subset(
                others,
                slope=0,
                all_in=list(all_in.items()),
                all_out=list(all_out.items()),
                apart=apart[rest][:, rest],
            )
            least += 2 * never

            # That is the weight which P orients among the others, less its rewards.
            among_others = within[rest][:, rest].sum() // 2  # each edge is there twice
            yield v, certain + among_others - least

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
            certain += between(nodes, nodes) // 2  # each edge is met from both ends
            flowers.append(_Flower(base, near, far))

            # A flower lies in one branch, so any of its nodes gives the border.
            border = border_of[nodes.bit_length() - 1]
            kept[border] += sum(near.values()) + far
        return certain, flowers, kept

    def _between(self, some: int, others: int) -> int:
        """Weigh the undirected edges from some nodes to others."""
        total = 0
        graph = self._graph
        for u in bits(some):
            parents, children = graph.known.role(u)
            ends = graph.adjacent[u] & others & ~(parents | children)
            if self._weights:
                total += sum([self._weights[min(u, v), max(u, v)] for v in bits(ends)])
            else:
                total += ends.bit_count()
        return total
