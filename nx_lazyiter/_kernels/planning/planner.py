"""One chain component's best plans, and what has been proved about them so far."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, combinations, islice
from math import comb, factorial

from ..scoring.scorer import Scorer
from .needed import complete_plan
from .search.branching import Plan, Region, Search
from .search.chooser import search_for

# Runs a whole search, here or after some steps on other processes, and yields as
# `improvements` does.
Runner = Callable[[Search, Region, int, int], Iterator[Plan | None]]

_PATIENCE = 300  # the steps after which a search counts as long


class Planner:
    """Searches one component. It may be stopped at any moment and stays truthful.

    ``plans`` holds exactly scored sets, the best found at each cost. ``floors`` maps
    a budget to a loss that no set within that budget goes below.
    """

    def __init__(self, scorer: Scorer, costs: Sequence[int | None]) -> None:
        self.scorer, self.costs = scorer, [cost or 0 for cost in costs]
        component = scorer.component
        usable = [v for v, cost in enumerate(costs) if cost is not None]
        usable.sort(key=component.members.__getitem__)
        # More targets never hurt, so the free ones are in every plan until `finish`.
        self.free = frozenset(v for v in usable if not costs[v])
        self.priced = [v for v in usable if costs[v]]
        self.cover, self._cover_is_cheapest = complete_plan(scorer, costs)
        self.cover_cost = sum(self.costs[v] for v in self.cover)
        self.plans = {0: Plan(scorer.untouched, 0, frozenset())}
        self.floors: dict[int, int] = {}
        self.on_change: Callable[[], None] | None = None

    @cached_property
    def search(self) -> Search:
        """The search that suits the component, the objective and the case."""
        return search_for(self.scorer, self.costs)

    def offer(self, targets: frozenset[int]) -> Plan:
        """Score a set exactly, and remember it."""
        plan = Plan(
            self.scorer.loss(targets), sum(self.costs[v] for v in targets), targets
        )
        self.record(plan)
        return plan

    def best(self, budget: int) -> Plan:
        """Return the best known plan within a budget, the cheapest on a tie."""
        return min(plan for cost, plan in self.plans.items() if cost <= budget)

    def floor(self, budget: int) -> int:
        """Return a loss that no plan within the budget goes below."""
        proved = [loss for limit, loss in self.floors.items() if limit >= budget]
        return max(proved, default=self.scorer.perfect)

    def steps(self) -> list[tuple[int, int]]:
        """List the budgets at which the floor may fall, each with the floor there."""
        steps, floor = [], self.scorer.perfect
        for limit in sorted(self.floors, reverse=True):
            steps.append((limit + 1, floor))
            floor = max(floor, self.floors[limit])
        return [(0, floor), *reversed(steps)]

    def bound_by_cliques(self, budget: int) -> None:
        """Raise the floor: a clique's targets may come first, and settle no other."""
        if self.scorer.average or not (objective := self.scorer.anonymous):
            return
        component, usable = self.scorer.component, self.free.union(self.priced)
        left, marked = 0, self.scorer.given.union(component.known.parents)
        for v, row in enumerate(component.earlier):
            if len(row) >= left:
                clique = [u for u in (*row, v) if u not in marked]
                prices = sorted(self.costs[u] for u in clique if u in usable)
                left = max(
                    left, len(clique) - bisect_right([*accumulate(prices)], budget)
                )
        self._prove(budget, objective.of(comb(left, 2), factorial(left)))

    def solve(self, highest: int, lowest: int, runner: Runner) -> None:
        """Find the cheapest of the best plans for each budget in a range."""
        budget = highest
        while True:
            plan = self._optimum(budget, runner)
            if plan.cost <= lowest:
                break
            budget = plan.cost - 1
        while plan.cost and not self._is_final(plan):
            cheaper = self._as_good(plan, self._region(plan.cost - 1), runner)
            if cheaper is None:
                break
            self.record(plan := cheaper)

    def finish(self, plan: Plan, runner: Runner) -> Plan:
        """Turn an optimal plan into the first of its equals, with no idle target."""
        if self._is_final(plan):
            return plan
        targets = self._earliest(plan, runner)
        members = self.scorer.component.members
        for v in sorted(targets & self.free, key=members.__getitem__, reverse=True):
            self.scorer.clock.check()
            if self.scorer.loss(targets - {v}, plan.loss + 1) == plan.loss:
                targets -= {v}
        return plan._replace(targets=targets)

    def _optimum(self, budget: int, runner: Runner) -> Plan:
        if self.cover_cost <= budget:
            cover = self.offer(self.cover)
            if self._cover_is_cheapest:
                self.plans[cover.cost] = cover
            self._prove(budget, cover.loss)
            return self.best(budget)
        if self.floor(budget) == (known := self.best(budget)).loss:
            return known
        self.offer(self.free)
        self.bound_by_cliques(budget)
        region = self._region(budget)
        probe = self._raise_floor(region) if self.on_change else iter(())
        for _ in islice(probe, 20):
            pass
        # With a deadline, the floor needs a turn before the search runs out of time.
        with self.scorer.clock.allowing(self.scorer.clock.left() / 3):
            self._swap_targets(region)
        if self.floor(budget) < (limit := self.best(budget).loss):
            clock, is_due = self.scorer.clock, self.on_change is not None
            late = 0.8 * clock.left()
            for step, plan in enumerate(runner(self.search, region, limit, 1)):
                if plan:
                    self.record(plan)
                    if plan.loss == self.floor(budget):
                        break
                if step % 4 == 0:
                    next(probe, None)
                if is_due and (step >= _PATIENCE or clock.left() < late):
                    is_due = False
                    self._relax(region)
        self._prove(budget, self.best(budget).loss)
        return self.best(budget)

    def _swap_targets(self, region: Region) -> None:
        """Get a good plan early, by trading one or two targets for the best others."""
        drop = 1
        while drop <= 2 and self.search.wants_a_good_start:
            plan = self.best(region.budget)
            bought = sorted(plan.targets - self.free)
            if len(bought) <= drop or plan.loss == self.floor(region.budget):
                return
            for dropped in combinations(bought, drop):
                kept = (plan.targets | self.free).difference(dropped)
                spare = region.budget - sum(self.costs[v] for v in kept)
                near = Region(kept, [v for v in self.priced if v not in kept], spare)
                steps = islice(self.search.improvements(near, plan.loss), 100)
                for better in filter(None, steps):
                    self.record(better)
                if self.best(region.budget).loss < plan.loss:
                    drop = 1
                    break
            else:
                drop += 1

    def _relax(self, region: Region) -> None:
        """Prove the floors that the search offers, in at most half of the time left."""
        with self.scorer.clock.allowing(min(self.scorer.clock.left() / 2, 30)):
            for floor in self.search.floors(region):
                self._prove(region.budget, floor)

    def _raise_floor(self, region: Region) -> Iterator[None]:
        """Prove ever higher floors, by searches for plans too good to exist."""
        budget = region.budget
        while (gap := self.best(budget).loss - (floor := self.floor(budget))) > 0:
            limit = floor + 1 + min(floor, gap // 8)
            for plan in self.search.improvements(region, limit):
                if plan:
                    self.record(plan)
                    limit = plan.loss
                yield
            self._prove(budget, limit)

    def _earliest(self, plan: Plan, runner: Runner) -> frozenset[int]:
        """Return the first set in node order with the loss and cost of an optimum."""
        if len(self.priced) > self.search.most_to_rank:
            return plan.targets
        chosen, targets, budget = self.free, plan.targets, plan.cost
        for i, v in enumerate(self.priced):
            if self.costs[v] > budget:
                continue
            rest = Region(chosen | {v}, self.priced[i + 1 :], budget - self.costs[v])
            if v not in targets:
                if (equal := self._as_good(plan, rest, runner)) is None:
                    continue
                targets = equal.targets
            chosen, budget = rest.chosen, rest.budget
        return chosen

    def _as_good(self, plan: Plan, region: Region, runner: Runner) -> Plan | None:
        steps = runner(self.search, region, plan.loss + 1, _PATIENCE)
        return next(filter(None, steps), None)

    def _is_final(self, plan: Plan) -> bool:
        return self._cover_is_cheapest and plan.targets == self.cover

    def _region(self, budget: int) -> Region:
        return Region(self.free, self.priced, budget)

    def record(self, plan: Plan) -> None:
        """Remember a plan whose loss is exact."""
        if plan.cost not in self.plans or plan.loss < self.plans[plan.cost].loss:
            self.plans[plan.cost] = plan
            if self.on_change:
                self.on_change()

    def _prove(self, budget: int, loss: int) -> None:
        if loss > self.floor(budget):
            self.floors[budget] = loss
            if self.on_change:
                self.on_change()
