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
from itertools import accumulate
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
    separated: int  # the nodes that lo separates from the target
    followers: int  # the children that are adjacent to all of hi
    follower_parts: tuple[int, ...]  # their parts, if all of hi are parents
    other_parts: tuple[int, ...]  # those that are the same throughout the group

    def parts(self, parents: int) -> tuple[int, ...]:
        """Return the parts for parents between ``lo`` and ``hi``."""
        # A node of hi that is a child is adjacent to every follower, so it joins them
        # all into one part.
        children = self.hi & ~parents
        followers = (self.followers | children,) if children else self.follower_parts
        source = self.separated | parents
        return source, *followers, *self.other_parts


class _WorstResult(NamedTuple):
    """The worst loss of a part, and the parents that its chosen target then has."""

    loss: int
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
        self._worst_results: Memo[_Key, _WorstResult] = query.memos["worst results"]
        self._totals: Memo[_Key, int] = query.memos["totals of groups"]

        # Known arrows rule the polynomial method out only in the parts that hold them.
        self._polynomial: AverageEdges | None = None
        sums_edges = isinstance(self.objective, OrientedEdges) and query.average
        if sums_edges and query.component.known and not query.has_small_cliques:
            self._polynomial = AverageEdges(query)

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        if not self.query.average:
            return self._worst((nodes, targets), cutoff).loss
        first = self.total((nodes, targets), cutoff)
        return unwind(first, self.total, self._totals, self.graph.clock)

    def worst_dag_of(
        self, nodes: int, targets: int, cutoff: float
    ) -> tuple[int, list[int]]:
        graph = self.graph
        top = self._worst((nodes, targets), cutoff)

        # The part on top of the stack comes next in the order.
        order = list[int]()
        stack = [nodes]
        while stack:
            part = stack.pop()
            if not part & targets or self.is_settled(part):
                order += bits(part)
                continue

            # The cutoff may have cut ``top`` short, so the table does not keep it.
            key = (part, part & targets)
            worst = top if part == nodes else self._worst(key)
            target = 1 << self._target(key)

            # The parents and what they separate come first, then the target, and then
            # the flowers of its descendants.
            pieces = graph.branches(part & ~worst.parents, 0)
            below = next(piece for piece, _ in pieces if piece & target)
            flowers = graph.all_flowers(below & ~target, worst.parents | target)
            stack += reversed(flowers)
            stack.append(target)
            stack.append(part & ~below)
        return top.loss, order

    def _worst(self, key: _Key, cutoff: float = math.inf) -> _WorstResult:
        """Return the answer of `_maximum`, from the table if it is there."""
        found = self._worst_results.get(key)
        if found is not None:
            return found
        first = self._maximum(key, cutoff)
        return unwind(first, self._maximum, self._worst_results, self.graph.clock)

    def _maximum(
        self, key: _Key, cutoff: float = math.inf
    ) -> Generator[_Key, _WorstResult, _WorstResult]:
        """Find the worst result of one target in a part, and its loss."""
        loss_of = self._loss_of
        objective = self.objective
        nodes, targets = key
        if not targets or self.is_settled(nodes):
            return _WorstResult(loss_of(nodes), 0)

        # Edges at targets get oriented, so the graph without them bounds a loss.
        combine_all = objective.combine_all
        plain = ~targets
        bounded = (
            (combine_all([loss_of(part & plain) for part in parts]), parents, parts)
            for parents, parts in self._candidates(key)
        )

        # The highest bounds go first, so that most other results need no recursion.
        worst = _WorstResult(-1, 0)
        for chunk in chunks(bounded):
            for bound, parents, parts in sorted(chunk, reverse=True):
                # Put in each part's exact loss, while the result can be the worst. The
                # bound is exact already for a single node, or a part with no target.
                for part in parts:
                    if part & targets and part & (part - 1) and bound > worst.loss:
                        exact = yield part, part & targets
                        estimate = loss_of(part & plain)
                        bound = objective.replace(bound, estimate, exact.loss)
                if bound > worst.loss:
                    worst = _WorstResult(bound, parents)
                    if bound >= cutoff:
                        return worst
        return worst

    def _candidates(self, key: _Key) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield parents and parts for each number of twins in each group."""
        graph = self.graph
        nodes, targets = key
        v = self._target(key)
        marked = MarkedParents(graph, nodes, v, targets, self._distinguished)
        for group in self._groups(nodes, v):
            # It makes no difference on which side of v a twin goes if it is a target.
            twins = group.hi & ~group.lo & ~targets & ~marked.nodes

            # Each turn tries the parents and then adds a twin. One more turn, for which
            # v fills the place, tries the set with all the twins.
            turns = (*bits(twins), v)
            for parents, _ in marked.choices(group.lo, group.hi):
                graph.clock.check()
                # Invariant: ``reach`` holds the nodes adjacent to v and to all parents.
                reach = graph.common(parents | (1 << v), nodes)
                for u in turns:
                    # If they differ, these parents belong to a group with a smaller hi.
                    if (reach | parents) == (group.followers | group.hi):
                        yield parents, group.parts(parents)
                    parents |= 1 << u
                    reach &= graph.adjacent[u]

    def total(self, key: _Key, cutoff: float = math.inf) -> Generator[_Key, int, int]:
        """Sum the loss over the DAGs of a part."""
        nodes, targets = key
        count = self.graph.count
        combine_totals = self.objective.combine_totals
        if not targets or self.is_settled(nodes):
            return count(nodes) * self._loss_of(nodes)  # every DAG has this loss
        if self._polynomial and not self.graph.known.lie_in(nodes):
            return self._polynomial.loss_of(nodes, targets, cutoff)

        # Every DAG lies in exactly one result, whose parts are independent.
        total = 0
        solved = self._totals.get
        for ways, parts in self._weighted_results(key):
            totals = []
            sizes = []
            for part in parts:
                if part & (part - 1):  # a single node has one DAG and no loss
                    # Most parts have been solved, and a look is cheaper than a yield.
                    part_key = (part, part & targets)
                    own = solved(part_key)
                    if own is None:
                        own = yield part_key
                    totals.append(own)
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

        # A coefficient counts subsets of one hi, so it fits into ``width`` bits. The
        # coefficients of one power of y make a row, of ``width`` powers of x.
        width = max(group.hi.bit_count() for group in groups) + 1
        row_width = width * width
        x = 1 << width
        y = 1 << row_width
        lowest_coefficient = x - 1  # as a mask

        # For each choice of marked parents: the lo, hi and polynomial of each group.
        counted: dict[tuple[int, ...], list[tuple[int, int, int]]] = {}
        for group in groups:
            lo = group.lo
            hi = group.hi
            twins = hi & ~lo & ~marked.nodes

            # Each twin is a parent or not: a factor of 1 + x, or 1 + y for a target.
            plain_sets = _prefixes(twins & ~targets)
            target_sets = _prefixes(twins & targets)
            plain_twins = len(plain_sets) - 1
            target_twins = len(target_sets) - 1
            binomials = (1 + x) ** plain_twins * (1 + y) ** target_twins

            for least, copies in marked.choices(lo, hi):
                self.graph.clock.check()

                # Each parent in ``least`` is a factor of x or y, which is a shift.
                least_plain = (least & ~targets).bit_count()
                least_targets = (least & targets).bit_count()
                shift = least_plain * width + least_targets * row_width
                ways = (copies * binomials) << shift

                # A group is nested in this one if its lo and hi lie between these two.
                alike = counted.setdefault(marked.signature(least), [])
                nested = [
                    inner_ways
                    for inner_lo, inner_hi, inner_ways in alike
                    if not lo & ~inner_lo and not inner_hi & ~hi
                ]
                ways -= sum(nested)
                if ways:
                    alike.append((lo, hi, ways))

                # Read off the coefficient for each number of twins of both sorts.
                for j, some_targets in enumerate(target_sets):
                    row = ways >> (shift + j * row_width)
                    for some_plain in plain_sets:
                        number = row & lowest_coefficient
                        row >>= width
                        if number:
                            yield number, group.parts(least | some_plain | some_targets)

    def is_settled(self, nodes: int) -> bool:
        """Tell whether a part is one node, or holds nothing that the objective sees."""
        if not nodes & (nodes - 1):
            return True
        if not self._distinguished:  # the objective treats all edges alike
            return False
        return self._loss_of(nodes) == self.objective.unit

    def _target(self, key: _Key) -> int:
        """Pick the target to split on. Any is right; a hub leaves small parts."""
        nodes, targets = key
        adjacent = self.graph.adjacent
        return max(bits(targets), key=lambda v: (adjacent[v] & nodes).bit_count())

    def _groups(self, nodes: int, v: int) -> Iterable[_Group]:
        memo = self.query.memos["groups"]
        return remembered(memo, (nodes, v), self._find_groups(nodes, v))

    def _find_groups(self, nodes: int, v: int) -> Iterator[_Group]:
        """Yield a group for each hi, and for each lo within it."""
        graph = self.graph
        near = nodes & graph.adjacent[v]
        branches = graph.branches(nodes & ~near & ~(1 << v), near)

        @lru_cache(maxsize=256)
        def beyond(lo: int) -> tuple[int, list[int]]:
            """Return the separated nodes, and the descendants' parts."""
            separated = 0
            descendants: list[int] = []
            for branch, border in branches:
                if border & ~lo:  # a child of v leads into the branch
                    descendants += graph.flowers(branch, border)
                else:
                    separated |= branch
            return separated, descendants

        borders = {border for _, border in branches}
        for hi, parts in intersections(graph, near, base=0):
            followers = graph.common(hi, near)
            follower_parts = tuple([part for part in parts if part & followers])
            later = [part for part in parts if not part & followers]
            borders_within = [border for border in borders if not border & ~hi]
            for lo in unions(graph, borders_within):
                separated, descendants = beyond(lo)
                others = (*later, *descendants)
                yield _Group(lo, hi, separated, followers, follower_parts, others)


def _prefixes(nodes: int) -> list[int]:
    """List the masks of the lowest 0, 1, 2, ... of some nodes."""
    if not nodes:  # by far the commonest
        return [0]
    singles = (1 << v for v in bits(nodes))
    return list(accumulate(singles, or_, initial=0))
