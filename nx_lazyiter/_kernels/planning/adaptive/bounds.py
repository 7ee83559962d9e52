"""Lower bounds on the cost of any adaptive strategy that need no search."""

import math
from collections.abc import Iterable, Sequence

from ...component import Component


def prices_of(nodes: Iterable[int], costs: Sequence[int | None]) -> list[int]:
    """List the costs of those nodes that can be targets."""
    stated = [costs[v] for v in nodes]
    return [cost for cost in stated if cost is not None]


def by_cliques(component: Component, costs: Sequence[int | None]) -> int:
    """Bound the worst case: all of a clique but its dearest node may be needed.

    Nodes with no known parent can begin a DAG in any order. An adversary puts such a
    clique first, and lets each target in it precede the others. The experiment then
    reveals nothing about the edges among those others.
    """
    known_parents = component.known.parents
    bound = 0
    for v, earlier in enumerate(component.earlier):
        clique = [u for u in (*earlier, v) if not known_parents.get(u)]
        prices = prices_of(clique, costs)
        # A node that cannot be a target counts as the dearest.
        spared = max(prices, default=0) if len(prices) == len(clique) else 0
        bound = max(bound, sum(prices) - spared)
    return bound


def by_covered_edges(component: Component, costs: Sequence[int | None]) -> int:
    """Bound the cost on every single DAG, and so the average too.

    With n nodes and r maximal cliques, each DAG has n - r covered edges that form
    disjoint paths. A covered edge can be reversed within the class, so only a target at
    one of its ends orients it, and a target is at no more than two of them.

    The count is that of V. Porwal, P. Srivastava and G. Sinha, "Almost optimal
    universal lower bound for learning causal DAGs with atomic interventions", 2021.
    """
    prices = sorted(prices_of(range(component.n), costs))
    if component.known:  # a covered edge may be known, but some target is needed
        return sum(prices[:1])
    cliques = len(component.clique_tree(range(component.n)))
    covered_edges = component.n - cliques

    # An edge between two nodes that cannot be targets need not be oriented. On a path,
    # such edges are fewer than those nodes.
    ruled_out = component.n - len(prices)
    out_of_reach = max(ruled_out - 1, 0)
    targets = math.ceil((covered_edges - out_of_reach) / 2)
    return sum(prices[: max(targets, 1)])
