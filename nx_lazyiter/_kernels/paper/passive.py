"""Algorithm 4: the best set of targets within a budget, from the loss of every one.

The paper maximises the directed edges. This minimises the undirected ones, which is
the same, or any other loss. On a path of six nodes, two targets leave one edge:

>>> G = Component.from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)])
>>> fewest_edges = Goal(lambda S: len(S) - 1, lambda edges, parts: sum(edges))
>>> calculate = Calculate(G, fewest_edges, Memo(G.n), Clock())
>>> *worse, (loss, cost, T) = better_sets(calculate, dict.fromkeys(range(6), 1), 2)
>>> loss, cost, sorted(T)
(1, 2, [0, 3])
"""

import math
from collections.abc import Generator, Iterator, Mapping

from ..component import Component
from ..support.clock import Clock
from ..support.masks import Nodes
from ..support.memo import Memo, recall
from .active import Goal
from .lazyiter import LazyIter

_Key = tuple[Nodes, Nodes]  # S, and the targets T in it


class Calculate:
    """The paper's function Calculate(S, T): the loss of G[S] with the targets T."""

    def __init__(
        self, G: Component, goal: Goal, DP: Memo[_Key, int], clock: Clock
    ) -> None:
        self.G = G
        self.goal = goal
        self.DP = DP
        self._clock = clock

    def __call__(self, S: Nodes, T: Nodes) -> int:
        """Look the loss up, or work it out in exponential time."""
        return recall((S, T), self._calculate, self.DP, self._clock)

    def _calculate(self, key: _Key) -> Generator[_Key, int, int]:
        """Apply Proposition 2. Read ``yield C, T`` as the call Calculate(C, T)."""
        S, T = key
        goal = self.goal
        if not T or len(S) == 1:
            return goal.of_part(S)
        # Any target will do. The one with fewest neighbours has few results.
        v = min(T, key=lambda v: len(S & self.G.neighbours[v]))
        results = LazyIter(self.G, S, v)
        answer = 0
        for R in results:
            self._clock.check()
            parts = results.parts(R)
            losses = []
            for C in parts:  # Lemma 2: a target acts on its own part alone
                loss = yield C, T & C
                losses.append(loss)
            answer = goal.over_results(answer, goal.of_result(losses, parts))
        return answer


def better_sets(
    calculate: Calculate, costs: Mapping[int, int], budget: int
) -> Iterator[tuple[int, int, Nodes]]:
    """Score every affordable set. Yield the loss, cost and nodes of each new best.

    On a tie the cheaper set wins, and then the first in the order of ``costs``. More
    targets never hurt, so those that cost nothing are in every set.
    """
    V = calculate.G.nodes
    priced = [v for v in costs if costs[v]]
    best = math.inf, 0
    stack = [(frozenset(costs).difference(priced), 0, 0)]
    while stack:
        T, cost, first = stack.pop()
        loss = calculate(V, T)
        if (loss, cost) < best:
            best = loss, cost
            yield loss, cost, T
        for i in reversed(range(first, len(priced))):  # T grows by later nodes only
            v = priced[i]
            if cost + costs[v] <= budget:
                stack.append((T | {v}, cost + costs[v], i + 1))
