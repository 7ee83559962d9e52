"""The orders of a clique that keep its known arrows: *linear extensions*.

Counting them is #P-hard, so the partial order is taken apart first. Unrelated pieces
are shuffled together, and layers that wholly precede one another follow in turn. Only
a piece that splits in neither way is counted by its first node.

So the time is polynomial for series-parallel orders, and exponential at worst. For the
hardness, see G. Brightwell and P. Winkler, "Counting linear extensions", Order, 1991.
"""

from collections.abc import Generator, Iterable
from fractions import Fraction
from itertools import product
from math import comb, factorial, perm
from random import Random
from typing import Literal

from ..chordal.known import KnownArrows
from ..support.clock import Clock
from ..support.masks import bits
from ..support.memo import Memo, recall

# Unrelated pieces; layers that follow one another; or the nodes that may come first.
Step = Literal["pieces", "layers", "firsts"]


class Orders:
    """Counts and draws the orders of cliques in one component."""

    def __init__(
        self, known: KnownArrows, clock: Clock, counts: Memo[int, int] | None = None
    ) -> None:
        self.known = known
        self._clock = clock
        n = known.marked.bit_length()
        self._counts: Memo[int, int] = Memo(n) if counts is None else counts
        self._shares: Memo[tuple[int, int, int], Fraction] = Memo(n)

    def until(self, clock: Clock) -> "Orders":
        """Return the same with a deadline. What that counts is kept here too."""
        return Orders(self.known, clock, self._counts)

    def count(self, marked: int, size: int) -> int:
        """Count the orders of a clique of ``size`` nodes, given its marked ones."""
        # The unmarked nodes take any places, and the marked ones fill the rest.
        marked_orders = recall(marked, self._solve, self._counts, self._clock)
        unmarked = size - marked.bit_count()
        return marked_orders * perm(size, unmarked)

    def mask(self, nodes: Iterable[int]) -> int:
        """Return the mask of those of some nodes that are marked."""
        return sum([1 << v for v in nodes if v in self.known.parents])

    def share(self, marked: int, earlier: int, v: int) -> Fraction:
        """Return the share of a clique's orders with all of ``earlier`` before v."""
        known = self.known
        nodes = marked | earlier | (1 << v)

        # Whatever is known to precede a node of `earlier` has to precede v as well.
        before = earlier | (known.parents_of(earlier) & nodes)
        if before & (1 << v):
            return Fraction(0)

        # Only the pieces of the partial order that hold these nodes play a part.
        pieces = _joined(self._related(nodes))
        involved = before | (1 << v)
        relevant = involved | sum(piece for piece in pieces if piece & involved)

        key = (relevant, before, v)
        found = self._shares.get(key)
        if found is None:
            wanted = self._count_with_demand(relevant, before, v)
            total = self.count(relevant & known.marked, relevant.bit_count())
            found = Fraction(wanted, total)
            self._shares.keep(key, found, weight=3)
        return found

    def _count_with_demand(self, nodes: int, before: int, v: int) -> int:
        """Count the orders of ``nodes`` that have all of ``before`` ahead of v."""
        # The demand becomes further arrows. They go to the children of v too, so that
        # the arrows stay transitive.
        _, children_of_v = self.known.role(v, nodes)
        after = [v, *bits(children_of_v)]
        arrows = list(product(bits(before), after))
        for u in bits(nodes):
            _, children = self.known.role(u, nodes)
            arrows += product([u], bits(children))
        stricter = Orders(KnownArrows(arrows), self._clock)
        return stricter.count(stricter.known.marked, nodes.bit_count())

    def draw(self, marked: int, random: Random) -> list[int]:
        """Return one of the orders of a clique's marked nodes, each equally likely."""
        order: list[int] = []
        while marked:
            size = marked.bit_count()

            # There is one ticket for each order, and it is enough to find out which
            # node that order begins with. Twins begin equally many orders.
            ticket = random.randrange(self.count(marked, size))
            for twins in self._firsts(marked):
                lowest = twins & -twins
                per_twin = self.count(marked ^ lowest, size - 1)
                tickets = per_twin * twins.bit_count()
                if ticket < tickets:
                    break
                ticket -= tickets
            first = list(bits(twins))[ticket // per_twin]
            order.append(first)
            marked ^= 1 << first
        return order

    def split(self, nodes: int) -> tuple[Step, list[int]]:
        """Take the partial order on some marked nodes apart, by one step."""
        # The pieces are the connected components of the comparability graph.
        comparable = self._related(nodes)
        pieces = _joined(comparable)
        if len(pieces) > 1:
            return "pieces", pieces

        # The layers are those of its complement. Arrows point from lower nodes to
        # higher ones, so an earlier layer has a smaller mask.
        incomparable = [(kind, nodes & ~related) for kind, related in comparable]
        layers = _joined(incomparable)
        if len(layers) > 1:
            return "layers", sorted(layers)

        return "firsts", self._firsts(nodes)

    def _solve(self, nodes: int) -> Generator[int, int, int]:
        """Count the orders of some marked nodes. Read ``yield`` as a recursive call."""
        if not self.known.lie_in(nodes):
            return factorial(nodes.bit_count())
        step, parts = self.split(nodes)

        # Whichever of some twins comes first, the rest has as many orders.
        if step == "firsts":
            ways = 0
            for twins in parts:
                lowest = twins & -twins
                ways_of_rest = yield nodes ^ lowest
                ways += twins.bit_count() * ways_of_rest
            return ways

        # Each part is ordered on its own. A layer then follows the earlier ones, while
        # a piece can be shuffled in among them.
        ways = 1
        placed = 0
        for part in parts:
            size = part.bit_count()
            placed += size
            ways_of_part = yield part
            if step == "pieces":
                ways_of_part *= comb(placed, size)
            ways *= ways_of_part
        return ways

    def _related(self, nodes: int) -> list[tuple[int, int]]:
        """List the kinds among some nodes, each with those that it has arrows with."""
        return [
            (kind, (parents | children) & nodes)
            for kind, parents, children in self.known.kinds(nodes)
        ]

    def _firsts(self, nodes: int) -> list[int]:
        """List the nodes that can come first, in sets with the same children."""
        twins_with: dict[int, int] = {}
        for kind, parents, children in self.known.kinds(nodes):
            if not parents & nodes:
                followers = children & nodes
                twins_with[followers] = twins_with.get(followers, 0) | kind
        return list(twins_with.values())


def _joined(links: list[tuple[int, int]]) -> list[int]:
    """Return the connected pieces, given sets of nodes and what each is linked to."""
    pieces: list[int] = []
    for nodes, linked in links:
        # The pieces stay disjoint, because a new one absorbs all those that it meets.
        piece = nodes | linked
        apart = []
        for other in pieces:
            if other & piece:
                piece |= other
            else:
                apart.append(other)
        pieces = [*apart, piece]
    return pieces
