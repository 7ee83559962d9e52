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
    price = {}  # of the nodes that can be taken
    forced: set[int] = set()
    for v, cost in enumerate(costs):
        if cost is None:
            forced |= component.lines[v]
        else:
            price[v] = cost

    weight = {v: cost for v, cost in price.items() if v not in forced}
    if component.known:
        spared = _heaviest_with_arrows(component, weight)
    else:
        spared = heaviest_independent_set(component.earlier, weight)
    return {v for v in price if v not in spared}


def heaviest_independent_set(
    earlier: Sequence[Iterable[int]], weight: dict[int, int]
) -> set[int]:
    """Choose among the keys of ``weight``, which rise, as Frank (1976) does."""
    # From the last node down, each one with some weight remaining is marked, and pays
    # that weight on behalf of its whole clique of earlier neighbours.
    remaining = weight.copy()
    marked = []
    for v in reversed(remaining):
        if remaining[v] > 0:
            marked.append(v)
            for u in earlier[v]:
                if u in remaining:
                    remaining[u] -= remaining[v]

    # A greedy choice among the marked nodes, the last marked first, is a heaviest set.
    # Any node that still fits after them weighs nothing, and makes the set maximal.
    chosen: set[int] = set()
    blocked: set[int] = set()  # the earlier neighbours of the chosen nodes
    for v in [*reversed(marked), *reversed(remaining)]:
        if v not in blocked and chosen.isdisjoint(earlier[v]):
            chosen.add(v)
            blocked.update(earlier[v])
    return chosen


def _heaviest_with_arrows(component: ChordalGraph, costs: dict[int, int]) -> set[int]:
    """Choose nodes that are not adjacent, and with each the best among its children.

    In a closed graph, no undirected edge can join the children of two such nodes.
    """
    # An extra weight of 1 takes in free nodes too. The costs are scaled up so that all
    # the extras together weigh less than one unit of cost.
    scale = component.n + 1
    weight = {v: cost * scale + 1 for v, cost in costs.items()}
    best_below: dict[int, AbstractSet[int]] = {}  # the best set among a node's children

    @cache
    def heaviest(mask: int) -> set[int]:
        # Each node stands for a team: itself, and the best set among its children.
        nodes = dict.fromkeys(bits(mask))  # a set that keeps its rising order
        team = {}
        worth = {}
        for v in nodes:
            followers = [u for u in best_below[v] if u in nodes]
            team[v] = [v, *followers]
            worth[v] = sum([weight[u] for u in team[v]])
        leaders = heaviest_independent_set(component.earlier, worth)
        return {u for v in leaders for u in team[v]}

    # Arrows point upwards, so going down reaches a node's children before the node.
    usable = mask_of(weight)
    for v in reversed(weight):
        _, children = component.known.role(v, usable)
        best_below[v] = heaviest(children)
    return heaviest(usable)
