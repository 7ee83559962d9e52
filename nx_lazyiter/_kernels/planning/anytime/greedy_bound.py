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
_UNKNOWN = -1  # marks an entry whose gain has never been bounded


class _Gain(NamedTuple):
    """An upper bound on a node's marginal gain. The best gain per cost sorts first."""

    roughly: float  # the next field, on a scale that a float can hold
    rate: Value | float  # the gain per cost, negated
    gain: Value
    cost: int
    component: int
    node: int
    beside: int  # the number of targets that its component had then, or `_UNKNOWN`


class GreedyBound:
    """Follows a greedy plan, and then bounds the loss for any budget up to its own."""

    def __init__(self, planners: Sequence[Planner], budget: int) -> None:
        self._planners = planners
        self.budget = budget

        # The greedy plan so far.
        scorers = [planner.scorer for planner in planners]
        self._plans = [
            Plan(scorer.initial_loss, cost=0, targets=frozenset()) for scorer in scorers
        ]
        self._loss = sum(scorer.value(scorer.initial_loss) for scorer in scorers)
        self._scale = self._loss or 1
        self._steps = 0

        # At first nothing is known of a node's gain, so its rate is the best possible.
        # Later its old gain is still an upper bound.
        self._heap: list[_Gain] = []
        self._twins: dict[tuple[int, int], list[int]] = {}  # by component and twin
        for c, planner in enumerate(planners):
            for v in (*planner.free, *planner.priced):
                if planner.costs[v] <= budget:
                    entry = _Gain(
                        roughly=-inf,
                        rate=-inf,
                        gain=0,
                        cost=0,
                        component=c,
                        node=v,
                        beside=_UNKNOWN,
                    )
                    self._heap.append(entry)
                    self._twins.setdefault((c, planner.scorer.twin[v]), []).append(v)
        self._heap.sort()

        # For each step that was looked at, its loss and its best marginal gains.
        self._seen: list[tuple[Value, list[_Gain]]] = []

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
            # A fractional knapsack takes the best gains whole, and a part of the next.
            budget_left = budget
            for entry in entries:
                if entry.cost > budget_left:
                    gain_per_cost = -Fraction(entry.rate)
                    loss -= budget_left * gain_per_cost
                    break
                loss -= entry.gain
                budget_left -= entry.cost
            lower_bound = max(lower_bound, loss)
        return lower_bound

    def follow(self, c: int, plan: Plan) -> None:
        """Take a step: one component has a new plan."""
        gain = self._plans[c].loss - plan.loss
        self._loss -= self._planners[c].scorer.value(gain)
        self._plans[c] = plan
        self._steps += 1

    def look(self, clock: Clock) -> None:
        """Record the largest marginal gains, as many as the budget pays for."""
        if self._steps > _EVERY_STEP:
            interval = self._steps // 16
            if self._steps % interval != 0:
                return

        heap = self._heap
        best = []
        budget_left = self.budget
        scorings_left = _MOST_SCORED
        # For each set of twins, a lower bound on the loss with one more of them, and
        # whether it is exact.
        bounds: dict[tuple[int, int], tuple[int, bool]] = {}

        # Entries that cost nothing sort first, and count even if no budget is left.
        while heap and (budget_left > 0 or heap[0].cost == 0):
            clock.check()
            entry = heappop(heap)
            c = entry.component
            v = entry.node
            planner = self._planners[c]
            chosen = self._plans[c].targets
            if v in chosen:
                continue

            twins = c, planner.scorer.twin[v]
            if twins not in bounds:
                bounds[twins] = self._bound_with(twins, clock)
            least_loss, is_exact = bounds[twins]

            # Scoring is dear, so it is kept for an entry that is on top even though it
            # was bounded beside the present targets.
            is_current = entry.beside == len(chosen)
            if is_current and not is_exact and scorings_left > 0:
                scorings_left -= 1
                least_loss = planner.search.loss_with(chosen, v, inf, clock)
                bounds[twins] = least_loss, True

            # An entry is taken if it cannot be tightened. Otherwise it goes back with
            # the lesser of its two bounds, unless the node has nothing left to gain.
            gain = planner.scorer.value(self._plans[c].loss - least_loss)
            if is_current and gain >= entry.gain:
                best.append(entry)
                budget_left -= entry.cost
            elif gain > 0:
                if entry.beside != _UNKNOWN:
                    gain = min(gain, entry.gain)
                heappush(heap, self._entry(gain, c, v))

        self._seen.append((self._loss, best))
        for entry in best:
            heappush(heap, entry)

    def _bound_with(self, twins: tuple[int, int], clock: Clock) -> tuple[int, bool]:
        """Bound the loss with one more of these twins, and tell if that is exact."""
        c, _ = twins
        search = self._planners[c].search
        assert isinstance(search, SubmodularBound)
        chosen = self._plans[c].targets
        nodes = [v for v in self._twins[twins] if v not in chosen]
        if search.scorer.uncut[nodes[0]] <= chosen:  # it has no edge left to cut
            return self._plans[c].loss, True

        # Twins leave the same loss, so what is known of any of them holds for all.
        least_loss = max(search.bound_with(chosen, v, inf, clock) for v in nodes)
        is_exact = any(search.knows(chosen | {v}, clock) for v in nodes)
        return least_loss, is_exact

    def _entry(self, gain: Value, c: int, v: int) -> _Gain:
        """Return a node's entry, for a gain beside its component's present targets."""
        cost = self._planners[c].costs[v]
        beside = len(self._plans[c].targets)
        rate: Value | float = -inf
        roughly = -inf
        if cost > 0:
            rate = -Fraction(gain, cost)
            roughly = float(rate / self._scale)
        return _Gain(roughly, rate, gain, cost, c, v, beside)
