"""The number of DAGs in the results of one experiment, without building any result.

Let the target have p parents P, and let Q be P and the target. The result then has

    W(Q) * (sum, over the flowers whose base B lies within P, of weight * (p - |B|)!)

DAGs, where W(Q) counts the DAGs that begin with Q in one order. Apart from p, the first
factor depends only on the cliques that hold Q, and the second only on the bases within
P. The parent sets that agree in both are counted together. Their groups can be
exponentially many, but are usually few. The component must have no known arrow.

The counts are those of M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time
algorithms for counting and sampling Markov equivalent DAGs", AAAI 2021.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, partial

from ...component import Component
from ...counting.starts import weighted_starts
from ...support.clock import Clock
from ...support.masks import bits, mask_of
from ..method import Method, Query
from ..objectives import ClassSize, Entropy
from .annotated_tree import AnnotatedCliqueTree


class AverageSizeOfOne(Method):
    """Class size on average, for one target after another, and no known arrow."""

    gives = ("loss",)

    @staticmethod
    def applies(query: Query) -> bool:
        counts_dags = isinstance(query.objective, ClassSize) and query.average
        is_plain = query.has_one_target and not query.component.known
        return counts_dags and is_plain and query.is_one_of_many

    def loss(self) -> int:
        factors = result_sizes(self.query)
        results = factors.of_target(self.query.only_target, self.query.clock)

        # Each DAG of a result has the size of that result as its loss.
        return sum(copies * size * size for copies, size in results)


def entropy_at_most(query: Query, v: int) -> int:
    """Bound the gain in entropy of one target, to within a billionth of a bit.

    This cannot serve as the gain itself, since `Entropy` rounds each part's logarithm.
    """
    dags = query.component.size
    all_bits = math.log2(dags)
    results = result_sizes(query).of_target(v, query.clock)

    # A result has the chance size / dags, and leaves log2(size) of the bits.
    gain = math.fsum(
        copies * size / dags * (all_bits - math.log2(size)) for copies, size in results
    )

    # A loss is in fixed point, and is summed over all DAGs.
    rounding = 1e-9 + 1e-14 * all_bits
    return math.ceil(Fraction(gain + rounding) * Entropy.ONE * dags)


def result_sizes(query: Query) -> "ResultSizes":
    """Return the factors for a query's component, which are computed only once."""
    build = partial(ResultSizes, query.component, query.clock)
    return query.memos.once("result sizes", build)


