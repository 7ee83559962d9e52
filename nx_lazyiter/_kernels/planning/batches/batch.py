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


class _Sharing(NamedTuple):
    """A state of the knapsack: some components have their shares of the places."""

    loss: Value  # the total of their lower bounds
    left: Sizes  # the places that are left in each round
    # A linked list. Each link has a component, its share, the rounds that this lies
    # in, and the link before. It ends with None.
    shares: Any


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
    capacities = (size,) * rounds
    search = _Batches(run, capacities, context, listener)
    if rounds == 0:
        search.raise_lower_bound(search.loss)
        return BatchAnswer([], search.loss, search.lower_bound)

    def plan_singles(budget: int) -> None:
        """Leave in ``run`` the best plan of so many single-node experiments."""
        half_the_time = context._replace(clock=clock.share(1 / 2))
        run.spend(budget, "exact", half_the_time, listener=None)

    # The first incumbent has one node in each round.
    plan_singles(rounds)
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
    return BatchAnswer(search.experiments(), search.loss, search.lower_bound)


class _BatchSearch(BranchAndBound):
    """Searches sets of targets with the bounds of ``singles``, and assigns rounds."""

    def __init__(self, singles: BranchAndBound, capacities: Sizes) -> None:
        super().__init__(singles.scorer, singles.costs)
        self._singles = singles
        self._capacities = capacities

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        """Return the best batch on these targets, if its loss is below ``cutoff``."""
        # No assignment to rounds does better than an experiment for each target.
        apart = self._singles.score_below(targets, cutoff, clock)
        if apart is None:
            return None

        best = None
        near = {v: self.scorer.uncut[v] & targets for v in sorted(targets)}
        twin = {v: self.scorer.twin[v] for v in targets}
        for codes, uncut in codings(near, self._capacities, clock, twin):
            # Codes that cut all edges between targets do as well as those experiments.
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

        self.plans: dict[int, Plan] = {}  # the incumbent, by component
        self.loss: Value = run.loss({})
        self.lower_bound: Value = run.objective.unit

        self._singles: dict[int, BranchAndBound] = {}  # each component's search
        self._proved: dict[tuple[int, Sizes], Plan] = {}  # by component and share
        self._fallback: dict[int, Plan] = {}  # a heuristic batch, by component

    def experiments(self) -> list[list[int]]:
        """List the incumbent's nodes in each round that has any, sorted."""
        rounds: list[list[int]] = [[] for _ in self.capacities]
        for c, plan in self.plans.items():
            members = self.run.components[c].members
            for v, code in plan.codes:
                for i in bits(code):
                    rounds[i].append(members[v])
        return sorted(sorted(nodes) for nodes in rounds if nodes)

    def report(self) -> None:
        if self._listener:
            self._listener(self.loss, self.lower_bound)

    def raise_lower_bound(self, lower_bound: Value) -> None:
        self.lower_bound = max(self.lower_bound, lower_bound)
        self.report()

    def pack(self) -> None:
        """Fit the best plan of single nodes into the rounds, and keep it if better."""
        run = self.run
        near: dict[Target, set[Target]] = {}
        for c, plan in run.plans.items():
            for v in sorted(plan.targets):
                adjacent_targets = run.scorers[c].uncut[v] & plan.targets
                near[c, v] = {(c, u) for u in adjacent_targets}
        codes, uncut = next(codings(near, self.capacities, Clock()))

        # A component's loss changes only if an edge between its targets stays uncut.
        has_uncut_edge = {c for (c, _), _ in uncut}
        plans = {}
        for c, plan in run.plans.items():
            own = {v: codes[c, v] for v in plan.targets}
            if c in has_uncut_edge:
                plans[c] = self._scored(c, own)
            else:
                plans[c] = _coded(plan.loss, own)
        self._consider(plans)

    def fill_with_hubs(self) -> None:
        """Fill free places with hubs, so that a search short of time still uses them.

        No hub shares a round with a neighbour. So all edges at the targets stay cut,
        and the quick scores of single-node plans apply.
        """
        codes = {c: dict(plan.codes) for c, plan in self.plans.items()}
        places_left = list(self.capacities)
        for own in codes.values():
            for code in own.values():
                for i in bits(code):
                    places_left[i] -= 1

        near = {
            (c, v): planner.scorer.uncut[v]
            for c, planner in enumerate(self.run.planners)
            for v in planner.priced
        }
        hubs_first = sorted(near, key=lambda target: -len(near[target]))
        for c, v in hubs_first:
            own = codes.get(c, {})
            taken = {code for u, code in own.items() if u in near[c, v]}
            open_rounds = [
                i
                for i, places in enumerate(places_left)
                if places > 0 and (1 << i) not in taken
            ]
            if open_rounds and v not in own:
                emptiest = max(open_rounds, key=lambda i: places_left[i])
                codes[c] = own | {v: 1 << emptiest}
                places_left[emptiest] -= 1
        self._consider({c: self._scored(c, own) for c, own in codes.items()})

    def prepare_fallback(self, clock: Clock) -> None:
        """Score the fallback batch, which cuts most edges.

        It is used only if it is strictly better than the incumbent, or meets the bound.
        """
        with suppress(OutOfTimeError):
            lines = uncut_edges(self.run.scorers, clock)
            found = greedy_max_cut(lines, list(self.run.costs), self.capacities, clock)
            codes = dict[int, dict[int, int]]()  # by component, and then by node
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
        objective = run.objective
        rounds = len(self.capacities)
        places = sum(self.capacities)
        if self.lower_bound == self.loss or places < _LARGE:
            return

        # The bound is for the worst case, and needs a loss that ignores node labels.
        if run.scorers[0].average or not isinstance(objective, LabelInvariantObjective):
            return
        clique_sizes = [
            max(len(clique) for clique in unmarked_cliques(planner.scorer))
            for planner in run.planners
        ]
        if max(clique_sizes, default=0) < _LARGE:
            return

        with suppress(OutOfTimeError):
            clock = self._clock.share(1 / 2)
            lower_bounds = []
            for planner, size in zip(run.planners, clique_sizes, strict=True):
                by_clique = clique_lower_bound(objective, size, rounds, places, clock)
                lower_bounds.append(max(by_clique, planner.lower_bound(places)))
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
        places = sum(self.capacities)
        run.prepare(places, self._clock)

        # To share the places, each component needs a bound for every number of them.
        if self.lower_bound < self.loss and len(run.planners) > 1:
            for planner in run.planners:
                planner.solve(highest=places, lowest=0, context=self._context)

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
                    self._proved[c, sizes] = best  # the last one is optimal
                plans[c] = _moved(self._proved[c, sizes], rounds)
            self._consider(plans)

    def _improving_plans(self, c: int, sizes: Sizes) -> Iterator[Plan]:
        """Yield ever better batches for one component within its share."""
        planner = self.run.planners[c]
        places = sum(sizes)
        lower_bound = self._lower_bound(c, sizes)
        search = _BatchSearch(self._search_of(c), sizes)

        best = _coded(planner.scorer.initial_loss, codes={})
        yield best

        # The best targets for single-node experiments are a good first guess.
        singles = self.run.plans.get(c)
        if singles is None or singles.cost != places:
            singles = planner.optimum(places, self._context)
            singles = planner.first_in_node_order(singles, self._context)
        better = search.score_below(singles.targets, best.loss, self._clock)
        if better is not None:
            best = better
        yield best
        if best.loss <= lower_bound:
            return

        root = Subproblem(chosen=frozenset(), candidates=planner.priced, budget=places)
        for plan in search.improving_plans(root, best.loss, self._clock):
            if plan is not None:
                yield plan
                if plan.loss == lower_bound:
                    return

    def _search_of(self, c: int) -> BranchAndBound:
        """Return a component's search, whose scenarios serve every share."""
        if c not in self._singles:
            # The planner's memo tables depend on how its race went, and would make the
            # choice among equal batches differ from run to run.
            planner = self.run.planners[c]
            scorer = planner.scorer.fresh_copy()
            unit_costs = [1] * len(planner.costs)
            self._singles[c] = branch_and_bound_for(scorer, unit_costs)
        return self._singles[c]

    def _lower_bound(self, c: int, sizes: Sizes) -> int:
        """Return the optimum of a share if it is solved, or else a bound on it."""
        planner = self.run.planners[c]
        if not sizes:
            return planner.scorer.initial_loss
        best = self._proved.get((c, sizes))
        return best.loss if best else planner.lower_bound(sum(sizes))

    def _best_shares(self) -> tuple[Value, dict[int, tuple[Sizes, Sizes]]]:
        """Solve the knapsack on the lower bounds.

        Return its value and, for each component that gets a share, that share and the
        rounds that it lies in.
        """
        states = [_Sharing(self.run.objective.unit, self.capacities, shares=None)]
        for c in range(len(self.run.scorers)):
            states = self._with_shares_for(c, states)

        # Of equally good ways, the one that leaves most places wins.
        best = min(states, key=lambda state: (state.loss, -sum(state.left)))
        chosen = {}
        link = best.shares
        while link is not None:
            c, sizes, rounds, link = link
            if sizes:
                chosen[c] = sizes, rounds
        return best.loss, chosen

    def _with_shares_for(self, c: int, states: list[_Sharing]) -> list[_Sharing]:
        """Extend each state of the knapsack by each useful share of one component."""
        scorer = self.run.scorers[c]
        combine = self.run.objective.combine

        # The order of the rounds does not matter. So of the states that leave the same
        # places in some order, only the best is kept.
        best: dict[Sizes, _Sharing] = {}
        for sizes in self._useful_shares(c):
            value = scorer.value(self._lower_bound(c, sizes))
            for loss, left, shares in states:
                total = combine(loss, value)
                for rounds, rest in placements(sizes, left):
                    self._clock.check()
                    key = tuple(sorted(rest))
                    if key not in best or total < best[key].loss:
                        link = c, sizes, rounds, shares
                        best[key] = _Sharing(total, rest, link)
        return list(best.values())

    def _useful_shares(self, c: int) -> Iterator[Sizes]:
        """Yield each share whose lower bound is below that of every smaller share."""
        # A component can use no more rounds, or places in one, than it has candidates.
        candidates = len(self.run.planners[c].priced)
        rounds = min(len(self.capacities), candidates)
        size = min(self.capacities[0], candidates)
        if len(self.run.planners) == 1:
            yield (size,) * rounds
            return

        # A share lists its places largest first, and leaves out the empty rounds.
        falling = range(size, -1, -1)
        for padded in combinations_with_replacement(falling, rounds):
            self._clock.check()
            sizes = tuple(filter(None, padded))
            lower_bound = self._lower_bound(c, sizes)
            if all(
                lower_bound < self._lower_bound(c, less)
                for less in _one_place_less(sizes)
            ):
                yield sizes

    def _scored(self, c: int, codes: Mapping[int, int]) -> Plan:
        loss = self.run.scorers[c].multi_node_loss(codes, self._clock)
        return _coded(loss, codes)

    def _consider(self, plans: dict[int, Plan]) -> None:
        """Make a batch the incumbent, if it is better."""
        loss = self.run.loss(plans)
        if loss < self.loss:
            self.plans = plans.copy()
            self.loss = loss
        self.report()


def _coded(loss: int, codes: Mapping[int, int]) -> Plan:
    """Return the plan of a batch, whose cost is its number of targets."""
    targets = frozenset(codes)
    return Plan(loss, len(targets), targets, codes=tuple(codes.items()))


def _moved(plan: Plan, rounds: Sizes) -> Plan:
    """Put the i-th experiment of a batch into the i-th of these rounds."""
    codes = {v: mask_of(rounds[i] for i in bits(code)) for v, code in plan.codes}
    return _coded(plan.loss, codes)


def _one_place_less(sizes: Sizes) -> Iterator[Sizes]:
    """Yield the shares that have one place less in one round."""
    for i, size in enumerate(sizes):
        less = list(sizes)
        if size > 1:
            less[i] -= 1
        else:
            del less[i]
        yield tuple(sorted(less, reverse=True))
