"""The front door: one call's work, and the answer that it would give right now."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ..component import Component
from ..recursion import Clock, OutOfTimeError
from ..scoring.objectives import Value
from ..scoring.scorer import Criterion, Scorer
from .allocation import best_plans, proven_floor, solve_all
from .greedy import Target, fill_budget, greedy
from .parallel import Workers, shared_search
from .planner import Planner
from .search import Plan

_GRACE = 0.25  # seconds for each of the two knapsacks that may follow the deadline

Listener = Callable[[Value, Value], object]  # is told the loss and the floor


class Answer(NamedTuple):
    """Targets by their numbers in the whole graph, and what is known of them."""

    targets: list[int]
    loss: Value
    floor: Value  # no affordable plan has a lower loss
    optimal: bool


def find_plan(
    components: Sequence[Component],
    criterion: Criterion,
    costs: Mapping[Target, int],
    budget: int,
    method: str,
    workers: Workers,
    listener: Listener | None,
) -> Answer:
    """Spend a budget on the targets in ``costs``, which lists the likeliest first.

    The method is ``"exact"`` or ``"greedy"``; any other takes the targets in order.
    """
    run = _Run(components, criterion, costs, budget, listener)
    with suppress(OutOfTimeError):
        run.prepare()
        if method == "exact":
            run.search(workers)
        elif method == "greedy":
            for step in greedy([p.scorer for p in run.planners], costs, budget):
                run.adopt(*step)
        else:
            run.take(fill_budget(costs, costs, budget))
    if not run.optimal:
        run.take_stock(combine=method == "exact")
    run.report()
    return run.answer()


class _Run:
    """The best plan so far.

    Invariant: ``targets`` are affordable, ``values`` are their exact losses, component
    by component, and no affordable plan has a total loss below ``floor``. So the work
    can stop wherever the clock finds it.
    """

    def __init__(
        self,
        components: Sequence[Component],
        criterion: Criterion,
        costs: Mapping[Target, int],
        budget: int,
        listener: Listener | None,
    ) -> None:
        self.components, self.criterion = components, criterion
        self.objective, _, self.clock = criterion
        self.costs, self.budget, self._listener = costs, budget, listener
        self.targets = [frozenset[int]() for _ in components]
        self.values: list[Value] = [*map(self.objective.untouched, components)]
        self.floor: Value = self.objective.unit
        self.optimal = False
        self.planners: list[Planner] = []
        self._reported: tuple[Value, Value] | None = None

    def answer(self) -> Answer:
        """Return the plan as it stands."""
        pairs = zip(self.components, self.targets, strict=True)
        members = sorted(part.members[v] for part, targets in pairs for v in targets)
        loss = self.objective.combine_all(self.values)
        optimal = self.optimal or (not members and loss == self.floor)
        return Answer(members, loss, self.floor, optimal)

    def prepare(self) -> None:
        """Set up a planner for each component."""
        planners = []
        for c, component in enumerate(self.components):
            self.clock.check()
            costs = [self.costs.get((c, v)) for v in range(component.n)]
            planners.append(Planner(Scorer(component, self.criterion), costs))
            planners[-1].bound_by_cliques(self.budget)
        self.planners = planners

    def adopt(self, c: int, targets: frozenset[int], loss: int) -> None:
        """Change the plan in one component."""
        self.targets[c], self.values[c] = targets, self.planners[c].scorer.value(loss)

    def take(self, targets: Iterable[Target]) -> None:
        """Score a plan and adopt it."""
        chosen: dict[int, set[int]] = {}
        for c, v in targets:
            chosen.setdefault(c, set()).add(v)
        for c, own in chosen.items():
            self.clock.check()
            plan = self.planners[c].offer(frozenset(own))
            self.adopt(c, plan.targets, plan.loss)

    def search(self, workers: Workers) -> None:
        """Find and prove the optimum."""
        planners, budget = self.planners, self.budget
        is_timed = self.clock.deadline < math.inf
        if self._listener or is_timed:
            watch = _throttled(self._refresh) if self._listener else lambda: None
            for planner in planners:
                planner.on_change = watch
        if sum(planner.cover_cost for planner in planners) > budget:
            hubs = fill_budget(self.costs, self.costs, budget)
            if is_timed:  # have something to show, should the whole plan take too long
                self.take(hubs[:1])
            self.take(hubs)
        solve_all(planners, budget, partial(shared_search, workers))
        plans = best_plans(planners, budget, self.objective, self.clock)
        self._adopt_all(plans)
        self.floor, self.optimal = self.objective.combine_all(self.values), True
        for c, plan in enumerate(plans):
            self.targets[c] = planners[c].finish(plan)

    def take_stock(self, combine: bool) -> None:
        """Work out the floor and, if asked, the best combination of the known plans."""
        shared = self.planners, self.budget, self.objective
        with suppress(OutOfTimeError):
            if combine:
                self._adopt_all(best_plans(*shared, Clock(_GRACE)))
        with suppress(OutOfTimeError):
            self.floor = max(self.floor, proven_floor(*shared, Clock(_GRACE)))

    def report(self) -> None:
        """Tell the listener the loss and the floor, if they are news."""
        if self._listener:
            news = self.objective.combine_all(self.values), self.floor
            if news != self._reported:
                self._reported = news
                self._listener(*news)

    def _refresh(self) -> None:
        self.take_stock(combine=True)
        self.report()

    def _adopt_all(self, plans: list[Plan]) -> None:
        for c, plan in enumerate(plans):
            self.adopt(c, plan.targets, plan.loss)


def _throttled(report: Callable[[], None]) -> Callable[[], None]:
    """Skip calls so that reporting takes at most about a tenth of the time."""
    ready = 0.0

    def call() -> None:
        nonlocal ready
        if (start := time.perf_counter()) >= ready:
            report()
            ready = start + 10 * (time.perf_counter() - start)

    return call
