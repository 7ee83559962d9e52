"""Test chordality, and order the nodes so that earlier neighbours form cliques.

Such an order is *perfect*. It is the paper's elimination ordering, and the reverse of
the usual one. Pointing every edge forwards gives a DAG with no v-structure. LexBFS
finds one in linear time, and on dense graphs maximum cardinality search is quicker.

See D. J. Rose, R. E. Tarjan and G. S. Lueker, "Algorithmic aspects of vertex
elimination on graphs", SIAM Journal on Computing, 1976; and R. E. Tarjan and M.
Yannakakis, "Simple linear-time algorithms to test chordality of graphs, test acyclicity
of hypergraphs, and selectively reduce acyclic hypergraphs", SIAM Journal on Computing,
1984.
"""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..support.arcs import Arcs, Ints
from ..support.traversal import (
    lex_bfs,
    maximum_cardinality_search,
    pieces,
    shortest_path,
)
from .cliquetree import CliqueTree


class Ordering:
    """An undirected graph, with both arcs of each edge, and an order of its nodes."""

    def __init__(self, graph: Arcs, order: list[int]) -> None:
        self.graph = graph
        self.order = order
        nodes = np.array(order, dtype=np.intp)
        self._nodes = nodes

        # place[v] is where v stands in the order.
        self.place = np.empty_like(nodes)
        self.place[nodes] = np.arange(graph.n)

        # `earlier` holds the arcs from each node to its earlier neighbours, and
        # `degree` counts them.
        head_places = self.place.take(graph.heads)
        is_backwards = head_places < self.place.repeat(graph.degrees())
        kept = is_backwards.nonzero()[0]
        self.earlier = Arcs(graph.n, graph.tails.take(kept), graph.heads.take(kept))
        self.degree = self.earlier.degrees()

        # last[v] is the latest of v's earlier neighbours, or -1 if it has none. The
        # arcs of a node form one run, and reduceat takes the maximum of each run.
        with_earlier = self.degree.nonzero()[0]
        run_starts = self.earlier.offsets[with_earlier]
        latest_places = np.maximum.reduceat(head_places.take(kept), run_starts)
        self.last = np.full(graph.n, -1)
        self.last[with_earlier] = nodes[latest_places]

    @classmethod
    def by_lex_bfs(cls, graph: Arcs) -> Ordering:
        """Order by LexBFS: perfect exactly when the graph is chordal."""
        return cls(graph, lex_bfs(range(graph.n), graph.rows()))

    @classmethod
    def by_fastest_search(cls, graph: Arcs) -> Ordering:
        """Order by whichever search suits the density, with the same promise."""
        # In a real network most nodes have no undirected edge. They just come last.
        is_joined = graph.degrees() > 0
        joined = is_joined.nonzero()[0]
        lone = (~is_joined).nonzero()[0]
        if graph.is_dense:
            order = maximum_cardinality_search(graph, joined)
        else:
            order = lex_bfs(joined.tolist(), graph.rows())
        return cls(graph, order + lone.tolist())

    @cached_property
    def flaw(self) -> tuple[int, int, int] | None:
        """The first node ``v`` with earlier non-adjacent neighbours, as ``a, v, b``.

        It is enough to ask whether ``last[v]`` is adjacent to the others: then they
        are its own earlier neighbours, which are a clique by induction.
        """
        # Each array has one entry for each arc from a node to an earlier neighbour.
        nodes = self.earlier.tails
        others = self.earlier.heads
        last = self.last.repeat(self.degree)
        is_bad = ~self.graph.has(last, others) & (last != others)
        bad_arcs = is_bad.nonzero()[0]
        if len(bad_arcs) == 0:
            return None
        places = self.place[nodes[bad_arcs]]
        first = bad_arcs[places.argmin()]
        return int(others[first]), int(nodes[first]), int(last[first])

    def chordless_cycle(self) -> list[int]:
        """Return a chordless cycle, if any. The order must come from a search."""
        if self.flaw is None:
            return []

        # The nodes before v form a chordal graph, and with v they do not. So v lies
        # on a chordless cycle, whose two nodes beside v are not adjacent. Those two
        # border one piece of the earlier non-neighbours of v.
        _, v, _ = self.flaw
        rows = self.graph.rows()
        place = self.place.tolist()
        near = {u for u in rows[v] if place[u] < place[v]}
        far = set(self.order[: place[v]]) - near
        neighbours = [set(row) for row in rows]
        for piece in pieces(sorted(far), neighbours):
            border = {u for w in piece for u in neighbours[w] & near}
            if not border:
                continue

            # The nodes before v are in a perfect order. So the border is a clique if
            # its latest node, b, is adjacent to all its other nodes.
            b = max(border, key=place.__getitem__)
            apart = border - neighbours[b] - {b}
            if apart:
                # A shortest path has no chord, and no node of the piece is next to v.
                a = min(apart)
                outside = set(range(self.graph.n)).difference(piece, (a, b))
                path = shortest_path(rows, a, b, avoid=outside)
                return _in_standard_form([v, *path])
        raise AssertionError("the order did not come from a search")

    def clique_tree(self, lone_nodes: bool = True) -> CliqueTree:
        """Return a clique tree for each connected component. Needs a perfect order."""
        nodes = self._nodes
        if not lone_nodes:
            has_neighbour = self.graph.degrees()[nodes] > 0
            nodes = nodes[has_neighbour]
        last = self.last[nodes].tolist()
        degree = self.degree[nodes].tolist()
        steps = zip(nodes.tolist(), last, degree, strict=True)

        heads = self.earlier.heads
        offsets = self.earlier.offsets.tolist()

        def earlier_neighbours(v: int) -> frozenset[int]:
            row = heads[offsets[v] : offsets[v + 1]]
            return frozenset(row.tolist())

        return CliqueTree(steps, earlier_neighbours)

    def spans(self) -> list[tuple[int, int]]:
        """List where each connected component begins and ends in a search's order."""
        # A search begins a new component at each node with no earlier neighbour.
        is_first = self.degree[self._nodes] == 0
        firsts = np.flatnonzero(is_first).tolist()
        return list(pairwise([*firsts, self.graph.n]))

    def labels(self) -> Ints:
        """Return each node's connected component, counted in a search's order."""
        is_first = self.degree[self._nodes] == 0
        components_begun: Ints = is_first.cumsum()
        return components_begun[self.place] - 1


def _in_standard_form(cycle: list[int]) -> list[int]:
    """Begin a cycle at its lowest node, and go towards that one's lower neighbour."""
    at = cycle.index(min(cycle))
    lowest = cycle[at]
    others = cycle[at + 1 :] + cycle[:at]
    if others[-1] < others[0]:
        others.reverse()
    return [lowest, *others]
