"""Minimum-cost vertex covers of a chordal graph, in linear time.

A cheapest cover is the complement of a maximum-weight independent set, which a
primal-dual pass along a perfect order finds. Known arrows need no cover, and a
recursion over the nodes' children allows for them.

See A. Frank, "Some polynomial algorithms for certain graphs and hypergraphs", Fifth
British Combinatorial Conference, 1976.
"""

from collections.abc import Iterable, Sequence, Set as AbstractSet
from functools import cache

from ..support.masks import bits, mask_of
from .graph import ChordalGraph


def cheapest_cover(component: ChordalGraph, costs: Sequence[int | None]) -> set[int]:
    """Return a cheapest set that touches every undirected edge it can, none to spare.

    A node whose cost is None cannot be taken, which forces its neighbours. The rest
    is the complement of a heaviest set with no undirected edge.
    """
    forced = {u for v, c in enumerate(costs) if c is None for u in component.lines[v]}
    weight = {v: c for v, c in enumerate(costs) if c is not None and v not in forced}
    if component.known:
        spared = _heaviest_with_arrows(component, weight)
    else:
        spared = heaviest_independent_set(component.earlier, weight)
    return {v for v, c in enumerate(costs) if c is not None and v not in spared}


def heaviest_independent_set(
    earlier: Sequence[Iterable[int]], weight: dict[int, int]
) -> set[int]:
    """Choose among the keys of ``weight``, which rise, as Frank (1976) does."""
    # Each marked node pays its remaining weight on behalf of its whole clique.
    weight = weight.copy()
    marked = []
    for v in reversed(weight):
        if weight[v] > 0:
            marked.append(v)
            for u in earlier[v]:
                if u in weight:
                    weight[u] -= weight[v]
    chosen: set[int] = set()
    blocked: set[int] = set()
    for v in [*reversed(marked), *reversed(weight)]:  # the second lot weigh nothing
        if v not in blocked and chosen.isdisjoint(earlier[v]):
            chosen.add(v)
            blocked.update(earlier[v])
    return chosen


def _heaviest_with_arrows(component: ChordalGraph, costs: dict[int, int]) -> set[int]:
    """Choose nodes that are not adjacent, and with each the best among its children.

    In a closed graph, no undirected edge can join the children of two such nodes.
    """
    # The small extra weight takes in free nodes too.
    weight = {v: cost * (component.n + 1) + 1 for v, cost in costs.items()}
    below: dict[int, AbstractSet[int]] = {}

    @cache
    def heaviest(mask: int) -> set[int]:
        nodes = dict.fromkeys(bits(mask))
        own = {v: [v, *(u for u in below[v] if u in nodes)] for v in nodes}
        worth = {v: sum([weight[u] for u in own[v]]) for v in nodes}
        heads = heaviest_independent_set(component.earlier, worth)
        return {u for v in heads for u in own[v]}

    usable = mask_of(weight)
    for v in reversed(weight):
        below[v] = heaviest(component.known.role(v, usable)[1])
    return heaviest(usable)
