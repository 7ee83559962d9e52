"""Which columns the other columns determine tightly.

The measure is a column's residual variance in a regression on the others. A regression
on few rows can fit well by chance, so a column counts as tight only if the upper end of
a confidence interval for that variance is small too.
"""

from math import comb

import numpy as np

from ..support.arcs import Ints
from .dataset import Floats
from .likelihood import CELLS

TIGHT = 0.1  # a residual variance, where a standardised column has the variance 1
_EXACT = 1e-12  # below this, the column is computed from others and has no noise
_LEAST = 1e-10  # any less would let rounding errors into the scores
_RISK = 1e-3  # of calling a column tight that is not
_FEWEST_ROWS = 10
_MOST_PREDICTORS = 16  # of one column, in a table with too many to use them all


def residual_variances(rows: Floats, count: float, nodes: Ints) -> Floats:
    """Return the residual variance of each of the nodes that is tight, and else 1.

    ``count`` is the number of rows, less any that an earlier regression has used up.
    """
    from scipy.special import gammaincinv  # slow to import, so only on demand

    n = rows.shape[1]
    if count < _FEWEST_ROWS:
        return np.ones(len(nodes))

    # The cells are quicker to read at [column, row]. Once the columns are centred and
    # have the length 1, their inner products are their correlations.
    columns = np.ascontiguousarray((rows - rows.mean(axis=0)).T)
    lengths = np.linalg.norm(columns, axis=1)
    columns /= np.maximum(lengths, _EXACT)[:, None]

    if count >= 2 * n:
        predictors = n - 1
        shares = _unexplained_shares(columns @ columns.T)[nodes]
    else:
        predictors = min(_MOST_PREDICTORS, int(count) // _FEWEST_ROWS)
        shares = _shares_left_by_best(columns, nodes, predictors)
    squares = shares * lengths[nodes] ** 2
    freedom = count - 1 - predictors
    variances = squares / freedom

    # A quantile of the chi-squared distribution, with a Bonferroni correction for the
    # choice of the predictors.
    risk = _RISK / comb(n - 1, predictors)
    quantile = 2 * gammaincinv(freedom / 2, risk)
    is_tight = (squares < TIGHT * quantile) & (variances > _EXACT)
    return np.where(is_tight, np.maximum(variances, _LEAST), 1)


def _unexplained_shares(correlations: Floats) -> Floats:
    """Return each column's 1 - R^2 on the rest, from one or more such matrices."""
    # The addition makes a matrix invertible even if a column is constant or a copy.
    nudge = np.eye(correlations.shape[-1]) * _EXACT / 10
    inverse = np.linalg.inv(correlations + nudge)

    # The diagonal of the inverse holds the variance inflation factors 1 / (1 - R^2).
    return np.asarray(1 / np.diagonal(inverse, axis1=-2, axis2=-1))


def _shares_left_by_best(columns: Floats, nodes: Ints, predictors: int) -> Floats:
    """Regress each node on the few columns that it is most correlated with."""
    rough = columns.astype(np.float32)  # good enough to rank them, and twice as fast
    step = max(CELLS // len(columns), 1)
    shares = []
    for start in range(0, len(nodes), step):
        some = nodes[start : start + step]
        closeness = np.abs(rough[some] @ rough.T)  # [one of some, any column]
        closeness[range(len(some)), some] = -1  # a column must not predict itself
        best = np.argpartition(closeness, -predictors, axis=1)[:, -predictors:]

        # Each node gets a small correlation matrix, in which it comes first.
        families = (columns[[v, *own]] for v, own in zip(some, best, strict=True))
        correlations = np.array([family @ family.T for family in families])
        shares.append(_unexplained_shares(correlations)[:, 0])
    return np.concatenate(shares)
