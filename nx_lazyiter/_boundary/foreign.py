"""Objects that are passed as graphs, but do not keep their arrows as arcs."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from .messages import show

# Edge attributes in which other tools say which way an edge points; the values that
# deny that a lone arc is an arrow; and those that deny that an edge is undirected.
MARK_KEYS = frozenset(["arrowhead", "dir", "edge_type", "marks"])
_NOT_FORWARD = {
    "dir": ("none", "both", "back"),
    "arrowhead": ("none", "odot"),
    "edge_type": ("--", "---", "undirected", "<-", "<--", "<>", "<->", "bidirected"),
}
_DIRECTED = ("forward", "back", "both", "->", "-->", "<-", "<--", "<->", "directed")


def as_simple_graph(G: Any) -> Any:
    """Return the graph itself, or pgmpy's multigraph as a DiGraph; refuse the rest."""
    if not isinstance(G, nx.Graph):
        raise TypeError(
            f"Expected a networkx graph, not {type(G).__name__}.{_way_in(G)}"
        )
    if type(G).__module__.startswith("networkx") and not G.is_multigraph():
        return G
    if {"AncestralBase", "ADMG", "MAG", "PAG"} & {c.__name__ for c in type(G).__mro__}:
        raise nx.NetworkXNotImplemented(
            f"not implemented for {type(G).__name__}, whose edge marks allow for "
            "hidden variables. Pass a DAG or an essential graph, such as pgmpy's PDAG."
        )
    if not G.is_multigraph():
        return G
    if not hasattr(G, "SUPPORTED_EDGE_TYPES"):
        raise nx.NetworkXNotImplemented(
            "not implemented for multigraph type. For a DOT file, use read_graph(path)."
        )
    H: Any = nx.DiGraph()
    H.graph.update(G.graph)
    H.add_nodes_from(G.nodes(data=True))
    for u, v, data in G.edges(data=True):  # each end has a mark, under its own name
        marks = data.get(u), data.get(v)
        is_new = not H.has_edge(u, v) and not H.has_edge(v, u)
        if not is_new or marks not in [("-", "-"), ("-", ">"), (">", "-")]:
            raise nx.NetworkXNotImplemented(
                f"not implemented for the edge between {show(u)} and {show(v)}, which "
                "is neither one arrow nor one undirected edge."
            )
        rest = {key: value for key, value in data.items() if key not in (u, v)}
        H.add_edges_from((a, b, rest) for a, b in ((u, v), (v, u)) if data[a] == "-")
    return H


def causallearn_graph(result: Any) -> Any:
    """Return the graph in a result of causal-learn, or None for any other object."""
    inner = (
        result.get("G") if isinstance(result, Mapping) else getattr(result, "G", result)
    )
    return inner if hasattr(inner, "get_node_names") else None


def _way_in(G: Any) -> str:
    first = G[0] if isinstance(G, list | tuple) and G else None
    if isinstance(G, str | os.PathLike):
        return " For a file, use read_graph(path); for its text, parse_graph(text)."
    if hasattr(G, "best_dag"):
        return " For the graph that a posterior leaves, call its method graph()."
    if isinstance(first, nx.Graph):
        return " The graph is its first item."
    if causallearn_graph(G) is not None or hasattr(first, "get_node_names"):
        return " For a result of causal-learn, use from_causallearn(result)."
    matrix = " For a matrix, use from_adjacency(A, convention=...)."
    if isinstance(first, Iterable):
        return f"{matrix} For lists of edges, use from_edges(directed, undirected)."
    return matrix if hasattr(G, "shape") else ""


def refuse_marks(G: Any) -> None:
    """Refuse a graph in which an attribute of an edge overrules its arcs."""
    for u, v, data in G.edges(data=True):
        marks = data.get("marks")
        if isinstance(marks, Mapping) and u in marks and v in marks:
            found = ["marks"]
        elif not G.is_directed():
            found = [k for k in ("dir", "edge_type") if _word(data, k) in _DIRECTED]
        elif not G.has_edge(v, u):
            found = [k for k, words in _NOT_FORWARD.items() if _word(data, k) in words]
        else:
            continue
        if found:
            raise nx.NetworkXNotImplemented(
                f"not implemented for the edge between {show(u)} and {show(v)}, whose "
                f"direction is in its attribute {found[0]}={show(data[found[0]])}. "
                "Only arcs are read here: one for an arrow, two for an undirected "
                "edge. Open a DOT file with read_graph(path), or list the edges in "
                "from_edges(directed, undirected)."
            )


def drop_marks(data: dict[Any, Any]) -> None:
    """Remove from a new arrow the attributes that drew it as undirected."""
    for key, words in _NOT_FORWARD.items():
        if _word(data, key) in words:
            del data[key]


def _word(data: Mapping[Any, Any], key: str) -> str:
    value = data.get(key)
    return value.strip('"').lower() if isinstance(value, str) else ""
