"""Budgeted maximum coverage: the targets that settle most weight.

An *element* is a mask of nodes with a weight, which is gained if one of those nodes is
a target. The problem is NP-hard, and its value is submodular; see S. Khuller, A. Moss
and J. Naor, "The budgeted maximum coverage problem", Information Processing Letters,
1999. Here it is a mixed-integer programme, with a 0-1 variable for each node.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum
from typing import Any, NamedTuple

import numpy as np

from ..support.masks import bits, mask_of

_NEGLIGIBLE = 1e-9  # a weight
_SCALE = 1e6  # of the largest weight, since the solver's tolerances are absolute
_MOST_BRANCHES = 20_000  # a limit that, unlike time, gives the same answer everywhere


class Cover(NamedTuple):
    """Some targets in rising order, their weight, and a weight that no plan exceeds."""

    targets: list[int]
    weight: float
    bound: float
    optimal: bool


def best_cover(
    weights: Mapping[int, float], costs: Mapping[int, int], budget: int
) -> Cover:
    """Choose among the keys of ``costs``. Of the best sets, the cheapest wins."""
    affordable = mask_of(v for v, cost in costs.items() if cost <= budget)
    merged = defaultdict[int, float](float)
    for mask, weight in weights.items():
        merged[mask & affordable] += weight
    elements = {mask: x for mask, x in merged.items() if mask and x > _NEGLIGIBLE}
    chosen, bound, optimal = 0, 0.0, True
    if elements and sum(sorted(costs[v] for v in bits(affordable))[:2]) <= budget:
        chosen, bound, optimal = _solve(elements, costs, budget)
    if sum(costs[v] for v in bits(chosen)) > budget:  # through the solver's rounding
        chosen, optimal = 0, False
    chosen = _fill(elements, costs, budget, chosen)
    for v in sorted(bits(chosen), key=lambda v: (-costs[v], -v)):
        if all(mask & chosen != 1 << v for mask in elements):  # it adds nothing
            chosen ^= 1 << v
    weight = fsum(x for mask, x in elements.items() if mask & chosen)
    return Cover(
        [*bits(chosen)], weight, weight if optimal else max(bound, weight), optimal
    )


def _fill(
    elements: dict[int, float], costs: Mapping[int, int], budget: int, chosen: int
) -> int:
    """Add the best affordable node while there is one. That is exact for one target.

    After the solver, it picks up any gains that were within its tolerance.
    """
    while True:
        left = budget - sum(costs[v] for v in bits(chosen))
        gains = defaultdict[int, list[float]](list)
        for mask, weight in elements.items():
            for v in () if mask & chosen else bits(mask):
                if costs[v] <= left:
                    gains[v].append(weight)
        if not gains:
            return chosen
        chosen |= 1 << min(gains, key=lambda v: (-fsum(gains[v]), costs[v], v))


def _solve(
    elements: dict[int, float], costs: Mapping[int, int], budget: int
) -> tuple[int, float, bool]:
    """Maximise the weight, less a negligible charge for the cost, which breaks ties.

    The variables are one for each node, and then one for each element, which may not
    exceed the sum of its nodes'.
    """
    from scipy import optimize, sparse  # slow to import, so only on demand

    members = [[*bits(mask)] for mask in elements]
    nodes, columns = np.unique(np.concatenate(members), return_inverse=True)
    rows = np.arange(len(members)).repeat([*map(len, members)])
    incidence = sparse.csr_array((np.ones(len(rows)), (rows, columns)))
    unit, nothing = max(elements.values()) / _SCALE, np.zeros(len(members))
    gain = np.r_[np.zeros(len(nodes)), np.array([*elements.values()]) / unit]
    divisor = max(budget // 10**9, 1)  # whole numbers stay whole, unless they are huge
    price = np.r_[[costs[v] / divisor for v in nodes.tolist()], nothing]
    covering: Any = sparse.hstack([incidence, -sparse.eye_array(len(members))], "csr")
    charge = _NEGLIGIBLE * _SCALE  # for the whole budget
    found = optimize.milp(
        price * (charge / max(budget / divisor, 1)) - gain,
        integrality=np.r_[np.ones(len(nodes)), nothing].astype(int),
        bounds=optimize.Bounds(0, 1),
        constraints=[
            optimize.LinearConstraint(covering, 0, np.inf),
            optimize.LinearConstraint(price, 0, budget / divisor),
        ],
        options={"mip_rel_gap": 0, "node_limit": _MOST_BRANCHES},
    )
    if found.x is None or found.mip_dual_bound is None:
        return 0, fsum(elements.values()), False
    chosen = mask_of(nodes[found.x[: len(nodes)] > 0.5].tolist())
    return chosen, (charge - found.mip_dual_bound) * unit, bool(found.success)
