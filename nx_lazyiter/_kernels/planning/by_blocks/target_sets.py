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

        # The experiments in every plan: the fixed ones, and one on each free node.
        free_codes = {v: ("free", v) for v in free}
        self._codes = {**scorer.fixed, **free_codes}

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
        already_cut = block.cut_by(self._codes)
        for u in cut_nodes:
            already_cut |= edges_at[u]

        # No set is worth more than a vertex cover of the block.
        budget_left = self.budget - sum([costs[v] for v in cut_nodes])
        if len(block.nodes) > 2:
            budget_left = min(budget_left, self._cover_cost(block.nodes, cut_nodes))
        if budget_left < 0:
            return

        # An entry has a set, the edges that are cut, those that stay cut without any
        # one member, the budget left, and the first list of twins that may still add a
        # node. A set never goes back to an earlier list, so none is met twice.
        twin_lists = self._twins(block.nodes, block.cut_nodes)
        stack = [(list[int](), already_cut, already_cut, budget_left, 0)]
        while stack:
            chosen, cut, cut_twice, budget_left, start = stack.pop()
            yield chosen, cut
            for k, twins in enumerate(twin_lists[start:], start):
                # Of a list of twins, only the best that is left may come next.
                v = next((v for v in twins if v not in chosen), None)
                if v is None or costs[v] > budget_left:
                    continue

                # Each member must cut some edge that nothing else cuts.
                grown = [*chosen, v]
                grown_twice = cut_twice | (cut & edges_at[v])
                if all(edges_at[u] & ~grown_twice for u in grown):
                    grown_cut = cut | edges_at[v]
                    spare = budget_left - costs[v]
                    stack.append((grown, grown_cut, grown_twice, spare, k))

    def count(self, place: RootedBlock, least_cost: int) -> int:
        """Return an upper bound on the number of sets that `beside` yields."""
        most_spent = min(self.budget, self._cover_cost(place.nodes))
        most_nodes = most_spent // least_cost

        # A set takes the first few of each list of twins. So the numbers of sets of
        # each size are the coefficients of a product of polynomials 1 + x + ... + x^k.
        by_size = np.ones(1)
        for twins in self._twins(place.nodes, place.cut_nodes):
            polynomial = np.ones(len(twins) + 1)
            by_size = np.convolve(by_size, polynomial)[: most_nodes + 1]
        return int(by_size.sum())

    def _twins(self, nodes: list[int], cut_nodes: list[int]) -> list[list[int]]:
        """Group a block's inner nodes into lists of twins, the cheapest first."""
        twin_lists: list[list[int]] = []
        inner = [v for v in nodes if v in self.costs and v not in cut_nodes]
        for v in sorted(inner, key=lambda v: (self.costs[v], self._rank[v])):
            for twins in twin_lists:
                if self._can_stand_in(twins[-1], v):
                    twins.append(v)
                    break
            else:  # it begins a list of its own
                twin_lists.append([v])
        return twin_lists

    def _can_stand_in(self, u: int, v: int) -> bool:
        """Tell whether ``u`` is a twin of ``v`` whose edges weigh at least as much."""
        twin = self.component.twin
        code = self._codes.get
        weights = self.weights
        if twin[u] != twin[v] or code(u) != code(v):
            return False
        if not weights:
            return True
        return all(
            weights[min(u, w), max(u, w)] >= weights[min(v, w), max(v, w)]
            for w in self.component.lines[v] - {u}
        )

    def _cover_cost(self, nodes: list[int], taken: Iterable[int] = ()) -> int:
        """Return what it costs to cut all of a block, or more than the budget."""
        out_of_reach = self.budget + 1
        cost = {v: self.costs.get(v, out_of_reach) for v in nodes}
        free_nodes = self.free & cost.keys()
        for v in chain(taken, free_nodes):
            cost[v] = 0

        # The cheapest vertex cover is the complement of the dearest independent set.
        spared = heaviest_independent_set(self.component.earlier, cost)
        return sum([cost[v] for v in nodes if v not in spared])
