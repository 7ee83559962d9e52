"""The best single node to add to a plan, by lazy evaluation.

Candidates wait in a heap, ordered by a lower bound on their loss. Only the one at the
top is scored exactly, and each scoring tightens the bounds of the others. At worst
every candidate is scored, but usually only a few are. A first target needs no search if
one pass over the clique tree gives every node's loss (``scoring/one_target``).

For lazy evaluation, see M. Minoux, "Accelerated greedy algorithms for maximizing
submodular set functions", Optimization Techniques, 1978.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import groupby
from operator import itemgetter
from typing import Any

from ..component import Component
from ..orienting.chains import Codes
from ..scoring.objectives import Value
from ..scoring.scorer import Criterion, Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .search.branch_and_bound import Search
from .search.chooser import search_for


def best_addition(
    search: Search,
    chosen: Nodes,
    candidates: Sequence[int],
    rank: Callable[[int, int], Any],
    clock: Clock,
) -> tuple[int, int] | None:
    """Return the node to add with the lowest ``rank(node, loss)``, and its loss.

    A rank is a tuple, whose first item must rise with the loss. Nodes are scored in the
    order of the rank that a bound gives them, and each scoring tightens the bounds of
    the others.
    """
    scorer = search.scorer
    if candidates and not chosen:
        table = scorer.table(clock)
        losses = {v: table[v] for v in candidates}
        known = [(v, loss) for v, loss in losses.items() if loss is not None]
        if len(known) == len(candidates):
            return min(known, key=lambda item: rank(*item))
    degree = scorer.component.degree
    costs = search.costs
    # Of twins that cost the same, the first will do. Hubs tend to win, so go first.
    unlike: dict[tuple[int, int], int] = {}
    for v in candidates:
        unlike.setdefault((scorer.twin[v], costs[v]), v)
    low = scorer.minimum_loss
    heap = [(rank(v, low)[0], -degree[v], v, low) for v in unlike.values()]
    heapify(heap)
    best: tuple[Any, int, int] | None = None
    while heap and (best is None or heap[0][0] <= best[0][0]):
        clock.check()
        _, tie, v, low = heappop(heap)
        # A loss above the best one's cannot be made up for, unless by a lower cost.
        cutoff = best[2] + 1 if best and costs[v] >= costs[best[1]] else math.inf
        higher = search.bound_with(chosen, v, cutoff, clock)
        if higher > low:
            heappush(heap, (rank(v, higher)[0], tie, v, higher))
        elif best is None or rank(v, low) < best[0]:
            loss = search.loss_with(chosen, v, cutoff, clock)
            best = min(best or (rank(v, loss), v, loss), (rank(v, loss), v, loss))
    return best and best[1:]


def best_by_bounds(
    scorer: Scorer, costs: Mapping[int, int], rank: Callable[[int, int], Any]
) -> tuple[int, int]:
    """Return the first target with the lowest ``rank(node, loss)``, and its loss."""
    prices = [costs.get(v, 0) for v in range(scorer.component.n)]
    search = search_for(scorer, prices)
    best = best_addition(search, frozenset(), list(costs), rank, Clock())
    assert best is not None
    return best


def as_good(
    scorer: Scorer,
    costs: Mapping[int, int],
    rank: Callable[[int, int], Any],
    best: tuple[int, int],
) -> list[int]:
    """List the candidates whose rank has the same first item as that of the best."""
    winner, least = best
    clock = Clock()
    loss_of = cache(scorer.single_loss)

    def is_tied(v: int) -> bool:
        # Only a cheaper node can tie with a larger loss.
        cutoff = least + 1 if costs[v] >= costs[winner] else math.inf
        loss = loss_of(scorer.twin[v], clock, cutoff)
        return bool(rank(v, loss)[0] == rank(winner, least)[0])

    return list(filter(is_tied, costs))


def single_values(
    components: Sequence[Component],
    criterion: Criterion,
    fixed: Sequence[Codes],
    targets: Sequence[tuple[int, int]],
) -> dict[tuple[int, int], Value]:
    """Return the worst or mean loss that each node leaves in its own component."""
    values = {}
    clock = Clock()
    for c, group in groupby(targets, key=itemgetter(0)):
        scorer = Scorer(components[c], criterion, fixed[c])
        for _, v in group:
            values[c, v] = scorer.value(scorer.single_loss(v, clock))
    return values
