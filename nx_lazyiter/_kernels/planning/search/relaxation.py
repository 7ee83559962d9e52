"""Floors for worst-case edges, from a linear programme over a pool of DAGs.

Take any k edges of one DAG. A plan that leaves fewer than L edges orients at least
k - L + 1 of them: its *need*. Each target counts for what it orients there alone, but
for no more than the need. If even fractions of targets cannot meet all such *rows*
within the budget, L is a floor. The solver's floats only suggest how to mix the rows.
The mix is then checked in integers.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.clock import Clock
from .coverage import Counts, fractional_knapsack, scaled_down

_UNIT = 2**20  # a row's part in the mix is rounded to a multiple of its inverse
_SECONDS = 1  # for one call of the solver, which Ctrl-C has to wait for
_PATIENCE = 20  # solutions for which a row is kept without being of use
_NEW_ROWS = 20  # at a time

Shares = NDArray[np.float64]  # the fraction of each node that is taken


class SolverError(Exception):
    """The programme was too large to solve in time."""


class Case(NamedTuple):
    """The sets that hold the ``taken`` nodes, and otherwise only ``open`` ones."""

    taken: list[int]
    open: Counts


class Relaxation:
    """The rows found so far. Each holds for every L, with its own need."""

    def __init__(self, costs: Sequence[int], budget: int) -> None:
        costs = [min(cost, 2 * budget + 2) for cost in costs]  # dearer is no different
        self._costs, self._budget = scaled_down(costs, budget or 1)
        self._edges: Counts = np.zeros(0, dtype=np.int64)  # each row's k
        self._gains: Counts = np.zeros((0, len(costs)), dtype=np.int64)
        self._idle: Counts = np.zeros(0, dtype=np.int64)

    def add_rows(
        self, dags: Sequence[tuple[Any, Any]], x: Shares, limit: int, clock: Clock
    ) -> bool:
        """Add the row of each DAG that ``x`` fails by most; tell whether any fails.

        A DAG is given as bits: the edges that count, and those of each node.
        """
        taken, found = np.flatnonzero(x > 1e-9), []
        for counted, oriented in dags:
            clock.check()
            flags = _flags(oriented[taken])
            share = np.where(_flags(counted), x[taken] @ flags, np.inf)
            edges = np.flatnonzero(share < 1 - 1e-9)  # no other can help a row to fail
            if len(edges) >= limit:
                edges = edges[share[edges].argsort(kind="stable")]
                gains = flags[:, edges].cumsum(axis=1, dtype=np.int32)[:, limit - 1 :]
                need = np.arange(1, gains.shape[1] + 1)
                met = x[taken] @ np.minimum(gains, need) / need
                k = len(edges) - met[::-1].argmin()  # on a tie, more edges ask for more
                if met.min() < 0.99:
                    found.append((met.min(), edges[:k], oriented))
        found.sort(key=lambda row: row[0])
        rows = [self._gains]
        for _, edges, oriented in found[:_NEW_ROWS]:
            chosen = np.zeros(64 * oriented.shape[1], dtype=bool)
            chosen[edges] = True
            gains = np.bitwise_count(oriented & np.packbits(chosen).view(np.uint64))
            rows.append(gains.sum(axis=1, dtype=np.int64))
            self._edges = np.append(self._edges, len(edges))
            self._idle = np.append(self._idle, 0)
        self._gains = np.vstack(rows)
        return bool(found)

    def solve(
        self, case: Case, limit: int, clock: Clock
    ) -> tuple[Shares, Counts] | None:
        """Return the fractions that come closest to every row, and the nodes of use.

        Those are the open ones that a set which meets the rows might hold. If it is
        proved that no set does, return None.
        """
        kept = (self._idle < _PATIENCE) & (self._edges >= limit)
        self._edges, self._gains = self._edges[kept], self._gains[kept]
        self._idle = self._idle[kept] + 1
        x = np.zeros(len(self._costs))
        x[case.taken] = 1
        money = self._budget - int(self._costs[case.taken].sum())
        nodes = case.open[self._costs[case.open] <= money]
        need = self._edges - (limit - 1) - self._gains[:, case.taken].sum(axis=1)
        unmet = np.flatnonzero(need > 0)
        if money < 0 or (len(unmet) and not len(nodes)):
            return None
        if not len(unmet):
            return x, nodes
        need, costs = need[unmet], self._costs[nodes]
        gains = np.minimum(self._gains[unmet][:, nodes], need[:, None])
        x[nodes], parts = _closest(gains / need[:, None], costs, money, clock)
        self._idle[unmet[parts > 0]] = 0
        mix = (parts / need * (need.min() * _UNIT)).astype(np.int64)
        exact = (mix @ gains).astype(object)[None]  # so that no product overflows
        most, profit, unit = fractional_knapsack(exact, costs, money)
        spare = most[0] - int(mix @ need) * int(unit[0])
        return None if spare < 0 else (x, nodes[spare + profit[0] >= 0])


def _closest(
    rows: Any, costs: Counts, money: int, clock: Clock
) -> tuple[Shares, Shares]:
    """Make the least of the rows' totals as large as can be. Give each row's part."""
    if clock.left() < 0.3:
        raise SolverError
    from scipy.optimize import linprog  # slow to import, so only on demand

    options: Any = {
        "time_limit": min(max(clock.left(), 0), _SECONDS),
        "presolve": False,
    }
    solved = linprog(
        np.append(np.zeros(len(costs)), -1),
        np.block([[-rows, np.ones((len(rows), 1))], [costs / (money or 1), 0]]),
        np.append(np.zeros(len(rows)), 1),
        bounds=[(0, 1)] * len(costs) + [(0, 2)],
        options=options,
    )
    if solved.x is None or not solved.success:
        raise SolverError
    return solved.x[:-1], np.maximum(-solved.ineqlin.marginals[:-1], 0)


def _flags(words: Any) -> NDArray[np.uint8]:
    return np.unpackbits(np.ascontiguousarray(words).view(np.uint8), axis=-1)
