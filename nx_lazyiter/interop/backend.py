"""The networkx backend ``lazyiter``: three chordal functions on linear-time LexBFS.

networkx imports this module on the first call with ``backend="lazyiter"``. There is no
``backend_info`` entry point, because networkx would load that on every import.
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from .._boundary.numbered import Graph, Node, Numbered
from .._kernels.chordal.cliquetree import CliqueTree
from .._kernels.chordal.elimination import Ordering
from ..chordal import perfect_ordering


def convert_from_nx(G: Graph, *_: Any, **__: Any) -> Graph:
    """Return the graph itself: the functions below read networkx graphs directly."""
    return G


def convert_to_nx(result: Any, *_: Any, **__: Any) -> Any:
    """Return the result itself."""
    return result


def is_chordal(G: Graph) -> bool:
    """Stand in for ``nx.is_chordal``."""
    return Ordering.by_lex_bfs(_read(G).lines).flaw is None


def chordal_graph_cliques(G: Graph) -> Iterator[frozenset[Node]]:
    """Stand in for ``nx.chordal_graph_cliques``."""
    graph = _read(G)
    return (frozenset(graph.names(c)) for c in _clique_tree(graph).cliques())


def chordal_graph_treewidth(G: Graph) -> int:
    """Stand in for ``nx.chordal_graph_treewidth``. A graph with no nodes has -1."""
    return max(_clique_tree(_read(G)).size, default=0) - 1


def _read(G: Graph) -> Numbered:
    # networkx has cached G as its own conversion, and would warn on the next call.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("lazyiter", None)
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    return Numbered(G, ignore_loops=True)


def _clique_tree(graph: Numbered) -> CliqueTree:
    if graph.loops:
        raise nx.NetworkXError(
            f"Input graph is not chordal: self-loop at {graph.show(graph.loops)}."
        )
    return perfect_ordering(graph).clique_tree()
