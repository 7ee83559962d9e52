"""The best plan for every budget up to a limit: the Pareto front of cost and loss.

Each component is solved for all budgets, and the knapsack keeps every total that no
cheaper one matches. That takes about as long as the hardest single budget. If time runs
out, or the method is a heuristic, the front is made of the plans found so far, each
with the lower bound that is proved for its budgets.

For Pareto fronts, see M. Ehrgott, "Multicriteria Optimization", Springer, 2005.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..scoring.objectives import Value
from ..support.clock import Clock, OutOfTimeError
from .allocation import best_for_each_budget, lower_bound_curve
from .anytime.timing import grace
from .run import SEARCHES, Listener, PlanMethod, Run
from .search.branch_and_bound import Plan
from .search.context import Context
from .solver import Answer
from .tie_break import TieBreaker, with_worst_loss

Plans = dict[int, Plan]  # by component
_MOST_LISTED = 20_000  # plans times components, past the deadline
_MOST_BOUNDED = 64  # plans that get a bound of their own from the greedy steps


class Curve(Run):
    """A run that solves each component for every budget, and keeps each best total."""

    def trace(
        self,
        budget: int,
        method: PlanMethod,
        context: Context,
        listener: Listener | None,
    ) -> list[Answer]:
        """List ever dearer and better plans, of which the first costs nothing.

        A plan's lower bound holds for every budget that cannot pay for the next plan.
        """
        self._clock = context.clock
        self._greedy_steps: list[tuple[int, Plan]] = []
        # For each component, the final plan at each cost up to ``_settled``.
        self._final: list[dict[int, Plan]] = [{} for _ in self.scorers]
        self._settled = -1

        self.spend(budget, method, context, listener)
        if self.optimal:
            return [
                self.answer(plans, self.loss(plans), optimal=True)
                for plans in self._best
            ]

        # The time has run out, or the method is a heuristic.
        top_bound = self.lower_bound
        found = [self.plans]
        proved = []
        if method in SEARCHES:
            found += self._known_totals(budget)
            if self._settled >= 0:
                with suppress(OutOfTimeError):
                    proved = self._final_totals(grace(self._clock))
        else:
            found += self._cheaper_totals(method, context)

        empty_plan: Plans = {}
        points = self._pareto_front([*proved, empty_plan, *found])
        return self._with_bounds(points, len(proved), budget, top_bound)

    def _warm_start(self, budget: int, context: Context) -> None:
        """If the time may run out, first give every budget some plan."""
        if not context.clock.is_timed:
            return
        is_proved = self._quick_proof_or_greedy(budget, context)
        if is_proved:
            return

        # An affordable vertex cover is an optimum that needs no search.
        for planner in self.planners:
            if planner.cover_cost <= budget:
                planner.optimum(budget, context)

    def solve_components(self, budget: int, context: Context) -> None:
        for planner in self.planners:
            context.clock.check()
            planner.solve(highest=budget, lowest=0, context=context)

    def _take_greedy_step(self, c: int, plan: Plan) -> None:
        super()._take_greedy_step(c, plan)
        self._greedy_steps.append((c, plan))

    def solve(self, budget: int, context: Context) -> None:
        """Solve every component for every budget, and list the best totals."""
        clock = context.clock

        # The planners that decide ties.
        self._tie_planners: Sequence[Any] = self.planners
        if self.pairs:
            average = self.pairs.average
            self._tie_planners = [TieBreaker(p, average, clock) for p in self.planners]

        # Small budgets are easier, so under a time limit they are proved first.
        limits = self._rising_budgets(budget) if clock.is_timed else [budget]
        for limit in limits:
            for c in range(len(self.planners)):
                clock.check()
                self._settle(c, limit, context)
            self._settled = limit

        self._best = self._final_totals(clock)
        self.plans = self._best[-1]
        self.lower_bound = self.loss(self.plans)
        self.optimal = True

    def _settle(self, c: int, budget: int, context: Context) -> None:
        """Find one component's final plans for all budgets up to this one."""
        planner = self.planners[c]
        planner.solve(highest=budget, lowest=0, context=context)

        # Where a total is the cheapest for its score, so is each of its parts. So ties
        # have to be broken only at the costs of these plans.
        decider = self._tie_planners[c]
        final = self._final[c]
        for plan in reversed(planner.pareto_front(budget)):
            if plan.cost not in final:
                best = decider.optimum(plan.cost, context)
                final[plan.cost] = decider.first_in_node_order(best, context)

    def _final_totals(self, clock: Clock) -> list[Plans]:
        """Return the front up to the highest budget that every component has solved."""
        planners = self._tie_planners
        final = [list(by_cost.values()) for by_cost in self._final]
        objective = self.pairs or self.objective
        totals = best_for_each_budget(planners, final, self._settled, objective, clock)
        if not self.pairs:
            return [dict(enumerate(plans)) for plans in totals]

        # The front of pairs also has totals that gain only on average.
        by_worst_loss = [with_worst_loss(planners, plans) for plans in totals]
        return self._pareto_front(by_worst_loss)

    def _rising_budgets(self, budget: int) -> Iterator[int]:
        """Yield budgets that rise by the least cost, or by a quarter if more."""
        prices = [cost for cost in self.costs.values() if cost > 0]
        least_cost = min(prices, default=budget)
        limit = least_cost
        while limit < budget:
            yield limit
            limit += max(least_cost, limit // 4)
        yield budget

    def _known_totals(self, budget: int) -> list[Plans]:
        """Combine the plans found so far or, if that is too slow, use greedy's."""
        with suppress(OutOfTimeError):
            known = [planner.pareto_front(budget) for planner in self.planners]
            totals = best_for_each_budget(
                self.planners, known, budget, self.objective, grace(self._clock)
            )
            return [dict(enumerate(plans)) for plans in totals]
        return self._greedy_totals()

    def _cheaper_totals(self, method: PlanMethod, context: Context) -> list[Plans]:
        """List a heuristic's plans for ever smaller budgets, while there is time."""
        # A heuristic gives the same plan until the budget cannot pay for it.
        totals = []
        while _cost(self.plans) > 0 and context.clock.left() > 0:
            self.spend(_cost(self.plans) - 1, method, context, listener=None)
            totals.append(self.plans)
        if context.clock.left() <= 0:
            totals += self._greedy_totals()
        return totals

    def _greedy_totals(self) -> list[Plans]:
        """List the greedy plan as it grew. The time is up, so a long one is sampled."""
        size_in_full = len(self._greedy_steps) * len(self.scorers)
        stride = 1 + size_in_full // _MOST_LISTED
        totals = []
        plans = {}
        for i, (c, plan) in enumerate(self._greedy_steps):
            plans[c] = plan
            if i % stride == 0:
                totals.append(plans.copy())
        return totals

    def _pareto_front(self, found: list[Plans]) -> list[Plans]:
        """Keep the plans that are better than every cheaper one."""
        losses = [self.loss(plans) for plans in found]
        order = sorted(range(len(found)), key=lambda i: (_cost(found[i]), losses[i]))
        kept = order[:1]
        for i in order:
            if losses[i] < losses[kept[-1]]:
                kept.append(i)
        return [found[i] for i in kept]

    def _with_bounds(
        self, points: list[Plans], proved: int, budget: int, top_bound: Value
    ) -> list[Answer]:
        """Give each plan its lower bound. The first ``proved`` plans are final."""
        # The bound for the whole budget holds for any smaller one too.
        step_budgets = [0]
        step_bounds = [top_bound]
        with suppress(OutOfTimeError):
            step_budgets, step_bounds = lower_bound_curve(
                self.planners, budget, self.objective, grace(self._clock)
            )

        # A plan's bound must hold until the budget pays for the next plan.
        last_budgets = [_cost(plans) - 1 for plans in points[1:]]
        last_budgets.append(budget)

        answers: list[Answer] = []
        for i, plans in enumerate(points):
            step = bisect_right(step_budgets, last_budgets[i]) - 1
            lower_bound = max(top_bound, step_bounds[step])
            if i < _MOST_BOUNDED:
                by_greedy = self.greedy_bound(last_budgets[i], plans)
                lower_bound = max(lower_bound, by_greedy)

            # A plan is optimal if it meets its bound, no tie is left for the average
            # to break, and no smaller budget can do as well.
            meets_bound = lower_bound == self.loss(plans)
            ties_are_broken = i < proved or not self.pairs
            is_cheapest = i == 0 or answers[-1].lower_bound > lower_bound
            optimal = meets_bound and ties_are_broken and is_cheapest
            answers.append(self.answer(plans, lower_bound, optimal))
        return answers


def _cost(plans: Plans) -> int:
    return sum(plan.cost for plan in plans.values())
