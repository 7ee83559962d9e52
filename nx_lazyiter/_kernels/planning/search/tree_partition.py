"""The optimal worst case on a tree, by min-max tree partitioning.

Removing the targets leaves pieces, and only the piece that holds the root of the DAG
stays undirected. So the best plan makes the largest piece smallest. Bisection finds
that size. For each size, a dynamic programme from the leaves upwards finds the cheapest
set of targets. Each of the O(log n) sizes takes O(n^2) time at most, and far less for a
small budget.

For the problem with unit costs, see S. Kundu and J. Misra, "A linear tree partitioning
algorithm", SIAM Journal on Computing, 1977.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

from ...scoring.any_plan.trees import is_unweighted_tree, piece_loss
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes
from .branch_and_bound import MOST_FOR_NODE_ORDER, Plan, Search, Subproblem

# A way to treat a subtree: the size of the piece at its top, the cost, and the new
# targets as nested pairs, which can be joined without copying.
_Way = tuple[int, int, Any]
_SIZE_THEN_COST = itemgetter(0, 1)


class TreePartition(Search):
    """Bisect on the size of the largest piece."""

    most_for_node_order = MOST_FOR_NODE_ORDER

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        is_tree = is_unweighted_tree(scorer.component, scorer.objective)
        return is_tree and not scorer.average and not scorer.is_multi_node

    def improving_plans(
        self, subproblem: Subproblem, cutoff: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Yield a cheapest plan for each size that turns out to be affordable."""
        # The largest size goes first, since one failure there rules out all the others.
        low = 1
        high = self._largest_below(cutoff)
        size = high
        while low <= high:
            targets = self._cheapest(subproblem, size, clock)
            if targets is None:
                low = size + 1
                yield None
            else:
                loss = self.scorer.loss(targets, clock)
                high = self._largest_below(loss)
                yield self.if_below(cutoff, loss, targets)
            size = (low + high) // 2

    def _largest_below(self, cutoff: int) -> int:
        """Return the size of the largest piece whose loss is below the cutoff."""
        sizes = range(1, self.scorer.component.n + 1)
        loss_of_size = partial(piece_loss, self.scorer.objective)
        return bisect_left(sizes, cutoff, key=loss_of_size)

    def _cheapest(
        self, subproblem: Subproblem, largest: int, clock: Clock
    ) -> Nodes | None:
        """Return the cheapest set that leaves no larger piece, if it is affordable."""
        tree = self.scorer.component

        # Each node's ways for itself and its finished children, by rising piece and
        # falling cost. A piece of size 0 means that the node is a target.
        no_target: _Way = (1, 0, ())
        free_target: _Way = (0, 0, ())
        ways: list[list[_Way]] = [[no_target] for _ in range(tree.n)]
        for v in subproblem.candidates:
            new_target = (0, self.costs[v], v)
            ways[v] = [new_target, no_target]
        for v in subproblem.chosen | self.scorer.fixed_targets:
            ways[v] = [free_target]

        # Children come after their parents, so the last node's subtree is finished.
        for v in range(tree.n - 1, 0, -1):
            clock.check()
            (parent,) = tree.earlier[v]
            below = ways.pop()

            # The child's piece joins the parent's, unless the parent is a target.
            merged = [
                (size + child_size if size else 0, cost + child_cost, (picks, others))
                for size, cost, picks in ways[parent]
                for child_size, child_cost, others in below
            ]

            # A way with a larger piece is of use only if it is cheaper.
            useful = []
            cost_to_beat = subproblem.budget + 1
            for way in sorted(merged, key=_SIZE_THEN_COST):
                size, cost, _ = way
                if size <= largest and cost < cost_to_beat:
                    useful.append(way)
                    cost_to_beat = cost
            if not useful:
                return None
            ways[parent] = useful

        # Only the root is left, and its last way is the cheapest.
        (ways_of_root,) = ways
        _, _, picks = ways_of_root[-1]
        targets = set(subproblem.chosen)
        targets.update(_flattened(picks))
        return frozenset(targets)


def _flattened(nested: Any) -> list[int]:
    """List the nodes in nested pairs, which may lie too deep for a recursion."""
    nodes = []
    stack = [nested]
    while stack:
        item = stack.pop()
        if isinstance(item, int):
            nodes.append(item)
        else:
            stack.extend(item)
    return nodes
