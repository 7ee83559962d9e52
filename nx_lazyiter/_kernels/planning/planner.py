"""One chain component's optimal plan for each budget.

A call flows through three steps, and the methods of `Planner` come in that order.

1. `Planner.solve` goes down a range of budgets, and asks for the optimum of each.
2. `Planner.optimum` proves the least loss for one budget. If the budget pays for a
   vertex cover, no plan does better. Otherwise a branch and bound lowers the incumbent
   and raises the lower bound until they meet, or until no subproblem is left.
3. `Planner.first_in_node_order` picks one of the optimal plans, once `allocation` has
   decided how much the component may spend.

The tie rule is that the cheapest optimal plan wins (step 1), and then the first in node
order (step 3). Its searches are in `equal_plans`.

Where a dynamic programme applies (`by_blocks`), the search races it to the same plan.
The race only saves time, and a first reading can skip it. The time can still be
exponential in the number of targets that the budget pays for.

For branch and bound, see A. H. Land and A. G. Doig, "An automatic method of solving
discrete programming problems", Econometrica, 1960.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TypeVar

from ..scoring.by_blocks.signatures import Signatures, signatures_for
from ..scoring.scorer import Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .by_blocks.race import Race
from .clique_bound import clique_bound
from .equal_plans import drop_useless_free_targets, earliest_equal_targets, equal_plan
from .search.bounds import Bounds
from .search.branch_and_bound import Plan, Search, Subproblem
from .search.chooser import search_for
from .search.context import Context
from .search.interleave import interleave_bounds
from .search.tree_partition import TreePartition
from .vertex_cover import vertex_cover_plan

T = TypeVar("T")


class Planner(Bounds):
    """Closes the gap between one component's incumbents and its lower bounds.

    The base class `Bounds` stores both, and has `incumbent`, `lower_bound` and `gap`.

    A cost of None rules a node out. More targets never raise the loss, so the ``free``
    nodes, which cost nothing, are in every plan of a search until `first_in_node_order`
    drops the useless ones. The search chooses among the ``priced`` nodes, listed in
    node order.
    """

    def __init__(self, scorer: Scorer, costs: Sequence[int | None]) -> None:
        super().__init__(scorer, [cost or 0 for cost in costs])

        # Node order is the order of the nodes' numbers in the whole graph.
        usable = [v for v, cost in enumerate(costs) if cost is not None]
        usable.sort(key=scorer.component.members.__getitem__)
        self.free = frozenset(v for v in usable if costs[v] == 0)
        self.priced = [v for v in usable if costs[v] != 0]

        # No plan beats the cover, so the component has no use for a larger budget.
        self.cover, self._cover_is_cheapest = vertex_cover_plan(scorer, costs)
        self.cover_cost = sum(self.costs[v] for v in self.cover)

    @cached_property
    def search(self) -> Search:
        """The search that suits the component, the objective and the case."""
        return search_for(self.scorer, self.costs)

    def _root(self, budget: int) -> Subproblem:
        """Return the subproblem that holds every affordable plan."""
        return Subproblem(chosen=self.free, candidates=self.priced, budget=budget)

    # Step 1: a range of budgets.

    def solve(self, highest: int, lowest: int, context: Context) -> None:
        """Find the cheapest optimal plan for every budget in a range."""
        # A plan that is optimal for one budget is so for every budget down to its own
        # cost. So the next budget to solve is that cost less 1.
        plan = self.optimum(highest, context)
        while plan.cost > lowest:
            plan = self.optimum(plan.cost - 1, context)

        # Below the range, it matters only whether the last plan has a cheaper equal.
        while plan.cost > 0 and not self._is_cheapest_cover(plan):
            search = partial(self._cheaper_equal, plan)
            cheaper = self._race_against_block_dp(search, plan.cost, context)
            if cheaper is None:  # there is none, or the programme has stored it
                break
            plan = self.record(cheaper)

    def _cheaper_equal(self, plan: Plan, context: Context) -> Plan | None:
        """Search for a plan with the loss of an optimum, at a lower cost."""
        return equal_plan(self.search, plan, self._root(plan.cost - 1), context)

    def _is_cheapest_cover(self, plan: Plan) -> bool:
        """Tell whether a plan is the cover, and is known to follow the tie rule."""
        return self._cover_is_cheapest and plan.targets == self.cover

    # Step 2: the least loss for one budget.

    def optimum(self, budget: int, context: Context) -> Plan:
        """Return a plan with the least loss within a budget, and prove that it is."""
        if self.cover_cost <= budget:
            self._take_cover(context.clock)
        elif self.gap(budget):
            search = partial(self._close_gap, budget)
            self._race_against_block_dp(search, budget, context)

        # Every plan that would beat the incumbent is ruled out by this point.
        self.raise_lower_bound(budget, self.incumbent(budget).loss)
        context.report()
        return self.incumbent(budget)

    def _take_cover(self, clock: Clock) -> None:
        """Score the vertex cover, and record it."""
        cover = self.evaluate(self.cover, clock)
        if self._cover_is_cheapest:
            # It follows the tie rule, so it replaces any equal plan.
            self.plans[cover.cost] = cover

    def _close_gap(self, budget: int, context: Context) -> None:
        """Search until no subproblem is left, or the bound meets the incumbent."""
        root = self._root(budget)

        # A first plan and a first bound may already meet. Only a timed or watched call
        # has side work, which looks for better ones.
        self.evaluate(self.free, context.clock)
        self.bound_by_cliques(budget)
        side_work = context.schedule.side_work(self, self.search, root, context)
        if not self.gap(budget):
            return

        # Each step yields a plan, a lower bound, or None if it has found neither.
        steps = interleave_bounds(
            self.search,
            root,
            lower_bound=self.lower_bound(budget),
            cutoff=lambda: self.incumbent(budget).loss,
            context=context,
            serial_steps=1,
        )
        for found in steps:
            if isinstance(found, Plan):
                self.record(found)
                context.report()
            elif found:  # a lower bound above 0
                self.raise_lower_bound(budget, found)
                context.report()
            if not self.gap(budget):
                return
            next(side_work, None)

    def bound_by_cliques(self, budget: int) -> None:
        """Bound the worst case by the nodes of a clique that the budget cannot buy."""
        usable = self.free.union(self.priced)
        bound = clique_bound(self.scorer, self.costs, usable, budget)
        if bound is not None:
            self.raise_lower_bound(budget, bound)

    # Step 3: one plan among equals.

    def first_in_node_order(self, plan: Plan, context: Context) -> Plan:
        """Apply the tie rule to an optimal plan, and drop its useless free targets.

        The result does not depend on which optimal plan the search happened to find.
        """
        if self._is_cheapest_cover(plan):
            return plan

        search = partial(self._earliest_equal, plan)
        targets = self._race_against_block_dp(search, plan.cost, context)
        if targets is None:  # the dynamic programme has won, and stored the answer
            targets = self.plans[plan.cost].targets | self.free

        first = plan._replace(targets=targets)
        return drop_useless_free_targets(self.scorer, first, self.free, context.clock)

    def _earliest_equal(self, plan: Plan, context: Context) -> Nodes:
        """Search for the first set in node order with an optimum's loss and cost."""
        return earliest_equal_targets(self.search, plan, self._root(plan.cost), context)

    # The race, through which all three steps run their searches.

    def _race_against_block_dp(
        self, search: Callable[[Context], T], budget: int, context: Context
    ) -> T | None:
        """Return ``search(context)``, or None if the dynamic programme ends first.

        In that case ``plans`` holds its optima, which already follow the tie rule.
        """
        race = self._race
        answer = race.run(search, budget, context)
        if race.plans:
            # Each optimum stands until the budget pays for the next one.
            last_budgets = [plan.cost - 1 for plan in race.plans[1:]]
            last_budgets.append(race.settled)
            for plan, last_budget in zip(race.plans, last_budgets, strict=True):
                self.plans[plan.cost] = plan
                self.lower_bounds[last_budget] = plan.loss
        return answer

    @cached_property
    def _race(self) -> Race:
        costs = {v: self.costs[v] for v in self.priced}
        return Race(self.scorer, self.signatures(), costs, self.free)

    def signatures(self) -> Signatures | None:
        """Return the states of the block-tree dynamic programme, if that may help."""
        if TreePartition.applies(self.scorer):  # that search is far faster
            return None
        return signatures_for(self.scorer.objective, self.scorer.average)

    def block_dp_seconds(self, budget: int) -> float:
        """Estimate the time that the dynamic programme needs up to this budget."""
        # A cover that is known to be cheapest settles its own cost as a budget too.
        highest_searched = self.cover_cost
        if self._cover_is_cheapest:
            highest_searched = max(self.cover_cost - 1, 0)
        return self._race.seconds(min(budget, highest_searched))
