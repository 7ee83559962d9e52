"""Finding a minimal conflict in some knowledge, and putting it into words."""

from bisect import bisect_left
from itertools import pairwise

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
    """Return arrows that are demanded and that no graph could have, and the message.

    Both are empty if the knowledge does not contradict itself.
    """
    required = demands.required
    also_forbidden = required.within(demands.forbidden)
    if also_forbidden:
        # To forbid u -> v is to demand v -> u.
        u, v = also_forbidden.pairs()[0]
        arrows = [(u, v), (v, u)]
        fault = ""
    else:
        cycle = cycle_through(required, required)
        if not cycle:
            return [], ""
        arrows = list(pairwise([*cycle, cycle[0]]))
        fault = " That is a directed cycle."
    message = (
        f"The knowledge contradicts itself: {demands.reasons(arrows)}.{fault} No graph "
        "can agree with it, so withdraw one of these statements."
    )
    return arrows, message


def conflict(demands: Demands) -> KnowledgeConflictError:
    """Explain why no DAG of a graph, which has some, meets the demands."""
    graph = demands.graph
    suspects, message = self_contradiction(demands)
    if suspects:
        arrows = _minimal(graph, suspects)
    else:
        arrows = _minimal(graph, demands.arrows().pairs())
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

    # An arrow that is no arc of the graph is a conflict all by itself.
    absent = set(Arcs.from_pairs(n, suspects).without(graph.arcs).pairs())
    for arrow in suspects:
        if arrow in absent:
            return [arrow]

    def clash(arrows: list[Arrow]) -> bool:
        demanded = Arcs.from_pairs(n, arrows).without(graph.arrows)
        return closure(graph.arrows, graph.lines, demanded) is None

    needed: list[Arrow] = []

    def clash_up_to(last: int) -> bool:
        return clash(needed + suspects[: last + 1])

    # Invariant: needed + suspects clash. The shortest prefix of the suspects that
    # completes a clash ends in an arrow that it cannot do without. All longer prefixes
    # clash too, so bisection finds it.
    while not clash(needed):
        last = bisect_left(range(len(suspects)), True, key=clash_up_to)
        needed.append(suspects[last])
        suspects = suspects[:last]
    return sorted(needed)


def _fault(graph: Numbered, arrows: list[Arrow]) -> str:
    """Say what is wrong with a minimal clash."""
    # The first arrow may be at odds with what the graph has between its two ends.
    a, b = arrows[0]
    tail, head = graph.names((a, b))
    x = graph.show([a])
    y = graph.show([b])
    if not graph.G.has_edge(tail, head):
        if graph.G.has_edge(head, tail):
            return f"But the graph has {y} -> {x}"
        return f"But the graph has no edge between {x} and {y}"
    if arrows == [(a, b), (b, a)]:
        return f"But the graph has an edge between {x} and {y}"

    # Otherwise the fault may show once these arrows are drawn beside the graph's own.
    directed = graph.arrows.union(Arcs.from_pairs(len(graph.nodes), arrows))
    cycle = cycle_through(directed, directed)
    if cycle:
        return f"That would make a directed cycle through {graph.show(cycle)}"
    for a, b in arrows:
        parents_of_b = directed.tails[directed.heads == b].tolist()
        for c in parents_of_b:
            if c != a and not _are_adjacent(graph, a, c):
                x = graph.show([a])
                y = graph.show([b])
                z = graph.show([c])
                return f"That would make a new v-structure, {x} -> {y} <- {z}"

    shown = " and ".join(f"{graph.show([a])} -> {graph.show([b])}" for a, b in arrows)
    return (
        f"With {shown}, every way to orient the other edges makes a directed cycle or "
        "a new v-structure"
    )


def _are_adjacent(graph: Numbered, a: int, b: int) -> bool:
    u, v = graph.names((a, b))
    return v in graph.G[u] or u in graph.G[v]
