"""The sets of targets within one block that a best plan might hold."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from ...chordal.blocks import Hanging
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
        self.component, self.free, self.budget = scorer.component, free, budget
        self.costs = {v: cost for v, cost in costs.items() if cost <= budget}
        self._objective, self._rank = (
            scorer.objective,
            {v: i for i, v in enumerate(costs)},
        )
        self._codes = {**scorer.fixed, **{v: ("free", v) for v in free}}

    @cached_property
    def weights(self) -> Mapping[Edge, int] | None:
        """The weights of the edges, unless the objective counts DAGs."""
        return weights_for(self._objective, self.component)

    def beside(
        self, joints: list[int], block: Block
    ) -> Iterator[tuple[list[int], int]]:
        """Yield the sets worth adding to some joints, each with all that is then cut.

        A set is not if it has an idle member, passes over a better twin, or costs more
        than it takes to cut every edge of the block.
        """
        costs, edges_at = self.costs, block.edges_at
        given = block.cut_by(self._codes)
        for v in joints:
            given |= edges_at[v]
        money = self.budget - sum([costs[v] for v in joints])
        if len(block.nodes) > 2:
            money = min(money, self._cover_cost(block.nodes, joints))
        kinds = self._twins(block.nodes, block.joints)
        # The set, the edges cut, those cut twice, the money left and where to go on.
        stack = [(list[int](), given, given, money, 0)] if money >= 0 else []
        while stack:
            chosen, cut, twice, money, start = stack.pop()
            yield chosen, cut
            for k, twins in enumerate(kinds[start:], start):
                v = next((v for v in twins if v not in chosen), -1)
                if v >= 0 and costs[v] <= money:
                    more, again = [*chosen, v], twice | cut & edges_at[v]
                    if all(edges_at[u] & ~again for u in more):
                        now = cut | edges_at[v]
                        stack.append((more, now, again, money - costs[v], k))

    def count(self, place: Hanging, least_cost: int) -> int:
        """Return a ceiling on the number of those sets."""
        most = min(self.budget, self._cover_cost(place.nodes)) // least_cost
        by_size = np.ones(1)
        for twins in self._twins(*place):
            by_size = np.convolve(by_size, np.ones(len(twins) + 1))[: most + 1]
        return int(by_size.sum())

    def _twins(self, nodes: list[int], joints: list[int]) -> list[list[int]]:
        """Sort a block's other nodes into lists, each a better buy than the next."""
        kinds: list[list[int]] = []
        inner = [v for v in nodes if v in self.costs and v not in joints]
        for v in sorted(inner, key=lambda v: (self.costs[v], self._rank[v])):
            twins = next((x for x in kinds if self._can_stand_in(x[-1], v)), None)
            if twins is None:
                kinds.append([v])
            else:
                twins.append(v)
        return kinds

    def _can_stand_in(self, u: int, v: int) -> bool:
        """Tell whether ``u`` is a twin of ``v`` whose edges weigh at least as much."""
        twin, code, weights = self.component.twin, self._codes.get, self.weights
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
