"""Measurements or their covariance, checked, and regressions on them."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np

from .numbered import Numbered

_SINGULAR = 1e-11  # the least eigenvalue of a correlation matrix that is told from 0


class Covariance:
    """The covariance of some ``wanted`` nodes, by their numbers."""

    def __init__(
        self, graph: Numbered, data: Any, covariance: Any, wanted: Collection[int]
    ) -> None:
        if (data is None) == (covariance is None):
            raise TypeError("Pass exactly one of data and covariance.")
        self._graph, kept = graph, sorted(wanted)
        self._place = {v: i for i, v in enumerate(kept)}
        self._samples: int | None = None
        if data is not None:
            cells = np.asanyarray(data)
            if _is_symmetric(np.asarray(cells)):
                raise ValueError(
                    "data is square and symmetric, so it looks like a covariance "
                    "matrix. Pass it as covariance=."
                )
            table = self._numbers(data, cells, "data")[:, kept]
            self._samples = len(table)
            self._require_rows(kept[:1])
            self._matrix = np.cov(table - table[0], rowvar=False)
            return
        is_frame = hasattr(covariance, "columns")
        if is_frame and set(covariance.index) == set(covariance.columns):
            covariance = covariance.reindex(covariance.columns)
        table = self._numbers(covariance, np.asanyarray(covariance), "covariance")
        if is_frame and len(table) == len(covariance.columns):
            table = table[self._columns(covariance, "covariance")]
        if len(table) != len(graph.nodes):
            raise ValueError(
                f"covariance must be square, but it has {len(table)} rows for "
                f"{len(graph.nodes)} nodes. Pass measurements as data."
            )
        self._matrix = matrix = table[np.ix_(kept, kept)]
        scale = np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal())))
        if len(odd := np.argwhere(np.abs(matrix - matrix.T) > 1e-6 * scale)):
            pair = graph.show(kept[i] for i in odd[0])
            raise ValueError(f"covariance is not symmetric at {pair}.")

    def coefficient(self, y: int, x: int, others: list[int]) -> float:
        """Return the coefficient of ``x`` when ``y`` is regressed on it and others."""
        nodes = [x, *others]
        self._require_rows(nodes)
        places = [self._place[v] for v in nodes]
        matrix = self._matrix[np.ix_(places, places)]
        if (flat := np.flatnonzero(matrix.diagonal() <= 0)).size:
            names = self._graph.show(nodes[i] for i in flat)
            raise ValueError(
                f"The covariance is singular: there is no variance in {names}."
            )
        spread = np.sqrt(matrix.diagonal())  # so that units play no part
        correlation = matrix / np.outer(spread, spread)
        values, vectors = np.linalg.eigh(correlation)
        if values[0] < _SINGULAR:
            names = self._graph.show(
                nodes[i] for i in np.flatnonzero(abs(vectors[:, 0]) > 1e-6)
            )
            raise ValueError(
                f"The covariance of {names} is singular, or not positive definite, so "
                "their effects cannot be told apart."
            )
        scaled = np.linalg.solve(
            correlation, self._matrix[places, self._place[y]] / spread
        )
        return float(scaled[0] / spread[0])

    def _require_rows(self, nodes: list[int]) -> None:
        if self._samples is not None and self._samples <= len(nodes):
            raise ValueError(
                f"data has too few rows: {self._samples}, where a regression on "
                f"{self._graph.show(nodes)} needs at least {len(nodes) + 1}."
            )

    def _columns(self, frame: Any, what: str) -> list[int]:
        """Return the place of each node's column."""
        graph, labels = self._graph, list(frame.columns)
        times = Counter(labels)
        for fault, count in ("no column", 0), ("several columns", 2):
            odd = [i for i, v in enumerate(graph.nodes) if min(times[v], 2) == count]
            if odd:
                raise ValueError(f"{what} has {fault} for {graph.show(odd)}.")
        place = {label: i for i, label in enumerate(labels)}
        return [place[v] for v in graph.nodes]

    def _numbers(self, frame: Any, cells: Any, what: str) -> Any:
        """Return a table of finite floats, with a column for each node in order."""
        graph = self._graph
        if hasattr(frame, "columns"):
            cells = cells[:, self._columns(frame, what)]
        if np.ma.isMaskedArray(cells):
            cells = np.ma.filled(cells.astype(float), np.nan)
        table = np.asarray(cells)
        if table.ndim != 2 or table.shape[1] != len(graph.nodes):
            raise ValueError(
                f"{what} needs a column for each of the {len(graph.nodes)} nodes, but "
                f"its shape is {table.shape}."
            )
        if table.dtype.kind not in "biuf":
            table = np.column_stack([_floats(column) for column in table.T])
        table = table.astype(float, copy=False)
        if (odd := np.flatnonzero(~np.isfinite(table).all(axis=0))).size:
            raise ValueError(
                f"{what} has NaN, or something else that is not a finite number, for "
                f"{graph.show(odd.tolist())}. Drop or fill those rows first."
            )
        return table


def _is_symmetric(table: Any) -> bool:
    is_square = table.ndim == 2 and 1 < len(table) == table.shape[1]
    is_numeric = table.dtype.kind in "iuf"
    return bool(is_square and is_numeric and np.allclose(table, table.T, atol=0))


def _floats(column: Any) -> Any:
    try:
        return column.astype(float)
    except (TypeError, ValueError):
        return np.full(len(column), np.nan)
