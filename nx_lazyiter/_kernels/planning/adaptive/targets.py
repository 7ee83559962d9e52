"""The targets that are worth trying first in a part, the most promising first."""

from collections.abc import Sequence

from ...chordal.cover import cheapest_cover
from ...component import Component


def worth_trying(component: Component, costs: Sequence[int | None]) -> list[int]:
    """List some nodes, of which at least one begins an optimal strategy."""
    price = {v: cost for v, cost in enumerate(costs) if cost is not None}
    free = [v for v in price if price[v] == 0]
    if free:  # knowing more never costs more
        return free[:1]

    # Of several twins, a strategy does best to take the cheapest first.
    cheapest_twin: dict[int, int] = {}
    for v in sorted(price, key=price.__getitem__):
        cheapest_twin.setdefault(component.twin[v], v)

    def is_needless_leaf(v: int) -> bool:
        """Tell whether the only neighbour of ``v`` reveals as much, for no more."""
        if component.n == 2 or component.degree[v] > 1:
            return False
        (neighbour,) = component.neighbours[v]
        return neighbour in price and price[neighbour] <= price[v]

    targets = [v for v in cheapest_twin.values() if not is_needless_leaf(v)]
    return _most_promising_first(component, costs, targets)


def from_fixed_plan(component: Component, costs: Sequence[int | None]) -> int:
    """Return a promising target among those of the cheapest plan fixed in advance."""
    cover = cheapest_cover(component, costs)
    return _most_promising_first(component, costs, list(cover))[0]


def _most_promising_first(
    component: Component, costs: Sequence[int | None], targets: list[int]
) -> list[int]:
    """Sort targets by their cost for each pair of nodes that they separate.

    Each node hangs from its latest earlier neighbour, which gives a spanning tree. The
    pairs that an edge of this tree separates are shared among the edges to all earlier
    neighbours. In a tree, this ranks nodes by the mean number of edges they orient.
    """
    n = component.n
    subtree_size = [1] * n
    pairs = [0.0] * n
    for v in range(n - 1, 0, -1):  # children before their parents
        earlier = component.earlier[v]
        parent = earlier[-1]
        subtree_size[parent] += subtree_size[v]
        separated = subtree_size[v] * (n - subtree_size[v])
        pairs[v] += separated
        for u in earlier:
            pairs[u] += separated / len(earlier)

    dearest = max([costs[v] or 1 for v in targets], default=1)

    def rank(v: int) -> tuple[float, int]:
        cost = (costs[v] or 0) / dearest  # a huge integer would overflow a float
        return cost / pairs[v], component.members[v]

    return sorted(targets, key=rank)
