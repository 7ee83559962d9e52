"""Lower bounds on an average loss, from the submodularity of its gain.

The average number of oriented edges is a monotone submodular function of the targets,
and so is the information gained. Hence a node's marginal gain on a set is at most its
gain on any subset, and several nodes gain at most the sum of their marginal gains.
`knapsack_bound` tests whether affordable candidates can gain enough. Old gains are used
while they suffice, so a pruning scores at most one set for each candidate.

See G. L. Nemhauser, L. A. Wolsey and M. L. Fisher, "An analysis of approximations for
maximizing submodular set functions I", Mathematical Programming, 1978, and for edges A.
Ghassami and others, "Budgeted experiment design for causal structure learning", ICML
2018.
"""

from collections.abc import Sequence

import numpy as np

from ...scoring.objectives import ClassSize, Entropy, OrientedEdges, WeightedEdges
from ...scoring.one_target.result_sizes import entropy_at_most
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes, bits, mask_of
from ...support.memo import Memo
from .branch_and_bound import BranchAndBound, Plan, Subproblem
from .knapsack_bound import filter_candidates, normalised


class SubmodularBound(BranchAndBound):
    """Edges or entropy on average. On a tree the class size is the edges plus 1."""

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        if not scorer.average:
            return False
        if isinstance(scorer.objective, OrientedEdges | WeightedEdges | Entropy):
            return True
        return isinstance(scorer.objective, ClassSize) and scorer.component.is_tree

    def __init__(self, scorer: Scorer, costs: Sequence[int]) -> None:
        super().__init__(scorer, costs)
        self._losses: Memo[int, int] = Memo(scorer.component.n)
        self._latest: dict[int, tuple[int, int]] = {}  # a node's gain, and on which set
        self._entropies: dict[int, int] = {}

        # Beside fixed experiments a node gains no more than alone, so the bound holds.
        is_entropy = isinstance(scorer.objective, Entropy)
        self._can_bound_entropy = is_entropy and not scorer.component.known

    def bound_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        mask = mask_of(chosen)
        loss = self._loss(mask, clock)

        # An earlier gain is a ceiling only if it was on a subset of the chosen nodes.
        earlier_gain, earlier_set = self._latest.get(v, (loss, 0))
        is_subset = not earlier_set & ~mask
        ceiling = min(earlier_gain, loss) if is_subset else loss
        return loss - self._gain_at_most(mask, v, ceiling, clock)

    def loss_with(self, chosen: Nodes, v: int, cutoff: float, clock: Clock) -> int:
        mask = mask_of(chosen)
        loss = self._loss(mask | (1 << v), clock)
        gain = self._loss(mask, clock) - loss
        self._latest[v] = (gain, mask)
        return loss

    def knows(self, targets: Nodes, clock: Clock) -> bool:
        """Tell whether a set's exact loss is at hand."""
        if len(targets) == 1:
            (v,) = targets
            if self.scorer.table(clock)[v] is not None:
                return True
        return mask_of(targets) in self._losses

    def score_below(self, targets: Nodes, cutoff: int, clock: Clock) -> Plan | None:
        loss = self._loss(mask_of(targets), clock)
        return self.if_below(cutoff, loss, targets)

    def prune(self, subproblem: Subproblem, cutoff: int, clock: Clock) -> list[int]:
        """Replace old gains by exact ones, largest first, while they could matter."""
        chosen = mask_of(subproblem.chosen)
        loss = self._loss(chosen, clock)
        need = loss - (cutoff - 1)
        if need <= 0:
            return subproblem.candidates

        # A stale gain is only an upper bound, since the set with it is not yet scored.
        candidates = subproblem.candidates
        gain = {v: self._gain_at_most(chosen, v, loss, clock) for v in candidates}
        stale = {v for v in candidates if (chosen | (1 << v)) not in self._losses}
        while True:
            clock.check()
            row = [normalised(min(gain[v], need), need) for v in candidates]
            gains = np.array([row], dtype=np.int64)
            candidates, _ = filter_candidates(gains, subproblem, self.costs)
            best_stale = next((v for v in candidates if v in stale), None)
            if best_stale is None:
                return candidates
            stale.remove(best_stale)
            gain[best_stale] = loss - self._loss(chosen | (1 << best_stale), clock)
            subproblem = subproblem._replace(candidates=candidates)

    def _gain_at_most(self, chosen: int, v: int, gain: int, clock: Clock) -> int:
        """Lower an upper bound on a node's gain to its known gain on any subset."""
        known = self._losses
        alone = self.scorer.table(clock)[v]
        bit = 1 << v

        # Subsets are many, so only the largest ones and the empty set are looked up.
        one_fewer = [chosen ^ (1 << u) for u in bits(chosen)]
        for subset in (chosen, *one_fewer, 0):
            if subset in known and (subset | bit) in known:
                gain = min(gain, known[subset] - known[subset | bit])

        if alone is not None:
            return min(gain, self.scorer.initial_loss - alone)
        if self._can_bound_entropy and bit not in known:
            return min(gain, self._entropy_at_most(self.scorer.twin[v], clock))
        return gain

    def _entropy_at_most(self, v: int, clock: Clock) -> int:
        """Bound the information from one node alone, which is quicker than scoring."""
        if v not in self._entropies:
            query = self.scorer.query("loss", codes={}, clock=clock)
            self._entropies[v] = entropy_at_most(query, v)
        return self._entropies[v]

    def _loss(self, targets: int, clock: Clock) -> int:
        loss = self._losses.get(targets)
        if loss is None:
            if targets.bit_count() == 1:
                v = targets.bit_length() - 1
                loss = self.scorer.single_loss(v, clock)
            else:
                loss = self.scorer.loss(list(bits(targets)), clock)
            self._losses.keep(targets, loss)
        return loss
