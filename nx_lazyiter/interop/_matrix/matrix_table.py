"""Finding a square matrix, and the names of its nodes, among rows of cells."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text.grid import MISSING, Row, folded, number

_CORNER = re.compile(r"|#|id|index|row.*|unnamed: 0|x|\.\.\.1", re.IGNORECASE)


class MatrixTable(NamedTuple):
    """The rows of a matrix without their labels, and its names if it has any."""

    rows: list[Row]
    names: list[str] | None


def find_matrix(rows: list[Row], header: bool | None = None) -> MatrixTable:
    """Count rows from the bottom, where no title can mislead."""
    rows = _without_comments(rows)
    if not rows:
        raise GraphFormatError("The text is empty, so it holds no matrix.")
    width = len(rows[-1].cells)
    top = len(rows)
    while top and _is_data(rows[top - 1], width):
        top -= 1
    # Either each row has a label, or the matrix is as tall as it is wide.
    found = len(rows) - top
    firsts = [row.cells[0] for row in rows[-width:]]
    is_bare = found >= width and bool(firsts[0]) and all(map(_is_cell, firsts))
    n = width if is_bare and not (header and len(rows) == width) else width - 1
    if not n or not n <= found <= n + 1:
        raise _not_square(rows, top, width)
    if (
        found > n
        and top
        and all(rows[top - 1].cells)
        and len(rows[top - 1].cells) == width > 1
    ):
        raise _not_square(rows, top, width)  # numbers for names, below a real header
    body = rows[-n:]
    above = rows[-n - 1] if len(rows) > n else None
    columns = _header(above, n, width, header)
    for row in rows[: -n - 1]:
        numbers = sum(number(cell) is not None for cell in row.cells)
        if numbers > max(1, sum(map(bool, row.cells)) / 2) and not row.is_comment:
            raise GraphFormatError(
                "These numbers stand above the matrix, and are no part of it. A file "
                "can hold one matrix, with each row on one line. If they are a title, "
                "put '# ' before them.",
                row.line,
            )
    if n == width:
        return MatrixTable(body, columns)
    labels = [row.cells[0] for row in body]
    if columns is None and all(map(_is_cell, labels)):
        raise _not_square(rows, top, width)
    if above and columns:
        may_count = len(above.cells) == n or bool(_CORNER.fullmatch(above.cells[0]))
        if not may_count and len(set(labels)) < n:
            raise _not_square(rows, top, width)
        labels = names_from(labels, columns, may_count, [row.line for row in body])
    return MatrixTable([Row(row.line, row.cells[1:]) for row in body], labels)


def value(cell: str) -> Any:
    """Return a cell's number, NaN if it says that one is missing, or else its text."""
    if (found := number(cell)) is not None:
        return found
    return math.nan if cell.strip().lower() in MISSING[1:] else cell


def names_from(
    rows: Sequence[Any],
    columns: Sequence[Any],
    may_count: bool,
    lines: Sequence[int] = (),
) -> list[Any]:
    """Return the names of the nodes, once the row labels are found to agree."""
    if list(rows) == list(columns):
        return list(columns)
    rows, columns = ([_strip(x) for x in labels] for labels in (rows, columns))
    counted = [number(str(label)) for label in rows]
    is_count = counted in ([*range(len(rows))], [*range(1, len(rows) + 1)])
    if (
        may_count
        and is_count
        and {*counted}.isdisjoint(number(str(x)) for x in columns)
    ):
        return list(columns)  # the rows were only numbered
    names = []
    taken = set(columns)
    for i, (row, column) in enumerate(zip(rows, columns, strict=True)):
        if row == column or (row not in taken and _is_same(row, column)):
            names.append(column)
        elif isinstance(row, str) and _as_r_would(row) == column:
            names.append(row)
        else:
            raise GraphFormatError(
                f"Row {i} is labelled {show(row)}, but column {i} is labelled "
                f"{show(column)}. Both need the same labels in the same order.",
                lines[i] if lines else None,
            )
    return names


def _strip(label: Any) -> Any:
    return label.strip().strip('"') if isinstance(label, str) else label


