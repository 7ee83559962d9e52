"""Steps from one continuous `Dataset` to another, before it is scored."""

import numpy as np

from ..support.arcs import Flags
from .dataset import Dataset, Floats
from .precision import TIGHT, residual_variances
from .regression import residuals

_WEIGHT_OF_EXPERIMENTS = 0.01  # of all their rows together, beside the observations
_NO_SPREAD = 1e-12
_FEW_ROWS = 30  # of observations, to judge a column's precision by


def adjusted(dataset: Dataset) -> Dataset:
    """Subtract from each column its regression on the covariates.

    This only centres the prior, as standardising does for the mean. `bge` regresses on
    the covariates again in each pool, because an experiment cuts them off from its
    target, and so changes their slopes on everything downstream.
    """
    if not dataset.has_covariates:
        return dataset

    # Weighted least squares is ordinary least squares, once each row is multiplied by
    # the square root of its weight.
    weights = _row_weights(dataset)
    means = weights @ dataset.covariates / weights.sum()
    covariates = dataset.covariates - means
    root = np.sqrt(weights)[:, None]
    design = root * covariates  # [row, covariate]
    pseudoinverse = np.linalg.pinv(design, rtol=1e-9)  # [covariate, row]
    slopes = pseudoinverse @ (root * dataset.values)  # [covariate, node]
    fitted = covariates @ slopes  # [row, node]

    # The leverages of the rows add up to the number of slopes that were fitted, so they
    # tell how many rows of each table the fit has used up.
    leverages = np.einsum("ij,ji->i", design, pseudoinverse)
    spent = [rows.sum() for rows in dataset.split(leverages)]

    # A setting has no spread to explain. The other columns are standardised anew.
    no_controls = covariates[:, :0]
    before = _usual_spread(dataset, controls=no_controls)
    varies = before > _NO_SPREAD
    fitted[:, ~varies] = 0
    after = np.maximum(_usual_spread(dataset, controls=covariates), _NO_SPREAD)
    scale = np.divide(after, before, out=np.ones(dataset.n), where=varies)

    # An experiment can cancel a whole slope, so the prior must be as wide as that.
    # Larger covariates have smaller slopes, which comes to the same thing. A constant
    # among them does that for the mean.
    width = max(1, (fitted.std(axis=0) / scale).max())
    rest = dataset._replace(
        values=dataset.values - fitted,
        covariates=width * np.column_stack([covariates, np.ones(len(covariates))]),
        counts=np.maximum(dataset.counts - spent, 0),
    )
    return rest.in_units_of(scale)


def _row_weights(dataset: Dataset) -> Floats:
    """Return the weight of each row in the regression on the covariates.

    The observations decide the slopes, so an experiment's shift is not regressed away.
    The experiments only fill in the rest, such as a batch with no observations.
    """
    weights = np.ones(len(dataset.values))
    observed = dataset.sizes[0]
    others = len(weights) - observed
    if observed and others:
        weights[observed:] = _WEIGHT_OF_EXPERIMENTS * observed / others
    return weights


def _usual_spread(dataset: Dataset, controls: Floats) -> Floats:
    """Return the residual spread in the observations or, with none, within tables."""
    tables = zip(dataset.split(dataset.values), dataset.split(controls), strict=True)
    squares = np.zeros(dataset.n)
    freedom = 0
    for rows, own_controls in tables:
        if not len(rows):
            continue
        left, coefficients = residuals(rows.T, own_controls.T)  # left[node, row]
        squares += (left**2).sum(axis=1)
        freedom += len(rows) - coefficients
        if dataset.sizes[0]:  # this first table was the observations
            break
    if not freedom:  # each table is too small for a regression of its own
        return np.asarray(dataset.about_table_means(dataset.values).std(axis=0))
    return np.sqrt(squares / freedom)


def rescaled(dataset: Dataset, is_target: Flags, settings: list[int]) -> Dataset:
    """Enlarge each column that the others determine tightly.

    The prior of BGe acts like a little noise on every column. Unless that is small
    beside a column's own noise, a parent no longer screens off a grandparent, and a
    false edge appears. A change of units keeps the score equivalent.
    """
    # A column is judged in the observations or, if they are few, in the largest table
    # in which it follows its usual mechanism.
    usable_rows = np.tile(dataset.sizes, (dataset.n, 1))  # [node, table]
    in_experiments = usable_rows[:, 1:]  # a view, at [node, experiment] like is_target
    in_experiments[is_target] = 0
    table_of_node = usable_rows.argmax(axis=1)
    if dataset.sizes[0] >= _FEW_ROWS:
        table_of_node[:] = 0

    tables = dataset.split(dataset.values)
    variances = np.ones(dataset.n)
    for table in np.unique(table_of_node).tolist():
        nodes = np.flatnonzero(table_of_node == table)
        count = float(dataset.counts[table])
        variances[nodes] = residual_variances(tables[table], count, nodes)
    if settings:  # which vary only from one table to another
        count = dataset.counts.sum()
        nodes = np.array(settings)
        variances[nodes] = residual_variances(dataset.values, count, nodes)

    # The new unit raises a smaller residual variance to TIGHT, and shrinks no column.
    scale = np.sqrt(np.minimum(variances / TIGHT, 1))
    return dataset.in_units_of(scale)


def centred(dataset: Dataset) -> Dataset:
    """Subtract each table's own means, as if it had unknown offsets with a flat prior.

    The other rows of a table then fix its last, so that one is no longer evidence.
    """
    return dataset._replace(
        values=dataset.about_table_means(dataset.values),
        covariates=dataset.about_table_means(dataset.covariates),
        counts=np.maximum(dataset.counts - 1, 0),
        is_centred=True,
    )
