"""The worst case on a tree, where a plan is as good as its largest piece is small."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

from ...scoring.any_plan.trees import is_plain_tree, piece_loss
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes
from .branching import MOST_TO_RANK, Plan, Region, Search

# A way to treat a subtree: the size of the piece at its top, the cost, and the new
# targets as nested pairs, which can be joined without copying.
_Way = tuple[int, int, Any]


class TreeSearch(Search):
    """Bisect on the size of the largest piece."""

    most_to_rank = MOST_TO_RANK

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        is_tree = is_plain_tree(scorer.component, scorer.objective)
        return is_tree and not scorer.average and not scorer.is_joint

    def improvements(
        self, region: Region, limit: int, clock: Clock
    ) -> Iterator[Plan | None]:
        """Yield a cheapest plan for each size that turns out to be affordable."""
        low, high = 1, self._largest_below(limit)
        size = high
        while low <= high:
            targets = self._cheapest(region, size, clock)
            if targets is None:
                low = size + 1
                yield None
            else:
                loss = self.scorer.loss(targets, clock)
                high = self._largest_below(loss)
                yield self.if_below(limit, loss, targets)
            size = (low + high) // 2

    def _largest_below(self, limit: int) -> int:
        """Return the size of the largest piece whose loss is below the limit."""
        sizes = range(1, self.scorer.component.n + 1)
        return bisect_left(sizes, limit, key=partial(piece_loss, self.scorer.objective))

    def _cheapest(self, region: Region, largest: int, clock: Clock) -> Nodes | None:
        """Return the cheapest set that leaves no larger piece, if it is affordable."""
        tree = self.scorer.component
        # Each node's ways for itself and its finished children, by rising piece and
        # falling cost. A piece of size 0 means that the node is a target.
        ways: list[list[_Way]] = [[(1, 0, ())] for _ in range(tree.n)]
        for v in region.candidates:
            ways[v] = [(0, self.costs[v], v), (1, 0, ())]
        for v in region.chosen | self.scorer.given:
            ways[v] = [(0, 0, ())]
        for v in range(tree.n - 1, 0, -1):
            clock.check()
            (parent,) = tree.earlier[v]
            below = ways.pop()
            merged = [
                (size and size + more, cost + extra, (picks, others))
                for size, cost, picks in ways[parent]
                for more, extra, others in below
            ]
            ways[parent] = useful = []
            ceiling = region.budget + 1
            for way in sorted(merged, key=itemgetter(0, 1)):
                if way[0] <= largest and way[1] < ceiling:
                    useful.append(way)
                    ceiling = way[1]
            if not useful:
                return None
        targets, stack = set(region.chosen), [ways[0][-1][2]]
        while stack:
            picks = stack.pop()
            if isinstance(picks, int):
                targets.add(picks)
            else:
                stack += picks
        return frozenset(targets)
