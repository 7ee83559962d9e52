"""The front door: one call's work, and the answer that it would give right now."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ..component import Component
from ..recursion import Clock, OutOfTimeError
from ..scoring.objectives import Value
from ..scoring.scorer import Criterion, Scorer
from .allocation import best_plans, first_of_the_best, proven_floor, solve_all
from .greedy import Target, fill_budget, greedy
from .knapsack import knapsack, quick_choice
from .parallel import Workers, shared_search
from .planner import Planner
from .search import Plan

_GRACE = 0.15  # seconds for each of the steps that may follow the deadline
_GREEDY_SHARE = 0.6  # of a time limit: the most that a first, greedy plan may take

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
    reserve = run.one_easy_target() if criterion.clock.deadline < math.inf else None
    is_finished = False
    with suppress(OutOfTimeError):
        run.prepare()
        if method == "exact":
            run.search(workers)
        elif method == "greedy":
            run.be_greedy()
        else:
            for c, plan in run.scored(fill_budget(costs, costs, budget)):
                run.plans[c] = plan
        is_finished = True
    if not run.optimal:
        run.take_stock(combine=method == "exact")
    if reserve and not is_finished:
        run.consider(reserve)
    run.report()
    return run.answer()


class _Run:
    """The best plan so far.

    Invariant: ``plans`` has an exactly scored plan for each component, together
    affordable, and no affordable plan has a total loss below ``floor``. So the work can
    stop wherever the clock finds it.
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
        self.scorers = [Scorer(component, criterion) for component in components]
        self.plans: dict[int, Plan] = {}  # a component with no target may be left out
        self._untouched = [*map(self.objective.untouched, components)]
        self.floor: Value = self.objective.unit
        self.optimal = False
        self.planners: list[Planner] = []
        self._reported: tuple[Value, Value] | None = None

    def loss(self, plans: Mapping[int, Plan]) -> Value:
        """Return the worst or mean loss of the whole graph."""
        values: list[Value] = [*self._untouched]
        for c, plan in plans.items():
            values[c] = self.scorers[c].value(plan.loss)
        loss: Value = self.objective.combine_all(values)
        return loss

    def answer(self) -> Answer:
        """Return the plan as it stands."""
        plans = self.plans.items()
        members = [self.components[c].members[v] for c, p in plans for v in p.targets]
        loss = self.loss(self.plans)
        optimal = self.optimal or (not members and loss == self.floor)
        return Answer(sorted(members), loss, self.floor, optimal)

    def consider(self, plans: dict[int, Plan]) -> None:
        """Adopt an affordable plan if it is better."""
        if self.loss(plans) < self.loss(self.plans):
            self.plans = plans

    def one_easy_target(self) -> dict[int, Plan] | None:
        """Score the target that is quickest to score, even if the time is up."""

        def effort(target: Target) -> tuple[bool, int]:
            component, v = self.components[target[0]], target[1]
            degree = component.degree[v]
            return degree > len(component.earlier[v]), degree

        affordable = (t for t, cost in self.costs.items() if cost <= self.budget)
        with self.clock.allowing(max(self.clock.left(), 0) + 2 * _GRACE):
            if target := min(affordable, key=effort, default=None):
                c, v = target
                loss = self.scorers[c].loss([v])
                return {c: Plan(loss, self.costs[target], frozenset([v]))}
        return None

    def prepare(self) -> None:
        """Set up a planner for each component."""
        planners = []
        for c, scorer in enumerate(self.scorers):
            self.clock.check()
            costs = [self.costs.get((c, v)) for v in range(scorer.component.n)]
            planners.append(Planner(scorer, costs))
            planners[-1].bound_by_cliques(self.budget)
        self.planners = planners

    def scored(self, targets: Iterable[Target]) -> Iterator[tuple[int, Plan]]:
        """Score a plan, one component at a time."""
        chosen: dict[int, set[int]] = {}
        for c, v in targets:
            chosen.setdefault(c, set()).add(v)
        for c, own in chosen.items():
            self.clock.check()
            yield c, self.planners[c].offer(frozenset(own))

    def be_greedy(self) -> None:
        """Build the greedy plan up from nothing."""
        for c, plan in greedy(self.planners, self.costs, self.budget):
            self.plans[c] = plan
            self.planners[c].record(plan)

    def search(self, workers: Workers) -> None:
        """Find and prove the optimum."""
        planners, budget = self.planners, self.budget
        is_timed = self.clock.deadline < math.inf
        is_short = sum(planner.cover_cost for planner in planners) > budget
        if is_timed and is_short:
            with self.clock.allowing(_GREEDY_SHARE * self.clock.left()):
                self.be_greedy()
        if self._listener or is_timed:
            watch = _throttled(self._refresh) if self._listener else lambda: None
            for planner in planners:
                planner.on_change = watch
        if is_short:
            with self.clock.allowing(self.clock.left() / 3):
                self.consider(
                    dict(self.scored(fill_budget(self.costs, self.costs, budget)))
                )
        runner = partial(shared_search, workers)
        solve_all(planners, budget, runner)
        task = planners, budget, self.objective, self.clock
        self.plans = dict(enumerate(best_plans(*task)))
        self.floor, self.optimal = self.loss(self.plans), True
        self.plans = dict(enumerate(first_of_the_best(*task, runner)))

    def take_stock(self, combine: bool) -> None:
        """Work out the floor and, if asked, the best combination of the known plans."""
        task, clock = (self.planners, self.budget, self.objective), Clock(_GRACE)
        with suppress(OutOfTimeError):
            for choose in (quick_choice, knapsack) if combine else ():
                self.consider(dict(enumerate(best_plans(*task, clock, choose))))
        self.floor = max(self.floor, proven_floor(*task, Clock(_GRACE)))

    def report(self) -> None:
        """Tell the listener the loss and the floor, if they are news."""
        if (
            self._listener
            and (news := (self.loss(self.plans), self.floor)) != self._reported
        ):
            self._reported = news
            self._listener(*news)

    def _refresh(self) -> None:
        self.take_stock(combine=True)
        self.report()


def _throttled(report: Callable[[], None]) -> Callable[[], None]:
    """Skip calls so that reporting takes at most about a tenth of the time."""
    ready = 0.0

    def call() -> None:
        nonlocal ready
        if (start := time.perf_counter()) >= ready:
            report()
            ready = start + 10 * (time.perf_counter() - start)

    return call
