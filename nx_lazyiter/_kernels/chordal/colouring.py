"""Colouring a component so that the ends of each undirected edge differ.

Along a perfect order, the first free colour is always good enough. Known arrows spoil
that: the undirected edges that remain can even form a chordless cycle of five. So do
nodes that have to share a colour. Then a search decides, between the greedy colouring
and the largest undirected clique.

The greedy colouring takes linear time, and the backtracking search is exponential at
worst. See F. Gavril, "Algorithms for minimum coloring, maximum clique, minimum covering
by cliques, and maximum independent set of a chordal graph", SIAM Journal on Computing,
1972.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set as AbstractSet
from itertools import count, filterfalse

from ..support.arcs import Arcs
from ..support.masks import bits, mask_of
from .graph import ChordalGraph


def colouring(
    component: ChordalGraph, as_good: Callable[[int], int], barred: AbstractSet[int]
) -> list[int]:
    """Colour the nodes from 0 up, with at most ``as_good(fewest possible)`` colours.

    The ``barred`` nodes count as one, and so all get the same colour.
    """
    nodes = range(component.n)
    lines = component.lines
    if not component.known and not barred:
        return list(first_fit(nodes, component.earlier_lines, {}).values())
    one = min(barred, default=-1)
    lines = [
        set() if v in barred else {one if u in barred else u for u in row}
        for v, row in enumerate(lines)
    ]
    if barred:
        lines[one] = {v for v in nodes if one in lines[v]}
    colours = first_fit(sorted(nodes, key=lambda v: v != one), lines, {})
    limit = as_good(_largest_undirected_clique(component, barred))
    while limit <= max(colours.values()):
        colours = _within(limit, lines) or colours
        limit = as_good(limit + 1)
    return [colours[one if v in barred else v] for v in nodes]


def first_fit(
    nodes: Iterable[int], rows: Sequence[Iterable[int]], colours: dict[int, int]
) -> dict[int, int]:
    """Give each node in turn the lowest colour that no node in its row has yet."""
    for v in nodes:
        taken = set(map(colours.get, rows[v]))
        colours[v] = next(filterfalse(taken.__contains__, count()))
    return colours


def _largest_undirected_clique(
    component: ChordalGraph, barred: AbstractSet[int]
) -> int:
    """Use Dilworth's theorem: a clique's nodes, less a matching along its arrows."""
    from scipy.sparse.csgraph import maximum_bipartite_matching  # slow to import

    best = 0
    known = component.known
    cliques = component.clique_tree(range(component.n)).cliques()
    cliques = [clique.difference(sorted(clique & barred)[1:]) for clique in cliques]
    for clique in sorted(cliques, key=len, reverse=True):
        if len(clique) > best:
            nodes = mask_of(clique)
            pairs = [(u, v) for u in clique for v in bits(known.role(u, nodes)[1])]
            arrows = Arcs.from_pairs(component.n, pairs).sparse()
            matched = int((maximum_bipartite_matching(arrows) >= 0).sum())
            best = max(best, len(clique) - matched)
    return best


def _within(limit: int, lines: Sequence[AbstractSet[int]]) -> dict[int, int] | None:
    """Find a colouring with so many colours, if there is one (Brélaz's DSATUR)."""
    # A node with fewer neighbours than colours can wait until the others are done.
    degree = [len(row) for row in lines]
    easy = [v for v, d in enumerate(degree) if d < limit]
    for v in easy:
        for u in lines[v]:
            degree[u] -= 1
            if degree[u] == limit - 1:
                easy.append(u)
    seen = {v: Counter[int]() for v, d in enumerate(degree) if d >= limit}
    colours: dict[int, int] = {}
    untried: list[tuple[int, list[int]]] = []  # the coloured nodes, with their others

    def mark(v: int, colour: int, step: int) -> None:
        for u in seen.keys() & lines[v]:
            seen[u][colour] += step
            if not seen[u][colour]:
                del seen[u][colour]

    while len(colours) < len(seen):
        waiting = sorted(seen.keys() - colours.keys())
        v = max(waiting, key=lambda v: (len(seen[v]), degree[v]))
        highest = min(max(colours.values(), default=-1) + 1, limit - 1)
        options = [c for c in range(highest, -1, -1) if c not in seen[v]]
        while not options:
            if not untried:
                return None
            v, options = untried.pop()
            mark(v, colours.pop(v), -1)
        colours[v] = options.pop()
        mark(v, colours[v], 1)
        untried.append((v, options))
    return first_fit(reversed(easy), lines, colours)
