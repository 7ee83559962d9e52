"""The tables of a whole study: checked, and put in the form that its model takes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._boundary.messages import show, warn
from .._boundary.numbered import Numbered
from .._kernels.support.masks import Nodes
from .._kernels.weighing.study import Study
from .columns import as_floats, cells_of, is_symmetric, numbers_of, places, refuse_gaps

Model: TypeAlias = Literal["gaussian", "discrete"]

_MOST_LEVELS = 20  # of a discrete column that holds fractions
_FEWEST_ROWS = 10  # of an experiment, in which a constant column cannot be chance
_GAPS = "", "?", "n/a", "<na>", "nan", "inf", "-inf"
_DECIMAL = re.compile(r"\d[.,]\d")  # in text, such as "1,5" or "1.5 mg"


class _Table(NamedTuple):
    name: str  # for messages
    targets: Nodes
    cells: Any
    floats: Any  # the same, or NaN
    is_label: Any  # for each column, whether it holds text, truth values or categories


def study_of(
    graph: Numbered,
    data: Any,
    experiments: Any,
    model: Model | None,
    soft: bool,
    center: bool,
) -> Study:
    """Check the tables. The study holds copies of them, with the observations first."""
    tables = [_table(graph, data, "data", frozenset())]
    for i, (targets, frame) in enumerate(_pairs(experiments)):
        (nodes,) = graph.experiments([targets])
        name = f"The table of experiments[{i}], on {graph.show(nodes) or 'no node'},"
        tables.append(_table(graph, frame, name, frozenset(nodes)))
    if (model or _model_of(graph, tables)) == "gaussian":
        rows, levels = _standardised(graph, tables, center), None
    elif center:
        raise ValueError("center=True goes with continuous data, not with discrete.")
    else:
        rows, levels = _coded(graph, tables)
        _warn_of_new_levels(graph, tables, rows)
    targets = [table.targets for table in tables]
    return Study([*zip(targets, rows, strict=True)], levels, soft, center)


def _pairs(experiments: Any) -> list[Any]:
    items = experiments.items() if isinstance(experiments, Mapping) else experiments
    pairs = list(items) if isinstance(items, Iterable) else [items]
    if not all(isinstance(x, tuple | list) and len(x) == 2 for x in pairs):
        raise TypeError(
            "experiments must be a list of pairs, such as [(target, table)], or [] for "
            "none. For several targets at once, write [({a, b}, table)]."
        )
    return pairs


def _table(graph: Numbered, frame: Any, name: str, targets: Nodes) -> _Table:
    cells = cells_of(graph, frame, name)
    if cells.dtype.kind == "f" and is_symmetric(cells):
        raise ValueError(
            f"{name} is square and symmetric, so it looks like a covariance matrix. "
            "Pass the measurements themselves, with one sample in each row."
        )
    floats = as_floats(cells)
    is_label = np.full(len(graph.nodes), cells.dtype.kind == "b")
    has_gap = ~np.isfinite(floats).all(axis=0)
    for i in np.flatnonzero(has_gap) if cells.dtype.kind not in "biuf" else ():
        is_label[i] = True
        has_gap[i] = any(map(_is_missing, cells[:, i]))
    unread = [v for v in sorted(targets) if has_gap[v]]
    if unread:
        raise ValueError(
            f"{name} has NaN, or another gap, for its target {graph.show(unread)}. "
            "That column must hold the level that the target really had, on the scale "
            "of data. Do not make one up: the other columns are weighed against it."
        )
    refuse_gaps(graph, has_gap, name, "a value")
    if hasattr(frame, "columns") and hasattr(frame, "dtypes"):
        kinds = list(frame.dtypes)
        named = {x for x in set(kinds) if str(x).lower().startswith(("bool", "categ"))}
        if named:
            is_label |= [kinds[i] in named for i in places(graph, frame, name)]
    return _Table(name, targets, cells, floats, is_label)


def _is_missing(cell: Any) -> bool:
    text = str(cell).strip()
    return cell is None or text in ("NA", "NaT") or text.lower() in _GAPS


def _model_of(graph: Numbered, tables: list[_Table]) -> Model:
    """Tell the model from the columns, if they leave no doubt."""
    is_label = np.any([table.is_label for table in tables], axis=0)
    is_real = np.zeros_like(is_label)
    for table in tables:
        is_real |= ~is_label & (table.floats != np.rint(table.floats)).any(axis=0)
    if is_real.all():
        return "gaussian"
    if is_label.all():
        return "discrete"
    if not is_label.any() and not is_real.any():
        raise ValueError(
            "All the columns are whole numbers. Pass model='discrete' if they stand "
            "for levels, or model='gaussian' if they are amounts."
        )
    _refuse_constants(graph, _is_constant(np.vstack([x.floats for x in tables])))
    kinds = {
        "labels": is_label,
        "whole numbers": ~is_label & ~is_real,
        "fractions": is_real,
    }
    found = "; ".join(f"{k} in {_show(graph, x)}" for k, x in kinds.items() if x.any())
    advice = (
        "Write any labels as numbers and pass model='gaussian'. Or sort the fractions "
        "into a few levels, at the same cut points in every table, and pass "
        "model='discrete'."
        if is_real.any()
        else "If the numbers stand for levels too, pass model='discrete'."
    )
    example = _some_text(tables, is_label)
    raise ValueError(f"The columns are of mixed kinds: {found}.{example} {advice}")


def _some_text(tables: list[_Table], flags: Any) -> str:
    """Quote a cell that is no number, if the flagged columns have one."""
    for table in tables:
        for cell in table.cells[:, flags].flat:
            if isinstance(cell, str) and _number(cell) is None:
                return f" One cell is the text {show(str(cell))}."
    return ""


def _standardised(graph: Numbered, tables: list[_Table], center: bool) -> list[Any]:
    """Put each column in units of its observed spread, about its observed mean."""
    arrays = [numbers_of(graph, table.cells, table.name) for table in tables]
    if len(arrays[0]) < 2:
        raise ValueError("data has too few rows: 1, where a spread needs at least 2.")
    _refuse_constants(graph, _is_constant(arrays[0]))
    for table, rows in zip(tables[1:], arrays[1:], strict=True):
        is_odd = _is_constant(rows) & (len(rows) >= _FEWEST_ROWS)
        is_odd[[*table.targets]] = False
        if is_odd.any():
            raise ValueError(
                f"{table.name} is constant for {_show(graph, is_odd)}. If the "
                "experiment set that too, list it among the targets. If it is stuck at "
                "a limit of detection, the model cannot use this table; leave it out."
            )
    size = np.abs(arrays[0]).max(axis=0)  # so that no square overflows, in any unit
    arrays = [x / size for x in arrays]
    mean, spread = arrays[0].mean(axis=0), arrays[0].std(axis=0)
    return [(x - (x.mean(axis=0) if center else mean)) / spread for x in arrays]


def _coded(graph: Numbered, tables: list[_Table]) -> tuple[list[Any], Any]:
    """Replace the levels of each column by numbers. Any table may add a level."""
    floats = np.vstack([table.floats for table in tables])
    coded = np.empty(floats.shape, dtype=np.int64)
    is_number = np.array([~np.isnan(table.floats[0]) for table in tables])
    has_fractions = (np.abs(floats - np.rint(floats)) > 0).any(axis=0)
    for i, column in enumerate(floats.T):
        if not is_number[:, i].all():  # so that 1, 1.0 and "1" are one level here too
            cells = [cell for table in tables for cell in table.cells[:, i]]
            column = np.array(list(map(_level, cells)))
            has_fractions[i] = any(map(_DECIMAL.search, set(map(str, cells))))
        coded[:, i] = np.unique(column, return_inverse=True)[1]
    levels = coded.max(axis=0, initial=0) + 1
    _refuse_constants(graph, levels == 1)
    is_odd = (levels > _MOST_LEVELS) & has_fractions
    if is_odd.any():
        raise ValueError(
            f"{_show(graph, is_odd)} cannot be discrete, with over {_MOST_LEVELS} "
            f"different fractions.{_some_text(tables, is_odd)} If all columns are "
            "amounts, read them as numbers (a decimal comma needs decimal=',' in "
            "pandas) and pass model='gaussian'. Or sort these into a few levels, at "
            "the same cut points in every table."
        )
    ends = np.cumsum([len(table.cells) for table in tables])
    return np.split(coded, ends[:-1]), levels


def _warn_of_new_levels(graph: Numbered, tables: list[_Table], rows: list[Any]) -> None:
    """Doubt a column in which a quarter of the rows have levels that data lacks."""
    seen = np.zeros((max(x.max(initial=0) for x in rows) + 1, len(graph.nodes)), bool)
    columns = np.arange(len(graph.nodes))
    seen[rows[0], columns] = True
    for table, own in zip(tables[1:], rows[1:], strict=True):
        is_new = ~seen[own, columns]
        is_odd = is_new.mean(axis=0) >= 1 / 4
        if is_odd.any():
            i = is_odd.argmax()
            new, old = table.cells[is_new[:, i].argmax(), i], tables[0].cells[0, i]
            warn(
                f"{table.name} has levels that data lacks, for {_show(graph, is_odd)}: "
                f"such as {show(str(new))}, where data has {show(str(old))}. They are "
                "taken as new levels. If they are not, the probabilities are wrong: "
                "spell the levels alike, and use the same cut points in every table."
            )
            return


def _level(cell: Any) -> str:
    number = _number(cell)
    return str(cell).strip() if number is None else repr(number)


def _number(cell: Any) -> float | None:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return None


def _is_constant(rows: Any) -> Any:
    return (rows == rows[0]).all(axis=0)


def _refuse_constants(graph: Numbered, is_constant: Any) -> None:
    if is_constant.any():
        raise ValueError(
            f"data is constant for {_show(graph, is_constant)}, so it says nothing of "
            "the edges there. Take such nodes out of G with G.remove_nodes_from, and "
            "their columns out of any arrays."
        )


def _show(graph: Numbered, flags: Any) -> str:
    return graph.show(np.flatnonzero(flags).tolist())
