"""One call of `passive_design`: the plan and the bound that it would return now."""

import math
from collections.abc import Iterable
from contextlib import suppress

from .._kernels.planning.allocation import best_plans, proven_floor, solve_all
from .._kernels.planning.planner import Planner
from .._kernels.planning.search import Plan
from .._kernels.recursion import Clock, OutOfTimeError
from .._kernels.scoring.objectives import Value
from ._costs import Prices
from ._problem import Problem
from ._progress import Listener, throttled
from ._quick import by_degree, fill_budget
from ._workers import Workers

_GRACE = 0.25  # seconds for each of the two knapsacks that may follow the deadline


class Run:
    """The best plan so far.

    Invariant: ``targets`` are affordable, ``values`` are their exact losses, component
    by component, and no affordable plan has a total loss below ``floor``. So the work
    can stop wherever the clock finds it.
    """

    def __init__(
        self, problem: Problem, prices: Prices, listener: Listener | None
    ) -> None:
        self.problem, self.prices, self._listener = problem, prices, listener
        self.targets = [frozenset[int]() for _ in problem.components]
        self.values: list[Value] = [
            *map(problem.objective.untouched, problem.components)
        ]
        self.floor: Value = problem.objective.unit
        self.optimal = False
        self.planners: list[Planner] = []
        self._reported: tuple[Value, Value] | None = None

    def members(self) -> list[int]:
        """List the targets by their numbers in the whole graph."""
        pairs = zip(self.problem.components, self.targets, strict=True)
        return sorted(part.members[v] for part, targets in pairs for v in targets)

    def bound(self) -> Value:
        """Return the score that the floor stands for."""
        return self.problem.score([self.floor])

    def prepare(self) -> None:
        """Set up a planner for each component."""
        planners = []
        for c, component in enumerate(self.problem.components):
            self.problem.clock.check()
            costs = [self.prices.cost[v] for v in component.members]
            planners.append(Planner(self.problem.scorer(c), costs))
            planners[-1].bound_by_cliques(self.prices.budget)
        self.planners = planners

    def adopt(self, c: int, targets: frozenset[int], loss: int) -> None:
        """Change the plan in one component."""
        self.targets[c], self.values[c] = targets, self.planners[c].scorer.value(loss)

    def take(self, members: Iterable[int]) -> None:
        """Score a plan, given by numbers in the whole graph, and adopt it."""
        chosen: dict[int, set[int]] = {}
        for c, v in map(self.problem.graph.home.__getitem__, members):
            chosen.setdefault(c, set()).add(v)
        for c, targets in chosen.items():
            self.problem.clock.check()
            plan = self.planners[c].offer(frozenset(targets))
            self.adopt(c, plan.targets, plan.loss)

    def search(self, workers: Workers) -> None:
        """Find and prove the optimum."""
        problem, planners, budget = self.problem, self.planners, self.prices.budget
        is_timed = problem.clock.deadline < math.inf
        if self._listener or is_timed:
            watch = throttled(self._refresh) if self._listener else lambda: None
            for planner in planners:
                planner.on_change = watch
        if sum(planner.cover_cost for planner in planners) > budget:
            hubs = fill_budget(by_degree(problem), self.prices)
            if is_timed:  # have something to show, should the whole plan take too long
                self.take(hubs[:1])
            self.take(hubs)
        solve_all(planners, budget, workers.search)
        plans = best_plans(planners, budget, problem.objective, problem.clock)
        self._adopt_all(plans)
        self.floor, self.optimal = problem.objective.combine_all(self.values), True
        for c, plan in enumerate(plans):
            self.targets[c] = planners[c].finish(plan)

    def take_stock(self, combine: bool) -> None:
        """Work out the floor and, if asked, the best combination of the known plans."""
        planners, budget, objective = (
            self.planners,
            self.prices.budget,
            self.problem.objective,
        )
        with suppress(OutOfTimeError):
            if combine:
                self._adopt_all(best_plans(planners, budget, objective, Clock(_GRACE)))
        with suppress(OutOfTimeError):
            floor = proven_floor(planners, budget, objective, Clock(_GRACE))
            self.floor = max(self.floor, floor)

    def report(self) -> None:
        """Tell the listener the score and the bound, if they are news."""
        if self._listener:
            news = self.problem.score(self.values), self.bound()
            if news != self._reported:
                self._reported = news
                self._listener(*news)

    def _refresh(self) -> None:
        self.take_stock(combine=True)
        self.report()

    def _adopt_all(self, plans: list[Plan]) -> None:
        for c, plan in enumerate(plans):
            self.adopt(c, plan.targets, plan.loss)
