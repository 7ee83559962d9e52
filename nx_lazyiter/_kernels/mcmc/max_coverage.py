"""Budgeted maximum coverage: the targets that settle most weight.

The problem is NP-hard; see S. Khuller, A. Moss and J. Naor, "The budgeted maximum
coverage problem", Information Processing Letters, 1999. Here it is a mixed-integer
programme, with a 0-1 variable for each node. Greedy plans stand in if time runs out.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..support.arcs import Flags
from ..support.clock import Clock
from ..support.masks import mask_of
from ..weighing.dataset import Floats
from .coverage import TIE, Coverage
from .solver import attempts

_NEGLIGIBLE = 1e-9  # a weight
_SCALE = 1e6  # of the largest weight, since the solver's tolerances are absolute
_CHARGE = _NEGLIGIBLE * _SCALE  # for spending the whole budget, which breaks ties
_BASE = 256  # of the digits in which costs are added up


class Cover(NamedTuple):
    """Some targets in rising order, their weight, and a weight that no plan exceeds."""

    targets: list[int]
    weight: float
    bound: float
    optimal: bool


def best_cover(
    weights: Mapping[int, float], costs: Mapping[int, int], budget: int, clock: Clock
) -> Cover:
    """Choose among the keys of ``costs``. Of the best sets, the cheapest wins."""
    elements = _elements(weights, costs, budget)
    if not elements:
        return Cover(targets=[], weight=0.0, bound=0.0, optimal=True)
    coverage = Coverage(elements, costs, budget)

    # If one target is all that fits, the greedy choice is exact.
    by_gain = coverage.filled(coverage.nothing)
    two_cheapest = sorted(coverage.costs)[:2]
    if len(two_cheapest) == 1 or sum(two_cheapest) > budget:
        return _cover(coverage, by_gain, bound=0)

    by_ratio = coverage.filled(coverage.nothing, by_ratio=True)
    plans = [by_gain, by_ratio]
    bound = min(coverage.bound(plan) for plan in (coverage.nothing, by_gain, by_ratio))

    unit = coverage.weights.max() / _SCALE
    for found in attempts(_programme(coverage, unit), clock.left()):
        if found.x is None or found.mip_dual_bound is None:
            continue
        plan = found.x[: len(coverage.nodes)] > 0.5  # the nodes' variables come first
        if coverage.cost(plan) > budget:  # which only a fault of the solver could cause
            continue
        plan = coverage.filled(plan)  # with any gains that were within its tolerance
        if found.success:
            return _cover(coverage, coverage.tidied(plan, clock), bound=0)
        plans.append(plan)

        # The dual bound is below every plan's charge less its weight, and no plan is
        # charged more than _CHARGE.
        solver_bound = (_CHARGE - found.mip_dual_bound) * unit
        bound = min(bound, solver_bound)
    best = max(plans, key=coverage.weight)
    return _cover(coverage, coverage.tidied(best, clock), bound)


def _elements(
    weights: Mapping[int, float], costs: Mapping[int, int], budget: int
) -> dict[int, float]:
    """Merge the masks with the same affordable nodes. Drop those that cannot matter."""
    affordable = mask_of(v for v, cost in costs.items() if cost <= budget)
    merged = defaultdict[int, float](float)
    for mask, weight in weights.items():
        merged[mask & affordable] += weight
    return {
        mask: weight for mask, weight in merged.items() if mask and weight > _NEGLIGIBLE
    }


def _cover(coverage: Coverage, plan: Flags, bound: float) -> Cover:
    """Describe a plan, which is optimal unless the bound is above its weight.

    A plan that is known to be optimal needs no bound, and is given 0.
    """
    weight = coverage.weight(plan)
    optimal = bool(bound <= weight + TIE)
    targets = coverage.nodes[plan].tolist()
    if optimal:
        bound = weight
    return Cover(targets, weight, float(bound), optimal)


def _programme(coverage: Coverage, unit: float) -> dict[str, Any]:
    """Return the arguments of `milp`, which minimises the charge less the weight.

    The variables are one for each node, one for each carry of `_long_addition`, and one
    for each element. An element's may not exceed the sum of its nodes'.
    """
    from scipy import optimize, sparse  # slow to import, so only on demand

    elements, nodes = coverage.incidence.shape
    digits, carrying, limits = _long_addition(coverage.costs.tolist(), coverage.budget)
    carries = carrying.shape[1]

    # The upper rows are for the elements, and the lower ones for the budget's digits.
    matrix: Any = sparse.block_array(
        [
            [-coverage.incidence, None, sparse.eye_array(elements)],
            [sparse.csr_array(digits), sparse.csr_array(carrying), None],
        ],
        format="csr",
    )
    upper = np.concatenate([np.zeros(elements), limits])

    # Each list has an entry for the nodes, the carries and the elements, in that order.
    # An element need not be declared whole: at the optimum it is 0 or 1 anyway.
    sizes = [nodes, carries, elements]
    objective = [_CHARGE * coverage.shares, np.zeros(carries), -coverage.weights / unit]
    is_whole = [1, 1, 0]
    largest = [1, nodes, 1]
    return {
        "c": np.concatenate(objective),
        "integrality": np.repeat(is_whole, sizes),
        "bounds": optimize.Bounds(lb=0, ub=np.repeat(largest, sizes)),
        "constraints": [optimize.LinearConstraint(matrix, lb=-np.inf, ub=upper)],
    }


def _long_addition(costs: list[int], budget: int) -> tuple[Floats, Floats, Floats]:
    """State "the costs add up to at most the budget" with one row for each digit.

    The solver would overlook an excess of one part in ten million. With small whole
    numbers it cannot. Each row says that the costs' digits, plus the carry from the row
    before, are at most the budget's digit plus the base times the carry to the next.

    Return the costs' digits at ``[row, node]``, the coefficients of the carries at
    ``[row, carry]``, and the budget's digits.
    """
    places = [1]
    while places[-1] * _BASE <= budget:
        places.append(places[-1] * _BASE)
    cost_digits = [[(cost // place) % _BASE for cost in costs] for place in places]
    budget_digits = [(budget // place) % _BASE for place in places]

    # Carry i leaves row i and enters row i + 1. None may leave the last row.
    rows = len(places)
    entering = np.eye(rows, rows - 1, k=-1)
    leaving = np.eye(rows, rows - 1)
    return (
        np.array(cost_digits, dtype=float),
        entering - _BASE * leaving,
        np.array(budget_digits, dtype=float),
    )
