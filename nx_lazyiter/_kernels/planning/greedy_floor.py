"""What the steps of a greedy plan prove about an average of edges or bits.

There a target never gains more for being added to a larger set. So at any step, the
best plan gains at most what its members would each gain now, and those are affordable
together. A fractional knapsack over the nodes' gains is thus a ceiling.
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import merge
from math import inf
from typing import NamedTuple

from ..scoring.objectives import Sum, Value
from ..support.clock import Clock
from .planner import Planner
from .search.branching import Plan
from .search.gain_bounds import MarginalGains

_EVERY_STEP = 64  # a longer plan is looked at less and less often
_MOST_SCORED = 10  # old gains that are brought up to date at one step


class _Offer(NamedTuple):
    """A ceiling on one node's gain. The best gain for the cost sorts first."""

    roughly: float  # the next field, on a scale that a float can hold
    rate: Value | float
    gain: Value
    cost: int
    component: int
    node: int


class GreedyFloor:
    """Follows a greedy plan, and then gives a floor for any budget up to its own."""

    def __init__(self, planners: Sequence[Planner], budget: int) -> None:
        self._planners, self.budget = planners, budget
        self._plans = [Plan(p.scorer.untouched, 0, frozenset()) for p in planners]
        self._loss = sum(p.scorer.value(p.scorer.untouched) for p in planners)
        self._scale, self._steps = self._loss or 1, 0
        self._offers: dict[int, list[_Offer]] = {}  # of the components that are as seen
        self._seen: list[tuple[Value, list[_Offer]]] = []  # a loss, and the best offers

    @staticmethod
    def applies(planners: Sequence[Planner]) -> bool:
        """Tell whether gains only fall, and add up over the components."""
        scorers = [planner.scorer for planner in planners[:1]]
        return any(
            isinstance(s.objective, Sum) and MarginalGains.applies(s) for s in scorers
        )

    def floor(self, budget: int) -> Value:
        """Return a loss that no plan within the budget goes below."""
        floor: Value = 0
        for loss, offers in self._seen:
            money = budget
            for offer in offers:
                if offer.cost > money:
                    loss += money * Fraction(offer.rate)
                    break
                loss, money = loss - offer.gain, money - offer.cost
            floor = max(floor, loss)
        return floor

    def follow(self, c: int, plan: Plan) -> None:
        """Take a step: one component has a new plan."""
        self._loss -= self._planners[c].scorer.value(self._plans[c].loss - plan.loss)
        self._plans[c], self._steps = plan, self._steps + 1
        self._offers.pop(c, None)

    def look(self, clock: Clock) -> None:
        """Note the best offers. Some rest on old gains, which are then replaced."""
        if self._steps > _EVERY_STEP and self._steps % (self._steps // 16):
            return
        self._seen.append((self._loss, self._best_offers(clock)))
        for _ in range(_MOST_SCORED):
            for *_, c, v in self._seen[-1][1]:
                search, chosen = self._planners[c].search, self._plans[c].targets
                assert isinstance(search, MarginalGains)
                if not search.knows(chosen | {v}, clock):
                    break
            else:
                return
            search.loss_with(chosen, v, inf, clock)
            del self._offers[c]
            self._seen[-1] = self._loss, self._best_offers(clock)

    def _best_offers(self, clock: Clock) -> list[_Offer]:
        """List the best offers, up to the one that uses the last of the budget."""
        for c in range(len(self._planners)):
            if c not in self._offers:
                self._offers[c] = self._offers_in(c, clock)
        best, money = [], self.budget
        for offer in merge(*self._offers.values()):
            if offer.cost and money <= 0:
                break
            best.append(offer)
            money -= offer.cost
        return best

    def _offers_in(self, c: int, clock: Clock) -> list[_Offer]:
        planner, (loss, _, chosen, _) = self._planners[c], self._plans[c]
        scorer, offers = planner.scorer, []
        # Twins gain the same, so the closest ceiling serves for them all.
        alike: dict[int, list[int]] = {}
        for v in (*planner.free, *planner.priced):
            if planner.costs[v] <= self.budget and v not in chosen:
                alike.setdefault(scorer.twin[v], []).append(v)
        for twins in alike.values():
            clock.check()
            if not scorer.open[twins[0]] <= chosen:
                lows = {
                    v: planner.search.at_least(chosen, v, inf, clock) for v in twins
                }
                v = max(twins, key=lows.__getitem__)
                gain = scorer.value(loss - lows[v])
                for cost in map(planner.costs.__getitem__, twins):
                    rate = -Fraction(gain, cost) if cost else -inf
                    roughly = float(rate / self._scale) if cost else -inf
                    offers.append(_Offer(roughly, rate, gain, cost, c, v))
        return sorted(offers)
