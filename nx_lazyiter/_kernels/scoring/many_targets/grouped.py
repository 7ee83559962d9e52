"""The loss of a plan by the paper's recurrence, with equivalent results taken together.

Pick one target, and go through the results of its experiment, one for each possible set
of parents. The parts of a result are independent, so they are scored by memoised
recursion. The worst case is the largest total, and an average sums them all. Parent
sets that differ only in which twins they hold give the same loss, so one of them is
scored (see `parent_sets`). The time can still be exponential in the clique size.

The recurrence is Algorithm 4 of A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash,
"LazyIter: a fast algorithm for counting Markov equivalent DAGs and designing
experiments", ICML 2020.
"""

import math
from collections.abc import Generator, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, chain
from operator import or_
from typing import NamedTuple

from ...support.masks import bits
from ...support.memo import Memo, chunks, remembered, unwind
from ..method import Query
from ..objectives import OrientedEdges
from .average_edges import AverageEdges
from .by_parts import ByParts
from .parent_sets import MarkedParents, intersections, unions

_Key = tuple[int, int]  # a part and the targets in it


class _Group(NamedTuple):
    """The results whose parent sets have the same ``lo`` and ``hi``."""

    lo: int
    hi: int
    separated: int
    followers: int  # the children that are adjacent to all of hi
    follower_parts: tuple[int, ...]
    other_parts: tuple[int, ...]

    def parts(self, parents: int) -> tuple[int, ...]:
        """Return the parts for parents between ``lo`` and ``hi``."""
        twins = self.hi & ~parents
        followers = (self.followers | twins,) if twins else self.follower_parts
        return self.separated | parents, *followers, *self.other_parts


class _Choice(NamedTuple):
    value: int
    parents: int


