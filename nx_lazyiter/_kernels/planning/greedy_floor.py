"""What the steps of a greedy plan prove about an average of edges or bits.

There a target never gains more for being added to a larger set. So at any step, the
best plan gains at most what its members would each gain now, and those are affordable
together. A fractional knapsack over the nodes' gains is thus a ceiling.
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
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
    beside: int  # the number of targets that its component had then


class GreedyFloor:
    """Follows a greedy plan, and then gives a floor for any budget up to its own."""

    def __init__(self, planners: Sequence[Planner], budget: int) -> None:
        self._planners, self.budget = planners, budget
        self._plans = [Plan(p.scorer.untouched, 0, frozenset()) for p in planners]
        self._loss = sum(p.scorer.value(p.scorer.untouched) for p in planners)
        self._scale, self._steps = self._loss or 1, 0
        self._heap: list[_Offer] = []  # an old offer is still a ceiling
        self._twins: dict[tuple[int, int], list[int]] = {}
        for c, planner in enumerate(planners):
            for v in (*planner.free, *planner.priced):
                if planner.costs[v] <= budget:  # at first, nothing is known of its gain
                    self._heap.append(_Offer(-inf, -inf, 0, 0, c, v, -1))
                    self._twins.setdefault((c, planner.scorer.twin[v]), []).append(v)
        self._heap.sort()
        self._seen: list[tuple[Value, list[_Offer]]] = []  # a loss, and the best offers

    @staticmethod
    def applies(planners: Sequence[Planner]) -> bool:
        """Tell whether gains only fall, and add up over the components."""
        if not planners:
            return False
        scorer = planners[0].scorer
        return isinstance(scorer.objective, Sum) and MarginalGains.applies(scorer)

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

    def look(self, clock: Clock) -> None:
        """Note the best offers, up to the one that uses the last of the budget."""
        if self._steps > _EVERY_STEP and self._steps % (self._steps // 16):
            return
        heap, best, money, to_score = self._heap, [], self.budget, _MOST_SCORED
        lows: dict[tuple[int, int], tuple[int, bool]] = {}  # for each set of twins
        while heap and (money > 0 or not heap[0].cost):
            clock.check()
            *_, c, v, beside = offer = heappop(heap)
            planner, chosen = self._planners[c], self._plans[c].targets
            if v in chosen:
                continue
            twins = c, planner.scorer.twin[v]
            if twins not in lows:
                lows[twins] = self._at_least(twins, clock)
            low, is_exact = lows[twins]
            if beside == len(chosen) and not is_exact and to_score:
                to_score -= 1
                low = planner.search.loss_with(chosen, v, inf, clock)
                lows[twins] = low, True
            gain = planner.scorer.value(self._plans[c].loss - low)
            if beside == len(chosen) and gain >= offer.gain:
                best.append(offer)
                money -= offer.cost
            elif gain > 0:
                gain = gain if beside < 0 else min(gain, offer.gain)
                heappush(heap, self._offer(gain, c, v))
        self._seen.append((self._loss, best))
        for offer in best:
            heappush(heap, offer)

    def _at_least(self, twins: tuple[int, int], clock: Clock) -> tuple[int, bool]:
        """Return a floor for the loss with one more twin, and whether it is exact."""
        search, chosen = self._planners[twins[0]].search, self._plans[twins[0]].targets
        assert isinstance(search, MarginalGains)
        nodes = [v for v in self._twins[twins] if v not in chosen]
        if search.scorer.open[nodes[0]] <= chosen:
            return self._plans[twins[0]].loss, True
        low = max(search.at_least(chosen, v, inf, clock) for v in nodes)
        return low, any(search.knows(chosen | {v}, clock) for v in nodes)

    def _offer(self, gain: Value, c: int, v: int) -> _Offer:
        cost = self._planners[c].costs[v]
        rate = -Fraction(gain, cost) if cost else -inf
        roughly = float(rate / self._scale) if cost else -inf
        return _Offer(roughly, rate, gain, cost, c, v, len(self._plans[c].targets))
