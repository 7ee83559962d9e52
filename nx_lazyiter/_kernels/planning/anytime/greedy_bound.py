"""The lower bound that a greedy plan proves, if the gain is submodular.

Let S be the greedy plan at any step. By submodularity, the optimal plan gains at most
the sum of its members' marginal gains on S. Those members are affordable together, so a
fractional knapsack over all marginal gains bounds what any plan can gain beyond S. Old
gains remain upper bounds, and at most ten are computed anew at each step.

This is the online bound of J. Leskovec and others, "Cost-effective outbreak detection
in networks", KDD 2007.
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from ...scoring.objectives import Sum, Value
from ...support.clock import Clock
from ..planner import Planner
from ..search.branch_and_bound import Plan
from ..search.submodular_bound import SubmodularBound

_EVERY_STEP = 64  # a longer plan is looked at less and less often
_MOST_SCORED = 10  # old gains that are brought up to date at one step


class _Gain(NamedTuple):
    """An upper bound on a node's marginal gain. The best gain per cost sorts first."""

    roughly: float  # the next field, on a scale that a float can hold
    rate: Value | float
    gain: Value
    cost: int
    component: int
    node: int
    beside: int  # the number of targets that its component had then


class GreedyBound:
    """Follows a greedy plan, and then bounds the loss for any budget up to its own."""

    def __init__(self, planners: Sequence[Planner], budget: int) -> None:
        self._planners = planners
        self.budget = budget
        self._plans = [Plan(p.scorer.initial_loss, 0, frozenset()) for p in planners]
        self._loss = sum(p.scorer.value(p.scorer.initial_loss) for p in planners)
        self._scale = self._loss or 1
        self._steps = 0
        self._heap: list[_Gain] = []  # an old gain is still an upper bound
        self._twins: dict[tuple[int, int], list[int]] = {}
        for c, planner in enumerate(planners):
            for v in (*planner.free, *planner.priced):
                if planner.costs[v] <= budget:  # at first, nothing is known of its gain
                    self._heap.append(_Gain(-inf, -inf, 0, 0, c, v, -1))
                    self._twins.setdefault((c, planner.scorer.twin[v]), []).append(v)
        self._heap.sort()
        self._seen: list[tuple[Value, list[_Gain]]] = []  # a loss, and the best gains

    @staticmethod
    def applies(planners: Sequence[Planner]) -> bool:
        """Tell whether the gain is submodular, and adds up over the components."""
        if not planners:
            return False
        scorer = planners[0].scorer
        return isinstance(scorer.objective, Sum) and SubmodularBound.applies(scorer)

    def lower_bound(self, budget: int) -> Value:
        """Return a loss that no plan within the budget goes below."""
        lower_bound: Value = 0
        for loss, entries in self._seen:
            budget_left = budget
            for entry in entries:
                if entry.cost > budget_left:
                    loss += budget_left * Fraction(entry.rate)
                    break
                loss = loss - entry.gain
                budget_left = budget_left - entry.cost
            lower_bound = max(lower_bound, loss)
        return lower_bound

    def follow(self, c: int, plan: Plan) -> None:
        """Take a step: one component has a new plan."""
        self._loss -= self._planners[c].scorer.value(self._plans[c].loss - plan.loss)
        self._plans[c], self._steps = plan, self._steps + 1

    def look(self, clock: Clock) -> None:
        """Record the largest marginal gains, as many as the budget pays for."""
        if self._steps > _EVERY_STEP and self._steps % (self._steps // 16):
            return
        heap = self._heap
        best = []
        budget_left = self.budget
        to_score = _MOST_SCORED
        lows: dict[tuple[int, int], tuple[int, bool]] = {}  # for each set of twins
        while heap and (budget_left > 0 or not heap[0].cost):
            clock.check()
            *_, c, v, beside = entry = heappop(heap)
            planner = self._planners[c]
            chosen = self._plans[c].targets
            if v in chosen:
                continue
            twins = c, planner.scorer.twin[v]
            if twins not in lows:
                lows[twins] = self._bound_with(twins, clock)
            low, is_exact = lows[twins]
            if beside == len(chosen) and not is_exact and to_score:
                to_score -= 1
                low = planner.search.loss_with(chosen, v, inf, clock)
                lows[twins] = low, True
            gain = planner.scorer.value(self._plans[c].loss - low)
            if beside == len(chosen) and gain >= entry.gain:
                best.append(entry)
                budget_left -= entry.cost
            elif gain > 0:
                gain = gain if beside < 0 else min(gain, entry.gain)
                heappush(heap, self._gain(gain, c, v))
        self._seen.append((self._loss, best))
        for entry in best:
            heappush(heap, entry)

    def _bound_with(self, twins: tuple[int, int], clock: Clock) -> tuple[int, bool]:
        """Bound the loss with one more of these twins, and tell if that is exact."""
        search = self._planners[twins[0]].search
        chosen = self._plans[twins[0]].targets
        assert isinstance(search, SubmodularBound)
        nodes = [v for v in self._twins[twins] if v not in chosen]
        if search.scorer.uncut[nodes[0]] <= chosen:
            return self._plans[twins[0]].loss, True
        low = max(search.bound_with(chosen, v, inf, clock) for v in nodes)
        return low, any(search.knows(chosen | {v}, clock) for v in nodes)

    def _gain(self, gain: Value, c: int, v: int) -> _Gain:
        cost = self._planners[c].costs[v]
        rate = -Fraction(gain, cost) if cost else -inf
        roughly = float(rate / self._scale) if cost else -inf
        return _Gain(roughly, rate, gain, cost, c, v, len(self._plans[c].targets))
