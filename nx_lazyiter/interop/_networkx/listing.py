"""From the nodes and edges that networkx has parsed to a graph of arcs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import networkx as nx

from ..._boundary.mark_words import ARROWHEADS
from ..._boundary.marks import Marks
from ..._boundary.messages import show, show_all
from ..._boundary.numbered import DiGraph, Node
from ..._boundary.roles import flags
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .._tables.cell_marks import spelt_as_mark
from .._tables.columns import MOST_DOUBTS, Columns, Roles
from .._tables.edge_table import EdgeTable
from .._text.files import MAX_EXPANSION
from .._text.grid import Row

_Data = dict[str, Any]
# These attributes get no column. GML's parser copies any arrowheads out of "graphics".
_HARMLESS = re.compile(
    r"(?:label)?graphics|viz|(?:line)?style|key|suid|shared[ _]name|selected",
    re.IGNORECASE,
)
_FAULTS = (
    nx.NetworkXError,
    ParseError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    RuntimeError,
    OverflowError,
)


class Edge(NamedTuple):
    """An edge from ``u`` to ``v``, as the file declares it."""

    u: Node
    v: Node
    is_directed: bool
    data: _Data


class Listing(NamedTuple):
    """What a file lists, in its order and under its own identifiers."""

    graph: _Data
    nodes: dict[Node, _Data]
    edges: list[Edge]


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Report as a format error whatever a parser raises for a damaged file."""
    try:
        yield
    except GraphFormatError:
        raise
    except _FAULTS as error:
        cause = str(error)
        if isinstance(error, RecursionError):
            cause = "it is nested too deeply"
        if isinstance(error, KeyError):
            cause = f"{error} is missing, or not understood"
        raise GraphFormatError(
            f"This cannot be read as {name}: {cause[:300].rstrip('.')}."
        ) from None


def drawn_ends(source: Any, target: Any) -> _Data:
    """Put the arrowheads that yEd draws on an edge as two attributes."""

    def end(shape: Any) -> str:
        if shape in (None, "none"):
            return "tail"
        return "circle" if "circle" in str(shape) else "arrow"

    return {"source_endpoint": end(source), "target_endpoint": end(target)}


def graph_of(listing: Listing, names: Mapping[Node, Node], options: Options) -> DiGraph:
    """Return the graph, with the attributes that do not say where its edges point."""
    unlisted = [v for edge in listing.edges for v in edge[:2] if v not in names]
    if unlisted:
        raise GraphFormatError(
            f"An edge ends at {show(unlisted[0])}, which is the id of no listed node. "
            "An edge must name its ends by their ids, and not by their places in the "
            "list."
        )

    # A table's cells are text. These spellings are distinct, and fit for a message.
    spelt = {v: x if isinstance(x, str) else repr(x) for v, x in names.items()}
    if len(set(spelt.values())) < len(spelt):
        spelt = {v: repr(x) for v, x in names.items()}

    # The reader of tables decides which arcs there are.
    titles, rows = _as_table(listing.edges, spelt)
    roles, doubts = _roles(titles, rows, options.roles)
    is_undirected = [not edge.is_directed for edge in listing.edges]
    table = EdgeTable(roles, titles, are_attributes=True)
    ends = [(row.cells[0], row.cells[1]) for row in rows]
    arcs = table.graph_between(ends, rows, options, is_undirected)

    G: DiGraph = nx.DiGraph()
    G.graph.update(listing.graph)
    for data in listing.nodes.values():
        if "SUID" in data:  # in Cytoscape, "selected" means highlighted on the screen
            data.pop("selected", None)
        data.update(flags(data))
    G.add_nodes_from((names[v], data) for v, data in listing.nodes.items())

    # The first two columns are the ends. An attribute that had a role is used up.
    used = {title for title, role in zip(titles[2:], roles[2:], strict=True) if role}
    for u, v, _, data in listing.edges:
        kept = {key: value for key, value in data.items() if key not in used}
        for a, b in (u, v), (v, u):
            # An arc that is listed itself keeps its own attributes.
            is_own = (a, b) == (u, v) or not G.has_edge(names[a], names[b])
            if is_own and arcs.has_edge(spelt[a], spelt[b]):
                G.add_edges_from([(names[a], names[b], kept)])
    Marks(G).drop_from_arrows()  # so that what was ignored does not come up again
    for doubt in doubts[:MOST_DOUBTS]:
        warn(doubt, GraphWarning)
    return G


def _as_table(
    edges: Sequence[Edge], spelt: Mapping[Node, str]
) -> tuple[list[str], list[Row]]:
    """Give each edge a row: its ends, and its attributes in order of appearance."""
    every_key = dict.fromkeys(key for edge in edges for key in edge.data)
    keys = [key for key in every_key if not _HARMLESS.fullmatch(key)]
    filled_cells = sum(len(edge.data) for edge in edges)
    if len(keys) * len(edges) > MAX_EXPANSION + 4 * filled_cells:
        raise GraphFormatError(f"Most edges have few of the {len(keys):,} attributes.")
    rows = []
    for u, v, _, data in edges:
        cells = (_cell(key, data.get(key)) for key in keys)
        rows.append(Row(0, [spelt[u], spelt[v], *cells]))
    return ["from", "to", *keys], rows


def _cell(key: str, value: Any) -> str:
    """Write an attribute as a table would have it."""
    text = "" if value is None else str(value).strip()
    word = text.strip('"').lower()
    if key == "arrowhead":  # any other shape is a head, and so says nothing new
        return ARROWHEADS.get(word, "")
    spelt = spelt_as_mark(word, title=key)
    return text if spelt == word else spelt


def _roles(
    titles: list[str], rows: list[Row], given: Roles | None
) -> tuple[Roles, list[str]]:
    """Return the role of each column, and the doubts about those that have none."""
    if given is None:
        columns = Columns(
            titles, rows, is_asked=True, is_told=True, are_attributes=True
        )
        return columns.roles, columns.doubts
    if len(given) != len(titles) or given[:2] != ["from", "to"]:
        raise GraphFormatError(
            f"In this file, columns must give {len(titles)} roles: 'from', 'to', and "
            f"one for each attribute of the edges ({show_all(titles[2:]) or 'none'})."
        )
    return given, []
