"""dagitty's older form: a line for each node, a blank line, and then the edges."""

import re
from typing import Any
from urllib.parse import unquote

from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ...errors import GraphFormatError
from .._text.edges import Bidirected, EdgeReader
from .._text.files import numbered_lines

_ROLES = {
    "E": "exposure",
    "O": "outcome",
    "A": "adjusted",
    "U": "latent",
    "S": "selected",
}
# A node's line, such as "smoking E @0.5,1". The letters of its roles are in _ROLES.
_NODE = re.compile(
    r"(?P<name>\S++)\s++(?P<roles>[0-9EOAUS,]++)(?:\s++@(?P<position>\S++))?"
)

_Lines = list[tuple[int, str]]  # each with its number
_Rows = list[tuple[int, list[str]]]  # the same, cut into words


def _blocks(text: str) -> tuple[_Lines, _Lines]:
    """Return the lines of the nodes, and those of the edges."""
    lines = list(numbered_lines(text))
    numbers = [number for number, _ in lines]
    gaps = (i for i in range(1, len(lines)) if numbers[i] > numbers[i - 1] + 1)
    first_gap = next(gaps, len(lines))

    # A line with a position is a node's, even if every other line was left blank.
    unplaced = (i for i, (_, line) in enumerate(lines) if not _has_position(line))
    first_unplaced = next(unplaced, len(lines))
    end = max(first_gap, first_unplaced)
    return lines[:end], lines[end:]


def _has_position(line: str) -> bool:
    match = _NODE.fullmatch(line)
    return match is not None and match["position"] is not None


def _first_line(text: str) -> str:
    _, line = next(numbered_lines(text), (0, ""))
    return line


def is_certain(text: str) -> bool:
    """Tell whether the text opens with a node's position, as only this form does."""
    return _has_position(_first_line(text))


def is_possible(text: str) -> bool:
    """Tell whether the text could be in this form, with no positions."""
    if not _NODE.fullmatch(_first_line(text)):
        return False
    node_lines, edge_lines = _blocks(text)
    if not edge_lines or not all(_NODE.fullmatch(line) for _, line in node_lines):
        return False

    # The edges are lists of names or a matrix. A word with "@" is an edge's position.
    names = {line.split()[0] for _, line in node_lines}
    words = {word for _, line in edge_lines for word in line.split() if word[0] != "@"}
    return words <= names or words <= {"0", "1"}


def parse_lists(text: str, bidirected: Bidirected) -> DiGraph:
    """Return the graph. In this form, two opposite arrows are a bidirected edge."""
    reader = EdgeReader(bidirected)
    G = reader.graph
    node_lines, edge_lines = _blocks(text)
    _add_nodes(G, node_lines)

    rows = []
    for number, line in edge_lines:
        words = [unquote(word) for word in line.split() if word[0] != "@"]
        rows.append((number, words))
    if _is_matrix(rows, len(G)):
        arrows = _arrows_in_matrix(G, rows)
    else:
        arrows = _arrows_in_lists(G, rows)

    for (u, v), number in arrows.items():
        is_bidirected = u != v and (v, u) in arrows
        reader.add(u, "<->" if is_bidirected else "->", v, number, {})
    return G


def _add_nodes(G: DiGraph, lines: _Lines) -> None:
    for number, line in lines:
        match = _NODE.fullmatch(line)
        if not match:
            raise GraphFormatError(
                f"Expected a node such as 'a 1 @0.5,1', but found {show(line)}. A "
                "blank line must come before the edges, and a space in a name is %20.",
                number,
            )
        quoted_name, letters, position = match.groups()
        name = unquote(quoted_name)
        if name in G:
            raise GraphFormatError(f"The node {show(name)} is listed twice.", number)
        data: dict[str, Any] = {_ROLES[c]: True for c in letters if c in _ROLES}
        if position:
            data["pos"] = position
        G.add_nodes_from([(name, data)])


def _arrows_in_matrix(G: DiGraph, rows: _Rows) -> dict[tuple[str, str], int]:
    """Map each arrow to the number of its line."""
    arrows: dict[tuple[str, str], int] = {}
    for u, (number, row) in zip(G, rows, strict=True):
        for v, cell in zip(G, row, strict=True):
            if cell == "1":
                arrows[u, v] = number
    return arrows


def _arrows_in_lists(G: DiGraph, rows: _Rows) -> dict[tuple[str, str], int]:
    """Map each arrow to the number of its line, which has a node and its children."""
    arrows: dict[tuple[str, str], int] = {}
    for number, row in rows:
        for v in row:
            if v not in G:
                raise GraphFormatError(f"The node {show(v)} is not listed.", number)
        for child in row[1:]:
            arrows[row[0], child] = number
    return arrows


def _is_matrix(rows: _Rows, n: int) -> bool:
    if len(rows) != n:
        return False
    return all(len(row) == n and set(row) <= {"0", "1"} for _, row in rows)
