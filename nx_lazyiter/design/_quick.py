"""Plans that are picked without a search: greedy, and the paper's two baselines."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from .._kernels.scoring.scorer import Scorer
from ._costs import Prices
from ._problem import Problem


def by_degree(problem: Problem) -> list[int]:
    """List the nodes that have undirected edges, those with most first."""
    starts = problem.graph.lines.starts.tolist()
    return sorted(problem.graph.home, key=lambda v: (starts[v] - starts[v + 1], v))


def fill_budget(order: Iterable[int], prices: Prices) -> list[int]:
    """Go through the nodes in order, and take each that can still be paid for."""
    taken, left = [], prices.budget
    for v in order:
        if (cost := prices.cost[v]) is not None and cost <= left:
            taken.append(v)
            left -= cost
    return taken


def greedy(
    problem: Problem, scorers: Sequence[Scorer], prices: Prices
) -> Iterator[tuple[int, frozenset[int], int]]:
    """Add the target with most gain per cost, for as long as one is affordable.

    Yield a component, its targets and its loss each time that the loss falls. In the
    worst case it may take several targets to gain anything; hubs are tried first.
    """
    home, left = problem.graph.home, prices.budget
    chosen = [frozenset[int]() for _ in scorers]
    losses = [scorer.untouched for scorer in scorers]
    waiting = {v: c for v in by_degree(problem) if (c := prices.cost[v]) is not None}
    offers: dict[int, tuple[tuple[bool, Fraction], int]] = {}
    while True:
        for v, cost in list(waiting.items()):
            c, local = home[v]
            scorer = scorers[c]
            if cost > left or (
                v not in offers and scorer.component.neighbours[local] <= chosen[c]
            ):
                del waiting[v]
            elif v not in offers:
                problem.clock.check()
                targets = chosen[c] | {local}
                loss = scorer.loss(targets) if chosen[c] else scorer.single_loss(local)
                gain = _gain(scorer, losses[c], loss)
                offers[v] = (cost == 0, gain / (cost or 1)), loss
        if not waiting:
            return
        v = max(waiting, key=lambda v: offers[v][0])
        (c, local), loss = home[v], offers[v][1]
        left -= waiting.pop(v)
        chosen[c] |= {local}
        for member in scorers[c].component.members:
            offers.pop(member, None)
        if loss < losses[c]:
            losses[c] = loss
            yield c, chosen[c], loss


def _gain(scorer: Scorer, old: int, new: int) -> Fraction:
    """Measure progress so that it adds up: in edges, or in log class size."""
    if scorer.objective.adds:
        return Fraction(old - new, scorer.scale)
    return Fraction(math.log(old) - math.log(new))
