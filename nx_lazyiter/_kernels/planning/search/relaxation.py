"""A floor for the worst case, from the linear programme over a pool of DAGs.

Let each target be taken by a fraction, and an edge stay undirected by as much as the
targets that would orient it fall short of 1. The solver's floats only suggest a price
for each edge of each DAG. Any prices give a floor, which is worked out in integers.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...support.clock import Clock
from .coverage import fractional_knapsack, scaled_down

_UNIT = 2**20  # prices are rounded down to multiples of its inverse
_ENTRIES_A_SECOND = 200_000  # a larger programme is not begun


class Needs(NamedTuple):
    """The edges that a DAG still has undirected, alike ones together."""

    oriented_by: Any  # a sparse matrix, from those edges to the candidates
    worth: Any  # an array of integers


def floors(
    dags: Sequence[Needs], costs: Sequence[int], budget: int, clock: Clock
) -> Iterator[int]:
    """Yield floors, each time with more of the DAGs that the last fractions fail."""
    from scipy import optimize, sparse  # slow to import, so only on demand

    solve: Any = optimize.linprog
    n, used, share = len(costs), list[int](), np.zeros(len(costs))
    prices, reached = [cost / budget for cost in costs], -1.0
    while True:
        left = [d.worth @ np.maximum(1 - d.oriented_by @ share, 0) for d in dags]
        order = [i for i in np.argsort(left)[::-1].tolist() if left[i] > reached + 0.5]
        new = [i for i in order if i not in used][: 2 + len(used) // 3]
        if not new:
            return
        used += new
        cover = sparse.vstack([dags[i].oriented_by for i in used])
        if cover.nnz > _ENTRIES_A_SECOND * clock.left():
            return
        edges = cover.shape[0]
        rows = [sparse.coo_array(dags[i].worth[None]) for i in used]
        totals = sparse.block_diag(rows)
        # The variables are the targets, the edges, and the largest loss on any DAG.
        table: Any = [
            [-cover, -sparse.eye_array(edges), None],
            [None, totals, -np.ones((len(used), 1))],
            [np.array([prices]), None, None],
        ]
        solved = solve(
            np.append(np.zeros(n + edges), 1),
            sparse.block_array(table),
            np.concatenate([-np.ones(edges), np.zeros(len(used)), [1]]),
            options={"time_limit": min(max(clock.left(), 0), 60)},
        )
        if not solved.success:
            return
        share, reached = solved.x[:n], solved.fun
        duals = np.maximum(-solved.ineqlin.marginals * _UNIT, 0).astype(np.int64)
        weights = duals[edges:-1] + 1
        # An edge is never priced above its worth, times the weight of its DAG.
        price = np.minimum(duals[:edges], weights @ totals)
        gains = (price @ cover).astype(object)  # so that no product overflows
        most, _, unit = fractional_knapsack(gains[None], *scaled_down(costs, budget))
        unmet = int(price.sum()) - most[0] // int(unit[0])
        yield -(-unmet // int(weights.sum()))
