"""Adjacency lists, in which each line has a node and then its children.

They do not declare their format, and look like a table of edges. So they are read only
on request, and a text that could be one says so.
"""

import re
from collections.abc import Callable

from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .._tables.edge_table import EdgeTable
from .._text.grid import Row, read_grid

_ADVICE = (
    "This could be an adjacency list. If each line has a node and then its children, "
    "as nx.write_adjlist writes a DiGraph, pass format='adjlist'."
)


def parse_adjlist(text: str, options: Options) -> DiGraph:
    """Return the graph. Two opposite arcs are an undirected edge."""
    lines = _lines(read_grid(_without_comments(text)).rows)
    if not lines and not _is_headed(text):
        raise GraphFormatError("The text is empty, so it holds no graph.")
    _refuse_multiline(lines)
    if lines and _is_headed(text) and not _has_networkx_form(lines):
        warn(
            "networkx gives each node one line of an adjacency list, but that is not "
            "so here. If a name has a space, it is read as two. Save such a graph with "
            "nx.write_graphml instead.",
            GraphWarning,
        )
    rows = []
    for row in lines:
        parent, *children = row.cells
        rows += [Row(row.line, [parent, child]) for child in children]
    names = [row.cells[0] for row in lines]
    return EdgeTable(["from", "to"], ["", ""]).graph(rows, options, names)


def unless_adjlist(read: Callable[[], DiGraph], text: str, rows: list[Row]) -> DiGraph:
    """Call ``read`` for a table, and say so if that could be an adjacency list.

    The text is refused if it most likely is one. Otherwise a failure to read it names
    this format first, and a reading that gives another graph brings a warning.
    """
    is_headed = _is_headed(text)
    lines = _lines(read_grid(_without_comments(text)).rows if is_headed else rows)
    if is_headed:
        _refuse_multiline(lines)
    has_form = _has_networkx_form(lines)
    if not (has_form or is_headed):
        return read()

    # A table of edges has two names in each row, and an adjacency list any number.
    lone = [row.cells[0] for row in lines if len(row.cells) == 1]
    is_wide = any(len(row.cells) > 2 for row in lines)
    is_likely = (is_headed and (lone or is_wide)) or (is_wide and len(lone) > 1)
    if has_form and is_likely:
        raise GraphFormatError(f"{_ADVICE} If not, pass format='edges'.")
    try:
        G = read()
    except GraphFormatError as error:
        error.args = (f"{_ADVICE} If not, the fault is this. {error}",)
        raise

    # A lone name above the edges is taken for a title, which loses it if it is a node.
    children = {v for row in lines for v in row.cells[1:]}
    may_be_nodes = any(row.is_spaced for row in lines) or not children.isdisjoint(lone)
    may_lose_a_node = may_be_nodes and not children.issuperset(lone)
    if is_wide or not has_form or may_lose_a_node:
        warn(
            f"{_ADVICE} If not, pass format='edges'. It is read as edges for now.",
            GraphWarning,
        )
    return G


def _is_headed(text: str) -> bool:
    """Look for the date that nx.write_adjlist puts in a comment."""
    return bool(re.search(r"^# GMT \w{3} \w{3} ", text[:4000], re.MULTILINE))


def _has_networkx_form(lines: list[Row]) -> bool:
    """Tell whether each node has one line of its own, and no line repeats a name."""
    firsts = {row.cells[0] for row in lines}
    if not lines or len(firsts) < len(lines):
        return False
    for row in lines:
        names = set(row.cells)
        if len(names) < len(row.cells) or not names <= firsts:
            return False
    return True


def _without_comments(text: str) -> str:
    """Blank each line from its first word that begins with "#"."""
    return re.sub(r"(?<!\S)#.*", "", text)


def _lines(rows: list[Row]) -> list[Row]:
    kept = (row for row in rows if not row.is_comment)
    return [row._replace(cells=[*filter(None, row.cells)]) for row in kept]


def _refuse_multiline(lines: list[Row]) -> None:
    for row in lines:
        if len(row.cells) == 2 and row.cells[1].startswith("{"):
            raise GraphFormatError(
                "This is networkx's multiline adjacency list. For a DiGraph, use "
                "nx.read_multiline_adjlist(path, create_using=nx.DiGraph).",
                row.line,
            )
