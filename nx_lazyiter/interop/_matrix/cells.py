"""The labels and the non-zero cells of any kind of square matrix."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ..._boundary.messages import show
from ..._boundary.numbered import Node
from ...errors import GraphFormatError
from .._text.grid import Row, number, trimmed
from .matrix_table import MatrixTable, find_matrix, names_from, value


class Cells:
    """``values[i, j]`` for each non-zero cell, and the ``nodes`` that name them."""

    def __init__(
        self,
        labels: list[Node],
        entries: Iterable[tuple[int, int, Any]],
        nodes: Iterable[Node] | None = None,
        lines: Sequence[int] = (),
    ) -> None:
        numbers = list(range(len(labels)))
        self.nodes = labels if nodes is None else list(nodes)
        self._check_nodes(labels, may_differ=labels == numbers)
        self._is_named = self.nodes != numbers
        self._lines = lines
        self.is_int8 = False  # as gadjid's matrices are
        self.values: dict[tuple[int, int], Any] = {}
        for i, j, x in entries:
            if not isinstance(x, Real | np.bool_) or x in (math.inf, -math.inf):
                if isinstance(x, str) and not x:
                    raise self.error(i, j, "is empty. Write 0 for no edge.")
                raise self.error(i, j, f"is {show(x)}, not a finite number.")
            if x:
                self.values[i, j] = x

    @classmethod
    def from_table(
        cls, table: MatrixTable, nodes: Iterable[Node] | None = None
    ) -> Cells:
        """Read the cells of a text."""
        rows, names = table
        if names and not all(names):
            raise GraphFormatError(f"Column {names.index('')} has no name.")
        entries = (
            (i, j, value(cell))
            for i, row in enumerate(rows)
            for j, cell in enumerate(row.cells)
            if cell != "0"
        )
        labels: list[Node] = names or [*range(len(rows))]
        return cls(labels, entries, nodes, lines=[row.line for row in rows])

    @classmethod
    def from_matrix(cls, A: Any, nodes: Iterable[Node] | None) -> Cells:
        """Read an array, a sparse array, nested lists or a frame."""
        is_frame = hasattr(A, "columns") and hasattr(A, "index")
        if is_frame:
            found = _matrix_within(A)
            if found:
                return cls.from_table(found, nodes)

        is_sparse = hasattr(A, "tocoo")
        table = A if is_sparse else _as_array(A)
        _check_square(table, is_frame)
        if is_sparse:
            table = A.tocoo(copy=True)
            table.sum_duplicates()
            rows = table.row
            columns = table.col
            cells = table.data.tolist()
        else:
            # Only numbers can be skipped for being 0. Strings and objects are looked at
            # one by one.
            is_numeric = table.dtype.kind in "biuf"
            rows, columns = np.nonzero(table if is_numeric else np.ones(table.shape))
            cells = table[rows, columns].tolist()

        if is_frame:
            # pandas leaves numbers as text if they have decimal commas.
            cells = [value(x) if isinstance(x, str) else x for x in cells]
            labels = _frame_labels(A)
        else:
            labels = list(range(table.shape[0]))
        entries = zip(rows.tolist(), columns.tolist(), cells, strict=True)
        result = cls(labels, entries, nodes)
        result.is_int8 = table.dtype == np.int8
        return result

    def error(self, i: int, j: int, fault: str) -> GraphFormatError:
        """Return an error that names a cell."""
        cell = f"Cell [{i}, {j}]"
        if self._is_named:
            cell += f" (row {show(self.nodes[i])}, column {show(self.nodes[j])})"
        line = self._lines[i] if self._lines else None
        return GraphFormatError(f"{cell} {fault}", line)

    def _check_nodes(self, labels: list[Node], may_differ: bool) -> None:
        if len(self.nodes) != len(labels):
            raise GraphFormatError(
                f"nodes has {len(self.nodes)} names for {len(labels)} rows."
            )
        for v, label in zip(self.nodes, labels, strict=True):
            if v is None or v != v:  # only NaN differs from itself
                raise GraphFormatError(f"{v} cannot be the name of a node.")
            if not may_differ and v != label:
                raise GraphFormatError(
                    f"nodes has {show(v)} where the frame has {show(label)}. To rename "
                    "the nodes, pass frame.to_numpy()."
                )
        for v, times in Counter(self.nodes).items():
            if times > 1:
                raise GraphFormatError(f"The name {show(v)} is used {times} times.")


def _check_square(table: Any, is_frame: bool) -> None:
    if table.ndim == 2 and table.shape[0] == table.shape[1]:
        return
    message = f"The matrix must be square, but its shape is {table.shape}."
    if is_frame:
        message += (
            " Read a CSV with row names with index_col=0, or leave the whole file "
            "to read_graph(path, convention=...)."
        )
    raise GraphFormatError(message)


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
    """Return the names of a square frame's nodes."""
    rows = frame.index.tolist()
    columns = frame.columns.tolist()
    are_text = all(isinstance(label, str) for label in columns)

    # Unless the columns are the rows' own numbers, in some order, they alone decide.
    if are_text and _is_unlabelled(frame) and set(map(number, columns)) != set(rows):
        rows = [label.strip().strip('"') for label in columns]
    return names_from(rows, columns, may_count=are_text)


def _is_unlabelled(frame: Any) -> bool:
    return type(frame.index).__name__ == "RangeIndex" and frame.index.start == 0


def _matrix_within(frame: Any) -> MatrixTable | None:
    """Find the matrix in a frame that still holds its labels, a title or empty rows."""
    # pandas calls a column that has no title "Unnamed: 0", "Unnamed: 1", and so on.
    titles = ["" if str(x).startswith("Unnamed: ") else str(x) for x in frame.columns]
    if len(frame) == len(titles) and all(titles):
        return None

    # The frame is turned back into the text that it was read from, in which NaN was an
    # empty cell and the index was the first column.
    filled = frame.astype(object).where(frame.notna(), "")
    cells = filled.to_numpy().tolist()
    if not _is_unlabelled(frame):
        titles.insert(0, "")
        labels = ["" if x != x else x for x in frame.index]
        cells = [[label, *row] for label, row in zip(labels, cells, strict=True)]
    rows = []
    for line, row in enumerate([titles, *cells], 1):
        rows.append(Row(line, [str(x).strip() for x in row]))
    try:
        return find_matrix(trimmed(rows), header=True)
    except GraphFormatError:
        return None
