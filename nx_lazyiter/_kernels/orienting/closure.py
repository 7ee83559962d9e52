"""Whether a DAG fits a partially directed graph, and the arrows that all such share.

The plain way is to remove sinks (`peeling`) and then apply Meek's rules (`rules`).
A dense graph has too many patterns for that, so it gets the same two steps on masks,
in a constant number of mask operations for each edge.

See C. Meek, "Causal inference and causal explanation with background knowledge", UAI
1995; and for the complexity, M. Wienöbst, M. Bannach and M. Liśkiewicz, "Extendability
of causal graphical models: algorithms and computational complexity", UAI 2021.
"""

from typing import NamedTuple

from ..support.arcs import Arcs
from ..support.masks import bits
from .pdag import PDAG
from .peeling import Peeling
from .rules import close


class Closure(NamedTuple):
    """The order of one DAG that fits, and the undirected edges that get oriented."""

    order: list[int]
    new: Arcs


def closure(arrows: Arcs, lines: Arcs, demanded: Arcs | None = None) -> Closure | None:
    """Close a graph, or return None if no DAG fits it.

    ``demanded`` are arcs of ``lines`` that the DAGs must have too. Unlike ``arrows``,
    they may not form v-structures.
    """
    if demanded is None:
        demanded = Arcs.from_pairs(lines.n, [])
    if lines.is_dense:
        return on_masks(arrows, lines, demanded)
    return by_the_rules(arrows, lines, demanded)


def by_the_rules(arrows: Arcs, lines: Arcs, demanded: Arcs) -> Closure | None:
    """Take memory in proportion to the graph, and time that grows with its degrees."""
    pdag = PDAG(arrows, lines)
    peeling = Peeling(pdag, demanded)
    all_removed = peeling.run()
    if not all_removed:
        return None
    order = peeling.removed[::-1]

    # The trail records the demanded arrows, and then those that the rules add.
    for u, v in demanded.pairs():
        pdag.orient(u, v)
    close(pdag, arrows.pairs() + pdag.trail)
    return Closure(order, Arcs.from_pairs(lines.n, pdag.trail))


def on_masks(arrows: Arcs, lines: Arcs, demanded: Arcs) -> Closure | None:
    """Find a DAG, then settle each node's parents once, in the order of that DAG."""
    directed = arrows.union(demanded)
    parents = directed.reverse().masks()
    children = directed.masks()
    undirected = lines.masks()

    # apart[v] holds the other nodes that are not adjacent to v.
    everything = (1 << lines.n) - 1
    apart = []
    for v in range(lines.n):
        adjacent = undirected[v] | parents[v] | children[v]
        apart.append(everything ^ (adjacent | (1 << v)))

    order = _peel(children, undirected, apart)
    if len(order) < lines.n:
        return None

    # Invariant: parents[x] is final for each x that has been seen. The DAG fits the
    # graph, so a rule can only point an edge at y from such an earlier node.
    seen = 0
    pointed_at = 0  # the nodes seen that have a parent
    for y in order:
        open_to = undirected[y] & seen
        if open_to:
            near = pointed_at & ~apart[y]
            parents[y] = _all_parents(y, open_to, near, parents, apart)
        seen |= 1 << y
        if parents[y]:
            pointed_at |= 1 << y

    oriented = lines.where(lines.in_masks(parents))
    return Closure(order, oriented)


def _peel(children: list[int], undirected: list[int], apart: list[int]) -> list[int]:
    """Return the order that removing sinks gives. It lacks some nodes if none fits."""
    untried = undirected.copy()
    removed = []
    left = (1 << len(apart)) - 1
    todo = left  # the nodes that may have become removable
    while todo:
        v = todo.bit_length() - 1
        todo ^= 1 << v
        if children[v] & left:
            continue

        # Each undirected neighbour has to be adjacent to all the other neighbours of
        # v. One that is stays so as nodes go, and is not tried again.
        around = left & ~apart[v]
        rest = untried[v] & left
        while rest:
            u = rest.bit_length() - 1
            if around & apart[u]:
                break
            rest ^= 1 << u
        untried[v] = rest

        # Removing v can free only its neighbours.
        if not rest:
            removed.append(v)
            left ^= 1 << v
            todo |= around & left
    return removed[::-1]


def _all_parents(
    y: int, open_to: int, near: int, parents: list[int], apart: list[int]
) -> int:
    """Add to the parents of ``y`` those of ``open_to`` that a rule points at it.

    ``near`` are its earlier neighbours that have parents of their own.
    """
    known = parents[y]

    # Rules 1 and 4: if a is not adjacent to y, then a -> b forces b -> y, and then
    # x -> y for each x adjacent to a. `far` holds every such a.
    above = 0
    for b in bits(near):
        above |= parents[b]
    far = above & apart[y]
    if far:
        undecided = open_to & ~known
        known |= sum([1 << x for x in bits(undecided) if far & ~apart[x]])

    # Rule 3: y -> x would bring a v-structure a -> y <- c down to x. That is a new one
    # unless a and c point at x already. `v_parents` holds every such a and c.
    given = parents[y]
    v_parents = sum([1 << a for a in bits(given) if given & apart[a]])
    if v_parents:
        known |= sum([1 << x for x in bits(open_to) if v_parents & ~parents[x]])

    # Rule 2: a neighbour that points at a parent is a parent, and gets its own turn.
    todo = known & near
    while todo and open_to & ~known:
        b = todo.bit_length() - 1
        todo ^= 1 << b
        new = parents[b] & open_to & ~known
        known |= new
        todo |= new & near
    return known
