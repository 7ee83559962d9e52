"""What a search knows about a part, and about an experiment in it.

The records form an AND/OR graph. In a `Part` the strategy chooses one `Move`. A move
has a `Contingency` for each case, and pays for the dearest. A case pays for all the
smaller parts that it leaves, as a sum of `WeightedParts`.

In the worst case each result is a case of its own. For an average, one case covers all
results, and a part's weight counts the ways to orient everything else.
"""

from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(eq=False, slots=True)
class Part:
    """A set of nodes that is still to be oriented, and what is known of its cost.

    Invariant: no strategy costs less than ``lower``. One that begins with ``move``, or
    else the cheapest plan fixed in advance, costs at most ``upper``.
    """

    nodes: int  # as a mask
    scale: int  # the number of DAGs that a cost is summed over
    lower: int
    upper: int
    move: "Move | None" = None
    # For each target worth trying, a lower bound on the strategies that begin with it.
    # It is empty until the search has looked at the part.
    floors: dict[int, int] = field(default_factory=dict)
    isomorphic: "Part | None" = None  # an earlier part with the same cost

    @property
    def is_solved(self) -> bool:
        """Whether the bounds have met."""
        return self.lower == self.upper


class WeightedParts(list[tuple[Part, int]]):
    """A weighted sum of the costs of some parts, which are listed smallest first."""

    __slots__ = ()

    def lower(self) -> int:
        """Return a lower bound on the sum."""
        return sum([weight * part.lower for part, weight in self])

    def upper(self) -> int:
        """Return an upper bound on the sum."""
        return sum([weight * part.upper for part, weight in self])

    def largest(self) -> int:
        """Return the number of nodes in the largest part."""
        if not self:
            return 0
        part, _ = self[-1]
        return part.nodes.bit_count()


class Contingency(NamedTuple):
    """The cost that remains after one result or, for an average, after any.

    ``coarser`` is the cost that would remain if less had been revealed. No strategy for
    the whole part costs less than either, because information never hurts.
    """

    remaining: WeightedParts
    coarser: WeightedParts


class Move(NamedTuple):
    """An experiment in a part. It costs its price plus its dearest case."""

    target: int
    price: int  # the target's cost, times the scale of the part
    cases: list[Contingency]

    def lower(self) -> int:
        """Return a lower bound on any strategy that begins with it."""
        return self.price + max([case.remaining.lower() for case in self.cases])

    def upper(self) -> int:
        """Return an upper bound on the best strategy that begins with it."""
        return self.price + max([case.remaining.upper() for case in self.cases])
