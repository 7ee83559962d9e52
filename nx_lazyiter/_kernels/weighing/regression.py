"""Least-squares slopes, with standard errors that allow for unequal variances.

The other predictors are regressed out first, by the Frisch-Waugh-Lovell theorem. For
the errors, see H. White, "A heteroskedasticity-consistent covariance matrix estimator
and a direct test for heteroskedasticity", Econometrica, 1980.
"""

from math import hypot, sqrt
from typing import NamedTuple

import numpy as np

from ..support.arcs import Flags
from .dataset import Dataset, Floats

_NOTHING = 1e-12  # a share of a sum of squares that is only a rounding error


class Estimate(NamedTuple):
    """A number, its standard error, and the degrees of freedom of that error."""

    value: float
    error: float
    freedom: int

    def minus(self, other: "Estimate") -> "Estimate":
        """Subtract an independent estimate."""
        error = hypot(self.error, other.error)
        freedom = min(self.freedom, other.freedom)
        return Estimate(self.value - other.value, error, freedom)

    def times(self, other: "Estimate") -> "Estimate":
        """Multiply by an independent estimate, with the error of the delta method."""
        error = hypot(self.value * other.error, self.error * other.value)
        freedom = min(self.freedom, other.freedom)
        return Estimate(self.value * other.value, error, freedom)


def difference(first: Floats, second: Floats) -> Estimate | None:
    """Return the difference between two means, if the rows can tell it."""
    if not len(first) or len(second) < 2:
        return None
    error = sqrt(first.var() / len(first) + second.var() / len(second))
    freedom = len(first) + len(second) - 2
    return Estimate(float(first.mean() - second.mean()), error, freedom)


def residuals(columns: Floats, controls: Floats) -> tuple[Floats, int]:
    """Regress some columns on the controls and a constant. Also count the coefficients.

    Both arrays are indexed by ``[column, row]``, which makes the sums far quicker.
    """
    columns = columns - columns.mean(axis=1, keepdims=True)
    if not len(controls):
        return columns, 1
    controls = controls - controls.mean(axis=1, keepdims=True)

    # The normal equations are several times faster than a fit on all the rows.
    gram = controls @ controls.T  # [control, control]
    products = controls @ columns.T  # [control, column]
    slopes, _, rank, _ = np.linalg.lstsq(gram, products, rcond=_NOTHING / 100)
    return columns - slopes.T @ controls, int(rank) + 1


def slopes_on(x: Floats, responses: Floats, controls: Floats) -> list[Estimate] | None:
    """Return each response's slope on x beside the controls, if the rows can tell.

    The responses and the controls are indexed by ``[column, row]``.
    """
    if len(x) < 3 or np.ptp(x) == 0:
        return None
    left, coefficients = residuals(np.vstack([x, responses]), controls)
    x_left, *responses_left = left
    squares = _dot(x_left, x_left)
    freedom = len(x) - coefficients - 1
    if freedom < 1 or squares <= _NOTHING * len(x) * x.var():
        return None

    found = []
    for y, y_left in zip(responses, responses_left, strict=True):
        slope = _dot(x_left, y_left) / squares
        noise = (y_left - slope * x_left) ** 2

        # Two estimates of the slope's variance: the usual one, and White's.
        usual = noise.sum() / freedom / squares
        unequal = _dot(noise, x_left**2) / squares**2 * len(x) / freedom

        # A perfect fit still leaves rounding errors, which must not pass for a slope.
        rounding = _NOTHING**2 * _dot(y, y) / squares
        error = sqrt(max(usual, unequal, rounding))
        found.append(Estimate(slope, error, freedom))
    return found


def _dot(first: Floats, second: Floats) -> float:
    """Multiply without BLAS, whose threads stall if another program has the cores."""
    return float(np.einsum("i,i", first, second))


def coincides_with_covariates(dataset: Dataset, pool: Flags) -> bool:
    """Tell whether the covariates alone set the rows of some experiments apart.

    They are compared with the observations or, if there are none, with all other rows.
    """
    if not dataset.has_covariates:
        return False
    compared = pool.copy() if dataset.sizes[0] else np.ones_like(pool)
    compared[0] = True
    rows = dataset.rows_of(compared)

    # They do if they explain over 99% of a 0-1 column that marks those experiments.
    flag = dataset.rows_of(pool)[rows].astype(float)
    left, _ = residuals(flag[None], dataset.covariates[rows].T)
    return bool(left.var() < 0.01 * flag.var())
