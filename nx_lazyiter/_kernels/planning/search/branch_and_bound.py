"""Depth-first branch and bound over the sets of targets in one component.

A *subproblem* holds the sets that add some candidates to the nodes already chosen,
within a budget. The *cutoff* is the loss to beat, normally that of the incumbent. For
each subproblem on the stack:

1. Score the chosen nodes. If their loss is below the cutoff, they are the new
   incumbent.
2. Prune: drop each candidate that, by a lower bound, is in no set of the subproblem
   with a loss below the cutoff. If none is left, the subproblem is closed.
3. Branch on the most promising candidate: first the sets with it, then those without.

When the stack is empty, every affordable set has been scored or is ruled out, so none
beats the last incumbent. That is the proof. A subclass supplies the bound of step 2. At
worst, all affordable sets are visited.

See A. H. Land and A. G. Doig, "An automatic method of solving discrete programming
problems", Econometrica, 1960.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Self

from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes

# Above this many nodes, trees and vertex covers break ties in another fixed way than by
# node order, which would take them a pass, or a bit, for each node.
MOST_FOR_NODE_ORDER = 200


class Plan(NamedTuple):
    """Targets with their exact loss. Better plans sort first."""

    loss: int
    cost: int
    targets: Nodes
    codes: tuple[tuple[int, int], ...] = ()  # in a batch: each target with its code


class Subproblem(NamedTuple):
    """The sets that add to ``chosen`` some ``candidates`` worth up to ``budget``."""

    chosen: Nodes
    candidates: list[int]
    budget: int


class Pending(NamedTuple):
    """A subproblem on the stack, which ``is_new`` until its chosen set is scored."""

    subproblem: Subproblem
    is_new: bool


class Search(ABC):
    """A way to find the plans of a subproblem whose loss is below a cutoff."""

    gains_from_local_search = False  # whether a local search finds good plans sooner
    # With more candidates, ties are not put in node order.
    most_for_node_order = math.inf

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        self.scorer = scorer
        self.costs = costs

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        """Tell whether the search's precondition holds."""
        return True

    @abstractmethod
    def improving_plans(
        self, subproblem: Subproblem, cutoff: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Yield ever better plans with a loss below ``cutoff``, ending with the best.

        It yields None after each step that finds none, so that the caller can do other
        work between the steps.
        """

    def bound_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        """Return a quick lower bound on the loss of the chosen nodes and ``v``."""
        return self.scorer.minimum_loss

    def loss_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        """Score the chosen nodes and ``v``, as `Scorer.loss` does with this cutoff.

        What the scoring reveals is kept, to tighten later bounds.
        """
        return self.scorer.loss(chosen | {v}, clock, cutoff)

    def lower_bound_search(
        self,
        subproblem: Subproblem,
        lower_bound: int,
        best: Callable[[], int],
        clock: Clock,
    ) -> Iterator[int | Plan | None]:
        """Yield rising lower bounds for a subproblem, any plans met, or None at a step.

        ``best()`` must return the least loss so far, counting the plans yielded here.
        By default there is no such search.
        """
        yield from ()

    def if_below(self, cutoff: int, loss: int, targets: Nodes) -> Plan | None:
        """Make a plan of a scored set, if its loss is below the cutoff."""
        cost = sum(self.costs[v] for v in targets)
        return Plan(loss, cost, targets) if loss < cutoff else None


class BranchAndBound(Search):
    """The search, with a bound that holds for any objective. Subclasses have better."""

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        """Return the scored plan if its loss is below ``cutoff``, and else None."""
        loss = self.scorer.loss(targets, clock, cutoff)
        return self.if_below(cutoff, loss, targets)

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        """List the candidates that may be in a plan below ``cutoff``, the best first.

        The chosen nodes have been scored already, and a plan here adds at least one
        candidate. An empty list closes the subproblem.
        """
        # More targets never hurt, so no set does better than all of them together.
        everything = subproblem.chosen.union(subproblem.candidates)
        at_best = self.scorer.loss(everything, clock, cutoff)
        return subproblem.candidates if at_best < cutoff else []

    def learn_from(self, other: Self) -> None:
        """Take over the scenarios of a copy of this search that ran on a worker."""

    def improving_plans(
        self, subproblem: Subproblem, cutoff: int, clock: Clock
    ) -> Iterator[Plan | None]:
        return self.explore([Pending(subproblem, is_new=True)], cutoff, clock)

    def explore(
        self, stack: list[Pending], cutoff: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Run the main loop. At each yield, the stack holds every open subproblem."""
        while stack:
            clock.check()
            subproblem, is_new = stack.pop()
            plan = None
            if is_new:
                plan = self.score_below(subproblem.chosen, cutoff, clock)
            if plan:
                cutoff = plan.loss

            if cutoff > self.scorer.minimum_loss:
                stack += self._branch(subproblem, cutoff, clock)
            else:
                stack.clear()  # no plan can go below the minimum
            yield plan

    def _branch(
        self, subproblem: Subproblem, cutoff: int, clock: Clock
    ) -> list[Pending]:
        """Prune the candidates, and split the subproblem on the most promising one.

        The half that takes the node comes last, so that it is popped first. Twins are
        interchangeable, which breaks a symmetry: a set that holds any of them does as
        well with the cheapest. So the other half leaves out all of that node's twins.
        """
        chosen, candidates, budget = subproblem
        costs = self.costs
        twin = self.scorer.twin
        uncut = self.scorer.uncut

        # A node adds nothing once the chosen nodes have cut all of its edges.
        affordable = (v for v in candidates if costs[v] <= budget)
        candidates = [v for v in affordable if not uncut[v] <= chosen]
        if not candidates:
            return []
        candidates = self.prune(Subproblem(chosen, candidates, budget), cutoff, clock)
        if not candidates:
            return []

        most_promising = candidates[0]
        twins = [v for v in candidates if twin[v] == twin[most_promising]]
        others = [v for v in candidates if twin[v] != twin[most_promising]]
        cheapest, *dearer = sorted(twins, key=costs.__getitem__)
        budget_left = budget - costs[cheapest]
        without_it = Subproblem(chosen, others, budget)
        with_it = Subproblem(chosen | {cheapest}, dearer + others, budget_left)

        # Only the half that takes the node has a new set to score.
        return [Pending(without_it, False), Pending(with_it, True)]
