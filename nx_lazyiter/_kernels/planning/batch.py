"""The best plan of a few experiments, each on several nodes.

Each target gets a *code*: the mask of the rounds that it is in. An edge is cut if the
codes of its ends differ. One experiment for each target would cut at least as much, so
everything that bounds plans of single nodes bounds batches too.
"""

from collections.abc import Hashable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from contextlib import suppress
from functools import partial
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple, TypeVar

from ..masks import bits, mask_of
from ..recursion import Clock, OutOfTimeError
from ..scoring.objectives import Value
from ..scoring.scorer import Scorer
from .bounds import branching_for
from .greedy import Target
from .parallel import Workers, shared_search
from .run import Listener, Run
from .search import BranchAndBound, Region

T = TypeVar("T", bound=Hashable)

Sizes = tuple[int, ...]  # the places taken, or left, in each round


class Batch(NamedTuple):
    """The codes of one component's targets, and their exact loss."""

    loss: int
    codes: Mapping[int, int]


class BatchAnswer(NamedTuple):
    """The nodes of each round, by their numbers in the whole graph."""

    experiments: list[list[int]]
    loss: Value
    floor: Value


def find_batch(
    run: Run, rounds: int, size: int, workers: Workers, listener: Listener | None
) -> BatchAnswer:
    """Search until the best batch is proved, or the time is up."""
    search, clock = _Batches(run, (size,) * rounds, listener), run.clock
    with clock.allowing(clock.left() / 2):
        run.spend(rounds, "exact", workers)
    search.pack()
    with suppress(OutOfTimeError):
        clock.check()
        with clock.allowing(clock.left() / 2):
            run.spend(rounds * size, "exact", workers)
        search.floor = run.floor
        search.pack()
        search.close_the_gap(workers)
    search.report()
    experiments: list[list[int]] = [[] for _ in range(rounds)]
    for c, batch in search.batches.items():
        for v, code in batch.codes.items():
            for i in bits(code):
                experiments[i].append(run.components[c].members[v])
    return BatchAnswer(
        sorted(map(sorted, filter(None, experiments))), search.loss, search.floor
    )


def codings(
    near: Mapping[T, AbstractSet[T]], room: Sizes, clock: Clock
) -> Iterator[tuple[dict[T, int], set[tuple[T, T]]]]:
    """Yield ways to fit nodes into the rounds, with the edges that each leaves uncut.

    None leaves all the edges that an earlier one does.
    """
    nodes = sorted(near, key=lambda v: -len(near[v]))
    found: list[set[tuple[T, T]]] = []

    def choices(
        codes: dict[T, int], left: Sizes, uncut: set[tuple[T, T]]
    ) -> Iterator[tuple[dict[T, int], Sizes, set[tuple[T, T]]]]:
        v, spare = nodes[len(codes)], sum(left) - len(nodes) + len(codes)
        rounds = sorted((i for i, k in enumerate(left) if k), key=lambda i: -left[i])
        taken = {codes[u] for u in near[v] if u in codes}
        for may_clash in False, True:
            for k in range(1, min(spare + 1, len(rounds)) + 1 if near[v] else 2):
                for code in map(
                    mask_of, combinations(rounds if near[v] else rounds[:1], k)
                ):
                    clock.check()
                    if (code in taken) == may_clash:
                        more = {(u, v) for u in near[v] if codes.get(u) == code}
                        rest = tuple(n - (code >> i & 1) for i, n in enumerate(left))
                        yield codes | {v: code}, rest, uncut | more

    stack = [iter([(dict[T, int](), room, set[tuple[T, T]]())])]
    while stack and set() not in found:
        if (state := next(stack[-1], None)) is None:
            stack.pop()
        elif not any(other <= state[2] for other in found):
            if len(state[0]) < len(nodes):
                stack.append(choices(*state))
            else:
                found.append(state[2])
                yield state[0], state[2]


class _Coded(BranchAndBound):
    """Searches sets of targets with a single-node search's bounds, and codes them."""

    def __init__(self, scorer: Scorer) -> None:
        super().__init__(scorer, [1] * scorer.component.n)
        self._singles = branching_for(scorer, self.costs)
        self.room: Sizes = ()
        self.codes: Mapping[int, int] = {}  # of the latest plan

    def score_below(self, targets: frozenset[int], limit: int) -> int | None:
        if (floor := self._singles.score_below(targets, limit)) is None:
            return None
        best, near = None, {v: self.scorer.open[v] & targets for v in sorted(targets)}
        for codes, uncut in codings(near, self.room, self.scorer.clock):
            if (loss := self.scorer.joint_loss(codes) if uncut else floor) < limit:
                best, limit, self.codes = loss, loss, codes
                if loss == floor:
                    break
        return best

    def narrow(self, region: Region, limit: int) -> list[int]:
        return self._singles.narrow(region, limit)


