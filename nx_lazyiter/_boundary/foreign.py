"""Objects that are passed as graphs, but do not keep their arrows as arcs."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from .messages import show


def as_simple_graph(G: Any) -> Any:
    """Return the graph itself, or pgmpy's multigraph as a DiGraph; refuse the rest."""
    if not isinstance(G, nx.Graph):
        raise TypeError(
            f"Expected a networkx graph, not {type(G).__name__}.{_way_in(G)}"
        )
    if type(G).__module__.startswith("networkx") and not G.is_multigraph():
        return G

    # pgmpy is optional, so its classes are recognised by their names.
    classes = {base.__name__ for base in type(G).__mro__}
    if classes & {"AncestralBase", "ADMG", "MAG", "PAG"}:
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
    return _from_pgmpys_multigraph(G)


def _from_pgmpys_multigraph(G: Any) -> Any:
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
        for tail, head in (u, v), (v, u):
            if data[tail] == "-":
                H.add_edges_from([(tail, head, rest)])
    return H


def refuse_posterior(G: Any, call: str) -> None:
    """Point to a posterior's own method, which keeps the doubt about each arrow."""
    if hasattr(G, "best_dag"):
        raise TypeError(
            f"Expected a networkx graph, not {type(G).__name__}. For a posterior, call "
            f"its method {call}."
        )


def causallearn_graph(result: Any) -> Any:
    """Return the graph in a result of causal-learn, or None for any other object."""
    # Its GES returns a dict, and its PC an object. Both call the graph G.
    inner = getattr(result, "G", result)
    if isinstance(result, Mapping):
        inner = result.get("G")
    return inner if hasattr(inner, "get_node_names") else None


def _way_in(G: Any) -> str:
    """Return advice on how to make a graph of this object."""
    first = G[0] if isinstance(G, list | tuple) and G else None
    if isinstance(G, str | os.PathLike):
        return " For a file, use read_graph(path); for its text, parse_graph(text)."
    if hasattr(G, "best_dag"):
        return (
            " A posterior has methods of its own, such as edge_probabilities and "
            "design. Its method graph() gives a graph, but treats that as certain."
        )
    if isinstance(first, nx.Graph) and all(isinstance(x, nx.Graph) for x in G):
        return (
            " Pass one graph at a time. For the whole class of a DAG, pass "
            "essential_graph(D)."
        )
    if isinstance(first, nx.Graph):
        return " The graph is its first item."
    if causallearn_graph(G) is not None or hasattr(first, "get_node_names"):
        return " For a result of causal-learn, use from_causallearn(result)."
    matrix = " For a matrix, use from_adjacency(A, convention=...)."
    if isinstance(first, Iterable):
        return f"{matrix} For lists of edges, use from_edges(directed, undirected)."
    return matrix if hasattr(G, "shape") else ""
