"""Exactly uniform samples from a class, by Clique-Picking, in polynomial time.

Each DAG is credited to one maximal clique: the highest in the clique tree that it can
begin with. So a clique K weighs W(K), as in `count`, times the number of its orders
that do not begin with a separator from the path up to the root. Once K is drawn and
ordered, the rest falls into flowers, which are drawn in the same way. With known
arrows, only the orders that keep them count.

See M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time algorithms for counting
and sampling Markov equivalent DAGs", AAAI 2021.
"""

from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate
from math import factorial, lcm
from random import Random
from typing import NamedTuple

from ..chordal.cliquetree import CliqueTree
from ..support.masks import Nodes
from .count import Ratios
from .orders import Orders

Flower = tuple[int, Nodes]  # its top clique and its base


class _Pick(NamedTuple):
    """A clique that a flower can begin with."""

    clique: int
    nodes: list[int]  # less the base; each forbidden prefix is a prefix of this list
    forbidden: list[int]  # the lengths of those prefixes, rising


class _Urn(NamedTuple):
    """What a draw from one flower needs."""

    picks: list[_Pick]
    thresholds: list[int]  # running sums of integer weights
    below: list[Flower]  # the flower at the lower end of each edge, deepest first


class Sampler:
    """Draws topological orders whose DAGs are uniform over the class."""

    def __init__(self, tree: CliqueTree, orders: Orders | None = None) -> None:
        self.tree = tree
        self._orders = orders
        self._across = Ratios(tree, orders).across
        self._cliques = tree.cliques()
        self._roots = [(c, Nodes()) for c, p in enumerate(tree.parent) if p < 0]
        self._urns: dict[Flower, _Urn] = {}  # at most two for each tree edge

    def draw(self, random: Random) -> list[int]:
        """Return an order of all nodes."""
        parent = self.tree.parent
        separator = self.tree.separator
        urns = self._urns
        order: list[int] = []
        placed = [False] * len(self.tree)
        stack = self._roots.copy()
        while stack:
            top, base = flower = stack.pop()
            if placed[top]:  # it lay inside a flower that is finished
                continue
            picks, thresholds, below = urns.get(flower) or self._fill_urn(top, base)
            if below:
                pick = bisect_right(thresholds, random.randrange(thresholds[-1]))
                c, nodes, forbidden = picks[pick]
            else:
                c, nodes, forbidden = picks[0]
            placed[c] = True
            order += self._shuffled(nodes, forbidden, random) if nodes[1:] else nodes
            # Go on outwards from c: first up to the top, then down everywhere else.
            above = []
            while c != top:
                above.append((parent[c], separator[c]))
                c = parent[c]
            stack += below
            stack += reversed(above)
        return order

    def _fill_urn(self, top: int, base: Nodes) -> _Urn:
        tree = self.tree
        cliques = tree.flower(top, base)
        relative = {top: Fraction(1)}  # W(c) / W(top)
        chains: dict[int, list[Nodes]] = {top: []}
        for c in cliques[1:]:
            p = tree.parent[c]
            separator = tree.separator[c]
            a, _, q = self._across[c]
            relative[c] = relative[p] * Fraction(a, q)
            chains[c] = [s for s in chains[p] if s < separator] + [separator]
        scale = lcm(*(weight.denominator for weight in relative.values()))
        picks = []
        weights = []
        for c in cliques:
            layers = [*chains[c], self._cliques[c]]
            nodes = list(dict.fromkeys(v for s in layers for v in sorted(s - base)))
            forbidden = [len(s) - len(base) for s in chains[c]]
            picks.append(_Pick(c, nodes, forbidden))
            allowed = self._count_orders(nodes, forbidden)
            weights.append(int(relative[c] * scale) * allowed)
        below = [(c, tree.separator[c]) for c in cliques[:0:-1]]
        urn = self._urns[top, base] = _Urn(picks, list(accumulate(weights)), below)
        return urn

    def _count_orders(self, nodes: list[int], forbidden: list[int]) -> int:
        """Count the orders of a pick that begin with no forbidden prefix."""
        counts: dict[int, int] = {}
        # Sort the bad orders by their shortest bad prefix.
        for k in (*forbidden, len(nodes)):
            bad = sum(c * self._ways(nodes[j:k]) for j, c in counts.items())
            counts[k] = self._ways(nodes[:k]) - bad
        return counts[len(nodes)]

    def _ways(self, nodes: list[int]) -> int:
        """Count the orders of a clique that keep its known arrows."""
        if self._orders is None:
            return factorial(len(nodes))
        return self._orders.count(self._orders.mask(nodes), len(nodes))

    def _shuffled(
        self, nodes: list[int], forbidden: list[int], random: Random
    ) -> list[int]:
        """Draw one of those orders by rejection. Without arrows, half or more pass."""
        places = list(range(len(nodes)))
        orders = self._orders
        while True:
            random.shuffle(places)
            if orders:  # the marked nodes trade places among themselves
                drawn = orders.draw(orders.mask(nodes), random)
                marked = orders.known.parents
                spots = [i for i, p in enumerate(places) if nodes[p] in marked]
                for i, v in zip(spots, drawn, strict=True):
                    places[i] = nodes.index(v)
            for k in forbidden:
                if max(places[:k]) < k:
                    break
            else:
                return [nodes[i] for i in places]
