"""Sharing one budget between independent components."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import or_

from ..scoring.objectives import Objective, Value
from ..support.clock import Clock, OutOfTimeError
from .knapsack import Menu, Option, knapsack
from .planner import Planner
from .search.branching import Plan
from .search.parallel import Effort

Chooser = Callable[[Sequence[Menu], int, Objective, Clock], tuple[Value, int]]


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
    objective: Objective,
    clock: Clock,
    choose: Chooser = knapsack,
) -> list[Plan]:
    """Pick one known plan for each component: the best total, then the cheapest."""
    return [plans[0] for plans in _chosen(planners, budget, objective, clock, choose)]


def first_of_the_best(
    planners: Sequence[Planner], budget: int, objective: Objective, effort: Effort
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
    # The first node gets the highest label, so the first set has the largest mask.
    bought = {}
    for c in open_:
        members, free = planners[c].scorer.component.members, planners[c].free
        for plan in finished[c]:
            bought[c, plan] = [members[v] for v in plan.targets - free]
    nodes = sorted({v for members in bought.values() for v in members}, reverse=True)
    label = {v: i for i, v in enumerate(nodes)}
    menus = []
    for c in open_:
        least, value = min(plan.cost for plan in finished[c]), planners[c].scorer.value
        budget -= least
        labels = {plan: [label[v] for v in bought[c, plan]] for plan in finished[c]}
        menu = [Option(p.cost - least, value(p.loss), own) for p, own in labels.items()]
        menus.append(menu)
    taken = _flags(knapsack(menus, budget, objective, clock)[1], len(nodes))
    for c in open_:
        whole = (p for p in finished[c] if all(taken[label[v]] for v in bought[c, p]))
        chosen[c] = max(whole, key=lambda plan: plan.cost)
    return chosen


def proven_floor(
    planners: Sequence[Planner], budget: int, objective: Objective, clock: Clock
) -> Value:
    """Return a loss that no way of sharing the budget goes below."""
    floor: Value = objective.unit
    with suppress(OutOfTimeError):
        menus = []
        for planner in planners:
            clock.check()
            value = planner.scorer.value
            menus.append([Option(c, value(x)) for c, x in planner.steps()])
        # Failing the knapsack: no component gets more than the whole budget.
        each = [min(o.loss for o in menu if o.cost <= budget) for menu in menus]
        floor = objective.combine_all(each)
        floor = knapsack(menus, budget, objective, clock)[0]
    return floor


def _chosen(
    planners: Sequence[Planner],
    budget: int,
    objective: Objective,
    clock: Clock,
    choose: Chooser,
) -> list[list[Plan]]:
    """List, for each component, its plans that ``choose`` picks."""
    if len(planners) == 1:
        return [[planners[0].best(budget)]]
    plans, menus = list[tuple[int, Plan]](), []
    for c, planner in enumerate(planners):
        clock.check()
        own, value = enumerate(planner.plans.values(), len(plans)), planner.scorer.value
        menus.append([Option(p.cost, value(p.loss), [i]) for i, p in own])
        plans += [(c, plan) for plan in planner.plans.values()]
    taken = _flags(choose(menus, budget, objective, clock)[1], len(plans))
    chosen: list[list[Plan]] = [[] for _ in planners]
    for (c, plan), is_taken in zip(plans, taken, strict=True):
        if is_taken:
            chosen[c].append(plan)
    return chosen


def _flags(mask: int, length: int) -> list[bool]:
    """Spell a mask out, in linear time."""
    return [digit == "1" for digit in f"{mask:0{length}b}"[::-1][:length]]
