"""Node-link JSON, through networkx's reader."""

import json
import re
from typing import Any

import networkx as nx

from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .listing import Edge, Listing, graph_of, reading
from .node_names import choose_names, warn_of_unused_labels
from .other_json import refusal


def is_json(text: str) -> bool:
    """Tell whether the text opens as a JSON object does."""
    return bool(re.match(r'\s*+\{\s*+"[^"]*+"\s*+:', text))


def parse_node_link(text: str, options: Options) -> DiGraph:
    """Return the graph. Identifiers keep their types, as they do in networkx."""
    with reading("JSON"):
        document = json.loads(text)
    key = _key_of_edges(document)
    is_directed = document.get("directed", False)
    if is_directed not in (True, False):
        raise GraphFormatError(f'"directed" is {show(is_directed)}, not true or false.')
    with reading("node-link JSON"):
        # Each edge gets its place as its key, and then networkx keeps them all apart.
        links = [link | {"key": i} for i, link in enumerate(document[key])]
        plain = {"directed": True, "multigraph": True, "nodes": document["nodes"]}
        nodes = dict(nx.node_link_graph(plain | {key: []}, edges=key).nodes(data=True))
        H: Any = nx.node_link_graph(plain | {key: links}, edges=key)
        edge_at = {}
        for u, v, place, data in H.edges(keys=True, data=True):
            edge_at[place] = Edge(u, v, bool(is_directed), data)
        edges = [edge_at[place] for place in sorted(edge_at)]
        listing = Listing(dict(document.get("graph", {})), nodes, edges)
    if len(nodes) < len(document["nodes"]):
        raise GraphFormatError('Two nodes have the same "id".')
    if "directed" not in document and edges:
        warn(
            'The file does not say whether it is "directed", so its edges are read as '
            'undirected. Add "directed": true or "directed": false at its top level.',
            GraphWarning,
        )
    has_ids = any("id" in node for node in document["nodes"])
    if has_ids:
        names = {v: v for v in nodes}
        warn_of_unused_labels(nodes, names)
    else:
        names = choose_names(nodes)
    return graph_of(listing, names, options)


def _key_of_edges(document: Any) -> str:
    """Return "links" or "edges", or say what else the document is."""
    top = document if isinstance(document, dict) else {}
    possible = [key for key in ("links", "edges") if _are_edges(top.get(key))]

    # An empty list beside a full one says nothing, and two full ones are ambiguous.
    found = [key for key in possible if top[key]]
    if not found:
        found = possible[:1]
    if len(found) != 1 or not _are_records(top.get("nodes")):
        raise refusal(top)
    return found[0]


def _are_records(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, dict) for item in items)


def _are_edges(items: Any) -> bool:
    """Tell records whose ends are there, and are not records themselves."""
    if not _are_records(items):
        return False
    ends = [item.get(end, {}) for item in items for end in ("source", "target")]
    return not any(isinstance(end, dict) for end in ends)
