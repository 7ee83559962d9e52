"""The measurements of a whole study, in one record.

A study has several *tables*. Table 0 holds the observations, and may have no rows.
Table e + 1 holds experiment e. A *pool* is a set of tables, written as a flag for each.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..support.arcs import Flags, Ints
from ..support.masks import Nodes

Floats: TypeAlias = NDArray[np.float64]
Model: TypeAlias = Literal["gaussian", "discrete"]


class Dataset(NamedTuple):
    """The rows of all tables, one table after another, with a column for each node.

    ``values`` is indexed by ``[row, node]``, and ``covariates`` by ``[row, column]``.
    """

    model: Model
    values: NDArray[Any]  # amounts, or the numbers of levels, counted from 0
    sizes: Ints  # the number of rows in each table
    targets: Sequence[Nodes]  # of each experiment
    counts: Floats  # for each table, how many rows count as evidence
    units: Floats  # for each node, how many of the caller's units make one of values
    covariates: Floats  # a column for each amount, and a 0-1 column for each label
    is_centred: bool = False

    @classmethod
    def of(
        cls, model: Model, tables: Sequence[NDArray[Any]], targets: Sequence[Nodes]
    ) -> "Dataset":
        """Stack some tables that have no covariates."""
        values = np.vstack(tables)
        sizes = np.array([len(rows) for rows in tables])
        return cls(
            model,
            values,
            sizes,
            targets,
            counts=sizes.astype(float),
            units=np.ones(values.shape[1]),
            covariates=np.empty((len(values), 0)),
        )

    @property
    def has_covariates(self) -> bool:
        """Whether there is anything to adjust for."""
        return bool(self.covariates.shape[1])

    @property
    def n(self) -> int:
        """The number of nodes."""
        return int(self.values.shape[1])

    @property
    def table_of_row(self) -> Ints:
        """The number of each row's table."""
        return np.arange(len(self.sizes)).repeat(self.sizes)

    def split(self, rows: NDArray[Any]) -> list[NDArray[Any]]:
        """Cut an array that has an entry for each row into one part for each table."""
        ends = self.sizes.cumsum()
        return np.split(rows, ends[:-1])

    def rows_of(self, pool: Flags) -> Flags:
        """Flag the rows of a pool."""
        return pool.repeat(self.sizes)

    def about_table_means(self, columns: NDArray[Any]) -> Floats:
        """Subtract from each table's part of some columns that part's own means."""
        tables = [rows for rows in self.split(columns) if len(rows)]
        return np.vstack([rows - rows.mean(axis=0) for rows in tables])

    def in_units_of(self, scale: Floats) -> "Dataset":
        """Divide each column by its entry of ``scale``, and remember that."""
        return self._replace(values=self.values / scale, units=self.units * scale)
