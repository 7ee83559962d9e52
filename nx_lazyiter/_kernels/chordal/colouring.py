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
    if not component.known and not barred:
        colours = first_fit(nodes, component.earlier_lines, colours={})
        return list(colours.values())

    # The lowest barred node stands for them all, and is the first to get a colour.
    delegate = min(barred, default=-1)
    lines = _contracted(component.lines, barred, delegate)
    delegate_first = sorted(nodes, key=lambda v: v != delegate)
    colours = first_fit(delegate_first, lines, colours={})

    # No colouring has fewer colours than a clique has nodes. The limit rises from
    # there, until the search or the greedy colouring stays within it.
    limit = as_good(_largest_undirected_clique(component, barred))
    colours_used = max(colours.values()) + 1
    while limit < colours_used:
        found = _within(limit, lines)
        if found is not None:
            colours = found
            break
        limit = as_good(limit + 1)

    for v in barred:
        colours[v] = colours[delegate]
    return [colours[v] for v in nodes]


def _contracted(
    lines: list[set[int]], barred: AbstractSet[int], delegate: int
) -> list[set[int]]:
    """Move the edges of all the ``barred`` nodes to one of them, the ``delegate``."""
    merged: list[set[int]] = []
    for v, row in enumerate(lines):
        if v in barred:
            merged.append(set())
        else:
            merged.append({delegate if u in barred else u for u in row})
    if barred:
        merged[delegate] = {v for v, row in enumerate(merged) if delegate in row}
    return merged


def first_fit(
    nodes: Iterable[int], rows: Sequence[Iterable[int]], colours: dict[int, int]
) -> dict[int, int]:
    """Give each node in turn the lowest colour that no node in its row has yet."""
    for v in nodes:
        taken = set(map(colours.get, rows[v]))
        free_colours = filterfalse(taken.__contains__, count())  # of 0, 1, 2, ...
        colours[v] = next(free_colours)
    return colours


def _largest_undirected_clique(
    component: ChordalGraph, barred: AbstractSet[int]
) -> int:
    """Use Dilworth's theorem: a clique's nodes, less a matching along its arrows."""
    # The barred nodes count as one, so a clique keeps only the lowest of them.
    cliques = []
    for clique in component.clique_tree(range(component.n)).cliques():
        surplus = sorted(clique & barred)[1:]
        cliques.append(clique.difference(surplus))

    # The arrows in a clique are a partial order, whose antichains are the undirected
    # cliques in it.
    best = 0
    for clique in sorted(cliques, key=len, reverse=True):
        if len(clique) > best:
            antichain = len(clique) - _largest_matching(component, clique)
            best = max(best, antichain)
    return best


def _largest_matching(component: ChordalGraph, clique: frozenset[int]) -> int:
    """Return the most arrows in a clique of which no two share a tail or a head."""
    from scipy.sparse.csgraph import maximum_bipartite_matching  # slow to import

    nodes = mask_of(clique)
    pairs = []
    for u in clique:
        _, children = component.known.role(u, nodes)
        pairs += [(u, v) for v in bits(children)]
    arrows = Arcs.from_pairs(component.n, pairs).sparse()
    partner = maximum_bipartite_matching(arrows)  # -1 for a node that has none
    return int((partner >= 0).sum())


def _within(limit: int, lines: Sequence[AbstractSet[int]]) -> dict[int, int] | None:
    """Find a colouring with so many colours, if there is one (Brélaz's DSATUR)."""
    # A node with fewer neighbours than colours can wait until the others are done.
    # Setting it aside lowers its neighbours' degrees, so they may become easy too.
    degree = [len(row) for row in lines]
    easy = [v for v in range(len(lines)) if degree[v] < limit]
    for v in easy:
        for u in lines[v]:
            degree[u] -= 1
            if degree[u] == limit - 1:
                easy.append(u)

    colours = _backtrack(limit, lines, degree)
    if colours is None:
        return None
    return first_fit(reversed(easy), lines, colours)


def _backtrack(
    limit: int, lines: Sequence[AbstractSet[int]], degree: list[int]
) -> dict[int, int] | None:
    """Colour the nodes whose ``degree`` is at least the limit, if that can be done."""
    hard = [v for v in range(len(lines)) if degree[v] >= limit]
    colours: dict[int, int] = {}
    # seen[v] counts the neighbours of v that have each colour.
    seen: dict[int, Counter[int]] = {v: Counter() for v in hard}
    # This stack holds the coloured nodes, each with the colours it has yet to try.
    untried: list[tuple[int, list[int]]] = []

    def tell_neighbours(v: int, colour: int, change: int) -> None:
        for u in seen.keys() & lines[v]:
            seen[u][colour] += change
            if seen[u][colour] == 0:
                del seen[u][colour]

    while len(colours) < len(hard):
        # The node that sees most colours goes next, since it has the least choice.
        waiting = sorted(seen.keys() - colours.keys())
        v = max(waiting, key=lambda u: (len(seen[u]), degree[u]))

        # Unused colours are interchangeable, so only the first of them is an option.
        # The options fall, so that the lowest is popped first.
        first_unused = max(colours.values(), default=-1) + 1
        highest = min(first_unused, limit - 1)
        options = [c for c in range(highest, -1, -1) if c not in seen[v]]

        # At a dead end, the search goes back to the latest node with an option left.
        while not options:
            if not untried:
                return None
            v, options = untried.pop()
            tell_neighbours(v, colours.pop(v), -1)

        colours[v] = options.pop()
        tell_neighbours(v, colours[v], +1)
        untried.append((v, options))
    return colours
