"""Lexicographic optimisation: the best worst case first, and then the best average.

A plan is judged by the pair (worst loss, mean loss). Each total rises strictly with any
one component's loss, so an optimal pair consists of each component's optimal pair for
its share of the budget. The pair is packed into one integer, and then `Planner` and the
knapsack work unchanged. The cost is that of a second search.

See section 5.1 of M. Ehrgott, "Multicriteria Optimization", Springer, 2005.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any, Self

from ..scoring.by_blocks.block import Block
from ..scoring.by_blocks.signatures import Signature, Signatures, signatures_for
from ..scoring.objectives import Objective, Value
from ..scoring.scorer import Criterion, Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .planner import Planner
from .search.branch_and_bound import BranchAndBound, Plan, Search, Subproblem
from .search.chooser import branch_and_bound_for
from .search.context import Context

Pair = tuple[Value, Value]  # a worst loss and a mean loss


class Pairs:
    """How the knapsack combines pairs."""

    def __init__(self, worst: Objective, average: Objective) -> None:
        self.worst = worst
        self.average = average
        self.unit = worst.unit, average.unit

    def combine(self, a: Pair, b: Pair) -> Pair:
        worst_a, mean_a = a
        worst_b, mean_b = b
        worst = self.worst.combine(worst_a, worst_b)
        return worst, self.average.combine(mean_a, mean_b)

    def combine_all(self, pairs: Iterable[Pair]) -> Pair:
        # With the unit among them, there are two columns even if there is no pair.
        worsts, means = zip(self.unit, *pairs, strict=True)
        return self.worst.combine_all(worsts), self.average.combine_all(means)

    def progress(self, old: Pair, new: Pair) -> Value:
        """Measure the gain in the worst loss, which the mean can never make up for."""
        old_worst, _ = old
        new_worst, _ = new
        return self.worst.progress(old_worst, new_worst)


class PairScorer(Scorer):
    """Gives both losses as the two digits of one integer, in the base ``base``."""

    def __init__(self, worst: Scorer, objective: Objective) -> None:
        criterion = Criterion(objective, average=True)
        super().__init__(worst.component, criterion, worst.fixed)
        self.worst = worst
        self.mean = Scorer(worst.component, criterion, worst.fixed)

        # The base leaves room for a cutoff above the largest summed loss.
        self.base = self.mean.initial_loss + 2
        self.initial_loss = worst.initial_loss * self.base + self.mean.initial_loss
        self.minimum_loss = worst.minimum_loss * self.base + self.mean.minimum_loss

    def value(self, loss: int) -> Any:
        worst, summed = divmod(loss, self.base)
        return worst, self.mean.value(summed)

    def loss(
        self, targets: Collection[int], clock: Clock, cutoff: float = math.inf
    ) -> int:
        worst = self.worst.loss(targets, clock)
        return worst * self.base + self.mean.loss(targets, clock)


class _LexicographicSearch(BranchAndBound):
    """Prunes by the bounds of both cases, once the worst case is proved.

    No plan can then beat the worst loss of the cutoff. So a better plan must match that
    worst loss, and have a lower mean.
    """

    scorer: PairScorer

    def __init__(self, scorer: PairScorer, planner: Planner) -> None:
        super().__init__(scorer, planner.costs)

        # The planner's own search is reused if possible, for all that it has learnt.
        self._worst: Any = planner.search
        if not isinstance(self._worst, BranchAndBound):
            self._worst = branch_and_bound_for(scorer.worst, self.costs)
        self._mean = branch_and_bound_for(scorer.mean, self.costs)

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        worst, summed = divmod(cutoff, self.scorer.base)
        if not self._worst.score_below(targets, worst + 1, clock):
            return None
        plan = self._mean.score_below(targets, summed, clock)
        if plan is None:
            return None
        return plan._replace(loss=worst * self.scorer.base + plan.loss)

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        worst, summed = divmod(cutoff, self.scorer.base)
        candidates = self._worst.prune(subproblem, worst + 1, clock)
        if not candidates:
            return []
        narrowed = subproblem._replace(candidates=candidates)
        return self._mean.prune(narrowed, summed, clock)

    def learn_from(self, other: Self) -> None:
        self._worst.learn_from(other._worst)
        self._mean.learn_from(other._mean)


class _BothSignatures(Signatures):
    """The states of the block-tree dynamic programme for both cases, side by side.

    A signature is a pair: that of the worst case, and that of the average.
    """

    is_average = True

    def __init__(self, worst: Signatures, mean: Signatures, base: int) -> None:
        self._worst = worst
        self._mean = mean
        self._base = base
        self.lone = worst.lone, mean.lone

    def join(self, x: Signature, y: Signature) -> Signature:
        worst_x, mean_x = x
        worst_y, mean_y = y
        return self._worst.join(worst_x, worst_y), self._mean.join(mean_x, mean_y)

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        worsts = [worst for worst, _ in below]
        means = [mean for _, mean in below]
        return self._worst.lift(block, cut, worsts), self._mean.lift(block, cut, means)

    def measures(self, x: Signature) -> tuple[int, ...]:
        # The mean comes first, because `is_average` is a promise about the first one.
        worst, mean = x
        return self._mean.measures(mean) + self._worst.measures(worst)

    def loss(self, x: Signature) -> int:
        worst, mean = x
        return self._worst.loss(worst) * self._base + self._mean.loss(mean)

    def matches(self, x: Signature, y: Signature) -> bool:
        worst_x, _ = x
        worst_y, _ = y
        return self._worst.matches(worst_x, worst_y)


class TieBreaker(Planner):
    """A planner for pairs, which asks a planner for the worst case first."""

    scorer: PairScorer

    def __init__(self, planner: Planner, average: Objective, clock: Clock) -> None:
        planner.scorer.component.count_until(clock)  # which an average needs
        usable = planner.free.union(planner.priced)
        costs = [cost if v in usable else None for v, cost in enumerate(planner.costs)]
        super().__init__(PairScorer(planner.scorer, average), costs)
        self._first = planner

    @cached_property
    def search(self) -> Search:
        return _LexicographicSearch(self.scorer, self._first)

    def signatures(self) -> Signatures | None:
        worst = signatures_for(self.scorer.worst.objective, average=False)
        mean = signatures_for(self.scorer.objective, average=True)
        if worst is None or mean is None:
            return None
        return _BothSignatures(worst, mean, self.scorer.base)

    def optimum(self, budget: int, context: Context) -> Plan:
        # The search for pairs needs an incumbent that has the least worst loss. That
        # loss with the least conceivable mean is also a lower bound.
        if self.gap(budget) > 0 and budget < self.cover_cost:
            first = self._first.optimum(budget, context)
            self.evaluate(first.targets, context.clock)
            bound = first.loss * self.scorer.base + self.scorer.mean.minimum_loss
            self.raise_lower_bound(budget, bound)
        return super().optimum(budget, context)


def with_worst_loss(
    planners: Sequence[TieBreaker], plans: list[Plan]
) -> dict[int, Plan]:
    """Key one plan of each planner by its component, with the worst loss alone."""
    by_component = {}
    for c, (planner, plan) in enumerate(zip(planners, plans, strict=True)):
        worst_loss = plan.loss // planner.scorer.base
        by_component[c] = plan._replace(loss=worst_loss)
    return by_component
