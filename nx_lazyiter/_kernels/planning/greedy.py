"""Plans that are picked without a search."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from typing import Any

from .planner import Planner
from .search.branching import Plan
from .single import best_addition

Target = tuple[int, int]  # a component, and a node's number in it


def fill_budget(
    order: Iterable[Target], costs: Mapping[Target, int], budget: int
) -> list[Target]:
    """Go through the nodes in order, and take each that can still be paid for."""
    taken = []
    for target in order:
        if costs[target] <= budget:
            taken.append(target)
            budget -= costs[target]
    return taken


def greedy(
    planners: Sequence[Planner], costs: Mapping[Target, int], budget: int
) -> Iterator[tuple[int, Plan]]:
    """Add the target with most gain per cost, for as long as one is affordable.

    Yield a component and its plan each time that the loss falls. In the worst case it
    may take several targets to gain anything; ties go to the first in ``costs``.
    """
    places: list[dict[int, int]] = [{} for _ in planners]
    for place, (c, v) in enumerate(costs):
        places[c][v] = place
    plans = [Plan(planner.scorer.untouched, 0, frozenset()) for planner in planners]
    offers: list[tuple[Any, int, int, int]] = []  # each component's best, in a heap

    def make_offer(c: int) -> None:
        scorer, (old, _, chosen), price = (
            planners[c].scorer,
            plans[c],
            planners[c].costs,
        )
        scorer.clock.check()

        @cache
        def rate(loss: int, cost: int) -> tuple[bool, Fraction]:
            scorer.clock.check()
            gain = scorer.objective.progress(scorer.value(old), scorer.value(loss))
            return cost > 0, -Fraction(gain, cost or 1)

        def rank(v: int, loss: int) -> tuple[tuple[bool, Fraction], int]:
            return rate(loss, price[v]), places[c][v]

        lines = scorer.open
        useful = [
            v
            for v in places[c]
            if price[v] <= budget and v not in chosen and not lines[v] <= chosen
        ]
        if found := best_addition(planners[c].search, chosen, useful, rank):
            heappush(offers, (rank(*found), c, *found))

    for c in range(len(planners)):
        make_offer(c)
    while offers:
        _, c, v, loss = heappop(offers)
        if (cost := costs[c, v]) <= budget:
            budget -= cost
            old, plans[c] = (
                plans[c],
                Plan(loss, plans[c].cost + cost, plans[c].targets | {v}),
            )
            if loss < old.loss:
                yield c, plans[c]
        make_offer(c)
