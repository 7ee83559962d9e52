"""Branch and bound over the sets of targets in one chain component."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..scoring.scorer import Scorer

# The most nodes among which a method of linear time puts ties in node order. That
# takes it a pass, or a bit, for each node.
MOST_TO_RANK = 200


class Plan(NamedTuple):
    """Targets with their exact loss. Better plans sort first."""

    loss: int
    cost: int
    targets: frozenset[int]


class Region(NamedTuple):
    """The sets that add to ``chosen`` some ``candidates`` worth up to ``budget``."""

    chosen: frozenset[int]
    candidates: list[int]
    budget: int


class Search(ABC):
    """A way to find the plans in a region whose loss is below a limit."""

    wants_a_good_start = False  # whether a good first plan repays a local search
    most_to_rank = math.inf  # with more candidates, ties are not put in node order

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        self.scorer, self.costs = scorer, costs

    @abstractmethod
    def improvements(self, region: Region, limit: int) -> Iterator[Plan | None]:
        """Yield ever better plans with a loss below ``limit``, up to the best.

        Between them it yields None now and then, so that searches can take turns.
        """

    def at_least(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Return a quick floor for the loss once ``v`` is added."""
        return self.scorer.perfect

    def loss_with(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Return that loss as `Scorer.loss` does, and learn from finding it."""
        return self.scorer.loss(chosen | {v}, enough)

    def floors(self, region: Region) -> Iterator[int]:
        """Yield losses that no plan in the region goes below, at some expense."""
        yield from ()

    def divide(self, region: Region, limit: int) -> list[Region]:
        """List regions that together hold a best plan, if any is below ``limit``."""
        return [region]

    def plan(self, loss: int, targets: frozenset[int]) -> Plan:
        """Add the cost to a scored set."""
        return Plan(loss, sum(self.costs[v] for v in targets), targets)


class BranchAndBound(Search):
    """Take a node or leave it out, and drop what a bound rules out.

    The bound here holds for any objective. Subclasses have better ones.
    """

    def score_below(self, targets: frozenset[int], limit: int) -> int | None:
        """Return the exact loss if it is below ``limit``, and learn from trying."""
        loss = self.scorer.loss(targets, limit)
        return loss if loss < limit else None

    def narrow(self, region: Region, limit: int) -> list[int]:
        """List the candidates that might be in a plan below ``limit``, best first."""
        # More targets never hurt, so no set does better than all of them together.
        at_best = self.scorer.loss(region.chosen.union(region.candidates), limit)
        return region.candidates if at_best < limit else []

    def improvements(self, region: Region, limit: int) -> Iterator[Plan | None]:
        """Search depth first."""
        stack = [(region, True)]
        while stack and limit > self.scorer.perfect:
            self.scorer.clock.check()
            region, is_new = stack.pop()
            loss = self.score_below(region.chosen, limit) if is_new else None
            if loss is not None:
                limit = loss
            yield None if loss is None else self.plan(loss, region.chosen)
            if halves := self._branch(region, limit):
                stack += (halves[1], False), (halves[0], True)

    def divide(self, region: Region, limit: int) -> list[Region]:
        """Split by the first node taken."""
        regions = [region._replace(candidates=[])]
        while halves := self._branch(region, limit):
            regions.append(halves[0])
            region = halves[1]
        return regions

    def _branch(self, region: Region, limit: int) -> tuple[Region, Region] | None:
        """Split into the sets with some node and those without it."""
        chosen, candidates, budget = region
        costs, twin = self.costs, self.scorer.twin
        candidates = [v for v in candidates if costs[v] <= budget]
        if not candidates or limit <= self.scorer.perfect:
            return None
        candidates = self.narrow(Region(chosen, candidates, budget), limit)
        if not candidates:
            return None
        # A set that holds any of several twins does as well with the cheapest.
        kind = twin[candidates[0]]
        others = [v for v in candidates if twin[v] != kind]
        v, *twins = sorted(
            (v for v in candidates if twin[v] == kind), key=costs.__getitem__
        )
        return (
            Region(chosen | {v}, twins + others, budget - costs[v]),
            Region(chosen, others, budget),
        )
