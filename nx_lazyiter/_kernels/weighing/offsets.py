"""A test for batch effects: offsets that move every column of a table a little.

Each node that was no target has a z-score for its mean residual in each experiment. It
is N(0, 1) if the node kept its mechanism, and has a larger variance if the node moved.
Offsets move all nodes. A side effect, a wrong label or a wrong graph moves only some,
which is a spike-and-slab mixture. The Bayes factor compares those two explanations.

The time is linear in the number of z-scores. For the mixture, see T. J. Mitchell and J.
J. Beauchamp, "Bayesian variable selection in linear regression", JASA, 1988.
"""

import numpy as np

from ..support.arcs import Flags
from .dataset import Floats

_VARIANCES = 1 + 2.0 ** np.arange(0, 21)  # of a moved node; all equally likely
_SHARES = np.array([0, 0.05, 0.15, 0.3, 0.5])  # of the nodes, that other causes move
_PRIOR_OF_SHARES = np.array([0.6, 0.2, 0.1, 0.06, 0.04])


def evidence_of_offsets(z: Floats, is_tested: Flags) -> float:
    """Return the log Bayes factor that each experiment has even odds of offsets.

    Both arguments are indexed by ``[node, experiment]``.
    """
    from scipy.special import logsumexp  # slow to import, so only on demand

    by_experiment = []
    for z_scores, flags in zip(z.T, is_tested.T, strict=True):
        squares = z_scores[flags] ** 2
        if len(squares) < 2:  # one node alone cannot tell "all" from "some"
            continue

        # The log densities of the z-scores, without the constant that they all share.
        variances = _VARIANCES[:, None]
        still = -squares / 2  # [node]
        moved = -(np.log(variances) + squares / variances) / 2  # [variance, node]

        # The log likelihood at [share, variance], if each node moves with the chance
        # that the share gives. The first share is 0, which has no logarithm.
        by_share = [np.full(len(variances), still.sum())]
        for share in _SHARES[1:]:
            mixed = np.logaddexp(moved + np.log(share), still + np.log1p(-share))
            by_share.append(mixed.sum(axis=1))

        # Both sides sum over the variances, so the uniform prior on those cancels.
        some_moved = logsumexp(by_share, b=_PRIOR_OF_SHARES[:, None])
        all_moved = logsumexp(moved.sum(axis=1))
        by_experiment.append(all_moved - some_moved)

    # At even odds, an experiment with the Bayes factor B contributes (B + 1) / 2.
    at_even_odds = np.logaddexp(by_experiment, 0) - np.log(2)
    return float(at_even_odds.sum())
