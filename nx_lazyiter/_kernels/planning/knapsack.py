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


class Choice(NamedTuple):
    """One option from each menu: the total loss, and the mask of all their labels."""

    loss: Value
    mask: int


class _Relaxation(NamedTuple):
    """What the LP relaxation tells about the options.

    A choice whose reduced costs add up to more than ``gap`` is worse than ``greedy``.
    """

    greedy: list[Option]  # one from each menu
    reduced_costs: list[list[float]]  # of each option of each menu
    gap: float


Menu = list[Option]  # the first option is free

# A state is a choice from the menus so far: its cost, loss, mask of labels and reduced
# cost. Along a list of states, costs rise and losses fall, so none dominates another.
# They are plain tuples, because very many are made.
_State = tuple[int, Value, int, float]
_Point = tuple[int, Value]  # an option's cost and gain
_Slope = Callable[[_Point, _Point], float]


def knapsack(
    menus: Sequence[Menu],
    budget: int,
    objective: Arithmetic,
    clock: Clock,
    merge: Callable[[int, int], int] = max,
) -> Choice:
    """Return the least total loss, and a mask of the labels of the cheapest way to it.

    Where ways are equal in both, their masks are merged.
    """
    menus = [_undominated(menu, budget) for menu in menus]
    dearest = [menu[-1] for menu in menus]
    if sum(option.cost for option in dearest) <= budget:
        return _total(dearest, objective)

    # A menu in which only one option survives needs no step of the programme.
    _, reduced_costs, gap = _relax(menus, budget, objective, clock)
    settled = []
    states: list[_State] = [(0, objective.unit, 0, 0)]
    for menu, menu_reduced_costs in zip(menus, reduced_costs, strict=True):
        options = [
            (option, reduced_cost)
            for option, reduced_cost in zip(menu, menu_reduced_costs, strict=True)
            if reduced_cost <= gap
        ]
        if len(options) == 1:
            option, _ = options[0]
            settled.append(option)
            budget -= option.cost
        else:
            extended = _extend(states, options, budget, gap, objective, clock)
            states = _undominated_states(extended, merge)

    # The dearest state is the best, but settled options may have priced it out.
    affordable = [(loss, mask) for cost, loss, mask, _ in states if cost <= budget]
    loss, mask = affordable[-1]
    rest = _total(settled, objective)
    return Choice(objective.combine(loss, rest.loss), mask | rest.mask)


