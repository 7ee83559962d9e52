"""Lower bounds on the number of DAGs left, from a growing pool of scenarios.

A *scenario* is one DAG of the class, found as the worst case of an earlier plan. A plan
that leaves s DAGs on it has a worst loss of at least s. Its loss summed over the class
is at least s^2, since each of those s DAGs leaves all s. A subproblem is closed if some
scenario keeps too many DAGs even with all the candidates as targets, or with the
largest chain components settled by one target each. A hub that is no candidate may be
taken as the source, which tightens the second test. Candidates that would use up the
budget are tested in groups, by bisection. Each test is a linear pass, for each of at
most 200 scenarios.

This is the cutting-set method of A. Mutapcic and S. Boyd, "Cutting-set methods for
robust convex optimization with pessimizing oracles", Optimization Methods and Software,
2009.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from math import inf, isqrt, log, prod
from typing import Self

from ...orienting.replay import Replay
from ...scoring.objectives import ClassSize
from ...scoring.scorer import Scorer
from ...scoring.subgraphs import Subgraphs
from ...support.clock import Clock
from ...support.masks import Nodes, bits, mask_of
from ...support.memo import Memo
from .branch_and_bound import BranchAndBound, Plan, Subproblem

_Left = tuple[int, list[int]]  # the DAGs that some targets leave, and the parts


class SizeScenarios(BranchAndBound):
    """Class size in both cases: no scenario may be left with too large a class."""

    POOL_SIZE = 200
    gains_from_local_search = True

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        return isinstance(scorer.objective, ClassSize)

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        component = scorer.component
        self._pool: list[Replay] = []  # the last one to be of use comes first
        self._known: Memo[tuple[Replay, int, int], _Left] = Memo(component.n)
        hub = max(range(component.n), key=component.degree.__getitem__)
        self._hub = 0 if component.known else 1 << hub  # any node gives a valid bound

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        graph = self.scorer.graph(clock)
        mask = self._mask(targets)
        too_many = self._too_many(cutoff)
        for dag in self._pool:
            if self._left(graph, dag, graph.everything, mask)[0] >= too_many:
                self._promote(dag)
                return None
        return self.if_below(
            cutoff, self._score_and_add_scenario(targets, cutoff, clock), targets
        )

    def bound_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        """Take the largest class that a scenario is left with, or sum their squares."""
        power = 2 if self.scorer.average else 1
        worst = None if chosen else self.scorer.table(clock, worst=True)[v]
        if worst:
            return max(worst**power, self.scorer.minimum_loss)
        graph = self.scorer.graph(clock)
        mask = self._mask(chosen)
        classes: dict[tuple[int, ...], int] = {}
        for dag in self._pool:
            size, parts = self._left(graph, dag, graph.everything, mask)
            for part in parts:
                if part >> v & 1:
                    size //= graph.count(part)
                    size *= self._left(graph, dag, part, 1 << v)[0]
            classes[dag.parents_of(chosen | self.scorer.fixed_targets | {v})] = size
            if size**power >= cutoff:
                self._promote(dag)
                break
        if self.scorer.average:
            return max(
                sum(size**2 for size in classes.values()), self.scorer.minimum_loss
            )
        return max(classes.values(), default=1)

    def loss_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        if not chosen and self.scorer.table(clock, worst=True)[v]:
            return self.scorer.single_loss(v, clock, cutoff)  # the pool adds nothing
        return self._score_and_add_scenario(chosen | {v}, cutoff, clock)

    def learn_from(self, other: Self) -> None:
        self._pool = other._pool

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        graph = self.scorer.graph(clock)
        costs = self.costs
        left = partial(self._left, graph)
        whole = graph.everything
        chosen = self._mask(subproblem.chosen)
        too_many = self._too_many(cutoff)
        spent = list(accumulate(sorted(costs[v] for v in subproblem.candidates)))
        most = bisect_right(spent, subproblem.budget)
        available = mask_of(subproblem.candidates)
        # A candidate that leaves no money for another has to do the whole job.
        spare = subproblem.budget - spent[0]
        final = mask_of(v for v in subproblem.candidates if costs[v] > spare)
        tightest = whole
        hardest = (0, 0)
        for dag in self._pool.copy():
            size, parts = left(dag, whole, chosen)
            if size < too_many:
                continue
            before = available
            able = self._enough_alone(graph, dag, chosen, final & available, too_many)
            available &= ~final | able
            lower_bound = self._lower_bound(graph, size, parts, available, most)
            if (
                lower_bound >= too_many
                or (  # more targets never hurt, so try all at once
                    available & ~final
                    and left(dag, whole, chosen | available)[0] >= too_many
                )
            ):
                available = 0
            if available != before:
                self._promote(dag)
            if not available:
                return []
            if (lower_bound, size) > hardest:
                reached = (part for part in parts if part & available)
                tightest = max(reached, key=graph.count)
                hardest = (lower_bound, size)

        def merit(v: int) -> float:
            inside = (graph.adjacent[v] & tightest).bit_count() * (tightest >> v & 1)
            return log(inside + 1e-9) - log(costs[v])

        return sorted(bits(available), key=merit, reverse=True)

    def _lower_bound(
        self, graph: Subgraphs, size: int, parts: list[int], available: int, most: int
    ) -> int:
        """Bound the class that one scenario is left with after ``most`` more targets.

        The class has ``size`` DAGs so far, and its chain components are ``parts``.
        """
        hub = self._hub & ~available
        factor = 1
        home = next((part for part in parts if part & hub), 0)
        if home:
            # If the hub comes first, a target settles one flower, not the whole part.
            # Each branch with no target adds as many DAGs again, whose source is in it.
            factor = max(1, 1 + len(graph.branches(home ^ hub, 0)) - most)
            if factor > 1:
                flowers = graph.flowers(home ^ hub, hub)
                size = size // graph.count(home) * prod(map(graph.count, flowers))
                parts = [*flowers, *(part for part in parts if part != home)]
        # At best, each target settles the whole of one of the largest parts.
        reached = sorted(graph.count(part) for part in parts if part & available)
        return factor * size // prod(reached[-most:])

    def _enough_alone(
        self, graph: Subgraphs, dag: Replay, chosen: int, nodes: int, too_many: int
    ) -> int:
        """Return the nodes that alone bring a scenario's class below ``too_many``."""
        able = 0
        size, parts = self._left(graph, dag, graph.everything, chosen)
        for part in parts:
            rest = size // graph.count(part)
            # If a group is not enough together, none of its members is.
            groups = [list(bits(part & nodes))] if rest < too_many else []
            for group in filter(None, groups):
                if rest * self._left(graph, dag, part, mask_of(group))[0] < too_many:
                    if len(group) > 1:
                        groups += group[: len(group) // 2], group[len(group) // 2 :]
                    else:
                        able |= 1 << group[0]
        return able

    def _score_and_add_scenario(
        self, targets: Nodes, cutoff: float, clock: Clock
    ) -> int:
        """Score a plan, and add its worst DAG to the pool."""
        too_many = cutoff if cutoff == inf else self._too_many(int(cutoff))
        size, order = self.scorer.worst_dag(targets, clock, too_many)
        self._pool.insert(0, Replay(self.scorer.graph(clock).adjacent, order))
        del self._pool[self.POOL_SIZE :]
        if not self.scorer.average:
            return size
        return size**2 if size >= too_many else self.scorer.loss(targets, clock, cutoff)

    def _left(self, graph: Subgraphs, dag: Replay, nodes: int, targets: int) -> _Left:
        """Return the DAGs and the parts that targets leave of a scenario's part."""
        found = self._known.get((dag, nodes, targets))
        if found is None:
            graph.clock.check()
            size = 1
            parts = list[int]()
            whole = nodes
            new = targets
            # The search adds one target at a time, and that splits only its own part.
            for v in bits(targets) if 1 < targets.bit_count() <= 16 else ():
                before = self._known.get((dag, nodes, targets ^ 1 << v))
                if before:
                    whole = next((p for p in before[1] if p >> v & 1), 0)
                    new = 1 << v
                    size = before[0] // graph.count(whole) if whole else before[0]
                    parts = [p for p in before[1] if p != whole]
                    break
            pieces = dag.parts(whole, new)
            found = size * prod(map(graph.count, pieces)), parts + pieces
            self._known.keep((dag, nodes, targets), found, 3 + len(found[1]))
        return found

    def _mask(self, targets: Nodes) -> int:
        return mask_of(targets | self.scorer.fixed_targets)

    def _too_many(self, cutoff: int) -> int:
        """Return the smallest class on a scenario that puts the loss at the cutoff."""
        return isqrt(cutoff - 1) + 1 if self.scorer.average else cutoff

    def _promote(self, dag: Replay) -> None:
        self._pool.remove(dag)
        self._pool.insert(0, dag)
