"""The few parent sets of a target that stand for all the others.

For a parent set P, let ``lo`` be the union of the separators that it contains, and
``hi`` the intersection of the maximal cliques of neighbours that contain it. The
nodes between the two are twins wherever they go, so only their number in P matters.

Usually there are few of either, but there can be exponentially many. So they come as
streams, and memory stays bounded while the clock runs.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..recursion import BATCH
from .subgraphs import Subgraphs


def unions(graph: Subgraphs, separators: Iterable[int]) -> Iterator[int]:
    """Yield the cliques that are unions of some of ``separators``, or of none."""

    def grow(found: dict[int, int], separator: int) -> dict[int, int]:
        around = graph.common(separator, graph.everything) | separator
        return {
            union | separator: room & around  # the nodes that keep it a clique
            for union, room in found.items()
            if not separator & ~room
        }

    closure = _closure(graph, {0: graph.everything}, list(separators), grow)
    return (union for union, _ in closure)


def intersections(
    graph: Subgraphs, near: int, base: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Yield each intersection of maximal cliques, and the components that follow it.

    ``near`` are the neighbours of a target, besides the clique ``base`` of parents
    that it has for certain. Only the maximal cliques that hold ``base`` count.
    """
    tree = graph.walk(near | base)

    def grow(found: dict[int, int], c: int) -> dict[int, int]:
        clique = tree.cliques[c]  # each intersection remembers a clique that holds it
        return dict.fromkeys([clique & meet for meet in found], c)

    holders = [c for c, clique in enumerate(tree.cliques) if not base & ~clique]
    flowers_after = tree.finder()
    for meet, c in _closure(graph, {-1: -1}, holders, grow):
        if c >= 0:  # -1 is the intersection of no cliques: all bits set
            yield meet ^ base, flowers_after(meet, c)


def _closure(
    graph: Subgraphs,
    start: dict[int, int],
    steps: Sequence[int],
    grow: Callable[[dict[int, int], int], dict[int, int]],
) -> Iterator[tuple[int, int]]:
    """Yield all that some of the steps can make of ``start``.

    A table that gets too large goes on in two halves, which may repeat each other.
    """
    stack = [(start, 0)]
    while stack:
        found, first = stack.pop()
        for i in range(first, len(steps)):
            graph.clock.check()
            if len(found) > BATCH:
                items = list(found.items())
                found = dict(items[::2])
                stack.append((dict(items[1::2]), i))
            found |= grow(found, steps[i])
        for item in found.items():
            graph.clock.check()
            yield item
