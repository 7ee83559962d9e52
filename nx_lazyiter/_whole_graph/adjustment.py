"""Adjustment sets for a total effect, in every DAG of a class.

A class is *amenable* if no DAG has a proper causal path that begins with an undirected
edge. A set is valid in every DAG exactly if the class is amenable and the set is valid
in one DAG, where it is a question of d-separation. See E. Perković, J. Textor, M.
Kalisch and M. H. Maathuis, "Complete graphical characterization and construction of
adjustment sets in Markov equivalence classes of ancestral graphs", JMLR, 2018. For
known arrows, see E. Perković, M. Kalisch and M. H. Maathuis, "Interpreting and using
CPDAGs with background knowledge", UAI 2017.
"""

from collections.abc import Iterable, Mapping

import networkx as nx

from .._boundary.checked import Checked
from .._boundary.numbered import DiGraph
from .._kernels.component import Component
from .._kernels.support.traversal import pieces
from .ancestry import exits_towards


def minimal_valid_set(
    graph: Checked, X: set[int], Y: set[int], included: set[int], allowed: set[int]
) -> set[int] | None:
    """Return a minimal adjustment set between ``included`` and ``allowed``, if any."""
    if may_begin_undirected(graph, X, Y):
        return None

    # Only ancestors can open or block a path, so the rest of the DAG is not built.
    D = OneDAG(graph).ancestral_graph(X | Y | included)

    # No valid set holds a node of a proper causal path, or a descendant of one. Those
    # nodes are all that can be reached from the second nodes of the paths.
    leading_to_y = _reached(D.pred, Y, avoid=X)
    first_edges = [(x, v) for x in X for v in D.succ[x] if v in leading_to_y]
    second_nodes = {v for _, v in first_edges}
    forbidden = _reached(D.succ, second_nodes)
    if not forbidden.isdisjoint(included):
        return None
    usable = allowed.intersection(D) - forbidden

    # A valid set d-separates X from Y in what is left, the proper back-door graph.
    D.remove_edges_from(first_edges)

    # A given set is tested by this call too. nx.is_d_separator queues a node once for
    # each path that reaches it, and so takes exponential time on a DAG of many layers.
    found: set[int] | None = nx.find_minimal_d_separator(
        D, X, Y, included=included, restricted=usable
    )
    return found


def _reached(
    rows: Mapping[int, Iterable[int]], starts: set[int], avoid: Iterable[int] = ()
) -> set[int]:
    """Return the nodes that ``starts`` reach without entering ``avoid``."""
    found = list(starts)
    seen = starts.union(avoid)
    for u in found:
        new = [v for v in rows[u] if v not in seen]
        found += new
        seen.update(new)
    return set(found)


def may_begin_undirected(graph: Checked, X: set[int], Y: set[int]) -> bool:
    """Tell whether, in some DAG, a proper path from X to Y begins undirected.

    A path is proper if only its first node is in X. Let it begin x -> u. Then u has
    most descendants if it has as few parents as it can: x, and the known parents of the
    two. It reaches all that those and the rest of X do not cut off.
    """
    homes = [graph.home[x] for x in X if x in graph.home]
    if not homes:  # no undirected edge touches X
        return False
    exits = exits_towards(graph, Y, avoid=X)
    return any(_may_reach_an_exit(graph.components[c], x, X, exits) for c, x in homes)


def _may_reach_an_exit(
    component: Component, x: int, X: set[int], exits: set[int]
) -> bool:
    """Tell whether a proper path can go from x to an exit, by an undirected edge first.

    The node ``x`` is numbered within the component, and the two sets within the graph.
    """
    members = component.members
    own_exits = {v for v, member in enumerate(members) if member in exits}
    if not own_exits:
        return False

    # Neighbours whose fewest parents are the same can share one search.
    known = component.known.parents
    x_and_its_parents = known.get(x, 0) | (1 << x)
    by_parents: dict[int, set[int]] = {}
    for u in component.lines[x]:
        parents = x_and_its_parents | known.get(u, 0)
        by_parents.setdefault(parents, set()).add(u)

    for parents, children in by_parents.items():
        outside_X = (v for v, member in enumerate(members) if member not in X)
        passable = [v for v in outside_X if not (parents >> v) & 1]
        for piece in pieces(passable, component.neighbours):
            if not children.isdisjoint(piece) and not own_exits.isdisjoint(piece):
                return True
    return False


class OneDAG:
    """Reads parents off a DAG of the class, without building it."""

    def __init__(self, graph: Checked) -> None:
        self._known = graph.arrows.reverse().rows()
        self._lines = graph.lines.rows()
        self._place: list[int] = graph.ordering.place.tolist()

    def known_parents(self, v: int) -> list[int]:
        """List the parents that ``v`` has in every DAG."""
        return self._known[v]

    def _parents(self, v: int, part_of: Mapping[int, int]) -> list[int]:
        """List the parents of ``v``, if nodes come in the order of their parts.

        Within a part they keep the graph's perfect order, which adds no v-structure.
        """
        place = self._place
        own = (part_of.get(v, 0), place[v])
        earlier = [u for u in self._lines[v] if (part_of.get(u, 0), place[u]) < own]
        return self._known[v] + earlier

    def ancestral_graph(self, nodes: set[int]) -> DiGraph:
        """Return the DAG on some nodes and their ancestors."""
        D: DiGraph = nx.empty_graph(nodes, nx.DiGraph)
        no_parts: dict[int, int] = {}
        todo = list(nodes)
        for v in todo:
            parents = self._parents(v, no_parts)
            todo += [u for u in parents if u not in D]
            D.add_edges_from((u, v) for u in parents)
        return D

    def optimal_set(
        self, x: int, y: int, part_of: Mapping[int, int] | None = None
    ) -> set[int] | None:
        """Return the parents of the nodes on paths from x to y, less those and x.

        It is None if there is no path. To take a DAG of one result of an experiment,
        pass the part of each node, with the parts numbered in topological order.
        """
        if part_of is None:
            part_of = {}

        # Walk up from y, but not beyond x, and note each edge in both directions.
        parents: dict[int, list[int]] = {}
        children: dict[int, list[int]] = {y: []}
        todo = [y]
        for v in todo:
            parents[v] = self._parents(v, part_of)
            for u in parents[v]:
                if u not in children and u != x:
                    todo.append(u)
                children.setdefault(u, []).append(v)
        if x not in children:
            return None

        # Every noted edge leads on to y, so all that x reaches lies on a path to y.
        on_paths = _reached(children, {x})
        their_parents = {u for v in on_paths - {x} for u in parents[v]}
        return their_parents - on_paths
