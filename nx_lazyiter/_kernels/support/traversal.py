"""Graph searches: LexBFS, maximum cardinality search, components, paths and cycles.

On a chordal graph, the first two find a perfect order. All take linear time but the
second, which is quadratic and suits dense graphs.

See D. J. Rose, R. E. Tarjan and G. S. Lueker, "Algorithmic aspects of vertex
elimination on graphs", SIAM Journal on Computing, 1976; and R. E. Tarjan and M.
Yannakakis, "Simple linear-time algorithms to test chordality of graphs, test acyclicity
of hypergraphs, and selectively reduce acyclic hypergraphs", SIAM Journal on Computing,
1984.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set as AbstractSet

import numpy as np

from .arcs import Arcs, Ints


class _Cell:
    """Unvisited nodes with the same visited neighbours.

    A node that moves on stays in ``nodes`` and is skipped when its turn comes.
    The cells in ``ahead`` were split from this one and go first, oldest first.
    Both lists are read from the front, at the two counters.
    """

    __slots__ = ("ahead", "next_cell", "next_node", "nodes", "split_by")

    def __init__(self, nodes: list[int]) -> None:
        self.nodes = nodes
        self.ahead: list[_Cell] = []
        self.next_node = 0
        self.next_cell = 0
        self.split_by = -1  # the last node whose visit split this cell


def lex_bfs(
    nodes: Iterable[int], rows: Sequence[Iterable[int]] | Mapping[int, Iterable[int]]
) -> list[int]:
    """Search the subgraph on ``nodes`` by partition refinement, in linear time.

    Visiting a node moves its unvisited neighbours just ahead of their cells. If
    each row lists its neighbours in the order of ``nodes``, so does each cell, and
    ties go to the earliest node.
    """
    whole = _Cell(list(nodes))
    cell_of = dict.fromkeys(whole.nodes, whole)  # for the unvisited nodes only
    stack = [whole]
    order = []
    while cell_of:
        # The cells that were split from a cell have their turn before it.
        cell = stack[-1]
        if cell.next_cell < len(cell.ahead):
            stack.append(cell.ahead[cell.next_cell])
            cell.next_cell += 1
            continue

        # The next node v is the first that has not moved on from the cell. If there is
        # none, the cell is finished.
        for i in range(cell.next_node, len(cell.nodes)):
            v = cell.nodes[i]
            if cell_of.get(v) is cell:
                cell.next_node = i + 1
                break
        else:
            stack.pop()
            continue
        order.append(v)
        del cell_of[v]

        # The neighbours of v that shared a cell move into one new cell together.
        for u in rows[v]:
            old = cell_of.get(u)
            if old is not None:
                if old.split_by != v:
                    old.split_by = v
                    old.ahead.append(_Cell([]))
                new = old.ahead[-1]
                new.nodes.append(u)
                cell_of[u] = new
    return order


def maximum_cardinality_search(graph: Arcs, nodes: Ints) -> list[int]:
    """Visit next the one of ``nodes`` with most visited neighbours, lowest first.

    Each step scans all nodes, so this suits dense graphs, where it wins by
    leaving whole rows of edges to numpy.
    """
    # counts[v] is the number of visited neighbours of v. A node that is visited, or is
    # not to be, gets a count so low that it stays negative.
    out_of_play = -graph.n
    counts = np.full(graph.n, out_of_play, dtype=np.int16)
    counts[nodes] = 0

    rows = graph.matrix
    argmax = counts.argmax
    add = np.add
    cells = counts.data  # the same memory, but quicker for one cell at a time
    order = []
    for _ in range(len(nodes)):
        v = int(argmax())
        order.append(v)
        cells[v] = out_of_play
        add(counts, rows[v], counts)  # This is a quicker counts += rows[v].
    return order


def pieces(
    nodes: Iterable[int], neighbours: Sequence[AbstractSet[int]]
) -> Iterator[list[int]]:
    """Yield the connected components of the subgraph on ``nodes``."""
    seeds = list(nodes)
    left = set(seeds)
    for seed in seeds:
        if seed in left:
            left.remove(seed)
            piece = [seed]
            for v in piece:  # The list grows as it is read, like a queue.
                found = left & neighbours[v]
                left -= found
                piece += found
                if not left:
                    break
            yield piece


def shortest_path(
    rows: Sequence[Iterable[int]], origin: int, goal: int, avoid: Iterable[int] = ()
) -> list[int]:
    """Return a shortest path that avoids the given nodes. One must exist."""
    # The nodes to avoid count as reached already, so the search never enters them.
    came_from = dict.fromkeys([*avoid, origin], origin)
    queue = deque([origin])
    while goal not in came_from:
        v = queue.popleft()
        for u in rows[v]:
            if u not in came_from:
                came_from[u] = v
                queue.append(u)

    path = [goal]
    while path[-1] != origin:
        path.append(came_from[path[-1]])
    return path[::-1]


def strong_components(graph: Arcs) -> Ints:
    """Label each node with its strongly connected component."""
    from scipy.sparse import csgraph  # slow to import, so only on demand

    _, labels = csgraph.connected_components(graph.sparse(), connection="strong")
    return np.asarray(labels, dtype=np.intp)


def is_acyclic(n: int, tails: list[int], heads: list[int]) -> bool:
    """Remove nodes with no parent, for as long as there are any (Kahn, 1962)."""
    children: list[list[int]] = [[] for _ in range(n)]
    parents_left = [0] * n
    for u, v in zip(tails, heads, strict=True):
        children[u].append(v)
        parents_left[v] += 1

    # The list grows as it is read. A node on a cycle never loses all its parents.
    removed = [v for v in range(n) if parents_left[v] == 0]
    for u in removed:
        for v in children[u]:
            parents_left[v] -= 1
            if parents_left[v] == 0:
                removed.append(v)
    return len(removed) == n


def cycle_through(arrows: Arcs, graph: Arcs) -> list[int]:
    """Return a cycle of ``graph`` that begins along one of ``arrows``, or nothing."""
    if len(arrows) == 0:
        return []

    # An arc lies on a cycle exactly if its ends are in one strong component.
    label = strong_components(graph)
    on_cycle = arrows.where(label[arrows.tails] == label[arrows.heads])
    if len(on_cycle) == 0:
        return []
    tail, head = on_cycle.pairs()[0]
    way_back = shortest_path(graph.rows(), head, tail)
    return [tail, *way_back[:-1]]
