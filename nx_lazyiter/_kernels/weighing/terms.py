"""A sum over the DAGs of a component, where each node has a factor for its parents.

Take a connected set B whose other neighbours, its *border*, all point into it. A DAG
gives B one source, which must be adjacent to the whole border. Without that source, B
falls into smaller such sets, which are independent. So

    F(B) = sum over the sources r of  factor(r, border) * product of F(piece).

No Meek rule is needed, and each pair of a node and its parents is in just one term.

The terms are as many as those pairs, which is exponential in the size of the largest
clique. For a like recursion, see T. Talvitie and M. Koivisto, "Counting and sampling
Markov equivalent directed acyclic graphs", AAAI 2019.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..component import Component
from ..scoring.subgraphs import Subgraphs
from ..support.clock import Clock
from ..support.masks import bits, mask_of


class SourceExpansion(NamedTuple):
    """F of one set: each possible source, and the places of the pieces it leaves."""

    border: int
    sources: list[int]
    pieces: list[tuple[int, ...]]


def sums_of(component: Component) -> list[SourceExpansion]:
    """List the sums, each before all of its pieces. The first is the whole."""
    graph = Subgraphs(component, Clock())
    known = component.known

    # A set is a mask, and is numbered by its place in the queue, which grows as it is
    # read. Each set is expanded only once, however many terms it is a piece of.
    queue = [graph.everything]
    number = {graph.everything: 0}
    borders = {graph.everything: 0}
    sums = {}
    for nodes in queue:
        border = borders.pop(nodes)

        # A source is adjacent to the whole border, and has no known parent in the set.
        sources = []
        for r in bits(graph.common(border, nodes)):
            known_parents, _ = known.role(r, nodes)
            if not known_parents:
                sources.append(r)
        sources.sort(key=component.members.__getitem__)  # which decides ties

        pieces = []
        for r in sources:
            source = 1 << r
            branches = graph.branches(nodes ^ source, border | source)
            for piece, own_border in branches:
                if piece not in number:
                    number[piece] = len(queue)
                    borders[piece] = own_border
                    queue.append(piece)
            pieces.append(tuple([number[piece] for piece, _ in branches]))
        sums[nodes] = SourceExpansion(border, sources, pieces)

    # A piece is smaller than its set, so with the largest first it has a later place.
    queue.sort(key=int.bit_count, reverse=True)
    places = {number[nodes]: place for place, nodes in enumerate(queue)}
    place_of = places.__getitem__
    for _, _, pieces in sums.values():
        pieces[:] = [tuple(map(place_of, numbers)) for numbers in pieces]
    return [sums[nodes] for nodes in queue]


def count_terms(component: Component) -> Iterator[int]:
    """Yield numbers that add up to the number of terms. Few are needed to pass a limit.

    A node and its parents are a clique that no arrow enters, in which no arrow leaves
    the node. Each clique is counted at its highest node.
    """
    known = component.known
    for top, earlier in enumerate(component.earlier):
        # The earlier neighbours form a clique. The marked ones lie on a known arrow, so
        # their subsets are listed. Those of the free ones are only counted.
        marked = (known.marked & mask_of(earlier)) if known else 0
        free = len(earlier) - marked.bit_count()
        subsets = 1 << free

        # Each entry is a clique, and the marked nodes that may still join it.
        known_parents, _ = known.role(top)
        stack = [(known_parents | (1 << top), marked & ~known_parents)]
        while stack:
            clique, later = stack.pop()
            childless = (clique & ~known.parents_of(clique)).bit_count()

            # Any subset of the free nodes may join. A childless node may be the last
            # with each subset, and a free node with that half of them which hold it.
            yield childless * subsets + free * subsets // 2

            for v in bits(later):
                later ^= 1 << v
                parents_outside = known.parents[v] & ~clique
                if not parents_outside:
                    stack.append((clique | (1 << v), later))
