"""The most weight that a single target leaves undirected, by minimum cuts.

The target's parents P lie in some maximal clique K. If K came first in full, just its
flowers would stay undirected. The real result leaves more, and each extra edge depends
on some nodes of K being all in P, or all outside it. A known arrow weighs nothing.
"""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from ...support.masks import bits
from ..method import Method, Question
from ..objectives import OrientedEdges, WeightedEdges
from .min_cut import best_subset


class WorstWeightTable(Method):
    """Edges in the worst case, where weights or known arrows leave few twins."""

    gives = "loss", "table"

    @staticmethod
    def applies(question: Question) -> bool:
        counts_edges = isinstance(question.objective, OrientedEdges | WeightedEdges)
        is_worst = not question.average
        return counts_edges and is_worst and question.is_single and question.is_crowded

    def loss(self) -> int:
        (v,) = self.question.targets or ()
        return max(loss for _, loss in self._losses(1 << v))

    def table(self) -> list[int]:
        table = [0] * self.graph.n
        for v, loss in self._losses(self.graph.everything):
            table[v] = max(table[v], loss)
        return table

    def _losses(self, targets: int) -> Iterator[tuple[int, int]]:
        """Yield each target's worst loss with parents in each clique that holds it."""
        graph, weights = (
            self.graph,
            self.question.objective.weights(self.graph.component),
        )

        def weight(u: int, v: int) -> int:
            if u not in graph.component.lines[v]:
                return 0
            return weights[min(u, v), max(u, v)] if weights else 1

        def between(some: int, others: int) -> int:
            pairs = (
                (u, v) for u in bits(some) for v in bits(graph.adjacent[u] & others)
            )
            return sum([weight(u, v) for u, v in pairs])

        tree, cliques = graph.cliques(graph.everything)
        for clique in cliques:
            if clique & targets:
                flowers = graph.after(tree, cliques, clique)
                yield from self._in_clique(clique, targets, flowers, between)

    def _in_clique(
        self,
        clique: int,
        targets: int,
        flowers: list[tuple[int, int]],
        between: Callable[[int, int], int],
    ) -> Iterator[tuple[int, int]]:
        graph, known, nodes = self.graph, self.graph.known, [*bits(clique)]
        within = np.array(
            [[between(1 << u, 1 << v) for v in nodes] for u in nodes], object
        )
        # The weight into each flower: from each node of K, and from its other parents.
        into = [{u: between(1 << u, f) for u in bits(b & clique)} for b, f in flowers]
        further = [between(flower, base & ~clique) for base, flower in flowers]
        certain = sum([between(flower, flower) for _, flower in flowers]) // 2
        # A branch whose border lies within P stays undirected in full.
        branches, kept = (
            graph.branches(graph.everything ^ clique, clique),
            Counter[int](),
        )
        border_of = {u: border for branch, border in branches for u in bits(branch)}
        for (_, flower), near, far in zip(flowers, into, further, strict=True):
            kept[border_of[flower.bit_length() - 1]] += sum(near.values()) + far
        never = within.sum() + kept.total() + 1  # outweighs all there is to gain
        is_parent = [[known.role(u)[0] >> v & 1 for v in nodes] for u in nodes]
        apart = within + never * np.array(is_parent, object)  # a parent brings its own
        for i, v in enumerate(nodes):
            if not targets >> v & 1:
                continue
            graph.clock.check()
            others, rest = clique ^ 1 << v, np.arange(len(nodes)) != i
            all_in = Counter({s: x for s, x in kept.items() if not s >> v & 1})
            # A flower whose base holds P and the target merges with the children.
            all_out = Counter[int]()
            for (base, _), near, far in zip(flowers, into, further, strict=True):
                if v in near:
                    all_out[others & ~base] += far
                    for u in near.keys() - {v}:
                        all_out[others & ~base | 1 << u] += near[u]
            parents, children = known.role(v, clique)
            all_in[parents] += never
            all_out[children] += never
            terms = [*all_in.items()], [*all_out.items()]
            least = best_subset(others, 0, *terms, apart[rest][:, rest])
            yield v, certain + within[rest][:, rest].sum() // 2 - least - 2 * never
