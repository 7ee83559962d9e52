"""Planning by the paper's own Algorithms 3 and 4, with none of the shortcuts.

Every affordable set is scored by the paper's recurrence, so the time is exponential in
the budget and in the clique size. The plan is the same as that of the search.

See A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: a fast algorithm for
counting Markov equivalent DAGs and designing experiments", ICML 2020.
"""

import operator
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from ..paper.active import Goal, best_target
from ..paper.lazycount import LazyCount
from ..paper.passive import Calculate, better_sets
from ..scoring.any_plan.multi_node import MultiNode
from ..scoring.objectives import Objective
from ..scoring.scorer import Scorer
from ..scoring.subgraphs import Subgraphs
from ..support.clock import Clock
from ..support.masks import Nodes, mask_of
from ..support.memo import Memo
from .planner import Planner
from .search.branch_and_bound import Plan
from .search.context import Context


class PaperPlanner(Planner):
    """Has Algorithm 4 score every affordable set, which also settles the ties."""

    def solve(self, highest: int, lowest: int, context: Context) -> None:
        G = self.scorer.component
        clock = context.clock
        goal = _goal(self.scorer, clock)
        calculate = Calculate(G, goal, Memo.for_sets(G.n), clock)
        costs = {v: self.costs[v] for v in (*self.free, *self.priced)}

        # An optimum stands for every budget down to its own cost.
        budget = highest
        while budget >= lowest:
            for loss, cost, targets in better_sets(calculate, costs, budget):
                self.record(Plan(loss, cost, targets))
                context.report()
            self.raise_lower_bound(budget, self.incumbent(budget).loss)
            budget = self.incumbent(budget).cost - 1

        if self.cover_cost <= highest:  # so that the same free targets are kept
            self._take_cover(clock)

    def signatures(self) -> None:
        return None

    def _earliest_equal(self, plan: Plan, context: Context) -> Nodes:
        """Keep the plan, since Algorithm 4 meets the sets in node order."""
        return plan.targets


def best_by_the_paper(
    scorer: Scorer, costs: Mapping[int, int], rank: Callable[[int, int], Any]
) -> tuple[int, int]:
    """Answer as `best_by_bounds` does, with Algorithm 3 for the nodes of each cost."""
    goal = _goal(scorer, Clock())
    winners = {}  # the best node at each price, with its loss
    for price in set(costs.values()):
        candidates = [v for v in costs if costs[v] == price]
        loss, v = best_target(scorer.component, candidates, goal)
        winners[v] = loss
    best = min(winners, key=lambda v: rank(v, winners[v]))
    return best, winners[best]


class _CountedLazily(Subgraphs):
    """Subgraphs whose DAGs are counted by Algorithm 2."""

    @cached_property
    def _count(self) -> LazyCount:
        return LazyCount(self.component, self.clock)

    def count(self, nodes: int) -> int:
        return self._count(self.as_set(nodes))


def _goal(scorer: Scorer, clock: Clock) -> Goal:
    """Return the goal for a scorer, beside any fixed experiments."""
    graph = _CountedLazily(scorer.component, clock)
    goal = goal_of(graph, scorer.objective, scorer.average)
    if not scorer.fixed_targets:
        return goal

    # What is left of a part with no target is then what the fixed experiments leave.
    fixed = MultiNode(scorer.query("loss", {}, clock))
    return goal._replace(of_part=lambda part: fixed.loss_of(mask_of(part)))


def goal_of(graph: Subgraphs, objective: Objective, average: bool) -> Goal:
    """Put an objective and a case as the paper's algorithms take them."""
    loss_of = objective.measure(graph)

    def size(S: Nodes) -> int:
        return graph.count(mask_of(S))

    if average:
        # A part's loss is summed over its DAGs, and the sums of the results add up.
        return Goal(
            of_part=lambda S: loss_of(mask_of(S)) * size(S),
            of_result=lambda totals, parts: objective.combine_totals(
                totals, map(size, parts)
            ),
            over_results=operator.add,
        )
    return Goal(
        of_part=lambda S: loss_of(mask_of(S)),
        of_result=lambda losses, _: objective.combine_all(losses),
        over_results=max,
    )
