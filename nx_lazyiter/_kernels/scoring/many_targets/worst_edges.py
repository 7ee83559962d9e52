"""The most edges that single-node experiments can leave undirected.

This is the recurrence of `Grouped`, with one change. In place of a fixed target, it
splits on whichever target comes *first* in the DAG. Everything before that target is
then one chain component, the *source*, whose edges add up branch by branch. So targets
that are far apart do not multiply each other's results. The time depends on the number
of intersections of cliques, which is exponential at worst.

A subproblem is a connected branch with a clique ``base`` of neighbours that lie in the
source. Its value counts the undirected edges that have an end in the branch.

The objective and the recurrence are those of A. AhmadiTeshnizi, S. Salehkaleybar and N.
Kiyavash, "LazyIter: a fast algorithm for counting Markov equivalent DAGs and designing
experiments", ICML 2020.
"""

import math
from collections.abc import Generator, Iterator
from itertools import chain
from math import comb
from typing import NamedTuple

from ...support.masks import bits
from ...support.memo import Memo, chunks, remembered, unwind
from ..method import Query
from ..subgraphs import Subgraphs
from .by_parts import ByParts
from .parent_sets import intersections, unions

_Key = tuple[int, int, int]  # the branch, its base and the targets in it


class _Choice(NamedTuple):
    """The worst way for a branch to begin: one clique, its targets last."""

    value: int
    clique: int


class _Parents(NamedTuple):
    """Parents for the first target, besides the base, and its children's parts."""

    clique: int
    parts: tuple[int, ...]
    edges: int


class WorstEdges(ByParts):
    """Edges in the worst case, in a part that holds no known arrow."""

    @staticmethod
    def applies(query: Query) -> bool:
        return query.counts_unweighted_edges and not query.average

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self._choices: Memo[_Key, _Choice] = query.memos["choices of first targets"]

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        return self._choose((nodes, 0, targets), cutoff).value

    def worst_dag_of(
        self, nodes: int, targets: int, cutoff: float
    ) -> tuple[int, list[int]]:
        graph = self.graph
        order = list[int]()
        top = self._choose((nodes, 0, targets), cutoff)
        stack = [(nodes, 0)]
        while stack:
            nodes, base = stack.pop()
            if not nodes & targets:
                order += [v for f in graph.all_flowers(nodes, base) for v in bits(f)]
                continue
            choice = self._choose((nodes, base, targets & nodes)) if order else top
            clique = choice.clique
            order += [*bits(clique & ~targets), *bits(clique & targets)]
            for branch, border in graph.branches(nodes & ~clique, base | clique):
                if border & targets:
                    stack += [(f, 0) for f in graph.all_flowers(branch, border)[::-1]]
                else:
                    stack.append((branch, border))
        return top.value, order

    def _choose(self, key: _Key, cutoff: float = math.inf) -> _Choice:
        return self._choices.get(key) or unwind(
            self._solve(key, cutoff), self._solve, self._choices, self.graph.clock
        )

    def _solve(
        self, key: _Key, cutoff: float = math.inf
    ) -> Generator[_Key, _Choice, _Choice]:
        graph = self.graph
        nodes, base, targets = key
        if not targets:
            return _Choice(graph.edges(nodes | base) - comb(base.bit_count(), 2), 0)
        flower = graph.common(base, nodes)
        # No DAG leaves more than the uncut edges, so one that leaves them all will do.
        uncut = graph.edges((nodes | base) & ~targets) - comb(base.bit_count(), 2)
        cutoff = min(cutoff, uncut)
        best = _Choice(-1, 0)
        for target in bits(flower & targets):
            best = yield from self._first_target(key, flower, target, best)
            if best.value >= cutoff:
                return best
        # Or the source goes on through a clique with no target. A whole part
        # need not try this: it can be rooted at the parents of its first target.
        for clique in graph.cliques(flower)[1] if base else ():
            if not clique & targets:
                value = _joining(clique, base)
                for branch, border in graph.branches(nodes & ~clique, base | clique):
                    value += (yield branch, border, targets & branch).value
                if value > best.value:
                    best = _Choice(value, clique)
        return best

    def _first_target(
        self, key: _Key, flower: int, target: int, best: _Choice
    ) -> Generator[_Key, _Choice, _Choice]:
        """Improve on ``best`` with the DAGs whose first target is this one."""
        graph = self.graph
        nodes, base, targets = key
        near = nodes & graph.adjacent[target]
        bit = 1 << target
        eligible = near & flower & ~targets
        # A far branch lies among the descendants, unless the parents cut it off:
        # then it stays in the source, where more of it is undirected.
        far = 0
        extra = dict[int, int]()
        for branch, border in graph.branches(nodes & ~near & ~bit, near | base):
            apart = yield from self._total(graph.flowers(branch, border), targets)
            far += apart
            above = border & ~base
            if not above & ~eligible:
                joined = (yield branch, border, targets & branch).value
                extra[above] = extra.get(above, 0) + joined - apart
        # The loss is convex in the number of twins among the parents, so the worst
        # parents are a union of borders or an intersection of cliques.
        memo = self.query.memos["parents"]
        highs = remembered(memo, (near, base), self._intersections(near, base))
        lows = (
            _parents(graph, lo, graph.flowers(near & ~lo, base | lo))
            for lo in unions(graph, extra)
        )
        for chunk in chunks(chain(highs, lows)):
            options = []
            for clique, parts, edges in chunk:
                parents = clique & ~targets
                value = far + _joining(parents, base)
                for above, gain in extra.items():
                    if not above & ~parents:
                        value += gain
                if value + edges > best.value:
                    options.append((value + edges, value, clique, parts))
            for upper_bound, value, clique, parts in sorted(options, reverse=True):
                if upper_bound <= best.value:  # further targets can only orient more
                    break
                # A tighter bound: edges at targets never stay undirected.
                if value + sum(graph.edges(p & ~targets) for p in parts) > best.value:
                    value += yield from self._total(parts, targets)
                    if value > best.value:
                        best = _Choice(value, clique | bit)
        return best

    def _total(
        self, parts: tuple[int, ...], targets: int
    ) -> Generator[_Key, _Choice, int]:
        """Add up the losses of separate parts."""
        total = 0
        for part in parts:
            if part & targets:
                total += (yield part, 0, part & targets).value
            else:
                total += self.graph.edges(part)
        return total

    def _intersections(self, near: int, base: int) -> Iterator[_Parents]:
        for hi, parts in intersections(self.graph, near, base):
            yield _parents(self.graph, hi, parts)


def _parents(graph: Subgraphs, clique: int, parts: tuple[int, ...]) -> _Parents:
    return _Parents(clique, parts, sum(map(graph.edges, parts)))


def _joining(clique: int, base: int) -> int:
    """Count the edges within a clique, and from it to all of ``base``."""
    k = clique.bit_count()
    return k * (k - 1) // 2 + k * base.bit_count()
