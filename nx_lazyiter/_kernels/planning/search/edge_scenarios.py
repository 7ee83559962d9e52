"""Lower bounds on the worst case of edges, from a growing pool of scenarios.

The worst loss is a maximum over all DAGs of the class, so the loss on any one DAG is a
lower bound. Such a DAG is a *scenario*. Each scoring finds a worst DAG for its plan, or
one that reaches the cutoff. That DAG joins the pool and may refute later plans without
a scoring. This is the cutting-set method of robust optimisation.

On one DAG, a set of targets orients the union of what its members orient. So each
scenario is stored as one bit set of edges for each node, and a plan's loss on it is a
bitwise OR. `mixed_scenarios` shrinks some of those sets, in such a way that the union
still bounds the worst loss. Candidates gain at most the sum of their separate gains,
and a plan must gain enough on every scenario, which `knapsack_bound` tests. One pruning
takes O(n m / 64) time for each of at most 400 scenarios.

See A. Mutapcic and S. Boyd, "Cutting-set methods for robust convex optimization with
pessimizing oracles", Optimization Methods and Software, 2009. For the union, see A.
Ghassami and others, "Budgeted experiment design for causal structure learning", ICML
2018.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from ...scoring.objectives import OrientedEdges, WeightedEdges
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes
from .branch_and_bound import BranchAndBound, Plan, Subproblem
from .edge_bits import EdgeBits, Words, count_bits
from .knapsack_bound import Counts, filter_candidates, normalised
from .lp_relaxation import Branch, LPRelaxation, Scenario, SolverError
from .mixed_scenarios import LARGE_CLIQUE, ScenarioMixer

_MOST_SCENARIOS = 400
_MANY_WORDS = 50_000  # with fewer, one pass over all scenarios beats several small ones


class _Gains(NamedTuple):
    """The bits that each candidate adds to some chosen nodes, in each scenario."""

    chosen: Nodes
    row_of: dict[int, int]
    table: Counts


class EdgeScenarios(BranchAndBound):
    """Edges in the worst case, with or without weights."""

    POOL_BYTES = 64 * 2**20
    gains_from_local_search = True

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        counts_edges = isinstance(scorer.objective, OrientedEdges | WeightedEdges)
        return counts_edges and not scorer.average

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        component = scorer.component
        self._edges = EdgeBits(component, scorer.objective.weights(component))
        self._unit = self._edges.unit
        self._bits = self._edges.size
        self._mixer: ScenarioMixer | None = None

        # The store holds the pool, and spare room for further scenarios.
        self._store = np.zeros((component.n, self._edges.words, 0), dtype=np.uint64)
        scenario_bytes = 8 * component.n * self._edges.words
        most_that_fit = self.POOL_BYTES // scenario_bytes
        self._capacity = max(2, min(_MOST_SCENARIOS, most_that_fit))

        # Time is counted in prunings. Each scenario has the time of its last use.
        self._time = 0
        self._last_used = np.zeros(0, dtype=np.int64)

        self._gains_by_depth: dict[int, _Gains] = {}  # valid while the pool is the same

    @property
    def _pool(self) -> Words:
        """Bit e of ``[v, :, d]`` says that the target v orients edge e of DAG d."""
        return self._store[:, :, : len(self._last_used)]

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        _, left = self._outcomes(targets)
        if (left >= self._in_bits(cutoff)).any():
            return None
        loss = self._score_and_add_scenario(targets, cutoff, clock)
        return self.if_below(cutoff, loss, targets)

    def bound_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        _, left = self._outcomes(chosen | {v})
        return int(left.max(initial=0)) * self._unit

    def loss_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        return self._score_and_add_scenario(chosen | {v}, cutoff, clock)

    def learn_from(self, other: Self) -> None:
        self._store = other._store
        self._time = other._time
        self._last_used = other._last_used
        self._gains_by_depth.clear()

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        oriented, left = self._outcomes(subproblem.chosen)
        most_allowed = self._in_bits(cutoff) - 1

        # A scenario's need is the number of further bits that a plan must orient in it.
        # Only a scenario with an unmet need can rule a candidate out.
        unmet = np.flatnonzero(left > most_allowed)
        if not len(unmet):
            return subproblem.candidates
        need = left - most_allowed
        self._time += 1

        if self._is_large_last_choice(subproblem):
            able = self._enough_alone(subproblem.candidates, oriented, need)
            if not able:
                return []
            subproblem = subproblem._replace(candidates=able)

        gains = self._gains(subproblem, oriented)[unmet]
        shares = normalised(gains, need[unmet, None])
        candidates, hardest = filter_candidates(shares, subproblem, self.costs)
        self._last_used[unmet[hardest]] = self._time
        return candidates

    def _gains(self, subproblem: Subproblem, oriented: Words) -> Counts:
        """Count by scenario and candidate the bits that are not yet ``oriented``.

        The search returns to the same chosen nodes after each candidate that it has
        finished with, so the latest table at each depth is kept.
        """
        chosen, candidates, _ = subproblem
        kept = self._gains_by_depth.get(len(chosen))
        if kept and kept.chosen == chosen and kept.row_of.keys() >= set(candidates):
            rows = [kept.row_of[v] for v in candidates]
            return kept.table[rows].T

        new = self._pool[candidates]  # a copy, since the index is a list
        new &= ~oriented  # in place: a second large array costs more than the counting
        table = count_bits(new, axis=1)
        row_of = {v: i for i, v in enumerate(candidates)}
        self._gains_by_depth[len(chosen)] = _Gains(chosen, row_of, table)
        return table.T

    def _is_large_last_choice(self, subproblem: Subproblem) -> bool:
        """Tell whether only one more target fits, and the table of gains is large."""
        _, candidates, budget = subproblem
        words_each = self._pool[0].size
        if len(candidates) * words_each < _MANY_WORDS:
            return False
        least_cost = min(self.costs[v] for v in candidates)
        return 2 * least_cost > budget

    def _enough_alone(
        self, candidates: list[int], oriented: Words, need: Counts
    ) -> list[int]:
        """List the candidates that meet every scenario's need on their own.

        The neediest scenarios go first, in growing batches. They rule out nearly all
        candidates, so most of the pool is never read.
        """
        able = np.array(candidates)
        neediest_first = np.argsort(-need)
        waiting = neediest_first[: np.count_nonzero(need > 0)]
        size = 1
        while len(able) and len(waiting):
            batch = waiting[:size]
            waiting = waiting[size:]

            # The three axes are the candidate, the scenario and the word.
            new = self._pool[able[:, None], :, batch] & ~oriented.T[batch]
            is_enough = count_bits(new, axis=2) >= need[batch]
            was_of_use = ~is_enough.all(axis=0)
            self._last_used[batch[was_of_use]] = self._time
            able = able[is_enough.all(axis=1)]
            size *= 2
        return list(able.tolist())

    def lower_bound_search(
        self,
        subproblem: Subproblem,
        lower_bound: int,
        best: Callable[[], int],
        clock: Clock,
    ) -> Iterator[int | Plan | None]:
        """Prove ever higher bounds by the LP relaxation.

        Each trial bound lies a third of the way from the proven bound to the incumbent.
        It is proved if no plan goes below it.
        """
        relaxation = LPRelaxation(self.costs, subproblem.budget)
        proved = lower_bound // self._unit
        with suppress(SolverError):
            while proved < self._in_bits(best()):
                gap = self._in_bits(best()) - proved
                trial_bound = proved + 1 + (gap - 1) // 3
                for plan in self._all_below(trial_bound, relaxation, subproblem, clock):
                    yield plan
                    if self._in_bits(best()) < trial_bound:
                        break
                else:
                    # The trial ran to its end, and no plan went below the bound.
                    proved = trial_bound
                    yield min(proved * self._unit, best())

    def _all_below(
        self,
        trial_bound: int,
        relaxation: LPRelaxation,
        subproblem: Subproblem,
        clock: Clock,
    ) -> Iterator[Plan | None]:
        """Search by branch and cut for a plan below the trial bound, given in bits.

        An LP solution that violates no constraint is rounded to a plan, which is scored
        and yielded. Its worst DAG may give a new constraint. If it does not, the search
        branches on the node with the largest fraction.
        """
        scored = set[Nodes]()
        candidates = np.array(subproblem.candidates, dtype=np.int64)
        stack = [Branch(taken=[], undecided=candidates)]
        while stack:
            yield None
            clock.check()
            branch = stack.pop()
            solution = relaxation.solve(branch, trial_bound, clock)
            if solution is None:
                continue
            x, undecided = solution
            taken = branch.taken

            # New constraints cut this solution off, so the branch is solved again.
            if relaxation.add_rows(
                self._scenarios(subproblem.chosen), x, trial_bound, clock
            ):
                stack.append(Branch(taken, undecided))
                continue

            # Rounding fills the budget with the largest fractions first.
            by_fraction = undecided[np.argsort(-x[undecided], kind="stable")].tolist()
            targets = self._filled(subproblem, [*taken, *by_fraction])
            if targets not in scored:
                scored.add(targets)
                loss = self._score_and_add_scenario(targets, math.inf, clock)
                cost = sum(self.costs[v] for v in targets)
                yield Plan(loss, cost, targets)
                stack.append(Branch(taken, undecided))
            elif by_fraction:
                largest = by_fraction[0]
                rest = undecided[undecided != largest]
                stack.append(Branch(taken, rest))
                stack.append(Branch([*taken, largest], rest))

    def _scenarios(self, chosen: Nodes) -> list[Scenario]:
        """List for each scenario the bits that are left, and the bits of each node."""
        # The last word ends in padding, which must not count as edges that are left.
        every_edge = self._edges.pack(np.ones(self._bits, dtype=bool))
        oriented, _ = self._outcomes(chosen)
        left = ~oriented.T & every_edge
        return [(own, self._pool[:, :, d]) for d, own in enumerate(left)]

    def _filled(self, subproblem: Subproblem, nodes: list[int]) -> Nodes:
        """Take each node in turn that is still affordable."""
        targets = set(subproblem.chosen)
        budget_left = subproblem.budget
        for v in nodes:
            if self.costs[v] <= budget_left:
                targets.add(v)
                budget_left -= self.costs[v]
        return frozenset(targets)

    def _in_bits(self, cutoff: int) -> int:
        """Return the fewest bits left undirected that put the loss at the cutoff."""
        rounded_up = (cutoff + self._unit - 1) // self._unit
        return min(rounded_up, self._bits + 1)

    def _outcomes(self, targets: Nodes) -> tuple[Words, Counts]:
        """Return for each scenario the edges that are oriented, and the number left.

        Fixed experiments count as one on each of their targets, which only lowers the
        loss.
        """
        all_targets = [*targets, *self.scorer.fixed_targets]
        oriented = np.bitwise_or.reduce(self._pool[all_targets])
        return oriented, self._bits - count_bits(oriented, axis=0)

    def _score_and_add_scenario(
        self, targets: Nodes, cutoff: float, clock: Clock
    ) -> int:
        """Score a plan, and add its worst DAG to the pool."""
        loss, order = self.scorer.worst_dag(targets, clock, cutoff)
        scenario = self._edges.oriented_by_each(order, clock)
        if self.scorer.component.clique_number >= LARGE_CLIQUE:
            if self._mixer is None:
                self._mixer = ScenarioMixer(self.scorer.graph(clock), self._edges)
            self._mixer.mix(scenario, self._pool, targets | self.scorer.fixed_targets)

        self._gains_by_depth.clear()
        place = self._make_room()
        self._store[:, :, place] = scenario
        self._last_used[place] = self._time
        return loss

    def _make_room(self) -> int:
        """Return the place in the pool for a new scenario.

        A full pool drops the scenario that was least recently of use, which only
        weakens the bound.
        """
        size = len(self._last_used)
        if size >= self._capacity:
            return int(self._last_used.argmin())

        # Growing the store copies it, so it grows by a quarter and not one by one.
        if size == self._store.shape[2]:
            spare = min(1 + size // 4, self._capacity - size)
            self._store = np.pad(self._store, [(0, 0), (0, 0), (0, spare)])
        self._last_used = np.append(self._last_used, self._time)
        return size
