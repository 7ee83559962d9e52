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
    near = nodes & graph.adjacent[v]
    beyond = graph.branches(nodes & ~near & ~(1 << v), near)
    groups = [group for group, _ in graph.branches(near, 0)]
    for parents, copies in _parent_sets(graph, nodes, v, twins):
        graph.clock.check()
        source = parents
        parts = list[int]()
        for branch, border in beyond:
            if border & ~parents:  # it descends from v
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
    certain, excluded = graph.known.role(v, nodes)
    # Nodes join in rising order. So no set repeats, and known parents come first.
    stack = [(certain, graph.common(certain, near & ~excluded), 1)]
    while stack:
        parents, eligible, copies = stack.pop()
        yield parents, copies
        for u in bits(eligible):
            unused = twins[u] & near & ~parents
            is_lowest_twin = unused & -unused == 1 << u
            needed = graph.known.parents.get(u, 0) & nodes
            if not is_lowest_twin or needed & ~parents:
                continue
            # This turns a binomial coefficient for k twins into that for k + 1.
            used = (twins[u] & parents).bit_count()
            more_copies = copies * unused.bit_count() // (used + 1)
            higher = eligible >> u << u
            stack.append((parents | 1 << u, higher & graph.adjacent[u], more_copies))
