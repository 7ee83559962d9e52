"""GraphML and GEXF, through networkx's readers.

Both formats let each edge say whether it is directed, but networkx refuses a file that
mixes the two kinds. So each edge's kind is noted here first, and networkx is handed the
same document with every edge directed and numbered.
"""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring, tostring

import networkx as nx

from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .._text.files import MAX_EXPANSION
from .._text.unread import xml_root
from .listing import Edge, Listing, drawn_ends, graph_of, labels, reading

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_IS_DIRECTED = dict.fromkeys(["directed", "true", "1"], True) | dict.fromkeys(
    ["undirected", "mutual", "false", "0"], False
)


def is_graphml(text: str) -> bool:
    """Tell whether the text is XML with the root element of GraphML."""
    return xml_root(text) == "graphml"


def is_gexf(text: str) -> bool:
    """Tell whether the text is XML with the root element of GEXF."""
    return xml_root(text) == "gexf"


def parse_graphml(text: str, options: Options) -> DiGraph:
    """Return the graph of a GraphML document."""
    with reading("GraphML"):
        root, graph = _document(text, "graphml")
        if "edgedefault" not in graph.attrib:
            warn(
                "The graph has no edgedefault, so its edges are read as undirected. "
                'Add edgedefault="directed" or edgedefault="undirected" to its <graph> '
                "tag.",
                GraphWarning,
            )
        edges = _make_directed(graph, "edgedefault", "directed")
        for element in root.iter() if root.tag == "graphml" else ():
            if not element.tag.startswith("{"):  # networkx needs the namespace
                element.tag = _GRAPHML + element.tag
        with warnings.catch_warnings(action="ignore"):  # of ports and untyped keys
            H: Any = nx.parse_graphml(tostring(root, "unicode"), force_multigraph=True)
        listing = _listing(H, graph, edges, H.edges(keys=True, data=True))
    return graph_of(listing, labels(listing.nodes), options)


def parse_gexf(text: str, options: Options) -> DiGraph:
    """Return the graph of a GEXF document."""
    with reading("GEXF"):
        root, graph = _document(text, "gexf")
        edges = _make_directed(graph, "defaultedgetype", "type")
        # networkx knows one address for each version, and tools write others too.
        for element in root.iter():
            name = _name(element)
            if not element.tag.endswith(f"/viz}}{name}"):
                element.tag = f"{{http://www.gexf.net/1.2draft}}{name}"
        H = nx.read_gexf(io.BytesIO(tostring(root)))
        if H.graph.pop("mode", None) == "dynamic":
            warn(
                "The graph changes over time, and the edges of all times are read. If "
                'that is what you want, set mode="static" in its <graph> tag.',
                GraphWarning,
            )
        arcs = ((u, v, data.pop("id"), data) for u, v, data in H.edges(data=True))
        listing = _listing(H, graph, edges, arcs)
    names = labels(listing.nodes)
    for v, data in listing.nodes.items():  # networkx gives each node a label
        if data["label"] in (None, names[v]):
            del data["label"]
    return graph_of(listing, names, options)


def _document(text: str, name: str) -> tuple[Element, Element]:
    """Return the root element, and the one graph below it."""
    if found := re.search("<!ENTITY|<!ATTLIST", text):
        raise GraphFormatError(
            "This XML declares entities or default attributes, which can expand "
            "without limit. A graph needs neither, so save it without its <!DOCTYPE "
            "...>.",
            text.count("\n", 0, found.start()) + 1,
        )
    root = fromstring(text.lstrip())
    if _name(root) != name:
        raise GraphFormatError(f"Expected <{name}>, but found <{_name(root)[:50]}>.")
    graphs = [element for element in root if _name(element) == "graph"]
    if len(graphs) != 1:
        raise GraphFormatError(
            f"The file must hold one graph, but it holds {len(graphs):,}."
        )
    return root, graphs[0]


def _make_directed(graph: Element, default: str, own: str) -> list[tuple[bool, Any]]:
    """Make the edges directed, and number them.

    Return whether each was directed, and its attributes that networkx would lose.
    """
    edges: list[tuple[bool, Any]] = []
    usual = graph.get(default, "undirected")
    graph.set(default, "directed")
    for edge in _all(graph, "edge"):
        word = edge.attrib.pop(own, usual)
        more = {}
        if own == "type" and word.lower() not in _IS_DIRECTED:
            word, more = usual, {own: word}  # networkx writes any attribute "type" here
        if word.lower() not in _IS_DIRECTED:
            raise GraphFormatError(f"{show(word)} does not say if an edge is directed.")
        if None in (edge.get("source"), edge.get("target")):
            raise GraphFormatError("An edge lacks its source or its target.")
        edge.set("id", str(len(edges)))
        arrows = next(_all(edge, "Arrows"), None)
        if arrows is not None:
            more = drawn_ends(arrows.get("source"), arrows.get("target"))
        edges.append((_IS_DIRECTED[word.lower()], more))
    return edges


def _listing(
    H: Any, graph: Element, edges: list[tuple[bool, Any]], numbered: Iterable[Any]
) -> Listing:
    """Check that networkx has read every node and edge, and apply the defaults.

    ``numbered`` gives each arc of H as its two ends, its number and its attributes.
    """
    arcs = {int(number): (u, v, data) for u, v, number, data in numbered}
    listed = dict.fromkeys(node.get("id") for node in _all(graph, "node"))
    if None in listed:
        raise GraphFormatError("A node has no id.")
    if len(arcs) < len(edges) or any(v not in H for v in listed):
        raise GraphFormatError(
            "Some nodes or edges lie in a nested graph, which networkx does not read. "
            "Ungroup them, and save the file again."
        )
    of_node = H.graph.pop("node_default", {})
    of_edge = H.graph.pop("edge_default", {})
    if len(of_node) * len(listed) + len(of_edge) * len(edges) > 10 * MAX_EXPANSION:
        raise GraphFormatError("The default attributes are too many to copy.")
    # yEd's groups are boxes in the picture, and no variables.
    groups = {x.get("id") for x in _all(graph, "node") if x.get("yfiles.foldertype")}
    nodes = {v: of_node | H.nodes[v] for v in listed if v not in groups or H.degree[v]}
    found = []
    for i, (is_directed, more) in enumerate(edges):
        u, v, data = arcs[i]
        found.append(Edge(u, v, is_directed, of_edge | data | more))
    return Listing(H.graph, nodes, found)


def _all(element: Element, name: str) -> Iterator[Element]:
    return (x for x in element.iter() if _name(x) == name)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
