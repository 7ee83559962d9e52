"""Algorithm 4's recurrence, with results that are alike taken together.

Precondition: none, but it gains only from nodes that the objective does not single out.

Parent sets that differ only in which of some twins they hold give the same loss. So
one of them is scored, and in a sum it is weighted by their number. See `parent_sets`.
"""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, chain
from operator import or_
from typing import NamedTuple

from ...support.masks import bits
from ...support.memo import Memo, chunks, remembered, unwind
from ..objectives import ClassSize, Objective
from ..subgraphs import Subgraphs
from .cut_nodes import busiest_cut, total_at_cut
from .parent_sets import MarkedParents, intersections, unions

_Key = tuple[int, int]  # a chain component and the targets in it


class _Group(NamedTuple):
    """The results whose parent sets have the same ``lo`` and ``hi``."""

    lo: int
    hi: int
    separated: int
    family: int  # the children that are adjacent to all of hi
    family_parts: tuple[int, ...]
    other_parts: tuple[int, ...]

    def parts(self, parents: int) -> tuple[int, ...]:
        """Return the chain components for parents between ``lo`` and ``hi``."""
        twins = self.hi & ~parents
        family = (self.family | twins,) if twins else self.family_parts
        return self.separated | parents, *family, *self.other_parts


class Shortcut(NamedTuple):
    """A faster way to answer `Grouped`'s three questions where no arrow is known."""

    worst: Callable[[int, int, float], int]
    worst_dag: Callable[[int, int, float], tuple[int, list[int]]]
    total: Callable[[int, int, float], int]


class _Choice(NamedTuple):
    value: int
    parents: int


