"""What the cells of a matrix mean to each family of tools."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import networkx as nx

from ..._boundary.messages import show, show_all
from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._text.edges import (
    BIDIRECTED_ADVICE,
    CIRCLE_ADVICE,
    Bidirected,
    allows_bidirected,
)
from .cells import Cells

_Pair = tuple[Any, Any]  # the cells [i, j] and [j, i]
_HIDDEN = "NaN"  # stands for that number, which equals nothing


class Convention(NamedTuple):
    """The two cells of each kind of edge."""

    arrow: _Pair  # i -> j
    lines: list[_Pair]  # i - j; the first is the one written
    bidirected: _Pair | None = None
    circle: int | None = None  # in either cell
    is_weighted: bool = False  # any number but 0 counts as 1

    def mark(self, pair: _Pair) -> str | None:
        """Return the edge that two cells stand for, if any."""
        if self.is_weighted:
            here, opposite = (x if x == _HIDDEN else int(x != 0) for x in pair)
            pair = here, opposite
        if pair in self.lines:
            return "--"
        if pair in (self.arrow, self.arrow[::-1]):
            return "->" if pair == self.arrow else "<-"
        if pair == self.bidirected:
            return "<->"
        codes = {*self.arrow, self.circle}
        return "o" if self.circle in pair and set(pair) <= codes else None


ConventionName = Literal[
    "networkx", "pcalg", "causallearn", "gadjid", "pcalg_pag", "lingam"
]
CONVENTIONS = {
    "networkx": Convention((1, 0), [(1, 1)], is_weighted=True),
    "pcalg": Convention((0, 1), [(1, 1)], (2, 2)),
    "causallearn": Convention((-1, 1), [(-1, -1)], (1, 1), circle=2),
    "gadjid": Convention((1, 0), [(2, 2), (2, 0), (0, 2)]),
    "pcalg_pag": Convention((2, 3), [(3, 3)], (2, 2), circle=1),
    "lingam": Convention((0, 1), [], (_HIDDEN, _HIDDEN), is_weighted=True),
}
# Pairs of cells that would be odd as weights, and so give a convention away.
_TELLING = {
    "causallearn": [(-1, 1), (-1, -1), (2, -1), (2, 1)],
    "pcalg_pag": [(2, 3), (3, 3), (1, 3), (1, 2)],
    "gadjid": [(2, 2)],
    "pcalg": [(2, 2)],
}


def graph_from(cells: Cells, name: str | None, bidirected: Bidirected) -> DiGraph:
    """Return the graph of a matrix. With no convention, say which ones would fit."""
    is_lenient = allows_bidirected(bidirected)
    for (i, j), value in cells.values.items():
        if value != value and name != "lingam" and (name or i == j):
            raise cells.error(i, j, "is NaN, not a finite number.")
        if i == j:
            raise cells.error(
                i, j, "is on the diagonal and not 0, so it is a self-loop."
            )
    pairs = {pair for _, _, pair in _pairs(cells)}
    if name is None:
        raise GraphFormatError(
            "A matrix needs its convention, since tools disagree on which way a cell "
            f"points. {_advice(pairs)}"
        )
    marks = {pair: CONVENTIONS[name].mark(pair) for pair in pairs}
    arcs = set()
    for i, j, pair in _pairs(cells):
        mark = marks[pair]
        if mark in (None, "o") or (mark == "<->" and not is_lenient):
            found = f"is {pair[0]} and cell [{j}, {i}] is {pair[1]}"
            raise cells.error(i, j, found + _fault(name, mark, pairs))
        arcs |= {
            arc for arc, unless in (((i, j), "<-"), ((j, i), "->")) if mark != unless
        }
    if name == "networkx":
        _warn_of_codes(pairs, cells.is_int8)
    G: DiGraph = nx.DiGraph()
    G.add_nodes_from((v, {}) for v in cells.nodes)
    G.add_edges_from((cells.nodes[i], cells.nodes[j]) for i, j in sorted(arcs))
    return G


def _pairs(cells: Cells) -> Iterator[tuple[int, int, _Pair]]:
    for (i, j), value in cells.values.items():
        other = cells.values.get((j, i), 0)
        yield (
            i,
            j,
            (
                value if value == value else _HIDDEN,
                other if other == other else _HIDDEN,
            ),
        )


def _fitting(pairs: set[_Pair]) -> list[str]:
    return [name for name, c in CONVENTIONS.items() if all(map(c.mark, pairs))]


def _advice(pairs: set[_Pair]) -> str:
    if not (names := _fitting(pairs)):
        return f"Its cells fit none of {show_all(CONVENTIONS)}."
    return f"Its cells fit {show_all(names)}: pass its writer's as convention=."


def _fault(name: str, mark: str | None, pairs: set[_Pair]) -> str:
    if mark == "<->":
        return f": a bidirected edge. {BIDIRECTED_ADVICE}"
    if mark == "o":
        return f": a circle mark. {CIRCLE_ADVICE}"
    convention = CONVENTIONS[name]
    lines = f"{convention.lines[0]} for an" if convention.lines else "no"
    return (
        f". The {name!r} convention has {convention.arrow} for an arrow and {lines} "
        f"undirected edge. {_advice(pairs)}"
    )


def _warn_of_codes(pairs: set[_Pair], is_int8: bool) -> None:
    telling = _TELLING | ({"gadjid": CONVENTIONS["gadjid"].lines} if is_int8 else {})
    if names := [n for n in _fitting(pairs) if pairs.intersection(telling.get(n, ()))]:
        warn(
            "This matrix is read as 'networkx', but its cells look like the codes of "
            f"convention={' or '.join(map(show, names))}.",
            GraphWarning,
        )
