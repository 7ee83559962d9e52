"""Bounds on the number of DAGs left, from a pool of DAGs that have refuted plans.

A plan that leaves s DAGs on one of them has a worst loss of at least s. Its summed
loss is at least s * s, since each of those s DAGs leaves all s.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import inf, isqrt, log, prod

from ..masks import bits, mask_of
from ..recursion import Memo
from ..scoring.scorer import Scorer
from ..scoring.subgraphs import Subgraphs
from .search import BranchAndBound, Region


class _PooledDAG:
    """One DAG, ready to say which chain components some targets leave."""

    def __init__(self, graph: Subgraphs, order: list[int]) -> None:
        self.steps = []  # each node in order, with its parents and its last parent
        place, seen = {v: i for i, v in enumerate(order)}, 0
        for v in order:
            parents = graph.adjacent[v] & seen
            last = max(bits(parents), key=place.__getitem__, default=v)
            self.steps.append((1 << v, parents, 1 << last))
            seen |= 1 << v
        self._place = place

    def parents_of(self, targets: Iterable[int]) -> tuple[int, ...]:
        """Return what experiments show, and so what tells their results apart."""
        return tuple([self.steps[self._place[v]][1] for v in sorted(targets)])

    def parts(self, nodes: int, targets: int) -> list[int]:
        """Split a chain component by more targets: `chain_leaders` on masks."""
        open_at: dict[int, list[int]] = {}  # a component's arrows in, and its nodes
        found, plain = [], nodes & ~targets
        for bit, parents, last in self.steps:
            if bit & plain:
                part = open_at.get(last)
                if part is None or part[0] & ~parents:
                    found.append(part := [parents, 0])
                part[1] |= bit
                open_at[bit] = part
        return [part for _, part in found if part & (part - 1)]


class PooledSizes(BranchAndBound):
    """Both cases: no pooled DAG may be left with too large a class."""

    POOL_SIZE = 200
    wants_a_good_start = True

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        self._pool: list[_PooledDAG] = []  # the last one to be of use comes first
        self._parts: Memo[tuple[_PooledDAG, int, int], tuple[int, list[int]]] = Memo(
            scorer.component.n
        )

    def score_below(self, targets: frozenset[int], limit: int) -> int | None:
        """Score exactly unless a DAG refutes the set, and pool its worst DAG."""
        mask, too_many = mask_of(targets), self._too_many(limit)
        for dag in self._pool:
            if self._left(dag, self.scorer.graph.everything, mask)[0] >= too_many:
                self._promote(dag)
                return None
        loss = self._learn(targets, limit)
        return loss if loss < limit else None

    def at_least(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Take the worst of the pooled DAGs, or add up their different classes."""
        graph, mask, size = self.scorer.graph, mask_of(chosen), 1
        classes: dict[tuple[int, ...], int] = {}
        for dag in self._pool:
            size, parts = self._left(dag, graph.everything, mask)
            for part in parts:
                if part >> v & 1:
                    size = size // graph.count(part) * self._left(dag, part, 1 << v)[0]
            classes[dag.parents_of(chosen | {v})] = size
            if size ** (1 + self.scorer.average) >= enough:
                self._promote(dag)
                break
        if self.scorer.average:
            return max(sum(size**2 for size in classes.values()), self.scorer.perfect)
        return max(classes.values(), default=1)

    def loss_with(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Score exactly, and pool the worst DAG."""
        return self._learn(chosen | {v}, enough)

    def _learn(self, targets: frozenset[int], enough: float) -> int:
        too_many = enough if enough == inf else self._too_many(int(enough))
        loss, order = self.scorer.worst_dag(targets, too_many)
        self._pool.insert(0, _PooledDAG(self.scorer.graph, order))
        del self._pool[self.POOL_SIZE :]
        if not self.scorer.average:
            return loss
        return loss**2 if loss >= too_many else self.scorer.loss(targets, enough)

    def narrow(self, region: Region, limit: int) -> list[int]:
        """Keep the candidates that can help to get below the limit on every DAG."""
        graph, costs = self.scorer.graph, self.costs
        chosen, too_many = mask_of(region.chosen), self._too_many(limit)
        spent = list(accumulate(sorted(costs[v] for v in region.candidates)))
        room, available = bisect_right(spent, region.budget), mask_of(region.candidates)
        # A candidate that leaves no money for another has to do the whole job.
        final = mask_of(
            v for v in region.candidates if costs[v] + spent[0] > region.budget
        )
        tightest, hardest = graph.everything, (0, 0)
        for dag in self._pool.copy():
            size, parts = self._left(dag, graph.everything, chosen)
            if size < too_many:
                continue
            before = available
            available &= ~final | self._enough_alone(
                dag, size, parts, final & available, too_many
            )
            # At best, each new target settles all of the component that it is in.
            reached = sorted((p for p in parts if p & available), key=graph.count)
            at_least = size // prod(map(graph.count, reached[-room:]))
            if at_least >= too_many or (
                available & ~final
                and self._left(dag, graph.everything, chosen | available)[0] >= too_many
            ):
                available = 0
            if available != before:
                self._promote(dag)
            if not available:
                return []
            if (at_least, size) > hardest:
                tightest, hardest = reached[-1], (at_least, size)

        def merit(v: int) -> float:
            inside = (graph.adjacent[v] & tightest).bit_count() * (tightest >> v & 1)
            return log(inside + 1e-9) - log(costs[v])

        return sorted(bits(available), key=merit, reverse=True)

    def _enough_alone(
        self, dag: _PooledDAG, size: int, parts: list[int], nodes: int, too_many: int
    ) -> int:
        """Return those of ``nodes`` that would bring a class below ``too_many``."""
        enough = 0
        for part in parts:
            rest = size // self.scorer.graph.count(part)
            # If a group is not enough together, none of its members is.
            groups = [list(bits(part & nodes))] if rest < too_many else []
            for group in filter(None, groups):
                if rest * self._left(dag, part, mask_of(group))[0] < too_many:
                    if half := len(group) // 2:
                        groups += group[:half], group[half:]
                    else:
                        enough |= 1 << group[0]
        return enough

    def _too_many(self, limit: int) -> int:
        """Return the smallest class on one DAG that puts the loss at the limit."""
        return isqrt(limit - 1) + 1 if self.scorer.average else limit

    def _promote(self, dag: _PooledDAG) -> None:
        self._pool.remove(dag)
        self._pool.insert(0, dag)

    def _left(self, dag: _PooledDAG, nodes: int, targets: int) -> tuple[int, list[int]]:
        """Return the DAGs that targets leave in one component, and its parts."""
        if (found := self._parts.get((dag, nodes, targets))) is None:
            self.scorer.clock.check()
            parts = dag.parts(nodes, targets)
            found = prod(map(self.scorer.graph.count, parts)), parts
            self._parts.keep((dag, nodes, targets), found, 3 + len(parts))
        return found
