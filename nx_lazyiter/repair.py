"""From a faulty search result to an essential graph, on request."""

from typing import NamedTuple

from ._kernels.chains import essential_arcs, parents_along
from ._kernels.pdag import PDAG
from ._kernels.reorder import least_damaging_order
from ._numbered import DiGraph, Graph, Node, Numbered

__all__ = ["EdgeChange", "repair_essential_graph"]

_MARKS = {(True, False): "->", (False, True): "<-", (True, True): "--"}


class EdgeChange(NamedTuple):
    """One edge that `repair_essential_graph` changed.

    Attributes
    ----------
    u, v : node
        Its ends, in node order.
    before, after : str or None
        ``"->"``, ``"<-"`` or ``"--"``, read from ``u`` to ``v``. For a self-loop,
        which is removed, ``after`` is None.
    """

    u: Node
    v: Node
    before: str
    after: str | None


def repair_essential_graph(G: Graph) -> tuple[DiGraph, list[EdgeChange]]:
    """Turn any partially directed graph into an essential graph on its skeleton.

    On finite data, searches such as PC can return cycles, conflicting colliders and
    chordless cycles. The repair is a guess made without the data: read the changes.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    graph : networkx.DiGraph
        An observational essential graph. If `G` is one, an equal copy. An arrow that
        no v-structure supports, such as background knowledge, becomes undirected.
    changes : list of EdgeChange
        ``(u, v, before, after)`` for every edge that differs.

    Notes
    -----
    It builds a DAG from the sinks upwards and returns that DAG's class. If some DAG
    fits `G`, every v-structure is kept and none is added. Otherwise, at each conflict,
    the node that does least damage goes last, and afterwards single nodes move for as
    long as that lessens the damage. A lost v-structure counts 3, a reversed arrow 2
    and a new v-structure 1. The result is deterministic, and may not be the best.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> H, changes = nxl.repair_essential_graph(G)
    >>> nxl.is_essential_graph(H), len(changes)
    (True, 3)
    """
    graph = Numbered(G, ignore_loops=True)
    pdag = PDAG(graph.arrows, graph.lines)
    arcs = essential_arcs(parents_along(least_damaging_order(pdag), pdag.adjacent), {})
    old, new = set(graph.arcs.pairs()), set(arcs)
    changes = [EdgeChange(v, v, "->", None) for v in graph.names(graph.loops)]
    for u, v in sorted({(min(arc), max(arc)) for arc in old ^ new}):
        before, after = (_MARKS[(u, v) in g, (v, u) in g] for g in (old, new))
        changes.append(EdgeChange(graph.nodes[u], graph.nodes[v], before, after))
    return graph.build(arcs), changes
