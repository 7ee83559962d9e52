"""Columns that are adjusted for, and are not nodes."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._boundary.messages import show, show_all
from .._boundary.names import Names
from .._kernels.weighing.dataset import Dataset, Floats
from .._kernels.weighing.regression import coincides_with_covariates, residuals
from .._kernels.weighing.transforms import adjusted
from .columns import as_floats, holds_levels, near_label, show_flagged
from .levels import level_of, spelt_twice
from .missing import is_missing, number, numeric_code

_MOST_COEFFICIENTS = 200
_MOST_CELLS = 50_000_000
_SLIGHT_CURVE = 0.01  # the share of a logarithm's spread that a line may miss
_FEW_VALUES = 20  # whole numbers, which are then taken as labels


class Covariate(NamedTuple):
    """The cells of one covariate in one table."""

    label: Any
    cells: Any
    is_categorical: bool  # by the type of its column

    def only(self, rows: list[int]) -> "Covariate":
        """Keep some rows."""
        return self._replace(cells=self.cells[rows])


def labels_of(covariates: Any) -> list[Any]:
    """List the names in the argument ``covariates``, which may be just one name."""
    if covariates is None:
        return []
    if isinstance(covariates, str) or not isinstance(covariates, Iterable):
        return [covariates]

    # Tables of polars and pyarrow have a schema. Frames and series of pandas have iloc.
    has_values = hasattr(covariates, "schema") or hasattr(covariates, "iloc")
    labels = list(covariates)
    if has_values or not all(isinstance(label, Hashable) for label in labels):
        raise TypeError(
            "covariates must list the names of columns, not hold their values. Add "
            "the columns to every table, and pass their names."
        )
    return list(dict.fromkeys(labels))


def refuse_nodes(names: Names, covariates: list[Any]) -> None:
    """Refuse a covariate that is also a node."""
    both = [label for label in covariates if label in names]
    if both:
        raise ValueError(
            f"{show_all(both)} cannot be both a node and a covariate. Take it out of "
            "the graph first, with G.remove_nodes_from."
        )


def covariate_of(frame: Any, label: Any, what: str) -> Covariate:
    """Return one column of a table, which must have no gaps."""
    if not hasattr(frame, "columns"):
        raise TypeError(
            f"covariates names columns, so {what} must be a frame, not "
            f"{type(frame).__name__}. An array becomes one with pandas.DataFrame."
        )
    columns = list(frame.columns)
    if label not in columns:
        raise ValueError(
            f"{what} has no column for the covariate {show(label)}. It has "
            f"{show_all(columns)}.{near_label(frame, label)}"
        )
    if columns.count(label) > 1:
        raise ValueError(f"{what} has several columns named {show(label)}.")
    cells = np.fromiter(frame[label], dtype=object)
    for row, cell in enumerate(cells):
        if is_missing(cell):
            raise ValueError(
                f"{what} has {show(str(cell))} for the covariate {show(label)} in row "
                f"{row}, counted from 0. Drop such rows first. If that is a real "
                "label, rename it."
            )
    dtype = list(frame.dtypes)[columns.index(label)]
    return Covariate(label, cells, holds_levels(dtype))


def with_covariates(
    names: Names, dataset: Dataset, by_table: Sequence[Sequence[Covariate]]
) -> tuple[Dataset, list[str]]:
    """Return the dataset with its covariates as columns of numbers, and any doubts."""
    # Each column takes a cell for every row, and in BGe for every table and node.
    cells_each = max(len(dataset.values), len(dataset.sizes) * dataset.n)
    room = min(_MOST_COEFFICIENTS, _MOST_CELLS // cells_each)

    design = dataset.covariates
    doubts: list[str] = []
    for parts in zip(*by_table, strict=True):  # one covariate, in each of the tables
        label = parts[0].label
        cells = np.concatenate([part.cells for part in parts])
        is_categorical = any(part.is_categorical for part in parts)
        amounts = None if is_categorical else _amounts(label, cells)
        if amounts is None:
            columns = _flags(label, cells, room=room - design.shape[1])
            doubts += spelt_twice(show(label), cells)
        elif dataset.model == "discrete":
            raise ValueError(
                f"The covariate {show(label)} holds amounts, but with discrete data a "
                "covariate must hold labels. Sort it into a few levels, at the same "
                "cut points in every table."
            )
        else:
            columns = _trends(amounts)
            doubts += _doubts_of_amounts(label, cells, amounts)
        design = np.hstack([design, columns])
        if design.shape[1] > room:
            raise ValueError(f"This study has room for only {room} covariates.")

    dataset = dataset._replace(covariates=design)
    if dataset.has_covariates:
        if dataset.model == "gaussian":
            _refuse_perfect_fits(names, dataset)
        doubts += _doubts_of_coincidence(names, dataset)
    return dataset, doubts


def _amounts(label: Any, cells: Any) -> Floats | None:
    """Return the cells as numbers, or None if they are labels."""
    as_table = cells[:, None]
    amounts: Floats = as_floats(as_table)[:, 0]
    if np.isnan(amounts).any():
        # Many different numbers among few words are probably amounts with gaps.
        words = [cell for cell in cells if number(cell) is None]
        numbers = {number(cell) for cell in cells} - {None}
        if len(numbers) > max(_FEW_VALUES, len(words)):
            raise ValueError(
                f"The covariate {show(label)} holds numbers, and also the text "
                f"{show(str(words[0]))}. If that stands for a missing value, drop its "
                "rows. If all are labels, convert the column with astype('category')."
            )
        return None
    if (amounts != np.rint(amounts)).any():
        return amounts

    # Batches are often numbered. A flag for each number does no harm if they are few,
    # since flags can express a linear trend too.
    is_text = any(isinstance(cell, str) for cell in cells)
    if is_text or len(np.unique(amounts)) <= _FEW_VALUES:
        return None
    return amounts


def _flags(label: Any, cells: Any, room: int) -> Floats:
    """Return a 0-1 column for each label, so that no label is a baseline."""
    levels, codes = np.unique([level_of(cell) for cell in cells], return_inverse=True)
    if len(levels) > room:
        raise ValueError(
            f"The covariate {show(label)} has {len(levels):,} labels, and this study "
            f"has room for {room}. If they are amounts, convert them to floats. "
            "Otherwise merge them into fewer, or keep one row for each label and leave "
            "that column out."
        )
    if len(levels) == 1:  # there is nothing to adjust for
        return np.empty((len(cells), 0))
    return np.eye(len(levels))[codes]  # [row, label]


def _trends(amounts: Floats) -> Floats:
    """Return an amount and, if it is positive, its logarithm, both standardised.

    A sequencing depth, for example, multiplies the counts, and so its logarithm adds to
    theirs. A straight line alone would leave that curve in every column.
    """
    if np.ptp(amounts) == 0:
        return np.empty((len(amounts), 0))
    amounts = amounts / np.abs(amounts).max()  # so that no square overflows
    line = (amounts - amounts.mean()) / amounts.std()
    trends = [line]
    if amounts.min() > 0:
        # The curve is the part of the logarithm that the line does not explain.
        logarithms = np.log(amounts)
        left, _ = residuals(logarithms[None], controls=line[None])
        curve = left[0]
        if curve.std() > _SLIGHT_CURVE * logarithms.std():
            trends.append(curve / curve.std())
    return np.column_stack(trends)


def _doubts_of_amounts(label: Any, cells: Any, amounts: Floats) -> Iterator[str]:
    code = numeric_code(amounts, is_discrete=False)
    if code is not None:
        yield (
            f"The value {code:.10g} of the covariate {show(label)} lies far from all "
            "the others. If it is a code for a missing value, drop those rows first."
        )
    are_integers = all(isinstance(cell, int | np.integer) for cell in cells)
    if are_integers and 2 * len(np.unique(amounts)) <= len(amounts):
        yield (
            f"The covariate {show(label)} holds whole numbers that repeat, and they "
            "are taken as amounts. If they are labels, convert the column with "
            "astype(str). Otherwise astype(float) silences this warning."
        )


def _refuse_perfect_fits(names: Names, dataset: Dataset) -> None:
    rest = adjusted(dataset)
    if dataset.sizes[0]:
        left = rest.counts[0]
        rows = f"{dataset.sizes[0]:,} observational rows"
    else:
        left = rest.counts.sum()
        rows = f"{dataset.sizes.sum():,} rows"
    if round(left) < 3:  # one row for the mean, and two for a spread
        raise ValueError(
            f"The covariates use up all {rows}, since each label and each "
            "amount takes at least one. Merge labels, or adjust for fewer columns."
        )

    # A column's unit has shrunk in step with the spread that the covariates leave.
    is_determined = rest.units < 1e-7 * dataset.units
    if is_determined.any():
        raise ValueError(
            f"The covariates determine {show_flagged(names, is_determined)}, which "
            "leaves nothing to learn there. Make that a covariate too, or drop it."
        )


def _doubts_of_coincidence(names: Names, dataset: Dataset) -> Iterator[str]:
    each_experiment = np.eye(len(dataset.sizes), dtype=bool)[1:]
    targets: set[int] = set()
    for nodes, pool in zip(dataset.targets, each_experiment, strict=True):
        if coincides_with_covariates(dataset, pool):
            targets |= nodes
    if targets:
        yield (
            f"The covariates coincide with an experiment on "
            f"{names.show(sorted(targets))}, as a batch of its own does. Any shift "
            "that it caused is put down to them, so it tells much less. Measure some "
            "observational rows in the same batch."
        )
