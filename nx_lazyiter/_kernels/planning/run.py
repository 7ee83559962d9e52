"""The front door: one call's work, and the answer that it would give right now."""

import math
import time
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple, Protocol

from ..scoring.objectives import Value
from ..scoring.scorer import Criterion, Scorer
from ..support.clock import Clock, OutOfTimeError
from .allocation import best_plans, first_of_the_best, proven_floor, solve_all
from .greedy import Target, fill_budget, greedy
from .knapsack import knapsack, quick_choice
from .planner import Planner
from .search.branching import Plan
from .search.parallel import Workers, shared_search

_GRACE = 0.15  # seconds for each of the steps that may follow the deadline
_GREEDY_SHARE = 0.6  # of a time limit: the most that a first, greedy plan may take

Listener = Callable[[Value, Value], object]  # is told the loss and the floor


class Scored(Protocol):
    """A plan of any kind for one component."""

    @property
    def loss(self) -> int:
        """Its exact loss."""


class Answer(NamedTuple):
    """Targets by their numbers in the whole graph, and what is known of them."""

    targets: list[int]
    loss: Value
    floor: Value  # no affordable plan has a lower loss
    optimal: bool


class Run:
    """The best plan so far, of the targets in ``costs``, which has the likeliest first.

    Invariant: ``plans`` has an exactly scored plan for each component, together
    affordable, and no affordable plan has a total loss below ``floor``. So the work can
    stop wherever the clock finds it.
    """

    def __init__(
        self,
        scorers: Sequence[Scorer],
        criterion: Criterion,
        costs: Mapping[Target, int],
    ) -> None:
        self.scorers, self.costs, self.budget = scorers, costs, 0
        self.components = [scorer.component for scorer in scorers]
        self.objective, _, self.clock = criterion
        self.plans: dict[int, Plan] = {}  # a component with no target may be left out
        self._untouched = [scorer.value(scorer.untouched) for scorer in scorers]
        self._listener: Listener | None = None
        self.floor: Value = self.objective.unit
        self.optimal = False
        self.planners: list[Planner] = []

    def spend(
        self,
        budget: int,
        method: str,
        workers: Workers,
        listener: Listener | None = None,
    ) -> Answer:
        """Find a plan by the ``"exact"`` or ``"greedy"`` method, or else in order."""
        self.budget, self._listener, self.plans = budget, listener, {}
        self.floor, self.optimal, is_finished = self.objective.unit, False, False
        is_first = self.clock.deadline < math.inf and not self.planners
        reserve = self.one_easy_target() if is_first else None
        with suppress(OutOfTimeError):
            self.prepare()
            if method == "exact":
                self.search(workers)
            elif method == "greedy":
                self.be_greedy()
            else:
                for c, plan in self.scored(fill_budget(self.costs, self.costs, budget)):
                    self.plans[c] = plan
            is_finished = True
        if not self.optimal:
            self.take_stock(combine=method == "exact")
        if reserve and not is_finished:
            self.consider(reserve)
        self.report()
        return self.answer()

    def loss(self, plans: Mapping[int, Scored]) -> Value:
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

        @cache
        def ends_that_count(c: int) -> Container[int]:
            """Return the nodes at which an edge that the loss sees is still open."""
            scorer = self.scorers[c]
            unseen = self.objective.unseen(scorer.component) or frozenset()
            if not unseen and not scorer.given:
                return range(scorer.component.n)
            edges = ((u, v) for v, row in enumerate(scorer.open) for u in row if u < v)
            return {v for edge in edges if edge not in unseen for v in edge}

        def effort(target: Target) -> tuple[bool, bool, int]:
            (c, v), component = target, self.components[target[0]]
            degree = component.degree[v]
            return (
                v not in ends_that_count(c),
                degree > len(component.earlier[v]),
                degree,
            )

        affordable = (t for t, cost in self.costs.items() if cost <= self.budget)
        with self.clock.allowing(max(self.clock.left(), 0) + 2 * _GRACE):
            if target := min(affordable, key=effort, default=None):
                c, v = target
                loss = self.scorers[c].loss([v])
                return {c: Plan(loss, self.costs[target], frozenset([v]))}
        return None

    def prepare(self) -> None:
        """Set up a planner for each component, unless that is done."""
        if self.planners:
            return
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
        """Tell the listener the loss and the floor."""
        if self._listener:
            self._listener(self.loss(self.plans), self.floor)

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
