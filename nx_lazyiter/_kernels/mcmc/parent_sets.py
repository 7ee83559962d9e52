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
        masks = np.flatnonzero(
            np.bitwise_count(np.arange(1 << len(candidates))) <= most
        )
        masks = study.likelihood.scorable(required, candidates, masks, study.sparing(v))
        score = partial(study.likelihood.subset_scores, v, required, candidates, masks)
        penalties = np.bitwise_count(masks).astype(float) * arrow_penalty(study.n)
        self._log_weights = np.full(1 << len(candidates), -np.inf)
        self._log_weights[masks] = study.log_likelihood(v, score) - penalties
        self.log_sums = self._partial_sums()[-1]

    def draw(self, allowed: Ints, random: np.random.Generator) -> Flags:
        """Draw a subset of each mask by its weight, as flags for the candidates."""
        sums = self._partial_sums()
        masks = allowed
        for i in reversed(range(len(self.candidates))):
            chance_to_keep = np.exp(sums[i][masks] - sums[i + 1][masks])
            masks = masks & ~((random.random(len(masks)) >= chance_to_keep) << i)
        return np.asarray(masks[:, None] >> np.arange(len(self.candidates)) & 1 == 1)

    def _partial_sums(self) -> list[Floats]:
        """At ``[i][mask]``, sum the subsets that differ in the i lowest bits only."""
        sums = [self._log_weights]
        for i in range(len(self.candidates)):
            halves = sums[-1].reshape(-1, 2, 1 << i).copy()
            np.logaddexp(halves[:, 0], halves[:, 1], out=halves[:, 1])
            sums.append(halves.ravel())
        return sums
