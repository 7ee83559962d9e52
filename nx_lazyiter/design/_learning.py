"""A graph that takes in result after result, and reworks only what each touches."""

import networkx as nx

from .._boundary.checked import Checked
from .._boundary.numbered import DiGraph, Node, Numbered
from .._kernels.component import Component
from ..interventions import apply_intervention


class Learning:
    """What is known so far. The ``components`` keep the numbers of the first graph."""

    def __init__(self, graph: Checked) -> None:
        # The arcs and the components are keys of dicts, which serve as ordered sets.
        self._arcs = dict.fromkeys(sorted(graph.arcs.pairs()))
        self.components = dict.fromkeys(graph.components)

        self._first = Numbered(graph.build(self._arcs))  # a copy, with the attributes
        self._successors = [set(row) for row in graph.arcs.rows()]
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
        before = self._subgraph(nodes)
        after = Checked(apply_intervention(before, first.nodes[v], **stated))

        # An undirected edge is a pair of arcs, and orienting it removes one of them.
        for i, j in after.arrows.pairs():
            tail = nodes[i]
            head = nodes[j]
            self._arcs.pop((head, tail), None)
            self._successors[head].discard(tail)
        self._split(hit, after.components, nodes)

        # A former neighbour that still has its arc to the target is a new parent.
        lines_of_target = hit.lines[hit.members.index(v)]
        neighbours = [hit.members[u] for u in lines_of_target]
        parents = [u for u in neighbours if v in self._successors[u]]
        return frozenset(first.names(parents))

    def _split(self, hit: Component, parts: list[Component], nodes: list[int]) -> None:
        """Replace a component by its parts, which are numbered within ``nodes``."""
        del self.components[hit]
        for part in parts:
            members = [nodes[i] for i in part.members]

            # The nodes may include pieces of other components, which stay as they are.
            if self._home[members[0]] is hit:
                component = Component(members, part.earlier, part.known)
                self.components[component] = None
                self._home.update(dict.fromkeys(members, component))

    def _downstream(self, v: int) -> list[int]:
        """List the nodes that arcs lead to from ``v``."""
        found = [v]
        seen = {v}
        for u in found:  # the list grows, and so serves as a queue
            found += self._successors[u] - seen
            seen |= self._successors[u]
        return found

    def _subgraph(self, nodes: list[int]) -> DiGraph:
        """Return the subgraph on some nodes, with no attributes."""
        name = self._first.nodes
        inside = set(nodes)
        H: DiGraph = nx.empty_graph(self._first.names(nodes), nx.DiGraph)
        arcs = ((u, w) for u in nodes for w in self._successors[u] & inside)
        H.add_edges_from((name[u], name[w]) for u, w in arcs)
        return H
