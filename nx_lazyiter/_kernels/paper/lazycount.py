"""LazyCount, the paper's Algorithm 2: add up the results of one experiment."""

from collections.abc import Generator
from math import factorial

from ..component import Component
from ..support.clock import Clock
from ..support.memo import Memo, unwind
from .lazyiter import LazyIter, Nodes


def lazy_count(component: Component) -> int:
    """Return the number of DAGs in the class, in exponential time."""
    neighbours, orders = component.neighbours, component.orders

    def count(nodes: Nodes) -> Generator[Nodes, int, int]:
        n = len(nodes)
        degree = {v: len(nodes & neighbours[v]) for v in nodes}
        edges = sum(degree.values()) // 2
        marked = orders.mask(nodes) if orders else 0
        if edges == n - 1 and not marked:  # a tree has one DAG for each root
            return n
        if edges == n * (n - 1) // 2:  # and a clique has one for each order
            return orders.count(marked, n) if orders else factorial(n)
        # Any node will do. The one with fewest neighbours has few results.
        walk = LazyIter(component, nodes, min(nodes, key=degree.__getitem__))
        total = 0
        for result in walk:
            size = 1
            for part in walk.components(result):
                if len(part) > 1:
                    size *= memo.get(part) or (yield part)
            total += size
        return total

    # A set takes far more room for each node than the one bit of a mask.
    memo: Memo[Nodes, int] = Memo(min(64 * component.n, 10**6))
    return unwind(count(frozenset(range(component.n))), count, memo, Clock())
