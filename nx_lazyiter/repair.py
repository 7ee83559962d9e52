"""From a faulty search result to an essential graph, on request."""

from typing import Any, NamedTuple

from ._boundary.numbered import DiGraph, Graph, Node, Numbered
from ._kernels.orienting.chains import essential_arcs, parents_along
from ._kernels.orienting.closure import closure
from ._kernels.orienting.pdag import PDAG
from ._kernels.orienting.reorder import least_damaging_order
from ._kernels.support.arcs import Arcs
from ._kernels.support.traversal import cycle_through
from .knowledge._conflict import error, self_contradiction
from .knowledge._demands import Demands
from .knowledge._statements import Statements

__all__ = ["EdgeChange", "repair_essential_graph"]


class EdgeChange(NamedTuple):
    """One edge that `repair_essential_graph` changed.

    Attributes
    ----------
    u, v : node
        The ends of the edge, in the node order of the graph.
    before, after : str or None
        The edge before and after the repair: ``"->"``, ``"<-"`` or ``"--"``, read from
        ``u`` to ``v``. None means that there is no edge, which occurs if a self-loop is
        removed, or if prior knowledge adds or removes an edge.

    See Also
    --------
    repair_essential_graph
    """

    u: Node
    v: Node
    before: str | None
    after: str | None


def repair_essential_graph(
    G: Graph, *, knowledge: Any = None
) -> tuple[DiGraph, list[EdgeChange]]:
    """Turn any partially directed graph into an essential graph with the same skeleton.

    On finite data, structure learning algorithms such as PC can return directed cycles,
    conflicting v-structures and chordless cycles. The repair is a heuristic that does
    not use the data, so review the changes that it reports.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.
    knowledge : Knowledge, optional
        Prior knowledge, in any form that `add_knowledge` accepts. It takes precedence
        over `G`: the arrows that it implies are kept, required edges are added, and
        edges that are forbidden in both directions are removed. If the forbidden arrows
        would force a directed cycle, one edge of that cycle is removed too.

    Returns
    -------
    graph : networkx.DiGraph
        The essential graph (CPDAG) of a DAG, with `knowledge` added. If `G` already is
        such a graph, the result is an equal copy. An arrow becomes undirected unless it
        follows from the v-structures or from `knowledge`.
    changes : list of EdgeChange
        ``(u, v, before, after)`` for every edge that differs.

    Raises
    ------
    KnowledgeConflictError
        If the knowledge contradicts itself, so that no graph agrees with it.

    See Also
    --------
    is_essential_graph, add_knowledge

    Notes
    -----
    The function builds a topological order from the last node to the first, and returns
    the essential graph of the resulting DAG. If `G` has a `consistent_extension`, every
    v-structure is kept and none is added.

    Otherwise the function tries to minimise a penalty of 3 for each lost v-structure, 2
    for each reversed arrow and 1 for each new v-structure. Whenever no node can take
    the last free position of the order without a penalty, it chooses the node that adds
    the smallest penalty. Afterwards it moves single nodes within the order for as long
    as that lowers the penalty. The result is deterministic, but may not have the
    smallest possible penalty.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> H, changes = nxl.repair_essential_graph(G)
    >>> nxl.is_essential_graph(H), len(changes)
    (True, 3)
    """
    graph = Numbered(G, ignore_loops=True)
    demands = Demands(graph, Statements(knowledge))
    edges, demanded = _agreeable(demands)

    # An edge that is new, or that the knowledge turns round, is no sign of a collider.
    # So it enters the search as an undirected edge.
    arrows = graph.arrows.within(edges).without(demanded.reverse())
    both_ways = arrows.union(arrows.reverse())
    lines = edges.without(both_ways)
    pdag = PDAG(arrows, lines)

    # Any order of the nodes gives a DAG, and so a valid essential graph.
    order = least_damaging_order(pdag, demanded)
    parents = parents_along(order, pdag.adjacent)
    arcs = essential_arcs(parents, codes={})
    if len(demanded):
        essential = Arcs.from_pairs(edges.n, arcs)
        arcs = _with_arrows(essential, demanded).pairs()
    return graph.build(arcs), _changes(graph, arcs)


def _changes(graph: Numbered, arcs: list[tuple[int, int]]) -> list[EdgeChange]:
    """List the self-loops of a graph, and then its edges that differ in ``arcs``."""
    changes = [
        EdgeChange(v, v, before="->", after=None) for v in graph.names(graph.loops)
    ]
    old = set(graph.arcs.pairs())
    new = set(arcs)
    changed_edges = {(min(arc), max(arc)) for arc in old ^ new}
    for u, v in sorted(changed_edges):
        before = _mark(old, u, v)
        after = _mark(new, u, v)
        changes.append(EdgeChange(graph.nodes[u], graph.nodes[v], before, after))
    return changes


def _mark(arcs: set[tuple[int, int]], u: int, v: int) -> str | None:
    """Write the edge between two nodes, as it reads from ``u`` to ``v``."""
    forwards = (u, v) in arcs
    backwards = (v, u) in arcs
    if forwards and backwards:
        return "--"
    if forwards:
        return "->"
    if backwards:
        return "<-"
    return None


def _agreeable(demands: Demands) -> tuple[Arcs, Arcs]:
    """Return both arcs of the edges that stay, and acyclic arrows demanded of them."""
    arrows, message = self_contradiction(demands)
    if arrows:
        raise error(demands.graph, arrows, message)

    # An edge that is forbidden in both directions has to go.
    removed = demands.forbidden.within(demands.forbidden.reverse())
    demanded = demands.arrows().without(removed)

    # The required arrows are acyclic. So each cycle has an arrow that is demanded only
    # because its opposite is forbidden, and removing that edge breaks no statement.
    while True:
        removable = demanded.without(demands.required)
        cycle = cycle_through(removable, demanded)
        if not cycle:
            return demands.edges.without(removed), demanded
        u, v = cycle[:2]
        edge = Arcs.from_pairs(removed.n, [(u, v), (v, u)])
        removed = removed.union(edge)
        demanded = demanded.without(removed)


def _with_arrows(essential: Arcs, demanded: Arcs) -> Arcs:
    """Add to an essential graph some arrows of one of its DAGs, and close it."""
    lines = essential.within(essential.reverse())
    arrows = essential.without(lines)
    closed = closure(arrows, lines, demanded.within(lines))
    assert closed is not None

    # An undirected edge becomes an arrow by losing the opposite arc.
    return essential.without(closed.new.reverse())
