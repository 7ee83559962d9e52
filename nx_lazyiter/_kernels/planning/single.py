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
from typing import Any, NamedTuple

from ..component import Component
from ..orienting.chains import Codes
from ..scoring.objectives import Value
from ..scoring.scorer import Criterion, Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .search.branch_and_bound import Search
from .search.chooser import search_for


class _Scored(NamedTuple):
    """A candidate with its loss. The best one sorts first."""

    rank: Any
    node: int
    loss: int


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
    if candidates and not chosen:
        table = search.scorer.table(clock)
        losses: dict[int, Any] = {v: table[v] for v in candidates}
        if None not in losses.values():
            best = min(losses, key=lambda v: rank(v, losses[v]))
            return best, losses[best]
    return _best_by_lazy_evaluation(search, chosen, candidates, rank, clock)


def _best_by_lazy_evaluation(
    search: Search,
    chosen: Nodes,
    candidates: Sequence[int],
    rank: Callable[[int, int], Any],
    clock: Clock,
) -> tuple[int, int] | None:
    """Score the candidate with the best bound, until no bound leaves any hope."""
    scorer = search.scorer
    degree = scorer.component.degree
    costs = search.costs

    # Of twins that cost the same, the first will do.
    unlike: dict[tuple[int, int], int] = {}
    for v in candidates:
        unlike.setdefault((scorer.twin[v], costs[v]), v)

    # An entry begins with the first item of the best rank that its bound allows. Hubs
    # tend to win, so they go first among equals.
    bound = scorer.minimum_loss
    heap = [(rank(v, bound)[0], -degree[v], v, bound) for v in unlike.values()]
    heapify(heap)

    best: _Scored | None = None
    while heap:
        at_best, hubs_first, v, bound = heappop(heap)
        if best is not None and at_best > best.rank[0]:
            break
        clock.check()

        # A loss above the best one's cannot be made up for, unless by a lower cost.
        cutoff = math.inf
        if best is not None and costs[v] >= costs[best.node]:
            cutoff = best.loss + 1

        # A node is scored only if it is still on top with its bound up to date.
        new_bound = search.bound_with(chosen, v, cutoff, clock)
        if new_bound > bound:
            heappush(heap, (rank(v, new_bound)[0], hubs_first, v, new_bound))
        elif best is None or rank(v, bound) < best.rank:
            loss = search.loss_with(chosen, v, cutoff, clock)
            scored = _Scored(rank(v, loss), v, loss)
            if best is None or scored < best:
                best = scored

    if best is None:
        return None
    return best.node, best.loss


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
    loss_of = cache(scorer.single_loss)  # so that twins are scored only once

    def is_tied(v: int) -> bool:
        # Only a cheaper node can tie with a larger loss.
        cutoff = least + 1 if costs[v] >= costs[winner] else math.inf
        loss = loss_of(scorer.twin[v], clock, cutoff)
        return bool(rank(v, loss)[0] == rank(winner, least)[0])

    return [v for v in costs if is_tied(v)]


def single_values(
    components: Sequence[Component],
    criterion: Criterion,
    fixed: Sequence[Codes],
    targets: Sequence[tuple[int, int]],
) -> dict[tuple[int, int], Value]:
    """Return the worst or mean loss that each node leaves in its own component."""
    values = {}
    clock = Clock()
    # A target is a component and a node. Each run of one component shares a scorer.
    for c, group in groupby(targets, key=itemgetter(0)):
        scorer = Scorer(components[c], criterion, fixed[c])
        for _, v in group:
            values[c, v] = scorer.value(scorer.single_loss(v, clock))
    return values
