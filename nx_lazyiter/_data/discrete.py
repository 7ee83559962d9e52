"""Tables of levels, as the discrete model takes them."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._boundary.messages import show
from .._boundary.names import Names
from .columns import is_constant, show_flagged
from .levels import level_of, spelt_twice
from .missing import number
from .tables import Table

_MOST_LEVELS = 20  # of a column that holds fractions
_DECIMAL = re.compile(r"\d[.,]\d")  # in text, such as "1,5" or "1.5 mg"
BINNING = (
    "Binning has a cost: a binned cause no longer explains all of its effect, so false "
    "edges appear, and more of them with more rows."
)
_GAP_WORDS = "missing", "n.a.", "n.d.", "unknown"
# These can be real levels, but not among numbers.
_DOUBTFUL = "-", "--", "na", "nd", "none", "null"


def coded(names: Names, tables: list[Table]) -> tuple[list[Any], Any]:
    """Replace the levels of each column by numbers. Any table may add a level.

    Return each table's numbers at ``[row, node]``, and how many levels each node has.
    """
    floats = np.vstack([table.floats for table in tables])
    codes = np.empty(floats.shape, dtype=np.intp)
    has_fractions = (np.abs(floats - np.rint(floats)) > 0).any(axis=0)
    for i, column in enumerate(floats.T):
        if np.isnan(column).any():  # so that 1, 1.0 and "1" are one level here too
            cells = _column(tables, i)
            column = np.array(list(map(level_of, cells)))
            texts = set(map(str, cells))
            has_fractions[i] = any(_DECIMAL.search(text) for text in texts)
        _, level_of_row = np.unique(column, return_inverse=True)
        codes[:, i] = level_of_row

    levels = codes.max(axis=0, initial=0) + 1
    is_odd = (levels > _MOST_LEVELS) & has_fractions
    if is_odd.any():
        raise ValueError(
            f"{show_flagged(names, is_odd)} cannot be discrete, with over "
            f"{_MOST_LEVELS} different fractions.{some_text(tables, is_odd)} If all "
            "columns are amounts, read them as numbers (a decimal comma needs "
            "decimal=',' in pandas) and pass model='gaussian'. Or sort these into a "
            f"few levels, at the same cut points in every table. {BINNING}"
        )
    ends = np.cumsum([len(table.cells) for table in tables])
    return np.split(codes, ends[:-1]), levels


def _column(tables: list[Table], v: int) -> list[Any]:
    """List the cells of one node in all the tables."""
    return [cell for table in tables for cell in table.cells[:, v]]


def has_text(tables: list[Table]) -> Any:
    """Flag the columns that some table has text in."""
    by_table = [np.isnan(table.floats).any(axis=0) for table in tables]
    return np.any(by_table, axis=0)


def some_text(tables: list[Table], flags: Any) -> str:
    """Quote a cell that is no number, if a flagged column of amounts has one."""
    for v in np.flatnonzero(flags).tolist():
        cells = _column(tables, v)
        words = [x for x in cells if isinstance(x, str) and number(x) is None]
        if words and any(_DECIMAL.search(str(cell)) for cell in cells):
            return (
                f" One cell is the text {show(str(words[0]))}; if that stands for a "
                "missing value, drop its row."
            )
    return ""


def doubts_of_new_levels(
    names: Names, tables: list[Table], rows: list[Any]
) -> Iterator[str]:
    """Doubt a column in which a quarter of the rows have levels that data lacks.

    With no observations the first experiment stands in. Levels then differ for good
    reasons, so a column is doubted only if it varies in both and they share no level.
    """
    has_observations = len(rows[0]) > 0
    first = 0 if has_observations else 1
    base = tables[first]
    base_rows = rows[first]

    # seen[level, node] tells whether the base has that level in the node's column.
    most_levels = max(own.max(initial=0) for own in rows) + 1
    columns = np.arange(len(names.nodes))
    seen = np.zeros((most_levels, len(columns)), dtype=bool)
    seen[base_rows, columns] = True

    for table, own in zip(tables[first + 1 :], rows[first + 1 :], strict=True):
        is_new = ~seen[own, columns]  # [row, node]
        if has_observations:
            is_odd = is_new.mean(axis=0) >= 1 / 4
        else:
            is_odd = is_new.all(axis=0) & ~is_constant(own) & ~is_constant(base_rows)

        # A target may be set to a new number, and a setting to any new level.
        for v in table.targets:
            is_number = not np.isnan(table.floats[0, v])
            is_setting = seen[:, v].sum() <= 1
            if is_number or is_setting:
                is_odd[v] = False

        if is_odd.any():
            first_odd = is_odd.argmax()
            first_new_row = is_new[:, first_odd].argmax()
            new = table.cells[first_new_row, first_odd]
            old = base.cells[0, first_odd]
            name = base.name.replace("The", "the", 1)
            yield (
                f"{table.name} has levels that {name} lacks, for "
                f"{show_flagged(names, is_odd)}: such as {show(str(new))}, where the "
                f"latter has {show(str(old))}. They are taken as new levels. If they "
                "are not, the probabilities are wrong: spell the levels alike, and use "
                "the same cut points in every table."
            )
            return


def doubts_of_words(names: Names, tables: list[Table]) -> Iterator[str]:
    """Doubt the level "missing", and a word such as "null" among numbers."""
    for v in np.flatnonzero(has_text(tables)).tolist():
        levels = {str(cell).strip() for cell in _column(tables, v)}
        words = sorted(level for level in levels if number(level) is None)
        doubtful = list(_GAP_WORDS)
        if len(words) == 1:  # so all the other levels are numbers
            doubtful += _DOUBTFUL
        found = [word for word in words if word.lower() in doubtful]
        if found and len(levels) > 2:
            yield (
                f"Among the values for {names.show([v])} is {show(found[0])}, which "
                "is taken as one more level. If it is a code for a missing value, drop "
                "those rows first."
            )
            return


def doubts_of_spelling(names: Names, tables: list[Table]) -> Iterator[str]:
    """Doubt the columns in which a level seems to be spelt in two ways."""
    doubts = {}
    for v in np.flatnonzero(has_text(tables)).tolist():
        cells = np.concatenate([table.cells[:, v].astype(object) for table in tables])
        for doubt in spelt_twice(names.show([v]), cells):
            doubts[v] = doubt
    if doubts:
        first, *others = doubts
        yield doubts[first]
        if others:
            yield f"The same goes for {names.show(others)}."
