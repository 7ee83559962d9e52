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
_MOST_PAIRED = 256  # with more candidates, there are too many pairs to test
_ROWS_FOR_PAIRS = 40  # pairs are tested against this many of the hardest rows
_TINY = 1e-9  # added to a divisor, since scaling may round a cost down to 0


def normalised(gain: Any, need: Any) -> Any:
    """Express a gain in 4096ths of a need, rounded up. Both may be arrays."""
    # Floor division rounds down, so on the negated gain it rounds up.
    return -(-gain * _NEED // need)


def filter_candidates(
    gains: Counts, subproblem: Subproblem, prices: Sequence[int]
) -> tuple[list[int], int]:
    """Return the candidates that pass, most promising first, and the hardest row."""
    gains = np.minimum(gains, _NEED)  # more than is needed is of no use
    own_prices = [prices[v] for v in subproblem.candidates]
    costs, budget = scaled_down(own_prices, subproblem.budget)

    # The less that all the candidates together supply to a row, the harder it is.
    supply = gains.sum(axis=1)
    hardest_first = np.argsort(supply)

    # If the three cheapest candidates are beyond the budget, no set has more than two.
    by_pairs = len(costs) <= _MOST_PAIRED and np.sort(costs)[:3].sum() > budget
    if by_pairs:
        passes = _in_a_pair(gains[hardest_first[:_ROWS_FOR_PAIRS]], costs, budget)
    else:
        passes = _in_a_knapsack(gains, costs, budget, _NEED)
    kept = np.flatnonzero(passes)
    gains = gains[:, kept]
    costs = costs[kept]

    # A set that meets every need meets any weighted sum of them. Weighting the scarce
    # ones most exposes needs that pull in different directions.
    supply = gains.sum(axis=1) + 1
    scarcity = supply.min() / supply
    weights = (256 * scarcity**3).astype(np.int64)
    surrogate = weights @ gains

    # The most promising candidate has the most surrogate gain for each unit of cost.
    order = np.argsort(-surrogate / (costs + _TINY), kind="stable")
    if len(kept) and len(gains) > 1 and not by_pairs:
        need = _NEED * int(weights.sum())
        passes = _in_a_knapsack(surrogate[None], costs, budget, need)
        order = order[passes[order]]
    candidates = [subproblem.candidates[i] for i in kept[order].tolist()]
    return candidates, int(hardest_first[0])


def _in_a_pair(gains: Counts, costs: Counts, budget: int) -> Flags:
    """Flag the candidates that meet every need alone or with one other."""
    small = gains.astype(np.int16)  # no gain is above _NEED, so a sum of two fits

    # Entry [i, j] is about the pair of i and j. The diagonal is about i alone.
    least_gain = (small[:, :, None] + small[:, None, :]).min(axis=0)
    meets = least_gain >= _NEED
    meets &= costs[:, None] + costs <= budget
    np.fill_diagonal(meets, small.min(axis=0) >= _NEED)
    return np.asarray(meets.any(axis=1))


def _in_a_knapsack(gains: Counts, costs: Counts, budget: int, need: int) -> Flags:
    """Flag the candidates that pass every row's fractional knapsack when forced in."""
    most, profit, unit = fractional_knapsack(gains, costs, budget)
    surplus = most - need * unit

    # The bound counts every positive profit already. Forcing an item in adds its
    # profit only if that is negative.
    passes = surplus[:, None] + np.minimum(profit, 0) >= 0
    return np.asarray(passes.all(axis=0))


def fractional_knapsack(gains: Any, costs: Counts, budget: int) -> tuple[Any, Any, Any]:
    """Return by row a bound on a set's gain, each item's profit, and their unit.

    At any price p for a unit of cost, a set gains at most p * budget plus its members'
    profits, gain - p * cost. The best p is that of the last item to fit.
    """
    # Items go in by falling gain for each unit of cost. The critical item is the one
    # that fills the knapsack.
    rows = np.arange(len(gains))
    order = np.argsort(-gains / (costs + _TINY), axis=1)
    before_critical = (costs[order].cumsum(axis=1) < budget).sum(axis=1)
    critical = order[rows, np.minimum(before_critical, len(costs) - 1)]

    # To stay in integers, p is price / unit. It is 0 if all items leave room to spare.
    price = np.where(before_critical < len(costs), gains[rows, critical], 0)
    unit = np.maximum(costs[critical], 1)
    profit = gains * unit[:, None] - price[:, None] * costs
    most = price * budget + np.maximum(profit, 0).sum(axis=1)
    return most, profit, unit


def scaled_down(costs: Sequence[int], budget: int) -> tuple[Counts, int]:
    """Fit amounts into machine integers, so that what was affordable still is."""
    capacity = min(budget, _MOST_BUDGET)
    scaled = [cost * capacity // budget for cost in costs]
    return np.array(scaled, dtype=np.int64), capacity
