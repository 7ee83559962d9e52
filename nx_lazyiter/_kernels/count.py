"""Counting the DAGs of a chordal graph's class in polynomial time.

For a clique T, let W(T) count the DAGs that begin with T in one fixed order. Over
the maximal cliques K and the separators S of a clique tree,

    size = sum of |K|! W(K)  -  sum of |S|! W(S).

The same identity, inside the flower on one side of a separator, gives the ratio
W(S) / W(K) at that side's end K of the tree edge, from ratios across larger
separators alone. Ratios are pairs of integers, which are much faster than Fraction.
"""

from itertools import accumulate
from math import gcd, prod
from operator import mul

from .cliquetree import CliqueTree

Ratio = tuple[int, int]


class Ratios:
    """The ratios at both ends of each edge of a clique tree.

    For the edge from clique ``c`` up to its parent ``p``, with separator S,
    ``down[c]`` is W(S) / W(c), and ``across[c]`` is ``(a, b, q)`` with
    W(c) / W(p) = a / q and W(S) / W(p) = b / q. A root's separator is empty, so its
    ``down`` is the size of its component's class over W(root).
    """

    def __init__(self, tree: CliqueTree) -> None:
        self.tree = tree
        largest = max(tree.size, default=0)
        self.factorial = list(accumulate(range(1, largest + 1), mul, initial=1))
        self.down = down = [(1, 1)] * len(tree)
        self.across = across = [(1, 1, 1)] * len(tree)
        users: dict[frozenset[int], list[int]] = {}
        for c, separator in enumerate(tree.separator):
            users.setdefault(separator, []).append(c)
        ratio = self._ratio
        for separator in sorted(users, key=len, reverse=True):
            cliques = users[separator]  # they all have the same parent
            x, y = ratio(tree.parent[cliques[0]], separator) if separator else (1, 1)
            for c in cliques:
                down[c] = u, w = ratio(c, separator)
                common = gcd(x * w, u)
                across[c] = x * w // common, x * u // common, y * u // common

    def _ratio(self, top: int, base: frozenset[int]) -> Ratio:
        """Return W(base) / W(top), summing the identity from the leaves upwards."""
        tree, factorial, fixed = self.tree, self.factorial, len(base)
        size = tree.size
        if not tree.children[top] or len(flower := tree.flower(top, base)) == 1:
            return factorial[size[top] - fixed], 1
        parent, separator, across = tree.parent, tree.separator, self.across
        # sums[c]: the terms of c and of the finished cliques below it, over W(c).
        sums = {c: (factorial[size[c] - fixed], 1) for c in flower}
        for c in flower[:0:-1]:
            a, b, q = across[c]
            x, y = sums.pop(c)
            x, y = a * x - b * factorial[len(separator[c]) - fixed] * y, q * y
            u, w = sums[p := parent[c]]
            if y == w:
                sums[p] = x + u, y
            else:
                common = gcd(y, w)
                w //= common
                sums[p] = x * w + u * (y // common), y * w
        x, y = sums[top]
        common = gcd(x, y)
        return x // common, y // common


def count_dags(tree: CliqueTree) -> int:
    """Return the number of orientations with no cycle and no v-structure."""
    # W(root) is the product of the ratios at the lower end of every edge.
    down = Ratios(tree).down
    return prod([x for x, _ in down]) // prod([y for _, y in down])
