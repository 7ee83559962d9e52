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
    if len(arrays[0]) == 1 or sum(map(len, arrays)) == 1:
        raise ValueError("data has too few rows: 1, where a spread needs at least 2.")
    size = np.max([np.abs(x).max(axis=0, initial=0) for x in arrays], axis=0)
    arrays = [x / size for x in arrays]  # so that no square overflows, in any unit
    is_spared = np.ones((len(tables), len(size)), dtype=bool)
    for i, table in enumerate(tables):
        is_spared[i, [*table.targets]] = False
    is_setting = _level_settings(arrays, is_spared)
    _refuse_stuck_columns(names, tables, is_setting)
    if len(arrays[0]):
        mean = arrays[0].mean(axis=0)
        spread = arrays[0].std(axis=0)
    else:
        mean, spread = _natural_scale(arrays[1:], is_spared[1:])
    spread[is_setting] = np.vstack([x[:, is_setting] for x in arrays]).std(axis=0)
    for table, rows in zip(tables, arrays, strict=True):
        rows -= mean
        is_far = np.abs(rows).max(axis=0, initial=0) > _FURTHEST * spread
        if is_far.any() and table is not tables[0]:
            raise ValueError(
                f"{table.name} has values for {show_flagged(names, is_far)} that lie "
                f"over {_FURTHEST:,} spreads from the usual ones. Use the same units "
                "in every table, and drop any rows with a code for a missing value."
            )
    return [x / spread for x in arrays], size * spread


def _level_settings(arrays: list[Any], is_spared: Any) -> Any:
    """Flag the settings, and remove the rounding errors from their usual value."""
    flags = np.zeros(is_spared.shape[1], dtype=bool)
    for v in np.flatnonzero(~is_spared.all(axis=0)):
        usual = [x[:, v] for x in compress(arrays, is_spared[:, v])]
        values = np.concatenate(usual)
        every = np.concatenate([x[:, v] for x in arrays])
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
    every = np.vstack(arrays)
    weights = is_spared * np.array([len(x) for x in arrays])[:, None]
    weights = weights / np.maximum(weights.sum(axis=0), 1)
    mean = (weights * [x.mean(axis=0) for x in arrays]).sum(axis=0)
    spread = np.sqrt((weights * [(x - x[0]).var(axis=0) for x in arrays]).sum(axis=0))
    return (
        np.where(weights.any(axis=0), mean, every.mean(axis=0)),
        np.where(spread > 0, spread, every.std(axis=0)),
    )


def _refuse_stuck_columns(names: Names, tables: list[Table], is_setting: Any) -> None:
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
                    f"{table.name} is constant for {show_flagged(names, is_odd)}. "
                    f"{advice}"
                )
