"""A study with no graph, in which the columns of the tables are the nodes."""

from typing import Any

import networkx as nx
import numpy as np

from .._boundary.messages import show
from .._boundary.names import Names
from .._kernels.weighing.dataset import Dataset, Model
from .columns import as_frame, show_flagged
from .copies import doubts_of_copies
from .measurements import dataset_of
from .tables import pairs_of, tables_of
from .targets import column_of_targets

_MOST_COLUMNS = 2000
_MOST_CELLS = 50_000_000
_MOST_LEVELS = 100


def dataset_of_columns(
    data: Any,
    experiments: Any,
    control: Any,
    covariates: list[Any],
    model: Model | None,
) -> tuple[Names, Dataset, list[str]]:
    """Return the names of the columns, the dataset, and any doubts about it."""
    frames = [data]
    other_uses = list(covariates)
    if isinstance(experiments, str):
        other_uses.append(experiments)
    else:
        experiments = pairs_of(experiments)
        frames += [frame for _, frame in experiments]
    frames = [frame for frame in frames if frame is not None]

    # The nodes are those columns of the first table that have no other use.
    labels = _labels(as_frame(frames[0])) if frames else []
    labels = [label for label in labels if label not in other_uses]
    rows = sum(len(frame) for frame in frames if hasattr(frame, "__len__"))
    _refuse_large_study(len(labels), rows)
    names = Names(dict.fromkeys(labels))

    try:
        tables, doubts = tables_of(names, data, experiments, control, covariates)
        if not labels:
            raise ValueError("data has no column of measurements.")
        dataset, more = dataset_of(names, tables, model)
        doubts += more
    except nx.NodeNotFound as error:
        others = ", other than the covariates" if covariates else ""
        message = f"{error} The nodes are the table's columns{others}."
        raise nx.NodeNotFound(message) from None
    except ValueError as error:
        # The real fault may be a column of targets that was taken for a node.
        column = column_of_targets(names, as_frame(data), labels)
        if experiments or column is None:
            raise
        raise ValueError(
            f"If {show(column)} holds the targets, pass experiments={show(column)}. "
            f"Otherwise: {error}"
        ) from None

    if dataset.model == "discrete":
        levels = dataset.values.max(axis=0) + 1  # of each node
        _refuse_identifiers(names, levels, rows=len(dataset.values))
    doubts += doubts_of_copies(names, dataset)
    return names, dataset, doubts


def _refuse_large_study(columns: int, rows: int) -> None:
    if columns > _MOST_COLUMNS or rows * columns > _MOST_CELLS:
        raise ValueError(
            f"The study has {columns:,} columns and {rows:,} rows, and the limits of "
            f"sample_posterior are {_MOST_COLUMNS:,} columns and {_MOST_CELLS:,} "
            "cells. Keep the columns that matter to your question, with their common "
            "causes, or take a random sample of the rows."
        )


def _labels(frame: Any) -> list[Any]:
    """List the labels of a frame's columns, or the numbers of an array's."""
    if hasattr(frame, "columns"):
        labels = list(frame.columns)
        if None in labels:
            raise ValueError("A column's label is None, which cannot name a node.")
        return labels
    shape = np.shape(frame)
    if len(shape) == 2:
        return list(range(shape[1]))

    # `cells_of` names the other faults: that it is no array at all, or has no rows.
    has_rows = len(shape) > 0 and shape[0] > 0
    if has_rows:
        raise ValueError(
            "data must have a row for each sample and a column for each node, but its "
            f"shape is {show(shape)}."
        )
    return []


def _refuse_identifiers(names: Names, levels: Any, rows: int) -> None:
    filled_by_rows = max(rows // 2, 20)  # even a short table may have 20 levels
    is_odd = levels > min(_MOST_LEVELS, filled_by_rows)
    if is_odd.any():
        raise ValueError(
            f"{show_flagged(names, is_odd)} has too many levels to learn from: "
            f"{levels[is_odd].max():,} in {rows:,} rows. The limit is {_MOST_LEVELS}, "
            "or half the rows. If it identifies the samples, drop that column. "
            "Otherwise merge its levels into a few or, if all columns are amounts, "
            "pass model='gaussian'."
        )
