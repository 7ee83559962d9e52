"""The optimal batch: a few experiments, each on a limited number of nodes.

A target's *code* is the mask of the rounds that it is in, and an edge is cut if its
ends differ in code. One experiment for each target would cut at least those edges. So
the problem with single-node experiments is a relaxation, and all its lower bounds hold.
The branch and bound runs over sets of targets, and each set that survives has its
assignments to rounds listed and scored. A knapsack on lower bounds shares the places in
the rounds between the components. The time is exponential in the number of places.

For the problem and greedy methods, see S. Sussex, C. Uhler and A. Krause, "Near-optimal
multi-perturbation experimental design for causal structure learning", NeurIPS 2021.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from ...scoring.objectives import LabelInvariantObjective, Value
from ...support.clock import Clock, OutOfTimeError
from ...support.masks import Nodes, bits, mask_of
from ..anytime.schedule import AnytimeSchedule
from ..clique_bound import unmarked_cliques
from ..run import Listener, Run
from ..search.branch_and_bound import BranchAndBound, Plan, Subproblem
from ..search.chooser import branch_and_bound_for
from ..search.context import Context
from ..solver import Target
from .cut_edges import clique_lower_bound, greedy_max_cut, uncut_edges
from .rounds import Sizes, codings, placements

_LARGE = 10  # nodes in a clique, and places for them: too many codings to list

# For each way that the rounds can be left, up to their order: the least loss, the
# places really left, and the shares as a linked list.
_States = dict[Sizes, tuple[Value, Sizes, Any]]


class BatchAnswer(NamedTuple):
    """The nodes of each round, by their numbers in the whole graph."""

    experiments: list[list[int]]
    loss: Value
    lower_bound: Value


def find_batch(
    run: Run, rounds: int, size: int, context: Context, listener: Listener | None
) -> BatchAnswer:
    """Search until the best batch is proved, or the time is up."""
    clock = context.clock
    if clock.is_timed:
        context = context._replace(schedule=AnytimeSchedule())
    search = _Batches(run, (size,) * rounds, context, listener)
    if not rounds:
        search.raise_lower_bound(search.loss)
        return BatchAnswer([], search.loss, search.lower_bound)

    def plan_singles(budget: int) -> None:
        run.spend(budget, "exact", context._replace(clock=clock.share(1 / 2)), None)

    plan_singles(rounds)  # one node for each round
    search.pack()
    with suppress(OutOfTimeError):
        clock.check()
        if clock.is_timed:
            search.prepare_fallback(clock.share(1 / 4))
        # With an experiment for each place in the rounds, no batch could do better.
        plan_singles(rounds * size)
        search.raise_lower_bound(run.lower_bound)
        if not run.optimal:
            search.fill_with_hubs()
        search.pack()
        search.bound_by_large_cliques()
        search.close_the_gap()
    search.fall_back()
    experiments: list[list[int]] = [[] for _ in range(rounds)]
    for c, plan in search.plans.items():
        for v, code in plan.codes:
            for i in bits(code):
                experiments[i].append(run.components[c].members[v])
    found = sorted(map(sorted, filter(None, experiments)))
    return BatchAnswer(found, search.loss, search.lower_bound)


class _BatchSearch(BranchAndBound):
    """Searches sets of targets with the bounds of ``singles``, and assigns rounds."""

    def __init__(self, singles: BranchAndBound, capacities: Sizes) -> None:
        super().__init__(singles.scorer, singles.costs)
        self._singles = singles
        self._capacities = capacities

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        apart = self._singles.score_below(targets, cutoff, clock)
        if apart is None:
            return None
        best = None
        near = {v: self.scorer.uncut[v] & targets for v in sorted(targets)}
        twin = {v: self.scorer.twin[v] for v in targets}
        for codes, uncut in codings(near, self._capacities, clock, twin):
            loss = self.scorer.multi_node_loss(codes, clock) if uncut else apart.loss
            if loss < cutoff:
                best = _coded(loss, codes)
                cutoff = loss
                if loss == apart.loss:
                    break
        return best

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        return self._singles.prune(subproblem, cutoff, clock)


class _Batches:
    """The incumbent batch, its lower bound, and the subproblems solved so far.

    A component's *share* is the number of places that it gets in each round.
    """

    def __init__(
        self, run: Run, capacities: Sizes, context: Context, listener: Listener | None
    ) -> None:
        self.run = run
        self.capacities = capacities
        self._listener = listener
        self._context = context
        self._clock = context.clock
        self.plans: dict[int, Plan] = {}
        self.loss: Value = run.loss({})
        self.lower_bound: Value = run.objective.unit
        self._singles: dict[int, BranchAndBound] = {}
        self._proved: dict[tuple[int, Sizes], Plan] = {}
        self._fallback: dict[int, Plan] = {}

    def report(self) -> None:
        if self._listener:
            self._listener(self.loss, self.lower_bound)

    def raise_lower_bound(self, lower_bound: Value) -> None:
        self.lower_bound = max(self.lower_bound, lower_bound)
        self.report()

    def pack(self) -> None:
        """Fit the best plan of single nodes into the rounds, and keep it if better."""
        run = self.run
        near: dict[Target, set[Target]] = {
            (c, v): {(c, u) for u in run.scorers[c].uncut[v] & plan.targets}
            for c, plan in run.plans.items()
            for v in sorted(plan.targets)
        }
        codes, uncut = next(codings(near, self.capacities, Clock()))
        plans = {}
        is_short = {c for (c, _), _ in uncut}
        for c, plan in run.plans.items():
            own = {v: codes[c, v] for v in plan.targets}
            plans[c] = self._scored(c, own) if c in is_short else _coded(plan.loss, own)
        self._consider(plans)

    def fill_with_hubs(self) -> None:
        """Fill free places with hubs, so that a search short of time still uses them.

        No hub shares a round with a neighbour. So all edges at the targets stay cut,
        and the quick scores of single-node plans apply.
        """
        codes = {c: dict(plan.codes) for c, plan in self.plans.items()}
        every = (code for own in codes.values() for code in own.values())
        used = Counter(i for code in every for i in bits(code))
        left = [k - used[i] for i, k in enumerate(self.capacities)]
        near = {
            (c, v): planner.scorer.uncut[v]
            for c, planner in enumerate(self.run.planners)
            for v in planner.priced
        }
        for c, v in sorted(near, key=lambda target: -len(near[target])):
            own = codes.get(c, {})
            taken = {code for u, code in own.items() if u in near[c, v]}
            free = [i for i, k in enumerate(left) if k and 1 << i not in taken]
            if free and v not in own:
                i = max(free, key=left.__getitem__)
                codes[c], left[i] = own | {v: 1 << i}, left[i] - 1
        self._consider({c: self._scored(c, own) for c, own in codes.items()})

    def prepare_fallback(self, clock: Clock) -> None:
        """Score the fallback batch, which cuts most edges.

        It is used only if it is strictly better than the incumbent, or meets the bound.
        """
        with suppress(OutOfTimeError):
            lines = uncut_edges(self.run.scorers, clock)
            codes = dict[int, dict[int, int]]()
            found = greedy_max_cut(lines, [*self.run.costs], self.capacities, clock)
            for (c, v), code in found.items():
                codes.setdefault(c, {})[v] = code
            self._fallback = {
                c: _coded(self.run.scorers[c].multi_node_loss(own, clock), own)
                for c, own in codes.items()
            }

    def fall_back(self) -> None:
        """Take the fallback batch, if it is strictly better than the incumbent."""
        self._consider(self._fallback)

    def bound_by_large_cliques(self) -> None:
        """Raise the bound by large cliques, and take the fallback if it meets that."""
        run = self.run
        places = sum(self.capacities)
        objective = run.objective
        if self.lower_bound == self.loss or places < _LARGE or run.scorers[0].average:
            return
        sizes = [max(map(len, unmarked_cliques(p.scorer))) for p in run.planners]
        if (
            not isinstance(objective, LabelInvariantObjective)
            or max(sizes, default=0) < _LARGE
        ):
            return
        with suppress(OutOfTimeError):
            clock = self._clock.share(1 / 2)
            lower_bounds = [
                max(
                    clique_lower_bound(
                        objective, k, len(self.capacities), places, clock
                    ),
                    p.lower_bound(places),
                )
                for k, p in zip(sizes, run.planners, strict=True)
            ]
            self.raise_lower_bound(objective.combine_all(lower_bounds))
            if not self._fallback:
                self.prepare_fallback(clock)
            if run.loss(self._fallback) == self.lower_bound:
                self.fall_back()

    def close_the_gap(self) -> None:
        """Share the places as the bounds suggest, solve those shares, and repeat.

        Solving a share replaces its lower bound by its optimum. Once the best way to
        share uses only solved shares, it is optimal.
        """
        run = self.run
        run.prepare(sum(self.capacities), self._clock)
        if self.lower_bound < self.loss and len(run.planners) > 1:
            for planner in run.planners:
                planner.solve(sum(self.capacities), 0, self._context)
        while self.lower_bound < self.loss:
            lower_bound, shares = self._best_shares()
            self.raise_lower_bound(lower_bound)
            plans = dict[int, Plan]()
            for c, (sizes, rounds) in shares.items():
                if (c, sizes) not in self._proved:
                    for best in self._improving_plans(c, sizes):
                        self._consider(plans | {c: _moved(best, rounds)})
                        if self.loss == self.lower_bound:
                            return
                    self._proved[c, sizes] = best
                plans[c] = _moved(self._proved[c, sizes], rounds)
            self._consider(plans)

    def _improving_plans(self, c: int, sizes: Sizes) -> Iterator[Plan]:
        """Yield ever better batches for one component within its share."""
        planner = self.run.planners[c]
        lower_bound = self._lower_bound(c, sizes)
        if c not in self._singles:  # its pool serves every share
            # The planner's memo tables depend on how its race went, and would make the
            # choice among equal batches differ from run to run.
            scorer = planner.scorer.fresh_copy()
            self._singles[c] = branch_and_bound_for(scorer, [1] * len(planner.costs))
        search = _BatchSearch(self._singles[c], sizes)
        best = _coded(planner.scorer.initial_loss, {})
        yield best
        singles = self.run.plans.get(c)
        if singles is None or singles.cost != sum(sizes):
            singles = planner.optimum(sum(sizes), self._context)
            singles = planner.first_in_node_order(singles, self._context)
        best = search.score_below(singles.targets, best.loss, self._clock) or best
        yield best
        subproblem = Subproblem(frozenset(), planner.priced, sum(sizes))
        if best.loss > lower_bound:
            steps = search.improving_plans(subproblem, best.loss, self._clock)
            for plan in filter(None, steps):
                yield plan
                if plan.loss == lower_bound:
                    return

    def _lower_bound(self, c: int, sizes: Sizes) -> int:
        planner = self.run.planners[c]
        if not sizes:
            return planner.scorer.initial_loss
        best = self._proved.get((c, sizes))
        return best.loss if best else planner.lower_bound(sum(sizes))

    def _best_shares(self) -> tuple[Value, dict[int, tuple[Sizes, Sizes]]]:
        """Solve the knapsack on the lower bounds. Return its value and the shares."""
        run = self.run
        states: _States = {self.capacities: (run.objective.unit, self.capacities, None)}
        for c, scorer in enumerate(run.scorers):
            grown: _States = {}
            for sizes in self._useful_shares(c):
                value = scorer.value(self._lower_bound(c, sizes))
                for loss, left, shares in states.values():
                    total = run.objective.combine(loss, value)
                    for rounds, rest in placements(sizes, left):
                        self._clock.check()
                        key = tuple(sorted(rest))
                        if key not in grown or total < grown[key][0]:
                            grown[key] = total, rest, (c, sizes, rounds, shares)
            states = grown
        lower_bound, _, shares = min(states.values(), key=lambda x: (x[0], -sum(x[1])))
        chosen = {}
        while shares:
            c, sizes, rounds, shares = shares
            if sizes:
                chosen[c] = sizes, rounds
        return lower_bound, chosen

    def _useful_shares(self, c: int) -> Iterator[Sizes]:
        """Yield each share whose lower bound is below that of every smaller share."""
        n = len(self.run.planners[c].priced)
        rounds = min(len(self.capacities), n)
        size = min(self.capacities[0], n)
        if len(self.run.planners) == 1:
            yield (size,) * rounds
            return
        for padded in combinations_with_replacement(range(size, -1, -1), rounds):
            self._clock.check()
            sizes = tuple(filter(None, padded))
            lower_bound = self._lower_bound(c, sizes)
            if all(
                lower_bound < self._lower_bound(c, less)
                for less in _one_place_less(sizes)
            ):
                yield sizes

    def _scored(self, c: int, codes: Mapping[int, int]) -> Plan:
        return _coded(self.run.scorers[c].multi_node_loss(codes, self._clock), codes)

    def _consider(self, plans: dict[int, Plan]) -> None:
        if self.run.loss(plans) < self.loss:
            self.plans, self.loss = plans.copy(), self.run.loss(plans)
        self.report()


def _coded(loss: int, codes: Mapping[int, int]) -> Plan:
    return Plan(loss, len(codes), frozenset(codes), tuple(codes.items()))


def _moved(plan: Plan, rounds: Sizes) -> Plan:
    """Put the i-th experiment of a batch into the i-th of these rounds."""
    codes = {v: mask_of(rounds[i] for i in bits(code)) for v, code in plan.codes}
    return _coded(plan.loss, codes)


def _one_place_less(sizes: Sizes) -> Iterator[Sizes]:
    for i, k in enumerate(sizes):
        less = (*sizes[:i], k - 1, *sizes[i + 1 :])
        yield tuple(sorted(filter(None, less), reverse=True))
