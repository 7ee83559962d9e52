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
        ways = recall(marked, self._solve, self._counts, self._clock)
        return ways * perm(size, size - marked.bit_count())

    def mask(self, nodes: Iterable[int]) -> int:
        """Return the mask of those of some nodes that are marked."""
        return sum([1 << v for v in nodes if v in self.known.parents])

    def share(self, marked: int, earlier: int, v: int) -> Fraction:
        """Return the share of a clique's orders with all of ``earlier`` before v."""
        known = self.known
        nodes = marked | earlier | 1 << v
        before = earlier | known.parents_of(earlier) & nodes
        if before >> v & 1:
            return Fraction(0)
        # Only the pieces of the partial order that hold these nodes play a part.
        pieces = _joined(self._related(nodes))
        nodes = before | 1 << v
        nodes |= sum(piece for piece in pieces if piece & nodes)
        found = self._shares.get((nodes, before, v))
        if found is None:  # count again, with arrows that demand it
            after = [v, *bits(known.role(v, nodes)[1])]
            arrows = list(product(bits(before), after))
            for u in bits(nodes):
                arrows += product([u], bits(known.role(u, nodes)[1]))
            more = Orders(KnownArrows(arrows), self._clock)
            size = nodes.bit_count()
            kept = more.count(more.known.marked, size)
            found = Fraction(kept, self.count(nodes & known.marked, size))
            self._shares.keep((nodes, before, v), found, 3)
        return found

    def draw(self, marked: int, random: Random) -> list[int]:
        """Return one of the orders of a clique's marked nodes, each equally likely."""
        order: list[int] = []
        while marked:
            size = marked.bit_count()
            ticket = random.randrange(self.count(marked, size))
            for twins in self._firsts(marked):
                each = self.count(marked ^ twins & -twins, size - 1)
                if ticket < each * twins.bit_count():
                    order.append([*bits(twins)][ticket // each])
                    break
                ticket -= each * twins.bit_count()
            marked ^= 1 << order[-1]
        return order

    def split(self, nodes: int) -> tuple[Step, list[int]]:
        """Take the partial order on some marked nodes apart, by one step."""
        kinds = self._related(nodes)
        pieces = _joined(kinds)
        if len(pieces) > 1:
            return "pieces", pieces
        layers = _joined([(kind, nodes & ~related) for kind, related in kinds])
        if len(layers) > 1:  # arrows point upwards
            return "layers", sorted(layers)
        return "firsts", self._firsts(nodes)

    def _solve(self, nodes: int) -> Generator[int, int, int]:
        if not self.known.lie_in(nodes):
            return factorial(nodes.bit_count())
        step, parts = self.split(nodes)
        if step == "firsts":
            ways = 0
            for twins in parts:
                ways += twins.bit_count() * (yield nodes ^ twins & -twins)
            return ways
        ways = 1
        placed = 0
        for part in parts:
            placed += part.bit_count()
            shuffles = comb(placed, part.bit_count()) if step == "pieces" else 1
            ways *= shuffles * (yield part)
        return ways

    def _related(self, nodes: int) -> list[tuple[int, int]]:
        """List the kinds among some nodes, each with those that it has arrows with."""
        return [(k, (up | down) & nodes) for k, up, down in self.known.kinds(nodes)]

    def _firsts(self, nodes: int) -> list[int]:
        """List the nodes that can come first, in sets with the same children."""
        alike: dict[int, int] = {}
        for kind, parents, children in self.known.kinds(nodes):
            if not parents & nodes:
                alike[children & nodes] = alike.get(children & nodes, 0) | kind
        return list(alike.values())


def _joined(links: list[tuple[int, int]]) -> list[int]:
    """Return the connected pieces, given sets of nodes and what each is linked to."""
    pieces: list[int] = []
    for nodes, linked in links:
        piece = nodes | linked
        apart = []
        for other in pieces:
            if other & piece:
                piece |= other
            else:
                apart.append(other)
        pieces = [*apart, piece]
    return pieces
