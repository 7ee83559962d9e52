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
        self._samples: int | None = None
        data = as_frame(data)
        covariance = as_frame(covariance)
        if data is not None:
            if is_symmetric(np.asarray(data)):
                raise ValueError(
                    "data is square and symmetric, so it looks like a covariance "
                    "matrix. Pass it as covariance=."
                )
            table = numbers_of(names, cells_of(names, data, "data"), "data")[:, kept]
            _warn_if_long(names, data)
            self._samples = len(table)
            self._require_rows(kept[:1])
            self._matrix = np.cov(table - table[0], rowvar=False)
            return
        is_frame = hasattr(covariance, "columns")
        if is_frame and set(getattr(covariance, "index", ())) == set(
            covariance.columns
        ):
            covariance = covariance.reindex(covariance.columns)
        cells = cells_of(names, covariance, "covariance")
        table = numbers_of(names, cells, "covariance")
        if is_frame and len(table) == len(covariance.columns):
            table = table[places(names, covariance, "covariance")]
        if len(table) != len(names.nodes):
            raise ValueError(
                f"covariance must be square, but it has {len(table)} rows for "
                f"{len(names.nodes)} nodes. Pass measurements as data."
            )
        self._matrix = matrix = table[np.ix_(kept, kept)]
        scale = np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal())))
        if len(odd := np.argwhere(np.abs(matrix - matrix.T) > 1e-6 * scale)):
            pair = names.show(kept[i] for i in odd[0])
            raise ValueError(f"covariance is not symmetric at {pair}.")

    def coefficient(self, y: int, x: int, others: list[int]) -> float:
        """Return the coefficient of ``x`` when ``y`` is regressed on it and others."""
        nodes = [x, *others]
        self._require_rows(nodes)
        own = [self._place[v] for v in nodes]
        matrix = self._matrix[np.ix_(own, own)]
        if (flat := np.flatnonzero(matrix.diagonal() <= 0)).size:
            listed = self._names.show(nodes[i] for i in flat)
            raise ValueError(
                f"The covariance is singular: there is no variance in {listed}."
            )
        spread = np.sqrt(matrix.diagonal())  # so that units play no part
        correlation = matrix / np.outer(spread, spread)
        values, vectors = np.linalg.eigh(correlation)
        if values[0] < _SINGULAR:
            listed = self._names.show(
                nodes[i] for i in np.flatnonzero(abs(vectors[:, 0]) > 1e-6)
            )
            raise ValueError(
                f"The covariance of {listed} is singular, or not positive definite, so "
                "their effects cannot be told apart."
            )
        scaled = np.linalg.solve(
            correlation, self._matrix[own, self._place[y]] / spread
        )
        return float(scaled[0] / spread[0])

    def _require_rows(self, nodes: list[int]) -> None:
        if self._samples is not None and self._samples <= len(nodes):
            raise ValueError(
                f"data has too few rows: {self._samples}, where a regression on "
                f"{self._names.show(nodes)} needs at least {len(nodes) + 1}."
            )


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
