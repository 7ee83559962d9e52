"""The entry point of planning: choose a method, and answer even if time runs out.

The exact search of `Solver` is an anytime algorithm here. Before it starts, heuristics
give it an incumbent. If the deadline interrupts it, the best plans and the lower bounds
that the components have proved so far are combined into an answer, which takes a
fraction of a second. Without a deadline, no answer depends on the clock.

See S. Zilberstein, "Using anytime algorithms in intelligent systems", AI Magazine,
1996.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Literal

from ..scoring.objectives import Value
from ..support.clock import Clock, OutOfTimeError
from .allocation import best_plans, total_lower_bound
from .anytime.first_plan import easiest_plan
from .anytime.greedy_bound import GreedyBound
from .anytime.schedule import AnytimeSchedule
from .anytime.timing import grace, throttled
from .by_the_paper import PaperPlanner
from .greedy import greedy
from .knapsack import greedy_choice, knapsack
from .planner import Planner
from .search.branch_and_bound import Plan
from .search.context import Context
from .solver import Answer, Solver
from .tie_break import with_worst_loss

_GREEDY_SHARE = 0.6  # of a time limit: the most that a first, greedy plan may take
_TRIAL_SHARE = 0.35  # and the most for a try at the proof before that

PlanMethod = Literal["exact", "greedy", "max_degree", "random", "lazyiter"]
SEARCHES = "exact", "lazyiter"  # the methods that find the optimum
Listener = Callable[[Value, Value], object]  # is told the loss and the lower bound


class Run(Solver):
    """A solver with the heuristics, a time limit and progress reports around it."""

    _greedy_bound: GreedyBound | None = None

    def spend(
        self,
        budget: int,
        method: PlanMethod,
        context: Context,
        listener: Listener | None,
    ) -> Answer:
        """Find a plan. "max_degree" and "random" follow the order of ``costs``."""
        clock = context.clock
        self.plans = {}
        self.optimal = False
        self.lower_bound = self.objective.unit
        if all(cost > budget for cost in self.costs.values()):
            self.lower_bound = self.loss({})  # only the empty plan is affordable

        def report() -> None:
            if not self.optimal:
                if method in SEARCHES:
                    self._collect_plans(budget, clock)
                self._collect_bounds(budget, clock)
            if listener:
                listener(self.loss(self.plans), self.lower_bound)

        # The time may run out before the planners are set up, let alone have a plan.
        fallback = {}
        if clock.is_timed and not self.planners:
            fallback = easiest_plan(self, budget, clock)

        on_progress = throttled(report) if listener else None
        try:
            self._apply(method, budget, context._replace(listener=on_progress))
        except OutOfTimeError:
            self._salvage(fallback, budget, clock)
        report()

        optimal = self.optimal or self._empty_plan_is_optimal()
        return self.answer(self.plans, self.lower_bound, optimal)

    def _apply(self, method: PlanMethod, budget: int, context: Context) -> None:
        """Run one method, which leaves its plan in ``plans``."""
        clock = context.clock
        kind = PaperPlanner if method == "lazyiter" else Planner
        self.prepare(budget, clock, kind)
        if method == "exact":
            self._warm_start(budget, context)

        if method in SEARCHES:
            self.solve(budget, _with_schedule(context, may_be_stopped=clock.is_timed))
        elif method == "greedy":
            self._greedy(budget, clock)
        else:
            for c, plan in self.in_order(budget, clock):
                self.plans[c] = plan

    def _empty_plan_is_optimal(self) -> bool:
        """Tell whether the incumbent is empty and meets the bound, so none is cheaper.

        If the average breaks ties, another plan could still win on that.
        """
        is_empty = not any(plan.targets for plan in self.plans.values())
        is_tight = self.loss(self.plans) == self.lower_bound
        return is_empty and is_tight and not self.pairs

    def _warm_start(self, budget: int, context: Context) -> None:
        """Find incumbents before the search. Each may run out of its share of time."""
        if sum(planner.cover_cost for planner in self.planners) <= budget:
            return  # every component gets its vertex cover, with no search
        if context.clock.is_timed:
            is_proved = self._quick_proof_or_greedy(budget, context)
            if is_proved:
                return
        with suppress(OutOfTimeError):
            self.seed_incumbent(budget, context.clock.share(1 / 3))
        context.report()

    def _quick_proof_or_greedy(self, budget: int, context: Context) -> bool:
        """Get a good plan early in a timed search, and tell whether it is proved."""
        seconds = context.clock.left()

        # If the largest component's blocks are small, the proof may well be quicker.
        trial = Clock(_TRIAL_SHARE * seconds)
        by_size = sorted(self.planners, key=lambda p: p.scorer.component.edges)
        if by_size and by_size[-1].block_dp_seconds(budget) < trial.left():
            with suppress(OutOfTimeError):
                attempt = context._replace(clock=trial)
                attempt = _with_schedule(attempt, may_be_stopped=False)
                self.solve_components(budget, attempt)
                return True

        with suppress(OutOfTimeError):
            self._greedy(budget, context.clock.turn(_GREEDY_SHARE * seconds))
        return False

    def _greedy(self, budget: int, clock: Clock) -> None:
        """Build the greedy plan, and note the lower bound that its steps prove."""
        # An earlier bound for a budget at least as large serves this one too.
        bound = None
        is_new = not self._greedy_bound or self._greedy_bound.budget < budget
        if is_new and GreedyBound.applies(self.planners):
            bound = GreedyBound(self.planners, budget)
            self._greedy_bound = bound

        for c, plan in greedy(self.planners, self.costs, budget, clock, bound):
            self._take_greedy_step(c, plan)

    def _take_greedy_step(self, c: int, plan: Plan) -> None:
        self.plans[c] = self.planners[c].record(plan)

    def _salvage(self, fallback: dict[int, Plan], budget: int, clock: Clock) -> None:
        """After the deadline, adopt any better plan of the tie-break or fallback."""
        if self.pairs and self.tie_breakers and not self.optimal:
            with suppress(OutOfTimeError):
                plans = best_plans(self.tie_breakers, budget, self.pairs, grace(clock))
                self.plans = with_worst_loss(self.tie_breakers, plans)
        self.consider(fallback)

    def _collect_plans(self, budget: int, deadline: Clock) -> None:
        """Combine the planners' best known plans, and keep the result if better."""
        clock = grace(deadline)

        # The quick choice goes first, in case the exact knapsack runs out of time.
        with suppress(OutOfTimeError):
            for choose in (greedy_choice, knapsack):
                plans = best_plans(self.planners, budget, self.objective, clock, choose)
                self.consider(dict(enumerate(plans)))

    def _collect_bounds(self, budget: int, deadline: Clock) -> None:
        """Raise the lower bound by those of the planners and of the greedy steps."""
        clock = grace(deadline)
        proved = total_lower_bound(self.planners, budget, self.objective, clock)
        by_greedy = self.greedy_bound(budget, self.plans)
        self.lower_bound = max(self.lower_bound, proved, by_greedy)

    def greedy_bound(self, budget: int, plans: Mapping[int, Plan]) -> Value:
        """Return what greedy steps have proved for a budget that pays for ``plans``."""
        if not self._greedy_bound or self._greedy_bound.budget < budget:
            return self.objective.unit

        # Entropy is rounded, which could put the bound a hair above a real plan.
        return min(self._greedy_bound.lower_bound(budget), self.loss(plans))


def _with_schedule(context: Context, may_be_stopped: bool) -> Context:
    """Use the anytime schedule if bounds may be looked at before the proof is done."""
    if may_be_stopped or context.listener:
        return context._replace(schedule=AnytimeSchedule())
    return context
