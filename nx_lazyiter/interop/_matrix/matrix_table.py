"""Finding a square matrix, and the names of its nodes, among rows of cells."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text.grid import MISSING, WORDS_FOR_MISSING, Row, folded, number

# A title above row numbers: none, "#", "row no.", pandas' "Unnamed: 0" or R's "...1".
_CORNER = re.compile(r"|#|id|index|row.*|unnamed: 0|x|\.\.\.1", re.IGNORECASE)
# A name in R begins with a letter, or with a dot that no digit follows: "a1" or ".a".
_R_NAME_START = re.compile(r"[^\W\d_]|\.(?!\d)")
_NOT_IN_R_NAMES = re.compile(r"[^\w.]")  # such as a space or a hyphen
_R_KEYWORDS = ("NA", "TRUE", "FALSE", "NULL", "Inf", "NaN", "if", "in", "for")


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
    top = len(rows)  # where the block of numbers begins
    while top and _is_data(rows[top - 1], width):
        top -= 1
    n = _count_nodes(rows, top, width, header)

    body = rows[-n:]
    above = rows[-n - 1] if len(rows) > n else None
    columns = _header(above, n, width, header)
    _refuse_numbers_in_titles(rows[: -n - 1])
    if n == width:
        return MatrixTable(body, columns)

    # Each row begins with a label. If there is no header and those are all numbers,
    # this is more likely a matrix that lacks a row.
    labels = [row.cells[0] for row in body]
    if columns is None and all(map(_is_cell, labels)):
        raise _not_square(rows, top, width)
    if above and columns:
        may_count = len(above.cells) == n or bool(_CORNER.fullmatch(above.cells[0]))
        if not may_count and len(set(labels)) < n:
            raise _not_square(rows, top, width)
        labels = names_from(labels, columns, may_count, [row.line for row in body])
    return MatrixTable([Row(row.line, row.cells[1:]) for row in body], labels)


def _count_nodes(rows: list[Row], top: int, width: int, header: bool | None) -> int:
    """Return the size of the matrix in the block of numbers ``rows[top:]``."""
    # Either each row has a label, or the matrix is as tall as it is wide.
    height = len(rows) - top
    firsts = [row.cells[0] for row in rows[-width:]]
    is_bare = height >= width and bool(firsts[0]) and all(map(_is_cell, firsts))
    has_no_room_for_header = header and len(rows) == width
    n = width if is_bare and not has_no_room_for_header else width - 1

    # The block has a row more than the matrix if the header's names are numbers.
    if n == 0 or height not in (n, n + 1):
        raise _not_square(rows, top, width)

    # But below a real header, that row is one too many.
    if height > n and top > 0 and width > 1:
        titles = rows[top - 1].cells
        if all(titles) and len(titles) == width:
            raise _not_square(rows, top, width)
    return n


def _refuse_numbers_in_titles(titles: list[Row]) -> None:
    """Refuse a row with several numbers, if they fill most of its cells."""
    for row in titles:
        filled = [cell for cell in row.cells if cell]
        numbers = sum(number(cell) is not None for cell in filled)
        if numbers > max(1, len(filled) / 2) and not row.is_comment:
            raise GraphFormatError(
                "These numbers stand above the matrix, and are no part of it. A file "
                "can hold one matrix, with each row on one line. If they are a title, "
                "put '# ' before them.",
                row.line,
            )


def value(cell: str) -> Any:
    """Return a cell's number, NaN if it says that one is missing, or else its text."""
    found = number(cell)
    if found is not None:
        return found
    return math.nan if cell.strip().lower() in WORDS_FOR_MISSING else cell


def names_from(
    rows: Sequence[Any],
    columns: Sequence[Any],
    may_count: bool,
    lines: Sequence[int] = (),
) -> list[Any]:
    """Return the names of the nodes, once the row labels are found to agree."""
    if list(rows) == list(columns):
        return list(columns)
    rows = [_strip(label) for label in rows]
    columns = [_strip(label) for label in columns]
    if may_count and _are_row_numbers(rows, columns):
        return list(columns)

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


def _are_row_numbers(rows: Sequence[Any], columns: Sequence[Any]) -> bool:
    """Tell labels that count the rows from 0 or 1, and that name no column."""
    n = len(rows)
    numbers = [number(str(label)) for label in rows]
    if numbers not in (list(range(n)), list(range(1, n + 1))):
        return False
    return set(numbers).isdisjoint(number(str(label)) for label in columns)


def _strip(label: Any) -> Any:
    return label.strip().strip('"') if isinstance(label, str) else label


def _is_same(row: Any, column: Any) -> bool:
    """Allow for pandas, which turns row labels into numbers or NaN if it can."""
    if folded(str(row)) == folded(str(column)):
        return True
    if str(row).lower() in ("", "nan", "<na>"):
        return str(column).lower() in MISSING
    row_number = number(str(row))
    return row_number is not None and row_number == number(str(column))


