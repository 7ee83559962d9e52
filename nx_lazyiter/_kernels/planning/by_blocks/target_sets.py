"""List the sets of targets within one block that an optimal plan might hold.

Three dominance rules prune the list. A set is skipped if it has a member whose edges
are all cut anyway, if it passes over a better twin, or if it costs more than a vertex
cover of the block. What remains can still be exponential in the size of the block. See
`block_dp` for its use.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from ...chordal.blocks import RootedBlock
from ...chordal.cover import heaviest_independent_set
from ...scoring.by_blocks.block import Block
from ...scoring.by_blocks.signatures import weights_for
from ...scoring.objectives import Edge
from ...scoring.scorer import Scorer
from ...support.masks import Nodes


class TargetSets:
    """The ``free`` nodes are in every plan. Those with ``costs`` are in node order."""

    def __init__(
        self, scorer: Scorer, costs: dict[int, int], free: Nodes, budget: int
    ) -> None:
        self.component = scorer.component
        self.free = free
        self.budget = budget
        self.costs = {v: cost for v, cost in costs.items() if cost <= budget}
        self._objective = scorer.objective
        self._rank = {v: i for i, v in enumerate(costs)}
        self._codes = {**scorer.fixed, **{v: ("free", v) for v in free}}

    @cached_property
    def weights(self) -> Mapping[Edge, int] | None:
        """The weights of the edges, unless the objective counts DAGs."""
        return weights_for(self._objective, self.component)

    def beside(
        self, cut_nodes: list[int], block: Block
    ) -> Iterator[tuple[list[int], int]]:
        """Yield each set worth adding to these cut nodes, with the edges then cut."""
        costs = self.costs
        edges_at = block.edges_at
        given = block.cut_by(self._codes)
        for v in cut_nodes:
            given |= edges_at[v]
        budget_left = self.budget - sum([costs[v] for v in cut_nodes])
        if len(block.nodes) > 2:
            budget_left = min(budget_left, self._cover_cost(block.nodes, cut_nodes))
        kinds = self._twins(block.nodes, block.cut_nodes)
        # The set, the edges cut, those cut twice, the money left and where to go on.
        stack = (
            [(list[int](), given, given, budget_left, 0)] if budget_left >= 0 else []
        )
        while stack:
            chosen, cut, twice, budget_left, start = stack.pop()
            yield chosen, cut
            for k, twins in enumerate(kinds[start:], start):
                v = next((v for v in twins if v not in chosen), -1)
                if v >= 0 and costs[v] <= budget_left:
                    more = [*chosen, v]
                    again = twice | cut & edges_at[v]
                    if all(edges_at[u] & ~again for u in more):
                        now = cut | edges_at[v]
                        stack.append((more, now, again, budget_left - costs[v], k))

    def count(self, place: RootedBlock, least_cost: int) -> int:
        """Return an upper bound on the number of sets that `beside` yields."""
        most = min(self.budget, self._cover_cost(place.nodes)) // least_cost
        by_size = np.ones(1)
        for twins in self._twins(*place):
            by_size = np.convolve(by_size, np.ones(len(twins) + 1))[: most + 1]
        return int(by_size.sum())

    def _twins(self, nodes: list[int], cut_nodes: list[int]) -> list[list[int]]:
        """Group a block's inner nodes into lists of twins, the cheapest first."""
        kinds: list[list[int]] = []
        inner = [v for v in nodes if v in self.costs and v not in cut_nodes]
        for v in sorted(inner, key=lambda v: (self.costs[v], self._rank[v])):
            twins = next((x for x in kinds if self._can_stand_in(x[-1], v)), None)
            if twins is None:
                kinds.append([v])
            else:
                twins.append(v)
        return kinds

    def _can_stand_in(self, u: int, v: int) -> bool:
        """Tell whether ``u`` is a twin of ``v`` whose edges weigh at least as much."""
        twin = self.component.twin
        code = self._codes.get
        weights = self.weights
        if twin[u] != twin[v] or code(u) != code(v):
            return False
        return not weights or all(
            weights[min(u, w), max(u, w)] >= weights[min(v, w), max(v, w)]
            for w in self.component.lines[v] - {u}
        )

    def _cover_cost(self, nodes: list[int], taken: Iterable[int] = ()) -> int:
        """Return what it costs to cut all of a block, or more than the budget."""
        cost = {v: self.costs.get(v, self.budget + 1) for v in nodes}
        cost.update((v, 0) for v in chain(taken, self.free & cost.keys()))
        spared = heaviest_independent_set(self.component.earlier, cost)
        return sum([cost[v] for v in nodes if v not in spared])
