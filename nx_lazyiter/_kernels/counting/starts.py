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
from ..support.masks import Nodes
from .count import Ratio, Ratios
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
    flowers = _Flowers(ratios)

    # A flower gets its DAGs from flowers with smaller bases, so those go first. A tree
    # edge goes by the number of the clique at its lower end.
    edges_with: dict[Nodes, list[int]] = {}
    for c in sorted(range(len(tree)), key=tree.shared.__getitem__):
        edges_with.setdefault(tree.separator[c], []).append(c)

    for base, edges in edges_with.items():
        for c in edges:
            yield c, flowers.spread(c, base, flowers.below[c], ratios.down[c])

        # Edges with equal separators share the flower at their upper end.
        if base:
            edge = edges[-1]
            top = tree.parent[edge]
            dags = sum(flowers.above[c] for c in edges)
            _, numerator, denominator = ratios.across[edge]
            yield edge, flowers.spread(top, base, dags, (numerator, denominator))


class _Flowers:
    """The signed number of DAGs in which each flower occurs, as far as it is known.

    ``below[c]`` is for the flower at the lower end of the edge above clique ``c``, and
    ``above[c]`` is what that edge gives to the flower at its upper end.
    """

    def __init__(self, ratios: Ratios) -> None:
        self._ratios = ratios
        self.below = [0] * len(ratios.tree)
        self.above = [0] * len(ratios.tree)
        self.below[0] = ratios.dags()  # The root's flower is the whole graph.

    def spread(self, top: int, base: Nodes, dags: int, ratio: Ratio) -> list[Start]:
        """Share a flower's DAGs among its starts, and pass them to smaller flowers.

        ``ratio`` is W(base) / W(top).
        """
        ratios = self._ratios
        tree = ratios.tree
        factorial = ratios.factorial
        in_base = len(base)
        flower = tree.flower(top, base)
        known = ratios.orders_of_starts(flower, base)

        # A start gets its number of orders, times the DAGs that begin the flower with
        # one fixed order of it. For a clique c, the latter number is per_order[c].
        numerator, denominator = ratio
        per_order = {top: dags * denominator // numerator}
        if top in known:
            top_orders, _ = known[top]
        else:
            top_orders = factorial[tree.size[top] - in_base]
        at_clique = {top: top_orders * per_order[top]}

        at_separator = {}
        for c in flower[1:]:
            if c in known:
                clique_orders, separator_orders = known[c]
            else:
                clique_orders = factorial[tree.size[c] - in_base]
                separator_orders = factorial[tree.shared[c] - in_base]

            # Compared with the parent, c has a / q times as many DAGs for each order,
            # and its separator has b / q times as many.
            a, b, q = ratios.across[c]
            of_parent = per_order[tree.parent[c]]
            per_order[c] = of_parent * a // q
            at_clique[c] = clique_orders * per_order[c]
            at_separator[c] = -separator_orders * (of_parent * b // q)

        if len(flower) > 1:
            passed = 0 if base else dags  # Only the whole graph has an empty base.
            self._pass_on(flower, passed, at_clique, at_separator)
        cliques = [Start(c, False, count) for c, count in at_clique.items() if count]
        separators = [
            Start(c, True, count) for c, count in at_separator.items() if count
        ]
        return cliques + separators

    def _pass_on(
        self,
        flower: list[int],
        passed: int,
        at_clique: dict[int, int],
        at_separator: dict[int, int],
    ) -> None:
        """Credit the flowers at both ends of each edge inside a flower.

        The lower one occurs unless the start lies below the edge. So it is ``passed``
        all DAGs once, by the whole graph, and each flower that holds the edge takes
        back those with such a start. The upper one occurs if the start lies below the
        edge or is its separator.
        """
        parent = self._ratios.tree.parent
        below = self.below
        above = self.above

        # beyond[c] sums the starts below the edge above c, from the leaves upwards.
        beyond = at_clique.copy()
        for c in reversed(flower[1:]):
            below[c] += passed - beyond[c]
            with_separator = beyond[c] + at_separator[c]
            above[c] += with_separator
            beyond[parent[c]] += with_separator
