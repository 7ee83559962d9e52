"""Measurements or their covariance, checked, and regressions on them."""

from collections.abc import Collection
from typing import Any

import numpy as np

from .._boundary.messages import show
from .._boundary.names import Names
from .._boundary.warning import warn
from ..errors import DataWarning
from .columns import as_frame, cells_of, is_symmetric, numbers_of, places
from .targets import unused_targets

_SINGULAR = 1e-11  # the least eigenvalue of a correlation matrix that is told from 0


class Covariance:
    """The covariance of some ``wanted`` nodes, by their numbers."""

    def __init__(
        self, names: Names, data: Any, covariance: Any, wanted: Collection[int]
    ) -> None:
        if (data is None) == (covariance is None):
            raise TypeError("Pass exactly one of data and covariance.")
        self._names = names
        kept = sorted(wanted)
        self._place = {v: i for i, v in enumerate(kept)}
        self._samples: int | None = None  # unknown, if only the covariance is given
        data = as_frame(data)
        covariance = as_frame(covariance)
        if data is not None:
            table = _measurements(names, data)[:, kept]
            _warn_if_long(names, data)
            self._samples = len(table)
            self._require_rows(kept[:1])

            # Subtracting the first row gives a constant column a variance of exactly 0.
            self._matrix = np.cov(table - table[0], rowvar=False)
        else:
            self._matrix = _square_matrix(names, covariance)[np.ix_(kept, kept)]
            _require_symmetry(names, self._matrix, kept)

    def coefficient(self, y: int, x: int, others: list[int]) -> float:
        """Return the coefficient of ``x`` when ``y`` is regressed on it and others."""
        nodes = [x, *others]
        self._require_rows(nodes)
        own = [self._place[v] for v in nodes]
        matrix = self._matrix[np.ix_(own, own)]
        flat = np.flatnonzero(matrix.diagonal() <= 0)
        if flat.size:
            listed = self._names.show(nodes[i] for i in flat)
            raise ValueError(
                f"The covariance is singular: there is no variance in {listed}."
            )

        spread = np.sqrt(matrix.diagonal())  # so that units play no part
        correlation = matrix / np.outer(spread, spread)
        values, vectors = np.linalg.eigh(correlation)
        if values[0] < _SINGULAR:
            # The eigenvector of the least eigenvalue shows which nodes are involved.
            involved = np.flatnonzero(abs(vectors[:, 0]) > 1e-6)
            listed = self._names.show(nodes[i] for i in involved)
            raise ValueError(
                f"The covariance of {listed} is singular, or not positive definite, so "
                "their effects cannot be told apart."
            )

        # The normal equations give the slopes on the standardised nodes, x first.
        with_y = self._matrix[own, self._place[y]]
        scaled = np.linalg.solve(correlation, with_y / spread)
        return float(scaled[0] / spread[0])

    def _require_rows(self, nodes: list[int]) -> None:
        if self._samples is not None and self._samples <= len(nodes):
            raise ValueError(
                f"data has too few rows: {self._samples}, where a regression on "
                f"{self._names.show(nodes)} needs at least {len(nodes) + 1}."
            )


def _measurements(names: Names, data: Any) -> Any:
    """Return the measurements as floats, at ``[row, node]``."""
    if is_symmetric(np.asarray(data)):
        raise ValueError(
            "data is square and symmetric, so it looks like a covariance matrix. Pass "
            "it as covariance=."
        )
    cells = cells_of(names, data, "data")
    return numbers_of(names, cells, "data")


def _square_matrix(names: Names, covariance: Any) -> Any:
    """Return a covariance as floats, with a row and a column for each node in order."""
    # A frame's rows are taken to be in the order of its columns. If they have the same
    # labels, they are put in that order first.
    is_frame = hasattr(covariance, "columns")
    if is_frame:
        row_labels = getattr(covariance, "index", ())
        if set(row_labels) == set(covariance.columns):
            covariance = covariance.reindex(covariance.columns)

    # `cells_of` picks the nodes' columns, so the same rows have to be picked.
    cells = cells_of(names, covariance, "covariance")
    table = numbers_of(names, cells, "covariance")
    if is_frame and len(table) == len(covariance.columns):
        table = table[places(names, covariance, "covariance")]

    if len(table) != len(names.nodes):
        raise ValueError(
            f"covariance must be square, but it has {len(table)} rows for "
            f"{len(names.nodes)} nodes. Pass measurements as data."
        )
    return table


def _require_symmetry(names: Names, matrix: Any, nodes: list[int]) -> None:
    """Refuse the covariance of some nodes if it is asymmetric beyond rounding."""
    variances = matrix.diagonal()
    scale = np.sqrt(np.abs(np.outer(variances, variances)))
    odd_pairs = np.argwhere(np.abs(matrix - matrix.T) > 1e-6 * scale)
    if len(odd_pairs):
        pair = names.show(nodes[i] for i in odd_pairs[0])
        raise ValueError(f"covariance is not symmetric at {pair}.")


def _warn_if_long(names: Names, data: Any) -> None:
    column = unused_targets(names, data)
    if column is not None:
        warn(
            f"The column {show(column)} looks as if it named the targets of "
            "experiments, but all rows are pooled as observations, which biases the "
            "effects. Pass only the observational rows, without that column. To use "
            f"the experiments too, call posterior(G, data, {show(column)}) and then "
            "its method effect_samples.",
            DataWarning,
        )
