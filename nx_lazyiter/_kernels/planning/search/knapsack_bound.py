"""Drop the candidates that are in no affordable set that gains enough.

The caller has several covering constraints, one for each scenario. Row d of a table
says how much each candidate gains at most towards the *need* of constraint d, and a set
gains at most the sum. The fractional knapsack bounds that sum. A candidate is dropped
if forcing it in makes the bound fall short, which is reduced-cost fixing. A weighted
sum of the rows, a surrogate constraint, is tested too. The time is O(k log k) for each
row, with k candidates. If at most two of them are affordable, all pairs are tested
instead.

Gains are rounded up and costs down, so no set is lost. Floats only choose the order and
the weights; every test that drops a candidate is in integers.

For the bound, see G. B. Dantzig, "Discrete-variable extremum problems", Operations
Research, 1957.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.arcs import Flags
from .branch_and_bound import Subproblem

Counts = NDArray[np.int64]

_NEED = 2**12  # the value of a whole need, once gains are normalised
_MOST_BUDGET = 2**20  # a larger budget is scaled down to this


def normalised(gain: Any, need: Any) -> Any:
    """Express a gain in 4096ths of a need, rounded up. Both may be arrays."""
    return -(-gain * _NEED // need)


def filter_candidates(
    gains: Counts, subproblem: Subproblem, prices: Sequence[int]
) -> tuple[list[int], int]:
    """Return the candidates that pass, most promising first, and the hardest row."""
    gains = np.minimum(gains, _NEED)  # more than is needed is of no use
    costs, budget = scaled_down(
        [prices[v] for v in subproblem.candidates], subproblem.budget
    )
    supply = gains.sum(axis=1)
    hardest = np.argsort(supply)
    last_two = len(costs) <= 256 and np.sort(costs)[:3].sum() > budget
    if last_two:
        kept = np.flatnonzero(_in_a_pair(gains[hardest[:40]], costs, budget))
    else:
        kept = np.flatnonzero(_in_a_knapsack(gains, costs, budget, _NEED))
    gains = gains[:, kept]
    costs = costs[kept]
    # A set that meets every need meets any weighted sum of them. Weighting the scarce
    # ones most exposes needs that pull in different directions.
    supply = gains.sum(axis=1) + 1
    weights = (256 * (supply.min() / supply) ** 3).astype(np.int64)
    surrogate = weights @ gains
    order = np.argsort(-surrogate / (costs + 1e-9), kind="stable")
    if len(kept) and len(gains) > 1 and not last_two:
        need = _NEED * int(weights.sum())
        order = order[_in_a_knapsack(surrogate[None], costs, budget, need)[order]]
    return [subproblem.candidates[i] for i in kept[order].tolist()], int(hardest[0])


def _in_a_pair(gains: Counts, costs: Counts, budget: int) -> Flags:
    """Flag the candidates that meet every need alone or with one other."""
    small = gains.astype(np.int16)
    meets = (small[:, :, None] + small[:, None, :]).min(axis=0) >= _NEED
    meets &= costs[:, None] + costs <= budget
    np.fill_diagonal(meets, small.min(axis=0) >= _NEED)
    return np.asarray(meets.any(axis=1))


def _in_a_knapsack(gains: Counts, costs: Counts, budget: int, need: int) -> Flags:
    """Flag the candidates that pass every row's fractional knapsack when forced in."""
    most, profit, unit = fractional_knapsack(gains, costs, budget)
    surplus = most - need * unit
    return np.asarray((surplus[:, None] + np.minimum(profit, 0) >= 0).all(axis=0))


def fractional_knapsack(gains: Any, costs: Counts, budget: int) -> tuple[Any, Any, Any]:
    """Return by row a bound on a set's gain, each item's profit, and their unit.

    At any price p for a unit of cost, a set gains at most p * budget plus its members'
    profits, gain - p * cost. The best p is that of the last item to fit.
    """
    rows = np.arange(len(gains))
    order = np.argsort(-gains / (costs + 1e-9), axis=1)
    fitting = (costs[order].cumsum(axis=1) < budget).sum(axis=1)
    critical = order[rows, np.minimum(fitting, len(costs) - 1)]
    price = np.where(fitting < len(costs), gains[rows, critical], 0)
    unit = np.maximum(costs[critical], 1)  # p is price / unit
    profit = gains * unit[:, None] - price[:, None] * costs
    return price * budget + np.maximum(profit, 0).sum(axis=1), profit, unit


def scaled_down(costs: Sequence[int], budget: int) -> tuple[Counts, int]:
    """Fit amounts into machine integers, so that what was affordable still is."""
    capacity = min(budget, _MOST_BUDGET)
    return np.array([cost * capacity // budget for cost in costs]), capacity
