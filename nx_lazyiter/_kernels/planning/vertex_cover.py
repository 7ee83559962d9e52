"""The cheapest plan that leaves nothing to gain: a minimum-cost vertex cover.

An undirected edge with no target at either end stays undirected in some DAG of the
class. So a plan is sure to orient everything exactly if it is a vertex cover. In a
chordal graph the cheapest one takes linear time (`chordal.cover`).

See A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: a fast algorithm for
counting Markov equivalent DAGs and designing experiments", ICML 2020 for the problem,
and ``docs/proofs/planning.md`` for the proof with known arrows.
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
    ignored = scorer.objective.ignored(component)  # None if that is not known

    def is_uncut(u: int, v: int) -> bool:
        return u in scorer.uncut[v]

    def adds_to_loss(u: int, v: int) -> bool:
        return (u, v) not in (ignored or ()) and is_uncut(u, v)

    # If the objective ignores some edges, it is enough to cut all the others.
    if ignored:
        cover, is_whole = _cover(component, costs, keep=adds_to_loss)
        if is_whole:
            return cover, True

    # The edges that fixed experiments have cut need no target.
    keep = is_uncut if scorer.fixed_targets else None
    cover, is_whole = _cover(component, costs, keep)
    sees_every_edge = ignored is not None and not ignored
    return cover, sees_every_edge and (is_whole or scorer.average)


def _cover(
    component: Component,
    costs: Sequence[int | None],
    keep: Callable[[int, int], bool] | None,
) -> tuple[Nodes, bool]:
    """Cover the edges to ``keep``, or all; tell whether all of those are then cut."""
    parts = [component] if keep is None else narrowed(component, keep)
    if parts is None:  # those edges do not fall into buckets
        return frozenset(), False

    cover = set[int]()
    is_whole = True
    for part in parts:
        # A part has its own numbering. These are its nodes' numbers in the component.
        numbers = range(part.n) if part is component else part.members
        part_costs = [costs[v] for v in numbers]
        order = sorted(range(part.n), key=lambda i: component.members[numbers[i]])
        found = cheapest_cover(part, _ranked(part_costs, order))
        found = _with_first_free_nodes(part, found, part_costs, order)
        cover.update(numbers[i] for i in found)
        if not part.is_covered_by(found):
            is_whole = False
    return frozenset(cover), is_whole


def _with_first_free_nodes(
    part: Component, cover: set[int], costs: Sequence[int | None], order: list[int]
) -> set[int]:
    """Choose a cover's free nodes as the tie rule does: take all, and drop the last."""
    free = [v for v in order if costs[v] == 0]
    cover = cover.union(free)
    for v in reversed(free):
        if part.lines[v] <= cover:  # each of its edges is cut at the other end
            cover.remove(v)
    return cover


def _ranked(costs: Sequence[int | None], order: list[int]) -> Sequence[int | None]:
    """Perturb the costs so that, of the cheapest covers, the first in order wins."""
    if len(order) > MOST_FOR_NODE_ORDER:
        return costs

    # Each node's discount exceeds those of all later nodes together. Even all the
    # discounts together are worth less than one unit of the scaled cost.
    ranked = list(costs)
    n = len(order)
    for i, v in enumerate(order):
        cost = costs[v]
        if cost:
            scaled = cost << n
            discount = 1 << (n - 1 - i)
            ranked[v] = scaled - discount
    return ranked
