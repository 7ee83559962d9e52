"""The paper's Algorithm 4: the loss of a set of targets, one target at a time.

Pick a target and go through its results with LazyIter. Each result falls into parts
that are oriented independently, and each part is the same problem again with the
targets that lie in it. This holds for any objective, and every other method in this
folder is tested against it.
"""

import math
from collections.abc import Generator, Iterator

from ...paper.lazyiter import LazyIter
from ...support.masks import bits, mask_of
from ...support.memo import Memo, unwind
from ..objectives import Objective
from ..subgraphs import Subgraphs

_Key = tuple[int, int, bool]  # a part, its targets, and whether to sum over its DAGs


class Recurrence:
    """Scores sets of targets in time exponential in the size of the cliques."""

    def __init__(self, graph: Subgraphs, objective: Objective) -> None:
        self.graph, self.objective = graph, objective
        self._worth = objective.measure(graph)
        self._table: Memo[_Key, int] = Memo(graph.n)  # the paper's DP[S][T]

    def worst(self, nodes: int, targets: int, enough: float = math.inf) -> int:
        """Return the largest loss on any DAG of the part ``nodes``."""
        return self._look_up((nodes, targets, False))

    def total(self, nodes: int, targets: int, enough: float = math.inf) -> int:
        """Return the loss summed over its DAGs."""
        return self._look_up((nodes, targets, True))

    def worst_dag(
        self, nodes: int, targets: int, enough: float = math.inf
    ) -> tuple[int, list[int]]:
        """Return the largest loss, and the order of a DAG that has it."""

        def loss(parts: list[int]) -> int:
            losses = (self.worst(part, part & targets) for part in parts)
            return int(self.objective.combine_all(losses))

        order, stack = list[int](), [nodes]
        while stack:
            part = stack.pop()
            if part & targets and part.bit_count() > 1:
                stack += reversed(max(self._results(part, part & targets), key=loss))
            else:
                order += bits(part)
        return self.worst(nodes, targets), order

    def _calculate(self, key: _Key) -> Generator[_Key, int, int]:
        """Solve one part. Read ``yield key`` as a call of this very function."""
        nodes, targets, summed = key
        if not targets or nodes.bit_count() == 1:
            return self._worth(nodes) * (self.graph.count(nodes) if summed else 1)
        answer = 0
        for parts in self._results(nodes, targets):
            losses = []
            for part in parts:
                losses.append((yield part, part & targets, summed))  # noqa: PERF401
            if summed:
                sizes = map(self.graph.count, parts)
                answer += self.objective.combine_totals(losses, sizes)
            else:
                answer = max(answer, self.objective.combine_all(losses))
        return answer

    def _results(self, nodes: int, targets: int) -> Iterator[list[int]]:
        """Yield the parts, in order, of each result for one of the targets."""
        component, v = self.graph.component, next(bits(targets))
        walk = LazyIter(component, frozenset(bits(nodes)), v)
        for result in walk:
            self.graph.clock.check()
            yield [mask_of(part) for part in walk.components(result)]

    def _look_up(self, key: _Key) -> int:
        return self._table.get(key) or unwind(
            self._calculate(key), self._calculate, self._table, self.graph.clock
        )