def _as_r_would(name: str) -> str:
    """Return the column name that R's data frames make of a name."""
    column = _NOT_IN_R_NAMES.sub(".", name)
    if not _R_NAME_START.match(name):
        column = "X" + column
    if name in _R_KEYWORDS:
        column += "."
    return column


def _without_comments(rows: list[Row]) -> list[Row]:
    """Drop those within and below the matrix. One above it may be its header."""
    plain = [i for i, row in enumerate(rows) if not row.is_comment]
    first = plain[0] if plain else len(rows)
    width = len(rows[plain[-1]].cells) if plain else 0
    kept = rows[:first]
    kept += [
        row for row in rows[first:] if not row.is_comment or _is_labelled(row, width)
    ]

    # At the bottom, even "#note" is a comment, unless it ends as a row of cells does.
    while kept and kept[-1].cells[0][:1] == "#" and not _is_cell(kept[-1].cells[-1]):
        kept.pop()
    return kept


def _is_labelled(row: Row, width: int) -> bool:
    """Tell a row or a header that only seems a comment, as after the label "# of"."""
    return len(row.cells) == width and not row.is_spaced and row.cells[0][:1] == "#"


def _is_cell(cell: str) -> bool:
    return number(cell) is not None or cell.lower() in MISSING


def _is_data(row: Row, width: int) -> bool:
    cells = _after_label(row)
    return len(row.cells) == width and any(cells) and all(map(_is_cell, set(cells)))


def _after_label(row: Row) -> list[str]:
    """Return the cells that cannot be a label. A lone cell is none."""
    return row.cells[1:] if len(row.cells) > 1 else row.cells


def _header(
    above: Row | None, n: int, width: int, wanted: bool | None
) -> list[str] | None:
    """Return the names in the row above the matrix, unless it is a title."""
    if above is None:
        if wanted:
            raise _no_header(n, line=None)
        return None

    cells = _without_savetxt_sign(above.cells, n)
    filled = [cell for cell in cells if cell]
    is_title = len(filled) < min(n, 2) or cells[0].startswith("# ")
    if above.is_comment and above.is_spaced and n == width and not wanted:
        if "adjacency matrix" in " ".join(cells).lower():
            is_title = True
        if len(above.cells) == n:
            cells = cells[1:]  # the comment's sign is no name

    if wanted is not False and len(cells) in (n, width) and not is_title:
        return cells[-n:]
    is_near = wanted is None and abs(len(cells) - n) == 1  # a name too few or too many
    if wanted or (not is_title and (is_near or _is_data(above, len(cells)))):
        raise _no_header(n, above.line)
    return None


def _without_savetxt_sign(cells: list[str], n: int) -> list[str]:
    """Take the "#" off n names, which numpy.savetxt writes as "# a,b" or "# a b"."""
    first, *others = cells
    names = len(others) if first == "#" else len(cells)
    if not first.startswith("#") or names != n:
        return cells
    unsigned = [first[1:].strip(), *others]
    return [cell.rstrip(",") for cell in unsigned[-n:]]


def _no_header(n: int, line: int | None) -> GraphFormatError:
    return GraphFormatError(
        f"The matrix has {n} columns, so it needs {n} rows and, above them, a "
        f"header of {n} names or none. To skip a title, pass header=False.",
        line,
    )


def _not_square(rows: list[Row], top: int, width: int) -> GraphFormatError:
    """Blame the row that broke off the matrix, if that was one of its rows."""
    # If the block is square, its first column holds no labels, and may hold the fault.
    height = len(rows) - top
    if width > 1 and height == width:
        for row in rows[top:]:
            cell = row.cells[0]
            if not cell:
                message = "A cell is empty. Write 0 for no edge."
                return GraphFormatError(message, row.line)
            if not _is_cell(cell):
                message = f"{show(cell)} is not a number, so this is no matrix."
                return GraphFormatError(message, row.line)

    # The row above the block is the matrix's if it is the last, or is mostly numbers.
    if top > 0:
        row = rows[top - 1]
        words = [cell for cell in _after_label(row) if not _is_cell(cell)]
        is_in_matrix = height == 0 or 2 * len(words) < len(row.cells) - 1
        if is_in_matrix and (words or len(row.cells) != width):
            if words:
                fault = f"{show(words[0])} is not a number"
            else:
                fault = f"This row has {len(row.cells)} cells, but the last has {width}"
            return GraphFormatError(f"{fault}, so this is no matrix.", row.line)

    message = f"The matrix must be square, but it has {height} rows of {width} cells."
    if top > 1:
        message += " If it was printed in several blocks, save it as CSV."
    return GraphFormatError(message)
