"""Graphs that have passed their check: essential graphs, and DAGs."""

from functools import cached_property
from typing import NoReturn

import networkx as nx
import numpy as np

from ._kernels.component import Component
from ._kernels.count import count_dags
from ._kernels.elimination import Ordering
from ._kernels.traversal import cycle_through
from ._numbered import DiGraph, Graph, Numbered
from .errors import NotEssentialGraphError

_REPAIR = (
    "If a structure search returned this graph, repair_essential_graph(G) gives a "
    "valid one on the same skeleton."
)
_KNOWLEDGE = (
    "If some arrows are background knowledge, meek_closure(G) orients what they "
    "imply and all_dags(G) lists the DAGs that fit. " + _REPAIR
)


class Checked(Numbered):
    """A chain graph with chordal chain components and no induced ``a -> b - c``.

    In such a graph each chain component can be oriented without regard to the rest.
    """

    def __init__(self, G: Graph) -> None:
        super().__init__(G)
        self.ordering = Ordering.by_fastest_search(self.lines)
        if cycle := cycle_through(self.arrows, self.arcs):
            mixed = self.lines.has(np.array(cycle), np.roll(cycle, -1)).any()
            kind = "partially directed" if mixed else "directed"
            advice = _KNOWLEDGE if mixed else _REPAIR
            self._refuse(f"{self.show(cycle)} form a {kind} cycle", cycle, advice)
        if cycle := self.ordering.chordless_cycle():
            self._refuse(
                f"the undirected cycle {self.show(cycle)} has no chord", cycle, _REPAIR
            )
        if len(self.arrows):
            self._refuse_open_arrows()

    @cached_property
    def size(self) -> int:
        """The number of DAGs in the class."""
        return count_dags(self.ordering.clique_tree())

    @cached_property
    def components(self) -> list[Component]:
        """The chain components that have an edge."""
        return self.ordering.components()

    @cached_property
    def home(self) -> dict[int, tuple[int, int]]:
        """Each node with an undirected edge: its component, and its number there."""
        return {
            v: (c, i)
            for c, component in enumerate(self.components)
            for i, v in enumerate(component.members)
        }

    def _refuse_open_arrows(self) -> None:
        """Demand that an arrow into a chain component has one to all of its nodes."""
        ordering, arrows, n = self.ordering, self.arrows, self.arcs.n
        label = np.cumsum(ordering.degree[ordering.order] == 0)[ordering.place] - 1
        keys = arrows.tails * n + label[arrows.heads]
        keys, counts = np.unique(keys, return_counts=True)
        short = keys[counts < np.bincount(label)[keys % n]]
        if len(short):
            a, component = divmod(int(short[0]), n)
            children, rows = set(arrows.rows()[a]), self.lines.rows()
            b, c = min(
                (b, c)
                for b in children
                for c in rows[b]
                if label[b] == component and c not in children
            )
            x, y, z = (self.show([v]) for v in (a, b, c))
            self._refuse(
                f"in {x} -> {y} - {z} the two ends are not adjacent, so the second "
                "edge cannot be undirected",
                [a, b, c],
                _KNOWLEDGE,
            )

    def _refuse(self, cause: str, witness: list[int], advice: str) -> NoReturn:
        raise NotEssentialGraphError(
            f"Not an essential graph: {cause}. {advice}", self.names(witness)
        )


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
            order = nx.topological_sort(D) if D.is_directed() else D
            self.parents: dict[int, set[int]] = {self.index[v]: set() for v in order}
        except nx.NetworkXUnfeasible:
            cycle = cycle_through(self.arcs, self.arcs)
            raise NotEssentialGraphError(
                f"Not a DAG: {self.show(cycle)} form a directed cycle. {_REPAIR}",
                self.names(cycle),
            ) from None
        for u, v in self.arcs.pairs():
            self.parents[v].add(u)
