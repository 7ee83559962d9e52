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
from .edge_bits import Words
from .knapsack_bound import Counts, fractional_knapsack, scaled_down

_UNIT = 2**20  # a row's dual value is rounded to a multiple of its inverse
_SECONDS = 1  # for one call of the solver, which Ctrl-C has to wait for
_PATIENCE = 20  # solutions for which a row is kept without being of use
_NEW_ROWS = 20  # at a time
_TOLERANCE = 1e-9  # for the rounding errors in a solution

Vector = NDArray[np.float64]  # the fraction of each node that is taken
Scenario = tuple[Words, Words]  # the edges that count, and those that each node orients


class SolverError(Exception):
    """The programme was too large to solve in time."""


class Branch(NamedTuple):
    """The sets that hold the ``taken`` nodes, and otherwise only ``undecided`` ones."""

    taken: list[int]
    undecided: Counts


class _Violation(NamedTuple):
    """A constraint on some ``edges`` of a scenario, which a solution falls short of."""

    share_met: float  # of the constraint's need
    edges: NDArray[np.intp]
    oriented: Words  # by each node, in that scenario


class LPRelaxation:
    """The constraints found so far, one in each row. Each holds for every cutoff L."""

    def __init__(self, costs: Sequence[int], budget: int) -> None:
        costs = [min(cost, 2 * budget + 2) for cost in costs]  # dearer is no different
        self._costs, self._budget = scaled_down(costs, max(budget, 1))

        # Each row has its k, its g, and the number of solutions since it was of use.
        self._edges: Counts = np.zeros(0, dtype=np.int64)
        self._gains: Counts = np.zeros((0, len(costs)), dtype=np.int64)
        self._idle: Counts = np.zeros(0, dtype=np.int64)

    def add_rows(
        self, scenarios: Sequence[Scenario], x: Vector, cutoff: int, clock: Clock
    ) -> bool:
        """Add the constraints that x violates most, and tell whether there is any."""
        violations = _violations(scenarios, x, cutoff, clock)
        violations.sort(key=lambda violation: violation.share_met)
        rows = [self._gains]
        for _, edges, oriented in violations[:_NEW_ROWS]:
            is_in_row = np.zeros(64 * oriented.shape[1], dtype=bool)
            is_in_row[edges] = True
            in_row = np.packbits(is_in_row).view(np.uint64)
            gains = np.bitwise_count(oriented & in_row).sum(axis=1, dtype=np.int64)
            rows.append(gains)
            self._edges = np.append(self._edges, len(edges))
            self._idle = np.append(self._idle, 0)
        self._gains = np.vstack(rows)
        return bool(violations)

    def solve(
        self, branch: Branch, cutoff: int, clock: Clock
    ) -> tuple[Vector, Counts] | None:
        """Return the fractional solution, and the nodes that may still be taken.

        Return None if it is proved that no set of the branch meets every constraint.
        """
        self._age_rows(cutoff)
        taken, undecided = branch
        x = np.zeros(len(self._costs))
        x[taken] = 1
        budget_left = self._budget - int(self._costs[taken].sum())
        if budget_left < 0:
            return None
        nodes = undecided[self._costs[undecided] <= budget_left]

        # The taken nodes meet a part of each need. The programme is about the rest.
        need = self._edges - (cutoff - 1) - self._gains[:, taken].sum(axis=1)
        unmet = np.flatnonzero(need > 0)
        if not len(unmet):
            return x, nodes
        if not len(nodes):
            return None
        need = need[unmet]
        costs = self._costs[nodes]
        gains = np.minimum(self._gains[unmet][:, nodes], need[:, None])

        shares = gains / need[:, None]
        fractions, duals = _solve_max_min(shares, costs, budget_left, clock)
        x[nodes] = fractions
        self._idle[unmet[duals > 0]] = 0

        # Any weighted sum of the rows is a valid constraint, so an error in the duals
        # cannot make this test wrong. Python's integers keep it from overflowing.
        weights = (duals / need * (need.min() * _UNIT)).astype(np.int64)
        surrogate = (weights @ gains).astype(object)
        most, profit, unit = fractional_knapsack(surrogate[None], costs, budget_left)
        surplus = most[0] - int(weights @ need) * int(unit[0])
        if surplus < 0:
            return None

        # A node whose negative profit outweighs the surplus is in no feasible set.
        return x, nodes[surplus + profit[0] >= 0]

    def _age_rows(self, cutoff: int) -> None:
        """Drop the rows that have long been idle or have no need, and age the rest."""
        kept = (self._idle < _PATIENCE) & (self._edges >= cutoff)
        self._edges = self._edges[kept]
        self._gains = self._gains[kept]
        self._idle = self._idle[kept] + 1


def _violations(
    scenarios: Sequence[Scenario], x: Vector, cutoff: int, clock: Clock
) -> list[_Violation]:
    """Look in each scenario for the constraint that x violates most."""
    support = np.flatnonzero(x > _TOLERANCE)
    found = []
    for counted, oriented in scenarios:
        clock.check()

        # An edge's cover is the sum of x over the nodes that orient it. Only an edge
        # with a cover below 1 can help a constraint to fail.
        orients = _flags(oriented[support])
        cover = np.where(_flags(counted), x[support] @ orients, np.inf)
        edges = np.flatnonzero(cover < 1 - _TOLERANCE)
        if len(edges) < cutoff:
            continue

        # Try the k least covered edges, with one column for each k from the cutoff up.
        edges = edges[cover[edges].argsort(kind="stable")]
        running_gains = orients[:, edges].cumsum(axis=1, dtype=np.int32)
        gains = running_gains[:, cutoff - 1 :]
        need = np.arange(1, gains.shape[1] + 1)
        share_met = x[support] @ np.minimum(gains, need) / need

        # On a tie the largest k is taken, since more edges ask for more.
        if share_met.min() < 0.99:
            k = len(edges) - share_met[::-1].argmin()
            found.append(_Violation(share_met.min(), edges[:k], oriented))
    return found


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

    # The variables are x and then t, the least total. Minimise -t, subject to
    # t - row @ x <= 0 for each row, and lastly to costs @ x / budget <= 1.
    row_constraints = [-rows, np.ones((len(rows), 1))]
    budget_constraint = [costs / max(budget_left, 1), 0]
    solved = linprog(
        c=np.append(np.zeros(len(costs)), -1),
        A_ub=np.block([row_constraints, budget_constraint]),
        b_ub=np.append(np.zeros(len(rows)), 1),
        bounds=[(0, 1)] * len(costs) + [(0, 2)],
        options=options,
    )
    if solved.x is None or not solved.success:
        raise SolverError
    x = solved.x[:-1]
    duals = np.maximum(-solved.ineqlin.marginals[:-1], 0)
    return x, duals


def _flags(words: Any) -> NDArray[np.uint8]:
    """Turn words into a flag for each bit, along the last axis."""
    as_bytes = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1)
