"""Sharing one budget between independent chain components: a knapsack."""

from collections.abc import Sequence
from operator import getitem, itemgetter
from typing import Any

from ..recursion import Clock
from ..scoring.objectives import Objective, Value
from .planner import Planner, Runner
from .search import Plan


def solve_all(planners: Sequence[Planner], budget: int, runner: Runner) -> None:
    """Solve each component for every share of the budget that it might get."""
    wanted = sum(min(planner.cover_cost, budget) for planner in planners)
    for planner in sorted(planners, key=lambda p: p.scorer.component.edges):
        planner.scorer.clock.check()
        # What the others cannot use is this component's for certain.
        wanted -= min(planner.cover_cost, budget)
        planner.solve(budget, max(budget - wanted, 0), runner)
        wanted += planner.best(budget).cost


def best_plans(
    planners: Sequence[Planner], budget: int, objective: Objective, clock: Clock
) -> list[Plan]:
    """Pick one known plan for each component: the best total, then the cheapest."""
    menus = [
        {cost: planner.scorer.value(plan.loss) for cost, plan in planner.plans.items()}
        for planner in planners
    ]
    costs = _knapsack(menus, budget, objective, clock)
    return [planner.plans[cost] for planner, cost in zip(planners, costs, strict=True)]


def proven_floor(
    planners: Sequence[Planner], budget: int, objective: Objective, clock: Clock
) -> Value:
    """Return a loss that no way of sharing the budget goes below."""
    menus = [
        {
            cost: planner.scorer.value(planner.floor(cost))
            for cost in (0, *(limit + 1 for limit in planner.floors))
        }
        for planner in planners
    ]
    costs = _knapsack(menus, budget, objective, clock)
    floor: Value = objective.combine_all(map(getitem, menus, costs))
    return floor


def _knapsack(
    menus: list[dict[int, Value]], budget: int, objective: Objective, clock: Clock
) -> list[int]:
    """Choose a cost from each menu. On a tie, earlier menus get the money."""
    wishes = [min((menu[c], c) for c in menu if c <= budget)[1] for menu in menus]
    if sum(wishes) <= budget:
        return wishes
    # Each state is a cost, a loss and a linked list of choices. Costs rise and
    # losses fall along the list, so no state is beaten by another.
    states: list[tuple[int, Value, Any]] = [(0, objective.unit, None)]
    for menu in reversed(menus):
        grown = []
        for cost in sorted(menu, reverse=True):
            clock.check()
            grown += [
                (spent + cost, objective.combine(loss, menu[cost]), (cost, choices))
                for spent, loss, choices in states
                if spent + cost <= budget
            ]
        states = []
        for state in sorted(grown, key=itemgetter(0, 1)):
            if not states or state[1] < states[-1][1]:
                states.append(state)
    costs, choices = [], states[-1][2]
    while choices:
        cost, choices = choices
        costs.append(cost)
    return costs
