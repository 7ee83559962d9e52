"""Whether the rows of a table depend on one another, as in a time series or a panel.

Two unrelated series with the autocorrelations a(k) and b(k) have a sample correlation
whose variance is inflated by the factor 1 + 2 * (the sum of a(k) b(k) over the lags).
The rows are then worth that many times fewer independent ones. See M. S. Bartlett,
"Some aspects of the time-correlation problem in regard to tests of significance",
Journal of the Royal Statistical Society, 1935.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from .dataset import Floats

_FEWEST_ROWS = 30
_MOST_ROWS = 20_000  # that are looked at
_NOISE = 3  # standard errors, within which an autocorrelation is taken to be 0
_HARMLESS = 1.5  # an inflation
_SMALL_PRODUCT = 0.1  # of two autocorrelations, at the lag to which rows are thinned


class Dependence(NamedTuple):
    """Columns that depend on earlier rows, and the harm to the worst pair of them."""

    nodes: list[int]
    inflation: float
    step: int  # rows so far apart are nearly independent


def dependence_of(columns: Floats, risk: float) -> Dependence | None:
    """Return any harmful dependence, given the cells at ``[column, row]``.

    ``risk`` bounds the chance of a false alarm.
    """
    from scipy.special import ndtri  # slow to import, so only on demand

    columns = columns[:, :_MOST_ROWS]
    n, count = columns.shape
    if count < _FEWEST_ROWS or n < 2:
        return None

    # The lagged sums of a centred column of length 1 are its autocorrelations.
    columns = columns - columns.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(columns, axis=1, keepdims=True)
    columns = columns / np.maximum(lengths, 1e-9)
    autocorrelations = _lagged_sums(columns)  # [column, lag - 1]

    # Each lag of each column is a test, with a Bonferroni correction. The second error
    # is the larger one if a few outliers happen to lie that far apart.
    critical = -ndtri(risk / autocorrelations.size)
    usual_error = 1 / np.sqrt(count)
    nodes = np.flatnonzero(autocorrelations.max(axis=1) > critical * usual_error)
    own_errors = np.sqrt(np.abs(_lagged_sums(columns[nodes] ** 2)))
    is_clear = autocorrelations[nodes] > critical * np.maximum(own_errors, usual_error)
    nodes = nodes[is_clear.any(axis=1)]
    if len(nodes) < 2:  # beside an independent column, one series does no harm
        return None

    # The overlap of two columns is the sum of a(k) b(k) in Bartlett's formula. The
    # upper triangle has each pair once, and the largest overlap does most harm.
    kept = autocorrelations[nodes]
    kept[kept < _NOISE * usual_error] = 0
    overlaps = np.triu(kept @ kept.T, k=1)
    first, second = np.unravel_index(overlaps.argmax(), overlaps.shape)
    inflation = 1 + 2 * float(overlaps.max())
    if inflation <= _HARMLESS:
        return None

    is_small = kept[first] * kept[second] < _SMALL_PRODUCT
    first_small_lag = int(is_small.argmax()) + 1
    step = max(ceil(inflation), first_small_lag)
    return Dependence(nodes.tolist(), inflation, step)


def _lagged_sums(columns: Floats) -> Floats:
    """Sum the products of entries k apart, for k from 1 to a quarter of the length."""
    from scipy import fft  # slow to import, so only on demand

    count = columns.shape[1]
    lags = count // 4
    size = fft.next_fast_len(count + lags, real=True)  # so that no product wraps round

    # By the Wiener-Khinchin theorem, the power spectrum transforms back to these sums.
    power = np.abs(fft.rfft(columns, size)) ** 2
    return np.asarray(fft.irfft(power, size)[:, 1 : lags + 1])
