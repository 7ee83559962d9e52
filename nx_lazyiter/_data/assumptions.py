"""Doubts about the assumptions that columns are Gaussian and rows are independent."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._boundary.messages import brief
from .._boundary.names import Names
from .._kernels.weighing.autocorrelation import Dependence, dependence_of
from .._kernels.weighing.dataset import Dataset
from .._kernels.weighing.regression import residuals
from .columns import is_constant, show_flagged
from .tables import Table

_SKEWED = 2  # the skewness of an exponential distribution
_ROWS_FOR_SKEWNESS = 30
_FEW_ROWS = 15  # left after thinning
_FEWEST_ZERO_ROWS = 5  # that are worth a warning
_LARGEST_LOGARITHM = 25  # of any likely measurement
_FALSE_ALARMS = 0.005  # the share of studies with independent rows that may be doubted


def doubts_of_skew(names: Names, tables: list[Table]) -> Iterator[str]:
    """Doubt the columns that are strongly skewed, if their logarithms are less so."""
    rows = tables[0].floats
    if len(rows) < _ROWS_FOR_SKEWNESS:
        rows = max((table.floats for table in tables), key=len)
    if len(rows) < _ROWS_FOR_SKEWNESS:
        return

    # A logarithm must be taken in every table, so none may have a negative value.
    lowest_by_table = [table.floats.min(axis=0, initial=1) for table in tables]
    lowest = np.min(lowest_by_table, axis=0)
    may_take_logarithms = (lowest >= 0) & ~is_constant(rows)

    helped: dict[str, list[int]] = {"np.log": [], "np.log1p": []}
    stays_skewed = np.zeros(len(lowest), dtype=bool)
    for v in np.flatnonzero(may_take_logarithms).tolist():
        column = rows[:, v]
        has_zero = lowest[v] == 0
        offset = 1 if has_zero else 0
        logarithms = np.log(column + offset)
        if not _is_helped(column, logarithms):
            continue

        # Advice must not come back once it has been followed. Small fractions with a 0
        # may be logarithms already. Other logarithms are put to the same test again.
        if has_zero:
            is_whole = (column == np.rint(column)).all()
            stays_skewed[v] = not is_whole and column.max() < _LARGEST_LOGARITHM
        elif logarithms.min() > 0:
            stays_skewed[v] = _is_helped(logarithms, np.log(logarithms))
        if not stays_skewed[v]:
            function = "np.log1p" if has_zero else "np.log"
            helped[function].append(v)

    for function, nodes in helped.items():
        if nodes:
            yield (
                f"The values of {names.show(nodes)} are strongly skewed and never "
                "negative, as raw counts and intensities are. The Gaussian model can "
                f"be sure and wrong on those. Take logarithms ({function}) in every "
                "table."
            )
    if stays_skewed.any():
        yield (
            f"The values of {show_flagged(names, stays_skewed)} are strongly skewed, "
            "with too many zeros or too long a tail for a logarithm to correct. The "
            "Gaussian model can be sure and wrong on those, so rely on an arrow there "
            "only if an experiment has confirmed it."
        )


def _is_helped(column: Any, logarithms: Any) -> bool:
    """Tell whether a column is strongly skewed, and its logarithms clearly less so."""
    skewness = _skewness(column)
    return skewness > _SKEWED and _skewness(logarithms) < 0.75 * skewness


def _skewness(column: Any) -> float:
    column = column / max(np.abs(column).max(), 1e-300)  # so that no cube overflows
    column = column - column.mean()
    squares = column * column
    third_moment = (squares * column).mean()
    variance = max(squares.mean(), 1e-99)
    return float(third_moment / variance**1.5)


def doubts_of_zero_rows(floats: Any) -> Iterator[str]:
    """Doubt rows that are 0 in every column, if the other rows seldom have a 0."""
    is_zero = floats == 0
    is_zero_row = is_zero.all(axis=1)
    count = int(is_zero_row.sum())
    if floats.shape[1] < 2 or not _FEWEST_ZERO_ROWS <= count < len(floats):
        return
    share_of_zero_rows = count / len(floats)
    share_of_zeros_elsewhere = is_zero[~is_zero_row].mean()
    if share_of_zeros_elsewhere < share_of_zero_rows:
        yield (
            f"{count:,} rows are 0 in every column, which ties all the columns "
            "together. If those measurements failed, drop their rows."
        )


def doubts_of_dependence(
    names: Names, tables: list[Table], dataset: Dataset
) -> Iterator[str]:
    """Doubt the tables whose rows resemble their neighbours."""
    found = _dependences(tables, dataset)
    if not found:
        return
    worst = max(found, key=lambda i: found[i].step)
    nodes, inflation, step = found[worst]
    factor = brief(round(inflation, 1))
    yield (
        f"{tables[worst].name} has rows that depend on earlier rows, in "
        f"{names.show(nodes)}. It may take {factor} such rows to tell as much as one "
        "independent row, so a false edge can get a high probability."
    )
    if len(found) > 1:
        yield f"In all, {len(found)} of the tables have such rows."
    yield (
        "If the rows come in groups, such as subjects or batches, pass the column of "
        "the groups in covariates. If they are merely sorted by value, shuffle them. "
        f"If they are a time series, keep one in {step} of those rows, as "
        f"rows[::{step}] does, or use a package for time series, such as tigramite."
    )
    kept = len(tables[worst].cells[::step])
    if kept < _FEW_ROWS:
        yield f"Thinning would leave only {kept} rows, which are too few to learn much."


def _dependences(tables: list[Table], dataset: Dataset) -> dict[int, Dependence]:
    """Return any harmful dependence among the rows of each table, by its number."""
    values = dataset.split(dataset.values)
    covariates = dataset.split(dataset.covariates)
    found = {}
    for i, rows in enumerate(values):
        if not len(rows):
            continue

        # The model explains a trend in a covariate or a target, as in a dose series.
        targets = sorted(tables[i].targets)
        controls = np.hstack([covariates[i], rows[:, targets]])
        left, _ = residuals(np.ascontiguousarray(rows.T), controls.T)  # left[node, row]
        is_explained = left.std(axis=1) < 1e-7
        left[is_explained] = 0  # or rounding errors would show the trend

        dependence = dependence_of(left, risk=_FALSE_ALARMS / len(tables))
        if dependence is not None:
            found[i] = dependence
    return found
