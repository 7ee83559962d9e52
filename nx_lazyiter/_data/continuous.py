"""Continuous tables, as the Gaussian model takes them."""

from itertools import compress
from typing import Any

import numpy as np

from .._boundary.names import Names
from .columns import is_constant, numbers_of, show_flagged
from .tables import Table

_FEWEST_ROWS = 10  # of an experiment, in which a constant column cannot be chance
_FURTHEST = 10**7  # spreads; beyond that, rounding would swamp a residual


def standardised(names: Names, tables: list[Table]) -> tuple[list[Any], Any]:
    """Put each column about its observed mean, and return its new unit too.

    The unit is the observed spread. A *setting* is constant except in its own
    experiments, and takes its spread from all the rows. If there are no observations,
    the tables that spare a node stand in.
    """
    arrays = [numbers_of(names, table.cells, table.name) for table in tables]
    row_counts = [len(rows) for rows in arrays]
    if row_counts[0] == 1 or sum(row_counts) == 1:
        raise ValueError("data has too few rows: 1, where a spread needs at least 2.")

    # Each column is divided by its largest size, so that no square overflows.
    size_by_table = [np.abs(rows).max(axis=0, initial=0) for rows in arrays]
    size = np.max(size_by_table, axis=0)
    arrays = [rows / size for rows in arrays]

    is_spared = np.ones((len(tables), len(size)), dtype=bool)  # [table, node]
    for i, table in enumerate(tables):
        is_spared[i, list(table.targets)] = False
    is_setting = _level_settings(arrays, is_spared)
    _refuse_stuck_columns(names, tables, is_setting)

    observed = arrays[0]
    if len(observed):
        mean = observed.mean(axis=0)
        spread = observed.std(axis=0)
    else:
        mean, spread = _natural_scale(arrays[1:], is_spared[1:])
    settings = np.vstack([rows[:, is_setting] for rows in arrays])
    spread[is_setting] = settings.std(axis=0)

    for table, rows in zip(tables, arrays, strict=True):
        rows -= mean
        is_far = np.abs(rows).max(axis=0, initial=0) > _FURTHEST * spread
        if is_far.any() and table is not tables[0]:
            raise ValueError(
                f"{table.name} has values for {show_flagged(names, is_far)} that lie "
                f"over {_FURTHEST:,} spreads from the usual ones. Use the same units "
                "in every table, and drop any rows with a code for a missing value."
            )
    units = size * spread
    return [rows / spread for rows in arrays], units


def _level_settings(arrays: list[Any], is_spared: Any) -> Any:
    """Flag the settings, and remove the rounding errors from their usual value."""
    flags = np.zeros(is_spared.shape[1], dtype=bool)
    is_target = ~is_spared.all(axis=0)
    for v in np.flatnonzero(is_target):
        # These columns are views, so writing to them changes the arrays.
        usual = [rows[:, v] for rows in compress(arrays, is_spared[:, v])]
        values = np.concatenate(usual)
        every = np.concatenate([rows[:, v] for rows in arrays])
        is_flat = len(values) > 1 and np.ptp(values) <= 1e-12 * np.abs(values).max()
        if is_flat and np.ptp(every) > np.ptp(values):
            flags[v] = True
            for column in usual:
                column[:] = values[0]
    return flags


def _natural_scale(arrays: list[Any], is_spared: Any) -> tuple[Any, Any]:
    """Return the mean and the within-table spread of the tables that spare each node.

    Where those tables show no spread, all the rows are used.
    """
    # At [table, node], a table weighs its share of the rows that spare the node.
    row_counts = np.array([len(rows) for rows in arrays])
    sparing_rows = np.where(is_spared, row_counts[:, None], 0)
    weights = sparing_rows / np.maximum(sparing_rows.sum(axis=0), 1)
    means = [rows.mean(axis=0) for rows in arrays]

    # Subtracting the first row gives a constant column a variance of exactly 0.
    variances = [(rows - rows[0]).var(axis=0) for rows in arrays]

    mean = (weights * means).sum(axis=0)
    spread = np.sqrt((weights * variances).sum(axis=0))

    every = np.vstack(arrays)
    is_ever_spared = weights.any(axis=0)
    mean = np.where(is_ever_spared, mean, every.mean(axis=0))
    spread = np.where(spread > 0, spread, every.std(axis=0))
    return mean, spread


def _refuse_stuck_columns(names: Names, tables: list[Table], is_setting: Any) -> None:
    """Refuse a column that is constant in one table, for no reason that is known."""
    for i, table in enumerate(tables):
        is_experiment = i > 0
        fewest_rows = _FEWEST_ROWS if is_experiment else 2
        if len(table.floats) < fewest_rows:
            continue
        is_odd = is_constant(table.floats) & ~is_setting
        is_odd[list(table.targets)] = False
        if not is_odd.any():
            continue
        if is_experiment:
            advice = (
                "If the experiment set that too, list it among the targets. If it is "
                "stuck at a limit of detection, the model cannot use this table; leave "
                "it out."
            )
        else:
            advice = (
                "If it is a setting, list it among the targets of every experiment in "
                "which it has another value. If it is stuck at a limit of detection, "
                "leave out the node and any experiment on it."
            )
        raise ValueError(
            f"{table.name} is constant for {show_flagged(names, is_odd)}. {advice}"
        )
