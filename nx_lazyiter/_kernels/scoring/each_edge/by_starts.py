"""Count the DAGs that leave each edge undirected, in polynomial time.

`AverageEdges` sums losses upwards, from the flowers to the whole component. This walks
the same terms downwards, as in the outside pass of the inside-outside algorithm. It
hands each flower the number of ways to orient all that is outside it. An edge stays
undirected in one of three places: in a part with no target, within a start, or between
the source of a flower and a base that this source joins.

For the inside-outside algorithm, see J. K. Baker, "Trainable grammars for speech
recognition", Journal of the Acoustical Society of America, 1979.
"""

from collections import Counter, defaultdict
from heapq import heappop, heappush
from math import factorial, prod
from typing import ClassVar

from ...support.masks import bits, mask_of
from ...support.memo import Memo
from ..many_targets.average_edges import AverageEdges, Link
from ..method import Query, Wanted
from ..objectives import Edge
from .twins import evenly


class EachEdgeByStarts(AverageEdges):
    """A component with no known arrow. Every count is signed, as the starts are."""

    gives: ClassVar[tuple[Wanted, ...]] = ("edges",)

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self._targets = mask_of(query.targets or ())
        self._left = Counter[Edge]()
        # For each flower, the ways to orient the rest of the component.
        self._around = Counter[int]()
        # For a flower and a node of its base: those of the ways in which the flower's
        # source keeps its edges to that node undirected.
        self._joined: dict[int, Counter[int]] = defaultdict(Counter)
        self._beyond = Memo[tuple[int, int], list[tuple[int, int, int]]](self.graph.n)

    def left_undirected(self) -> dict[Edge, int]:
        graph = self.graph
        targets = self._targets
        self._around[graph.everything] = 1
        # A flower's mask is less than its part's, so it is taken after all of those.
        heap = [-graph.everything]
        while heap:
            part = -heappop(heap)
            if self._around[part]:
                for flower in self._pass_down(part, self._around.pop(part)):
                    heappush(heap, -flower)
        for flower, base in self._joined.items():
            for v in bits(flower & ~targets):
                dags = self.call("in_source", flower, 1 << v, targets & flower)
                for u, ways in base.items():
                    self._left[min(u, v), max(u, v)] += ways * dags
        twins = enumerate(graph.component.twin)
        likeness = {v: (twin, targets >> v & 1) for v, twin in twins}
        return evenly(self._left, graph.list_edges(graph.everything), likeness)

    def _pass_down(self, part: int, ways: int) -> set[int]:
        """Count the edges within a part's starts, and return the flowers after them."""
        graph = self.graph
        targets = self._targets
        reached = set[int]()
        if not part & targets:
            for edge in graph.list_edges(part):
                self._left[edge] += ways * graph.count(part)
            return reached
        for copies, (clique, weight, links) in self.starts(part, part & targets):
            dags = ways * copies * weight * factorial(clique.bit_count())
            # Two non-targets have no target between them in 2 of every t + 2 orders.
            together = 2 * dags // ((clique & targets).bit_count() + 2)
            for edge in graph.list_edges(clique & ~targets):
                self._left[edge] += together
            for link in links:
                for base, flower, unblocked in self._flowers(link):
                    if flower & (flower - 1):
                        self._around[flower] += dags // graph.count(flower)
                        reached.add(flower)
                    if unblocked:
                        others = ways * copies * link.others * unblocked
                        self._join(clique, link.border, base, flower, others)
        return reached

    def _flowers(self, link: Link) -> list[tuple[int, int, int]]:
        """List the flowers of a branch whose border comes first, each after its base.

        With each comes the number of ways to orient the other flowers, such that no
        target lies on the way from the border to this one.
        """
        graph = self.graph
        targets = self._targets
        branch, border, _ = link
        found = self._beyond.get((branch, border))
        if found is None:
            found = []
            flowers = graph.after(*graph.cliques(branch | border), border)
            every_way = prod(graph.count(flower) for _, flower in flowers)
            for base, flower in flowers:
                on_the_way = base & branch
                ways = every_way
                if on_the_way & targets:
                    ways = 0
                elif on_the_way and branch & targets:
                    inside = on_the_way, branch & targets
                    ways = self.call("in_sources", branch, border, *inside)
                found.append((base, flower, ways // graph.count(flower)))
            self._beyond.keep((branch, border), found, 3 * len(found))
        return found

    def _join(self, start: int, border: int, base: int, flower: int, ways: int) -> None:
        """Count the orders of a start that let a flower's source join its base."""
        aimed = border & self._targets
        above = border & base
        if aimed & ~above:
            return
        shape = start, start & self._targets, border, above, aimed
        orders, settled = self.joining_orders(tuple(map(int.bit_count, shape)))
        # Q holds every target of the border, and each other node equally often.
        plain = (above & ~aimed).bit_count()
        in_q = (settled - orders * aimed.bit_count()) // plain if plain else 0
        for u in bits(base & ~aimed):
            self._joined[flower][u] += ways * (orders - in_q * (above >> u & 1))
