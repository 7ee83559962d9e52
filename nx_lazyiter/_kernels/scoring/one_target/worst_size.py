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

from ...support.masks import bits
from ..method import Method, Query
from ..objectives import ClassSize
from .min_cut import Terms
from .result_sizes import result_sizes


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
        table = _Table(self.query)
        tops, crowded = table.annotated.intersections()
        # The largest results come from the cliques that begin most DAGs. They go first.
        first = table.factors.first
        for c, family in sorted(tops, key=lambda top: -first[top[0], False]):
            for meet in sorted(family, key=int.bit_count, reverse=True):
                table.raise_within(c, meet)
        unknown = {v for c in crowded for v in table.annotated.node[c].values()}
        return [None if v in unknown else size for v, size in enumerate(table.sizes)]


class _Table:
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
        flowers = [term for term in self.factors.flowers[top] if not term[0] & ~meet]
        unit = self.factors.unit(top)
        after = self.factors.first_factor(self._holders(top, meet))

        def terms(p: int) -> Terms:
            """List the flowers whose base fits into p parents, with their weights."""
            sized = ((base, w, p - base.bit_count()) for base, w in flowers)
            return [(base, w * factorial[k]) for base, w, k in sized if k >= 0]

        @cache
        def before_at_most(p: int) -> int:
            return sum([w for _, w in terms(p)])

        colours = list(bits(meet))
        last = meet.bit_count() - 1
        least = min([sizes[node[colour]] for colour in colours])
        ranges = [(1, last - 1), (0, 0), (last, last)]  # of p; the ends are tried first
        while ranges:
            self._clock.check()
            a, b = ranges.pop()
            upper_bound = after(a) * before_at_most(b) // unit if a <= b else 0
            if upper_bound <= least:
                continue
            if a < b:
                ranges += ((a + b) // 2 + 1, b), (a, (a + b) // 2)
                continue
            options = sorted(terms(a), key=lambda term: -term[1])
            for colour in colours:
                v = node[colour]
                if sizes[v] < upper_bound:
                    own = [term for term in options if not term[0] >> colour & 1]
                    for before in self._covers(own, a, sizes[v] * unit // after(a)):
                        sizes[v] = max(sizes[v], after(a) * before // unit)
            least = min([sizes[node[colour]] for colour in colours])

    def _holders(self, top: int, meet: int) -> list[int]:
        """List the cliques that hold a set of nodes, given the highest of them."""
        holders = [top]
        for c in holders:
            for separator, children in self.annotated.children[c].items():
                if not meet & ~separator:
                    holders += children
        return holders

    def _covers(self, terms: Terms, p: int, best: int) -> Iterator[int]:
        """Yield ever larger sums of terms whose sets have at most p nodes together."""
        stack = [(0, 0, terms)]
        while stack:
            self._clock.check()
            union, total, rest = stack.pop()
            total += sum([w for nodes, w in rest if not nodes & ~union])
            rest = [t for t in rest if (t[0] | union).bit_count() <= p]
            rest = [t for t in rest if t[0] & ~union]
            if total > best:
                best = total
                yield best
            if total + sum([w for _, w in rest]) > best:
                stack += (union, total, rest[1:]), (union | rest[0][0], total, rest)
