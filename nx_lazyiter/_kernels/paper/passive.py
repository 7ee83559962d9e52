"""Algorithm 4: the best set of targets within a budget, from the loss of every one.

The paper maximises the directed edges. This minimises the undirected ones, which is
the same, or any other loss. On a path of six nodes, two targets leave one edge:

>>> G = Component.from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)])
>>> fewest_edges = Goal(
...     of_part=lambda S: len(S) - 1, of_result=lambda edges, parts: sum(edges)
... )
>>> calculate = Calculate(G, fewest_edges, Memo(G.n), Clock())
>>> costs = {v: 1 for v in range(6)}
>>> improvements = list(better_sets(calculate, costs, budget=2))
>>> loss, cost, T = improvements[-1]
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

        # Any target can go first. One with few neighbours has few results.
        v = min(T, key=lambda target: len(S & self.G.neighbours[target]))
        results = LazyIter(self.G, S, v)

        answer = 0
        for R in results:
            self._clock.check()
            parts = results.parts(R)

            # Lemma 2: each remaining target acts on its own part alone.
            losses = []
            for C in parts:
                loss = yield C, T & C
                losses.append(loss)
            loss_of_R = goal.of_result(losses, parts)
            answer = goal.over_results(answer, loss_of_R)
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
    free = frozenset(costs).difference(priced)
    best = (math.inf, 0)  # the loss and the cost of the best set so far

    # An entry is a set T, its cost, and the place in `priced` from which it may grow.
    # T grows by later nodes only, so no set comes up twice.
    stack = [(free, 0, 0)]
    while stack:
        T, cost, first = stack.pop()
        loss = calculate(V, T)
        if (loss, cost) < best:
            best = (loss, cost)
            yield loss, cost, T

        # The last entry is popped first, so the nodes go on in reverse.
        for i in reversed(range(first, len(priced))):
            v = priced[i]
            cost_with_v = cost + costs[v]
            if cost_with_v <= budget:
                stack.append((T | {v}, cost_with_v, i + 1))
