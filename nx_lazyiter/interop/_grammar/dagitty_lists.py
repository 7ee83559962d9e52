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
_NODE = re.compile(r"(\S++)\s++([0-9EOAUS,]++)(?:\s++@(\S++))?")


def _blocks(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    lines = list(numbered_lines(text))
    gaps = (i for i in range(1, len(lines)) if lines[i][0] > lines[i - 1][0] + 1)
    # A line with a position is a node's, even if every other line was left blank.
    placed = (i for i, (_, line) in enumerate(lines) if not _has_position(line))
    end = max(next(gaps, len(lines)), next(placed, len(lines)))
    return lines[:end], lines[end:]


def _has_position(line: str) -> bool:
    return bool((match := _NODE.fullmatch(line)) and match[3])


def is_certain(text: str) -> bool:
    """Tell whether the text opens with a node's position, as only this form does."""
    return _has_position(next(numbered_lines(text), (0, ""))[1])


def is_possible(text: str) -> bool:
    """Tell whether the text could be in this form, with no positions."""
    if not _NODE.fullmatch(next(numbered_lines(text), (0, ""))[1]):
        return False
    nodes, rest = _blocks(text)
    names = {line.split()[0] for _, line in nodes}
    words = {word for _, line in rest for word in line.split() if word[0] != "@"}
    is_known = words <= names or words <= {"0", "1"}
    return bool(rest) and is_known and all(_NODE.fullmatch(line) for _, line in nodes)


def parse_lists(text: str, bidirected: Bidirected) -> DiGraph:
    """Return the graph. In this form, two opposite arrows are a bidirected edge."""
    reader = EdgeReader(bidirected)
    G = reader.graph
    nodes, rest = _blocks(text)
    for number, line in nodes:
        if not (match := _NODE.fullmatch(line)):
            raise GraphFormatError(
                f"Expected a node such as 'a 1 @0.5,1', but found {show(line)}. A "
                "blank line must come before the edges, and a space in a name is %20.",
                number,
            )
        if (name := unquote(match[1])) in G:
            raise GraphFormatError(f"The node {show(name)} is listed twice.", number)
        data: dict[str, Any] = {_ROLES[c]: True for c in match[2] if c in _ROLES}
        G.add_nodes_from([(name, data | ({"pos": match[3]} if match[3] else {}))])
    rows = [(n, [unquote(w) for w in line.split() if w[0] != "@"]) for n, line in rest]
    arrows: dict[tuple[str, str], int] = {}
    if _is_matrix(rows, len(G)):
        for u, (number, row) in zip(G, rows, strict=True):
            arrows |= {(u, v): number for v, x in zip(G, row, strict=True) if x == "1"}
        rows = []
    for number, row in rows:
        if unknown := [v for v in row if v not in G]:
            raise GraphFormatError(
                f"The node {show(unknown[0])} is not listed.", number
            )
        arrows |= {(row[0], v): number for v in row[1:]}
    for (u, v), number in arrows.items():
        reader.add(u, "<->" if u != v and (v, u) in arrows else "->", v, number, {})
    return G


def _is_matrix(rows: list[tuple[int, list[str]]], n: int) -> bool:
    return len(rows) == n and all(len(r) == n and {*r} <= {"0", "1"} for _, r in rows)
