"""Bounds on the number of DAGs left, from a pool of DAGs that have refuted plans.

A plan that leaves s DAGs on one of them has a worst loss of at least s. Its summed
loss is at least s * s, since each of those s DAGs leaves all s.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from math import inf, isqrt, log, prod
from typing import Self

from ...scoring.scorer import Scorer
from ...scoring.subgraphs import Subgraphs
from ...support.masks import bits, mask_of
from ...support.memo import Memo
from .branching import BranchAndBound, Region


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
        steps = self.steps
        if 4 * plain.bit_count() < len(steps):  # most parts are small
            steps = [
                steps[i] for i in sorted(map(self._place.__getitem__, bits(plain)))
            ]
        for bit, parents, last in steps:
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
        mask, too_many = self._mask(targets), self._too_many(limit)
        for dag in self._pool:
            if self._left(dag, self.scorer.graph.everything, mask)[0] >= too_many:
                self._promote(dag)
                return None
        loss = self._learn(targets, limit)
        return loss if loss < limit else None

    def at_least(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Take the worst of the pooled DAGs, or add up their different classes."""
        if not chosen and (worst := self.scorer.worst_sizes[v]):
            return max(worst**2 if self.scorer.average else worst, self.scorer.perfect)
        graph, mask = self.scorer.graph, self._mask(chosen)
        classes: dict[tuple[int, ...], int] = {}
        for dag in self._pool:
            size, parts = self._left(dag, graph.everything, mask)
            for part in parts:
                if part >> v & 1:
                    size = size // graph.count(part) * self._left(dag, part, 1 << v)[0]
            classes[dag.parents_of(chosen | self.scorer.given | {v})] = size
            if size ** (1 + self.scorer.average) >= enough:
                self._promote(dag)
                break
        if self.scorer.average:
            return max(sum(size**2 for size in classes.values()), self.scorer.perfect)
        return max(classes.values(), default=1)

    def loss_with(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Score exactly, and pool the worst DAG."""
        if not chosen and self.scorer.worst_sizes[v]:
            return self.scorer.loss([v], enough)
        return self._learn(chosen | {v}, enough)

    def learn_from(self, others: Sequence[Self]) -> None:
        """Take over the first one's pool."""
        self._pool = others[0]._pool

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
        chosen, too_many = self._mask(region.chosen), self._too_many(limit)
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
            at_least = self._floor(size, parts, available, region.budget, room)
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
                reached = (part for part in parts if part & available)
                tightest, hardest = max(reached, key=graph.count), (at_least, size)

        def merit(v: int) -> float:
            inside = (graph.adjacent[v] & tightest).bit_count() * (tightest >> v & 1)
            return log(inside + 1e-9) - log(costs[v])

        return sorted(bits(available), key=merit, reverse=True)

    @cached_property
    def _by_cost(self) -> list[tuple[int, int]]:
        """The nodes of each cost, cheapest first."""
        nodes: dict[int, list[int]] = {}
        for v, cost in enumerate(self.costs):
            nodes.setdefault(cost, []).append(v)
        return [(cost, mask_of(nodes[cost])) for cost in sorted(nodes)]

    @cached_property
    def _hub(self) -> int:
        """The mask of the node with most neighbours, unless arrows are known."""
        component = self.scorer.component
        hub = max(range(component.n), key=component.degree.__getitem__)
        return 0 if component.known else 1 << hub

    def _floor(
        self, size: int, parts: list[int], available: int, budget: int, room: int
    ) -> int:
        """Return a size that no affordable targets bring a class below."""
        graph, hub, factor = self.scorer.graph, self._hub & ~available, 1
        if home := next((part for part in parts if part & hub), 0):
            # If the hub comes first, a target settles one flower, not the whole part.
            # Each branch that gets no target adds as many again, which begin in it.
            factor = max(1, 1 + len(graph.branches(home ^ hub, 0)) - room)
            if factor > 1:
                flowers = graph.flowers(home ^ hub, hub)
                size = size // graph.count(home) * prod(map(graph.count, flowers))
                parts = [*flowers, *(part for part in parts if part != home)]
        reached = sorted((p for p in parts if p & available), key=graph.count)
        return factor * size // self._most_settled(reached, available, budget, room)

    def _most_settled(
        self, parts: list[int], available: int, budget: int, room: int
    ) -> int:
        """Bound the factor by which new targets shrink a class, given rising parts.

        At best, the cheapest candidate in a part settles all of it.
        """
        count = self.scorer.graph.count
        if budget > 64 or len(self._by_cost) == 1:
            return prod(map(count, parts[-room:]))
        best = [1] * (budget + 1)  # for each budget
        taken = Counter[int]()
        for part in reversed(parts):
            cost = next(c for c, nodes in self._by_cost if nodes & part & available)
            taken[cost] += cost
            if taken[cost] <= budget:  # else larger parts at this cost use it all up
                size = count(part)
                best[cost:] = map(max, best[cost:], [size * x for x in best])
        return best[budget]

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

    def _mask(self, targets: frozenset[int]) -> int:
        return mask_of(targets | self.scorer.given)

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
            count, size, parts, new = self.scorer.graph.count, 1, list[int](), targets
            whole = nodes
            # The search adds one target at a time, and that splits only its own part.
            for v in bits(targets) if 1 < targets.bit_count() <= 16 else ():
                if before := self._parts.get((dag, nodes, targets ^ 1 << v)):
                    whole, new = next((p for p in before[1] if p >> v & 1), 0), 1 << v
                    size = before[0] // count(whole) if whole else before[0]
                    parts = [p for p in before[1] if p != whole]
                    break
            pieces = dag.parts(whole, new)
            found = size * prod(map(count, pieces)), parts + pieces
            self._parts.keep((dag, nodes, targets), found, 3 + len(found[1]))
        return found
