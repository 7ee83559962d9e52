"""Reading a partially directed graph, and writing one down."""

from collections.abc import Iterable, Iterator
from itertools import combinations

import networkx as nx

from ._boundary.messages import show
from ._boundary.numbered import DiGraph, Graph, Node, Numbered
from ._kernels.orienting.pdag import PDAG

__all__ = [
    "chain_components",
    "directed_edges",
    "from_edges",
    "undirected_edges",
    "v_structures",
]


def from_edges(
    directed: Iterable[tuple[Node, Node]] = (),
    undirected: Iterable[tuple[Node, Node]] = (),
    nodes: Iterable[Node] = (),
) -> DiGraph:
    """Build a partially directed graph from lists of edges.

    Parameters
    ----------
    directed, undirected : iterable of pairs
        The edges ``u -> v`` and the edges ``u - v``.
    nodes : iterable
        Nodes to add first, in this order. Use this to include isolated nodes.

    Returns
    -------
    networkx.DiGraph
        A graph with one arc for each directed edge, and a pair of opposite arcs for
        each undirected edge.

    Raises
    ------
    ValueError
        If an edge is not a pair, is a self-loop, or is given in two different ways.

    See Also
    --------
    from_adjacency, parse_graph

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "c"), ("b", "c")], [("b", "d")])
    >>> list(G.edges)
    [('a', 'c'), ('b', 'c'), ('b', 'd'), ('d', 'b')]
    """
    G: DiGraph = nx.DiGraph()
    G.add_nodes_from(nodes)
    for edge in directed:
        u, v = _ends(edge)
        if G.has_edge(v, u):
            raise ValueError(
                f"The edge between {show(u)} and {show(v)} is directed both ways. "
                "If it is undirected, list it under undirected."
            )
        G.add_edge(u, v)
    for edge in undirected:
        u, v = _ends(edge)
        is_directed = G.has_edge(u, v) != G.has_edge(v, u)
        if is_directed:
            raise ValueError(
                f"The edge between {show(u)} and {show(v)} is listed as both "
                "directed and undirected."
            )
        G.add_edges_from([(u, v), (v, u)])
    return G


def _ends(edge: tuple[Node, Node]) -> tuple[Node, Node]:
    """Return the two ends of an edge, and refuse anything but two different nodes."""
    try:
        u, v = edge
    except (TypeError, ValueError):
        raise ValueError(f"An edge is a pair of nodes, not {show(edge)}.") from None
    if u == v:
        raise ValueError(f"The edge from {show(u)} to itself is a self-loop.")
    return u, v


def directed_edges(G: Graph) -> Iterator[tuple[Node, Node]]:
    """Iterate over the directed edges of `G`.

    An arc ``(u, v)`` is a directed edge if `G` does not also have the arc ``(v, u)``.
    A pair of opposite arcs represents an undirected edge.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    iterator of pairs
        ``(u, v)`` for each ``u -> v``, in node order.

    See Also
    --------
    undirected_edges, from_edges

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> list(nxl.directed_edges(nxl.from_edges([(1, 2)], [(3, 4)])))
    [(1, 2)]
    """
    graph = Numbered(G)
    nodes = graph.nodes
    return ((nodes[u], nodes[v]) for u, v in graph.arrows.pairs())


def undirected_edges(G: Graph) -> Iterator[tuple[Node, Node]]:
    """Iterate over the undirected edges of `G`, each once.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    iterator of pairs
        A pair ``(u, v)`` for each undirected edge, where ``u`` comes before ``v`` in
        the node order of `G`.

    See Also
    --------
    directed_edges, chain_components

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> list(nxl.undirected_edges(nxl.from_edges([(1, 2)], [(3, 4)])))
    [(3, 4)]
    """
    graph = Numbered(G)
    nodes = graph.nodes
    return ((nodes[u], nodes[v]) for u, v in graph.lines.pairs() if u < v)


def v_structures(G: Graph) -> Iterator[tuple[Node, Node, Node]]:
    """Iterate over the patterns ``a -> c <- b`` with ``a`` and ``b`` not adjacent.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph. An undirected edge makes its ends adjacent, but is
        never one of the two arrows of a v-structure.

    Returns
    -------
    iterator of triples
        ``(a, c, b)`` with the collider in the middle, as in ``nx.dag.v_structures``.

    See Also
    --------
    essential_graph, is_markov_equivalent

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> list(nxl.v_structures(nx.DiGraph([("a", "c"), ("b", "c")])))
    [('a', 'c', 'b')]
    """
    graph = Numbered(G)
    nodes = graph.nodes
    pdag = PDAG(graph.arrows, graph.lines)
    return (
        (nodes[a], nodes[c], nodes[b])
        for c, parents in enumerate(pdag.parents)
        for a, b in combinations(sorted(parents), 2)
        if b not in pdag.adjacent[a]
    )


def chain_components(G: Graph) -> Iterator[set[Node]]:
    """Iterate over the connected components that remain once arrows are removed.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    iterator of sets
        The nodes of each chain component. Every node is in exactly one set, and a node
        with no undirected edge forms a set of its own.

    See Also
    --------
    undirected_edges, clique_tree

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> list(nxl.chain_components(nxl.from_edges([(1, 2)], [(1, 3)])))
    [{1, 3}, {2}]
    """
    graph = Numbered(G, ignore_loops=True)
    return (set(graph.names(piece)) for piece in graph.chain_components())
