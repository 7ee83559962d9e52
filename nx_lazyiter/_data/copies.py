"""Columns that determine one another."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._boundary.names import Names
from .._kernels.weighing.dataset import Dataset
from .columns import show_flagged

_FEWEST_ROWS = 30  # in which columns do not agree by chance
_MOST_COLUMNS = 2000  # beyond that, their correlations take too much time and memory
_SINGULAR = 1e-9  # an eigenvalue of the correlation matrix


def doubts_of_copies(names: Names, dataset: Dataset) -> Iterator[str]:
    """Doubt columns that determine one another, which breaks faithfulness."""
    cells = dataset.values
    is_continuous = dataset.model == "gaussian"
    fewest_rows = 4 if is_continuous else _FEWEST_ROWS
    if len(cells) < fewest_rows or dataset.n > _MOST_COLUMNS:
        return
    is_odd = _is_collinear(cells) if is_continuous else _is_relabelled(cells)
    if is_odd.any():
        yield (
            f"The columns {show_flagged(names, is_odd)} determine one another, as a "
            "copy or a total does. The data cannot tell which of them an edge belongs "
            "to, so their arrows mean little. Drop each column that is computed from "
            "others."
        )


def _is_collinear(cells: Any) -> Any:
    """Flag the columns in a linear dependence; with few rows, only the copies."""
    n = cells.shape[1]
    correlation = np.corrcoef(cells, rowvar=False).reshape(n, n)
    if len(cells) < n + 4:
        is_copy = np.abs(correlation) > 1 - _SINGULAR
        return is_copy.sum(axis=0) > 1  # each column is a copy of itself

    # An eigenvector of the eigenvalue 0 holds the coefficients of a dependence.
    values, vectors = np.linalg.eigh(correlation)
    dependences = vectors[:, values < _SINGULAR]  # [column, dependence]
    return (dependences**2).sum(axis=1) > 1e-6


def _is_relabelled(cells: Any) -> Any:
    """Flag the columns that split the rows just as another does."""
    # Named by the first row that has it, a level is the same under any relabelling.
    splits = []
    for column in cells.T:
        _, first_row, level = np.unique(column, return_index=True, return_inverse=True)
        splits.append(first_row[level].tobytes())
    times = Counter(splits)
    return np.array([times[split] > 1 for split in splits])
