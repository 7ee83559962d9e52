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

_MOST_GUESSES = 20  # at what an unknown name meant; each takes a pass over the graph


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
        self._matches = _resolve(graph, statements)
        self._required = self._require(statements)
        self.required = Arcs.from_pairs(n, self._required)

        # ``edges`` has both arcs of each edge that the graph has or that is required.
        skeleton = graph.arcs.union(graph.arrows.reverse())
        both_ways = {arc for u, v in self._required for arc in ((u, v), (v, u))}
        added = Arcs.from_pairs(n, both_ways).without(skeleton)
        self.edges = skeleton.union(added)

        self._tiers = [self._tier_of(order) for order in statements.orders]
        self._forbidden = self._forbid(statements)
        tails = self.edges.tails
        heads = self.edges.heads
        is_forbidden = Arcs.from_pairs(n, self._forbidden).has(tails, heads)

        # No arrow may go back to an earlier tier. A node in no tier has the tier -1.
        for tier in self._tiers:
            head_tier = tier[heads]
            is_forbidden |= (tier[tails] > head_tier) & (head_tier >= 0)
        self.forbidden = self.edges.where(is_forbidden)

    def arrows(self) -> Arcs:
        """Return every arrow that is demanded."""
        opposites = self.forbidden.reverse()
        return self.required.union(opposites.without(self.required))

    def allowed(self) -> Flags:
        """Flag at ``[u, v]`` the arrows that are not forbidden, among all pairs."""
        graph = self.graph
        statements = self._statements
        n = len(graph.nodes)

        if statements.search_space:
            is_allowed = np.zeros((n, n), dtype=bool)
            for u, v in statements.search_space:
                if u in graph.G and v in graph.G:
                    is_allowed[graph.index[u], graph.index[v]] = True
        else:
            is_allowed = np.ones((n, n), dtype=bool)

        for statement in statements.forbidden:
            tails = sorted(self._matches[statement.tail])
            heads = sorted(self._matches[statement.head])
            is_allowed[np.ix_(tails, heads)] = False

        # A tail in no tier has the tier -1, so it passes the first test by itself.
        for tier in self._tiers:
            tail_tier = tier[:, None]
            head_tier = tier[None, :]
            is_allowed &= (tail_tier <= head_tier) | (head_tier < 0)
        return is_allowed

    def reasons(self, arrows: Iterable[Arrow]) -> str:
        """Name the statements that demand some arrows."""
        found = []
        for u, v in arrows:
            requiring = self._required.get((u, v), [])
            forbidding_opposite = self._forbidden.get((v, u), [])
            found += sorted(map(str, requiring + forbidding_opposite))
            if any(0 <= tier[u] < tier[v] for tier in self._tiers):
                early = self.graph.show([u])
                late = self.graph.show([v])
                found.append(f"{early} is in an earlier tier than {late}")

        # One pattern can demand several of the arrows, but it is named only once.
        return "; ".join(dict.fromkeys(found))

    def _require(self, statements: Statements) -> dict[Arrow, list[Statement]]:
        """List the statements that require each arrow."""
        found: dict[Arrow, list[Statement]] = {}
        for statement in statements.required:
            tails = self._matches[statement.tail]
            heads = self._matches[statement.head]

            # Patterns that overlap do not ask for self-loops. A self-loop that is asked
            # for by name is kept, so that it is reported as a contradiction.
            is_loop = (
                statement.tail == statement.head and statement.tail in self.graph.G
            )
            for u in tails:
                for v in heads:
                    if u != v or is_loop:
                        found.setdefault((u, v), []).append(statement)
        return found

    def _tier_of(self, order: tuple[frozenset[Node], ...]) -> Ints:
        """Return each node's tier, or -1."""
        tier = np.full(len(self.graph.nodes), -1)
        for i, names in enumerate(order):
            nodes = sorted({v for name in names for v in self._matches[name]})
            for v in nodes:
                if tier[v] >= 0:
                    raise ValueError(f"{self.graph.show([v])} is in two tiers.")
            tier[nodes] = i
        return tier

    def _forbid(self, statements: Statements) -> dict[Arrow, list[Statement]]:
        """List the statements against each arc, tiers aside."""
        found: dict[Arrow, list[Statement]] = {}

        # Two patterns can match far more pairs than there are edges, so only the arcs
        # that leave each tail are looked at.
        offsets = self.edges.offsets
        all_heads = self.edges.heads
        for statement in statements.forbidden:
            tails = self._matches[statement.tail]
            heads = self._matches[statement.head]
            for u in tails:
                neighbours = all_heads[offsets[u] : offsets[u + 1]].tolist()
                for v in heads.intersection(neighbours) - {u}:
                    found.setdefault((u, v), []).append(statement)

        if statements.search_space:
            for arc in self.edges.pairs():
                tail, head = self.graph.names(arc)
                if (tail, head) not in statements.search_space:
                    outside = Statement(tail, head, "outside the search space")
                    found.setdefault(arc, []).append(outside)
        return found


def _resolve(graph: Numbered, statements: Statements) -> dict[Node, set[int]]:
    """Find the nodes that each name stands for, and refuse names that have none."""
    places = statements.places()
    matches = {name: _matching(graph, name) for name in places}
    unknown = [name for name in places if not matches[name]]
    if not unknown:
        return matches

    lines = []
    for i, name in enumerate(sorted(unknown, key=repr)):
        if _pattern(name):
            text = name.pattern if isinstance(name, re.Pattern) else name
            fault = f"No node of the graph matches {show(text)}."
        else:
            fault = graph.absence(name, guess=i < _MOST_GUESSES)
        where = " and ".join(places[name])
        lines.append(f"In the knowledge's {where}: {fault}")
    raise nx.NodeNotFound("\n".join(lines))


def _matching(graph: Numbered, name: Node) -> set[int]:
    """Return the nodes that a name stands for. A pattern sees them as they print."""
    if name in graph.G:
        return {graph.index[name]}
    pattern = _pattern(name)
    if pattern:
        found = {i for v, i in graph.index.items() if pattern.match(str(v))}
        if found:
            return found

    # Tetrad writes a dot for each space in the name of a variable.
    if isinstance(name, str) and " " in name:
        return _matching(graph, name.replace(" ", "."))
    return set()


def _pattern(name: Node) -> re.Pattern[str] | None:
    """Return the regular expression that a name stands for, or None if it is plain."""
    if isinstance(name, re.Pattern):
        return name
    if isinstance(name, str) and "*" in name:
        # To fnmatch, ? and [ are special too, unless they stand in square brackets.
        only_stars = re.sub(r"[?[]", r"[\g<0>]", name)
        return re.compile(fnmatch.translate(only_stars))
    return None