class _Batches:
    """The best batch so far, and for each component what is known of each share."""

    def __init__(self, run: Run, room: Sizes, listener: Listener | None) -> None:
        self.run, self.room, self._listener = run, room, listener
        self.batches: dict[int, Batch] = {}
        self.loss: Value = run.loss({})
        self.floor: Value = run.objective.unit
        self._searches: dict[int, _Coded] = {}
        self._proved: dict[tuple[int, Sizes], int] = {}
        self._reported: tuple[Value, Value] | None = None

    def report(self) -> None:
        if self._listener and self._reported != (self.loss, self.floor):
            self._reported = self.loss, self.floor
            self._listener(*self._reported)

    def pack(self) -> None:
        """Fit the plan of single nodes into the rounds, and keep it if better."""
        run, plans = self.run, self.run.plans
        near: dict[Target, set[Target]] = {
            (c, v): {(c, u) for u in run.scorers[c].open[v] & plan.targets}
            for c, plan in plans.items()
            for v in sorted(plan.targets)
        }
        codes, uncut = next(codings(near, self.room, Clock()))
        batches, is_short = {}, {c for (c, _), _ in uncut}
        for c, plan in plans.items():
            own = {v: codes[c, v] for v in plan.targets}
            batches[c] = Batch(
                run.scorers[c].joint_loss(own) if c in is_short else plan.loss, own
            )
        self._consider(batches)

    def close_the_gap(self, workers: Workers) -> None:
        """Share the rounds as the floors suggest, solve those shares, and repeat."""
        run, known = self.run, dict[tuple[int, Sizes], Batch]()
        run.prepare()
        for planner in (
            run.planners if self.floor < self.loss and run.planners[1:] else ()
        ):
            planner.solve(sum(self.room), 0, partial(shared_search, workers))
        while self.floor < self.loss:
            floor, shares = self._best_shares()
            self.floor = max(self.floor, floor)
            self.report()
            batches = dict[int, Batch]()
            for c, (sizes, rounds) in shares.items():
                if (c, sizes) not in known:
                    for batch in self._improvements(c, sizes):
                        known[c, sizes] = batch
                        self._consider(batches | {c: _moved(batch, rounds)})
                    self._proved[c, sizes] = known[c, sizes].loss
                batches[c] = _moved(known[c, sizes], rounds)
            self._consider(batches)

    def _improvements(self, c: int, sizes: Sizes) -> Iterator[Batch]:
        """Yield ever better batches for one component within its share."""
        planner, floor = self.run.planners[c], self._floor(c, sizes)
        search = self._searches.get(c) or self._searches.setdefault(
            c, _Coded(planner.scorer)
        )
        search.room, limit = sizes, planner.scorer.untouched
        yield Batch(limit, {})
        for plan in sorted(p for p in planner.plans.values() if p.cost <= sum(sizes)):
            if (loss := search.score_below(plan.targets, limit)) is not None:
                yield Batch(limit := loss, search.codes)
        plans = search.improvements(
            Region(frozenset(), planner.priced, sum(sizes)), limit
        )
        while limit > floor and (better := next(filter(None, plans), None)):
            yield Batch(limit := better.loss, search.codes)

    def _floor(self, c: int, sizes: Sizes) -> int:
        planner = self.run.planners[c]
        if not sizes:
            return planner.scorer.untouched
        return self._proved.get((c, sizes), planner.floor(sum(sizes)))

    def _best_shares(self) -> tuple[Value, dict[int, tuple[Sizes, Sizes]]]:
        """Solve the knapsack on the floors. Give each share, and its rounds."""
        run = self.run
        # For each way that the rounds can be left, up to their order: the least loss,
        # the places really left, and the shares as a linked list.
        states: dict[Sizes, tuple[Value, Sizes, Any]] = {
            self.room: (run.objective.unit, self.room, None)
        }
        for c, scorer in enumerate(run.scorers):
            grown: dict[Sizes, tuple[Value, Sizes, Any]] = {}
            for sizes in self._useful_shares(c):
                value = scorer.value(self._floor(c, sizes))
                for loss, left, shares in states.values():
                    total = run.objective.combine(loss, value)
                    for rounds, rest in _placements(sizes, left):
                        run.clock.check()
                        if (key := tuple(sorted(rest))) not in grown or total < grown[
                            key
                        ][0]:
                            grown[key] = total, rest, (c, sizes, rounds, shares)
            states = grown
        floor, _, shares = min(
            states.values(), key=lambda state: (state[0], -sum(state[1]))
        )
        chosen = {}
        while shares:
            c, sizes, rounds, shares = shares
            if sizes:
                chosen[c] = sizes, rounds
        return floor, chosen

    def _useful_shares(self, c: int) -> Iterator[Sizes]:
        """Yield the shares, largest round first, whose floor beats any smaller's."""
        n = len(self.run.planners[c].priced)
        rounds, size = min(len(self.room), n), min(self.room[0], n)
        if len(self.run.planners) == 1:
            yield (size,) * rounds
            return
        for padded in combinations_with_replacement(range(size, -1, -1), rounds):
            self.run.clock.check()
            sizes = tuple(filter(None, padded))
            smaller = (
                sorted(k - (i == j) for j, k in enumerate(sizes))
                for i in range(len(sizes))
            )
            floor = self._floor(c, sizes)
            if all(
                floor < self._floor(c, tuple(filter(None, s[::-1]))) for s in smaller
            ):
                yield sizes

    def _consider(self, batches: dict[int, Batch]) -> None:
        if (loss := self.run.loss(batches)) < self.loss:
            self.batches, self.loss = batches.copy(), loss
        self.report()


def _placements(sizes: Sizes, left: Sizes) -> list[tuple[Sizes, Sizes]]:
    """List the ways to put a share into distinct rounds, and what each leaves."""
    ways: dict[Any, tuple[Sizes, Sizes]] = {(): ((), left)}
    for k in sizes:
        ways = {
            tuple(sorted((n, i in (*used, j)) for i, n in enumerate(after))): (
                (*used, j),
                after,
            )
            for used, rest in ways.values()
            for j in range(len(rest))
            if j not in used and rest[j] >= k
            for after in [(*rest[:j], rest[j] - k, *rest[j + 1 :])]
        }
    return list(ways.values())


def _moved(batch: Batch, rounds: Sizes) -> Batch:
    """Put the i-th experiment of a batch into the i-th of these rounds."""
    codes = {
        v: mask_of(rounds[i] for i in bits(code)) for v, code in batch.codes.items()
    }
    return Batch(batch.loss, codes)
