"""Cells that hold no measurement: gaps, infinities and codes for missing values."""

import math
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from .._boundary.messages import show
from .._boundary.names import Names

_EMPTY = "", "nan", "<na>"  # in any case, as are the next
_CODES = "?", "*", ".", "n/a", "\\n", "#n/a", "#div/0!", "#num!", "#value!", "#null!"
_CAPITAL_CODES = "NA", "NaT", "NULL"  # "null" may be a genotype, and "Na" an element
_NINES = re.compile(r"-?99+(\.9+|\.0)|-9\.0")  # as floats print: 99.0, -999.9 or -9.0


def number(cell: Any) -> float | None:
    """Return a cell as a float, if it can be read as one."""
    try:
        return float(cell)
    except (TypeError, ValueError):
        return None


def is_empty(cell: Any) -> bool:
    """Tell None, NaN and blank text."""
    return cell is None or str(cell).strip().lower() in _EMPTY


def is_missing(cell: Any) -> bool:
    """Tell a cell that is neither a finite number nor a level."""
    return is_empty(cell) or _is_code(cell) or _is_infinite(cell)


def _is_code(cell: Any) -> bool:
    text = str(cell).strip()
    return text in _CAPITAL_CODES or text.lower() in _CODES


def _is_infinite(cell: Any) -> bool:
    value = number(cell)
    return value is not None and math.isinf(value)


def refuse_gaps(
    names: Names,
    cells: Any,
    has_gap: Any,
    what: str,
    wanted: str,
    targets: Collection[int] = (),
) -> None:
    """Name the columns that are flagged, if there are any, and what they hold."""
    nodes = np.flatnonzero(has_gap).tolist()
    if not nodes:
        return

    # A gap in a target's column needs advice of its own, so those are named first.
    unread = [v for v in nodes if v in targets]
    if unread:
        nodes = unread

    # If no cell is missing, the column was flagged for text that is no number.
    missing_cells = (cell for cell in cells[:, nodes].flat if is_missing(cell))
    cell = next(missing_cells, "text")

    found = f"NaN, or something else that is not {wanted},"
    advice = _how_to_drop(names, cells, nodes)
    if _is_infinite(cell):
        found = str(number(cell))
        if found == "-inf":
            advice = (
                "That is the logarithm of 0. Take np.log1p of the raw values instead, "
                "in every table, or drop those rows."
            )
        else:
            advice = "It may come from a division by 0. Drop those rows first."
    elif _is_code(cell):
        found = f"{show(str(cell))}, a code for a missing value,"
        advice += " If it is a real level, rename it."
    elif not is_empty(cell):
        advice = "Write its cells as numbers, or leave it out if it is no variable."
    if unread and not _is_infinite(cell):
        raise ValueError(
            f"{what} has {found} for its target {names.show(unread)}. That column must "
            "hold the level that the target really had, on the scale of the other "
            "tables. Do not make one up: the other columns are weighed against it."
        )
    raise ValueError(f"{what} has {found} for {names.show(nodes)}. {advice}")


def _how_to_drop(names: Names, cells: Any, nodes: list[int]) -> str:
    """Advise dropping rows or, if none would be left, columns."""
    flag_missing = np.vectorize(is_missing, otypes=[bool])
    is_gap = flag_missing(cells[:, nodes])  # [row, one of the nodes]
    empty = np.array(nodes)[is_gap.all(axis=0)].tolist()
    if empty:
        return (
            f"There is no value at all for {names.show(empty)}. Drop that column from "
            "every table, and its node from any graph that you pass."
        )
    if is_gap.any(axis=1).all():
        return "Every row has a gap, so first drop the columns that have the most."
    return (
        "Drop those rows first. Made-up values, such as the column's mean, would cause "
        "false edges."
    )


def numeric_code(column: Any, is_discrete: bool) -> float | None:
    """Return an extreme of a column that is unlikely to be a measurement, if any.

    A number of nines, such as -999, is doubted if it is the only negative value, or is
    further from the others than their whole range. Any other has to be ten ranges away.
    """
    values = np.unique(column[~np.isnan(column)])
    if len(values) < 3:
        return None

    # The values are sorted. Each extreme is paired with all the others.
    lowest = values[0], values[1:]
    highest = values[-1], values[:-1]
    for value, rest in (lowest, highest):
        distance = np.abs(rest - value).min()
        ranges = distance / (rest[-1] - rest[0])
        is_only_negative = value < 0 <= rest[0]
        if is_nines(value) and (ranges > 1 or is_only_negative):
            return float(value)
        if ranges > 10 and len(rest) >= 20 and not is_discrete:
            return float(value)
    return None


def is_nines(value: float) -> bool:
    """Tell a number such as 99, -9 or -999.9."""
    return bool(_NINES.fullmatch(str(float(value))))
