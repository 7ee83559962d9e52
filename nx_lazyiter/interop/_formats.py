"""The table of formats. To add a format, write its parser and give it a row here."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from .._boundary.numbered import DiGraph
from ..errors import GraphFormatError
from ._grammar import dagitty_lists
from ._grammar.dot_syntax import Parser, kind_of
from ._grammar.modelstring import is_modelstring, parse_modelstring
from ._matrix.cells import Cells
from ._matrix.conventions import graph_from
from ._matrix.matrix_market import is_matrix_market, parse_matrix_market
from ._networkx.adjlist import parse_adjlist
from ._networkx.gml import is_gml, parse_gml
from ._networkx.node_link import is_json, parse_node_link
from ._networkx.xml_formats import is_gexf, is_graphml, parse_gexf, parse_graphml
from ._options import Options
from ._shapes import parse_by_shape
from ._text.unread import refuse_other_texts
from .dagitty import parse_dagitty
from .dot import graph_of
from .tetrad import parse_tetrad

Format = Literal[
    "tetrad",
    "dagitty",
    "dot",
    "matrix",
    "edges",
    "modelstring",
    "graphml",
    "gexf",
    "gml",
    "node_link",
    "adjlist",
]


_TETRAD_OPENING = re.compile(r"\s*+Graph Nodes ?:")
# "Graph Nodes:" and "Graph Edges:", with any case and spacing.
_NODES_HEADING = re.compile(r"graph\s++nodes\s?:", re.IGNORECASE)
_EDGES_HEADING = re.compile(r"graph\s++edges\s?:", re.IGNORECASE)


class Reader(NamedTuple):
    """How to recognise a text that declares a format, and how to parse it."""

    recognises: Callable[[str], bool]
    parse: Callable[[str, Options], DiGraph]
    has_columns: bool = False  # whether the argument ``columns`` applies


def _is_dot(text: str) -> bool:
    return kind_of(text) in ("digraph", "graph")


def _dot(text: str, options: Options) -> DiGraph:
    if not _is_dot(text):
        raise GraphFormatError(
            "Not DOT: it does not open with 'digraph {' or 'graph {'."
        )
    parsed = Parser(text, node_lists=True)
    return graph_of(parsed, options.bidirected, keep_attributes=False)


def _is_dagitty(text: str) -> bool:
    is_older_form = dagitty_lists.is_certain(text) and not _is_tetrad(text)
    return bool(kind_of(text)) or is_older_form


def _dagitty(text: str, options: Options) -> DiGraph:
    return parse_dagitty(text, bidirected=options.bidirected)


def _matrix(text: str, options: Options) -> DiGraph:
    if not is_matrix_market(text):
        return parse_by_shape(text, options._replace(format="matrix"))
    cells = Cells.from_matrix(parse_matrix_market(text), nodes=None)
    return graph_from(cells, options.convention, options.bidirected)


def _is_tetrad(text: str) -> bool:
    """Look for both headings, or for the first as Tetrad itself begins with it."""
    if _TETRAD_OPENING.match(text):
        return True
    return bool(_NODES_HEADING.search(text) and _EDGES_HEADING.search(text))


def _tetrad(text: str, options: Options) -> DiGraph:
    return parse_tetrad(text, bidirected=options.bidirected)


def _modelstring(text: str, options: Options) -> DiGraph:
    return parse_modelstring(text, options.bidirected)


# A text has the first format that recognises it. If none does, it is read by its shape.
FORMATS: dict[Format, Reader] = {
    "dot": Reader(_is_dot, _dot),
    "dagitty": Reader(_is_dagitty, _dagitty),
    "graphml": Reader(is_graphml, parse_graphml, has_columns=True),
    "gexf": Reader(is_gexf, parse_gexf, has_columns=True),
    "gml": Reader(is_gml, parse_gml, has_columns=True),
    "node_link": Reader(is_json, parse_node_link, has_columns=True),
    "matrix": Reader(is_matrix_market, _matrix),
    "tetrad": Reader(_is_tetrad, _tetrad),
    "modelstring": Reader(is_modelstring, _modelstring),
    "edges": Reader(lambda text: False, parse_by_shape, has_columns=True),
    "adjlist": Reader(lambda text: False, parse_adjlist),
}


def declared_format(text: str) -> Format | None:
    """Return the format of a text that opens or is headed as only that format is."""
    if not kind_of(text):
        refuse_other_texts(text)
    if not text.strip():
        raise GraphFormatError("The text is empty, so it holds no graph.")
    for name, reader in FORMATS.items():
        if reader.recognises(text):
            return name
    return None


def refuse_wrong_format(text: str, asked: Format) -> None:
    """Refuse a text that is plainly not in the format that was asked for.

    The readers of tables would take markup for rows, so it is caught beforehand.
    """
    if kind_of(text):
        return
    refuse_other_texts(text)
    for name in "graphml", "gexf", "gml", "node_link":
        if name != asked and FORMATS[name].recognises(text):
            raise GraphFormatError(
                f"This has the format {name!r}, not {asked!r}. Leave format= out."
            )
