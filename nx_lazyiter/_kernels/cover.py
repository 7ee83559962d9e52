"""Cheapest vertex covers and fewest colours, both easy along a perfect order."""

from collections.abc import Sequence
from itertools import count


def cheapest_cover(
    earlier: Sequence[Sequence[int]], costs: Sequence[int | None]
) -> set[int]:
    """Return a cheapest set that touches every edge it can, with no node to spare.

    A node whose cost is None cannot be taken, which forces its neighbours. The rest
    is the complement of a heaviest independent set, found as by Frank (1976).
    """
    forced: set[int] = set()
    for v, row in enumerate(earlier):
        if costs[v] is None:
            forced.update(row)
        elif any(costs[u] is None for u in row):
            forced.add(v)
    # Each marked node pays its remaining weight on behalf of its whole clique.
    weight = {v: c for v, c in enumerate(costs) if c is not None and v not in forced}
    marked = []
    for v in reversed(weight):
        if weight[v] > 0:
            marked.append(v)
            for u in earlier[v]:
                if u in weight:
                    weight[u] -= weight[v]
    spared: set[int] = set()
    blocked: set[int] = set()
    for v in [*reversed(marked), *reversed(weight)]:  # the second lot cost nothing
        if v not in blocked and spared.isdisjoint(earlier[v]):
            spared.add(v)
            blocked.update(earlier[v])
    return {v for v, c in enumerate(costs) if c is not None and v not in spared}


def colouring(earlier: Sequence[Sequence[int]]) -> list[int]:
    """Colour the nodes from 0 up, with no more colours than a largest clique needs."""
    colours: list[int] = []
    for row in earlier:
        taken = {colours[u] for u in row}
        colours.append(next(c for c in count() if c not in taken))
    return colours