class Grouped:
    """Scores sets of targets, sharing subproblems between them."""

    def __init__(
        self, graph: Subgraphs, objective: Objective, shortcut: Shortcut | None = None
    ) -> None:
        self.graph, self.objective, self._shortcut = graph, objective, shortcut
        self._worth = objective.measure(graph)
        self._special = objective.special(graph.component)
        self._choices: Memo[_Key, _Choice] = Memo(graph.n)
        self._totals: Memo[_Key, int] = Memo(graph.n)
        self._group_lists: Memo[tuple[int, int], list[_Group]] = Memo(graph.n)

    def worst(self, nodes: int, targets: int, enough: float = math.inf) -> int:
        """Return the worst loss, or any attained loss of at least ``enough``."""
        return self._choose((nodes, targets), enough).value

    def worst_dag(
        self, whole: int, targets: int, enough: float = math.inf
    ) -> tuple[int, list[int]]:
        """Return that loss, and the order of a DAG with at least that loss."""
        graph, order = self.graph, list[int]()
        top = self._choose((whole, targets), enough)
        stack = [whole]
        while stack:
            nodes = stack.pop()
            if not nodes & targets or self._is_settled(nodes):
                order += bits(nodes)
                continue
            key = nodes, nodes & targets
            if shortcut := self._shortcut_for(nodes):
                order += shortcut.worst_dag(*key, math.inf)[1]
                continue
            parents = (top if nodes == whole else self._choose(key)).parents
            bit = 1 << self._target(key)
            pieces = graph.branches(nodes & ~parents, 0)
            below = next(piece for piece, _ in pieces if piece & bit)
            stack += graph.all_flowers(below & ~bit, parents | bit)[::-1]
            stack += bit, nodes & ~below
        return top.value, order

    def total(self, nodes: int, targets: int, enough: float = math.inf) -> int:
        """Return the loss summed over all DAGs, or a part of at least ``enough``."""
        first = self._sum((nodes, targets), enough)
        return unwind(first, self._sum, self._totals, self.graph.clock)

    def _choose(self, key: _Key, enough: float = math.inf) -> _Choice:
        return self._choices.get(key) or unwind(
            self._maximum(key, enough), self._maximum, self._choices, self.graph.clock
        )

    def _maximum(
        self, key: _Key, enough: float = math.inf
    ) -> Generator[_Key, _Choice, _Choice]:
        worth, objective = self._worth, self.objective
        nodes, targets = key
        if not targets or self._is_settled(nodes):
            return _Choice(worth(nodes), 0)
        if shortcut := self._shortcut_for(nodes):
            return _Choice(shortcut.worst(nodes, targets, enough), 0)
        # Edges at targets get oriented, so the graph without them bounds a loss.
        combine_all, plain = objective.combine_all, ~targets
        options = (
            (combine_all([worth(part & plain) for part in parts]), parents, parts)
            for parents, parts in self._candidates(key)
        )
        best = _Choice(-1, 0)
        for chunk in chunks(options):
            for value, parents, parts in sorted(chunk, reverse=True):
                for part in parts:
                    if part & targets and part & (part - 1) and value > best.value:
                        exact = (yield part, part & targets).value
                        value = objective.replace(value, worth(part & plain), exact)
                if value > best.value:
                    best = _Choice(value, parents)
                    if value >= enough:
                        return best
        return best

    def _candidates(self, key: _Key) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield parents and components for each number of twins in each group."""
        graph = self.graph
        nodes, targets = key
        v = self._target(key)
        marked = MarkedParents(graph, nodes, v, targets, self._special)
        for group in self._groups(nodes, v):
            # It makes no difference on which side of v a twin goes if it is a target.
            twins = *bits(group.hi & ~group.lo & ~targets & ~marked.nodes), v
            for parents, _ in marked.choices(group.lo, group.hi):
                graph.clock.check()
                reach = graph.common(parents | 1 << v, nodes)
                for u in twins:
                    if reach | parents == group.family | group.hi:  # else hi is smaller
                        yield parents, group.parts(parents)
                    parents, reach = parents | 1 << u, reach & graph.adjacent[u]

    def _sum(self, key: _Key, enough: float = math.inf) -> Generator[_Key, int, int]:
        nodes, targets = key
        count, combine_totals = self.graph.count, self.objective.combine_totals
        if not targets or self._is_settled(nodes):
            return count(nodes) * self._worth(nodes)
        if shortcut := self._shortcut_for(nodes):
            return shortcut.total(nodes, targets, enough)
        if isinstance(self.objective, ClassSize) and (
            found := busiest_cut(self.graph, nodes, targets)
        ):
            return (yield from total_at_cut(self.graph, targets, *found))
        total = 0
        for ways, parts in self._weighted_results(key):
            totals, solved = [], []
            for part in parts:
                if part & (part - 1):
                    totals.append((yield part, part & targets))
                    solved.append(part)
            total += ways * combine_totals(totals, map(count, solved))
            if total >= enough:
                break
        return total

    def _weighted_results(self, key: _Key) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield one result of each kind, with the number of results like it.

        Once the marked parents are chosen, a polynomial in x and y counts parent sets
        by their plain nodes and their targets. Those between ``lo`` and ``hi`` are a
        product of binomials, and taking off the groups nested inside leaves the group
        itself. A polynomial is stored as its value at powers of two so large that no
        coefficients overlap.
        """
        nodes, targets = key
        v = self._target(key)
        marked = MarkedParents(self.graph, nodes, v, targets, self._special)
        groups = sorted(  # so that each comes after those nested inside it
            self._groups(nodes, v), key=lambda group: (group.hi & ~group.lo).bit_count()
        )
        width = max(group.hi.bit_count() for group in groups) + 1
        x, y = 1 << width, 1 << width * width
        counted: dict[tuple[int, ...], list[tuple[int, int, int]]] = {}
        for group in groups:
            lo, hi = group.lo, group.hi
            twins = hi & ~lo & ~marked.nodes
            plain, aimed = _prefixes(twins & ~targets), _prefixes(twins & targets)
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

    def _is_settled(self, nodes: int) -> bool:
        """Tell whether a part is one node, or holds nothing that the objective sees."""
        if not nodes & (nodes - 1):
            return True
        return bool(self._special) and self._worth(nodes) == self.objective.unit

    def _shortcut_for(self, nodes: int) -> Shortcut | None:
        is_barred = self._shortcut is None or self.graph.known.lie_in(nodes)
        return None if is_barred else self._shortcut

    def _target(self, key: _Key) -> int:
        """Pick the target to split on. Any is right; a hub leaves small parts."""
        nodes, targets = key
        adjacent = self.graph.adjacent
        return max(bits(targets), key=lambda v: (adjacent[v] & nodes).bit_count())

    def _groups(self, nodes: int, v: int) -> Iterable[_Group]:
        return remembered(self._group_lists, (nodes, v), self._find_groups(nodes, v))

    def _find_groups(self, nodes: int, v: int) -> Iterator[_Group]:
        graph = self.graph
        near = nodes & graph.adjacent[v]
        far = graph.branches(nodes & ~near & ~(1 << v), near)

        @lru_cache(maxsize=256)
        def beyond(lo: int) -> tuple[int, list[int]]:
            """Return the separated nodes, and the descendants' components."""
            rest = (graph.flowers(*branch) for branch in far if branch[1] & ~lo)
            separated = sum(branch for branch, border in far if not border & ~lo)
            return separated, list(chain.from_iterable(rest))

        borders = {border for _, border in far}
        for hi, parts in intersections(graph, near, 0):
            family = graph.common(hi, near)
            first = tuple([part for part in parts if part & family])
            later = [part for part in parts if not part & family]
            for lo in unions(graph, [s for s in borders if not s & ~hi]):
                separated, descendants = beyond(lo)
                yield _Group(lo, hi, separated, family, first, (*later, *descendants))


def _prefixes(nodes: int) -> list[int]:
    """List the masks of the lowest 0, 1, 2, ... of some nodes."""
    return list(accumulate((1 << v for v in bits(nodes)), or_, initial=0))
