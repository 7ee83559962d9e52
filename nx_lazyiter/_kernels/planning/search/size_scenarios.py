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

_FEW_TARGETS = 16  # up to this many, a set's result is built on that of a subset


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

        # With no known arrow any node can be the source, so any gives a valid bound.
        hub = max(range(component.n), key=component.degree.__getitem__)
        self._hub = 0 if component.known else 1 << hub

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        graph = self.scorer.graph(clock)
        mask = self._mask(targets)
        too_many = self._too_many(cutoff)
        for dag in self._pool:
            size, _ = self._left(graph, dag, graph.everything, mask)
            if size >= too_many:
                self._promote(dag)
                return None
        loss = self._score_and_add_scenario(targets, cutoff, clock)
        return self.if_below(cutoff, loss, targets)

    def bound_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        """Take the largest class that a scenario is left with, or sum their squares."""
        power = 2 if self.scorer.average else 1
        if not chosen:
            worst = self.scorer.table(clock, worst=True)[v]
            if worst:
                return max(worst**power, self.scorer.minimum_loss)

        # Scenarios in which the targets have the same parents lie in the same class,
        # which must count only once.
        graph = self.scorer.graph(clock)
        mask = self._mask(chosen)
        targets = chosen | self.scorer.fixed_targets | {v}
        bit = 1 << v
        classes: dict[tuple[int, ...], int] = {}
        for dag in self._pool:
            size, parts = self._left(graph, dag, graph.everything, mask)
            for part in parts:
                if part & bit:  # the new target splits only its own part
                    elsewhere = size // graph.count(part)
                    within, _ = self._left(graph, dag, part, bit)
                    size = elsewhere * within
            classes[dag.parents_of(targets)] = size
            if size**power >= cutoff:
                self._promote(dag)
                break

        if self.scorer.average:
            summed_loss = sum(size**2 for size in classes.values())
            return max(summed_loss, self.scorer.minimum_loss)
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
        whole = graph.everything
        chosen = self._mask(subproblem.chosen)
        too_many = self._too_many(cutoff)

        # No set has more targets than the one that takes the cheapest first.
        cheapest_first = sorted(costs[v] for v in subproblem.candidates)
        most = bisect_right(list(accumulate(cheapest_first)), subproblem.budget)

        # A final candidate leaves no money for another, so it has to do the whole job.
        spare = subproblem.budget - cheapest_first[0]
        final = mask_of(v for v in subproblem.candidates if costs[v] > spare)

        available = mask_of(subproblem.candidates)  # those not yet ruled out
        hardest = (0, 0)  # the lower bound and the size in the hardest scenario so far
        tightest = whole  # the largest part there that holds a candidate
        for dag in self._pool.copy():
            size, parts = self._left(graph, dag, whole, chosen)
            if size < too_many:
                continue

            before = available
            able = self._enough_alone(graph, dag, chosen, final & available, too_many)
            unable = final & ~able
            available &= ~unable

            lower_bound = self._lower_bound(graph, size, parts, available, most)
            if lower_bound >= too_many:
                available = 0
            elif available & ~final:
                # More targets never hurt, so no set does better than all together.
                at_best, _ = self._left(graph, dag, whole, chosen | available)
                if at_best >= too_many:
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
            """Rank a node by its degree within that part, for each unit of cost."""
            degree = 0
            if (tightest >> v) & 1:
                degree = (graph.adjacent[v] & tightest).bit_count()
            return log(degree + 1e-9) - log(costs[v])

        return sorted(bits(available), key=merit, reverse=True)

    def _lower_bound(
        self, graph: Subgraphs, size: int, parts: list[int], available: int, most: int
    ) -> int:
        """Bound the class that one scenario is left with after ``most`` more targets.

        The class has ``size`` DAGs so far, and its chain components are ``parts``.
        """
        hub = self._hub & ~available  # empty if the hub may yet become a target
        home = next((part for part in parts if part & hub), 0)
        factor = 1
        if home:
            # If the hub comes first, a target settles one flower, not the whole part.
            # Each branch with no target adds as many DAGs again, whose source is in it.
            around_hub = home ^ hub
            untouched_branches = len(graph.branches(around_hub, 0)) - most
            if untouched_branches > 0:
                factor = 1 + untouched_branches
                flowers = graph.flowers(around_hub, hub)
                elsewhere = size // graph.count(home)
                size = elsewhere * prod(map(graph.count, flowers))
                other_parts = [part for part in parts if part != home]
                parts = [*flowers, *other_parts]

        # At best, each target settles the whole of one of the largest parts.
        reached = sorted(graph.count(part) for part in parts if part & available)
        settled = prod(reached[-most:])
        return factor * size // settled

    def _enough_alone(
        self, graph: Subgraphs, dag: Replay, chosen: int, nodes: int, too_many: int
    ) -> int:
        """Return the nodes that alone bring a scenario's class below ``too_many``."""
        able = 0
        size, parts = self._left(graph, dag, graph.everything, chosen)
        for part in parts:
            # A target changes only its own part, so the DAGs elsewhere all remain.
            elsewhere = size // graph.count(part)
            members = part & nodes
            if elsewhere >= too_many or not members:
                continue

            # If a group is not enough together, none of its members is. If it is
            # enough, its two halves join the list.
            groups = [list(bits(members))]
            for group in groups:
                within, _ = self._left(graph, dag, part, mask_of(group))
                if elsewhere * within >= too_many:
                    continue
                if len(group) == 1:
                    able |= 1 << group[0]
                else:
                    middle = len(group) // 2
                    groups += [group[:middle], group[middle:]]
        return able

    def _score_and_add_scenario(
        self, targets: Nodes, cutoff: float, clock: Clock
    ) -> int:
        """Score a plan, and add its worst DAG to the pool."""
        too_many = cutoff if cutoff == inf else self._too_many(int(cutoff))
        size, order = self.scorer.worst_dag(targets, clock, too_many)
        dag = Replay(self.scorer.graph(clock).adjacent, order)
        self._pool.insert(0, dag)
        del self._pool[self.POOL_SIZE :]
        if not self.scorer.average:
            return size
        if size >= too_many:
            return size**2  # this class alone brings the summed loss to the cutoff
        return self.scorer.loss(targets, clock, cutoff)

    def _left(self, graph: Subgraphs, dag: Replay, nodes: int, targets: int) -> _Left:
        """Return the DAGs and the parts that targets leave of a scenario's part."""
        found = self._known.get((dag, nodes, targets))
        if found is not None:
            return found
        graph.clock.check()

        # The new targets split one part. The parts beside it, and their DAGs, stay.
        new_targets = targets
        to_split = nodes
        other_parts: list[int] = []
        elsewhere = 1

        # The search adds one target at a time, so the result without one of them is
        # often known. Then only the part that holds that target has to be split.
        if 1 < targets.bit_count() <= _FEW_TARGETS:
            for v in bits(targets):
                bit = 1 << v
                before = self._known.get((dag, nodes, targets ^ bit))
                if before:
                    size_before, parts_before = before
                    new_targets = bit
                    to_split = next((part for part in parts_before if part & bit), 0)
                    other_parts = [part for part in parts_before if part != to_split]
                    elsewhere = size_before
                    if to_split:
                        elsewhere //= graph.count(to_split)
                    break

        pieces = dag.parts(to_split, new_targets)
        size = elsewhere * prod(map(graph.count, pieces))
        parts = other_parts + pieces
        return self._known.keep((dag, nodes, targets), (size, parts), 3 + len(parts))

    def _mask(self, targets: Nodes) -> int:
        return mask_of(targets | self.scorer.fixed_targets)

    def _too_many(self, cutoff: int) -> int:
        """Return the smallest class on a scenario that puts the loss at the cutoff."""
        if self.scorer.average:
            return isqrt(cutoff - 1) + 1  # the square root, rounded up
        return cutoff

    def _promote(self, dag: Replay) -> None:
        """Move a scenario that was of use to the front, where it is tried first."""
        self._pool.remove(dag)
        self._pool.insert(0, dag)
