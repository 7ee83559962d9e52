"""Checking and counting an essential graph on plain dicts and sets.

`Checked` does the same on arrays, and the tests compare the two. Arrays cost less for
each arc, but more to set up, so this code is used for small graphs and for sparse ones.
Whatever is unusual is left to `Checked`: faults, which it explains, and known arrows
inside a component.
"""

from collections.abc import Mapping
from itertools import chain
from math import factorial
from typing import Any

import networkx as nx

from .._boundary.marks import may_hold_marks
from .._boundary.numbered import Node
from .._kernels.chordal.cliquetree import CliqueTree
from .._kernels.counting.count import count_dags

_MOST_ARCS = 160
_MOST_ARCS_IF_SPARSE = 3000  # with no more arcs for each node than a tree has
_MOST_NODES = 100  # in a component that is neither a tree nor a clique

_Rows = Mapping[Node, Any]  # each node's successors, or its predecessors
_Lines = dict[Node, set[Node]]  # each node's neighbours across undirected edges


def size_if_small(G: Any) -> int:
    """Return the size of the class, or 0 if the graph is left to the arrays."""
    if type(G) not in (nx.DiGraph, nx.Graph) or type(G._adj) is not dict:  # or a view
        return 0
    rows = G._adj.values()
    arcs = sum(map(len, rows))
    is_sparse = arcs < 2 * len(rows)
    most_arcs = _MOST_ARCS_IF_SPARSE if is_sparse else _MOST_ARCS
    if arcs > most_arcs:
        return 0
    if may_hold_marks(chain.from_iterable(map(dict.values, rows))):
        return 0
    return plain_size(G)


def plain_size(G: Any) -> int:
    """Return the size of the class, or 0 if the graph is unusual."""
    successors = G._adj
    predecessors = G._pred if G.is_directed() else G._adj
    lines = _lines_unless_cyclic(successors, predecessors)
    if lines is None:
        return 0

    # The chain components are oriented independently, so their counts multiply.
    size = 1
    unseen = set(lines)
    while unseen:
        nodes = [unseen.pop()]
        ends = 0  # of the component's edges
        shared_parents = None
        for v in nodes:  # the list grows into a component
            neighbours = lines[v]
            if v in neighbours:  # a self-loop
                return 0

            # An arrow into a component has to go to all of it, or rule 1 applies.
            parents: Any = ()
            if len(predecessors[v]) > len(neighbours):
                parents = predecessors[v].keys() - neighbours
            if shared_parents is not None and parents != shared_parents:
                return 0
            shared_parents = parents

            ends += len(neighbours)
            for u in neighbours:
                if u in unseen:
                    unseen.remove(u)
                    nodes.append(u)

        n = len(nodes)
        if ends == 2 * (n - 1):  # in a tree, a DAG is a choice of root
            size *= n
        elif ends == n * (n - 1):  # in a clique, it is an order
            size *= factorial(n)
        elif n <= _MOST_NODES:
            size *= _count(nodes[0], lines)
        else:
            return 0
    return size


def _lines_unless_cyclic(successors: _Rows, predecessors: _Rows) -> _Lines | None:
    """Find the undirected edges, and look for a cycle of arrows (Kahn, 1962)."""
    lines: _Lines = {}
    waiting = {}  # the arrows into each node, from nodes that are not yet free
    free = []
    for v, row in predecessors.items():
        arrows = len(row)
        for u in successors[v]:
            if u in row:
                lines.setdefault(v, set()).add(u)
                arrows -= 1
        if arrows:
            waiting[v] = arrows
        else:
            free.append(v)

    # A node is freed once all its parents are, which never happens on a cycle.
    for u in free:
        undirected = lines.get(u, ())
        for v in successors[u]:
            if v not in undirected:
                waiting[v] -= 1
                if not waiting[v]:
                    free.append(v)
    return lines if len(free) == len(predecessors) else None


def _count(first: Node, lines: _Lines) -> int:
    """Count the DAGs of a node's component. There are none unless it is chordal."""
    # Maximum cardinality search: visit next the node with most visited neighbours.
    waiting: dict[Node, int] = {first: 0}
    place: dict[Node, int] = {}
    earlier: list[frozenset[int]] = []
    steps = []
    while waiting:
        v = max(waiting, key=waiting.__getitem__)
        del waiting[v]
        visited = []
        for u in lines[v]:
            if u in place:
                visited.append(place[u])
            else:
                waiting[u] = waiting.get(u, 0) + 1

        # In a chordal graph they form a clique, so the latest is adjacent to the rest.
        row = frozenset(visited)
        latest = max(visited) if visited else -1
        if len(row) > 1 and len(row - earlier[latest]) > 1:
            return 0
        place[v] = len(earlier)
        steps.append((place[v], latest, len(row)))
        earlier.append(row)
    return count_dags(CliqueTree(steps, earlier.__getitem__))
