"""Bounds on the edges left undirected.

On one DAG a set of targets orients the union of what its members orient. So a set
gains at most the sum of its members' gains, on each DAG and also on average. The
bits learnt on average behave in the same way.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...orienting.chains import parents_along
from ...scoring.objectives import WeightedEdges
from ...scoring.scorer import Scorer
from ...support.masks import bits, mask_of
from ...support.memo import Memo
from .branching import BranchAndBound, Region
from .coverage import Counts, shares_of, sift
from .relaxation import Needs, floors

_BITS_AN_EDGE = 16  # about the most, on average; finer weights are rounded down


class PooledEdges(BranchAndBound):
    """The worst case: a plan has to do well on each DAG that has refuted another."""

    POOL_BYTES = 64 * 2**20
    wants_a_good_start = True

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        # An edge takes one bit for each whole unit of its weight.
        self._unit, self._copies, self._edges = 1, None, scorer.component.edges
        if isinstance(scorer.objective, WeightedEdges):
            weights = scorer.objective.within(scorer.component)
            rough = sum(weights.values()) // (_BITS_AN_EDGE * len(weights))
            self._unit = max(math.gcd(*weights.values()), rough, 1)
            self._copies = {edge: w // self._unit for edge, w in weights.items()}
            self._edges = sum(self._copies.values())
        n, words = scorer.component.n, self._edges // 64 + 1
        # Bit e of _pool[v, :, d] says that target v orients edge e of DAG d.
        self._store = np.zeros((n, words, 0), dtype=np.uint64)
        self._room = max(2, min(400, self.POOL_BYTES // (8 * n * words)))
        self._last_used = np.zeros(0, dtype=np.int64)
        self._time = 0

    def score_below(self, targets: frozenset[int], limit: int) -> int | None:
        """Score exactly unless the pool refutes the set, and pool its worst DAG."""
        if (self._open(targets)[1] >= self._in_bits(limit)).any():
            return None
        loss = self._learn(targets, limit)
        return loss if loss < limit else None

    def at_least(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Take the worst of the pooled DAGs."""
        return int(self._open(chosen | {v})[1].max(initial=0)) * self._unit

    def loss_with(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Score exactly, and pool the worst DAG."""
        return self._learn(chosen | {v}, enough)

    def learn_from(self, others: Sequence[Self]) -> None:
        """Take over the first one's pool."""
        self._store, self._last_used = others[0]._store, others[0]._last_used
        self._time = others[0]._time

    def floors(self, region: Region) -> Iterator[int]:
        """Solve the linear programme over the pool."""
        from scipy.sparse import csr_array  # slow to import, so only on demand

        candidates = [v for v in region.candidates if self.costs[v] <= region.budget]
        oriented, dags = self._open(region.chosen)[0], []
        for d in np.argsort(-self._last_used)[:100] if candidates else ():
            self.scorer.clock.check()
            rows = np.vstack([oriented[:, d], self._pool[candidates, :, d]])
            flags = np.unpackbits(rows.view(np.uint8), axis=1, count=self._edges)
            columns = np.ascontiguousarray(flags[1:, flags[0] == 0].T)
            keys = np.packbits(columns, axis=1)
            keys = keys.view(f"V{keys.shape[1]}").ravel()
            _, first, worth = np.unique(keys, return_index=True, return_counts=True)
            dags.append(Needs(csr_array(columns[first]).astype(np.int64), worth))
        costs = [self.costs[v] for v in candidates]
        for floor in (
            floors(dags, costs, region.budget, self.scorer.clock) if dags else ()
        ):
            yield floor * self._unit

    def _learn(self, targets: frozenset[int], enough: float) -> int:
        loss, order = self.scorer.worst_dag(targets, enough)
        column, size = (
            _oriented_by_each(self.scorer, order, self._copies),
            len(self._last_used),
        )
        if size < self._room:
            if size == self._store.shape[2]:  # make room for more, but not one by one
                spare = min(1 + size // 4, self._room - size)
                self._store = np.pad(self._store, [(0, 0), (0, 0), (0, spare)])
            self._last_used = np.append(self._last_used, self._time)
        place = size if size < self._room else self._last_used.argmin()
        self._store[:, :, place], self._last_used[place] = column, self._time
        return loss

    @property
    def _pool(self) -> NDArray[np.uint64]:
        return self._store[:, :, : len(self._last_used)]

    def narrow(self, region: Region, limit: int) -> list[int]:
        """Keep the candidates that can help to get below the limit on every DAG."""
        (oriented, left), limit = self._open(region.chosen), self._in_bits(limit)
        short = np.flatnonzero(left >= limit)
        if not len(short):
            return region.candidates
        new = self._pool[region.candidates] & ~oriented
        gains = np.bitwise_count(new).sum(axis=1, dtype=np.int64).T[short]
        need = left[short, None] - (limit - 1)
        candidates, hardest = sift(shares_of(gains, need), region, self.costs)
        self._time += 1
        self._last_used[short[hardest]] = self._time
        return candidates

    def _in_bits(self, limit: int) -> int:
        return min(-(-limit // self._unit), self._edges + 1)

    def _open(self, targets: frozenset[int]) -> tuple[NDArray[np.uint64], Counts]:
        """Return each pooled DAG's oriented edges, and how many are left."""
        oriented = np.bitwise_or.reduce(
            self._pool[[*targets, *self.scorer.given]], axis=0
        )
        count = np.bitwise_count(oriented).sum(axis=0, dtype=np.int64)
        return oriented, self._edges - count


class MarginalGains(BranchAndBound):
    """The average case: a target gains no more than it did on any smaller set."""

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        self._losses: Memo[int, int] = Memo(scorer.component.n)
        self._latest: dict[int, tuple[int, int]] = {}  # a node's gain, and on which set

    def at_least(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Take off the least gain that the node has had on a subset."""
        mask = mask_of(chosen)
        loss = self._loss(mask)
        gain, subset = self._latest.get(v, (loss, 0))
        return loss - min(
            self._gain_at_most(mask, v, loss), loss if subset & ~mask else gain
        )

    def loss_with(self, chosen: frozenset[int], v: int, enough: float) -> int:
        """Score exactly, and remember the gain."""
        mask = mask_of(chosen)
        loss = self._loss(mask | 1 << v)
        self._latest[v] = self._loss(mask) - loss, mask
        return loss

    def score_below(self, targets: frozenset[int], limit: int) -> int | None:
        """Score exactly."""
        loss = self._loss(mask_of(targets))
        return loss if loss < limit else None

    def narrow(self, region: Region, limit: int) -> list[int]:
        """Replace old gains by exact ones, largest first, while they could matter."""
        chosen = mask_of(region.chosen)
        loss = self._loss(chosen)
        need = loss - (limit - 1)
        if need <= 0:
            return region.candidates
        gain = {v: self._gain_at_most(chosen, v, loss) for v in region.candidates}
        stale = {v for v in gain if chosen | 1 << v not in self._losses}
        while True:
            self.scorer.clock.check()
            shares = [shares_of(min(gain[v], need), need) for v in region.candidates]
            candidates, _ = sift(np.array([shares]), region, self.costs)
            if (v := next((v for v in candidates if v in stale), None)) is None:
                return candidates
            stale.remove(v)
            gain[v] = loss - self._loss(chosen | 1 << v)
            region = region._replace(candidates=candidates)

    def _gain_at_most(self, chosen: int, v: int, loss: int) -> int:
        known = self._losses
        for subset in (chosen, *(chosen ^ 1 << u for u in bits(chosen)), 0):
            if subset in known and subset | 1 << v in known:
                loss = min(loss, known[subset] - known[subset | 1 << v])
        if self.scorer.has_table:
            loss = min(loss, self.scorer.untouched - self.scorer.single_loss(v))
        return loss

    def _loss(self, targets: int) -> int:
        if (loss := self._losses.get(targets)) is None:
            nodes, scorer = list(bits(targets)), self.scorer
            loss = (
                scorer.single_loss(nodes[0]) if len(nodes) == 1 else scorer.loss(nodes)
            )
            self._losses.keep(targets, loss)
        return loss


def _oriented_by_each(
    scorer: Scorer,
    order: list[int],
    copies: Mapping[tuple[int, int], int] | None = None,
) -> NDArray[np.uint64]:
    """Return, for each node, the bits of the edges that it orients in one DAG.

    This is the pass of `chain_leaders` for all targets at once. List a node's
    parents in order: those whose edges get oriented come first, and
    ``arrows[w, v]`` is their number for node w and target v.
    """
    component, n = scorer.component, scorer.component.n
    place = {v: i for i, v in enumerate(order)}
    parents = {
        w: sorted(row, key=place.__getitem__)
        for w, row in parents_along(order, component.neighbours).items()
    }
    arrows = np.zeros((n, n), dtype=np.int16)
    for w in order[1:]:
        if not w % 64:
            scorer.clock.check()
        mine, last = parents[w], parents[w][-1]
        shared = 0
        while shared < len(mine) - 1 and mine[shared] == parents[last][shared]:
            shared += 1
        row = arrows[w]
        row[:] = arrows[last]
        if shared < len(parents[last]):  # else no entry can be above it
            row[row > shared] = len(mine)
        row[w] = row[last] = len(mine)
    # One column for each undirected edge: the place of its tail among the parents.
    places: list[Sequence[int]] = [range(len(parents[w])) for w in range(n)]
    for w in component.known.parents:
        places[w] = [i for i, u in enumerate(parents[w]) if u in component.lines[w]]
    if copies is not None:
        for w in range(n):
            times = [copies.get((min(u, w), max(u, w)), 0) for u in parents[w]]
            places[w] = [i for i, k in enumerate(times) for _ in range(k)]
    degrees = list(map(len, places))
    position = np.fromiter(chain.from_iterable(places), np.int16)
    packed = np.zeros((n, (len(position) // 64 + 1) * 8), dtype=np.uint8)
    for v in range(0, n, 256):  # a block at a time, since a flag takes a whole byte
        scorer.clock.check()
        flags = position < np.repeat(arrows[:, v : v + 256].T, degrees, axis=1)
        packed[v : v + 256, : -(-len(position) // 8)] = np.packbits(flags, axis=1)
    return packed.view(np.uint64)
