"""A graph that takes in result after result, and reworks only what each touches."""

import networkx as nx

from .._boundary.checked import Checked
from .._boundary.numbered import DiGraph, Node, Numbered
from .._kernels.component import Component
from ..interventions import apply_intervention


class Learning:
    """What is known so far. The ``components`` keep the numbers of the first graph."""

    def __init__(self, graph: Checked) -> None:
        self._arcs = dict.fromkeys(sorted(graph.arcs.pairs()))
        self._first = Numbered(graph.build(self._arcs))  # a copy, with the attributes
        self._rows = [set(row) for row in graph.arcs.rows()]
        self.components = dict.fromkeys(graph.components)
        self._home = {v: c for c in self.components for v in c.members}

    def graph(self) -> DiGraph:
        """Return it as a new graph."""
        return self._first.build(self._arcs)

    def apply(self, v: int, report: str, answer: list[int]) -> frozenset[Node]:
        """Take in a report as `apply_intervention` does, and return the new parents."""
        first = self._first
        hit = self._home[v]
        # An induced subgraph is closed too. This one has all that bears on the report.
        beyond = self._downstream(v) if report == "changed" else []
        nodes = sorted({*hit.members, *answer, *beyond})
        stated = {report: first.names(answer)}
        after = Checked(apply_intervention(self._on(nodes), first.nodes[v], **stated))
        for i, j in after.arrows.pairs():
            self._arcs.pop((nodes[j], nodes[i]), None)
            self._rows[nodes[j]].discard(nodes[i])
        del self.components[hit]
        for part in after.components:
            members = [nodes[i] for i in part.members]
            if self._home[members[0]] is hit:
                component = Component(members, part.earlier, part.known)
                self.components[component] = None
                self._home.update(dict.fromkeys(members, component))
        undecided = [hit.members[u] for u in hit.lines[hit.members.index(v)]]
        return frozenset(first.names(u for u in undecided if v in self._rows[u]))

    def _downstream(self, v: int) -> list[int]:
        """List the nodes that arcs lead to from ``v``."""
        found = [v]
        seen = {v}
        for u in found:
            found += self._rows[u] - seen
            seen |= self._rows[u]
        return found

    def _on(self, nodes: list[int]) -> DiGraph:
        """Return the subgraph on some nodes, with no attributes."""
        name = self._first.nodes
        inside = set(nodes)
        H: DiGraph = nx.empty_graph(self._first.names(nodes), nx.DiGraph)
        arcs = ((u, w) for u in nodes for w in self._rows[u] & inside)
        H.add_edges_from((name[u], name[w]) for u, w in arcs)
        return H
