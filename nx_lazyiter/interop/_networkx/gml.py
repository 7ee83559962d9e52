"""GML, through networkx's reader."""

import re
from typing import Any

import networkx as nx

from ..._boundary.numbered import DiGraph
from .._options import Options
from .listing import Edge, Listing, drawn_ends, graph_of, reading
from .node_names import choose_names

# Any lines on the creator or the version, then "graph [", and then its first key.
_OPENING = re.compile(
    r"\s*+(?:(?:creator|version|#)[^\n]*+\s++)*+"
    r"graph\s*+\[\s*+(?:\]\s*+$|\w++\s*+\[|\w++\s++[-\w\"]|#)",
    re.IGNORECASE,
)
_GRAPH_TAG = re.compile(r"^\s*+graph\s*+\[", re.MULTILINE)
# An edge up to its key, as in 'edge [ source 1 target 2 ', and then 'key 0'.
_KEY_OF_EDGE = re.compile(
    r'(\bedge\s*+\[(?:"[^"]*+"|[^\[\]"])*?)\bkey\s++(?:"[^"]*+"|[^\s\]]++)'
)
_ARROWHEADS = "sourceArrow", "targetArrow"


def is_gml(text: str) -> bool:
    """Tell whether the text opens as GML does."""
    return bool(_OPENING.match(text))


def parse_gml(text: str, options: Options) -> DiGraph:
    """Return the graph. As in networkx, a node is called by its label."""
    with reading("GML"):
        H = _parse(text)
        edges = [Edge(u, v, H.is_directed(), data) for u, v, data in H.edges(data=True)]
        _copy_arrowheads(edges)

    # yEd's groups are boxes in the picture, and no variables.
    groups = {v for v, is_group in H.nodes(data="isGroup") if is_group}
    nodes = {v: H.nodes[v] for v in H if v not in groups or H.degree[v]}
    listing = Listing(H.graph, nodes, edges)
    names = choose_names(listing.nodes, is_gml=True)
    for v, data in listing.nodes.items():
        if str(data.get("label")) == names[v]:
            del data["label"]
    return graph_of(listing, names, options)


def _parse(text: str) -> Any:
    """Return networkx's reading, which is a multigraph if an edge is listed twice."""
    try:
        return nx.parse_gml(text.split("\n"), label="id")
    except nx.NetworkXError as error:
        if not re.match("edge .* is duplicated", str(error)):
            raise

    # networkx allows an edge twice only in a multigraph, and not under the same key.
    text = _GRAPH_TAG.sub(r"\g<0> multigraph 1 ", text, count=1)
    text = _KEY_OF_EDGE.sub(r"\1", text)
    return nx.parse_gml(text.split("\n"), label="id")


def _copy_arrowheads(edges: list[Edge]) -> None:
    """Give the edges attributes for what their "graphics" say about arrowheads."""
    looks = []
    for edge in edges:
        graphics = edge.data.get("graphics")
        looks.append(graphics if isinstance(graphics, dict) else {})

    # yEd names only the heads that it draws. So once any edge has one, an end that has
    # none is a tail.
    has_heads = any(key in look for look in looks for key in _ARROWHEADS)
    for edge, look in zip(edges, looks, strict=True):
        if has_heads:
            ends = drawn_ends(look.get("sourceArrow"), look.get("targetArrow"))
            edge.data.update(ends)
        for key, value in look.items():
            if "arrow" in key.lower() and key not in _ARROWHEADS:
                edge.data.setdefault(key, value)