def _is_same(row: Any, column: Any) -> bool:
    """Allow for pandas, which turns row labels into numbers or NaN if it can."""
    if folded(str(row)) == folded(str(column)):
        return True
    if str(row).lower() in ("", "nan", "<na>"):
        return str(column).lower() in MISSING
    return (same := number(str(row))) is not None and same == number(str(column))


def _as_r_would(name: str) -> str:
    """Return the column name that R's data frames make of a name."""
    is_keyword = name in (
        "NA",
        "TRUE",
        "FALSE",
        "NULL",
        "Inf",
        "NaN",
        "if",
        "in",
        "for",
    )
    prefix = "" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X"
    return prefix + re.sub(r"[^\w.]", ".", name) + "." * is_keyword


def _without_comments(rows: list[Row]) -> list[Row]:
    """Drop those within and below the matrix. One above it may be its header."""
    first = next((i for i, row in enumerate(rows) if not row.is_comment), len(rows))
    width = next((len(r.cells) for r in reversed(rows) if not r.is_comment), 0)
    kept = rows[:first]
    kept += [r for r in rows[first:] if not r.is_comment or _is_labelled(r, width)]
    while kept and kept[-1].cells[0][:1] == "#" and not _is_cell(kept[-1].cells[-1]):
        kept.pop()
    return kept


def _is_labelled(row: Row, width: int) -> bool:
    """Tell a row or a header that only seems a comment, as after the label "# of"."""
    return len(row.cells) == width and not row.is_spaced and row.cells[0][:1] == "#"


def _is_cell(cell: str) -> bool:
    return number(cell) is not None or cell.lower() in MISSING


def _is_data(row: Row, width: int) -> bool:
    cells = row.cells[1:] or row.cells
    return len(row.cells) == width and any(cells) and all(map(_is_cell, set(cells)))


def _header(
    above: Row | None, n: int, width: int, wanted: bool | None
) -> list[str] | None:
    """Return the names in the row above the matrix, unless it is a title."""
    cells = above.cells if above else []
    if cells and cells[0].startswith("#") and len(cells) - (cells[0] == "#") == n:
        # As numpy.savetxt writes it.
        cells = [x.rstrip(",") for x in (cells[0][1:].strip(), *cells[1:])][-n:]
    is_title = sum(map(bool, cells)) < min(n, 2) or (cells or ["#"])[0].startswith("# ")
    if above and above.is_comment and above.is_spaced and n == width and not wanted:
        is_title |= "adjacency matrix" in " ".join(cells).lower()
        if len(above.cells) == n:
            cells = cells[1:]  # the comment's sign is no name
    if wanted is not False and len(cells) in (n, width) and not is_title:
        return cells[-n:]
    is_near = wanted is None and abs(len(cells) - n) == 1  # a name too few or too many
    if wanted or (above and not is_title and (is_near or _is_data(above, len(cells)))):
        raise GraphFormatError(
            f"The matrix has {n} columns, so it needs {n} rows and, above them, a "
            f"header of {n} names or none. To skip a title, pass header=False.",
            above.line if above else None,
        )
    return None


def _not_square(rows: list[Row], top: int, width: int) -> GraphFormatError:
    """Blame the row that broke off the matrix, if that was one of its rows."""
    if width > 1 and len(rows) - top == width:
        for cell, line in ((row.cells[0], row.line) for row in rows[top:]):
            if not cell:
                return GraphFormatError("A cell is empty. Write 0 for no edge.", line)
            if not _is_cell(cell):
                said = f"{show(cell)} is not a number, so this is no matrix."
                return GraphFormatError(said, line)
    row = rows[top - 1]
    words = [cell for cell in row.cells[1:] or row.cells if not _is_cell(cell)]
    is_faulty = words or len(row.cells) != width
    if top and is_faulty and (top == len(rows) or 2 * len(words) < len(row.cells) - 1):
        fault = (
            f"{show(words[0])} is not a number"
            if words
            else f"This row has {len(row.cells)} cells, but the last has {width}"
        )
        return GraphFormatError(f"{fault}, so this is no matrix.", row.line)
    return GraphFormatError(
        f"The matrix must be square, but it has {len(rows) - top} rows of {width} "
        "cells." + " If it was printed in several blocks, save it as CSV." * (top > 1)
    )
