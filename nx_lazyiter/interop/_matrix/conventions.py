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
            pair = _unweighted(pair[0]), _unweighted(pair[1])
        if pair in self.lines:
            return "--"
        if pair == self.arrow:
            return "->"
        if pair == self.arrow[::-1]:
            return "<-"
        if pair == self.bidirected:
            return "<->"
        codes = {*self.arrow, self.circle}
        if self.circle in pair and set(pair) <= codes:
            return "o"
        return None


def _unweighted(cell: Any) -> Any:
    if cell == _HIDDEN:
        return _HIDDEN
    return 0 if cell == 0 else 1


ConventionName = Literal[
    "networkx", "pcalg", "causallearn", "gadjid", "pcalg_pag", "lingam"
]
CONVENTIONS = {
    "networkx": Convention(arrow=(1, 0), lines=[(1, 1)], is_weighted=True),
    "pcalg": Convention(arrow=(0, 1), lines=[(1, 1)], bidirected=(2, 2)),
    "causallearn": Convention(
        arrow=(-1, 1), lines=[(-1, -1)], bidirected=(1, 1), circle=2
    ),
    "gadjid": Convention(arrow=(1, 0), lines=[(2, 2), (2, 0), (0, 2)]),
    "pcalg_pag": Convention(arrow=(2, 3), lines=[(3, 3)], bidirected=(2, 2), circle=1),
    "lingam": Convention(
        arrow=(0, 1), lines=[], bidirected=(_HIDDEN, _HIDDEN), is_weighted=True
    ),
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
    _refuse_nan_and_loops(cells, name)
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

        # An arrow is one arc, and any other edge is both.
        if mark != "<-":
            arcs.add((i, j))
        if mark != "->":
            arcs.add((j, i))
    if name == "networkx":
        _warn_of_codes(pairs, cells.is_int8)

    G: DiGraph = nx.DiGraph()
    G.add_nodes_from((v, {}) for v in cells.nodes)
    G.add_edges_from((cells.nodes[i], cells.nodes[j]) for i, j in sorted(arcs))
    return G


def _refuse_nan_and_loops(cells: Cells, name: str | None) -> None:
    for (i, j), value in cells.values.items():
        # Only LiNGAM gives NaN a meaning. If no convention is named, a NaN off the
        # diagonal is let through, so that the advice can suggest that one.
        is_nan = value != value
        if is_nan and name != "lingam" and (name is not None or i == j):
            raise cells.error(i, j, "is NaN, not a finite number.")
        if i == j:
            raise cells.error(
                i, j, "is on the diagonal and not 0, so it is a self-loop."
            )


def _pairs(cells: Cells) -> Iterator[tuple[int, int, _Pair]]:
    """Yield the place of each non-zero cell, with that cell and the opposite one."""
    for (i, j), here in cells.values.items():
        opposite = cells.values.get((j, i), 0)
        if here != here:
            here = _HIDDEN
        if opposite != opposite:
            opposite = _HIDDEN
        yield i, j, (here, opposite)


def _fitting(pairs: set[_Pair]) -> list[str]:
    """List the conventions in which every pair of cells is an edge."""
    return [
        name
        for name, convention in CONVENTIONS.items()
        if all(map(convention.mark, pairs))
    ]


def _advice(pairs: set[_Pair]) -> str:
    names = _fitting(pairs)
    if not names:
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
    telling = _TELLING.copy()
    if is_int8:  # with gadjid's own dtype, a lone 2 is evidence too
        telling["gadjid"] = CONVENTIONS["gadjid"].lines
    names = [
        name for name in _fitting(pairs) if pairs.intersection(telling.get(name, ()))
    ]
    if names:
        warn(
            "This matrix is read as 'networkx', but its cells look like the codes of "
            f"convention={' or '.join(map(show, names))}.",
            GraphWarning,
        )
