"""Algorithm 2, LazyCount: the size of a class is the sum over one target's results.

>>> G = Component.from_edges([(0, 1), (0, 2), (1, 2), (2, 3)])
>>> Count = LazyCount(G, Clock())
>>> Count(G.nodes), Count(frozenset({0, 1, 2}))
(8, 6)
"""

from collections.abc import Generator
from math import factorial

from ..component import Component
from ..support.clock import Clock
from ..support.masks import Nodes
from ..support.memo import Memo, recall
from .lazyiter import LazyIter


class LazyCount:
    """The paper's function Count(S): the number of DAGs of G[S]."""

    def __init__(self, G: Component, clock: Clock) -> None:
        self.G = G
        self._clock = clock
        self.CountDP: Memo[Nodes, int] = Memo.for_sets(G.n)

    def __call__(self, S: Nodes) -> int:
        """Look the number up, or work it out in exponential time."""
        return recall(S, self._count, self.CountDP, self._clock)

    def _count(self, S: Nodes) -> Generator[Nodes, int, int]:
        """Read ``yield C`` as the call Count(C), with no limit to the depth."""
        G = self.G
        n = len(S)
        degree = {v: len(S & G.neighbours[v]) for v in S}
        edges = sum(degree.values()) // 2
        marked = G.orders.mask(S) if G.orders else 0  # the ends of known arrows

        # A tree has one DAG for each root.
        is_tree = edges == n - 1
        if is_tree and not marked:
            return n

        # A clique has one DAG for each order of its nodes that keeps the known arrows.
        is_clique = edges == n * (n - 1) // 2
        if is_clique:
            if G.orders:
                return G.orders.count(marked, n)
            return factorial(n)

        # Any node will do as the target. One with few neighbours has few results.
        v = min(S, key=degree.__getitem__)
        results = LazyIter(G, S, v)

        # Lemma 1: each DAG is in one result, whose parts are oriented independently.
        total = 0
        for R in results:
            self._clock.check()
            num = 1  # the number of DAGs in R
            for C in results.parts(R):
                if len(C) > 1:
                    count = self.CountDP.get(C)
                    if count is None:
                        count = yield C
                    num *= count
            total += num
        return total