def greedy_choice(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> Choice:
    """Return a nearly optimal choice as `knapsack` would, in near-linear time."""
    menus = [_undominated(menu, budget) for menu in menus]
    relaxation = _relax(menus, budget, objective, clock)
    return _total(relaxation.greedy, objective)


def pareto_front(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> list[tuple[int, Value, int]]:
    """List each cost at which the least total loss falls, with that loss and a mask."""
    # Reduced costs hold for one budget only, so here they and their gap are all 0.
    gap = 0
    states: list[_State] = [(0, objective.unit, 0, 0)]
    for menu in menus:
        options = [(option, 0.0) for option in _undominated(menu, budget)]
        extended = _extend(states, options, budget, gap, objective, clock)
        states = _undominated_states(extended, merge=max)
    return [(cost, loss, mask) for cost, loss, mask, _ in states]


def _extend(
    states: list[_State],
    options: list[tuple[Option, float]],
    budget: int,
    gap: float,
    objective: Arithmetic,
    clock: Clock,
) -> list[_State]:
    """Extend each state by each option, within the budget and the gap."""
    combine = objective.combine
    extended = []
    for (cost, loss, labels), reduced_cost in options:
        clock.check()
        mask = mask_of(labels)
        extended += [
            (
                old_cost + cost,
                combine(old_loss, loss),
                old_mask | mask,
                old_reduced_cost + reduced_cost,
            )
            for old_cost, old_loss, old_mask, old_reduced_cost in states
            if old_cost + cost <= budget and old_reduced_cost + reduced_cost <= gap
        ]
    return extended


def _undominated_states(
    states: list[_State], merge: Callable[[int, int], int]
) -> list[_State]:
    """Keep the states that do better than every cheaper one, and merge equal ones."""
    cost_then_loss = itemgetter(0, 1)
    states = sorted(states, key=cost_then_loss)
    kept = states[:1]
    for state in states[1:]:
        cost, loss, mask, reduced_cost = state
        last_cost, last_loss, last_mask, _ = kept[-1]
        if loss < last_loss:
            kept.append(state)
        elif cost == last_cost and loss == last_loss:
            kept[-1] = cost, loss, merge(mask, last_mask), reduced_cost
    return kept


def _total(options: list[Option], objective: Arithmetic) -> Choice:
    loss = objective.combine_all([option.loss for option in options])
    labels = [label for option in options for label in option.labels]
    return Choice(loss, mask_of(labels))


def _undominated(menu: Menu, budget: int) -> Menu:
    """Keep the affordable options that do better than every cheaper one."""
    kept: Menu = []
    for option in sorted(menu):
        if option.cost <= budget and (not kept or option.loss < kept[-1].loss):
            kept.append(option)
    return kept


def _relax(
    menus: Sequence[Menu], budget: int, objective: Arithmetic, clock: Clock
) -> _Relaxation:
    """Return a greedy choice, each option's reduced cost, and the duality gap.

    The LP relaxation puts a price on the budget. An option's profit is its gain less
    the price of its cost, and its reduced cost is the distance to the best profit in
    its menu.
    """
    points: list[list[_Point]] = []
    most_gain: Value = 1
    for menu in menus:
        clock.check()
        free_loss = menu[0].loss
        gains = [objective.progress(free_loss, option.loss) for option in menu]
        costs = [option.cost for option in menu]
        points.append(list(zip(costs, gains, strict=True)))
        most_gain = max(most_gain, gains[-1])

    # Costs and gains are divided by the largest, so that floats can hold them.
    most_cost = max(budget, 1)

    def slope(a: _Point, b: _Point) -> float:
        """Subtract before rounding, so that equal steps have equal slopes."""
        cost_a, gain_a = a
        cost_b, gain_b = b
        rise = float((gain_b - gain_a) / most_gain)
        run = (cost_b - cost_a) / most_cost
        return rise / max(run, 1e-100)

    taken, budget_left, price = _climb_hulls(menus, points, slope, budget)
    greedy = [menu[i] for menu, i in zip(menus, taken, strict=True)]

    reduced_costs = []
    for row in points:
        profits = [
            float(gain / most_gain) - price * (cost / most_cost) for cost, gain in row
        ]
        best_profit = max(profits)
        reduced_costs.append([best_profit - profit for profit in profits])

    # The greedy choice falls short of the relaxation by the price of what it leaves
    # unspent, and by its own reduced costs.
    of_greedy = [row[i] for row, i in zip(reduced_costs, taken, strict=True)]
    gap = price * (budget_left / most_cost) + sum(of_greedy)
    margin = _SLACK * len(menus) * (1 + price)
    return _Relaxation(greedy, reduced_costs, gap + margin)


def _climb_hulls(
    menus: Sequence[Menu], points: list[list[_Point]], slope: _Slope, budget: int
) -> tuple[list[int], int, float]:
    """Take the steps along each menu's upper convex hull, the best gain per cost first.

    Return the option reached in each menu, the budget left, and the price of the
    budget. That is the slope of the first step that cannot be taken, or else 0.
    """
    steps = [
        (slope(row[start], row[end]), m, start, end)
        for m, row in enumerate(points)
        for start, end in pairwise(_hull(row, slope))
    ]
    # The sort is stable, so a menu's steps of equal slope stay in their order.
    by_slope = itemgetter(0)
    steps.sort(key=by_slope, reverse=True)

    taken = [0] * len(menus)
    price = None
    for gain_per_cost, m, start, end in steps:
        extra = menus[m][end].cost - menus[m][start].cost
        if taken[m] == start and extra <= budget:
            taken[m] = end
            budget -= extra
        elif price is None:
            price = gain_per_cost
    return taken, budget, price or 0


def _hull(points: list[_Point], slope: _Slope) -> list[int]:
    """List the points on the upper convex hull, from left to right."""
    hull = [0]
    for i, point in enumerate(points[1:], start=1):
        # Slopes never rise along the hull, so a point where they would lies below it.
        while len(hull) > 1:
            before = points[hull[-2]]
            last = points[hull[-1]]
            if slope(before, last) >= slope(last, point):
                break
            hull.pop()
        hull.append(i)
    return hull
