"""The column of a long table that names the targets of each row."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._boundary.messages import show, show_all
from .._boundary.names import Names
from .._kernels.support.masks import Nodes
from .missing import is_empty

_SEPARATORS = re.compile(r"\s*[+,;|]\s*")
_TITLES = re.compile(r"int|(target|interven|perturb|regime).*", re.IGNORECASE)


def targets_of_rows(
    names: Names, cells: Iterable[Any], column: str, control: Any
) -> list[Nodes | None]:
    """Return each row's targets, or None for an observation."""
    controls = control if names.is_several(control) else [control]
    labels = [_key(names, label) for label in controls]
    keys = [_key(names, cell) for cell in cells]
    distinct = list(dict.fromkeys(keys))

    # A control label may fill a cell, or be one item in a cell's list.
    items = {item for key in distinct for item in _items(names, key)}
    if control is not None and items.union(distinct).isdisjoint(labels):
        raise ValueError(
            f"No row has the control label {show_all(labels)} in the column "
            f"{show(column)}, which holds {show_all(distinct)}. Leave control out if "
            "the observational rows have empty cells (None), or if there are none."
        )

    # A key stays None, for an observation, unless it turns out to name targets.
    found: dict[Any, Nodes | None] = dict.fromkeys(distinct)
    for key in distinct:
        if key in labels:
            continue
        if key is None:
            raise ValueError(
                f"The column {show(column)} is empty in row {keys.index(None)}, "
                "counted from 0. Fill such cells in or drop their rows. If they are "
                f"observations too, pass control={show([*labels, None])}."
            )

        # A control beside a target, as in "b+ctrl", only pads the list.
        targets = [v for v in _items(names, key) if v in names or v not in labels]
        try:
            names.require(targets)
        except nx.NodeNotFound as error:
            advice = _about_unknown_target(names, key, has_control=control is not None)
            raise nx.NodeNotFound(
                f"In the column {show(column)}: {error} {advice}"
            ) from None
        if targets:
            found[key] = frozenset(names.index[v] for v in targets)
    return [found[key] for key in keys]


def _about_unknown_target(names: Names, key: Any, has_control: bool) -> str:
    """Give the advice that suits a cell which is neither a control nor a node."""
    if isinstance(key, str) and _names_a_node(names, key):
        separator = _SEPARATORS.findall(key)[0]
        return (
            "A cell with several targets must be a list, such as pandas' "
            f"str.split({separator!r}, regex=False) makes."
        )
    remedy = "add it to control" if has_control else "pass it as control"
    return (
        f"If this labels observational rows, {remedy}. Otherwise replace it by the "
        "name of the target's column, or by a list of such names."
    )


def is_blank(names: Names, cells: Iterable[Any]) -> bool:
    """Tell a column in which every cell is empty."""
    return all(_key(names, cell) is None for cell in cells)


def _key(names: Names, cell: Any) -> Any:
    """Make a cell hashable. An empty one is None, and a list of one is its item."""
    if isinstance(cell, np.generic):
        cell = cell.item()
    if names.is_several(cell):
        items = frozenset(_key(names, item) for item in cell) - {None}
        if len(items) > 1:
            return items
        return next(iter(items), None)
    if is_empty(cell) and cell not in names:  # a node may well be called "nan"
        return None
    return cell


def _items(names: Names, key: Any) -> list[Any]:
    return list(key) if names.is_several(key) else [key]


def column_of_targets(names: Names, frame: Any, labels: Collection[Any]) -> str | None:
    """Return one of some columns that looks as if it named the targets of the rows."""
    if not hasattr(frame, "columns"):
        return None
    times = Counter(frame.columns)
    for label in labels:
        if not isinstance(label, str) or times[label] != 1:
            continue
        column = frame[label]
        if _holds_numbers(column):
            # Any numbers can look like the nodes 0, 1, 2, so the title has to help.
            # There can be one value for each node, and one for the observations.
            has_few_values = 2 <= len(np.unique(column)) <= len(names.nodes) + 1
            if has_few_values and _TITLES.fullmatch(label.strip()):
                return label
        elif any(_names_a_node(names, cell) for cell in column):
            return label
    return None


def _holds_numbers(column: Any) -> bool:
    """Tell a column whose numpy type is a signed or unsigned integer, or a float."""
    dtype = getattr(column, "dtype", None)
    kind = getattr(dtype, "kind", "O")  # a type with no kind counts as objects
    return kind in "iuf"


def _names_a_node(names: Names, cell: Any) -> bool:
    """Tell a cell that names a node, alone or as one of several."""
    if isinstance(cell, str):
        return cell in names or any(part in names for part in _SEPARATORS.split(cell))
    return names.is_several(cell) and any(item in names for item in cell)


def unused_targets(names: Names, frame: Any, used: Collection[Any] = ()) -> str | None:
    """Look for such a column among those that are neither nodes nor otherwise used."""
    labels = getattr(frame, "columns", ())
    spare = [label for label in labels if label not in names and label not in used]
    return column_of_targets(names, frame, spare)