class ResultSizes:
    """The two factors of the formula. A base is a mask of the tree's colours."""

    def __init__(self, component: Component, clock: Clock) -> None:
        self.annotated = AnnotatedCliqueTree(component, clock)
        tree = self.annotated.tree
        self.factorial = [math.factorial(k) for k in range(max(tree.size) + 1)]

        # The signed number of DAGs that begin with each clique, and with its separator.
        # For a start Y, that is |Y|! W(Y).
        self.at_clique: dict[int, int] = {}
        self.at_separator: dict[int, int] = {}
        # For each clique, its flowers: their bases, and their weights times W(clique).
        self.flowers: list[list[tuple[int, int]]] = [[] for _ in tree.parent]
        for edge, starts in weighted_starts(tree, orders=None):
            clock.check()
            base = self.annotated.separator[edge]
            is_whole_component = edge == 0
            for c, is_separator, dags in starts:
                if is_whole_component:
                    table = self.at_separator if is_separator else self.at_clique
                    table[c] = dags
                if not is_separator:
                    # Count just one order of the clique's nodes outside the base.
                    orders = self.factorial[tree.size[c] - tree.shared[edge]]
                    self.flowers[c].append((base, dags // orders))

        # For each node, the cliques that hold it, with the highest first.
        self._cliques: list[list[int]] = [[] for _ in range(component.n)]
        for c, nodes in enumerate(self.annotated.node):
            for v in nodes.values():
                self._cliques[v].append(c)

    def unit(self, top: int) -> int:
        """Return W of a clique, by which the weights of its flowers are multiplied."""
        # Its first flower is the whole component, whose weight is 1.
        _, weight = self.flowers[top][0]
        return weight

    def first_factor(self, holders: Iterable[int]) -> Callable[[int], int]:
        """Return W(Q) as a function of p, given the cliques that hold Q, top first."""
        tree = self.annotated.tree
        factorial = self.factorial

        # The starts that hold Q are those cliques, and the separators between them.
        by_size = Counter[int]()
        for i, c in enumerate(holders):
            by_size[tree.size[c]] += self.at_clique[c]
            if i > 0:
                by_size[tree.shared[c]] += self.at_separator[c]
        terms = [(size, dags // factorial[size]) for size, dags in by_size.items()]

        # A start Y adds its signed W(Y) once for each order of its nodes outside Q,
        # and Q has p + 1 nodes.
        @cache
        def factor(p: int) -> int:
            return sum([weight * factorial[size - p - 1] for size, weight in terms])

        return factor

    def of_target(self, v: int, clock: Clock) -> Iterator[tuple[int, int]]:
        """Yield numbers of results, each with the number of DAGs in one of them."""
        cliques = self._cliques[v]
        holding = Counter[int]()  # for each neighbour, a mask of places in that list
        for place, c in enumerate(cliques):
            for u in self.annotated.node[c].values():
                holding[u] |= 1 << place

        @cache
        def first_factor(holders: int) -> Callable[[int], int]:
            return self.first_factor(cliques[place] for place in bits(holders))

        # Each parent set is counted at the highest clique that holds it and v.
        for place, top in enumerate(cliques):
            node = self.annotated.node[top]
            own = next(colour for colour in node if node[colour] == v)

            # A flower of the clique holds v unless its base does.
            flowers = [
                (base, weight)
                for base, weight in self.flowers[top]
                if not (base >> own) & 1
            ]
            second_factor = self._second_factor(flowers)

            # For each other node of the clique: its holders, and the bases without it.
            others = [
                (holding[u], _places_without(colour, flowers))
                for colour, u in node.items()
                if u != v
            ]
            unit = self.unit(top)
            for holders, bases, p, copies in _subsets(holding[v], others, place, clock):
                W = first_factor(holders)
                size = W(p) * second_factor(bases, p) // unit
                yield copies, size

    def _second_factor(
        self, flowers: list[tuple[int, int]]
    ) -> Callable[[int, int], int]:
        """Return the sum as a function of a mask of places in ``flowers``, and of p."""

        @cache
        def by_size(bases: int) -> list[tuple[int, int]]:
            weights = Counter[int]()
            for place, (base, weight) in enumerate(flowers):
                if (bases >> place) & 1:
                    weights[base.bit_count()] += weight
            return list(weights.items())

        def total(bases: int, p: int) -> int:
            # The parents outside a base come before the target in any order.
            terms = by_size(bases)
            return sum([weight * self.factorial[p - size] for size, weight in terms])

        return total


def _places_without(colour: int, flowers: list[tuple[int, int]]) -> int:
    """Return the mask of the places in ``flowers`` whose bases lack a node."""
    places = enumerate(flowers)
    return mask_of(place for place, (base, _) in places if not (base >> colour) & 1)


def _subsets(
    holders: int, others: list[tuple[int, int]], top: int, clock: Clock
) -> Iterator[tuple[int, int, int, int]]:
    """Count the parent sets whose highest holder is ``top``, by holders, bases and p.

    The nodes are decided one by one. One that is taken rules out the cliques that lack
    it, and one that is left out rules out the bases that need it. The counts for all p
    are the digits of one integer, so that taking a node is a shift.
    """
    width = len(others) + 1  # bits, which no count can overflow
    lowest_digit = 2**width - 1  # as a mask

    # At first there is one set, with no parent, and no base is ruled out.
    all_bases = -1  # the mask with every bit set
    groups = {(holders, all_bases): 1}
    for with_node, without_node in others:
        decided = Counter[tuple[int, int]]()
        for (holders, bases), counts in groups.items():
            clock.check()
            decided[holders & with_node, bases] += counts << width
            decided[holders, bases & without_node] += counts
        groups = decided

    for (holders, bases), counts in groups.items():
        highest_holder = holders & -holders  # it has the lowest place
        if highest_holder == 1 << top:
            clock.check()
            p = 0
            while counts:
                copies = counts & lowest_digit
                if copies:
                    yield holders, bases, p, copies
                counts >>= width
                p += 1
