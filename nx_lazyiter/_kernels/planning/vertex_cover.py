"""The cheapest plan that leaves nothing to gain: a minimum-cost vertex cover.

An undirected edge with no target at either end stays undirected in some DAG of the
class. So a plan is sure to orient everything exactly if it is a vertex cover. In a
chordal graph the cheapest one takes linear time (`chordal.cover`).

See A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: a fast algorithm for
counting Markov equivalent DAGs and designing experiments", ICML 2020 for the problem,
and ``docs/planning.md`` for the proof with known arrows.
"""

from collections.abc import Callable, Sequence

from ..chordal.cover import cheapest_cover
from ..component import Component
from ..orienting.buckets import narrowed
from ..scoring.scorer import Scorer
from ..support.masks import Nodes
from .search.branch_and_bound import MOST_FOR_NODE_ORDER


def vertex_cover_plan(
    scorer: Scorer, costs: Sequence[int | None]
) -> tuple[Nodes, bool]:
    """Return a plan that no other has a lower loss than, and whether none is cheaper.

    An edge that is not cut stays undirected in some DAG. If the objective sees that,
    it always shows in the average, and in the worst case if nothing else is left.
    """
    component = scorer.component
    ignored = scorer.objective.ignored(scorer.component)

    def is_open(u: int, v: int) -> bool:
        return u in scorer.uncut[v]

    def is_seen(u: int, v: int) -> bool:
        return (u, v) not in (ignored or ()) and is_open(u, v)

    if ignored:
        cover, is_whole = _cover(component, costs, is_seen)
        if is_whole:
            return cover, True
    cover, is_whole = _cover(
        component, costs, is_open if scorer.fixed_targets else None
    )
    sees_all = ignored is not None and not ignored
    return cover, sees_all and (is_whole or scorer.average)


def _cover(
    component: Component,
    costs: Sequence[int | None],
    keep: Callable[[int, int], bool] | None,
) -> tuple[Nodes, bool]:
    """Cover some of the edges; tell whether all of those are then cut."""
    parts = [component] if keep is None else narrowed(component, keep)
    cover = set[int]()
    is_whole = parts is not None
    for part in parts or ():
        numbers = range(part.n) if part is component else part.members
        own = [costs[v] for v in numbers]
        order = sorted(range(part.n), key=lambda i: component.members[numbers[i]])
        found = cheapest_cover(part, _ranked(own, order))
        cover.update(numbers[i] for i in found)
        is_whole &= part.is_covered_by(found)
    return frozenset(cover), is_whole


def _ranked(costs: Sequence[int | None], order: list[int]) -> Sequence[int | None]:
    """Perturb the costs so that, of the cheapest covers, the first in order wins."""
    if len(order) > MOST_FOR_NODE_ORDER:
        return costs
    ranked = list(costs)
    n = len(order)
    for i, v in enumerate(order):
        cost = costs[v]
        if cost:
            ranked[v] = (cost << n) - (1 << n - 1 - i)
    return ranked
