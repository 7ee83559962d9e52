"""The weight that sets of targets cover, and quick ways to improve or bound a set.

An *element* is a mask of nodes with a weight, which is gained if one of those nodes is
a target. The total is a submodular function of the set of targets.
"""

from collections.abc import Mapping
from math import fsum

import numpy as np

from ..support.arcs import Flags
from ..support.clock import Clock
from ..support.masks import bits
from ..weighing.dataset import Floats

TIE = 1e-10  # weights that are closer than this differ by rounding alone


class Coverage:
    """Elements, costs and a budget. A plan is a flag for each of the ``nodes``."""

    def __init__(
        self, elements: Mapping[int, float], costs: Mapping[int, int], budget: int
    ) -> None:
        from scipy.sparse import csr_array  # slow to import, so only on demand

        # The incidence matrix has a 1 at [element, i] if the element holds nodes[i].
        members = [list(bits(mask)) for mask in elements]
        sizes = [len(nodes) for nodes in members]
        rows = np.arange(len(members)).repeat(sizes)
        self.nodes, columns = np.unique(np.concatenate(members), return_inverse=True)
        self.incidence = csr_array((np.ones(len(rows)), (rows, columns)))
        self.weights = np.array(list(elements.values()), dtype=float)

        # Python's integers keep any cost exact. A share of the budget is only a float.
        self.costs = np.array([costs[v] for v in self.nodes.tolist()], dtype=object)
        self.budget = budget
        self.shares = np.array([cost / max(budget, 1) for cost in self.costs])

        self.nothing = np.zeros(len(self.nodes), dtype=bool)  # the empty plan

    def weight(self, plan: Flags) -> float:
        """Return the weight that a plan covers."""
        is_covered = (self.incidence @ plan) > 0
        return fsum(self.weights[is_covered])

    def cost(self, plan: Flags) -> int:
        """Return the cost of a plan."""
        return int(sum(self.costs[plan]))

    def gains(self, plan: Flags) -> Floats:
        """Return the weight that each node would add to a plan."""
        is_open = (self.incidence @ plan) == 0
        open_weights = np.where(is_open, self.weights, 0)
        return np.asarray(self.incidence.T @ open_weights)

    def filled(self, plan: Flags, by_ratio: bool = False) -> Flags:
        """Add the best affordable node while there is one.

        The best has the largest gain, which is exact for one target, or with
        ``by_ratio`` the largest gain for its cost.
        """
        plan = plan.copy()
        while True:
            gains = self._affordable_gains(plan)
            if not gains.any():
                return plan
            if by_ratio:
                plan[self._ratios(gains).argmax()] = True
            else:
                plan[self._best(gains)] = True

    def tidied(self, plan: Flags, clock: Clock) -> Flags:
        """Drop the targets that add nothing, and swap others for better ones."""
        plan = plan.copy()
        for _ in self.nodes:  # a few rounds are nearly always enough
            before = plan.copy()
            cheapest_first = sorted(np.flatnonzero(plan), key=self.costs.__getitem__)
            for i in reversed(cheapest_first):
                # A useful target gives way to the best node, which may be the same one.
                plan[i] = False
                gains = self._affordable_gains(plan)
                if gains[i] > 0:
                    plan[self._best(gains)] = True
            if (plan == before).all() or clock.left() < 0:
                break
        return plan

    def bound(self, plan: Flags) -> float:
        """Return a weight that no plan within the budget exceeds.

        By submodularity, no plan adds more to this one than its nodes would one by one.
        The best such sum is at most that of the fractional knapsack problem.
        """
        gains = self.gains(plan)
        bound = self.weight(plan)
        room = 1.0  # the share of the budget that is left
        for i in np.argsort(-self._ratios(gains)):
            if self.shares[i] > room:
                bound += gains[i] * room / self.shares[i]
                break
            bound += gains[i]
            room -= self.shares[i]
        return min(float(bound), fsum(self.weights))

    def _affordable_gains(self, plan: Flags) -> Floats:
        left = self.budget - self.cost(plan)
        is_affordable = self.costs <= left
        return np.where(is_affordable, self.gains(plan), 0)

    def _ratios(self, gains: Floats) -> Floats:
        return np.asarray(gains / np.maximum(self.shares, 1e-200))  # free ones first

    def _best(self, gains: Floats) -> int:
        """Return the node that gains most. Ties go to the cheapest, then the first."""
        tied = np.flatnonzero(gains >= gains.max() - TIE)
        return int(min(tied, key=self.costs.__getitem__))
