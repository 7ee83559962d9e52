"""Branch and bound over the sets of targets in one chain component."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from ...scoring.scorer import Scorer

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


class Open(NamedTuple):
    """A region that is still to be searched, and whether ``chosen`` is yet unscored."""

    region: Region
    is_new: bool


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

    def learn_from(self, others: Sequence[Self]) -> None:
        """Take over what copies of this search have learnt."""

    def improvements(self, region: Region, limit: int) -> Iterator[Plan | None]:
        """Search depth first."""
        return self.explore([Open(region, True)], limit)

    def explore(self, stack: list[Open], limit: int) -> Iterator[Plan | None]:
        """Work a stack off. At each yield, it holds all that is still to be done."""
        while stack:
            self.scorer.clock.check()
            (region, is_new), plan = stack.pop(), None
            if is_new and (loss := self.score_below(region.chosen, limit)) is not None:
                limit, plan = loss, self.plan(loss, region.chosen)
            if halves := self._branch(region, limit):
                stack += Open(halves[1], False), Open(halves[0], True)
            if limit <= self.scorer.perfect:
                stack.clear()
            yield plan

    def widen(self, stack: list[Open], limit: int, length: int) -> Iterator[Plan]:
        """Split the largest regions until there are so many; they end up last."""
        while 0 < len(stack) < length:
            stack.sort(
                key=lambda item: (item.region.budget, len(item.region.candidates))
            )
            halves = [stack.pop()]
            if plan := next(self.explore(halves, limit)):
                limit = plan.loss
                yield plan
            stack += halves

    def _branch(self, region: Region, limit: int) -> tuple[Region, Region] | None:
        """Split into the sets with some node and those without it."""
        chosen, candidates, budget = region
        costs, twin = self.costs, self.scorer.twin
        lines = self.scorer.open  # a node is idle once all these are cut
        candidates = [
            v for v in candidates if costs[v] <= budget and not lines[v] <= chosen
        ]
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
