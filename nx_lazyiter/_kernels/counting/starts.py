"""How many DAGs take each step of the counting identity.

The identity splits a flower by the clique that it begins with, and what is left falls
into smaller flowers. So in any DAG each node lies in exactly one such *start*, and its
parents are the flower's base and the nodes of the start that precede it. Sums over all
DAGs are therefore sums over starts, in which a separator counts negatively.

This takes as long as the count in `count`, but with integers as long as the class size.
See M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time algorithms for counting
and sampling Markov equivalent DAGs", AAAI 2021.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..chordal.cliquetree import CliqueTree
from .count import Ratios
from .orders import Orders


class Start(NamedTuple):
    """A clique or the separator above it, and a signed number of whole DAGs."""

    clique: int
    is_separator: bool
    dags: int


def weighted_starts(
    tree: CliqueTree, orders: Orders | None
) -> Iterator[tuple[int, list[Start]]]:
    """Yield for each flower the clique whose separator is its base, and its starts."""
    ratios = Ratios(tree, orders)
    parent = tree.parent
    shared = tree.shared
    down = ratios.down
    across = ratios.across
    factorial = ratios.factorial
    # The DAGs in which the flower below, or above, each tree edge stands alone.
    below, above = [0] * len(tree), [0] * len(tree)
    below[0] = ratios.dags()

    def spread(top: int, edge: int, dags: int, ratio: tuple[int, ...]) -> list[Start]:
        """Share a flower's DAGs among its starts, and pass them to smaller flowers."""
        base = tree.separator[edge]
        in_base = shared[edge]
        flower = tree.flower(top, base)
        known = ratios.orders_of_starts(flower, base)
        each = {top: dags * ratio[1] // ratio[0]}  # for one order of the clique
        at_clique = {}
        at_separator = {}
        for c in flower:
            free = tree.size[c] - in_base, max(shared[c] - in_base, 0)
            ways = known.get(c) or (factorial[free[0]], factorial[free[1]])
            if c != top:
                a, b, q = across[c]
                each[c] = each[parent[c]] * a // q
                at_separator[c] = -ways[1] * (each[parent[c]] * b // q)
            at_clique[c] = ways[0] * each[c]
        # A lower flower stands alone if the start is not below it. The DAGs of this
        # flower were passed to it already, as if none began there.
        beyond = at_clique.copy()
        for c in flower[:0:-1]:
            below[c] += dags * (not in_base) - beyond[c]
            above[c] += beyond[c] + at_separator[c]
            beyond[parent[c]] += beyond[c] + at_separator[c]
        starts = [Start(c, False, weight) for c, weight in at_clique.items() if weight]
        return starts + [Start(c, True, w) for c, w in at_separator.items() if w]

    equal: dict[frozenset[int], list[int]] = {}
    for c in sorted(range(len(tree)), key=shared.__getitem__):
        equal.setdefault(tree.separator[c], []).append(c)
    for base, edges in equal.items():
        for c in edges:
            yield c, spread(c, c, below[c], down[c])
        if base:  # equal separators share the flower above them
            yield c, spread(parent[c], c, sum(above[e] for e in edges), across[c][1:])
