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
from .knapsack import Arithmetic, Choice, Menu, Option, knapsack, pareto_front
from .planner import Planner
from .search.branch_and_bound import Plan
from .search.context import Context

KnapsackSolver = Callable[[Sequence[Menu], int, Arithmetic, Clock], Choice]


def solve_all(planners: Sequence[Planner], budget: int, context: Context) -> None:
    """Solve each component for every share of the budget that it might get."""
    # The most that the components can use. None needs more than its vertex cover and,
    # once it is solved, more than its optimum for the whole budget.
    wanted = sum(min(planner.cover_cost, budget) for planner in planners)
    for planner in sorted(planners, key=lambda p: p.scorer.component.edges):
        context.clock.check()

        # What the others cannot use is this component's for certain.
        wanted_by_others = wanted - min(planner.cover_cost, budget)
        certain = max(budget - wanted_by_others, 0)
        planner.solve(highest=budget, lowest=certain, context=context)
        wanted = wanted_by_others + planner.incumbent(budget).cost


def best_plans(
    planners: Sequence[Planner],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    choose: KnapsackSolver = knapsack,
) -> list[Plan]:
    """Pick one known plan for each component: the best total, then the cheapest."""
    chosen = _chosen(planners, budget, objective, clock, choose)
    return [plans[0] for plans in chosen]


def first_in_node_order(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, context: Context
) -> list[Plan]:
    """Return the optimum that comes first in node order, after `solve_all`."""
    clock = context.clock

    # If the labels of equal choices are united, every plan of any optimum is picked.
    every_optimum = partial(knapsack, merge=or_)
    tied = _chosen(planners, budget, objective, clock, every_optimum)
    finalists = [
        [planner.first_in_node_order(plan, context) for plan in plans]
        for planner, plans in zip(planners, tied, strict=True)
    ]
    chosen = [plans[0] for plans in finalists]

    # Where a component has several such plans, a second knapsack decides. It shares
    # what the components with only one plan leave.
    undecided = [c for c, plans in enumerate(finalists) if len(plans) > 1]
    budget -= sum(plans[0].cost for plans in finalists if len(plans) == 1)
    offers = _Offers(
        [planners[c] for c in undecided],
        [finalists[c] for c in undecided],
        clock,
        in_node_order=True,
    )
    choice = knapsack(offers.menus, budget - offers.least_cost, objective, clock)
    for c, (plan,) in zip(undecided, offers.picked(choice.mask), strict=True):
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
    offers = _Offers(planners, plans, clock, in_node_order=True)
    totals = []
    for _, _, mask in pareto_front(offers.menus, budget, objective, clock):
        clock.check()
        totals.append([plan for (plan,) in offers.picked(mask)])
    return totals


def total_lower_bound(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> Value:
    """Return a loss that no way of sharing the budget goes below."""
    lower_bound: Value = objective.unit
    with suppress(OutOfTimeError):
        menus = _menus_of_bounds(planners, clock)

        # This stands if the knapsack runs out of time: no component gets more than
        # the whole budget.
        with_whole_budget = [
            min(option.loss for option in menu if option.cost <= budget)
            for menu in menus
        ]
        lower_bound = objective.combine_all(with_whole_budget)
        lower_bound = knapsack(menus, budget, objective, clock).loss
    return lower_bound


def lower_bound_curve(
    planners: Sequence[Planner], budget: int, objective: Arithmetic, clock: Clock
) -> tuple[list[int], list[Value]]:
    """List the budgets at which the total lower bound falls, and its value there."""
    menus = _menus_of_bounds(planners, clock)
    steps = pareto_front(menus, budget, objective, clock)
    budgets = [cost for cost, _, _ in steps]
    lower_bounds = [lower_bound for _, lower_bound, _ in steps]
    return budgets, lower_bounds


def _menus_of_bounds(planners: Sequence[Planner], clock: Clock) -> list[Menu]:
    """Offer each step of each component's lower bound, as if it were a plan."""
    menus = []
    for planner in planners:
        clock.check()
        value = planner.scorer.value
        steps = planner.lower_bound_steps()
        menus.append([Option(cost, value(bound)) for cost, bound in steps])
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
    known = [list(planner.plans.values()) for planner in planners]
    offers = _Offers(planners, known, clock)
    choice = choose(offers.menus, budget, objective, clock)
    return offers.picked(choice.mask)


class _Offers:
    """Some plans of each component as ``menus``, and the way back from a choice.

    Each plan is labelled by its place among all. A menu's costs are counted from its
    cheapest plan, and the costs of those plans add up to ``least_cost``.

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

        # For each plan, the nodes that label it, by their numbers in the whole graph.
        bought: list[list[int]] = []
        for c, plan in self._plans:
            clock.check()
            if in_node_order:
                members = planners[c].scorer.component.members
                paid_for = plan.targets - planners[c].free
                bought.append([members[v] for v in paid_for])
            else:
                bought.append([])
        last_first = sorted(set().union(*bought), reverse=True)
        label = {v: i for i, v in enumerate(last_first, start=len(self._plans))}

        least = [min(plan.cost for plan in own) for own in plans]
        self.least_cost = sum(least)
        self.menus: list[Menu] = [[] for _ in plans]
        for i, (c, plan) in enumerate(self._plans):
            labels = [i] + [label[v] for v in bought[i]]
            value = planners[c].scorer.value(plan.loss)
            self.menus[c].append(Option(plan.cost - least[c], value, labels))

    def picked(self, mask: int) -> list[list[Plan]]:
        """List each component's plans whose labels are in a mask."""
        # Spelling the mask out takes linear time, and testing each bit would not.
        digits = f"{mask:b}".zfill(len(self._plans))
        picked: list[list[Plan]] = [[] for _ in self.menus]
        for (c, plan), digit in zip(self._plans, reversed(digits), strict=False):
            if digit == "1":
                picked[c].append(plan)
        return picked
