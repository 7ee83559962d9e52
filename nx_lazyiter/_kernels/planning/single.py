"""Comparing single targets."""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import groupby
from operator import itemgetter
from typing import Any

from ..component import Component
from ..scoring.objectives import Value
from ..scoring.scorer import Colours, Criterion, Scorer
from .search.branching import Search
from .search.chooser import search_for


def best_addition(
    search: Search,
    chosen: frozenset[int],
    candidates: Iterable[int],
    rank: Callable[[int, int], Any],
) -> tuple[int, int] | None:
    """Return the node to add with the lowest ``rank(node, loss)``, and its loss.

    A rank must rise with the loss. Nodes are scored in the order of the rank that a
    bound gives them, and each scoring tightens the bounds of the others.
    """
    scorer = search.scorer
    if not chosen and scorer.has_table:
        losses = {v: scorer.single_loss(v) for v in candidates}
        return min(losses.items(), key=lambda item: rank(*item), default=None)
    degree, costs = scorer.component.degree, search.costs
    # Of twins that cost the same, the first will do. Hubs tend to win, so go first.
    kinds: dict[tuple[int, int], int] = {}
    for v in candidates:
        kinds.setdefault((scorer.twin[v], costs[v]), v)
    waiting = [(scorer.perfect, v) for v in kinds.values()]
    heap = [(rank(v, low)[0], -degree[v], v, low) for low, v in waiting]
    heapify(heap)
    best: tuple[Any, int, int] | None = None
    while heap and (best is None or heap[0][0] <= best[0][0]):
        scorer.clock.check()
        _, tie, v, low = heappop(heap)
        # A loss above the best one's cannot be made up for, unless by a lower cost.
        enough = best[2] + 1 if best and costs[v] >= costs[best[1]] else math.inf
        if (higher := search.at_least(chosen, v, enough)) > low:
            heappush(heap, (rank(v, higher)[0], tie, v, higher))
        elif best is None or rank(v, low) < best[0]:
            loss = search.loss_with(chosen, v, enough)
            best = min(best or (rank(v, loss), v, loss), (rank(v, loss), v, loss))
    return best and best[1:]


def best_target(scorer: Scorer, allowed: Container[int]) -> tuple[Value, int] | None:
    """Return the least loss of one allowed member, and the first that has it."""
    members = scorer.component.members
    order = sorted(range(len(members)), key=members.__getitem__)
    best = best_addition(
        search_for(scorer, [1] * len(members)),
        frozenset(),
        (
            v
            for v in order
            if members[v] in allowed and (not scorer.given or scorer.open[v])
        ),
        lambda v, loss: (loss, members[v]),
    )
    return best and (scorer.value(best[1]), members[best[0]])


def single_values(
    components: Sequence[Component],
    criterion: Criterion,
    fixed: Sequence[Colours],
    targets: Sequence[tuple[int, int]],
) -> dict[tuple[int, int], Value]:
    """Return the worst or mean loss that each node leaves in its own component."""
    values = {}
    for c, group in groupby(targets, key=itemgetter(0)):
        scorer = Scorer(components[c], criterion, fixed[c])
        values.update({(c, v): scorer.value(scorer.single_loss(v)) for _, v in group})
    return values
