"""The scatter matrix X'X of each table, which is all that BGe needs of the rows X.

A search asks for small parts of these matrices thousands of times. They are therefore
computed once, where they fit in memory. That also keeps the many small steps away from
the threads of BLAS, which stall when two programs compete for the same cores.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..support.arcs import Flags, Ints
from .dataset import Floats
from .likelihood import CELLS

_MOST_CANCELLATION = 100  # so that a difference loses at most two digits


class Scatter:
    """Parts of X'X. The ``columns`` hold one table after another, of these sizes.

    They are indexed by ``[node, row]``, so in the code a table's X'X is ``X @ X.T``.
    """

    def __init__(self, columns: Floats, sizes: Ints) -> None:
        spans = pairwise([0, *sizes.cumsum().tolist()])
        self._columns = columns
        self._tables = [columns[:, start:end] for start, end in spans]
        self._fits_whole = len(columns) ** 2 <= CELLS
        self._fits_by_table = len(sizes) * len(columns) ** 2 <= CELLS

    def blocks(self, nodes: list[int]) -> Floats:
        """Return the square part for some nodes, at ``[table, node, node]``."""
        if self._fits_by_table:
            return self._by_table.take(nodes, axis=1).take(nodes, axis=2)
        parts = (X[nodes] for X in self._tables)
        return np.array([X @ X.T for X in parts])

    def diagonal(self, pool: Flags) -> Floats:
        """Return each column's sum of squares in a pool."""
        return np.asarray(self._squares[pool].sum(axis=0))

    def rows(self, nodes: list[int], pool: Flags) -> Floats:
        """Return some whole rows of a pool's matrix, by the quickest way that fits."""
        if self._fits_whole and pool.all():
            return self._whole[nodes]
        if self._fits_by_table:
            by_table = self._by_table.take(nodes, axis=1)
            return np.asarray(by_table[pool].sum(axis=0))
        if self._fits_whole and self._is_most(pool):
            found = self._whole[nodes]
            for table in np.flatnonzero(~pool).tolist():
                X = self._tables[table]
                found -= np.einsum("ir,jr->ij", X[nodes], X)  # X[nodes] @ X.T, no BLAS
            return found
        found = np.zeros((len(nodes), len(self._columns)))
        for table in np.flatnonzero(pool).tolist():
            X = self._tables[table]
            found += X[nodes] @ X.T
        return found

    def _is_most(self, pool: Flags) -> bool:
        """Tell whether it is quick and safe to subtract the other tables."""
        if 2 * pool.sum() < len(pool):
            return False
        outside = self.diagonal(~pool)
        inside = self._whole.diagonal() - outside
        return bool((outside <= _MOST_CANCELLATION * (inside + 1)).all())

    @cached_property
    def _by_table(self) -> Floats:
        """The matrix of each table, at ``[table, node, node]``."""
        return np.array([X @ X.T for X in self._tables])

    @cached_property
    def _whole(self) -> Floats:
        """The matrix of all the rows together."""
        return self._columns @ self._columns.T

    @cached_property
    def _squares(self) -> Floats:
        """The sums of squares, at ``[table, node]``."""
        return np.array([np.einsum("ir,ir->i", X, X) for X in self._tables])
