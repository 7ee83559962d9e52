"""GraphML and GEXF, through networkx's readers.

Both formats let each edge say whether it is directed, but networkx refuses a file that
mixes the two kinds. So each edge's kind is noted here first, and networkx is handed the
same document with every edge directed and numbered.
"""

import io
import re
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, tostring

import networkx as nx

from ..._boundary.marks import is_about_direction, mark_given
from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .._text.files import MAX_EXPANSION
from .._text.unread import xml_root
from .listing import Edge, Listing, drawn_ends, graph_of, reading
from .node_names import choose_names
from .xml_declarations import (
    GEXF,
    all_below,
    complete_gexf_attributes,
    complete_gexf_times,
    complete_graphml_keys,
    tag_of,
)

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_LABEL_TAGS = "NodeLabel", "Label.Text"
_IS_DIRECTED = {
    **dict.fromkeys(["directed", "true", "1"], True),
    **dict.fromkeys(["undirected", "mutual", "false", "0"], False),
}


class _Declared(NamedTuple):
    """What the tag of an edge says, and networkx would refuse or lose."""

    is_directed: bool
    is_explicit: bool  # whether the tag itself says so, and not the graph around it
    attributes: dict[str, Any]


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
        edges = _make_directed(graph, default="edgedefault", own="directed")
        complete_graphml_keys(root)
        if root.tag == "graphml":  # it has no namespace, but networkx needs one
            for element in root.iter():
                if not element.tag.startswith("{"):
                    element.tag = _GRAPHML + element.tag
        with warnings.catch_warnings(action="ignore"):  # of ports
            H: Any = nx.parse_graphml(tostring(root, "unicode"), force_multigraph=True)
        listing = _listing(H, graph, edges, H.edges(keys=True, data=True))
        if "label" in text or "Label" in text:
            _add_missed_labels(graph, listing)
    return graph_of(listing, choose_names(listing.nodes), options)


def parse_gexf(text: str, options: Options) -> DiGraph:
    """Return the graph of a GEXF document."""
    with reading("GEXF"):
        root, graph = _document(text, "gexf")
        edges = _make_directed(graph, default="defaultedgetype", own="type")

        # networkx knows one address for each version, and tools write others too.
        for element in root.iter():
            name = tag_of(element)
            if not element.tag.endswith(f"/viz}}{name}"):
                element.tag = GEXF + name
        complete_gexf_attributes(graph)
        complete_gexf_times(graph)
        H = nx.read_gexf(io.BytesIO(tostring(root)))
        if H.graph.pop("mode", None) == "dynamic":
            warn(
                "The graph changes over time, and the edges of all times are read. If "
                'that is what you want, set mode="static" in its <graph> tag.',
                GraphWarning,
            )
        arcs = ((u, v, data.pop("id"), data) for u, v, data in H.edges(data=True))
        listing = _listing(H, graph, edges, arcs)
    names = choose_names(listing.nodes)
    for v, data in listing.nodes.items():  # networkx gives each node a label
        if data["label"] in (None, names[v]):
            del data["label"]
    return graph_of(listing, names, options)


def _add_missed_labels(graph: Element, listing: Listing) -> None:
    """Find the labels that stand in a node's tag, or in markup of yEd."""
    for node in all_below(graph, "node"):
        data = listing.nodes.get(node.get("id"))
        if data is None:  # a group
            continue
        label = data.get("label")
        if label is not None and str(label).strip():
            continue
        texts = [node.get("label")]
        for child in node:
            if tag_of(child) == "data":
                texts += [x.text for x in child.iter() if tag_of(x) in _LABEL_TAGS]
        shown = [text.strip() for text in texts if text and text.strip()]
        if shown:
            data["label"] = shown[0]


def _document(text: str, name: str) -> tuple[Element, Element]:
    """Return the root element, and the one graph below it."""
    found = re.search("<!ENTITY|<!ATTLIST", text)
    if found:
        raise GraphFormatError(
            "This XML declares entities or default attributes, which can expand "
            "without limit. A graph needs neither, so save it without its <!DOCTYPE "
            "...>.",
            text.count("\n", 0, found.start()) + 1,
        )
    root = fromstring(text.lstrip())
    if tag_of(root) != name:
        raise GraphFormatError(f"Expected <{name}>, but found <{tag_of(root)[:50]}>.")
    graphs = [element for element in root if tag_of(element) == "graph"]
    if len(graphs) != 1:
        raise GraphFormatError(
            f"The file must hold one graph, but it holds {len(graphs):,}."
        )
    return root, graphs[0]