class Grouped(ByParts):
    """Any objective. Only nodes that the objective cannot tell apart are grouped."""

    @staticmethod
    def applies(query: Query) -> bool:
        return query.targets is not None

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self.objective = query.objective
        self._distinguished = query.distinguished
        self._loss_of = self.objective.measure(self.graph)
        self._choices: Memo[_Key, _Choice] = query.memos["worst results"]
        self._totals: Memo[_Key, int] = query.memos["totals of groups"]
        # Known arrows rule the polynomial method out only in the parts that hold them.
        counts_edges = isinstance(self.objective, OrientedEdges) and query.average
        pays = counts_edges and query.component.known and not query.has_small_cliques
        self._polynomial = AverageEdges(query) if pays else None

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        if not self.query.average:
            return self._choose((nodes, targets), cutoff).value
        first = self.total((nodes, targets), cutoff)
        return unwind(first, self.total, self._totals, self.graph.clock)

    def worst_dag_of(
        self, nodes: int, targets: int, cutoff: float
    ) -> tuple[int, list[int]]:
        graph = self.graph
        whole = nodes
        order = list[int]()
        top = self._choose((whole, targets), cutoff)
        stack = [whole]
        while stack:
            nodes = stack.pop()
            key = nodes, nodes & targets
            if not nodes & targets or self.is_settled(nodes):
                order += bits(nodes)
            else:  # the parents and what they separate, then the target, then flowers
                parents = (top if nodes == whole else self._choose(key)).parents
                bit = 1 << self._target(key)
                pieces = graph.branches(nodes & ~parents, 0)
                below = next(piece for piece, _ in pieces if piece & bit)
                stack += graph.all_flowers(below & ~bit, parents | bit)[::-1]
                stack += bit, nodes & ~below
        return top.value, order

    def _choose(self, key: _Key, cutoff: float = math.inf) -> _Choice:
        return self._choices.get(key) or unwind(
            self._maximum(key, cutoff), self._maximum, self._choices, self.graph.clock
        )

    def _maximum(
        self, key: _Key, cutoff: float = math.inf
    ) -> Generator[_Key, _Choice, _Choice]:
        """Find the worst result of one target in a part, and its loss."""
        loss_of = self._loss_of
        objective = self.objective
        nodes, targets = key
        if not targets or self.is_settled(nodes):
            return _Choice(loss_of(nodes), 0)
        # Edges at targets get oriented, so the graph without them bounds a loss.
        combine_all = objective.combine_all
        plain = ~targets
        options = (
            (combine_all([loss_of(part & plain) for part in parts]), parents, parts)
            for parents, parts in self._candidates(key)
        )
        best = _Choice(-1, 0)
        for chunk in chunks(options):
            for value, parents, parts in sorted(chunk, reverse=True):
                for part in parts:  # tighten the upper bound, while it can win
                    if part & targets and part & (part - 1) and value > best.value:
                        exact = (yield part, part & targets).value
                        value = objective.replace(value, loss_of(part & plain), exact)
                if value > best.value:
                    best = _Choice(value, parents)
                    if value >= cutoff:
                        return best
        return best

    def _candidates(self, key: _Key) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield parents and parts for each number of twins in each group."""
        graph = self.graph
        nodes, targets = key
        v = self._target(key)
        marked = MarkedParents(graph, nodes, v, targets, self._distinguished)
        for group in self._groups(nodes, v):
            # It makes no difference on which side of v a twin goes if it is a target.
            twins = *bits(group.hi & ~group.lo & ~targets & ~marked.nodes), v
            for parents, _ in marked.choices(group.lo, group.hi):
                graph.clock.check()
                reach = graph.common(parents | 1 << v, nodes)
                for u in twins:
                    # If they differ, these parents belong to a group with a smaller hi.
                    if reach | parents == group.followers | group.hi:
                        yield parents, group.parts(parents)
                    parents = parents | 1 << u
                    reach = reach & graph.adjacent[u]

    def total(self, key: _Key, cutoff: float = math.inf) -> Generator[_Key, int, int]:
        """Sum the loss over the DAGs of a part."""
        nodes, targets = key
        count = self.graph.count
        combine_totals = self.objective.combine_totals
        if not targets or self.is_settled(nodes):
            return count(nodes) * self._loss_of(nodes)
        if self._polynomial and not self.graph.known.lie_in(nodes):
            return self._polynomial.loss_of(nodes, targets, cutoff)
        total = 0
        solved = self._totals.get
        for ways, parts in self._weighted_results(key):
            totals = []
            sizes = []
            for part in parts:
                if part & (part - 1):
                    # Most parts have been solved, and a look is cheaper than a yield.
                    own = solved((part, part & targets))
                    totals.append((yield part, part & targets) if own is None else own)
                    sizes.append(count(part))
            total += ways * combine_totals(totals, sizes)
            if total >= cutoff:
                break
        return total

    def _weighted_results(self, key: _Key) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield one of any results that are alike, with the number of them.

        Once the marked parents are chosen, a polynomial in x and y counts parent sets
        by their plain nodes and their targets. Those between ``lo`` and ``hi`` are a
        product of binomials, and taking off the groups nested inside leaves the group
        itself. A polynomial is stored as its value at powers of two so large that no
        coefficients overlap.
        """
        nodes, targets = key
        v = self._target(key)
        marked = MarkedParents(self.graph, nodes, v, targets, self._distinguished)
        groups = sorted(  # so that each comes after those nested inside it
            self._groups(nodes, v), key=lambda group: (group.hi & ~group.lo).bit_count()
        )
        width = max(group.hi.bit_count() for group in groups) + 1
        x = 1 << width
        y = 1 << width * width
        counted: dict[tuple[int, ...], list[tuple[int, int, int]]] = {}
        for group in groups:
            lo = group.lo
            hi = group.hi
            twins = hi & ~lo & ~marked.nodes
            plain = _prefixes(twins & ~targets)
            aimed = _prefixes(twins & targets)
            binomials = (1 + x) ** (len(plain) - 1) * (1 + y) ** (len(aimed) - 1)
            for least, copies in marked.choices(lo, hi):
                self.graph.clock.check()
                powers = (least & ~targets).bit_count(), (least & targets).bit_count()
                shift = width * (powers[0] + width * powers[1])
                alike = counted.setdefault(marked.signature(least), [])
                ways = copies * binomials << shift
                ways -= sum([w for a, b, w in alike if not (lo & ~a or b & ~hi)])
                if ways:
                    alike.append((lo, hi, ways))
                for j, some_aimed in enumerate(aimed):
                    row = ways >> shift + j * width * width
                    for some_plain in plain:
                        row, number = row >> width, row & (x - 1)
                        if number:
                            yield number, group.parts(least | some_plain | some_aimed)

    def is_settled(self, nodes: int) -> bool:
        """Tell whether a part is one node, or holds nothing that the objective sees."""
        if not nodes & (nodes - 1):
            return True
        return bool(self._distinguished) and self._loss_of(nodes) == self.objective.unit

    def _target(self, key: _Key) -> int:
        """Pick the target to split on. Any is right; a hub leaves small parts."""
        nodes, targets = key
        adjacent = self.graph.adjacent
        return max(bits(targets), key=lambda v: (adjacent[v] & nodes).bit_count())

    def _groups(self, nodes: int, v: int) -> Iterable[_Group]:
        memo = self.query.memos["groups"]
        return remembered(memo, (nodes, v), self._find_groups(nodes, v))

    def _find_groups(self, nodes: int, v: int) -> Iterator[_Group]:
        graph = self.graph
        near = nodes & graph.adjacent[v]
        branches = graph.branches(nodes & ~near & ~(1 << v), near)

        @lru_cache(maxsize=256)
        def beyond(lo: int) -> tuple[int, list[int]]:
            """Return the separated nodes, and the descendants' parts."""
            rest = (graph.flowers(*branch) for branch in branches if branch[1] & ~lo)
            separated = sum(branch for branch, border in branches if not border & ~lo)
            return separated, list(chain.from_iterable(rest))

        borders = {border for _, border in branches}
        for hi, parts in intersections(graph, near, 0):
            followers = graph.common(hi, near)
            first = tuple([part for part in parts if part & followers])
            later = [part for part in parts if not part & followers]
            for lo in unions(graph, [s for s in borders if not s & ~hi]):
                separated, descendants = beyond(lo)
                others = *later, *descendants
                yield _Group(lo, hi, separated, followers, first, others)


def _prefixes(nodes: int) -> list[int]:
    """List the masks of the lowest 0, 1, 2, ... of some nodes."""
    if not nodes:  # by far the commonest
        return [0]
    return list(accumulate((1 << v for v in bits(nodes)), or_, initial=0))
