"""Read a text that does not declare its format: a matrix, a table or typed edges."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import dropwhile, islice

from .._boundary.messages import show
from .._boundary.numbered import DiGraph
from .._boundary.warning import warn
from ..errors import GraphFormatError, GraphWarning
from ._grammar import dagitty_lists
from ._grammar.typed import remarks, unlisted, without_remarks
from ._matrix.cells import Cells
from ._matrix.conventions import graph_from
from ._matrix.matrix_table import MatrixTable, find_matrix
from ._networkx.adjlist import unless_adjlist
from ._options import Options
from ._tables.cell_marks import is_mark
from ._tables.edge_table import parse_edges
from ._tables.header_detection import named_header, opens_with_header
from ._tables.printed import printed_rows
from ._text.column_titles import remark_doubts
from ._text.files import numbered_lines
from ._text.grid import Grid, Row, number, read_grid
from .dagitty import parse_dagitty

# A mark of dagitty's, and not part of a longer one or a cell of its own.
_MARK = re.compile(
    r"(?<![-<,;|])(?<![,;|][ \"])(?<!\bo)(?:<->|->|<-|--)(?![->,;|]|o\b)|@-|-@"
)
_CHAIN = re.compile(r"^ *+\w++(?: ++(?:<?-++>?|[→←]) ++\w++){2,}+ *+$", re.MULTILINE)
_TIGHT_MARK = re.compile(r"\w(?:<->|->|<-|--)\w")


def parse_by_shape(text: str, options: Options) -> DiGraph:
    """Read a text that has only its shape to show: a table, a list or typed edges."""
    rows, are_edges = printed_rows(text) or ([], False)
    as_grid = cache(
        lambda: Grid(rows, ",", text) if rows else read_grid(unlisted(text))
    )
    if are_edges and options.format is None:
        options = options._replace(format="edges")
    read = partial(_parse, text, as_grid, rows, options)
    if options.format or options.convention or options.header is not None:
        return read()
    lines = []
    with suppress(GraphFormatError):
        lines = as_grid().rows
    return unless_adjlist(read, text, lines)


def _parse(
    text: str, as_grid: Callable[[], Grid], rows: list[Row], options: Options
) -> DiGraph:
    """Read the text. It has ``rows`` only if it is a printed list."""
    format, convention, header, roles, bidirected, _ = options
    is_asked = format == "edges"
    is_guessed = format is None and convention is None
    format = format or _shaped_format(text, as_grid, convention is not None, header)
    if format == "dagitty":
        return parse_dagitty(text, bidirected=bidirected)
    if format == "matrix":
        try:
            cells = Cells.from_table(find_matrix(as_grid().rows, header))
            return graph_from(cells, convention, bidirected)
        except GraphFormatError as error:
            if is_guessed and len(as_grid().rows[-1].cells) <= 3:
                advice = "If it is a table of edges instead, pass format='edges'."
                error.args = (f"{error} {advice}",)
            raise
    if rows and header is None:
        header = opens_with_header(rows)
    G = parse_edges(as_grid(), options._replace(header=header), is_asked)
    if rows and not roles:
        variable = re.findall(r"\A\s*+[\w .]++[:=]", text)
        has_marks = any(map(is_mark, rows[0].cells))
        said = [*variable, *remarks(text)]
        for doubt in islice(remark_doubts(said, has_marks, has_marks), 1):
            warn(doubt, GraphWarning)
    return G


def _shaped_format(
    text: str, as_grid: Callable[[], Grid], has_convention: bool, header: bool | None
) -> str:
    """Tell the formats that have only their shape to show, or say which could be meant.

    Failing all others it is "edges", whose reader refuses what is no table of edges.
    """
    everything = []
    matrix = None
    with suppress(GraphFormatError):
        everything = as_grid().rows
        matrix = find_matrix(everything, header)
    rows = [row for row in everything if not row.is_comment]
    is_named = matrix and matrix.names and len(matrix.rows[0].cells) > 1
    is_plain_matrix = matrix and is_named and _has_empty_diagonal(matrix)
    if named_header(everything) is not None and not is_plain_matrix:
        return "edges"
    if dagitty_lists.is_possible(text):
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


def _either(reading: str, name: str) -> GraphFormatError:
    return GraphFormatError(
        f"This could be a table of edges, or {reading}. Say which with format='edges' "
        f"or format={name!r}."
    )


def _has_empty_diagonal(matrix: MatrixTable) -> bool:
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
