"""List the few parent sets of a target that stand for all the others, up to symmetry.

Remove the target and its neighbours, and call the neighbourhood of each remaining piece
its *border*. For a parent set P, let ``lo`` be the union of the borders that P
contains, and ``hi`` the intersection of the maximal cliques of neighbours that contain
P. The nodes between the two are twins, so only their number in P matters. A node that
touches a known arrow is a twin only of nodes with the same arrows.

Usually there are few such unions and intersections, but there can be exponentially
many. So they come as streams, and memory stays bounded.

The parent sets are those of Proposition 1 in A. AhmadiTeshnizi, S. Salehkaleybar and N.
Kiyavash, "LazyIter: a fast algorithm for counting Markov equivalent DAGs and designing
experiments", ICML 2020.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from math import comb

from ...support.masks import bits
from ...support.memo import CHUNK
from ..subgraphs import Subgraphs


def unions(graph: Subgraphs, borders: Iterable[int]) -> Iterator[int]:
    """Yield the cliques that are unions of some of ``borders``, or of none."""

    # Each union is kept with its room: the nodes that it can take and stay a clique.
    def grow(found: dict[int, int], border: int) -> dict[int, int]:
        around = graph.common(border, graph.everything) | border
        return {
            union | border: room & around
            for union, room in found.items()
            if not border & ~room
        }

    empty_union = {0: graph.everything}
    found = _closure(graph, empty_union, list(borders), grow)
    return (union for union, _ in found)


def intersections(
    graph: Subgraphs, near: int, base: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Yield each intersection of maximal cliques, and the parts that follow it.

    ``near`` are the neighbours of a target, besides the clique ``base`` of parents
    that it has for certain. Only the maximal cliques that hold ``base`` count.
    """
    tree, cliques = graph.cliques(near | base)
    flowers_after = cache(partial(graph.after, tree, cliques))

    # Each intersection is kept with one maximal clique that holds it.
    def grow(found: dict[int, int], clique: int) -> dict[int, int]:
        return dict.fromkeys([clique & meet for meet in found], clique)

    holders = [clique for clique in cliques if not base & ~clique]
    of_no_cliques = {-1: 0}  # the mask -1 has every bit set
    for meet, clique in _closure(graph, of_no_cliques, holders, grow):
        if not clique:
            continue

        # Of the flowers after the whole clique, those whose bases hold more than the
        # intersection merge with the rest of the clique. The others stay.
        merged = clique ^ meet
        parts = []
        for flower_base, flower in flowers_after(clique):
            if (flower_base & meet) == meet and flower_base != meet:
                merged |= flower
            elif flower & (flower - 1):  # a single node has no loss
                parts.append(flower)
        if merged & (merged - 1):
            parts.insert(0, merged)
        yield meet ^ base, tuple(parts)


class MarkedParents:
    """The neighbours of a target that are not all alike, in groups that can swap.

    Each touches a known arrow, or is ``distinguished`` by the objective.
    """

    def __init__(
        self, graph: Subgraphs, nodes: int, v: int, targets: int, distinguished: int
    ) -> None:
        self._known = graph.known
        self._v = 1 << v
        neighbours = graph.adjacent[v] & nodes
        self._near = neighbours | self._v

        # Nodes are of one kind if they have the same known arrows and the same label.
        # The label is 1 for a target and 0 for another node, but each distinguished
        # node has a negative label of its own.
        kinds: dict[tuple[int, int, int], int] = {}
        for u in bits(neighbours & (graph.known.marked | distinguished)):
            parents, children = graph.known.role(u, nodes)
            if (distinguished >> u) & 1:
                label = -1 - u
            elif parents or children:
                label = (targets >> u) & 1
            else:
                continue  # its known arrows all lie outside the part
            key = (parents, children, label)
            kinds[key] = kinds.get(key, 0) | (1 << u)

        # Each kind with the nodes that it must follow, which are in earlier kinds.
        self._kinds = [
            (kind, parents & self._near) for (parents, _, _), kind in kinds.items()
        ]
        self.nodes = sum(kinds.values())

    def signature(self, parents: int) -> tuple[int, ...]:
        """Count the parents of each kind."""
        return tuple([(parents & kind).bit_count() for kind, _ in self._kinds])

    def choices(self, lo: int, hi: int) -> Iterable[tuple[int, int]]:
        """Give each way to add marked nodes of ``hi`` to ``lo``, and its copies.

        A parent set is possible if it holds every neighbour that points into it or at
        the target, and the target does not point into it.
        """
        if not self.nodes:
            return [(lo, 1)]
        required = self._known.parents_of(lo | self._v) & self._near
        least = lo | required
        if least & ~hi:
            return []
        return self._extensions(least, hi)

    def _extensions(self, least: int, hi: int) -> Iterator[tuple[int, int]]:
        """Yield ``least`` with each possible number of nodes of each kind added."""
        free = hi & ~least
        kinds = [(kind & free, needs) for kind, needs in self._kinds if kind & free]

        # An entry has parents, their copies, and the first kind that may yet be added.
        stack = [(least, 1, 0)]
        while stack:
            parents, copies, first = stack.pop()
            yield parents, copies
            for i in range(first, len(kinds)):
                kind, needs = kinds[i]
                if needs & ~parents:
                    continue

                # The lowest nodes of a kind stand for any choice of as many.
                more = parents
                size = kind.bit_count()
                for taken, u in enumerate(bits(kind), 1):
                    more |= 1 << u
                    stack.append((more, copies * comb(size, taken), i + 1))


def _closure(
    graph: Subgraphs,
    seed: dict[int, int],
    steps: Sequence[int],
    grow: Callable[[dict[int, int], int], dict[int, int]],
) -> Iterator[tuple[int, int]]:
    """Yield all the items that some of the steps can make of those of ``seed``.

    A table that gets too large goes on in two halves, which may repeat each other.
    """
    stack = [(seed, 0)]  # a table, and the first step that it has yet to take
    while stack:
        found, first = stack.pop()
        for i in range(first, len(steps)):
            graph.clock.check()
            if len(found) > CHUNK:
                items = list(found.items())
                found = dict(items[::2])
                stack.append((dict(items[1::2]), i))
            found |= grow(found, steps[i])
        for item in found.items():
            graph.clock.check()
            yield item
