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
    borders = {graph.everything: 0}
    terms = {}
    todo = [graph.everything]
    place = {graph.everything: 0}  # in the order of discovery, for now
    for nodes in todo:
        border = borders.pop(nodes)
        able = bits(graph.common(border, nodes))
        sources = [r for r in able if not known.role(r, nodes)[0]]
        sources.sort(key=component.members.__getitem__)  # which decides ties
        pieces = []
        for r in sources:
            found = graph.branches(nodes ^ 1 << r, border | 1 << r)
            for piece, own in found:
                if piece not in place:
                    place[piece] = len(todo)
                    borders[piece] = own
                    todo.append(piece)
            pieces.append(tuple([place[piece] for piece, _ in found]))
        terms[nodes] = SourceExpansion(border, sources, pieces)
    todo.sort(key=int.bit_count, reverse=True)
    new = {place[nodes]: i for i, nodes in enumerate(todo)}
    for _, _, pieces in terms.values():
        pieces[:] = [tuple(map(new.__getitem__, own)) for own in pieces]
    return [terms[nodes] for nodes in todo]


def count_terms(component: Component) -> Iterator[int]:
    """Yield numbers that add up to the number of terms. Few are needed to pass a limit.

    A node and its parents are a clique that no arrow enters, in which no arrow leaves
    the node. Each clique is counted at its highest node.
    """
    known = component.known
    for top, row in enumerate(component.earlier):
        marked = known.marked & mask_of(row) if known else 0
        free = len(row) - marked.bit_count()
        certain = known.role(top)[0]
        stack = [(certain | 1 << top, marked & ~certain)]
        while stack:
            clique, later = stack.pop()
            childless = (clique & ~known.parents_of(clique)).bit_count()
            # Any of the unmarked nodes may join, and each that does may be the last.
            yield (2 * childless + free << free) // 2
            for v in bits(later):
                later ^= 1 << v
                if not known.parents[v] & ~clique:
                    stack.append((clique | 1 << v, later))
