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


class _WorstBeginning(NamedTuple):
    """The worst way for a branch to begin: one clique, its targets last."""

    value: int  # of the subproblem
    clique: int


class _Parents(NamedTuple):
    """Parents for the first target, besides the base, and its children's parts."""

    clique: int
    parts: tuple[int, ...]
    edges: int  # within those parts, before any further experiment


class WorstEdges(ByParts):
    """Edges in the worst case, in a part that holds no known arrow."""

    @staticmethod
    def applies(query: Query) -> bool:
        return query.counts_unweighted_edges and not query.average

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self._beginnings: Memo[_Key, _WorstBeginning] = query.memos["worst beginnings"]

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        base = 0  # a whole part is a branch with nothing before it
        return self._worst((nodes, base, targets), cutoff).value

    def worst_dag_of(
        self, nodes: int, targets: int, cutoff: float
    ) -> tuple[int, list[int]]:
        graph = self.graph
        top = self._worst((nodes, 0, targets), cutoff)

        # The branch on top of the stack, with its base, comes next in the order.
        order = list[int]()
        stack = [(nodes, 0)]
        while stack:
            nodes, base = stack.pop()
            if not nodes & targets:
                for flower in graph.all_flowers(nodes, base):
                    order += bits(flower)
                continue

            # The order is empty only for the whole part. The cutoff may have cut its
            # answer short, so the table does not keep that.
            worst = self._worst((nodes, base, targets & nodes)) if order else top
            clique = worst.clique
            order += bits(clique & ~targets)
            order += bits(clique & targets)

            # Beyond a target the source has ended, and each flower is a whole part.
            for branch, border in graph.branches(nodes & ~clique, base | clique):
                if border & targets:
                    flowers = graph.all_flowers(branch, border)
                    stack += [(flower, 0) for flower in reversed(flowers)]
                else:
                    stack.append((branch, border))
        return top.value, order

    def _worst(self, key: _Key, cutoff: float = math.inf) -> _WorstBeginning:
        """Return the answer of `_solve`, from the table if it is there."""
        found = self._beginnings.get(key)
        if found is not None:
            return found
        first = self._solve(key, cutoff)
        return unwind(first, self._solve, self._beginnings, self.graph.clock)

    def _solve(
        self, key: _Key, cutoff: float = math.inf
    ) -> Generator[_Key, _WorstBeginning, _WorstBeginning]:
        """Solve a subproblem. ``yield`` does the same for a smaller one."""
        graph = self.graph
        nodes, base, targets = key
        within_base = comb(base.bit_count(), 2)  # edges with no end in the branch
        if not targets:
            return _WorstBeginning(graph.edges(nodes | base) - within_base, 0)

        # No DAG leaves more than the uncut edges, so one that leaves them all will do.
        uncut = graph.edges((nodes | base) & ~targets) - within_base
        cutoff = min(cutoff, uncut)

        # A DAG enters the branch by a node that is adjacent to all of the base.
        flower = graph.common(base, nodes)
        worst = _WorstBeginning(-1, 0)
        for target in bits(flower & targets):
            worst = yield from self._first_target(key, flower, target, worst)
            if worst.value >= cutoff:
                return worst

        # Or the source goes on through a clique with no target. A whole part
        # need not try this: it can be rooted at the parents of its first target.
        if not base:
            return worst
        _, cliques = graph.cliques(flower)
        for clique in cliques:
            if not clique & targets:
                value = _joining(clique, base)
                for branch, border in graph.branches(nodes & ~clique, base | clique):
                    beyond = yield branch, border, targets & branch
                    value += beyond.value
                if value > worst.value:
                    worst = _WorstBeginning(value, clique)
        return worst

    def _first_target(
        self, key: _Key, flower: int, target: int, worst: _WorstBeginning
    ) -> Generator[_Key, _WorstBeginning, _WorstBeginning]:
        """Return ``worst``, or a worse beginning whose first target is this one."""
        graph = self.graph
        nodes, base, targets = key
        bit = 1 << target
        near = nodes & graph.adjacent[target]
        eligible = near & flower & ~targets  # to be parents of the first target

        # A far branch lies among the descendants, unless the parents cut it off:
        # then it stays in the source, where more of it is undirected.
        far = 0  # the loss of the far branches, if none is cut off
        extra = dict[int, int]()  # what that rises by, if these nodes are all parents
        for branch, border in graph.branches(nodes & ~near & ~bit, near | base):
            flowers = graph.flowers(branch, border)
            as_descendants = yield from self._total(flowers, targets)
            far += as_descendants
            needed = border & ~base
            if not needed & ~eligible:
                in_source = yield branch, border, targets & branch
                extra[needed] = extra.get(needed, 0) + in_source.value - as_descendants

        # The loss is convex in the number of twins among the parents, so the worst
        # parents are a union of borders or an intersection of cliques.
        memo = self.query.memos["parents"]
        highs = remembered(memo, (near, base), self._intersections(near, base))
        lows = (
            _parents(graph, lo, graph.flowers(near & ~lo, base | lo))
            for lo in unions(graph, extra)
        )
        for chunk in chunks(chain(highs, lows)):
            # All but the children's parts is known exactly. Further targets can only
            # orient more, so those parts leave at most all their edges.
            options = []
            for clique, parts, edges in chunk:
                parents = clique & ~targets
                value = far + _joining(parents, base)
                for needed, rise in extra.items():
                    if not needed & ~parents:
                        value += rise
                upper_bound = value + edges
                if upper_bound > worst.value:
                    options.append((upper_bound, value, clique, parts))

            # The highest bounds go first, so that most options need no recursion.
            for upper_bound, value, clique, parts in sorted(options, reverse=True):
                if upper_bound <= worst.value:
                    break
                # Edges at targets never stay undirected, which gives a tighter bound.
                uncut = sum(graph.edges(part & ~targets) for part in parts)
                if value + uncut > worst.value:
                    among_children = yield from self._total(parts, targets)
                    value += among_children
                    if value > worst.value:
                        worst = _WorstBeginning(value, clique | bit)
        return worst

    def _total(
        self, parts: tuple[int, ...], targets: int
    ) -> Generator[_Key, _WorstBeginning, int]:
        """Add up the losses of separate parts."""
        total = 0
        for part in parts:
            if part & targets:
                worst = yield part, 0, part & targets  # a whole part has no base
                total += worst.value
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
    within = k * (k - 1) // 2
    return within + k * base.bit_count()
