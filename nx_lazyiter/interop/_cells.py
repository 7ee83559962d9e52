"""The labels and the non-zero cells of any kind of square matrix."""

import math
from collections import Counter
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .._numbered import Node
from ..errors import GraphFormatError, show


class Cells:
    """``values[i, j]`` for each non-zero cell, and the ``nodes`` that name them."""

    def __init__(self, A: Any, nodes: Iterable[Node] | None) -> None:
        is_frame = hasattr(A, "columns") and hasattr(A, "index")
        is_sparse = hasattr(A, "tocoo")
        table = A if is_sparse else _as_array(A)
        if table.ndim != 2 or table.shape[0] != table.shape[1]:
            advice = " For a CSV with row names, read it with index_col=0." * is_frame
            raise GraphFormatError(
                f"The matrix must be square, but its shape is {table.shape}.{advice}"
            )
        numbers = list(range(table.shape[0]))
        labels = _frame_labels(A) if is_frame else numbers
        self.nodes = labels if nodes is None else list(nodes)
        self._check_nodes(labels, may_differ=labels == numbers)
        self._is_named = self.nodes != numbers
        if is_sparse:
            table = A.tocoo(copy=True)
            table.sum_duplicates()
            rows, columns, found = table.row, table.col, table.data
        else:  # strings and objects are looked at one by one
            is_numeric = table.dtype.kind in "biuf"
            rows, columns = np.nonzero(table if is_numeric else np.ones(table.shape))
            found = table[rows, columns]
        self.values: dict[tuple[int, int], Any] = {}
        for i, j, x in zip(
            rows.tolist(), columns.tolist(), found.tolist(), strict=True
        ):
            if (
                not isinstance(x, Real | np.bool_)
                or x != x
                or x in (math.inf, -math.inf)
            ):
                what = "NaN" if isinstance(x, float) and x != x else show(x)
                raise self.error(i, j, f"is {what}, not a finite number.")
            if x:
                self.values[i, j] = x

    def error(self, i: int, j: int, fault: str) -> GraphFormatError:
        """Return an error that names a cell."""
        names = f" (row {show(self.nodes[i])}, column {show(self.nodes[j])})"
        return GraphFormatError(f"Cell [{i}, {j}]{names * self._is_named} {fault}")

    def _check_nodes(self, labels: list[Node], may_differ: bool) -> None:
        if len(self.nodes) != len(labels):
            raise GraphFormatError(
                f"nodes has {len(self.nodes)} names for {len(labels)} rows."
            )
        for v, label in zip(self.nodes, labels, strict=True):
            if v is None or v != v:
                raise GraphFormatError(f"{v} cannot be the name of a node.")
            if not may_differ and v != label:
                raise GraphFormatError(
                    f"nodes has {show(v)} where the frame has {show(label)}. To rename "
                    "the nodes, pass frame.to_numpy()."
                )
        for v, times in Counter(self.nodes).items():
            if times > 1:
                raise GraphFormatError(f"The name {show(v)} is used {times} times.")


def _as_array(A: Any) -> Any:
    if np.ma.isMaskedArray(A):
        return np.ma.filled(A.astype(float), np.nan)
    if not isinstance(A, list | tuple):
        return np.asarray(A)
    for i, row in enumerate(A):
        if not hasattr(row, "__len__") or len(row) != len(A):
            found = f"{len(row)} cells" if hasattr(row, "__len__") else "no cells"
            raise GraphFormatError(
                f"The matrix must be square, but it has {len(A)} rows and row {i} has "
                f"{found}."
            )
    # As objects, so that one stray string does not turn every cell into one.
    cells = np.fromiter((x for row in A for x in row), dtype=object)
    return cells.reshape(len(A), len(A))


def _frame_labels(frame: Any) -> list[Node]:
    """Return the column labels, once the row labels are found to agree."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if rows == list(range(len(rows))) and all(
        isinstance(label, str) and _as_number(label) is None for label in columns
    ):
        return list(columns)  # the rows were never named
    for i, (row, column) in enumerate(zip(rows, columns, strict=True)):
        # read_csv turns row labels into numbers if it can, but never column labels.
        if row != column and str(row) != column and row != _as_number(column):
            raise GraphFormatError(
                f"Row {i} is labelled {show(row)}, but column {i} is labelled "
                f"{show(column)}. Both need the same labels in the same order."
            )
    return list(columns)


def _as_number(label: Any) -> float | None:
    try:
        return float(label) if isinstance(label, str) else None
    except ValueError:
        return None
