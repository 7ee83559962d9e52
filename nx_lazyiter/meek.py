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

from collections.abc import Iterator
from typing import NamedTuple

from ._boundary.numbered import DiGraph, Graph, Node, Numbered
from ._kernels.orienting.closure import closure
from ._kernels.orienting.pdag import PDAG
from ._kernels.orienting.peeling import Peeling
from ._kernels.orienting.rules import steps
from ._kernels.support.traversal import cycle_through
from .errors import _NoDAGFitsError

__all__ = ["MeekStep", "meek_closure", "meek_steps"]


class MeekStep(NamedTuple):
    """One application of one of Meek's four orientation rules.

    Attributes
    ----------
    rule : int
        The number of the rule: 1, 2, 3 or 4.
    edge : tuple
        The pair ``(x, y)``, where the rule orients the edge ``x - y`` as ``x -> y``.
    witness : tuple
        The other nodes of the pattern that the rule matched:

        - Rule 1: ``(a,)``, where ``a -> x``, and ``a`` is not adjacent to ``y``.
        - Rule 2: ``(a,)``, where ``x -> a -> y``.
        - Rule 3: ``(a, b)``, where ``a -> y <- b`` and ``a - x - b``, and ``a`` is not
          adjacent to ``b``.
        - Rule 4: ``(a, b)``, where ``a -> b -> y`` and ``a - x - b``, and ``a`` is not
          adjacent to ``y``.

    See Also
    --------
    meek_steps
    """

    rule: int
    edge: tuple[Node, Node]
    witness: tuple[Node, ...]


def meek_closure(G: Graph) -> DiGraph:
    """Apply Meek's four orientation rules to `G` until none of them applies.

    The rules [1]_ orient every edge that points the same way in all consistent
    extensions of `G`. A consistent extension is a DAG with the skeleton, the arrows and
    the v-structures of `G`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    networkx.DiGraph
        A new graph that is closed under the rules (an MPDAG). You can pass it to the
        functions that count DAGs, sample DAGs and design experiments.

    Raises
    ------
    NotEssentialGraphError, networkx.NetworkXUnfeasible
        If `G` has no consistent extension. The message names the nodes in conflict.

    See Also
    --------
    meek_steps, add_knowledge

    Notes
    -----
    On a sparse graph, each arrow is examined once, in :math:`O(d^2)` time, where
    :math:`d` is the maximum degree. On a dense graph, each edge takes a few operations
    on bit masks, which are sets of nodes stored as the bits of an integer.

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
    if graph.loops:
        raise _no_dag_fits(graph)
    closed = closure(graph.arrows, graph.lines)
    if closed is None:
        raise _no_dag_fits(graph)

    # An undirected edge is a pair of opposite arcs, so orienting it removes one.
    ruled_out = closed.new.reverse()
    remaining = graph.arcs.without(ruled_out)
    return graph.build(remaining.pairs())


def meek_steps(G: Graph) -> Iterator[MeekStep]:
    """Iterate over the applications of Meek's rules that give ``meek_closure(G)``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    iterator of MeekStep
        A tuple ``(rule, edge, witness)`` for each edge that is oriented. Each step
        applies to the graph that the earlier steps have produced.

    Raises
    ------
    NotEssentialGraphError, networkx.NetworkXUnfeasible
        If `G` has no `consistent_extension`. The message names the nodes in conflict.

    See Also
    --------
    meek_closure, MeekStep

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
    # The steps come from a separate generator, so that a graph that no DAG fits
    # raises at the call and not at the first step.
    pdag, _ = extend(graph)
    return _named_steps(graph, pdag)


def _named_steps(graph: Numbered, pdag: PDAG) -> Iterator[MeekStep]:
    """Apply the rules, and yield each step with the nodes' names for their numbers."""
    for rule, x, y, witness in steps(pdag, graph.arrows.pairs()):
        edge = (graph.nodes[x], graph.nodes[y])
        yield MeekStep(rule, edge, tuple(graph.names(witness)))


def extend(graph: Numbered) -> tuple[PDAG, list[int]]:
    """Return the graph in working form, and the order of one DAG that fits it."""
    if graph.loops:
        raise _no_dag_fits(graph)
    pdag = PDAG(graph.arrows, graph.lines)
    peeling = Peeling(pdag)
    all_removed = peeling.run()
    if not all_removed:
        raise _no_dag_fits(graph)

    # Peeling removes sinks, so a topological order is the reverse of its order.
    return pdag, peeling.removed[::-1]


def _no_dag_fits(graph: Numbered) -> _NoDAGFitsError:
    """Return the error for a graph with no consistent extension."""
    witness, cause = _simplest_conflict(graph)
    return _NoDAGFitsError(
        f"No DAG fits this graph: {cause}. repair_essential_graph(G)[0] is a valid "
        "graph on the same skeleton.",
        graph.names(witness),
    )


def _simplest_conflict(graph: Numbered) -> tuple[list[int], str]:
    """Return some nodes that no DAG can fit, and the reason in words."""
    if graph.loops:
        looped = [graph.loops[0]]
        return looped, f"{graph.show(looped)} has a self-loop"

    cycle = cycle_through(graph.arrows, graph.arrows)
    if cycle:
        return cycle, f"{graph.show(cycle)} form a directed cycle"

    # Peeling gets stuck on nodes that keep one another from being a sink.
    peeling = Peeling(PDAG(graph.arrows, graph.lines))
    peeling.run()
    stuck = peeling.conflict()
    cause = (
        f"every way to orient the edges among {graph.show(stuck)} makes a "
        "directed cycle or a new v-structure"
    )
    return stuck, cause
