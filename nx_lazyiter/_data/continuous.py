"""Continuous tables, as the Gaussian model takes them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._boundary.numbered import Numbered
from .columns import is_constant, numbers_of, show_flagged
from .tables import Table

_FEWEST_ROWS = 10  # of an experiment, in which a constant column cannot be chance
_SKEWED = 2  # the skewness of an exponential distribution
_ROWS_FOR_SKEWNESS = 30


def standardised(graph: Numbered, tables: list[Table]) -> list[Any]:
    """Put each column in units of its observed spread, about its observed mean.

    If there are no observations, all the rows stand in for them. They also give the
    spread of a setting, which is constant except in its own experiments.
    """
    arrays = [numbers_of(graph, table.cells, table.name) for table in tables]
    observed = arrays[0] if len(arrays[0]) else np.vstack(arrays)
    if len(observed) < 2:
        raise ValueError("data has too few rows: 1, where a spread needs at least 2.")
    is_setting = _is_setting(tables)
    _refuse_stuck_columns(graph, tables, is_setting)
    every = np.vstack([x[:, is_setting] for x in arrays])
    size = np.abs(observed).max(axis=0)  # so that no square overflows, in any unit
    size[is_setting] = np.abs(every).max(axis=0)
    observed = observed / size
    mean, spread = observed.mean(axis=0), observed.std(axis=0)
    spread[is_setting] = (every / size[is_setting]).std(axis=0)
    return [(x / size - mean) / spread for x in arrays]


def _is_setting(tables: list[Table]) -> Any:
    """Flag the targets that have one value in all the rows where they were not set."""
    flags = np.zeros(tables[0].floats.shape[1], dtype=bool)
    for v in frozenset[int]().union(*(table.targets for table in tables)):
        rest = np.concatenate([x.floats[:, v] for x in tables if v not in x.targets])
        flags[v] = len(rest) > 1 and is_constant(rest)
    return flags


def _refuse_stuck_columns(
    graph: Numbered, tables: list[Table], is_setting: Any
) -> None:
    """Refuse a column that is constant in one table, for no reason that is known."""
    for i, table in enumerate(tables):
        if len(table.floats) >= (_FEWEST_ROWS if i else 2):
            is_odd = is_constant(table.floats) & ~is_setting
            is_odd[[*table.targets]] = False
            if is_odd.any():
                advice = (
                    "If the experiment set that too, list it among the targets. If it "
                    "is stuck at a limit of detection, the model cannot use this "
                    "table; leave it out."
                    if i
                    else "If it is a setting, list it among the targets of every "
                    "experiment in which it has another value. If it is stuck at a "
                    "limit of detection, leave out the node and any experiment on it."
                )
                raise ValueError(
                    f"{table.name} is constant for {show_flagged(graph, is_odd)}. "
                    f"{advice}"
                )


def doubts_of_skew(graph: Numbered, tables: list[Table]) -> Iterator[str]:
    """Doubt the columns that are strongly skewed, if their logarithms are not."""
    table = tables[0]
    if len(table.floats) < _ROWS_FOR_SKEWNESS:
        table = max(tables, key=lambda table: len(table.floats))
    rows, lowest = (
        table.floats,
        np.min([x.floats.min(axis=0, initial=1) for x in tables], axis=0),
    )
    is_odd = (lowest >= 0) & ~is_constant(rows) & (len(rows) >= _ROWS_FOR_SKEWNESS)
    rows, has_zero = rows[:, is_odd], lowest[is_odd] == 0
    raw = _skewness(rows)
    is_odd[is_odd] = (raw > _SKEWED) & (_skewness(np.log(rows + has_zero)) < raw * 0.75)
    if is_odd.any():
        function = "np.log1p" if (lowest[is_odd] == 0).any() else "np.log"
        yield (
            f"The values of {show_flagged(graph, is_odd)} are strongly skewed and "
            "never negative, as raw counts and intensities are. The Gaussian model can "
            f"be sure and wrong on those. Take logarithms ({function}) in every table."
        )


def _skewness(rows: Any) -> Any:
    rows = rows / np.abs(rows).max(axis=0)
    rows = rows - rows.mean(axis=0)
    squares = rows * rows
    return (squares * rows).mean(axis=0) / np.maximum(
        squares.mean(axis=0), 1e-99
    ) ** 1.5
