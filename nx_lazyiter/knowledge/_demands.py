"""The arrows that some statements demand of one graph, and the reason for each."""

import fnmatch
import re
from collections.abc import Iterable

import networkx as nx
import numpy as np

from .._boundary.messages import show
from .._boundary.numbered import Node, Numbered
from .._kernels.support.arcs import Arcs, Flags, Ints
from ._statements import Statement, Statements

Arrow = tuple[int, int]


class Demands:
    """Statements, by the numbers of a graph's nodes.

    ``required`` are the required arrows, whether or not the graph has their edges.
    ``forbidden`` are the forbidden ones along those edges and the graph's own. To
    forbid an arrow is to demand its opposite.
    """

    def __init__(self, graph: Numbered, statements: Statements) -> None:
        self.graph = graph
        self._statements = statements
        n = len(graph.nodes)
        self._matches: dict[Node, set[int]] = {}
        self._resolve(statements)
        self._required: dict[Arrow, list[Statement]] = {}
        for statement in statements.required:
            tails, heads = map(self._matches.__getitem__, statement[:2])
            is_loop = statement.tail == statement.head and statement.tail in graph.G
            for arrow in ((u, v) for u in tails for v in heads if u != v or is_loop):
                self._required.setdefault(arrow, []).append(statement)
        self.required = Arcs.from_pairs(n, self._required)
        extra = [arc for u, v in self._required for arc in ((u, v), (v, u))]
        edges = graph.arcs.union(graph.arrows.reverse())
        self.edges = edges.union(Arcs.from_pairs(n, set(extra)).without(edges))
        self._tiers = [self._tier_of(order) for order in statements.orders]
        self._forbidden = self._forbid(statements)
        ends = self.edges.tails, self.edges.heads
        flags = Arcs.from_pairs(n, self._forbidden).has(*ends)
        for tier in self._tiers:
            flags |= (tier[ends[0]] > tier[ends[1]]) & (tier[ends[1]] >= 0)
        self.forbidden = self.edges.where(flags)

    def arrows(self) -> Arcs:
        """Return every arrow that is demanded."""
        return self.required.union(self.forbidden.reverse().without(self.required))

    def allowed(self) -> Flags:
        """Flag at ``[u, v]`` the arrows that are not forbidden, among all pairs."""
        graph = self.graph
        statements = self._statements
        n = len(self.graph.nodes)
        flags = np.full((n, n), not statements.search_space)
        for u, v in statements.search_space:
            if u in graph.G and v in graph.G:
                flags[graph.index[u], graph.index[v]] = True
        for statement in statements.forbidden:
            tails, heads = (sorted(self._matches[end]) for end in statement[:2])
            flags[np.ix_(tails, heads)] = False
        for tier in self._tiers:
            flags &= (tier[:, None] <= tier) | (tier < 0)
        return flags

    def reasons(self, arrows: Iterable[Arrow]) -> str:
        """Name the statements that demand some arrows."""
        found = []
        for u, v in arrows:
            said = self._required.get((u, v), []) + self._forbidden.get((v, u), [])
            found += sorted(map(str, said))
            if any(0 <= tier[u] < tier[v] for tier in self._tiers):
                early = self.graph.show([u])
                late = self.graph.show([v])
                found.append(f"{early} is in an earlier tier than {late}")
        return "; ".join(dict.fromkeys(found))

    def _resolve(self, statements: Statements) -> None:
        """Find the nodes that each name stands for, and refuse names that have none."""
        graph = self.graph
        places = statements.places()
        self._matches = {name: _matching(graph, name) for name in places}
        unknown = sorted((name for name in places if not self._matches[name]), key=repr)
        lines = []
        for i, name in enumerate(unknown):
            if _pattern(name):
                text = getattr(name, "pattern", name)
                fault = f"No node of the graph matches {show(text)}."
            else:  # a guess takes a pass over the graph, so only the first few get one
                fault = graph.absence(name, guess=i < 20)
            lines.append(f"In the knowledge's {' and '.join(places[name])}: {fault}")
        if lines:
            raise nx.NodeNotFound("\n".join(lines))

    def _tier_of(self, order: tuple[frozenset[Node], ...]) -> Ints:
        """Return each node's tier, or -1."""
        tier = np.full(len(self.graph.nodes), -1)
        for i, names in enumerate(order):
            nodes = sorted({v for name in names for v in self._matches[name]})
            if twice := [v for v in nodes if tier[v] >= 0]:
                raise ValueError(f"{self.graph.show(twice[:1])} is in two tiers.")
            tier[nodes] = i
        return tier

    def _forbid(self, statements: Statements) -> dict[Arrow, list[Statement]]:
        """List the statements against each arc, tiers aside."""
        found: dict[Arrow, list[Statement]] = {}
        offsets = self.edges.offsets
        all_heads = self.edges.heads
        for statement in statements.forbidden:
            tails, heads = map(self._matches.__getitem__, statement[:2])
            for u in tails:
                row = all_heads[offsets[u] : offsets[u + 1]].tolist()
                for v in heads.intersection(row) - {u}:
                    found.setdefault((u, v), []).append(statement)
        for arc in self.edges.pairs() if statements.search_space else ():
            u, v = self.graph.names(arc)
            if (u, v) not in statements.search_space:
                outside = Statement(u, v, "outside the search space")
                found.setdefault(arc, []).append(outside)
        return found


def _matching(graph: Numbered, name: Node) -> set[int]:
    """Return the nodes that a name stands for. A pattern sees them as they print."""
    if name in graph.G:
        return {graph.index[name]}
    pattern = _pattern(name)
    found = (
        {i for v, i in graph.index.items() if pattern.match(str(v))}
        if pattern
        else set()
    )
    if not found and isinstance(name, str) and " " in name:
        return _matching(graph, name.replace(" ", "."))  # as Tetrad names variables
    return found


def _pattern(name: Node) -> re.Pattern[str] | None:
    if isinstance(name, str) and "*" in name:
        only_stars = re.sub(r"[?[]", r"[\g<0>]", name)
        return re.compile(fnmatch.translate(only_stars))
    return name if isinstance(name, re.Pattern) else None
