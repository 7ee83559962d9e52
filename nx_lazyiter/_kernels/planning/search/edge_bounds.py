"""Bounds on the worst case of edges, from a pool of DAGs that have refuted plans.

On one DAG a set of targets orients the union of what its members orient. So it gains
at most the sum of its members' gains, and has to gain enough on every DAG of the pool.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...orienting.chains import parents_along
from ...orienting.replay import arrows_into
from ...scoring.objectives import OrientedEdges, WeightedEdges
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes
from .branching import BranchAndBound, Plan, Region
from .coverage import Counts, shares_of, sift
from .relaxation import Needs, floors

_BITS_AN_EDGE = 16  # about the most, on average


class PooledEdges(BranchAndBound):
    """Edges in the worst case, with or without weights."""

    POOL_BYTES = 64 * 2**20
    gains_from_swaps = True

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        counts_edges = isinstance(scorer.objective, OrientedEdges | WeightedEdges)
        return counts_edges and not scorer.average

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        # An edge takes one bit for each whole unit of its weight. Rounding down keeps
        # what the pool says is left a floor.
        self._unit, self._bits = 1, scorer.component.edges
        self._copies = weights = scorer.objective.weights(scorer.component)
        if weights:
            rough = sum(weights.values()) // (_BITS_AN_EDGE * len(weights))
            self._unit = max(math.gcd(*weights.values()), rough, 1)
            self._copies = {edge: w // self._unit for edge, w in weights.items()}
            self._bits = sum(self._copies.values())
        n, words = scorer.component.n, self._bits // 64 + 1
        self._store = np.zeros((n, words, 0), dtype=np.uint64)
        self._capacity = max(2, min(400, self.POOL_BYTES // (8 * n * words)))
        self._last_used, self._time = np.zeros(0, dtype=np.int64), 0

    @property
    def _pool(self) -> NDArray[np.uint64]:
        """Bit e of ``[v, :, d]`` says that the target v orients edge e of DAG d."""
        return self._store[:, :, : len(self._last_used)]

    def score_below(self, targets: Nodes, limit: int, clock: Clock) -> Plan | None:
        if (self._open(targets)[1] >= self._in_bits(limit)).any():
            return None
        return self.if_below(limit, self._learn(targets, limit, clock), targets)

    def at_least(self, chosen: Nodes, v: int, enough: float, clock: Clock) -> int:
        return int(self._open(chosen | {v})[1].max(initial=0)) * self._unit

    def loss_with(self, chosen: Nodes, v: int, enough: float, clock: Clock) -> int:
        return self._learn(chosen | {v}, enough, clock)

    def learn_from(self, other: Self) -> None:
        self._store, self._time = other._store, other._time
        self._last_used = other._last_used

    def narrow(self, region: Region, limit: int, clock: Clock) -> list[int]:
        (oriented, left), limit = self._open(region.chosen), self._in_bits(limit)
        short = np.flatnonzero(left >= limit)  # the DAGs on which more is needed
        if not len(short):
            return region.candidates
        new = self._pool[region.candidates] & ~oriented
        gains = np.bitwise_count(new).sum(axis=1, dtype=np.int64).T[short]
        need = left[short, None] - (limit - 1)
        candidates, hardest = sift(shares_of(gains, need), region, self.costs)
        self._time += 1
        self._last_used[short[hardest]] = self._time
        return candidates

    def floors(self, region: Region, clock: Clock) -> Iterator[int]:
        """Solve the linear programme over the DAGs that were of use most lately."""
        from scipy.sparse import csr_array  # slow to import, so only on demand

        candidates = [v for v in region.candidates if self.costs[v] <= region.budget]
        if not candidates or not len(self._last_used):
            return
        oriented, dags = self._open(region.chosen)[0], []
        for d in np.argsort(-self._last_used)[:100]:
            clock.check()
            rows = np.vstack([oriented[:, d], self._pool[candidates, :, d]])
            flags = np.unpackbits(rows.view(np.uint8), axis=1, count=self._bits)
            columns = np.ascontiguousarray(flags[1:, flags[0] == 0].T)
            # Edges that the same candidates orient are taken together.
            keys = np.packbits(columns, axis=1)
            keys = keys.view(f"V{keys.shape[1]}").ravel()
            _, first, worth = np.unique(keys, return_index=True, return_counts=True)
            dags.append(Needs(csr_array(columns[first]).astype(np.int64), worth))
        costs = [self.costs[v] for v in candidates]
        for floor in floors(dags, costs, region.budget, clock):
            yield floor * self._unit

    def _in_bits(self, limit: int) -> int:
        """Return the fewest bits that put the loss at the limit."""
        return min(-(-limit // self._unit), self._bits + 1)

    def _open(self, targets: Nodes) -> tuple[NDArray[np.uint64], Counts]:
        """Return each pooled DAG's oriented edges, and how many are left."""
        oriented = np.bitwise_or.reduce(self._pool[[*targets, *self.scorer.given]])
        count = np.bitwise_count(oriented).sum(axis=0, dtype=np.int64)
        return oriented, self._bits - count

    def _learn(self, targets: Nodes, enough: float, clock: Clock) -> int:
        """Score exactly, and pool the worst DAG, if need be in place of an idle one."""
        loss, order = self.scorer.worst_dag(targets, clock, enough)
        column, size = self._oriented_by_each(order, clock), len(self._last_used)
        if size < self._capacity:
            if size == self._store.shape[2]:  # make room for more, but not one by one
                spare = min(1 + size // 4, self._capacity - size)
                self._store = np.pad(self._store, [(0, 0), (0, 0), (0, spare)])
            self._last_used = np.append(self._last_used, self._time)
        place = size if size < self._capacity else self._last_used.argmin()
        self._store[:, :, place], self._last_used[place] = column, self._time
        return loss

    def _oriented_by_each(self, order: list[int], clock: Clock) -> NDArray[np.uint64]:
        """Return, for each node, the bits of the edges that it orients in one DAG."""
        component, n = self.scorer.component, len(order)
        place = {v: i for i, v in enumerate(order)}
        parents = {
            w: sorted(row, key=place.__getitem__)
            for w, row in parents_along(order, component.neighbours).items()
        }
        # Each bit stands for an undirected edge: the place of its tail among parents.
        places: list[Sequence[int]] = [range(len(parents[w])) for w in range(n)]
        for w in component.known.parents:
            places[w] = [i for i, u in enumerate(parents[w]) if u in component.lines[w]]
        if self._copies:
            for w, mine in parents.items():
                times = [self._copies.get((min(u, w), max(u, w)), 0) for u in mine]
                places[w] = [i for i, k in enumerate(times) for _ in range(k)]
        arrows, degrees = arrows_into(parents, clock), list(map(len, places))
        position = np.fromiter(chain.from_iterable(places), np.int16)
        packed = np.zeros((n, (self._bits // 64 + 1) * 8), dtype=np.uint8)
        for v in range(0, n, 256):  # a block at a time, since a flag takes a whole byte
            clock.check()
            flags = position < np.repeat(arrows[:, v : v + 256].T, degrees, axis=1)
            packed[v : v + 256, : -(-self._bits // 8)] = np.packbits(flags, axis=1)
        return packed.view(np.uint64)
