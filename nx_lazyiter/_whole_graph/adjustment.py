"""Adjustment sets for a total effect, in every DAG of a class.

A class is *amenable* if no DAG has a proper causal path that begins with an undirected
edge. A set is valid in every DAG exactly if the class is amenable and the set is valid
in one DAG, where it is a question of d-separation. See E. Perković, J. Textor, M.
Kalisch and M. H. Maathuis, "Complete graphical characterization and construction of
adjustment sets in Markov equivalence classes of ancestral graphs", JMLR, 2018.
"""

from collections.abc import Iterable, Mapping

import networkx as nx

from .._boundary.checked import Checked
from .._boundary.numbered import DiGraph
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
    leading_to_y = _reached(D.pred, Y, avoid=X)
    first_edges = [(x, v) for x in X for v in D.succ[x] if v in leading_to_y]
    forbidden = _reached(D.succ, {v for _, v in first_edges})
    if not forbidden.isdisjoint(included):
        return None
    D.remove_edges_from(first_edges)  # which leaves the proper back-door graph
    # A given set is tested by this call too. nx.is_d_separator queues a node once for
    # each path that reaches it, and so takes exponential time on a DAG of many layers.
    found: set[int] | None = nx.find_minimal_d_separator(
        D, X, Y, included=included, restricted=allowed.intersection(D) - forbidden
    )
    return found


def _reached(
    rows: Mapping[int, Iterable[int]], starts: set[int], avoid: Iterable[int] = ()
) -> set[int]:
    """Return the nodes that ``starts`` reach without entering ``avoid``."""
    found = [*starts]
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
    exits = exits_towards(graph, Y, avoid=X) if homes else set()
    for c, source in homes:
        component = graph.components[c]
        members = component.members
        known = component.known.parents
        ends = {v for v, member in enumerate(members) if member in exits}
        by_parents: dict[int, set[int]] = {}
        for u in component.lines[source] if ends else ():
            parents = known.get(u, 0) | known.get(source, 0) | 1 << source
            by_parents.setdefault(parents, set()).add(u)
        for parents, children in by_parents.items():
            rest = (
                v for v, m in enumerate(members) if m not in X and not parents >> v & 1
            )
            for piece in pieces(rest, component.neighbours):
                if not children.isdisjoint(piece) and not ends.isdisjoint(piece):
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

    def _parents(self, v: int, part: Mapping[int, int]) -> list[int]:
        """List the parents of ``v``, if nodes come in the order of their ``part``."""
        rank = part.get
        place = self._place
        own = rank(v, 0), place[v]
        earlier = [u for u in self._lines[v] if (rank(u, 0), place[u]) < own]
        return self._known[v] + earlier

    def ancestral_graph(self, nodes: set[int]) -> DiGraph:
        """Return the DAG on some nodes and their ancestors."""
        D: DiGraph = nx.empty_graph(nodes, nx.DiGraph)
        todo = [*nodes]
        for v in todo:
            parents = self._parents(v, {})
            todo += [u for u in parents if u not in D]
            D.add_edges_from((u, v) for u in parents)
        return D

    def optimal_set(
        self, x: int, y: int, part: Mapping[int, int] | None = None
    ) -> set[int] | None:
        """Return the parents of the nodes on paths from x to y, less those and x.

        It is None if there is no path. To take a DAG of one result of an experiment,
        pass each node's ``part``, numbered in topological order.
        """
        parents: dict[int, list[int]] = {}  # of y and its ancestors, short of x
        children: dict[int, list[int]] = {y: []}
        todo = [y]
        for v in todo:
            parents[v] = self._parents(v, part or {})
            for u in parents[v]:
                if u not in children and u != x:
                    todo.append(u)
                children.setdefault(u, []).append(v)
        if x not in children:
            return None
        on_paths = _reached(children, {x})
        return {u for v in on_paths - {x} for u in parents[v]} - on_paths
