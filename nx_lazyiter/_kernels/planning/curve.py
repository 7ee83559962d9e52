"""The best plan for every budget up to some limit, from one search."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from ..scoring.objectives import Value
from ..support.clock import OutOfTimeError
from .allocation import best_for_each_budget, floors_for_each_budget
from .knapsack import Arithmetic
from .planner import Planner
from .run import SEARCHES, Answer, Listener, Run, Strategy, grace
from .search.branching import Plan
from .search.parallel import Effort
from .tie_break import TieBreaker, untied

Plans = dict[int, Plan]  # by component


class Curve(Run):
    """A run that solves each component for every budget, and keeps each best total."""

    def trace(
        self, budget: int, method: Strategy, effort: Effort, listener: Listener | None
    ) -> list[Answer]:
        """List ever dearer and better plans, of which the first costs nothing.

        A plan's floor holds for every budget that cannot pay for the next one.
        """
        self._solved: list[Plans] = []
        self._greedy_steps: list[tuple[int, Plan]] = []
        self.spend(budget, method, effort, listener)
        if self._solved:
            points = self._rising(self._solved)
            return [self.answer(plans, self.loss(plans), True) for plans in points]
        found, top_floor = [self.plans], self.floor
        if method in SEARCHES:
            found += self._known_totals(budget)
        else:  # a rule of thumb gives the same plan until it cannot pay for it
            while _cost(self.plans) and effort.clock.left() > 0:
                self.spend(_cost(self.plans) - 1, method, effort, None)
                found.append(self.plans)
            if effort.clock.left() <= 0:
                found += self._greedy_totals()
        return self._with_floors(self._rising([{}, *found]), budget, top_floor)

    def _begin_well(self, budget: int, effort: Effort) -> None:
        """If the time may run out, first give every budget some plan."""
        if effort.clock.is_timed:
            self._be_greedy_at_first(budget, effort.clock)
            for planner in self.planners:
                if planner.cover_cost <= budget:
                    planner.optimum(budget, effort)

    def _adopt(self, c: int, plan: Plan) -> None:
        super()._adopt(c, plan)
        self._greedy_steps.append((c, plan))

    def _search(self, budget: int, effort: Effort) -> None:
        # Small budgets are easier, so under a time limit they are proved first.
        for limit in (
            self._rising_budgets(budget) if effort.clock.is_timed else [budget]
        ):
            for planner in self.planners:
                effort.clock.check()
                planner.solve(limit, 0, effort)
        steps = [planner.useful(budget) for planner in self.planners]
        if self.pairs:
            # At the least cost of a score, each component's share is least too.
            planners = [TieBreaker(p, self.pairs.average) for p in self.planners]
            steps = [
                [planner.optimum(plan.cost, effort) for plan in plans]
                for planner, plans in zip(planners, steps, strict=True)
            ]
            totals = _first_totals(planners, steps, budget, self.pairs, effort)
            self._solved = [untied(planners, plans) for plans in totals]
        else:
            totals = _first_totals(self.planners, steps, budget, self.objective, effort)
            self._solved = [dict(enumerate(plans)) for plans in totals]
        self.plans = self._solved[-1]
        self.floor, self.optimal = self.loss(self.plans), True

    def _rising_budgets(self, budget: int) -> Iterator[int]:
        """Go up by the least cost, or by a quarter once that is more."""
        limit = step = min(filter(None, self.costs.values()), default=budget)
        while limit < budget:
            yield limit
            limit += max(step, limit // 4)
        yield budget

    def _known_totals(self, budget: int) -> list[Plans]:
        """Combine the plans found so far or, if that is too slow, use greedy's."""
        with suppress(OutOfTimeError):
            known = [planner.useful(budget) for planner in self.planners]
            task = self.planners, known, budget, self.objective, grace()
            return [dict(enumerate(plans)) for plans in best_for_each_budget(*task)]
        return self._greedy_totals()

    def _greedy_totals(self) -> list[Plans]:
        totals: list[Plans] = [{}]
        for c, plan in self._greedy_steps:
            totals.append(totals[-1] | {c: plan})
        return totals

    def _rising(self, found: list[Plans]) -> list[Plans]:
        """Keep the plans that are better than every cheaper one."""
        losses = [self.loss(plans) for plans in found]
        order = sorted(range(len(found)), key=lambda i: (_cost(found[i]), losses[i]))
        kept = order[:1]
        for i in order:
            if losses[i] < losses[kept[-1]]:
                kept.append(i)
        return [found[i] for i in kept]

    def _with_floors(
        self, points: list[Plans], budget: int, top_floor: Value
    ) -> list[Answer]:
        """Say what is proved of each plan. The floor of the whole budget always is."""
        limits, floors = [0], [top_floor]
        with suppress(OutOfTimeError):
            task = self.planners, budget, self.objective, grace()
            limits, floors = floors_for_each_budget(*task)
        answers: list[Answer] = []
        most = chain((_cost(plans) - 1 for plans in points[1:]), [budget])
        for plans, limit in zip(points, most, strict=True):
            floor = max(top_floor, floors[bisect_right(limits, limit) - 1])
            is_best = floor == self.loss(plans) and not self.pairs
            is_cheapest = not answers or answers[-1].floor > floor
            answers.append(self.answer(plans, floor, is_best and is_cheapest))
        return answers


def _first_totals(
    planners: Sequence[Planner],
    steps: list[list[Plan]],
    budget: int,
    objective: Arithmetic,
    effort: Effort,
) -> list[list[Plan]]:
    """Combine the components' optimal plans, with all ties in node order."""
    finished = [
        [planner.finish(plan, effort) for plan in plans]
        for planner, plans in zip(planners, steps, strict=True)
    ]
    return best_for_each_budget(planners, finished, budget, objective, effort.clock)


def _cost(plans: Plans) -> int:
    return sum(plan.cost for plan in plans.values())
