"""Chordal graphs: LexBFS, perfect elimination orderings and clique trees.

A graph is chordal if each cycle of four or more nodes has a chord. Every chain
component of an essential graph is chordal, and pointing its edges along any LexBFS
order gives one of its DAGs.

These functions take an ``nx.Graph``, or an ``nx.DiGraph`` whose edges all run both
ways. Like networkx's own chordal functions, they ignore self-loops.
"""

from collections import Counter
from collections.abc import Iterable

import networkx as nx

from ._boundary.numbered import Graph, Node, Numbered
from ._kernels.chordal.elimination import Ordering
from ._kernels.support import traversal
from .errors import _NoDAGFitsError

__all__ = [
    "clique_tree",
    "is_perfect_elimination_ordering",
    "lex_bfs",
    "perfect_elimination_ordering",
]


def lex_bfs(G: Graph, start: Iterable[Node] = ()) -> list[Node]:
    """Order the nodes by lexicographic breadth-first search (LexBFS).

    At each step, the search prefers the unvisited nodes that are adjacent to the first
    visited node. It breaks ties by adjacency to the second visited node, and so on. Any
    remaining tie is broken by the node order of `G`.

    Parameters
    ----------
    G : networkx.Graph
        Any undirected graph.
    start : iterable of nodes
        The nodes to visit first, in this order. A clique is always a valid start.

    Returns
    -------
    list
        All nodes, in the order visited.

    Raises
    ------
    ValueError
        If `start` repeats a node, or no LexBFS can begin with it.

    See Also
    --------
    perfect_elimination_ordering

    Notes
    -----
    The search uses partition refinement: it keeps the unvisited nodes in ordered
    groups, and each visited node splits these groups into its neighbours and the rest.
    For :math:`n` nodes and :math:`m` edges, it takes :math:`O(n + m)` time once the
    neighbour lists are sorted.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.lex_bfs(nx.path_graph(5), start=[2, 3])
    [2, 3, 1, 4, 0]
    """
    graph = _undirected(G)
    first = graph.numbers(start, "start")
    repeated = [v for v, times in Counter(first).items() if times > 1]
    if repeated:
        raise ValueError(f"start repeats {graph.show(repeated)}.")

    # Ties go to the nodes of `start`, and then follow the node order of G.
    in_start = set(first)
    others = [v for v in range(len(G)) if v not in in_start]
    preference = first + others
    order = traversal.lex_bfs(preference, _neighbours_in_order(graph, preference))

    # The nodes of `start` win every tie, so if this search does not begin with them,
    # then no LexBFS does.
    for wanted, visited in zip(first, order, strict=False):
        if wanted != visited:
            raise ValueError(
                f"No LexBFS begins with {graph.show(first)}: it has to visit "
                f"{graph.show([visited])} before {graph.show([wanted])}. "
                "A clique is always a valid start."
            )
    return graph.names(order)


def perfect_elimination_ordering(G: Graph) -> list[Node]:
    """Order the nodes so that each one's *later* neighbours form a clique.

    Parameters
    ----------
    G : networkx.Graph
        A chordal graph.

    Returns
    -------
    list
        The reverse of ``lex_bfs(G)``. Note that the LazyIter paper (AhmadiTeshnizi et
        al., 2020) lists such orderings in the opposite direction.

    Raises
    ------
    NotEssentialGraphError
        If `G` is not chordal. The error's ``witness`` is a chordless cycle.

    See Also
    --------
    lex_bfs, is_perfect_elimination_ordering

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.perfect_elimination_ordering(nx.star_graph(3))
    [3, 2, 1, 0]
    """
    graph = _undirected(G)
    search_order = perfect_ordering(graph).order
    return graph.names(reversed(search_order))


def is_perfect_elimination_ordering(G: Graph, order: Iterable[Node]) -> bool:
    """Tell whether each node's later neighbours in `order` form a clique.

    Parameters
    ----------
    G : networkx.Graph
        Any undirected graph.
    order : iterable of nodes
        The nodes of `G`.

    Returns
    -------
    bool
        Whether `order` is a perfect elimination ordering. The result is False if
        `order` omits or repeats a node.

    Raises
    ------
    networkx.NodeNotFound
        If `order` contains something that is not a node of `G`.

    See Also
    --------
    perfect_elimination_ordering

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.is_perfect_elimination_ordering(nx.path_graph(3), [0, 1, 2])
    True
    >>> nxl.is_perfect_elimination_ordering(nx.path_graph(3), [1, 0, 2])
    False
    """
    graph = _undirected(G)
    numbers = [graph.number(v) for v in order]
    is_permutation = len(numbers) == len(set(numbers)) == len(G)
    if not is_permutation:
        return False

    # An Ordering tests each node's earlier neighbours, so it takes the reverse order.
    ordering = Ordering(graph.lines, numbers[::-1])
    return ordering.flaw is None


def clique_tree(G: Graph) -> Graph:
    """Return a clique tree (junction tree) of a chordal graph.

    The nodes of the tree are the maximal cliques of `G`. The cliques that contain any
    given node of `G` form a connected subtree.

    Parameters
    ----------
    G : networkx.Graph
        A chordal graph.

    Returns
    -------
    networkx.Graph
        A forest with one tree for each connected component of `G`. Each clique is a
        frozenset, and the edge attribute ``"separator"`` is the intersection of the two
        cliques that the edge joins.

    Raises
    ------
    NotEssentialGraphError
        If `G` is not chordal. The error's ``witness`` is a chordless cycle.

    See Also
    --------
    perfect_elimination_ordering, mec_size

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> list(nxl.clique_tree(nx.path_graph(3)).edges(data="separator"))
    [(frozenset({0, 1}), frozenset({1, 2}), frozenset({1}))]
    """
    graph = _undirected(G)
    tree = perfect_ordering(graph).clique_tree()
    cliques = [frozenset(graph.names(clique)) for clique in tree.cliques()]
    T: Graph = nx.Graph()
    T.add_nodes_from(cliques)
    for clique, parent in zip(cliques, tree.parent, strict=True):
        if parent >= 0:  # A root has the parent -1.
            above = cliques[parent]
            T.add_edge(above, clique, separator=above & clique)
    return T


def _neighbours_in_order(graph: Numbered, order: list[int]) -> list[list[int]]:
    """List each node's neighbours, sorted by their place in `order`."""
    # Appending each node in turn to its neighbours' rows sorts them in linear time.
    neighbours = graph.lines.rows()
    rows: list[list[int]] = [[] for _ in order]
    for v in order:
        for u in neighbours[v]:
            rows[u].append(v)
    return rows


def _undirected(G: Graph) -> Numbered:
    """Return the graph with numbered nodes. It must have no directed edge."""
    graph = Numbered(G, ignore_loops=True)
    if len(graph.arrows) > 0:
        u, v = graph.arrows.pairs()[0]
        raise nx.NetworkXNotImplemented(
            f"not implemented for directed edges such as {graph.show([u])} -> "
            f"{graph.show([v])}. Pass one chain component, or G.to_undirected()."
        )
    return graph


def perfect_ordering(graph: Numbered) -> Ordering:
    """Return the LexBFS ordering of a graph, which has to be chordal."""
    ordering = Ordering.by_lex_bfs(graph.lines)
    cycle = ordering.chordless_cycle()
    if cycle:
        raise _NoDAGFitsError(
            f"Input graph is not chordal: the cycle {graph.show(cycle)} has no chord.",
            graph.names(cycle),
        )
    return ordering
