"""Telling a graph's format from its text."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import dropwhile
from typing import Literal

from .._boundary.messages import show
from ..errors import GraphFormatError
from . import _dagitty_lists
from ._dot_syntax import kind_of
from ._files import numbered_lines
from ._grid import Grid, Row, number
from ._layout import named_header
from ._matrix_market import is_matrix_market
from ._matrix_table import Table, find_matrix
from ._modelstring import is_modelstring
from ._typed import unlisted, without_remarks
from ._unread import refuse_other_texts

Format = Literal["tetrad", "dagitty", "dot", "matrix", "edges", "modelstring"]

# A mark of dagitty's, and not part of a longer one or a cell of its own.
_MARK = re.compile(
    r"(?<![-<,;|])(?<![,;|][ \"])(?<!\bo)(?:<->|->|<-|--)(?![->,;|]|o\b)|@-|-@"
)
_CHAIN = re.compile(r"^ *+\w++(?: ++(?:<?-++>?|[→←]) ++\w++){2,}+ *+$", re.MULTILINE)
_TIGHT_MARK = re.compile(r"\w(?:<->|->|<-|--)\w")


def declared_format(text: str) -> Format | None:
    """Return the format of a text that opens or is headed as only that format is."""
    if kind := kind_of(text):
        return "dot" if kind in ("digraph", "graph") else "dagitty"
    refuse_other_texts(text)
    if not text.strip():
        raise GraphFormatError("The text is empty, so it holds no graph.")
    if is_matrix_market(text):
        return "matrix"
    if _is_tetrad(text):
        return "tetrad"
    if _dagitty_lists.is_certain(text):
        return "dagitty"
    return "modelstring" if is_modelstring(text) else None


def shaped_format(
    text: str, as_grid: Callable[[], Grid], has_convention: bool, header: bool | None
) -> Format:
    """Tell the formats that have only their shape to show, or say which could be meant.

    Failing all others it is "edges", whose reader refuses what is no table of edges.
    """
    everything, matrix = [], None
    with suppress(GraphFormatError):
        everything = as_grid().rows
        matrix = find_matrix(everything, header)
    rows = [row for row in everything if not row.is_comment]
    is_named = matrix and matrix.names and len(matrix.rows[0].cells) > 1
    is_plain_matrix = matrix and is_named and _has_empty_diagonal(matrix)
    if named_header(everything) is not None and not is_plain_matrix:
        return "edges"
    if _dagitty_lists.is_possible(text):
        if all(len(row.cells) == 2 for row in rows):
            raise _either("dagitty's older form", "dagitty")
        return "dagitty"
    if matrix and not has_convention and _could_be_edges(rows):
        if len(rows[-1].cells) == 2 and not _has_empty_diagonal(matrix):
            return "edges"
        raise _either("a matrix, which also needs a convention=", "matrix")
    if matrix:
        return "matrix"
    if _is_dagitty(without_remarks(unlisted(text))):
        return "dagitty"
    has_numbers = any(number(x) is not None for row in rows[-3:] for x in row.cells)
    is_matrix = (has_convention and has_numbers) or _is_mostly_numbers(rows)
    return "matrix" if is_matrix else "edges"


def _is_tetrad(text: str) -> bool:
    """Look for both headings, or for the first as Tetrad itself begins with it."""
    if re.match(r"\s*+Graph Nodes ?:", text):
        return True
    headings = (rf"graph\s++{word}\s?:" for word in ("nodes", "edges"))
    return all(re.search(heading, text, re.IGNORECASE) for heading in headings)


def _either(reading: str, name: str) -> GraphFormatError:
    return GraphFormatError(
        f"This could be a table of edges, or {reading}. Say which with format='edges' "
        f"or format={name!r}."
    )


def _has_empty_diagonal(matrix: Table) -> bool:
    return all(number(row.cells[i]) == 0 for i, row in enumerate(matrix.rows))


def _could_be_edges(rows: list[Row]) -> bool:
    """Tell whether each row below any title could be two numbered nodes.

    A weight may follow them.
    """
    rows = list(dropwhile(lambda row: len(row.cells) == 1, rows))
    return bool(rows) and all(
        2 <= len(cells) <= 3
        and cells[0] != cells[1]
        and (cells[0] + cells[1]).isdigit()
        and all(cells)
        for cells in (row.cells for row in rows)
    )


def _is_mostly_numbers(rows: list[Row]) -> bool:
    """Tell a broken matrix from edges and measurements, by its width and its zeros."""
    cells = [cell for row in rows[-5:] for cell in row.cells[1:]]
    zeros = sum(number(cell) == 0 for cell in cells)
    return (
        bool(rows)
        and len(rows[-1].cells) > 2
        and len(rows) < 2 * len(rows[-1].cells)
        and 3 * zeros > len(cells)
    )


def _is_dagitty(text: str) -> bool:
    """Tell whether the text is dagitty's without its braces."""
    if _CHAIN.search(text):
        return True
    line, first = next(numbered_lines(text), (0, ""))
    rest = text[text.index(first) + len(first) :]
    if not (_MARK.search(rest) or _TIGHT_MARK.search(rest)):
        # A lone mark in the first line may be in the title of a table.
        is_table = "[" not in rest and re.search(r"\w\"?[,;\t ]++\"?\w", rest)
        return bool(_MARK.search(first) or _TIGHT_MARK.search(first)) and not is_table
    words = first.replace(",", " ").split()
    is_prose = len(words) > 1 and all(map(str.isalnum, words))
    if is_prose and set(words).isdisjoint(re.findall(r"\w+", rest)):
        raise GraphFormatError(
            f"{show(first)} could be a header, or lone nodes of dagitty's. Say which "
            "with format='edges' or format='dagitty'.",
            line,
        )
    return True
