"""The logarithm of the probability of one column, given those of its parents.

The parameters are integrated out. Both scores are a difference of two *marginals*, that
of the whole family less that of the parents. That is why they give every DAG of a class
the same total on the same rows.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from math import lgamma, log, pi
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_CELLS = 2**22  # the most that are worked on at once


class Likelihood(ABC):
    """The score on some rows. A node is the number of its column."""

    def score(self, v: int, parents: Sequence[int]) -> float:
        """Return the score of a node with these parents."""
        return self.marginal([*parents, v]) - self.marginal(parents)

    def gains(self, families: Sequence[tuple[int, list[int]]]) -> Iterator[Floats]:
        """Yield for each node and its parents what each further parent would add."""
        for v, parents in families:
            yield self.beside([*parents, v]) - self.beside(parents)

    @abstractmethod
    def marginal(self, nodes: Sequence[int]) -> float:
        """Return the logarithm of the probability of some columns together."""

    @abstractmethod
    def beside(self, nodes: Sequence[int]) -> Floats:
        """Return the score of every other node, if these were its parents."""


class Gaussian(Likelihood):
    """BGe (Kuipers, Moffa and Heckerman, 2014), for standardised columns.

    The prior has mean 0, alpha_mu = 1, alpha_w = nodes + 2 and t = 1/2. All that the
    rows contribute is the matrix R, which is t on the diagonal plus their scatter.

    The rows may come in ``batches`` that each have their own mean taken off. The other
    rows of a batch then fix its last, so that one is not counted as evidence.
    """

    def __init__(self, rows: Floats, batches: int = 0) -> None:
        self._count, mean = len(rows) - batches, rows.mean(axis=0)
        # A last row carries the pull of the prior mean.
        pull = mean * (self._count / (self._count + 1)) ** 0.5
        self._columns = np.vstack([rows - mean, pull]).T.copy()
        self._diagonal = 0.5 + np.einsum("ij,ij->i", self._columns, self._columns)
        self._rows_of_R: dict[int, Floats] = {}

    def marginal(self, nodes: Sequence[int]) -> float:
        """Add up the constants, and the determinant of R."""
        k = len(nodes)
        if not k:
            return 0.0
        determinant = np.linalg.slogdet(self._R(nodes)[:, nodes])[1]
        constants = sum(map(self._constant, range(k)))
        return constants - (self._count + 2 + k) / 2 * float(determinant)

    def beside(self, nodes: Sequence[int]) -> Floats:
        """Grow the determinant by each node's residual on the others."""
        k, residual, determinant = len(nodes), self._diagonal, 0.0
        if k:
            R = self._R(nodes)
            residual = residual - (R * (np.linalg.inv(R[:, nodes]) @ R)).sum(axis=0)
            determinant = np.linalg.slogdet(R[:, nodes])[1]
        logs = np.log(np.maximum(residual, 0.5))  # it is less only through rounding
        shared = self._constant(k) - determinant / 2
        return np.asarray(shared - (self._count + 3 + k) / 2 * logs)

    def gains(self, families: Sequence[tuple[int, list[int]]]) -> Iterator[Floats]:
        """Work out the rows of R for many families at once, which is far quicker."""
        step = max(_CELLS // len(self._columns) // 4, 1)
        for start in range(0, len(families), step):
            some = families[start : start + step]
            self._rows_of_R.clear()
            self._R(sorted({u for v, parents in some for u in (v, *parents)}))
            yield from super().gains(some)

    def _constant(self, k: int) -> float:
        """Return what the (k + 1)-th node adds to a marginal, whatever the rows say."""
        N = self._count
        gammas = lgamma((N + 3 + k) / 2) - lgamma((3 + k) / 2)
        return gammas - (N * log(pi) + log(N + 1) + (3 + 2 * k) * log(2)) / 2

    def _R(self, nodes: Sequence[int]) -> Floats:
        new = [v for v in nodes if v not in self._rows_of_R]
        if new:
            rows = self._columns[new] @ self._columns.T
            rows[range(len(new)), new] += 0.5
            self._rows_of_R.update(zip(new, rows, strict=True))
        return np.array([self._rows_of_R[v] for v in nodes])


class Discrete(Likelihood):
    """BDeu (Heckerman, Geiger and Chickering, 1995), with an equivalent sample of 1.

    A cell of ``rows`` is a number below its column's number of ``levels``.
    """

    def __init__(self, rows: Any, levels: Any) -> None:
        self._rows, self._levels = rows, levels

    def marginal(self, nodes: Sequence[int]) -> float:
        """Sum over the combinations of levels that occur."""
        groups, share = self._groups(nodes)
        return float(_rising(share, np.bincount(groups)).sum())

    def beside(self, nodes: Sequence[int]) -> Floats:
        """Split those combinations by each further column, many columns at a time."""
        groups, share = self._groups(nodes)
        width = (groups.max() + 1) * self._levels.max()  # the cells of one column
        step, found = max(_CELLS // max(width, len(groups)), 1), []
        for start in range(0, len(self._levels), step):
            levels = self._levels[start : start + step]
            cells = self._rows[:, start : start + step] + np.arange(len(levels)) * width
            cells += (groups * self._levels.max())[:, None]
            counts = np.bincount(cells.ravel())
            seen = np.flatnonzero(counts)
            column = seen // width
            terms = _rising(share / levels[column], counts[seen])
            found.append(np.bincount(column, terms, len(levels)))
        return np.concatenate(found, dtype=np.float64) - self.marginal(nodes)

    def _groups(self, nodes: Sequence[int]) -> tuple[Any, float]:
        """Return a number for each row's levels, and the prior share of each number."""
        groups, size, share = np.zeros(len(self._rows), dtype=np.int64), 1, 1.0
        for v in nodes:
            levels = int(self._levels[v])
            groups, size = groups * levels + self._rows[:, v], size * levels
            if size > len(groups):  # keep only those that occur
                kept, groups = np.unique(groups, return_inverse=True)
                size = len(kept)
            share = max(share / levels, 1e-290)
        return groups, share


def _rising(start: Any, steps: Any) -> Any:
    """Return the logarithm of start * (start + 1) * ..., with so many factors."""
    from scipy.special import gammaln  # slow to import, so only on demand

    return gammaln(start + steps) - gammaln(start)