def _make_directed(graph: Element, default: str, own: str) -> list[_Declared]:
    """Make the edges directed and number them, and return what each one declared.

    An edge says whether it is directed in its attribute ``own``, and otherwise the
    nearest graph around it does so in its attribute ``default``.
    """
    usual_words = _usual_words(graph, default)
    is_directed_graph = graph.get(default) == "directed"
    graph.set(default, "directed")

    # An edge's tag may have an attribute such as GEXF's "kind", which networkx ignores.
    # It is kept if it gives a mark to any edge.
    keys = {key for edge in usual_words for key in edge.attrib} - {own}
    keys_of_marks = [
        key
        for key in sorted(filter(is_about_direction, keys))
        if any(mark_given(key, edge.get(key)) for edge in usual_words)
    ]

    edges: list[_Declared] = []
    for edge, usual in usual_words.items():
        attributes = {key: edge.get(key) for key in keys_of_marks if key in edge.attrib}
        is_explicit = edge.get(own, "").lower() in _IS_DIRECTED
        arrows = next(all_below(edge, "Arrows"), None) if len(edge) else None
        if arrows is not None and is_directed_graph:
            usual = "directed"  # even within a group, the drawn arrowheads then decide
        word = edge.attrib.pop(own, usual)
        if own == "type" and word.lower() not in _IS_DIRECTED:
            attributes[own] = word  # networkx writes any attribute "type" here
            word = usual
        if word.lower() not in _IS_DIRECTED:
            raise GraphFormatError(f"{show(word)} does not say if an edge is directed.")
        if None in (edge.get("source"), edge.get("target")):
            raise GraphFormatError("An edge lacks its source or its target.")
        if arrows is not None:
            attributes |= drawn_ends(arrows.get("source"), arrows.get("target"))
        edge.set("id", str(len(edges)))
        edges.append(_Declared(_IS_DIRECTED[word.lower()], is_explicit, attributes))
    return edges


def _usual_words(graph: Element, default: str) -> dict[Element, str]:
    """Map each edge, in the file's order, to the default of the graph around it."""
    words = {}
    stack = [(graph, "undirected")]
    while stack:
        element, word = stack.pop()
        tag = tag_of(element)
        if tag == "graph":  # a group in yEd has a graph of its own
            word = element.get(default, word)
        if tag == "edge":
            words[element] = word
        elif len(element):
            stack += [(child, word) for child in reversed(element)]
    return words


def _listing(
    H: Any, graph: Element, edges: list[_Declared], numbered: Iterable[Any]
) -> Listing:
    """Check that networkx has read every node and edge, and apply the defaults.

    ``numbered`` gives each arc of H as its two ends, its number and its attributes.
    """
    arcs = {int(number): (u, v, data) for u, v, number, data in numbered}
    elements = list(all_below(graph, "node"))
    listed = dict.fromkeys(node.get("id") for node in elements)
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
    groups = {x.get("id") for x in elements if x.get("yfiles.foldertype")}
    nodes = {v: of_node | H.nodes[v] for v in listed if v not in groups or H.degree[v]}

    # An edge whose tag says whether it is directed needs no default for that.
    beside_tag = {
        key: value
        for key, value in of_edge.items()
        if mark_given(key, value) not in ("->", "--")
    }
    found = []
    for number, declared in enumerate(edges):
        u, v, own = arcs[number]
        defaults = beside_tag if declared.is_explicit else of_edge
        data = defaults | own
        for key, value in declared.attributes.items():
            # If the tag and the data of an edge disagree, both are kept to be judged.
            disagrees = key in own and own[key] != value
            data[f"{key}_" if disagrees else key] = value
        found.append(Edge(u, v, declared.is_directed, data))
    return Listing(H.graph, nodes, found)
