"""Read a text that does not declare its format: a matrix, a table or typed edges."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import dropwhile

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

# A mark of dagitty's, as in "a -> b". It is not part of a longer one, as in "a --> b"
# or "a o-> b", or a cell of its own, as in "a,->,b".
_MARK = re.compile(
    r"(?<![-<,;|])(?<![,;|][ \"])(?<!\bo)"  # no such sign or separator before it,
    r"(?:<->|->|<-|--)"
    r"(?![->,;|]|o\b)"  # and none after it
    r"|@-|-@"  # or a mark with dagitty's circle
)
# A line with two marks or more, such as "a -> b --> c".
_CHAIN = re.compile(r"^ *+\w++(?: ++(?:<?-++>?|[→←]) ++\w++){2,}+ *+$", re.MULTILINE)
_TIGHT_MARK = re.compile(r"\w(?:<->|->|<-|--)\w")  # "a->b"
_TWO_CELLS = re.compile(r"\w\"?[,;\t ]++\"?\w")  # a,b or "a" "b"
_VARIABLE = re.compile(r"\A\s*+[\w .]++[:=]")  # the "edges =" before a printed list


def parse_by_shape(text: str, options: Options) -> DiGraph:
    """Read a text that has only its shape to show: a table, a list or typed edges."""
    printed = printed_rows(text)
    rows = printed.rows if printed else []
    if printed and printed.are_edges and options.format is None:
        options = options._replace(format="edges")

    # Typed edges need not be a valid table, so the text is cut into cells on demand.
    @cache
    def as_grid() -> Grid:
        if rows:
            return Grid(rows, delimiter=",", text=text)
        return read_grid(unlisted(text))

    read = partial(_parse, text, as_grid, rows, options)
    if options.format or options.convention or options.header is not None:
        return read()

    # With no word from the caller, the text might also be an adjacency list.
    lines = []
    with suppress(GraphFormatError):
        lines = as_grid().rows
    return unless_adjlist(read, text, lines)


def _parse(
    text: str, as_grid: Callable[[], Grid], rows: list[Row], options: Options
) -> DiGraph:
    """Read the text. It has ``rows`` only if it is a printed list."""
    format = options.format
    if format is None:
        has_convention = options.convention is not None
        format = _shaped_format(text, as_grid, has_convention, options.header)
    if format == "dagitty":
        return parse_dagitty(text, bidirected=options.bidirected)
    if format == "matrix":
        return _parse_matrix(as_grid, options)

    is_asked = options.format == "edges"
    if rows and options.header is None:
        options = options._replace(header=opens_with_header(rows))
    G = parse_edges(as_grid(), options, is_asked)
    if rows and not options.roles:
        _warn_of_remarks(text, rows)
    return G


def _parse_matrix(as_grid: Callable[[], Grid], options: Options) -> DiGraph:
    try:
        table = find_matrix(as_grid().rows, options.header)
        cells = Cells.from_table(table)
        return graph_from(cells, options.convention, options.bidirected)
    except GraphFormatError as error:
        # So narrow a matrix could be two ends and a weight.
        is_guessed = options.format is None and options.convention is None
        if is_guessed and len(as_grid().rows[-1].cells) <= 3:
            advice = "If it is a table of edges instead, pass format='edges'."
            error.args = (f"{error} {advice}",)
        raise


def _warn_of_remarks(text: str, rows: list[Row]) -> None:
    """Doubt the words round a printed list, such as the variable in "forbidden = "."""
    said = _VARIABLE.findall(text) + remarks(text)
    has_marks = any(map(is_mark, rows[0].cells))
    doubts = remark_doubts(said, has_arrows=has_marks, has_lines=has_marks)
    doubt = next(doubts, None)
    if doubt is not None:
        warn(doubt, GraphWarning)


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

    # A header such as "from,to" means edges, unless it names the nodes of a matrix.
    is_plain_matrix = matrix is not None and _is_plain_matrix(matrix)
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

    # A broken matrix is left to the reader of matrices, which can name the fault.
    last_cells = [cell for row in rows[-3:] for cell in row.cells]
    has_numbers = any(number(cell) is not None for cell in last_cells)
    if (has_convention and has_numbers) or _is_mostly_numbers(rows):
        return "matrix"
    return "edges"


def _either(reading: str, name: str) -> GraphFormatError:
    return GraphFormatError(
        f"This could be a table of edges, or {reading}. Say which with format='edges' "
        f"or format={name!r}."
    )


def _is_plain_matrix(matrix: MatrixTable) -> bool:
    """Tell a matrix with several nodes, names for them, and no self-loop."""
    is_named = bool(matrix.names) and len(matrix.rows[0].cells) > 1
    return is_named and _has_empty_diagonal(matrix)


def _has_empty_diagonal(matrix: MatrixTable) -> bool:
    return all(number(row.cells[i]) == 0 for i, row in enumerate(matrix.rows))


def _could_be_edges(rows: list[Row]) -> bool:
    """Tell whether each row below any title could be two numbered nodes.

    A weight may follow them.
    """
    rows = list(dropwhile(lambda row: len(row.cells) == 1, rows))
    return bool(rows) and all(_could_be_an_edge(row.cells) for row in rows)


def _could_be_an_edge(cells: list[str]) -> bool:
    if len(cells) not in (2, 3) or not all(cells):
        return False
    u, v = cells[:2]
    return u != v and u.isdigit() and v.isdigit()


def _is_mostly_numbers(rows: list[Row]) -> bool:
    """Tell a broken matrix from edges and measurements, by its width and its zeros."""
    if not rows:
        return False
    width = len(rows[-1].cells)
    is_nearly_square = width > 2 and len(rows) < 2 * width

    # Over a third of the last rows' cells must be 0. The first column may hold labels.
    cells = [cell for row in rows[-5:] for cell in row.cells[1:]]
    zeros = sum(number(cell) == 0 for cell in cells)
    return is_nearly_square and 3 * zeros > len(cells)


def _has_mark(text: str) -> bool:
    return bool(_MARK.search(text) or _TIGHT_MARK.search(text))


def _is_dagitty(text: str) -> bool:
    """Tell whether the text is dagitty's without its braces."""
    if _CHAIN.search(text):
        return True
    line, first = next(numbered_lines(text), (0, ""))
    rest = text[text.index(first) + len(first) :]
    if not _has_mark(rest):
        # A lone mark in the first line may be in the title of a table.
        is_table = "[" not in rest and _TWO_CELLS.search(rest)
        return _has_mark(first) and not is_table

    words = first.replace(",", " ").split()
    is_prose = len(words) > 1 and all(map(str.isalnum, words))
    if is_prose and set(words).isdisjoint(re.findall(r"\w+", rest)):
        raise GraphFormatError(
            f"{show(first)} could be a header, or lone nodes of dagitty's. Say which "
            "with format='edges' or format='dagitty'.",
            line,
        )
    return True
