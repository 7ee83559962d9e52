"""The state of a branch and bound: the best plans found, and the bounds proved.

The *incumbent* is the best plan found so far, and its loss is an upper bound on the
optimum. It is proved optimal once the lower bound reaches that loss. A bound for one
budget holds for every smaller one too. Each query takes time linear in the number of
budgets that have been solved.

See A. H. Land and A. G. Doig, "An automatic method of solving discrete programming
problems", Econometrica, 1960.
"""

from collections.abc import Sequence

from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes
from .branch_and_bound import Plan


class Bounds:
    """The incumbents and the lower bounds of one component, for every budget.

    Invariant: ``plans`` maps a cost to the best set found at that cost, with its exact
    loss. ``lower_bounds`` maps a budget to a loss that no set within it goes below.
    Both hold at every moment, so an interrupted search has still proved them.
    """

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        self.scorer = scorer
        self.costs = costs
        self.plans = {0: Plan(scorer.initial_loss, 0, frozenset())}
        self.lower_bounds: dict[int, int] = {}

    def record(self, plan: Plan) -> Plan:
        """Remember a plan whose loss is exact, if it is the best at its cost."""
        if plan.cost not in self.plans or plan.loss < self.plans[plan.cost].loss:
            self.plans[plan.cost] = plan
        return plan

    def evaluate(self, targets: Nodes, clock: Clock) -> Plan:
        """Score a set of targets exactly, and record it."""
        cost = sum(self.costs[v] for v in targets)
        return self.record(Plan(self.scorer.loss(targets, clock), cost, targets))

    def incumbent(self, budget: int) -> Plan:
        """Return the best known plan within a budget, the cheapest on a tie."""
        return min(plan for cost, plan in self.plans.items() if cost <= budget)

    def pareto_front(self, budget: int) -> list[Plan]:
        """List the known plans within a budget that beat all cheaper ones."""
        kept = [self.plans[0]]
        for cost in sorted(self.plans):
            if cost <= budget and self.plans[cost].loss < kept[-1].loss:
                kept.append(self.plans[cost])
        return kept

    def lower_bound(self, budget: int) -> int:
        """Return the best bound that is proved for this budget or for a larger one."""
        proved = [loss for limit, loss in self.lower_bounds.items() if limit >= budget]
        return max(proved, default=self.scorer.minimum_loss)

    def raise_lower_bound(self, budget: int, loss: int) -> None:
        """Note that no plan within the budget goes below this loss."""
        if loss > self.lower_bound(budget):
            self.lower_bounds[budget] = loss

    def gap(self, budget: int) -> int:
        """Return the optimality gap. It is 0 once the incumbent is proved optimal."""
        return self.incumbent(budget).loss - self.lower_bound(budget)

    def lower_bound_steps(self) -> list[tuple[int, int]]:
        """List the budgets at which the lower bound may fall, with its value there."""
        # A bound holds for smaller budgets too, so the largest budget goes first.
        steps = []
        bound = self.scorer.minimum_loss
        for limit in sorted(self.lower_bounds, reverse=True):
            steps.append((limit + 1, bound))
            bound = max(bound, self.lower_bounds[limit])
        return [(0, bound), *reversed(steps)]
