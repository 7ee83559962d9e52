"""Graphs that have passed their check: closed graphs, and DAGs."""

from collections.abc import Hashable
from functools import cached_property
from itertools import combinations
from math import prod
from typing import NamedTuple

import networkx as nx

from .._kernels.chordal.elimination import Ordering
from .._kernels.component import Component
from .._kernels.counting.count import count_dags
from .._kernels.orienting.buckets import split
from .._kernels.orienting.closure import closure
from .._kernels.orienting.pdag import PDAG
from .._kernels.orienting.rules import steps
from .._kernels.support.traversal import cycle_through
from ..errors import NotEssentialGraphError, _NoDAGFitsError
from .messages import show
from .numbered import DiGraph, Experiments, Graph, Node, Numbered

REPAIR = (
    "If a structure search returned this graph, repair_essential_graph(G)[0] is a "
    "valid one on the same skeleton."
)
_CLOSE = (
    "If the arrows are prior knowledge, meek_closure(G) orients what they imply, and "
    "all_dags(G) lists the DAGs that fit. " + REPAIR
)


class Checked(Numbered):
    """A graph that some DAG fits, and to which none of Meek's rules applies.

    In such a graph each component can be oriented without regard to the rest.
    """

    def __init__(self, G: Graph) -> None:
        super().__init__(G)
        buckets = split(self.arrows, self.lines)
        if buckets is None:
            if closure(self.arrows, self.lines):
                raise NotEssentialGraphError(*refusal(self, _CLOSE))
            raise _NoDAGFitsError(*refusal(self, REPAIR))
        self._buckets = buckets
        self.ordering = buckets.ordering
        self.has_inner_arrows = buckets.inner is not None

    @cached_property
    def size(self) -> int:
        """The number of DAGs in the class."""
        if self.has_inner_arrows:
            return prod(component.size for component in self.components)
        return count_dags(self.ordering.clique_tree(lone_nodes=False))

    @cached_property
    def components(self) -> list[Component]:
        """The buckets that have an edge."""
        return self._buckets.components()

    @cached_property
    def home(self) -> dict[int, tuple[int, int]]:
        """Each node with an undirected edge: its component, and its number there."""
        return {
            v: (c, i)
            for c, component in enumerate(self.components)
            for i, v in enumerate(component.members)
        }

    def codes_by_component(self, experiments: Experiments) -> list[dict[int, Hashable]]:
        """Split a plan's codes by component."""
        codes: list[dict[int, Hashable]] = [{} for _ in self.components]
        for v, code in self.codes(experiments).items():
            if v in self.home:
                c, local = self.home[v]
                codes[c][local] = code
        return codes


def refusal(graph: Numbered, advice: str) -> tuple[str, list[Node]]:
    """Say why a graph fails the check, with a witness. It has one of three faults."""
    fault = _directed_cycle(graph) or _unapplied_rule(graph) or _chordless_cycle(graph)
    message = f"Not an essential graph: {fault.cause}. {advice}"
    return message, graph.names(fault.witness)


class _Fault(NamedTuple):
    """What is wrong with a graph, and the nodes that show it."""

    cause: str
    witness: list[int]


def _directed_cycle(graph: Numbered) -> _Fault | None:
    cycle = cycle_through(graph.arrows, graph.arrows)
    if not cycle:
        return None
    return _Fault(f"{graph.show(cycle)} form a directed cycle", cycle)


def _unapplied_rule(graph: Numbered) -> _Fault | None:
    """Find an undirected edge x - y that one of Meek's rules would orient."""
    arrows = graph.arrows
    if not len(arrows):  # every rule needs an arrow
        return None
    step = next(steps(PDAG(arrows, graph.lines), arrows.pairs()), None)
    if step is None:
        return None

    rule, x, y, others = step
    tail = graph.show([x])
    head = graph.show([y])
    if rule == 1:
        cause = (
            f"in {graph.show([others[0]])} -> {tail} - {head} the two ends are not "
            "adjacent, so the second edge cannot be undirected"
        )
        return _Fault(cause, [others[0], x, y])

    # Rule 3 has two paths from x to y, and only the first belongs to the cycle.
    between = others[:1] if rule == 3 else others[:2]
    cycle = [x, *between, y]
    cause = (
        f"{graph.show(cycle)} form a partially directed cycle, in which "
        f"Meek's rule {rule} orients {tail} -> {head}"
    )
    if rule == 3:
        cause += f", given {graph.show([others[-1]])} -> {head}"
    return _Fault(cause, cycle)


def _chordless_cycle(graph: Numbered) -> _Fault:
    # An arrow between two nodes of one chain component counts as a chord.
    arrows = graph.arrows
    component = Ordering.by_fastest_search(graph.lines).labels()
    inner = arrows.where(component[arrows.tails] == component[arrows.heads])
    skeleton = graph.lines.union(inner, inner.reverse())
    cycle = Ordering.by_fastest_search(skeleton).chordless_cycle()
    return _Fault(f"the undirected cycle {graph.show(cycle)} has no chord", cycle)


class CheckedDAG(Numbered):
    """A DAG. ``parents`` maps each node, in topological order, to its parents."""

    def __init__(self, D: DiGraph) -> None:
        super().__init__(D)
        if len(self.lines):
            u, v = self.lines.pairs()[0]
            raise NotEssentialGraphError(
                f"Not a DAG: the edge between {self.show([u])} and {self.show([v])} "
                "runs both ways. consistent_extension(G) picks one DAG from a "
                "partially directed graph.",
                self.names([u, v]),
            )
        try:
            order = nx.topological_sort(self.G) if self.G.is_directed() else D
            self.parents: dict[int, set[int]] = {self.index[v]: set() for v in order}
        except nx.NetworkXUnfeasible:
            cycle = cycle_through(self.arcs, self.arcs)
            raise _NoDAGFitsError(
                f"Not a DAG: {self.show(cycle)} form a directed cycle. {REPAIR}",
                self.names(cycle),
            ) from None
        for u, v in self.arcs.pairs():
            self.parents[v].add(u)


def check_membership(graph: Checked, truth: CheckedDAG) -> None:
    """Refuse a DAG, the argument ``truth``, that is not in the class."""
    check_refinement(graph.G, truth, "truth is not in the class of G:")


def check_refinement(G: Graph, refined: Numbered, refusal: str) -> None:
    """Refuse a graph that has a DAG outside the class of ``G``."""
    H = refined.G.to_directed(as_view=True)
    for v in [*G, *H]:
        if v not in G or v not in H:
            raise ValueError(f"{refusal} only one of them has the node {show(v)}.")
    for u, v in H.edges:
        if not G.has_edge(u, v):
            raise ValueError(f"{refusal} G rules out {show(u)} -> {show(v)}.")
    for u, v in G.edges:
        if not H.has_edge(u, v) and not H.has_edge(v, u):
            raise ValueError(
                f"{refusal} it has no edge between {show(u)} and {show(v)}."
            )

    # Every v-structure a -> c <- b of H must have both of its arrows in G too.
    for c in H:
        parents = [v for v in H.pred[c] if not H.has_edge(c, v)]
        parents.sort(key=refined.index.__getitem__)
        for a, b in combinations(parents, 2):
            is_open = G.has_edge(c, a) or G.has_edge(c, b)
            if is_open and not H.has_edge(a, b) and not H.has_edge(b, a):
                raise ValueError(
                    f"{refusal} it adds the v-structure "
                    f"{show(a)} -> {show(c)} <- {show(b)}."
                )
