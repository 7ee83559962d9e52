"""Meek's four rules, which orient every edge that the known arrows imply.

Each rule turns ``x - y`` into ``x -> y``, because ``y -> x`` would force a directed
cycle or a new v-structure:

====  ===================================================  ===========
Rule  Pattern                                              Witness
====  ===================================================  ===========
1     ``a -> x``, with a and y not adjacent                ``(a,)``
2     ``x -> a -> y``                                      ``(a,)``
3     ``x - a -> y``, ``x - b -> y``, a, b not adjacent    ``(a, b)``
4     ``x - a -> b -> y``, ``x - b``, a, y not adjacent    ``(a, b)``
====  ===================================================  ===========

Meek (1995) proved that no other rule is needed, if some DAG fits the graph at all.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx

from ._kernels.pdag import PDAG
from ._kernels.peeling import Peeling
from ._kernels.traversal import cycle_through
from ._numbered import DiGraph, Graph, Node, Numbered

__all__ = ["MeekStep", "meek_closure", "meek_steps"]

_Step = tuple[int, int, int, tuple[int, ...]]  # the rule, x, y and the witness


class MeekStep(NamedTuple):
    """One use of a rule.

    Attributes
    ----------
    rule : int
        1, 2, 3 or 4.
    edge : tuple
        ``(x, y)`` for the new arrow ``x -> y``.
    witness : tuple
        The other nodes of the pattern: ``(a,)`` for ``a -> x`` (rule 1) and for
        ``x -> a -> y`` (rule 2), ``(a, b)`` for ``a -> y <- b`` (rule 3) and for
        ``a -> b -> y`` (rule 4).
    """

    rule: int
    edge: tuple[Node, Node]
    witness: tuple[Node, ...]


def meek_closure(G: Graph) -> DiGraph:
    """Orient every edge that points the same way in all DAGs that fit `G`.

    A DAG fits if it has the skeleton, the arrows and the v-structures of `G`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    networkx.DiGraph
        A new graph to which none of the four rules applies.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If no DAG fits. The message names the nodes in conflict.

    Notes
    -----
    Each arrow is looked at once, in O(d^2) time for largest degree d.

    References
    ----------
    .. [1] C. Meek, "Causal inference and causal explanation with background
       knowledge", UAI 1995.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b")], [("b", "c")])
    >>> list(nxl.meek_closure(G).edges)
    [('a', 'b'), ('b', 'c')]
    """
    graph = Numbered(G, ignore_loops=True)
    pdag, _ = extend(graph)
    close(pdag, graph.arrows.pairs())
    return graph.build(
        [(u, v) for u, v in graph.arcs.pairs() if v not in pdag.parents[u]]
    )


def meek_steps(G: Graph) -> Iterator[MeekStep]:
    """Iterate over the steps that lead from `G` to its Meek closure.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    iterator of MeekStep
        ``(rule, edge, witness)``. Each pattern holds after the steps before it.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If no DAG fits. The message names the nodes in conflict.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b"), ("b", "c")], [("a", "c"), ("c", "d")])
    >>> for step in nxl.meek_steps(G):
    ...     print(step)
    MeekStep(rule=2, edge=('a', 'c'), witness=('b',))
    MeekStep(rule=1, edge=('c', 'd'), witness=('b',))
    """
    graph = Numbered(G, ignore_loops=True)
    pdag, _ = extend(graph)
    return (
        MeekStep(rule, (graph.nodes[x], graph.nodes[y]), tuple(graph.names(witness)))
        for rule, x, y, witness in _steps(pdag, graph.arrows.pairs())
    )


def extend(graph: Numbered) -> tuple[PDAG, list[int]]:
    """Return the graph in working form, and the order of one DAG that fits it."""
    pdag = PDAG(graph.arrows, graph.lines)
    peeling = Peeling(pdag)
    if not graph.loops and peeling.run():
        return pdag, peeling.removed[::-1]
    if graph.loops:
        cause = f"{graph.show(graph.loops[:1])} has a self-loop"
    elif cycle := cycle_through(graph.arrows, graph.arrows):
        cause = f"{graph.show(cycle)} form a directed cycle"
    else:
        cause = (
            f"every way to orient the edges among {graph.show(peeling.conflict())} "
            "makes a directed cycle or a new v-structure"
        )
    raise nx.NetworkXUnfeasible(
        f"No DAG fits this graph: {cause}. repair_essential_graph(G) gives a valid "
        "graph on the same skeleton."
    )


def close(pdag: PDAG, arrows: Iterable[tuple[int, int]]) -> None:
    """Apply the rules until none applies, given the arrows not yet looked at."""
    for _ in _steps(pdag, arrows):
        pass


def _steps(pdag: PDAG, arrows: Iterable[tuple[int, int]]) -> Iterator[_Step]:
    # A pattern is complete when its last arrow appears, so it is enough to look
    # around each arrow once.
    worklist = list(arrows)
    lines = pdag.lines
    for u, v in worklist:
        if lines[u] or lines[v]:
            for step in _patterns(pdag, u, v):
                pdag.orient(step[1], step[2])
                worklist.append(step[1:3])
                yield step


def _patterns(pdag: PDAG, u: int, v: int) -> Iterator[_Step]:
    """Find the patterns that hold the arrow ``u -> v``."""
    parents, children = pdag.parents, pdag.children
    lines, adjacent = pdag.lines, pdag.adjacent
    for y in lines[v] - adjacent[u]:
        yield 1, v, y, (u,)
    for y in children[v] & lines[u]:
        yield 2, u, y, (v,)
    for x in parents[u] & lines[v]:
        yield 2, x, v, (u,)
    for x in lines[u] & lines[v]:
        if others := (parents[v] & lines[x]) - adjacent[u]:
            yield 3, x, v, (u, min(others))
        elif others := (parents[u] & lines[x]) - adjacent[v]:
            yield 4, x, v, (min(others), u)
        else:
            for y in (children[v] & lines[x]) - adjacent[u]:
                yield 4, x, y, (u, v)
