"""Telling a graph's format from its text."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

from .._boundary.messages import show
from ..errors import GraphFormatError
from . import _dagitty_lists, _modelstring
from ._dot_syntax import kind_of
from ._edge_table import named_header
from ._files import PICTURE, numbered_lines
from ._grid import Row, number
from ._matrix_table import Table, find_matrix

Format = Literal["tetrad", "dagitty", "dot", "matrix", "edges", "modelstring"]

_OTHERS = [
    (
        r"<(?:\?xml|!--|graphml)[\s\S]*<graphml|<graphml",
        "GraphML. Use nx.read_graphml(path)",
    ),
    (r"<(?:\?xml|!--)[\s\S]*<gexf|<gexf", "GEXF. Use nx.read_gexf(path)"),
    (
        r"<(?:\?xml|!--|!doctype)[\s\S]*<svg|<svg|%!PS|%PDF",
        PICTURE,
    ),
    (r"<\?xml|<!doctype|<html", "XML or HTML. Save the graph as text, DOT or a table"),
    (
        r"(?:(?:creator|version|#)[^\n]*+\s++)*+"
        r"graph\s*+\[\s*+(?:node\s*+\[|\w++\s++[\w\"])",
        "GML. Use nx.read_gml(path)",
    ),
    (
        r"\{\s*+\"[^\"]*+\"\s*+:",
        "JSON. For networkx's, use nx.node_link_graph; from Tetrad, save the graph as "
        "text",
    ),
    (
        r"\[\s*+\[",
        "a list of lists. Load it, and use from_adjacency(A, convention=...)",
    ),
    (
        r"network\b[^\n{]*+\{",
        "a BIF network. Load it with pgmpy's BIFReader, and pass the model",
    ),
    (r"/knowledge|addtemporal\b", "a knowledge file. Use read_knowledge(path)"),
]
# A mark of dagitty's, and not part of a longer one or a cell of its own.
_MARK = re.compile(
    r"(?<![-<,;|])(?<![,;|][ \"])(?<!\bo)(?:<->|->|<-|--)(?![->,;|]|o\b)|@-|-@"
)
_TIGHT_MARK = re.compile(r"\w(?:<->|->|<-|--)\w")


def refuse_other_formats(text: str) -> None:
    """Say what to use for a format that is known, but not read here."""
    opening = text[:4000].lstrip()
    for pattern, advice in _OTHERS:
        if re.match(pattern, opening, re.IGNORECASE):
            raise GraphFormatError(f"This is {advice}.")


def format_of(
    text: str,
    as_rows: Callable[[], list[Row]],
    has_convention: bool,
    header: bool | None,
) -> Format:
    """Return the format, or say between which the caller has to choose."""
    if kind := kind_of(text):
        return "dot" if kind in ("digraph", "graph") else "dagitty"
    refuse_other_formats(text)
    if not text.strip():
        raise GraphFormatError("The text is empty, so it holds no graph.")
    if re.search(r"graph\s+(?:nodes|edges)\s?:", text, re.IGNORECASE):
        return "tetrad"
    if _dagitty_lists.is_certain(text):
        return "dagitty"
    if _modelstring.OPENING.match(text) and text.rstrip("\"' \t\n").endswith("]"):
        return "modelstring"
    rows, matrix = [], None
    with suppress(GraphFormatError):
        rows = as_rows()
        matrix = find_matrix(rows, header)
    is_named = matrix and matrix.names and len(matrix.rows[0].cells) > 1
    is_plain_matrix = matrix and is_named and _has_empty_diagonal(matrix)
    if rows and named_header(rows) and not is_plain_matrix:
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
    if _is_dagitty(text):
        return "dagitty"
    has_numbers = any(number(x) is not None for row in rows[-3:] for x in row.cells)
    is_matrix = (has_convention and has_numbers) or _is_mostly_numbers(rows)
    return "matrix" if is_matrix else "edges"


def _either(reading: str, name: str) -> GraphFormatError:
    return GraphFormatError(
        f"This could be a table of edges, or {reading}. Say which with format='edges' "
        f"or format={name!r}."
    )


def _has_empty_diagonal(matrix: Table) -> bool:
    return all(number(row.cells[i]) == 0 for i, row in enumerate(matrix.rows))


def _could_be_edges(rows: list[Row]) -> bool:
    """Tell whether each row could be two numbered nodes, and perhaps a weight."""
    return all(
        2 <= len(cells) <= 3
        and cells[0] != cells[1]
        and (cells[0] + cells[1]).isdigit()
        and all(cells)
        for _, cells in rows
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
    line, first = next(numbered_lines(text))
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
