"""The log marginal likelihood of one column, given the columns of its parents.

The parameters are integrated out. Both scores, BGe and BDeu, are the marginal
likelihood of the whole family divided by that of the parents. That makes them *score
equivalent*: on the same rows, all DAGs of a class get the same total.

A node is the number of its column. A *pool* is a set of tables in which the node is
taken to follow one mechanism, and is written as a flag for each table.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..support.arcs import Flags, Ints
from ..support.masks import bits

Floats: TypeAlias = NDArray[np.float64]
Family: TypeAlias = tuple[int, Sequence[int]]  # a node and its parents

CELLS = 2**22  # the most numbers that are worked on at once


class Likelihood(ABC):
    """A score on some tables, each of which has a column for every node."""

    most_parents: int  # of the candidates, in one of the subsets that are scored

    def __init__(self, tables: Sequence[Any]) -> None:
        self.sizes = np.array([len(rows) for rows in tables])
        self._columns = np.vstack(tables).T.copy()
        self._table_of_row = np.arange(len(tables)).repeat(self.sizes)
        self.n = len(self._columns)

    @abstractmethod
    def scores(
        self, v: int, parent_sets: Sequence[Sequence[int]], pools: Flags
    ) -> Floats:
        """Return the score of a node at ``[parent set, pool]``."""

    def subsets(self, k: int) -> Ints:
        """Return the masks, rising, of the subsets of k candidates that are scored."""
        return np.flatnonzero(np.bitwise_count(np.arange(1 << k)) <= self.most_parents)

    def subset_scores(
        self, v: int, required: list[int], candidates: list[int], pools: Flags
    ) -> Floats:
        """Score a node with its required parents and each of the `subsets`."""
        masks = self.subsets(len(candidates)).tolist()
        parent_sets = [required + [candidates[i] for i in bits(x)][::-1] for x in masks]
        return self.scores(v, parent_sets, pools)

    def is_constant(self, v: int, pool: Flags) -> bool:
        """Tell whether a node has one value in all of a pool's several rows."""
        column = self._columns[v, pool[self._table_of_row]]
        return len(column) > 1 and bool((column == column[0]).all())

    @abstractmethod
    def gains(self, families: Sequence[Family], pool: Flags) -> Iterator[Floats]:
        """Yield for each family what every further parent would add to its score."""

    def _pooled(self, pool: Flags) -> Any:
        """Return the columns, cut down to the rows of a pool."""
        return self._columns.compress(pool[self._table_of_row], axis=1)
