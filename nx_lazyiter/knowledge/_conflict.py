"""Finding a minimal conflict in some knowledge, and putting it into words."""

from bisect import bisect_left

from .._boundary.numbered import Numbered
from .._kernels.orienting.closure import closure
from .._kernels.support.arcs import Arcs
from .._kernels.support.traversal import cycle_through
from ..errors import KnowledgeConflictError
from ._demands import Arrow, Demands

_REPAIR = (
    "If the graph comes from a search and you trust the knowledge more, "
    "repair_essential_graph(G, knowledge=K)[0] is a graph that agrees with it, where "
    "K is the knowledge as one object."
)


def self_contradiction(demands: Demands) -> tuple[list[Arrow], str]:
    """Return arrows that are demanded and that no graph could have, and the message."""
    required = demands.required
    arrows = []
    fault = ""
    if both := required.within(demands.forbidden):
        u, v = both.pairs()[0]
        arrows = [(u, v), (v, u)]
    elif cycle := cycle_through(required, required):
        arrows = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        fault = " That is a directed cycle."
    return arrows, (
        f"The knowledge contradicts itself: {demands.reasons(arrows)}.{fault} No graph "
        "can agree with it, so withdraw one of these statements."
    )


def conflict(demands: Demands) -> KnowledgeConflictError:
    """Explain why no DAG of a graph, which has some, meets the demands."""
    graph = demands.graph
    suspects, message = self_contradiction(demands)
    arrows = _minimal(graph, suspects or demands.arrows().pairs())
    if not suspects:
        message = (
            f"The knowledge contradicts the graph: {demands.reasons(arrows)}. "
            f"{_fault(graph, arrows)}. {_REPAIR}"
        )
    return error(graph, arrows, message)


def error(graph: Numbered, arrows: list[Arrow], message: str) -> KnowledgeConflictError:
    """Return the error, with its arrows in the caller's names."""
    nodes = graph.nodes
    return KnowledgeConflictError(message, [(nodes[u], nodes[v]) for u, v in arrows])


def _minimal(graph: Numbered, suspects: list[Arrow]) -> list[Arrow]:
    """Shrink arrows that no DAG has together, until each of them is needed."""
    n = len(graph.nodes)
    if absent := Arcs.from_pairs(n, suspects).without(graph.arcs).pairs():
        return [next(filter(set(absent).__contains__, suspects))]

    def clash(arrows: list[Arrow]) -> bool:
        demanded = Arcs.from_pairs(n, arrows).without(graph.arrows)
        return closure(graph.arrows, graph.lines, demanded) is None

    # Invariant: needed + suspects clash. The shortest prefix of the suspects that
    # completes a clash ends in an arrow that it cannot do without.
    needed: list[Arrow] = []
    while not clash(needed):
        ends = range(len(suspects))
        last = bisect_left(ends, True, key=lambda i: clash(needed + suspects[: i + 1]))
        needed.append(suspects[last])
        suspects = suspects[:last]
    return sorted(needed)


def _fault(graph: Numbered, arrows: list[Arrow]) -> str:
    """Say what is wrong with a minimal clash."""
    n = len(graph.nodes)
    a, b = arrows[0]
    u, v = graph.names((a, b))
    x = graph.show([a])
    y = graph.show([b])
    if not graph.G.has_edge(u, v):
        if graph.G.has_edge(v, u):
            return f"But the graph has {y} -> {x}"
        return f"But the graph has no edge between {x} and {y}"
    if arrows == [(a, b), (b, a)]:
        return f"But the graph has an edge between {x} and {y}"
    directed = graph.arrows.union(Arcs.from_pairs(n, arrows))
    if cycle := cycle_through(directed, directed):
        return f"That would make a directed cycle through {graph.show(cycle)}"
    for a, b in arrows:
        u = graph.nodes[a]
        for c in directed.tails[directed.heads == b].tolist():
            w = graph.nodes[c]
            if c != a and not graph.G.has_edge(u, w) and not graph.G.has_edge(w, u):
                x, y, z = (graph.show([i]) for i in (a, b, c))
                return f"That would make a new v-structure, {x} -> {y} <- {z}"
    shown = " and ".join(f"{graph.show([a])} -> {graph.show([b])}" for a, b in arrows)
    return (
        f"With {shown}, every way to orient the other edges makes a directed cycle or "
        "a new v-structure"
    )
