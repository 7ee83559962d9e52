"""Branch and bound over the sets of targets in one component."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Self

from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes

# The most nodes among which a method of linear time puts ties in node order. That
# takes it a pass, or a bit, for each node.
MOST_TO_RANK = 200


class Plan(NamedTuple):
    """Targets with their exact loss. Better plans sort first."""

    loss: int
    cost: int
    targets: Nodes
    codes: tuple[tuple[int, int], ...] = ()  # in a batch: each target with its code


class Region(NamedTuple):
    """The sets that add to ``chosen`` some ``candidates`` worth up to ``budget``."""

    chosen: Nodes
    candidates: list[int]
    budget: int


class Open(NamedTuple):
    """A region that is still to be searched, and whether ``chosen`` is yet unscored."""

    region: Region
    is_new: bool


class Search(ABC):
    """A way to find the plans in a region whose loss is below a limit."""

    gains_from_swaps = False  # whether a local search finds good plans sooner
    most_to_rank = math.inf  # with more candidates, ties are not put in node order

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        self.scorer, self.costs = scorer, costs

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        """Tell whether the search's precondition holds."""
        return True

    @abstractmethod
    def improvements(
        self, region: Region, limit: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Yield ever better plans with a loss below ``limit``, up to the best.

        Between them it yields None now and then, so that searches can take turns.
        """

    def at_least(self, chosen: Nodes, v: int, enough: float, clock: Clock) -> int:
        """Return a quick floor for the loss once ``v`` is added."""
        return self.scorer.perfect

    def loss_with(self, chosen: Nodes, v: int, enough: float, clock: Clock) -> int:
        """Return that loss as `Scorer.loss` does, and learn from finding it."""
        return self.scorer.loss(chosen | {v}, clock, enough)

    def from_below(
        self, region: Region, floor: int, best: Callable[[], int], clock: Clock
    ) -> Iterator[int | Plan | None]:
        """Yield rising floors for a region, plans, and None between the steps.

        ``best()`` must be the least loss so far, with each plan that was yielded.
        """
        yield from ()

    def if_below(self, limit: int, loss: int, targets: Nodes) -> Plan | None:
        """Make a plan of a scored set, if its loss is below the limit."""
        cost = sum(self.costs[v] for v in targets)
        return Plan(loss, cost, targets) if loss < limit else None


class BranchAndBound(Search):
    """Take a node or leave it out, and drop what a bound rules out.

    The bound here holds for any objective. Subclasses have better ones.
    """

    def score_below(self, targets: Nodes, limit: int, clock: Clock) -> Plan | None:
        """Return the plan if its loss is below ``limit``, and learn from trying."""
        return self.if_below(limit, self.scorer.loss(targets, clock, limit), targets)

    def narrow(self, region: Region, limit: int, clock: Clock) -> list[int]:
        """List the candidates that might be in a plan below ``limit``, best first."""
        # More targets never hurt, so no set does better than all of them together.
        at_best = self.scorer.loss(region.chosen.union(region.candidates), clock, limit)
        return region.candidates if at_best < limit else []

    def learn_from(self, other: Self) -> None:
        """Take over what a copy of this search has learnt."""

    def improvements(
        self, region: Region, limit: int, clock: Clock
    ) -> Iterator[Plan | None]:
        return self.explore([Open(region, True)], limit, clock)

    def explore(
        self, stack: list[Open], limit: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Work a stack off. At each yield, it holds all that is still to be done."""
        while stack:
            clock.check()
            region, is_new = stack.pop()
            plan = self.score_below(region.chosen, limit, clock) if is_new else None
            limit = plan.loss if plan else limit
            if limit > self.scorer.perfect:
                stack += self._halves(region, limit, clock)
            else:
                stack.clear()
            yield plan

    def _halves(self, region: Region, limit: int, clock: Clock) -> list[Open]:
        """Split into the sets without some node and, to go first, those with it."""
        chosen, candidates, budget = region
        costs, twin = self.costs, self.scorer.twin
        lines = self.scorer.open  # a node is idle once all these are cut
        affordable = (v for v in candidates if costs[v] <= budget)
        candidates = [v for v in affordable if not lines[v] <= chosen]
        if candidates:
            candidates = self.narrow(Region(chosen, candidates, budget), limit, clock)
        if not candidates:
            return []
        # A set that holds any of several twins does as well with the cheapest.
        twins = [v for v in candidates if twin[v] == twin[candidates[0]]]
        others = [v for v in candidates if twin[v] != twin[candidates[0]]]
        v, *twins = sorted(twins, key=costs.__getitem__)
        return [
            Open(Region(chosen, others, budget), False),
            Open(Region(chosen | {v}, twins + others, budget - costs[v]), True),
        ]
