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
    demanded = demanded or Arcs.from_pairs(lines.n, [])
    method = on_masks if lines.is_dense else by_the_rules
    return method(arrows, lines, demanded)


def by_the_rules(arrows: Arcs, lines: Arcs, demanded: Arcs) -> Closure | None:
    """Take memory in proportion to the graph, and time that grows with its degrees."""
    pdag = PDAG(arrows, lines)
    peeling = Peeling(pdag, demanded)
    if not peeling.run():
        return None
    for u, v in demanded.pairs():
        pdag.orient(u, v)
    close(pdag, arrows.pairs() + pdag.trail)
    return Closure(peeling.removed[::-1], Arcs.from_pairs(lines.n, pdag.trail))


def on_masks(arrows: Arcs, lines: Arcs, demanded: Arcs) -> Closure | None:
    """Find a DAG, then settle each node's parents once, in the order of that DAG."""
    directed = arrows.union(demanded)
    parents = directed.reverse().masks()
    children = directed.masks()
    undirected = lines.masks()
    everything = (1 << lines.n) - 1
    apart = [
        everything ^ (undirected[v] | parents[v] | children[v] | 1 << v)
        for v in range(lines.n)
    ]
    order = _peel(children, undirected, apart)
    if len(order) < lines.n:
        return None
    seen = pointed_at = 0  # the nodes so far, and those of them that have a parent
    for y in order:
        # Invariant: parents[x] is final for each x that has been seen.
        if undirected[y] & seen:
            near = pointed_at & ~apart[y]
            parents[y] = _all_parents(y, undirected[y] & seen, near, parents, apart)
        seen |= 1 << y
        pointed_at |= bool(parents[y]) << y
    return Closure(order, lines.where(lines.in_masks(parents)))


def _peel(children: list[int], undirected: list[int], apart: list[int]) -> list[int]:
    """Return the order that removing sinks gives. It lacks some nodes if none fits."""
    # A neighbour that is adjacent to all the others stays so, and is not tried again.
    untried = undirected.copy()
    removed = []
    left = todo = (1 << len(apart)) - 1
    while todo:
        v = todo.bit_length() - 1
        todo ^= 1 << v
        if not children[v] & left:
            around = left & ~apart[v]
            rest = untried[v] & left
            while rest and not around & apart[rest.bit_length() - 1]:
                rest ^= 1 << rest.bit_length() - 1
            untried[v] = rest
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
    above = 0
    for b in bits(near):
        above |= parents[b]
    # Rules 1 and 4: a -> b forces b -> y, and then x -> y for each x adjacent to a.
    far = above & apart[y]
    if far:
        known |= sum([1 << x for x in bits(open_to & ~known) if far & ~apart[x]])
    # Rule 3: y -> x would bring a v-structure at y down to x.
    colliders = sum([1 << a for a in bits(parents[y]) if parents[y] & apart[a]])
    if colliders:
        known |= sum([1 << x for x in bits(open_to) if colliders & ~parents[x]])
    # Rule 2: a neighbour that points at a parent is a parent.
    todo = known & near
    while todo and open_to & ~known:
        b = todo.bit_length() - 1
        new = parents[b] & open_to & ~known
        known |= new
        todo ^= 1 << b | new & near
    return known
