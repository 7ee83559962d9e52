"""The results of an experiment within a part, with twins taken together.

There is one result for each clique of parents, as in `paper.lazyiter`. Two twins that
cost the same can swap places without changing any cost. So of the parent sets that
differ only in such twins, the one with the lowest nodes stands for all.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...component import Component
from ...scoring.subgraphs import Subgraphs
from ...support.masks import bits, mask_of
from ...support.traversal import pieces


class TwinResult(NamedTuple):
    """The target's parents, the parts left, and how many results are like this one."""

    parents: int
    parts: list[int]
    copies: int


def twin_sets(component: Component, costs: Sequence[int | None]) -> list[list[int]]:
    """List for each node its twins of the same cost, itself included, rising."""
    keys = list(zip(component.twin, costs, strict=True))
    found: dict[tuple[int, int | None], list[int]] = {}
    for v, key in enumerate(keys):
        found.setdefault(key, []).append(v)
    return [found[key] for key in keys]


def results(
    graph: Subgraphs, nodes: int, v: int, twins: Sequence[int]
) -> Iterator[TwinResult]:
    """Yield the results of an experiment on ``v``, given each node's mask of twins."""
    # The neighbours of v, their connected groups, and the branches beyond them.
    near = nodes & graph.adjacent[v]
    far = nodes & ~near & ~(1 << v)
    beyond = graph.branches(far, near)
    groups = [group for group, _ in graph.branches(near, outside=0)]

    for parents, copies in _parent_sets(graph, nodes, v, twins):
        graph.clock.check()

        # A branch whose border holds a child of v descends from v. Every other branch
        # stays in one part with the parents.
        source = parents
        parts = list[int]()
        for branch, border in beyond:
            if border & ~parents:
                parts += graph.flowers(branch, border)
            else:
                source |= branch

        # The parents are a clique, so they lie in one connected group of neighbours.
        for group in groups:
            if group & parents:
                parts += graph.flowers(group & ~parents, parents)
            else:
                parts.append(group)
        yield TwinResult(parents, buckets(graph, [source, *parts]), copies)


def buckets(graph: Subgraphs, parts: Sequence[int]) -> list[int]:
    """Split parts that only known arrows hold together, and drop the single nodes."""
    if graph.known:
        lines = graph.component.lines
        parts = [
            mask_of(piece) for part in parts for piece in pieces(bits(part), lines)
        ]
    return [part for part in parts if part & (part - 1)]


def _parent_sets(
    graph: Subgraphs, nodes: int, v: int, twins: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Yield each clique of parents up to twins, and how many it stands for."""
    near = nodes & graph.adjacent[v]
    known_parents, known_children = graph.known.role(v, nodes)

    # An entry has a clique of parents, the nodes that may still join it, and its number
    # of copies. Nodes join in rising order. So no set repeats, and a node's own known
    # parents come before it.
    eligible = graph.common(known_parents, near & ~known_children)
    stack = [(known_parents, eligible, 1)]
    while stack:
        parents, eligible, copies = stack.pop()
        yield parents, copies
        for u in bits(eligible):
            bit = 1 << u
            unused_twins = twins[u] & near & ~parents
            lowest_twin = unused_twins & -unused_twins
            if bit != lowest_twin:
                continue

            # A known parent of u cannot be a child of v, which would close a cycle.
            needed = graph.known.parents.get(u, 0) & nodes
            if needed & ~parents:
                continue

            # This turns a binomial coefficient for k twins into that for k + 1.
            used = (twins[u] & parents).bit_count()
            more_copies = copies * unused_twins.bit_count() // (used + 1)
            higher = eligible & ~(bit - 1)
            stack.append((parents | bit, higher & graph.adjacent[u], more_copies))
