"""The LP relaxation of the worst case of edges, with cutting planes from scenarios.

Take any k edges of one DAG. A plan that leaves fewer than L edges undirected orients at
least k - L + 1 of them, which is the constraint's *need*. Let node v alone orient g[v]
of them, and let x[v] be 1 for a target. Then

    sum over v of  min(g[v], need) * x[v]  >=  need.

If no fractional x within the budget meets all such constraints, then L is a lower
bound. Violated constraints are added as they are found, and `EdgeScenarios` branches on
x. One step solves one linear programme, by scipy. The solver's dual values only suggest
a weighted sum of the constraints, which is then checked in integers.

See M. Padberg and G. Rinaldi, "A branch-and-cut algorithm for the resolution of
large-scale symmetric traveling salesman problems", SIAM Review, 1991, and for the check
A. Neumaier and O. Shcherbina, "Safe bounds in linear and mixed-integer linear
programming", Mathematical Programming, 2004.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.clock import Clock
from .knapsack_bound import Counts, fractional_knapsack, scaled_down

_UNIT = 2**20  # a row's dual value is rounded to a multiple of its inverse
_SECONDS = 1  # for one call of the solver, which Ctrl-C has to wait for
_PATIENCE = 20  # solutions for which a row is kept without being of use
_NEW_ROWS = 20  # at a time

Vector = NDArray[np.float64]  # the fraction of each node that is taken


class SolverError(Exception):
    """The programme was too large to solve in time."""


class Branch(NamedTuple):
    """The sets that hold the ``taken`` nodes, and otherwise only ``undecided`` ones."""

    taken: list[int]
    undecided: Counts


class LPRelaxation:
    """The constraints found so far, one in each row. Each holds for every cutoff L."""

    def __init__(self, costs: Sequence[int], budget: int) -> None:
        costs = [min(cost, 2 * budget + 2) for cost in costs]  # dearer is no different
        self._costs, self._budget = scaled_down(costs, budget or 1)
        self._edges: Counts = np.zeros(0, dtype=np.int64)  # each row's k
        self._gains: Counts = np.zeros((0, len(costs)), dtype=np.int64)
        self._idle: Counts = np.zeros(0, dtype=np.int64)

    def add_rows(
        self, dags: Sequence[tuple[Any, Any]], x: Vector, cutoff: int, clock: Clock
    ) -> bool:
        """Add each scenario's most violated constraint, and tell whether there is any.

        A scenario is given as bit sets: the edges that count, and those of each node.
        """
        taken = np.flatnonzero(x > 1e-9)
        found = []
        for counted, oriented in dags:
            clock.check()
            flags = _flags(oriented[taken])
            share = np.where(_flags(counted), x[taken] @ flags, np.inf)
            edges = np.flatnonzero(share < 1 - 1e-9)  # no other can help a row to fail
            if len(edges) >= cutoff:
                edges = edges[share[edges].argsort(kind="stable")]
                gains = flags[:, edges].cumsum(axis=1, dtype=np.int32)[:, cutoff - 1 :]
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
        self, case: Branch, cutoff: int, clock: Clock
    ) -> tuple[Vector, Counts] | None:
        """Return the fractional solution, and the nodes that may still be taken.

        Return None if it is proved that no set of the branch meets every constraint.
        """
        kept = (self._idle < _PATIENCE) & (self._edges >= cutoff)
        self._edges, self._gains = self._edges[kept], self._gains[kept]
        self._idle = self._idle[kept] + 1
        x = np.zeros(len(self._costs))
        x[case.taken] = 1
        budget_left = self._budget - int(self._costs[case.taken].sum())
        nodes = case.undecided[self._costs[case.undecided] <= budget_left]
        need = self._edges - (cutoff - 1) - self._gains[:, case.taken].sum(axis=1)
        unmet = np.flatnonzero(need > 0)
        if budget_left < 0 or (len(unmet) and not len(nodes)):
            return None
        if not len(unmet):
            return x, nodes
        need = need[unmet]
        costs = self._costs[nodes]
        gains = np.minimum(self._gains[unmet][:, nodes], need[:, None])
        x[nodes], duals = _solve_max_min(
            gains / need[:, None], costs, budget_left, clock
        )
        self._idle[unmet[duals > 0]] = 0
        mix = (duals / need * (need.min() * _UNIT)).astype(np.int64)
        exact = (mix @ gains).astype(object)[None]  # so that no product overflows
        most, profit, unit = fractional_knapsack(exact, costs, budget_left)
        spare = most[0] - int(mix @ need) * int(unit[0])
        return None if spare < 0 else (x, nodes[spare + profit[0] >= 0])


def _solve_max_min(
    rows: Any, costs: Counts, budget_left: int, clock: Clock
) -> tuple[Vector, Vector]:
    """Maximise the least of the rows' totals. Return x and the rows' dual values."""
    if clock.left() < 0.3:
        raise SolverError
    from scipy.optimize import linprog  # slow to import, so only on demand

    options: Any = {
        "time_limit": min(max(clock.left(), 0), _SECONDS),
        "presolve": False,
    }
    solved = linprog(
        np.append(np.zeros(len(costs)), -1),
        np.block([[-rows, np.ones((len(rows), 1))], [costs / (budget_left or 1), 0]]),
        np.append(np.zeros(len(rows)), 1),
        bounds=[(0, 1)] * len(costs) + [(0, 2)],
        options=options,
    )
    if solved.x is None or not solved.success:
        raise SolverError
    return solved.x[:-1], np.maximum(-solved.ineqlin.marginals[:-1], 0)


def _flags(words: Any) -> NDArray[np.uint8]:
    return np.unpackbits(np.ascontiguousarray(words).view(np.uint8), axis=-1)
