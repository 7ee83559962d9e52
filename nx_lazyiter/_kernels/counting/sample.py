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
            flower = stack.pop()
            top, base = flower
            if placed[top]:  # It lay inside a flower that is finished.
                continue
            urn = urns.get(flower)
            if urn is None:
                urn = self._fill_urn(top, base)
            picks, thresholds, below = urn

            # Each clique is picked in proportion to its weight. A flower with nothing
            # below its top is a single clique, and needs no random number.
            index = 0
            if below:
                ticket = random.randrange(thresholds[-1])
                index = bisect_right(thresholds, ticket)
            c, nodes, forbidden = picks[index]
            placed[c] = True
            if len(nodes) > 1:
                order += self._shuffled(nodes, forbidden, random)
            else:
                order += nodes

            # The other flowers follow outwards from c: first those on the way up to
            # the top, and then those down everywhere else.
            above = []
            while c != top:
                above.append((parent[c], separator[c]))
                c = parent[c]
            stack += below
            stack += reversed(above)
        return order

    def _fill_urn(self, top: int, base: Nodes) -> _Urn:
        """Weigh the cliques of a flower, and keep the result for later draws."""
        tree = self.tree
        cliques = tree.flower(top, base)
        lower_cliques = cliques[1:]

        # relative[c] is W(c) / W(top). prefixes[c] are the separators on the path from
        # the top that lie within c. Each of them contains the one before it.
        relative = {top: Fraction(1)}
        prefixes: dict[int, list[Nodes]] = {top: []}
        for c in lower_cliques:
            p = tree.parent[c]
            separator = tree.separator[c]
            numerator, _, denominator = self._across[c]
            relative[c] = relative[p] * Fraction(numerator, denominator)
            inherited = [prefix for prefix in prefixes[p] if prefix < separator]
            prefixes[c] = [*inherited, separator]

        # A common denominator makes the weights integers, so that draws are exact.
        denominators = [weight.denominator for weight in relative.values()]
        scale = lcm(*denominators)
        picks = []
        weights = []
        for c in cliques:
            pick = self._pick(c, prefixes[c], base)
            picks.append(pick)
            allowed = self._count_orders(pick.nodes, pick.forbidden)
            weights.append(int(relative[c] * scale) * allowed)

        thresholds = list(accumulate(weights))
        below = [(c, tree.separator[c]) for c in reversed(lower_cliques)]
        urn = _Urn(picks, thresholds, below)
        self._urns[top, base] = urn
        return urn

    def _pick(self, c: int, prefixes: list[Nodes], base: Nodes) -> _Pick:
        """List the nodes of clique ``c`` so that the nested ``prefixes`` come first."""
        nodes: list[int] = []
        listed = base
        for prefix in [*prefixes, self._cliques[c]]:
            nodes += sorted(prefix - listed)
            listed = prefix
        forbidden = [len(prefix) - len(base) for prefix in prefixes]
        return _Pick(c, nodes, forbidden)

    def _count_orders(self, nodes: list[int], forbidden: list[int]) -> int:
        """Count the orders of a pick that begin with no forbidden prefix."""
        # good[k] counts the orders of the first k nodes with no shorter forbidden
        # prefix. Any other order has a shortest one, of some length j, and so is a
        # good order of j nodes followed by any order of the rest.
        good: dict[int, int] = {}
        for k in [*forbidden, len(nodes)]:
            bad = sum(good[j] * self._ways(nodes[j:k]) for j in good)
            good[k] = self._ways(nodes[:k]) - bad
        return good[len(nodes)]

    def _ways(self, nodes: list[int]) -> int:
        """Count the orders of a clique that keep its known arrows."""
        if self._orders is None:
            return factorial(len(nodes))
        return self._orders.count(self._orders.mask(nodes), len(nodes))

    def _shuffled(
        self, nodes: list[int], forbidden: list[int], random: Random
    ) -> list[int]:
        """Draw one of those orders by rejection. Without arrows, half or more pass."""
        orders = self._orders
        indices = list(range(len(nodes)))  # the order, as indices into `nodes`
        while True:
            random.shuffle(indices)

            # The marked nodes trade places among themselves, to keep the known arrows.
            if orders:
                drawn = orders.draw(orders.mask(nodes), random)
                marked = orders.known.parents
                places = [
                    place for place, i in enumerate(indices) if nodes[i] in marked
                ]
                for place, v in zip(places, drawn, strict=True):
                    indices[place] = nodes.index(v)

            # The order begins with the forbidden prefix of length k exactly if its
            # first k indices are all below k. It passes if that holds for no k.
            for k in forbidden:
                if max(indices[:k]) < k:
                    break
            else:
                return [nodes[i] for i in indices]
