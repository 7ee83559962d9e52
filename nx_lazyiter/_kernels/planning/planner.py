"""One chain component's optimal plan for each budget.

If the budget pays for a vertex cover, no plan does better. Otherwise a branch and bound
lowers the incumbent and raises the lower bound until they meet, or until no subproblem
is left. It races a dynamic programme, which gives the same plan. The time can be
exponential in the number of targets that the budget pays for.

Among optimal plans the cheapest wins, and then the first in node order. Both rules are
applied afterwards, by further searches that only ask whether an equal plan exists.

For branch and bound, see A. H. Land and A. G. Doig, "An automatic method of solving
discrete programming problems", Econometrica, 1960.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate
from math import comb, factorial
from typing import TypeVar

from ..scoring.by_blocks.signatures import Signatures, signatures_for
from ..scoring.objectives import LabelInvariantObjective
from ..scoring.scorer import Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .by_blocks.race import Race
from .search.bounds import Bounds
from .search.branch_and_bound import Plan, Search, Subproblem
from .search.chooser import search_for
from .search.context import LONG_SEARCH, Context
from .search.interleave import interleave_bounds
from .search.tree_partition import TreePartition
from .vertex_cover import vertex_cover_plan

T = TypeVar("T")


class Planner(Bounds):
    """Closes the gap between one component's incumbents and its lower bounds.

    A cost of None rules a node out. More targets never raise the loss, so the ``free``
    nodes, which cost nothing, are in every plan until `first_in_node_order` drops the
    useless ones. The search chooses among the ``priced`` nodes, listed in node order.
    """

    def __init__(self, scorer: Scorer, costs: Sequence[int | None]) -> None:
        super().__init__(scorer, [cost or 0 for cost in costs])
        usable = [v for v, cost in enumerate(costs) if cost is not None]
        usable.sort(key=scorer.component.members.__getitem__)
        self.free = frozenset(v for v in usable if not costs[v])
        self.priced = [v for v in usable if costs[v]]
        self.cover, self._cover_is_cheapest = vertex_cover_plan(scorer, costs)
        self.cover_cost = sum(self.costs[v] for v in self.cover)

    def optimum(self, budget: int, context: Context) -> Plan:
        """Return a plan with the least loss within a budget, and prove that it is."""
        if self.cover_cost <= budget:
            self._take_cover(context.clock)
        elif self.gap(budget):
            search = partial(self._close_gap, self._root(budget))
            self._race_search_against_block_dp(search, budget, context)
        # An exhausted search has ruled out every plan that beats the incumbent.
        self.raise_lower_bound(budget, self.incumbent(budget).loss)
        context.report()
        return self.incumbent(budget)

    def solve(self, highest: int, lowest: int, context: Context) -> None:
        """Find the cheapest optimal plan for every budget in a range.

        A plan that is optimal for one budget is so for every budget down to its own
        cost. So the next budget to solve is that cost less 1.
        """
        plan = self.optimum(highest, context)
        while plan.cost > lowest:
            plan = self.optimum(plan.cost - 1, context)
        # Below the range, it matters only whether the last plan has a cheaper equal.
        while plan.cost and not self._is_cheapest_cover(plan):
            search = partial(self._as_good, plan, self._root(plan.cost - 1))
            cheaper = self._race_search_against_block_dp(search, plan.cost, context)
            if cheaper is None:
                break
            plan = self.record(cheaper)

    def first_in_node_order(self, plan: Plan, context: Context) -> Plan:
        """Apply the tie rule to an optimal plan, and drop its useless free targets.

        The result does not depend on which optimal plan the search happened to find.
        """
        if self._is_cheapest_cover(plan):
            return plan
        search = partial(self._earliest, plan)
        targets = self._race_search_against_block_dp(search, plan.cost, context)
        if targets is None:
            targets = self.plans[plan.cost].targets | self.free
        members = self.scorer.component.members
        clock = context.clock
        for v in sorted(targets & self.free, key=members.__getitem__, reverse=True):
            clock.check()
            if self.scorer.loss(targets - {v}, clock, plan.loss + 1) == plan.loss:
                targets -= {v}
        return plan._replace(targets=targets)

    @cached_property
    def search(self) -> Search:
        """The search that suits the component, the objective and the case."""
        return search_for(self.scorer, self.costs)

    def signatures(self) -> Signatures | None:
        """Return the states of the block-tree dynamic programme, if that may help."""
        if TreePartition.applies(self.scorer):
            return None
        return signatures_for(self.scorer.objective, self.scorer.average)

    def block_dp_seconds(self, budget: int) -> float:
        """Estimate the time that the dynamic programme needs up to this budget."""
        # A cover that is known to be cheapest settles its own cost as a budget too.
        most = max(self.cover_cost - (1 if self._cover_is_cheapest else 0), 0)
        return self._race.seconds(min(budget, most))

    def unmarked_cliques(self) -> Iterator[list[int]]:
        """Yield each node's clique, less fixed targets and the ends of known arrows.

        A node's clique is itself and its earlier neighbours. The maximal ones occur.
        """
        component = self.scorer.component
        marked = self.scorer.fixed_targets.union(component.known.parents)
        for v, row in enumerate(component.earlier):
            yield [u for u in (*row, v) if u not in marked] if marked else [*row, v]

    def bound_by_cliques(self, budget: int) -> None:
        """Bound the worst case by the nodes of a clique that the budget cannot buy.

        If r of them are no targets, a DAG that begins with those r leaves all their
        edges undirected.
        """
        objective = self.scorer.objective
        if self.scorer.average or not isinstance(objective, LabelInvariantObjective):
            return
        left = 0
        usable = self.free.union(self.priced)
        for clique in self.unmarked_cliques():
            if len(clique) > left:
                prices = sorted(self.costs[u] for u in clique if u in usable)
                bought = bisect_right([*accumulate(prices)], budget)
                left = max(left, len(clique) - bought)
        if left > 1:
            self.raise_lower_bound(budget, objective.of(comb(left, 2), factorial(left)))

    def _close_gap(self, root: Subproblem, context: Context) -> None:
        """Search until no subproblem is left, or the bound meets the incumbent."""
        budget = root.budget
        self.evaluate(self.free, context.clock)
        self.bound_by_cliques(budget)
        side_work = context.schedule.side_work(self, self.search, root, context)
        if not self.gap(budget):
            return

        def cutoff() -> int:
            return self.incumbent(budget).loss

        bound = self.lower_bound(budget)
        for found in interleave_bounds(self.search, root, bound, cutoff, context, 1):
            if isinstance(found, Plan):
                self.record(found)
            elif found:
                self.raise_lower_bound(budget, found)
            if found:
                context.report()
            if not self.gap(budget):
                return
            next(side_work, None)

    def _earliest(self, plan: Plan, context: Context) -> Nodes:
        """Return the first set in node order with the loss and cost of an optimum.

        Each node in turn is taken if some optimum holds it and those taken before. A
        large tree has too many nodes for that, and gets another fixed optimum.
        """
        if len(self.priced) > self.search.most_for_node_order:
            # Its first plan at this cutoff does not depend on what was found before.
            root = self._root(plan.cost)
            cutoff = plan.loss + 1
            plans = self.search.improving_plans(root, cutoff, context.clock)
            return next(filter(None, plans)).targets
        # Invariant: some optimum, ``targets``, begins with the nodes chosen so far.
        chosen = self.free
        targets = plan.targets
        budget = plan.cost
        for i, v in enumerate(self.priced):
            if self.costs[v] > budget:
                continue
            rest = Subproblem(
                chosen | {v}, self.priced[i + 1 :], budget - self.costs[v]
            )
            if v not in targets:
                equal = self._as_good(plan, rest, context)
                if equal is None:
                    continue
                targets = equal.targets
            chosen = rest.chosen
            budget = rest.budget
        return chosen

    def _as_good(self, plan: Plan, root: Subproblem, context: Context) -> Plan | None:
        """Return a plan of a subproblem with the loss of an optimum, if it has one."""
        task = self.search, root, plan.loss, lambda: plan.loss + 1
        for found in interleave_bounds(*task, context, LONG_SEARCH):
            if isinstance(found, Plan) and found.loss <= plan.loss:
                return found
            if isinstance(found, int) and found > plan.loss:
                break
        return None

    @cached_property
    def _race(self) -> Race:
        costs = {v: self.costs[v] for v in self.priced}
        return Race(self.scorer, self.signatures(), costs, self.free)

    def _race_search_against_block_dp(
        self, search: Callable[[Context], T], budget: int, context: Context
    ) -> T | None:
        """Return the result of a search, or None if the dynamic programme ends first.

        In that case ``plans`` holds its optima, which already follow the tie rule.
        """
        race = self._race
        answer = race.run(search, budget, context)
        if race.plans:
            limits = [plan.cost - 1 for plan in race.plans[1:]] + [race.settled]
            for plan, limit in zip(race.plans, limits, strict=True):
                self.plans[plan.cost] = plan
                self.lower_bounds[limit] = plan.loss
        return answer

    def _take_cover(self, clock: Clock) -> None:
        cover = self.evaluate(self.cover, clock)
        if self._cover_is_cheapest:
            # It follows the tie rule, so it replaces any equal plan.
            self.plans[cover.cost] = cover

    def _is_cheapest_cover(self, plan: Plan) -> bool:
        return self._cover_is_cheapest and plan.targets == self.cover

    def _root(self, budget: int) -> Subproblem:
        return Subproblem(self.free, self.priced, budget)
