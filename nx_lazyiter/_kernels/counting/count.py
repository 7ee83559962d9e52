"""Counting the DAGs of a chordal graph's class in polynomial time.

For a clique T, let W(T) count the DAGs that begin with T in one fixed order. Over
the maximal cliques K and the separators S of a clique tree,

    size = sum of |K|! W(K)  -  sum of |S|! W(S).

A *flower* is a chain component that is left once a clique comes first. The same
identity, inside the flower on one side of a separator, gives the ratio W(S) / W(K) at
that side's end K of the tree edge, from ratios across larger separators alone. Ratios
are pairs of integers, which are much faster than Fraction.

The identity counts each DAG once, so it also counts those that keep some known arrows:
in place of |T|! stands the number of orders of T that keep them.

The time is at most quadratic in the number of cliques. The numbers are those of
Clique-Picking; see M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time
algorithms for counting and sampling Markov equivalent DAGs", AAAI 2021.
"""

from itertools import accumulate
from math import gcd, prod
from operator import mul

from ..chordal.cliquetree import CliqueTree
from ..support.masks import Nodes
from .orders import Orders

Ratio = tuple[int, int]  # a numerator and a denominator


class Ratios:
    """The ratios at both ends of each edge of a clique tree.

    For the edge from clique ``c`` up to its parent ``p``, with separator S,
    ``down[c]`` is W(S) / W(c), and ``across[c]`` is ``(a, b, q)`` with
    W(c) / W(p) = a / q and W(S) / W(p) = b / q. A root's separator is empty, so its
    ``down`` is the size of its component's class over W(root).
    """

    def __init__(self, tree: CliqueTree, orders: Orders | None = None) -> None:
        self.tree = tree
        self._orders = orders

        # For each clique that touches a known arrow: its marked nodes, and those of
        # the separator above it.
        self._marked: dict[int, tuple[int, int]] = {}
        if orders:
            for c, clique in enumerate(tree.cliques()):
                marked = orders.mask(clique)
                if marked:
                    self._marked[c] = (marked, orders.mask(tree.separator[c]))

        # The table holds 0!, 1!, 2!, ... up to the size of the largest clique.
        largest = max(tree.size, default=0)
        self.factorial = list(accumulate(range(1, largest + 1), mul, initial=1))

        self.down = [(1, 1)] * len(tree)
        self.across = [(1, 1, 1)] * len(tree)
        self._fill(largest)

    def _fill(self, largest: int) -> None:
        """Work out ``down`` and ``across``, given the size of the largest clique."""
        tree = self.tree
        parent = tree.parent
        shared = tree.shared
        size = tree.size
        factorial = self.factorial
        down = self.down
        across = self.across

        # Most flowers are a single clique K, because no separator below K is larger
        # than their base S. The ratio is then (|K| - |S|)!, unless arrows are known.
        # widest[c] is the size of the largest separator so far just below c.
        widest = [0] * len(tree)
        for c in self._marked:
            widest[c] = largest  # This rules out the shortcut.

        # Equal separators have the same parent, and so the same ratio at that end.
        up_ratios: dict[Nodes, Ratio] = {}

        # A ratio depends only on those across larger separators, so these go first.
        for c in sorted(range(len(tree)), key=shared.__getitem__, reverse=True):
            p = parent[c]
            in_separator = shared[c]

            # At the lower end of the edge, W(S) / W(c) is down_num / down_den.
            if widest[c] > in_separator:
                down_num, down_den = self._ratio(c, tree.separator[c])
            else:
                down_num = factorial[size[c] - in_separator]
                down_den = 1
            down[c] = (down_num, down_den)
            if in_separator == 0:  # A root has no edge above it.
                continue

            # At the upper end, W(S) / W(p) is up_num / up_den.
            if widest[p] > in_separator:
                separator = tree.separator[c]
                if separator not in up_ratios:
                    up_ratios[separator] = self._ratio(p, separator)
                up_num, up_den = up_ratios[separator]
            else:
                up_num = factorial[size[p] - in_separator]
                up_den = 1
                widest[p] = in_separator

            # W(c) / W(p) is the upper ratio divided by the lower one. It is stored
            # with the upper ratio, over a common denominator. Cancelling their common
            # factor keeps the integers small.
            common = gcd(up_num * down_den, down_num)
            a = up_num * down_den // common
            b = up_num * down_num // common
            q = up_den * down_num // common
            across[c] = (a, b, q)

    def _ratio(self, top: int, base: Nodes) -> Ratio:
        """Return W(base) / W(top), summing the identity from the leaves upwards."""
        tree = self.tree
        parent = tree.parent
        shared = tree.shared
        size = tree.size
        factorial = self.factorial
        across = self.across

        in_base = len(base)
        flower = tree.flower(top, base)
        orders = self.orders_of_starts(flower, base) if self._marked else {}

        # below[c] sums the terms of the finished cliques and edges below c, over W(c).
        below: dict[int, Ratio] = {}
        upwards = flower[:0:-1]  # all but the top, with children before their parents
        for c in upwards:
            if c in orders:
                clique_orders, separator_orders = orders[c]
            else:
                clique_orders = factorial[size[c] - in_base]
                separator_orders = factorial[shared[c] - in_base]

            # num / den sums the terms from c down, over W(parent). The clique counts
            # positively and its separator negatively.
            a, b, den = across[c]
            num = a * clique_orders - b * separator_orders
            if c in below:
                lower_num, lower_den = below.pop(c)
                num = num * lower_den + a * lower_num
                den *= lower_den

            # The siblings of c may have left a sum at the parent already. The first two
            # cases add the fractions without the cost of a gcd.
            p = parent[c]
            if p in below:
                other_num, other_den = below[p]
                if den == other_den:
                    num += other_num
                elif den == 1:
                    num = num * other_den + other_num
                    den = other_den
                else:
                    common = gcd(den, other_den)
                    scale = other_den // common
                    num = num * scale + other_num * (den // common)
                    den *= scale
            below[p] = (num, den)

        # The top's own term is its number of orders, since W(top) / W(top) is 1.
        if top in orders:
            top_orders, _ = orders[top]
        else:
            top_orders = factorial[size[top] - in_base]
        num, den = below.get(top, (0, 1))
        common = gcd(num, den)  # adding a multiple of den will not change it
        num += den * top_orders
        return num // common, den // common

    def orders_of_starts(
        self, flower: list[int], base: Nodes
    ) -> dict[int, tuple[int, int]]:
        """Count the orders of cliques and of their separators, where arrows matter.

        No known arrow enters a clique or a separator from the rest of the flower. An
        arrow's tail is adjacent to all the neighbours of its head, so every maximal
        clique that holds the head holds the tail too.
        """
        if self._orders is None:
            return {}
        tree = self.tree
        count = self._orders.count
        top = flower[0]
        in_base = len(base)
        outside_base = ~self._orders.mask(base)

        found = {}
        for c in self._marked.keys() & flower:
            clique, separator = self._marked[c]
            clique_orders = count(clique & outside_base, tree.size[c] - in_base)
            if c == top:  # The tree edge above the top is not in the flower.
                separator_orders = 0
            else:
                separator_size = tree.shared[c] - in_base
                separator_orders = count(separator & outside_base, separator_size)
            found[c] = (clique_orders, separator_orders)
        return found

    def dags(self) -> int:
        """Return the size of the class."""
        # W(root) is the product of the ratios at the lower end of every edge, and the
        # root's own ratio turns W(root) into the size.
        numerator = prod([num for num, _ in self.down])
        denominator = prod([den for _, den in self.down])
        return numerator // denominator


def count_dags(tree: CliqueTree, orders: Orders | None = None) -> int:
    """Return the number of orientations with no cycle and no v-structure."""
    return Ratios(tree, orders).dags()
