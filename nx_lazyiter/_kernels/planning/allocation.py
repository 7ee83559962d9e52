"""Sharing one budget between independent components."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import or_

from ..scoring.objectives import Value
from ..support.clock import Clock, OutOfTimeError
from .knapsack import Arithmetic, Menu, Option, frontier, knapsack
from .planner import Planner
from .search.branching import Plan
from .search.parallel import Effort

Chooser = Callable[[Sequence[Menu], int, Arithmetic, Clock], tuple[Value, int]]


def solve_all(planners: Sequence[Planner], budget: int, effort: Effort) -> None:
    """Solve each component for every share of the budget that it might get."""
    wanted = sum(min(planner.cover_cost, budget) for planner in planners)
    for planner in sorted(planners, key=lambda p: p.scorer.component.edges):
        effort.clock.check()
        # What the others cannot use is this component's for certain.
        wanted -= min(planner.cover_cost, budget)
        planner.solve(budget, max(budget - wanted, 0), effort)
        wanted += planner.best(budget).cost


def best_plans(
    planners: Sequence[Planner],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    choose: Chooser = knapsack,
) -> list[Plan]:
    """Pick one known plan for each component: the best total, then the cheapest."""
    return [plans[0] for plans in _chosen(planners, budget, objective, clock, choose)]


def first_of_the_best(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, effort: Effort
) -> list[Plan]:
    """Once all are solved, return the optimum that comes first in node order."""
    clock = effort.clock
    tied = _chosen(planners, budget, objective, clock, partial(knapsack, merge=or_))
    finished = [
        [planner.finish(plan, effort) for plan in plans]
        for planner, plans in zip(planners, tied, strict=True)
    ]
    # Where a component has several plans in some optimum, a second knapsack decides.
    open_ = [c for c, plans in enumerate(finished) if len(plans) > 1]
    chosen = [plans[0] for plans in finished]
    budget -= sum(plans[0].cost for plans in finished if len(plans) == 1)
    own = [planners[c] for c in open_], [finished[c] for c in open_]
    menus = _Menus(*own, clock, in_node_order=True)
    mask = knapsack(menus.menus, budget - menus.least, objective, clock)[1]
    for c, (plan,) in zip(open_, menus.picked(mask), strict=True):
        chosen[c] = plan
    return chosen


def best_for_each_budget(
    planners: Sequence[Planner],
    plans: list[list[Plan]],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
) -> list[list[Plan]]:
    """List the totals that no cheaper one matches, as one of ``plans`` from each."""
    menus, totals = _Menus(planners, plans, clock, in_node_order=True), []
    for _, _, mask in frontier(menus.menus, budget, objective, clock):
        clock.check()
        totals.append([plan for (plan,) in menus.picked(mask)])
    return totals


def proven_floor(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> Value:
    """Return a loss that no way of sharing the budget goes below."""
    floor: Value = objective.unit
    with suppress(OutOfTimeError):
        menus = _menus_of_floors(planners, clock)
        # Failing the knapsack: no component gets more than the whole budget.
        each = [min(o.loss for o in menu if o.cost <= budget) for menu in menus]
        floor = objective.combine_all(each)
        floor = knapsack(menus, budget, objective, clock)[0]
    return floor


def floors_for_each_budget(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> tuple[list[int], list[Value]]:
    """List the budgets at which that floor falls, and the floor from each one on."""
    steps = frontier(_menus_of_floors(planners, clock), budget, objective, clock)
    return [cost for cost, _, _ in steps], [floor for _, floor, _ in steps]


def _menus_of_floors(planners: Sequence[Planner], clock: Clock) -> list[Menu]:
    menus = []
    for planner in planners:
        clock.check()
        value = planner.scorer.value
        menus.append([Option(cost, value(floor)) for cost, floor in planner.steps()])
    return menus


def _chosen(
    planners: Sequence[Planner],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    choose: Chooser,
) -> list[list[Plan]]:
    """List, for each component, its plans that ``choose`` picks."""
    if len(planners) == 1:
        return [[planners[0].best(budget)]]
    menus = _Menus(planners, [[*p.plans.values()] for p in planners], clock)
    return menus.picked(choose(menus.menus, budget, objective, clock)[1])


class _Menus:
    """Some plans of each component as options, each labelled by its place among all.

    A menu's costs are counted from its cheapest plan, and those add up to ``least``.
    To put ties ``in_node_order``, the nodes that a plan pays for are labels too. The
    first node gets the highest, so the first set has the largest mask.
    """

    def __init__(
        self,
        planners: Sequence[Planner],
        plans: list[list[Plan]],
        clock: Clock,
        in_node_order: bool = False,
    ) -> None:
        self._plans = [(c, plan) for c, own in enumerate(plans) for plan in own]
        bought: list[list[int]] = []
        for c, plan in self._plans:
            clock.check()
            members = planners[c].scorer.component.members
            paid_for = plan.targets - planners[c].free if in_node_order else ()
            bought.append([members[v] for v in paid_for])
        nodes = sorted(set().union(*bought), reverse=True)
        label = {v: i for i, v in enumerate(nodes, len(self._plans))}
        least = [min(plan.cost for plan in own) for own in plans]
        self.menus: list[Menu] = [[] for _ in plans]
        self.least = sum(least)
        for i, (c, plan) in enumerate(self._plans):
            labels = [i, *(label[v] for v in bought[i])]
            value = planners[c].scorer.value(plan.loss)
            self.menus[c].append(Option(plan.cost - least[c], value, labels))

    def picked(self, mask: int) -> list[list[Plan]]:
        """List each component's plans whose labels are in a mask."""
        digits = f"{mask:0{len(self._plans)}b}"[::-1]  # spelt out in linear time
        picked: list[list[Plan]] = [[] for _ in self.menus]
        for (c, plan), digit in zip(self._plans, digits, strict=False):
            if digit == "1":
                picked[c].append(plan)
        return picked
