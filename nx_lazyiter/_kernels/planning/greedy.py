"""Plans that are picked without a search."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from ..scoring.scorer import Scorer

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
    scorers: Sequence[Scorer], costs: Mapping[Target, int], budget: int
) -> Iterator[tuple[int, frozenset[int], int]]:
    """Add the target with most gain per cost, for as long as one is affordable.

    Yield a component, its targets and its loss each time that the loss falls. In the
    worst case it may take several targets to gain anything; ties go to the first.
    """
    chosen = [frozenset[int]() for _ in scorers]
    losses = [scorer.untouched for scorer in scorers]
    waiting = dict(costs)
    offers: dict[Target, tuple[tuple[bool, Fraction], int]] = {}
    while True:
        for target, cost in list(waiting.items()):
            c, v = target
            scorer = scorers[c]
            if cost > budget or (
                target not in offers and scorer.component.lines[v] <= chosen[c]
            ):
                del waiting[target]
            elif target not in offers:
                scorer.clock.check()
                more = chosen[c] | {v}
                loss = scorer.loss(more) if chosen[c] else scorer.single_loss(v)
                gain = scorer.objective.progress(losses[c], loss, scorer.scale)
                offers[target] = (cost == 0, gain / (cost or 1)), loss
        if not waiting:
            return
        c, v = target = max(waiting, key=lambda target: offers[target][0])
        loss = offers[target][1]
        budget -= waiting.pop(target)
        chosen[c] |= {v}
        for u in range(scorers[c].component.n):
            offers.pop((c, u), None)
        if loss < losses[c]:
            losses[c] = loss
            yield c, chosen[c], loss
