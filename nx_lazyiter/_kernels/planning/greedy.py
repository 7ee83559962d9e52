"""The greedy plan: keep adding the node with the most gain for its cost.

Each step is one call of `best_addition`. For the average number of oriented edges and
unit costs, the gain is submodular, and the plan gets at least 1 - 1/e of the optimum.
There is no such guarantee in the worst case.

See A. Ghassami and others, "Budgeted experiment design for causal structure learning",
ICML 2018.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from typing import Any

from ..support.clock import Clock
from .anytime.greedy_bound import GreedyBound
from .planner import Planner
from .search.branch_and_bound import Plan
from .single import best_addition
from .solver import Target


def greedy(
    planners: Sequence[Planner],
    costs: Mapping[Target, int],
    budget: int,
    clock: Clock,
    bound: GreedyBound | None = None,
) -> Iterator[tuple[int, Plan]]:
    """Add the target with most gain per cost, for as long as one is affordable.

    Yield a component and its plan each time that the loss falls. In the worst case it
    may take several targets to gain anything; ties go to the first in ``costs``.
    """
    # For each component, the place of each of its nodes in ``costs``.
    places: list[dict[int, int]] = [{} for _ in planners]
    for place, (c, v) in enumerate(costs):
        places[c][v] = place
    plans = [
        Plan(planner.scorer.initial_loss, cost=0, targets=frozenset())
        for planner in planners
    ]

    # A heap of each component's best addition: its rank, component, node and loss.
    offers: list[tuple[Any, int, int, int]] = []

    def make_offer(c: int) -> None:
        scorer = planners[c].scorer
        price = planners[c].costs
        old = plans[c].loss
        chosen = plans[c].targets
        clock.check()

        @cache
        def rate(loss: int, cost: int) -> tuple[bool, Fraction]:
            """Sort free nodes first, and then by falling gain per cost."""
            clock.check()
            gain = scorer.objective.progress(scorer.value(old), scorer.value(loss))
            gain_per_cost = Fraction(gain, max(cost, 1))
            return cost > 0, -gain_per_cost

        def rank(v: int, loss: int) -> tuple[tuple[bool, Fraction], int]:
            return rate(loss, price[v]), places[c][v]

        # A node is useless once the chosen nodes cut all its edges.
        affordable = (v for v in places[c] if price[v] <= budget and v not in chosen)
        useful = [v for v in affordable if not scorer.uncut[v] <= chosen]
        found = best_addition(planners[c].search, chosen, useful, rank, clock)
        if found:
            v, loss = found
            heappush(offers, (rank(v, loss), c, v, loss))

    for c in range(len(planners)):
        make_offer(c)

    # A step changes the gains in one component only, so the other offers stand.
    while offers:
        _, c, v, loss = heappop(offers)
        if costs[c, v] <= budget:  # else others have spent the money since the offer
            budget -= costs[c, v]
            old = plans[c]
            plans[c] = Plan(loss, old.cost + costs[c, v], old.targets | {v})
            if loss < old.loss:
                yield c, plans[c]
            if bound:  # while the gains that led to this step are fresh
                bound.look(clock)
                bound.follow(c, plans[c])
        make_offer(c)
    if bound:
        bound.look(clock)
