"""The multiple-choice knapsack: take one option from each menu, within a budget.

A dynamic programme adds one menu at a time, and keeps the Pareto front of total cost
and total loss. The front has at most one state for each cost, so the time is
pseudo-polynomial. Before that, the LP relaxation is solved greedily, and options are
dropped by their reduced costs. Usually few options survive. Losses may add or multiply.

See H. Kellerer, U. Pferschy and D. Pisinger, "Knapsack Problems", Springer, 2004.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple, Protocol

from ..scoring.objectives import Value
from ..support.clock import Clock
from ..support.masks import mask_of

_SLACK = 1e-9  # for each menu: far more than floats can be out by


class Arithmetic(Protocol):
    """What the knapsack needs of an objective."""

    @property
    def unit(self) -> Any: ...

    def combine(self, a: Any, b: Any, /) -> Any: ...

    def combine_all(self, losses: Iterable[Any], /) -> Any: ...

    def progress(self, old: Any, new: Any) -> Value: ...


class Option(NamedTuple):
    """A cost, the loss that it buys, and labels by which it can be found again."""

    cost: int
    loss: Value
    labels: Sequence[int] = ()


Menu = list[Option]  # the first option is free
# A cost, a loss, labels and a reduced cost. Along a list of states, costs rise and
# losses fall, so that none dominates another.
_State = tuple[int, Value, int, float]
_Point = tuple[int, Value]  # an option's cost and gain


def knapsack(
    menus: Sequence[Menu],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    merge: Callable[[int, int], int] = max,
) -> tuple[Value, int]:
    """Return the least total loss, and a mask of the labels of the cheapest way to it.

    Where ways are equal in both, their masks are merged.
    """
    menus = [_undominated(menu, budget) for menu in menus]
    if sum(menu[-1].cost for menu in menus) <= budget:
        return _total([menu[-1] for menu in menus], objective)
    reduced_costs, gap = _reduced_costs(menus, budget, objective, clock)[1:]
    settled = []
    states: list[_State] = [(0, objective.unit, 0, 0)]
    for menu, own in zip(menus, reduced_costs, strict=True):
        options = [pair for pair in zip(menu, own, strict=True) if pair[1] <= gap]
        if len(options) == 1:
            settled.append(options[0][0])
            budget -= settled[-1].cost
        else:
            states = _add(states, options, (budget, gap), objective, clock, merge)
    _, loss, mask, _ = next(state for state in reversed(states) if state[0] <= budget)
    rest, more = _total(settled, objective)
    return objective.combine(loss, rest), mask | more


def pareto_front(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> list[tuple[int, Value, int]]:
    """List each cost at which the least total loss falls, with that loss and a mask."""
    states: list[_State] = [(0, objective.unit, 0, 0)]
    for menu in menus:
        options = [(option, 0.0) for option in _undominated(menu, budget)]
        states = _add(states, options, (budget, 0), objective, clock, max)
    return [state[:3] for state in states]


def _add(
    states: list[_State],
    options: list[tuple[Option, float]],
    most: tuple[int, float],
    objective: Arithmetic,
    clock: Clock,
    merge: Callable[[int, int], int],
) -> list[_State]:
    """Extend each state by each option, within the ``most`` cost and reduced cost."""
    grown = []
    budget, gap = most
    for (cost, loss, labels), reduced_cost in options:
        clock.check()
        mask = mask_of(labels)
        combine = objective.combine
        grown += [
            (spent + cost, combine(so_far, loss), found | mask, r + reduced_cost)
            for spent, so_far, found, r in states
            if spent + cost <= budget and r + reduced_cost <= gap
        ]
    states = []
    for state in sorted(grown, key=itemgetter(0, 1)):
        if not states or state[1] < states[-1][1]:
            states.append(state)
        elif state[:2] == states[-1][:2]:
            states[-1] = (*state[:2], merge(state[2], states[-1][2]), state[3])
    return states


def greedy_choice(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> tuple[Value, int]:
    """Return a nearly optimal choice as `knapsack` would, in near-linear time."""
    menus = [_undominated(menu, budget) for menu in menus]
    return _total(_reduced_costs(menus, budget, objective, clock)[0], objective)


def _total(options: list[Option], objective: Arithmetic) -> tuple[Value, int]:
    labels = [label for option in options for label in option.labels]
    return objective.combine_all([option.loss for option in options]), mask_of(labels)


def _undominated(menu: Menu, budget: int) -> Menu:
    """Keep the affordable options that do better than every cheaper one."""
    kept: Menu = []
    for option in sorted(menu):
        if option.cost <= budget and (not kept or option.loss < kept[-1].loss):
            kept.append(option)
    return kept


def _reduced_costs(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> tuple[Menu, list[list[float]], float]:
    """Return a greedy choice, each option's reduced cost, and the duality gap.

    The LP relaxation puts a price on the budget. An option's profit is its gain less
    the price of its cost, and its reduced cost is the distance to the best profit in
    its menu. A choice whose reduced costs add up to more than the gap is worse than the
    greedy choice.
    """
    points: list[list[_Point]] = []
    for menu in menus:
        clock.check()
        points.append(
            [(o.cost, objective.progress(menu[0].loss, o.loss)) for o in menu]
        )
    # Costs and gains are divided by these, so that floats can hold them.
    most_cost, most_gain = budget or 1, max([1, *(row[-1][1] for row in points)])

    def slope_of(a: _Point, b: _Point) -> float:
        """Subtract before rounding, so that equal steps have equal slopes."""
        return float((b[1] - a[1]) / most_gain) / max((b[0] - a[0]) / most_cost, 1e-100)

    # Take the steps along each menu's upper convex hull, the best gain per cost first.
    steps = [
        (slope_of(row[i], row[j]), -m, -i, j)
        for m, row in enumerate(points)
        for i, j in pairwise(_hull(row, slope_of))
    ]
    at = [0] * len(menus)
    left = budget
    price = None
    for slope, m, i, j in sorted(steps, reverse=True):
        extra = menus[-m][j].cost - menus[-m][-i].cost
        if at[-m] == -i and extra <= left:
            at[-m] = j
            left = left - extra
        elif price is None:
            price = slope
    price = price or 0
    profits = [
        [float(gain / most_gain) - price * (cost / most_cost) for cost, gain in row]
        for row in points
    ]
    reduced_costs = [[best - x for x in row] for row in profits for best in [max(row)]]
    gap = price * (left / most_cost) + sum(map(list.__getitem__, reduced_costs, at))
    choice = [menu[i] for menu, i in zip(menus, at, strict=True)]
    return choice, reduced_costs, gap + _SLACK * len(menus) * (1 + price)


def _hull(points: list[_Point], slope: Callable[[_Point, _Point], float]) -> list[int]:
    """List the points on the upper convex hull, from left to right."""
    hull = [0]
    for i, point in enumerate(points[1:], 1):
        while len(hull) > 1:
            before = points[hull[-2]]
            last = points[hull[-1]]
            if slope(before, last) >= slope(last, point):
                break
            hull.pop()
        hull.append(i)
    return hull
