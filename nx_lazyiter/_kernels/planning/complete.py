"""The cheapest targets that leave nothing to gain."""

from collections.abc import Callable, Sequence

from ..chordal.cover import cheapest_cover
from ..component import Component
from ..orienting.buckets import narrowed
from ..scoring.scorer import Scorer
from ..support.masks import Nodes
from .search.branching import MOST_TO_RANK


def complete_plan(scorer: Scorer, costs: Sequence[int | None]) -> tuple[Nodes, bool]:
    """Return a plan that no other has a lower loss than, and whether none is cheaper.

    An edge that is not cut stays undirected in some DAG. If the objective sees that,
    it always shows in the average, and in the worst case if nothing else is left.
    """
    component, unseen = scorer.component, scorer.objective.unseen(scorer.component)

    def is_open(u: int, v: int) -> bool:
        return u in scorer.open[v]

    def is_seen(u: int, v: int) -> bool:
        return (u, v) not in (unseen or ()) and is_open(u, v)

    if unseen:
        cover, is_whole = _cover(component, costs, is_seen)
        if is_whole:
            return cover, True
    cover, is_whole = _cover(component, costs, is_open if scorer.given else None)
    sees_all = unseen is not None and not unseen
    return cover, sees_all and (is_whole or scorer.average)


def _cover(
    component: Component,
    costs: Sequence[int | None],
    keep: Callable[[int, int], bool] | None,
) -> tuple[Nodes, bool]:
    """Cover some of the edges; tell whether all of those are then cut."""
    parts = [component] if keep is None else narrowed(component, keep)
    cover, is_whole = set[int](), parts is not None
    for part in parts or ():
        numbers = range(part.n) if part is component else part.members
        own = [costs[v] for v in numbers]
        order = sorted(range(part.n), key=lambda i: component.members[numbers[i]])
        found = cheapest_cover(part, _ranked(own, order))
        cover.update(numbers[i] for i in found)
        is_whole &= part.is_covered_by(found)
    return frozenset(cover), is_whole


def _ranked(costs: Sequence[int | None], order: list[int]) -> Sequence[int | None]:
    """Take a little off each cost, most off the first, so that ties follow suit."""
    if len(order) > MOST_TO_RANK:
        return costs
    ranked, n = list(costs), len(order)
    for i, v in enumerate(order):
        cost = costs[v]
        if cost:
            ranked[v] = (cost << n) - (1 << n - 1 - i)
    return ranked
