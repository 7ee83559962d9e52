"""Share one budget between the chain components.

Each component offers its best plan at each cost, and exactly one offer must be taken
from each. That is a multiple-choice knapsack problem, which `knapsack` solves exactly.
The same knapsack on the components' lower bounds gives a lower bound for the whole
graph. Its time is small beside that of the searches.

See H. Kellerer, U. Pferschy and D. Pisinger, "Knapsack Problems", Springer, 2004.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import or_

from ..scoring.objectives import Value
from ..support.clock import Clock, OutOfTimeError
from .knapsack import Arithmetic, Menu, Option, knapsack, pareto_front
from .planner import Planner
from .search.branch_and_bound import Plan
from .search.context import Context

KnapsackSolver = Callable[[Sequence[Menu], int, Arithmetic, Clock], tuple[Value, int]]


def solve_all(planners: Sequence[Planner], budget: int, context: Context) -> None:
    """Solve each component for every share of the budget that it might get."""
    wanted = sum(min(planner.cover_cost, budget) for planner in planners)
    for planner in sorted(planners, key=lambda p: p.scorer.component.edges):
        context.clock.check()
        # What the others cannot use is this component's for certain.
        wanted -= min(planner.cover_cost, budget)
        planner.solve(budget, max(budget - wanted, 0), context)
        wanted += planner.incumbent(budget).cost


def best_plans(
    planners: Sequence[Planner],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    choose: KnapsackSolver = knapsack,
) -> list[Plan]:
    """Pick one known plan for each component: the best total, then the cheapest."""
    return [plans[0] for plans in _chosen(planners, budget, objective, clock, choose)]


def first_in_node_order(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, context: Context
) -> list[Plan]:
    """Return the optimum that comes first in node order, after `solve_all`."""
    clock = context.clock
    tied = _chosen(planners, budget, objective, clock, partial(knapsack, merge=or_))
    finished = [
        [planner.first_in_node_order(plan, context) for plan in plans]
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
    """List the Pareto front of the totals, each as one of ``plans`` per component."""
    menus = _Menus(planners, plans, clock, in_node_order=True)
    totals = []
    for _, _, mask in pareto_front(menus.menus, budget, objective, clock):
        clock.check()
        totals.append([plan for (plan,) in menus.picked(mask)])
    return totals


def total_lower_bound(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> Value:
    """Return a loss that no way of sharing the budget goes below."""
    lower_bound: Value = objective.unit
    with suppress(OutOfTimeError):
        menus = _menus_of_bounds(planners, clock)
        # Failing the knapsack: no component gets more than the whole budget.
        each = [min(o.loss for o in menu if o.cost <= budget) for menu in menus]
        lower_bound = objective.combine_all(each)
        lower_bound = knapsack(menus, budget, objective, clock)[0]
    return lower_bound


def lower_bound_curve(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> tuple[list[int], list[Value]]:
    """List the budgets at which the total lower bound falls, and its value there."""
    steps = pareto_front(_menus_of_bounds(planners, clock), budget, objective, clock)
    return [cost for cost, _, _ in steps], [lower_bound for _, lower_bound, _ in steps]


def _menus_of_bounds(planners: Sequence[Planner], clock: Clock) -> list[Menu]:
    menus = []
    for planner in planners:
        clock.check()
        value = planner.scorer.value
        menus.append(
            [
                Option(cost, value(lower_bound))
                for cost, lower_bound in planner.lower_bound_steps()
            ]
        )
    return menus


def _chosen(
    planners: Sequence[Planner],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    choose: KnapsackSolver,
) -> list[list[Plan]]:
    """List, for each component, its plans that ``choose`` picks."""
    if len(planners) == 1:
        return [[planners[0].incumbent(budget)]]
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
