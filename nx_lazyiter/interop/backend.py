"""The networkx backend ``lazyiter``: three chordal functions on linear-time LexBFS.

networkx imports this module on the first call that goes to the backend. What it loads
on every import is the small package ``_nx_lazyiter``.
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


def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Tell networkx whether a call can run here or, in words, why it cannot."""
    G = args[0] if args else kwargs["G"]
    if G.is_directed() or G.is_multigraph():
        return "it takes only undirected graphs without parallel edges"
    return True


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Leave self-loops to networkx, which passes over some of them, unless asked."""
    G = args[0] if args else kwargs["G"]
    if nx.number_of_selfloops(G):
        return "it refuses every self-loop"
    return True


def is_chordal(G: Graph) -> bool:
    """Stand in for ``nx.is_chordal``."""
    ordering = Ordering.by_lex_bfs(_read(G).lines)
    return ordering.flaw is None


def chordal_graph_cliques(G: Graph) -> Iterator[frozenset[Node]]:
    """Stand in for ``nx.chordal_graph_cliques``."""
    graph = _read(G)
    cliques = _clique_tree(graph).cliques()
    return (frozenset(graph.names(clique)) for clique in cliques)


def chordal_graph_treewidth(G: Graph) -> int:
    """Stand in for ``nx.chordal_graph_treewidth``. A graph with no nodes has -1."""
    clique_sizes = _clique_tree(_read(G)).size
    return max(clique_sizes, default=0) - 1


def _read(G: Graph) -> Numbered:
    # networkx has cached G as its own conversion, and would warn on the next call.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("lazyiter", None)
    return Numbered(G, ignore_loops=True, ignore_marks=True)


def _clique_tree(graph: Numbered) -> CliqueTree:
    if graph.loops:
        raise nx.NetworkXError(
            f"Input graph is not chordal: self-loop at {graph.show(graph.loops)}."
        )
    return perfect_ordering(graph).clique_tree()
