"""The optimal plan for a whole graph, by decomposition into chain components.

Experiments in one chain component orient nothing in another, so the total loss is a sum
or a product of the components' losses. Each component's `Planner` proves its least loss
for every relevant budget, and a knapsack then picks one plan from each. The result is
optimal because any better total would have to beat some component's proven optimum. The
time is that of the planners, which can be exponential.

For the independence of chain components, see A. Hauser and P. Bühlmann,
"Characterization and greedy learning of interventional Markov equivalence classes of
directed acyclic graphs", JMLR, 2012.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..scoring.objectives import Objective, Value
from ..scoring.scorer import Scorer
from ..support.clock import Clock
from .allocation import best_plans, first_in_node_order, solve_all
from .planner import Planner
from .search.branch_and_bound import Plan
from .search.context import Context
from .tie_break import Pairs, TieBreaker, with_worst_loss

Target = tuple[int, int]  # a component, and a node's number in it


class Answer(NamedTuple):
    """Targets by their numbers in the whole graph, and what is proved about them."""

    targets: list[int]
    loss: Value
    lower_bound: Value  # no affordable plan has a lower loss
    optimal: bool


class Solver:
    """The incumbent and the lower bound of the whole graph.

    ``costs`` has the nodes that may be chosen, the most promising first. If
    ``on_average`` is given, it is the objective that breaks ties in the worst case.

    Invariant: ``plans`` has an exactly scored plan for each component with a target,
    and they are affordable together. No affordable plan has a total loss below
    ``lower_bound``. So the work can be interrupted at any moment.
    """

    def __init__(
        self,
        scorers: Sequence[Scorer],
        objective: Objective,
        costs: Mapping[Target, int],
        on_average: Objective | None = None,
    ) -> None:
        self.scorers = scorers
        self.objective = objective
        self.costs = costs
        self.pairs = Pairs(objective, on_average) if on_average else None
        self.components = [scorer.component for scorer in scorers]
        self._initial_losses = [scorer.value(scorer.initial_loss) for scorer in scorers]

        self.planners: list[Planner] = []  # they keep their bounds between budgets
        self.tie_breakers: list[TieBreaker] = []

        self.plans: dict[int, Plan] = {}  # the incumbent, by component
        self.lower_bound: Value = objective.unit
        self.optimal = False

    def prepare(self, budget: int, clock: Clock, kind: type[Planner] = Planner) -> None:
        """Set up a planner for each component, unless that is done."""
        if self.planners:
            return

        # The list is stored only when it is whole, since the clock may interrupt.
        planners = []
        for c, scorer in enumerate(self.scorers):
            clock.check()
            costs = [self.costs.get((c, v)) for v in range(scorer.component.n)]
            planner = kind(scorer, costs)
            planner.bound_by_cliques(budget)
            planners.append(planner)
        self.planners = planners

    def seed_incumbent(self, budget: int, clock: Clock) -> None:
        """Give the search a plan to beat: the most promising affordable nodes."""
        self.consider(dict(self.in_order(budget, clock)))

    def solve(self, budget: int, context: Context) -> None:
        """Find and prove the optimum, and then apply the tie rules."""
        self.solve_components(budget, context)
        best = best_plans(self.planners, budget, self.objective, context.clock)
        self.plans = dict(enumerate(best))
        self.lower_bound = self.loss(self.plans)

        if self.pairs:
            context.report()
            self._break_ties(self.pairs, budget, context._replace(listener=None))
        else:
            self.optimal = True
            first = first_in_node_order(self.planners, budget, self.objective, context)
            self.plans = dict(enumerate(first))

    def solve_components(self, budget: int, context: Context) -> None:
        """Have each planner prove its optimum for every share that it might get."""
        solve_all(self.planners, budget, context)

    def _break_ties(self, pairs: Pairs, budget: int, context: Context) -> None:
        """Solve again, for the best average among plans with the best worst case."""
        clock = context.clock

        # The plan with the best worst case is the first incumbent of the second search.
        tie_breakers = []
        for c, planner in enumerate(self.planners):
            tie_breaker = TieBreaker(planner, pairs.average, clock)
            tie_breaker.evaluate(self.plans[c].targets, clock)
            tie_breakers.append(tie_breaker)
        self.tie_breakers = tie_breakers

        solve_all(tie_breakers, budget, context)
        best = best_plans(tie_breakers, budget, pairs, clock)
        self.plans = with_worst_loss(tie_breakers, best)
        self.optimal = True

        first = first_in_node_order(tie_breakers, budget, pairs, context)
        self.plans = with_worst_loss(tie_breakers, first)

    def in_order(self, budget: int, clock: Clock) -> Iterator[tuple[int, Plan]]:
        """Take the affordable nodes in turn, and yield each component's plan."""
        chosen: dict[int, set[int]] = {}
        for (c, v), cost in self.costs.items():
            if cost <= budget:
                chosen.setdefault(c, set()).add(v)
                budget -= cost
        for c, targets in chosen.items():
            clock.check()
            yield c, self.planners[c].evaluate(frozenset(targets), clock)

    def consider(self, plans: dict[int, Plan]) -> None:
        """Make an affordable plan the incumbent, if it is better."""
        if self.loss(plans) < self.loss(self.plans):
            self.plans = plans

    def loss(self, plans: Mapping[int, Plan]) -> Value:
        """Return the worst or mean loss of the whole graph."""
        values: list[Value] = list(self._initial_losses)
        for c, plan in plans.items():
            values[c] = self.scorers[c].value(plan.loss)
        loss: Value = self.objective.combine_all(values)
        return loss

    def answer(self, plans: Mapping[int, Plan], bound: Value, optimal: bool) -> Answer:
        """Put the components' plans together."""
        targets: list[int] = []
        for c, plan in plans.items():
            members = self.components[c].members
            targets += [members[v] for v in plan.targets]
        return Answer(sorted(targets), self.loss(plans), bound, optimal)
