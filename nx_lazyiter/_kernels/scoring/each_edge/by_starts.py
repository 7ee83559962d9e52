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

from ...support.masks import bits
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
        self._targets = query.target_mask
        # For each edge, the DAGs so far on which it stays undirected.
        self._left = Counter[Edge]()
        # For each flower, the ways to orient the rest of the component.
        self._around = Counter[int]()
        # For a flower and a node of its base: those of the ways in which the flower's
        # source keeps its edges to that node undirected.
        self._joined: dict[int, Counter[int]] = defaultdict(Counter)
        # For a branch and its border, the answer of `_flowers`.
        self._beyond: Memo[tuple[int, int], list[tuple[int, int, int]]]
        self._beyond = Memo(self.graph.n)

    def left_undirected(self) -> dict[Edge, int]:
        graph = self.graph
        self._count_within_flowers()
        self._count_between_flowers_and_bases()

        # One start stood for all that differ from it in twins that are no targets.
        twins = enumerate(graph.component.twin)
        likeness = {v: (twin, (self._targets >> v) & 1) for v, twin in twins}
        return evenly(self._left, graph.list_edges(graph.everything), likeness)

    def _count_within_flowers(self) -> None:
        """Visit every flower, from the whole component downwards."""
        everything = self.graph.everything
        self._around[everything] = 1

        # A flower's mask is less than its part's, so it is taken after all of those.
        # The heap gives its least entry, so the masks are negated.
        heap = [-everything]
        while heap:
            part = -heappop(heap)
            if self._around[part]:  # else it has been visited, or its terms cancel
                ways = self._around.pop(part)
                for flower in self._pass_down(part, ways):
                    heappush(heap, -flower)

    def _count_between_flowers_and_bases(self) -> None:
        """Count an edge u - v where v is in the source of a flower that joins u."""
        targets = self._targets
        for flower, base in self._joined.items():
            for v in bits(flower & ~targets):
                dags = self.call("in_source", flower, 1 << v, targets & flower)
                for u, ways in base.items():
                    self._left[min(u, v), max(u, v)] += ways * dags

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
            # These are the whole DAGs in which the part begins with this start.
            dags = ways * copies * weight * factorial(clique.bit_count())

            # Two non-targets have no target between them in 2 of every t + 2 orders.
            t = (clique & targets).bit_count()
            together = 2 * dags // (t + 2)
            for edge in graph.list_edges(clique & ~targets):
                self._left[edge] += together

            for link in links:
                for base, flower, unblocked in self._flowers(link):
                    if flower & (flower - 1):
                        self._around[flower] += dags // graph.count(flower)
                        reached.add(flower)
                    if unblocked:
                        # These ways orient all but this flower and the start.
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
        if found is not None:
            return found

        tree, cliques = graph.cliques(branch | border)
        flowers = graph.after(tree, cliques, border)
        every_way = prod(graph.count(flower) for _, flower in flowers)
        own_targets = branch & targets
        found = []
        for base, flower in flowers:
            on_the_way = base & branch
            if on_the_way & targets:
                ways = 0
            elif on_the_way and own_targets:
                ways = self.call("in_sources", branch, border, on_the_way, own_targets)
            else:
                ways = every_way

            # Those ways orient the whole branch, and leave this flower free.
            found.append((base, flower, ways // graph.count(flower)))
        return self._beyond.keep((branch, border), found, 3 * len(found))

    def _join(self, start: int, border: int, base: int, flower: int, ways: int) -> None:
        """Count the orders of a start that let a flower's source join its base."""
        # As in `joining_orders`, Q is the order up to the last target of the border.
        # All of Q has to point into the flower.
        border_targets = border & self._targets
        above = border & base
        if border_targets & ~above:
            return
        shape = (
            start.bit_count(),
            (start & self._targets).bit_count(),
            border.bit_count(),
            above.bit_count(),
            border_targets.bit_count(),
        )
        orders, q_sizes = self.joining_orders(shape)

        # Q holds every target of the border, and each other node of ``above`` equally
        # often. So count the orders in which it holds any one of those others.
        plain = (above & ~border_targets).bit_count()
        in_q = 0
        if plain:
            in_q = (q_sizes - orders * border_targets.bit_count()) // plain

        # The edges from a node of the base stay undirected unless it is in Q.
        for u in bits(base & ~border_targets):
            outside_q = orders - in_q if (above >> u) & 1 else orders
            self._joined[flower][u] += ways * outside_q
