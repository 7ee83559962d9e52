"""The tables of a study, from a list of pairs or from one long table."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._boundary.messages import show, show_all
from .._boundary.names import Names
from .._kernels.support.masks import Nodes
from .columns import (
    as_floats,
    as_frame,
    cells_of,
    holds_levels,
    is_symmetric,
    near_label,
    places,
)
from .covariates import Covariate, covariate_of, refuse_nodes
from .missing import is_missing, refuse_gaps
from .targets import is_blank, targets_of_rows, unused_targets


class Table(NamedTuple):
    """Some rows, with a column for each node in order."""

    name: str  # for messages
    targets: Nodes
    cells: Any  # [row, node]
    floats: Any  # the same, or NaN
    is_label: Any  # for each column, whether it holds text, truth values or categories
    covariates: list[Covariate]

    def only(self, rows: list[int]) -> "Table":
        """Return the same table with some of its rows."""
        return self._replace(
            cells=self.cells[rows],
            floats=self.floats[rows],
            covariates=[covariate.only(rows) for covariate in self.covariates],
        )


def tables_of(
    names: Names, data: Any, experiments: Any, control: Any, covariates: list[Any]
) -> tuple[list[Table], list[str]]:
    """Return the observations, which may have no rows, each experiment, and doubts."""
    refuse_nodes(names, covariates)
    data = as_frame(data)
    doubts = []
    if isinstance(experiments, str):
        observed, others = _split(names, data, experiments, control, covariates)
        if not others and is_blank(names, data[experiments]):
            doubts.append(
                f"The column {show(experiments)} is empty in every row, so all rows "
                "are taken as observations. If some are from experiments, write their "
                "targets there. Otherwise drop that column, and leave experiments out."
            )
    elif control is not None:
        raise TypeError(
            "control labels the observational rows of one long table. Pass the name "
            "of that table's column of targets as experiments, or leave control out."
        )
    else:
        observed = None
        if data is not None:
            observed = _whole(names, data, "data", frozenset(), covariates)
        others = _listed(names, experiments, covariates)
        column = None if others else unused_targets(names, data, used=covariates)
        if column is not None:
            doubts.append(
                f"The column {show(column)} looks as if it named the targets of "
                "experiments, but all rows are taken as observations. If it does, pass "
                f"experiments={show(column)}. Otherwise drop that column."
            )

    # The first table is always the observations, even if it has no rows.
    if observed is None:
        if not others:
            raise ValueError("There are no rows: data is None, with no experiments.")
        empty = others[0].only(rows=[])
        observed = empty._replace(name="data", targets=frozenset())
    return [observed, *others], doubts


def pairs_of(experiments: Any) -> list[Any]:
    """List the pairs of targets and tables."""
    items = experiments.items() if isinstance(experiments, Mapping) else experiments
    pairs = list(items) if isinstance(items, Iterable) else [items]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise TypeError(
            "experiments must be a list of pairs, such as [(target, table)], or [] for "
            "none. For several targets at once, write [({a, b}, table)]. If data holds "
            "all the rows, give the name of its column of targets."
        )
    return pairs


def _listed(names: Names, experiments: Any, covariates: list[Any]) -> list[Table]:
    """Return a table for each pair of some targets and a frame."""
    tables = []
    for i, (targets, frame) in enumerate(pairs_of(experiments)):
        (nodes,) = names.experiments([targets])
        on = names.show(nodes) or "no node"
        name = f"The table of experiments[{i}], on {on},"
        tables.append(_whole(names, frame, name, frozenset(nodes), covariates))
    return tables


def _whole(
    names: Names, frame: Any, name: str, targets: Nodes, covariates: list[Any]
) -> Table:
    """Return all the rows of a frame or an array as one table."""
    frame = as_frame(frame)
    cells = cells_of(names, frame, name)
    if cells.dtype.kind == "f" and is_symmetric(cells):
        raise ValueError(
            f"{name} is square and symmetric, so it looks like a covariance matrix. "
            "Pass the measurements themselves, with one sample in each row."
        )
    is_categorical = _is_categorical(names, frame, name)
    columns = [covariate_of(frame, label, name) for label in covariates]
    return _table(names, name, targets, cells, is_categorical, columns)


def _split(
    names: Names, frame: Any, column: str, control: Any, covariates: list[Any]
) -> tuple[Table | None, list[Table]]:
    """Group the rows of a long table by their targets, in order of first appearance."""
    _check_column_of_targets(names, frame, column, covariates)
    cells = cells_of(names, frame, "data")
    is_categorical = _is_categorical(names, frame, "data")
    columns = [covariate_of(frame, label, "data") for label in covariates]

    rows_of: dict[Nodes | None, list[int]] = {None: []}  # None is for the observations
    for i, targets in enumerate(targets_of_rows(names, frame[column], column, control)):
        rows_of.setdefault(targets, []).append(i)

    def table(name: str, targets: Nodes, rows: list[int]) -> Table:
        own = [covariate.only(rows) for covariate in columns]
        return _table(names, name, targets, cells[rows], is_categorical, own)

    observed = None
    if rows_of[None]:
        observed = table("The control group", frozenset(), rows_of[None])
    experiments = []
    for targets, rows in rows_of.items():
        if targets is not None:
            name = f"The experiment on {names.show(sorted(targets))}"
            experiments.append(table(name, targets, rows))
    return observed, experiments


def _check_column_of_targets(
    names: Names, frame: Any, column: str, covariates: list[Any]
) -> None:
    """Require that a frame has this column just once, and has no other use for it."""
    if not hasattr(frame, "columns"):
        raise TypeError(
            f"experiments={show(column)} names a column, so data must be a frame, not "
            f"{type(frame).__name__}. Otherwise experiments is a list of pairs, such "
            "as [(target, table)]."
        )
    times = list(frame.columns).count(column)
    if times != 1:
        found = "several columns" if times else "no column"
        hint = "" if times else near_label(frame, column)
        raise ValueError(
            f"data has {found} named {show(column)}, for the targets. It has "
            f"{show_all(frame.columns)}.{hint}"
        )
    if column in names:
        raise ValueError(
            f"The column {show(column)} cannot both be a node and name the targets."
        )
    if column in covariates:
        raise ValueError(
            f"The column {show(column)} cannot both be a covariate and name the "
            "targets. To allow each experiment its own offsets, pass center=True."
        )


def _is_categorical(names: Names, frame: Any, name: str) -> Any:
    """Flag the columns whose type says that they hold levels."""
    if hasattr(frame, "columns") and hasattr(frame, "dtypes"):
        dtypes = list(frame.dtypes)
        of_levels = {dtype for dtype in set(dtypes) if holds_levels(dtype)}
        if of_levels:
            node_places = places(names, frame, name)
            return np.array([dtypes[i] in of_levels for i in node_places])
    return np.zeros(len(names.nodes), dtype=bool)


def _table(
    names: Names,
    name: str,
    targets: Nodes,
    cells: Any,
    is_categorical: Any,
    covariates: list[Covariate],
) -> Table:
    """Return some cells as a table, unless one of them is missing."""
    floats = as_floats(cells)
    holds_truth_values = cells.dtype.kind == "b"
    is_label = is_categorical | holds_truth_values
    has_gap = ~np.isfinite(floats).all(axis=0)

    # In an array of text or objects, a column that is not all finite numbers is taken
    # as labels. It then has a gap only if one of its cells is missing.
    is_numeric = cells.dtype.kind in "biuf"
    if not is_numeric:
        for v in np.flatnonzero(has_gap):
            is_label[v] = True
            has_gap[v] = any(map(is_missing, cells[:, v]))
    refuse_gaps(names, cells, has_gap, name, wanted="a value", targets=targets)
    return Table(name, targets, cells, floats, is_label, covariates)
