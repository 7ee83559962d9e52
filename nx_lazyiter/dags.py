"""From an equivalence class to its DAGs: one, all, or a uniform sample."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import networkx as nx

from ._boundary.arguments import whole_number
from ._boundary.checked import Checked
from ._boundary.numbered import DiGraph, Graph, Numbered
from ._boundary.seeds import random_source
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
        A consistent extension of `G`. Every call returns the same DAG.

    Raises
    ------
    NotEssentialGraphError, networkx.NetworkXUnfeasible
        If there is no such DAG. The message names the nodes in conflict.

    See Also
    --------
    all_dags, sample_dags

    Notes
    -----
    The running time is linear if `G` is an essential graph. For any other graph, the
    function uses the algorithm of Dor and Tarsi [1]_.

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

    # In an essential graph, a perfect order of each chain component orients it with no
    # cycle and no new v-structure, so there is nothing to search for.
    if not graph.loops:
        buckets = split(graph.arrows, graph.lines)
        if buckets is not None and buckets.inner is None:
            return graph.orient(buckets.ordering.place.tolist())

    _, order = extend(graph)
    rank = {v: i for i, v in enumerate(order)}
    return graph.orient(rank)


def all_dags(G: Graph) -> Iterator[DiGraph]:
    """Iterate lazily over the DAGs with the skeleton, arrows and v-structures of `G`.

    The number of DAGs can be enormous, so check `mec_size` first or use `sample_dags`.
    The arrows of `G` are treated as known. To list the DAGs that are Markov equivalent
    to a DAG ``D``, use ``all_dags(essential_graph(D))``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph. It may have arrows from prior knowledge.

    Returns
    -------
    iterator of networkx.DiGraph
        Each DAG exactly once. The iterator is empty if there is no such DAG.

    See Also
    --------
    consistent_extension, sample_dags, draw_dags

    Notes
    -----
    The search repeatedly orients one undirected edge and applies Meek's rules. In a
    graph that is closed under those rules, each undirected edge can point either way,
    so every branch of the search ends in a DAG.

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

    # The search needs a closed graph, in which each undirected edge can go either way.
    arrows = graph.arrows.pairs()
    close(pdag, arrows)
    edges = [(u, v) for u, v in graph.lines.pairs() if u < v]
    return (graph.build(arrows + trail) for trail in _orientations(pdag, edges))


def _orientations(
    pdag: PDAG, edges: list[tuple[int, int]]
) -> Iterator[list[tuple[int, int]]]:
    """Yield each way to orient the ``edges``, by backtracking.

    The ``trail`` of the PDAG lists the edges oriented so far, whether they were chosen
    or implied. The same list is yielded each time, so read it before going on.
    """

    def choose(u: int, v: int) -> None:
        pdag.orient(u, v)
        close(pdag, [(u, v)])

    # The choices whose other direction is still to be tried. Each is the index of the
    # edge, and the length that the trail had before the choice.
    untried = []
    i = 0  # the edges before this one are all oriented
    while True:
        while len(pdag.trail) < len(edges):
            u, v = edges[i]
            if v in pdag.lines[u]:  # no earlier choice has implied its direction
                untried.append((i, len(pdag.trail)))
                choose(u, v)
            i += 1
        yield pdag.trail

        # Go back to the latest choice that has a direction left, and take that one.
        if not untried:
            return
        i, length = untried.pop()
        pdag.undo(length)
        u, v = edges[i]
        choose(v, u)


def sample_dags(
    G: Graph, k: int | None = None, *, seed: Any = None
) -> Iterator[DiGraph]:
    """Draw independent, exactly uniform samples from a Markov equivalence class.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph (CPDAG), which may have further arrows from prior knowledge
        (an MPDAG). Every sampled DAG has all the arrows of `G`.
    k : int, optional
        The number of DAGs to draw. By default the iterator never ends.
    seed : int, random.Random, numpy generator or None
        The source of randomness, as everywhere in networkx.

    Returns
    -------
    iterator of networkx.DiGraph
        The DAGs, drawn with replacement.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    all_dags, edge_probabilities

    Notes
    -----
    The method is Clique-Picking [1]_ with exact integer weights. After a preprocessing
    step that runs once, drawing each DAG takes about linear time.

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
    random = random_source(seed)
    graph = Checked(G)
    samplers = _samplers(graph)

    def draw() -> DiGraph:
        # Ranks are compared only along undirected edges, so within one component.
        rank = [0] * len(G)
        for sampler, members in samplers:
            for i, v in enumerate(sampler.draw(random)):
                rank[members[v]] = i
        return graph.orient(rank)

    return (draw() for _ in draws)


def _samplers(graph: Checked) -> list[tuple[Sampler, Sequence[int]]]:
    """Return samplers of node orders, each with the graph's numbers for its nodes."""
    if not graph.has_inner_arrows:
        # With no known arrow to respect, one clique tree serves all the components.
        tree = graph.ordering.clique_tree(lone_nodes=False)
        return [(Sampler(tree), range(len(graph.nodes)))]

    samplers: list[tuple[Sampler, Sequence[int]]] = []
    for component in graph.components:
        tree = component.clique_tree(range(component.n))
        samplers.append((Sampler(tree, component.orders), component.members))
    return samplers
