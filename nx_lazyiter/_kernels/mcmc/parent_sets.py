"""The weight of each set of parents that a node may have, and sums of those weights.

A node has some required parents and a few *candidates*, so a parent set is a mask of
the candidates. An order of the nodes allows all subsets of the earlier candidates. The
sums over subsets come from the fast zeta transform, as in M. Koivisto and K. Sood,
"Exact Bayesian structure discovery in Bayesian networks", JMLR, 2004.
"""

from functools import partial

import numpy as np

from ..support.arcs import Flags, Ints
from ..weighing.dataset import Floats
from ..weighing.study import Study
from .prior import arrow_penalty


class ParentSets:
    """``log_sums[mask]`` is the log of the total weight of the mask's subsets.

    A weight is the node's likelihood, times a prior of min(1, 2/n) for each parent.
    It is 0 for a set of over ``most`` candidates, or with too many levels.
    """

    def __init__(
        self,
        study: Study,
        v: int,
        required: list[int],
        candidates: list[int],
        most: int,
    ) -> None:
        self.required = required
        self.candidates = candidates
        subsets = 1 << len(candidates)
        sizes = np.bitwise_count(np.arange(subsets))  # of each mask
        masks = np.flatnonzero(sizes <= most)
        masks = study.likelihood.scorable(required, candidates, masks, study.sparing(v))

        score = partial(study.likelihood.subset_scores, v, required, candidates, masks)
        penalties = sizes[masks].astype(float) * arrow_penalty(study.n)
        self._log_weights = np.full(subsets, -np.inf)
        self._log_weights[masks] = study.log_likelihood(v, score) - penalties
        self.log_sums = self._partial_sums()[-1]

    def draw(self, allowed: Ints, random: np.random.Generator) -> Flags:
        """Draw a subset of each mask by weight, as flags at ``[mask, candidate]``."""
        sums = self._partial_sums()

        # The bits are decided from the highest down. Of the weight that is still
        # possible, sums[i + 1], the part that leaves bit i as it is makes up sums[i].
        masks = allowed
        for i in reversed(range(len(self.candidates))):
            chance_to_keep = np.exp(sums[i][masks] - sums[i + 1][masks])
            is_dropped = random.random(len(masks)) >= chance_to_keep
            masks = np.where(is_dropped, masks & ~(1 << i), masks)

        candidate_bits = 1 << np.arange(len(self.candidates))
        return np.asarray((masks[:, None] & candidate_bits) != 0)

    def _partial_sums(self) -> list[Floats]:
        """At ``[i][mask]``, sum the subsets that differ in the i lowest bits only."""
        sums = [self._log_weights]
        for i in range(len(self.candidates)):
            # The axes are [higher bits, bit i, lower bits]. Each mask that has bit i
            # adds the sum of the same mask without it.
            halves = sums[-1].reshape(-1, 2, 1 << i).copy()
            np.logaddexp(halves[:, 0], halves[:, 1], out=halves[:, 1])
            sums.append(halves.ravel())
        return sums
