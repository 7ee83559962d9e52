"""The best plan of a few experiments, each on several nodes.

Each target gets a *code*: the mask of the rounds that it is in. An edge is cut if the
codes of its ends differ. One experiment for each target would cut at least as much, so
everything that bounds plans of single nodes bounds batches too.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from ...scoring.objectives import Value
from ...scoring.scorer import Scorer
from ...support.clock import Clock, OutOfTimeError
from ...support.masks import bits, mask_of
from ..greedy import Target
from ..run import Listener, Run
from ..search.branching import BranchAndBound, Region
from ..search.chooser import branching_for
from ..search.parallel import Workers, shared_search
from .rounds import Sizes, codings, placements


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
        if not run.optimal:
            search.top_up()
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

    def report(self) -> None:
        if self._listener:
            self._listener(self.loss, self.floor)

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

    def top_up(self) -> None:
        """Fill free places with hubs, so that a search short of time still uses them.

        No hub shares a round with a neighbour. So all edges at the targets stay cut,
        and the quick scores of single-node plans apply.
        """
        run = self.run
        codes = {c: dict(batch.codes) for c, batch in self.batches.items()}
        used = [code for own in codes.values() for code in own.values()]
        left = [
            k - sum(code >> i & 1 for code in used) for i, k in enumerate(self.room)
        ]
        near = {
            (c, v): planner.scorer.open[v]
            for c, planner in enumerate(run.planners)
            for v in planner.priced
        }
        for c, v in sorted(near, key=lambda target: -len(near[target])):
            own = codes.get(c, {})
            taken = {code for u, code in own.items() if u in near[c, v]}
            free = [i for i, k in enumerate(left) if k and 1 << i not in taken]
            if free and v not in own:
                i = max(free, key=left.__getitem__)
                codes[c], left[i] = own | {v: 1 << i}, left[i] - 1
        self._consider(
            {c: Batch(run.scorers[c].joint_loss(own), own) for c, own in codes.items()}
        )

    def close_the_gap(self, workers: Workers) -> None:
        """Share the rounds as the floors suggest, solve those shares, and repeat."""
        run, known = self.run, dict[tuple[int, Sizes], Batch]()
        run.prepare()
        if self.floor < self.loss and len(run.planners) > 1:
            for planner in run.planners:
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
                    for rounds, rest in placements(sizes, left):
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


def _moved(batch: Batch, rounds: Sizes) -> Batch:
    """Put the i-th experiment of a batch into the i-th of these rounds."""
    codes = {
        v: mask_of(rounds[i] for i in bits(code)) for v, code in batch.codes.items()
    }
    return Batch(batch.loss, codes)
