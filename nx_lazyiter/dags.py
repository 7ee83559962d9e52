"""From an equivalence class to its DAGs: one, all, or a uniform sample."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import networkx as nx
from networkx.utils import create_py_random_state

from ._boundary.arguments import whole_number
from ._boundary.checked import Checked
from ._boundary.numbered import DiGraph, Graph, Numbered
from ._kernels.counting.sample import Sampler
from ._kernels.orienting.buckets import split
from ._kernels.orienting.pdag import PDAG
from ._kernels.orienting.rules import close
from .meek import extend

__all__ = ["all_dags", "consistent_extension", "sample_dags"]


def consistent_extension(G: Graph) -> DiGraph:
    """Return one DAG with the skeleton, the arrows and the v-structures of `G`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    networkx.DiGraph
        A DAG, the same one on every call.

    Raises
    ------
    NotEssentialGraphError, networkx.NetworkXUnfeasible
        If there is none. The message names the nodes in conflict.

    See Also
    --------
    all_dags, sample_dags

    Notes
    -----
    Linear time on an essential graph. Any other graph goes through [1]_.

    References
    ----------
    .. [1] D. Dor and M. Tarsi, "A simple algorithm to construct a consistent
       extension of a partially oriented graph", UCLA report R-185, 1992.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> list(nxl.consistent_extension(nx.path_graph(3)).edges)
    [(0, 1), (1, 2)]
    """
    graph = Numbered(G, ignore_loops=True)
    buckets = None if graph.loops else split(graph.arrows, graph.lines)
    if buckets and not buckets.inner:
        return graph.orient(buckets.ordering.place.tolist())
    _, order = extend(graph)
    return graph.orient({v: i for i, v in enumerate(order)})


def all_dags(G: Graph) -> Iterator[DiGraph]:
    """Iterate lazily over the DAGs with the skeleton, arrows and v-structures of `G`.

    There may be astronomically many: see `mec_size` first, or use `sample_dags`.
    Arrows are taken as known, so for the class *of* a DAG ``D`` use
    ``all_dags(essential_graph(D))``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph, background knowledge included.

    Returns
    -------
    iterator of networkx.DiGraph
        Each DAG once, and nothing if none fits.

    See Also
    --------
    consistent_extension, sample_dags, draw_dags

    Notes
    -----
    In a graph closed under Meek's rules, each undirected edge can point either way.
    So the search, which orients an edge and closes again, never meets a dead end.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> for D in nxl.all_dags(nx.path_graph(3)):
    ...     print(D.edges)
    [(0, 1), (1, 2)]
    [(1, 0), (1, 2)]
    [(1, 0), (2, 1)]
    """
    graph = Numbered(G, ignore_loops=True)
    try:
        pdag, _ = extend(graph)
    except nx.NetworkXUnfeasible:
        return iter(())
    arrows = graph.arrows.pairs()
    close(pdag, arrows)
    edges = [(u, v) for u, v in graph.lines.pairs() if u < v]
    return (graph.build(arrows + trail) for trail in _orientations(pdag, edges))


def _orientations(
    pdag: PDAG, edges: list[tuple[int, int]]
) -> Iterator[list[tuple[int, int]]]:
    """Yield the trail of oriented edges each time that it is complete."""
    untried = []  # edges to be turned round, each with the trail's length before it

    def choose(u: int, v: int) -> None:
        pdag.orient(u, v)
        close(pdag, [(u, v)])

    i = 0  # the edges before this one are all oriented
    while True:
        while len(pdag.trail) < len(edges):
            u, v = edges[i]
            if v in pdag.lines[u]:
                untried.append((i, len(pdag.trail)))
                choose(u, v)
            i += 1
        yield pdag.trail
        if not untried:
            return
        i, length = untried.pop()
        pdag.undo(length)
        choose(*reversed(edges[i]))


def sample_dags(
    G: Graph, k: int | None = None, *, seed: Any = None
) -> Iterator[DiGraph]:
    """Draw DAGs of the class independently and exactly uniformly.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge. Arrows are taken as known.
    k : int, optional
        How many to draw. By default the iterator never ends.
    seed : int, random.Random, numpy generator or None
        The source of randomness, as everywhere in networkx.

    Returns
    -------
    iterator of networkx.DiGraph
        The DAGs, drawn with replacement.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.

    See Also
    --------
    all_dags, edge_probabilities

    Notes
    -----
    Clique-Picking [1]_ with integer weights. The set-up is done once, after which a
    DAG takes about linear time.

    References
    ----------
    .. [1] M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-Time Algorithms for
       Counting and Sampling Markov Equivalent DAGs", AAAI 2021.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> dags = nxl.sample_dags(nx.path_graph(3), 3000, seed=1)
    >>> round(sum(nx.has_path(D, 0, 2) for D in dags) / 3000, 1)
    0.3
    """
    draws = count() if k is None else range(whole_number("k", k))
    random: Any = create_py_random_state(seed)
    graph = Checked(G)
    samplers: list[tuple[Sampler, Sequence[int]]]
    if graph.has_inner_arrows:
        samplers = [
            (Sampler(part.clique_tree(range(part.n)), part.orders), part.members)
            for part in graph.components
        ]
    else:
        samplers = [
            (Sampler(graph.ordering.clique_tree(lone_nodes=False)), range(len(G)))
        ]

    def draw() -> DiGraph:
        rank = [0] * len(G)
        for sampler, members in samplers:
            for i, v in enumerate(sampler.draw(random)):
                rank[members[v]] = i
        return graph.orient(rank)

    return (draw() for _ in draws)
