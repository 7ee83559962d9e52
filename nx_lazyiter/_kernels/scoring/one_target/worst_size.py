"""The most DAGs that each single target leaves, for all targets in one pass.

`result_sizes` gives the size of a result with p parents as a product of two factors.
Within one intersection of cliques, the first factor falls with p and the second rises,
so a branch and bound rules out most p in ranges. For the others it picks the best
bases, in exponential time at worst.

The counts are those of M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time
algorithms for counting and sampling Markov equivalent DAGs", AAAI 2021.
"""

from collections.abc import Iterator
from functools import cache
from operator import itemgetter

from ...support.masks import bits
from ..method import Method, Query
from ..objectives import ClassSize
from .min_cut import Terms
from .result_sizes import result_sizes

_value_of_term = itemgetter(1)  # a term is a base and a value


class WorstSizeTable(Method):
    """Class size in the worst case, for every single target and no known arrow."""

    gives = ("table",)

    @staticmethod
    def applies(query: Query) -> bool:
        counts_dags = isinstance(query.objective, ClassSize)
        is_worst = not query.average
        return (
            counts_dags
            and is_worst
            and query.has_one_target
            and not query.component.known
        )

    def table(self) -> list[int | None]:
        """Leave out the nodes of cliques whose intersections are too many."""
        largest = _LargestResults(self.query)
        annotated = largest.annotated
        by_top, crowded = annotated.intersections()

        # The largest results come from the cliques that begin most DAGs. They go first.
        at_clique = largest.factors.at_clique
        for top in sorted(by_top, key=lambda c: -at_clique[c]):
            for meet in sorted(by_top[top], key=int.bit_count, reverse=True):
                largest.raise_within(top, meet)

        unknown = {v for c in crowded for v in annotated.node[c].values()}
        return [None if v in unknown else size for v, size in enumerate(largest.sizes)]


class _LargestResults:
    """The largest result of each node so far."""

    def __init__(self, query: Query) -> None:
        self.factors = result_sizes(query)
        self.annotated = self.factors.annotated
        self.sizes = [0] * query.component.n
        self._clock = query.clock

    def raise_within(self, top: int, meet: int) -> None:
        """Try the parent sets within one intersection of cliques."""
        sizes = self.sizes
        node = self.annotated.node[top]
        factorial = self.factors.factorial
        unit = self.factors.unit(top)
        first_factor = self.factors.first_factor(self._holders(top, meet))
        flowers = [
            (base, base.bit_count(), weight)
            for base, weight in self.factors.flowers[top]
            if not base & ~meet
        ]

        def terms(p: int) -> Terms:
            """List the bases that fit into p parents, each with its term of the sum."""
            return [
                (base, weight * factorial[p - size])
                for base, size, weight in flowers
                if size <= p
            ]

        @cache
        def second_factor_at_most(p: int) -> int:
            return sum([value for _, value in terms(p)])

        colours = list(bits(meet))
        least = min([sizes[node[colour]] for colour in colours])

        # This is a stack of ranges of p, so the two ends are tried first.
        most_parents = meet.bit_count() - 1
        ranges = [(1, most_parents - 1), (0, 0), (most_parents, most_parents)]
        while ranges:
            self._clock.check()
            low, high = ranges.pop()
            if low > high:
                continue

            # The first factor falls with p, and the second rises.
            upper_bound = first_factor(low) * second_factor_at_most(high) // unit
            if upper_bound <= least:
                continue
            if low < high:
                middle = (low + high) // 2
                ranges.append((middle + 1, high))
                ranges.append((low, middle))
                continue

            # One p is left. A target needs a second factor above ``to_beat``, from the
            # bases that do not hold it.
            p = low
            first = first_factor(p)
            options = sorted(terms(p), key=_value_of_term, reverse=True)
            for colour in colours:
                v = node[colour]
                if sizes[v] < upper_bound:
                    bit = 1 << colour
                    own = [(base, value) for base, value in options if not base & bit]
                    to_beat = sizes[v] * unit // first
                    for second in self._covers(own, p, to_beat):
                        sizes[v] = max(sizes[v], first * second // unit)
            least = min([sizes[node[colour]] for colour in colours])

    def _holders(self, top: int, meet: int) -> list[int]:
        """List the cliques that hold a set of nodes, given the highest of them."""
        holders = [top]
        for c in holders:  # the list grows as it is read
            for separator, children in self.annotated.children[c].items():
                if not meet & ~separator:
                    holders += children
        return holders

    def _covers(self, terms: Terms, p: int, best: int) -> Iterator[int]:
        """Yield ever larger sums of terms whose sets have at most p nodes together."""
        # An entry has the nodes taken, the sum so far, and the terms yet to decide on.
        stack = [(0, 0, terms)]
        while stack:
            self._clock.check()
            union, total, rest = stack.pop()

            # A set within the union costs nothing. Any other has to fit in beside it.
            total += sum([value for nodes, value in rest if not nodes & ~union])
            rest = [
                (nodes, value)
                for nodes, value in rest
                if (nodes | union).bit_count() <= p and nodes & ~union
            ]
            if total > best:
                best = total
                yield best

            # Branch on the next set. Taking it goes on top, so that is tried first.
            upper_bound = total + sum([value for _, value in rest])
            if upper_bound > best:
                next_nodes, _ = rest[0]
                stack.append((union, total, rest[1:]))
                stack.append((union | next_nodes, total, rest))
