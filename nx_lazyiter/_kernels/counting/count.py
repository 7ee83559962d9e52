"""Counting the DAGs of a chordal graph's class in polynomial time.

For a clique T, let W(T) count the DAGs that begin with T in one fixed order. Over
the maximal cliques K and the separators S of a clique tree,

    size = sum of |K|! W(K)  -  sum of |S|! W(S).

The same identity, inside the flower on one side of a separator, gives the ratio
W(S) / W(K) at that side's end K of the tree edge, from ratios across larger
separators alone. Ratios are pairs of integers, which are much faster than Fraction.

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

Ratio = tuple[int, int]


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
            for c, marked in enumerate(map(orders.mask, tree.cliques())):
                if marked:
                    self._marked[c] = marked, orders.mask(tree.separator[c])
        largest = max(tree.size, default=0)
        self.factorial = list(accumulate(range(1, largest + 1), mul, initial=1))
        self.down = down = [(1, 1)] * len(tree)
        self.across = across = [(1, 1, 1)] * len(tree)
        parent = tree.parent
        shared = tree.shared
        size = tree.size
        factorial = self.factorial
        ratio = self._ratio
        # Most flowers are one clique, because no separator below it is any larger.
        widest = [0] * len(tree)  # the largest separator just below, among those done
        for c in self._marked:
            widest[c] = largest  # known arrows rule out that shortcut
        ups: dict[Nodes, Ratio] = {}  # equal separators have the same parent
        for c in sorted(range(len(tree)), key=shared.__getitem__, reverse=True):
            p = parent[c]
            s = shared[c]
            # W(S) / W(c) is u / w, and W(S) / W(p) is x / y.
            if widest[c] > s:
                u, w = ratio(c, tree.separator[c])
            else:
                u = factorial[size[c] - s]
                w = 1
            down[c] = u, w
            if not s:
                continue
            if widest[p] > s:
                base = tree.separator[c]
                x, y = ups.get(base) or ups.setdefault(base, ratio(p, base))
            else:
                x = factorial[size[p] - s]
                y = 1
                widest[p] = s
            common = gcd(x * w, u)
            across[c] = x * w // common, x * u // common, y * u // common

    def _ratio(self, top: int, base: Nodes) -> Ratio:
        """Return W(base) / W(top), summing the identity from the leaves upwards."""
        tree = self.tree
        factorial = self.factorial
        across = self.across
        parent = tree.parent
        shared = tree.shared
        size = tree.size
        in_base = len(base)
        # below[c]: the terms of the finished cliques and edges below c, over W(c).
        below: dict[int, Ratio] = {}
        flower = tree.flower(top, base)
        orders = self.orders_of_starts(flower, base) if self._marked else {}
        for c in flower[:0:-1]:
            a, b, y = across[c]  # x / y will be the terms from c down, over W(parent)
            if c in orders:
                of_clique, of_separator = orders[c]
            else:
                of_clique = factorial[size[c] - in_base]
                of_separator = factorial[shared[c] - in_base]
            x = a * of_clique - b * of_separator
            if c in below:
                u, w = below.pop(c)
                x = x * w + a * u
                y = y * w
            p = parent[c]
            if p in below:  # add the two fractions
                u, w = below[p]
                if y == w:
                    x += u
                elif y == 1:
                    x = x * w + u
                    y = w
                else:
                    common = gcd(y, w)
                    w //= common
                    x = x * w + u * (y // common)
                    y = y * w
            below[p] = x, y
        x, y = below.get(top, (0, 1))
        common = gcd(x, y)
        own = orders[top][0] if top in orders else factorial[size[top] - in_base]
        return (x + y * own) // common, y // common

    def orders_of_starts(
        self, flower: list[int], base: Nodes
    ) -> dict[int, tuple[int, int]]:
        """Count the orders of cliques and of their separators, where arrows matter.

        No arrow can enter either from the rest of the flower: its tail is adjacent to
        all the neighbours of its head, so it lies in every maximal clique with it.
        """
        if self._orders is None:
            return {}
        tree = self.tree
        count = self._orders.count
        in_base = len(base)
        free = ~self._orders.mask(base)
        found = {}
        for c in self._marked.keys() & flower:
            clique, separator = self._marked[c]
            own = count(clique & free, tree.size[c] - in_base)
            if c == flower[0]:  # the top clique's separator lies outside the flower
                found[c] = own, 0
            else:
                found[c] = own, count(separator & free, tree.shared[c] - in_base)
        return found

    def dags(self) -> int:
        """Return the size of the class."""
        # W(root) is the product of the ratios at the lower end of every edge.
        return prod([x for x, _ in self.down]) // prod([y for _, y in self.down])


def count_dags(tree: CliqueTree, orders: Orders | None = None) -> int:
    """Return the number of orientations with no cycle and no v-structure."""
    return Ratios(tree, orders).dags()
