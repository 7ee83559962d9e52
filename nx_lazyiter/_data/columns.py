"""Tables of measurements, as arrays with a column for each node in order."""

from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from .._boundary.messages import show
from .._boundary.names import Names
from .missing import refuse_gaps

_CONVERSIONS = {"LazyFrame": "collect()", "AnnData": "to_df()"}
_ARROW_NUMBERS = "int", "uint", "float", "double"  # how the names of those types begin


class _ArrowFrame:
    """A pyarrow table, with the parts of a pandas frame that are used here."""

    def __init__(self, table: Any) -> None:
        self._table = table
        self.columns = table.column_names
        self.dtypes = table.schema.types

    def __getitem__(self, label: str) -> Any:
        return self._table.column(label).to_pylist()

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        columns = self._table.columns
        if all(str(own).startswith(_ARROW_NUMBERS) for own in self.dtypes):
            return np.array([np.asarray(column) for column in columns]).T
        cells = np.empty(self._table.shape, dtype=object)
        for i, column in enumerate(columns):
            cells[:, i] = np.fromiter(column.to_pylist(), dtype=object)
        return cells


def as_frame(table: Any) -> Any:
    """Give a pyarrow table, whose ``columns`` are not its labels, the usual form.

    Refuse the containers that have to be converted first.
    """
    kind = type(table).__name__
    call = _CONVERSIONS.get(kind)
    if type(table).__module__.startswith("scipy.sparse"):
        call = "toarray()"
    if call is not None:
        raise TypeError(
            f"A table must be a frame or an array, not {kind}. Convert it with its "
            f"method {call}."
        )
    is_arrow = hasattr(type(table), "column_names") and hasattr(type(table), "schema")
    return _ArrowFrame(table) if is_arrow else table


def holds_levels(dtype: Any) -> bool:
    """Tell a column's type that stands for levels, in pandas, polars or pyarrow."""
    return str(dtype).lower().startswith(("bool", "categ", "dictionary", "enum"))


def near_label(frame: Any, name: Any) -> str:
    """Point to a column whose label differs from a name only in case, space or type."""
    spelt = str(name).strip().casefold()
    for label in frame.columns:
        if str(label).strip().casefold() == spelt:
            return (
                f" Its column {show(label)} is not quite that name, so rename one of "
                "the two."
            )
    return ""


def places(names: Names, frame: Any, what: str) -> list[int]:
    """Return the place of each node's column."""
    labels = list(frame.columns)
    times = Counter(labels)
    missing = [i for i, v in enumerate(names.nodes) if not times[v]]
    if missing:
        hint = near_label(frame, names.nodes[missing[0]])
        raise ValueError(f"{what} has no column for {names.show(missing)}.{hint}")
    repeated = [i for i, v in enumerate(names.nodes) if times[v] > 1]
    if repeated:
        raise ValueError(f"{what} has several columns for {names.show(repeated)}.")
    place = {label: i for i, label in enumerate(labels)}
    return [place[v] for v in names.nodes]


def cells_of(names: Names, frame: Any, what: str) -> Any:
    """Return the cells at ``[row, node]``, whatever they hold."""
    cells = np.asanyarray(frame)  # which, unlike asarray, keeps a mask
    if not cells.ndim:
        raise ValueError(
            f"{what} must be a frame or an array, not {type(frame).__name__}. A dict "
            "of columns becomes one with pandas.DataFrame, and a file with "
            "pandas.read_csv."
        )
    if not len(cells):
        raise ValueError(f"{what} has too few rows: 0. It is empty.")
    if hasattr(frame, "columns"):
        cells = cells[:, places(names, frame, what)]
    if np.ma.isMaskedArray(cells):
        cells = np.ma.filled(cells.astype(object), np.nan)
    if cells.ndim != 2 or cells.shape[1] != len(names.nodes):
        raise ValueError(
            f"{what} needs a column for each of the {len(names.nodes)} nodes, but "
            f"its shape is {cells.shape}."
        )
    return np.asarray(cells)


def as_floats(cells: Any) -> Any:
    """Return the cells as floats. A column that cannot be read as such is all NaN."""
    if cells.dtype.kind in "biuf":  # truth values, integers or floats
        return cells.astype(float, copy=False)
    table = np.full(cells.shape, np.nan)
    for i, column in enumerate(cells.T):
        with suppress(TypeError, ValueError):
            table[:, i] = column.astype(float)
    return table


def numbers_of(names: Names, cells: Any, what: str) -> Any:
    """Return the cells as floats, all of which have to be finite."""
    table = as_floats(cells)
    has_gap = ~np.isfinite(table).all(axis=0)
    refuse_gaps(names, cells, has_gap, what, wanted="a finite number")
    return table


def is_constant(rows: Any) -> Any:
    """Flag the columns that hold one value."""
    return (rows == rows[0]).all(axis=0)


def show_flagged(names: Names, flags: Any) -> str:
    """Name the nodes whose columns are flagged."""
    return names.show(np.flatnonzero(flags).tolist())


def is_symmetric(table: Any) -> bool:
    """Tell a covariance matrix that was passed for measurements."""
    is_square = table.ndim == 2 and table.shape[0] == table.shape[1]
    if not is_square or len(table) < 2:
        return False
    is_numeric = table.dtype.kind in "iuf"
    return bool(is_numeric and np.allclose(table, table.T, atol=0))
