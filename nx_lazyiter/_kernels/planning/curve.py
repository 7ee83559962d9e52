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
from itertools import chain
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
        self._greedy_steps: list[tuple[int, Plan]] = []
        # For each component, the final plan at each cost up to ``_settled``.
        self._final: list[dict[int, Plan]] = [{} for _ in self.scorers]
        self._settled = -1
        self._clock = context.clock
        self.spend(budget, method, context, listener)
        if self.optimal:
            return [self.answer(plans, self.loss(plans), True) for plans in self._best]
        found = [self.plans]
        top_bound = self.lower_bound
        best = []
        if method in SEARCHES:
            found += self._known_totals(budget)
            with suppress(OutOfTimeError):
                best = (
                    self._final_totals(grace(self._clock)) if self._settled >= 0 else []
                )
        else:  # a rule of thumb gives the same plan until it cannot pay for it
            while _cost(self.plans) and context.clock.left() > 0:
                self.spend(_cost(self.plans) - 1, method, context, None)
                found.append(self.plans)
            if context.clock.left() <= 0:
                found += self._greedy_totals()
        points = self._pareto_front([*best, {}, *found])
        return self._with_bounds(points, len(best), budget, top_bound)

    def _warm_start(self, budget: int, context: Context) -> None:
        """If the time may run out, first give every budget some plan."""
        if context.clock.is_timed and not self._quick_proof_or_greedy(budget, context):
            for planner in self.planners:
                if planner.cover_cost <= budget:
                    planner.optimum(budget, context)

    def solve_components(self, budget: int, context: Context) -> None:
        for planner in self.planners:
            context.clock.check()
            planner.solve(budget, 0, context)

    def _take_greedy_step(self, c: int, plan: Plan) -> None:
        super()._take_greedy_step(c, plan)
        self._greedy_steps.append((c, plan))

    def solve(self, budget: int, context: Context) -> None:
        # The planners that decide ties.
        self._tie_planners: Sequence[Any] = self.planners
        if self.pairs:
            average = self.pairs.average
            clock = context.clock
            self._tie_planners = [TieBreaker(p, average, clock) for p in self.planners]
        # Small budgets are easier, so under a time limit they are proved first.
        limits = self._rising_budgets(budget) if context.clock.is_timed else [budget]
        for limit in limits:
            for c, planner in enumerate(self.planners):
                context.clock.check()
                planner.solve(limit, 0, context)
                # Where a total is the cheapest for its score, so is each of its parts.
                # So ties have to be broken only at the costs of these plans.
                for plan in reversed(planner.pareto_front(limit)):
                    if plan.cost not in self._final[c]:
                        decider = self._tie_planners[c]
                        best = decider.optimum(plan.cost, context)
                        self._final[c][plan.cost] = decider.first_in_node_order(
                            best, context
                        )
            self._settled = limit
        self._best = self._final_totals(context.clock)
        self.plans = self._best[-1]
        self.lower_bound = self.loss(self.plans)
        self.optimal = True

    def _final_totals(self, clock: Clock) -> list[Plans]:
        """Return the front up to the highest budget that every component has solved."""
        plans = [list(own.values()) for own in self._final]
        task = (
            self._tie_planners,
            plans,
            self._settled,
            self.pairs or self.objective,
            clock,
        )
        totals = best_for_each_budget(*task)
        if self.pairs:  # which also has totals that gain only on average
            return self._pareto_front(
                [with_worst_loss(self._tie_planners, plans) for plans in totals]
            )
        return [dict(enumerate(plans)) for plans in totals]

    def _rising_budgets(self, budget: int) -> Iterator[int]:
        """Yield budgets that rise by the least cost, or by a quarter if more."""
        limit = step = min(filter(None, self.costs.values()), default=budget)
        while limit < budget:
            yield limit
            limit += max(step, limit // 4)
        yield budget

    def _known_totals(self, budget: int) -> list[Plans]:
        """Combine the plans found so far or, if that is too slow, use greedy's."""
        with suppress(OutOfTimeError):
            known = [planner.pareto_front(budget) for planner in self.planners]
            task = self.planners, known, budget, self.objective, grace(self._clock)
            return [dict(enumerate(plans)) for plans in best_for_each_budget(*task)]
        return self._greedy_totals()

    def _greedy_totals(self) -> list[Plans]:
        """List the greedy plan as it grew. The time is up, so a long one is sampled."""
        stride = 1 + len(self._greedy_steps) * len(self.scorers) // _MOST_LISTED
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
        self, points: list[Plans], final: int, budget: int, top_bound: Value
    ) -> list[Answer]:
        """Give each plan its lower bound. The first ``final`` plans are proved."""
        # The bound for the whole budget holds for any smaller one too.
        limits = [0]
        lower_bounds = [top_bound]
        with suppress(OutOfTimeError):
            task = self.planners, budget, self.objective, grace(self._clock)
            limits, lower_bounds = lower_bound_curve(*task)
        answers: list[Answer] = []
        most = chain((_cost(plans) - 1 for plans in points[1:]), [budget])
        for plans, limit in zip(points, most, strict=True):
            lower_bound = max(top_bound, lower_bounds[bisect_right(limits, limit) - 1])
            if len(answers) < _MOST_BOUNDED:
                lower_bound = max(lower_bound, self.greedy_bound(limit, plans))
            is_best = lower_bound == self.loss(plans) and (
                len(answers) < final or not self.pairs
            )
            is_cheapest = not answers or answers[-1].lower_bound > lower_bound
            answers.append(self.answer(plans, lower_bound, is_best and is_cheapest))
        return answers


def _cost(plans: Plans) -> int:
    return sum(plan.cost for plan in plans.values())
