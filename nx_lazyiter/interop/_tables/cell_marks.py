"""The cells of a table that say which way an edge points, or whether it is there."""

from ..._boundary.mark_words import (
    DIRECTION_KEYS,
    FLAGS,
    UNCLEAR,
    gist_of_key,
    mark_of,
    mark_under,
)
from .._text.grid import number

_MIRROR = str.maketrans("<>", "><")


def is_mark(cell: str) -> bool:
    """Tell a mark such as "->" or "o-o", or a word for one."""
    return mark_of(cell) is not None


def spelt_as_mark(cell: str, title: str) -> str:
    """Return a cell, but with "--" for "none" and so on if its title is "dir" or such.

    Under any other title these words may mean something else, so they are not read.
    """
    if is_mark(cell) or gist_of_key(title) not in DIRECTION_KEYS:
        return cell
    mark = mark_under(title, cell)
    if mark is None or mark == UNCLEAR:
        return cell
    return mark


def mark_in(cell: str, u: str, v: str) -> str | None:
    """Return the mark from u to v, if a cell has one alone or between their names."""
    if is_mark(cell):
        return mark_of(cell)
    for left, right in (u, v), (v, u):
        if not (cell.startswith(left) and cell.endswith(right)):
            continue
        if cell == f"{left}-{right}":  # which may be only a label
            continue
        mark = mark_of(cell[len(left) : len(cell) - len(right)].strip())
        if mark is not None:
            return mark if left == u else mark[::-1].translate(_MIRROR)
    return None


def joined(at_tail: str, at_head: str) -> str:
    """Return the mark of an edge that has these two ends."""
    left = at_tail.replace(">", "<") or "-"
    right = at_head or "-"
    return f"{left}-{right}"


def flag(cell: str) -> bool | None:
    """Read yes or no, in any of their spellings."""
    value = FLAGS.get(cell.lower(), number(cell))
    return bool(value) if value in (0, 1) else None
