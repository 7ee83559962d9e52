"""Whether a column with no role could bear on an edge's direction or presence."""

import re
from typing import NamedTuple

from ..._boundary.mark_words import HYPHENS, end_mark
from ..._boundary.messages import show
from .._text import column_titles
from .._text.grid import MISSING, Row, number
from .cell_marks import flag

_SIGN = re.compile(r"[-+?]|\+/?-")  # the sign of an effect: "+", "-", "?" or "+/-"
# "activates", "inhibition" or "positive".
_SIGN_IN_WORDS = re.compile(
    r"(?:activat|inhibit|repress|stimulat)\w*|(?:posi|nega)tive"
)
_REMARK_THAT_BEARS = re.compile(
    # On an edge's direction, as in "reversed", "regulated by" or "either way".
    r"direct(?:ed|ion)|orient|\bdir\b|reverse(?:d|$)|backward|opposite|flip|swap|\bby$"
    r"|(?:both|either|other) way|arrow|--|<-|->|[→←↔]"
    # On its presence, as in "not found" or "removed".
    r"|\b(?:no|not|false)\b|present|absent|remov|delet|reject|forbid|spurious"
    # A weight of 0 in networkx's attributes, as in "{'weight': np.float64(0.0)}".
    r"|weight'?: ?(?:np\.\w++\()?-?0\.?0*+(?![\d.])"
)


class Objection(NamedTuple):
    """Why a column cannot be passed over, and the roles that it might have."""

    fault: str
    roles: tuple[str, ...] = ()
    line: int | None = None
    is_grave: bool = False  # so that the table is most likely wrong without it


def holds_text(cells: set[str]) -> bool:
    """Tell a column that has more than numbers, signs or networkx's attributes."""
    return not all(
        x.lower() in MISSING
        or x[0] == "{"
        or _SIGN.fullmatch(x)
        or number(x) is not None
        for x in cells
    )


def objection(
    title: str, rows: list[Row], i: int, ends: tuple[int, int]
) -> Objection | None:
    """Judge column ``i`` by the gist of its title and its cells. None is harmless."""
    cells = {row.cells[i].lower() for row in rows}
    filled = cells.difference(MISSING)
    if not filled:
        return None

    # Coordinates and p-values are harmless, unless they look like a flag.
    numbers = set(map(number, filled))
    is_aside = column_titles.ASIDE.fullmatch(title)
    if is_aside and numbers != {0, 1} and all(re.search(r"\d", x) for x in filled):
        return None
    if column_titles.BEARS.search(title):
        return Objection("Its title may be about the edges' direction or presence")

    # A flag could have either role, but a gap in it would be refused.
    are_flags = None not in map(flag, cells)
    roles: tuple[str, ...] = ("present", "directed") if are_flags else ()
    has_gaps = filled != cells
    if None in numbers:
        return _objection_to_words(title, filled, roles, rows, i, ends)
    if 0 not in numbers:
        return _objection_to_numbers(title, numbers, has_gaps)

    row = next(row for row in rows if number(row.cells[i]) == 0)
    fault = f"Its {show(row.cells[i])} may mean that there is no edge"
    if not roles and not has_gaps:
        roles = ("present",)
    is_grave = not is_aside and bool(column_titles.AMOUNT.search(title))
    return Objection(fault, roles, row.line, is_grave)


def _objection_to_numbers(
    title: str, numbers: set[float | None], has_gaps: bool
) -> Objection | None:
    """Judge a column of numbers, none of which is 0."""
    if column_titles.DESCRIBES.fullmatch(title):
        return None
    if has_gaps:
        return Objection("Where it has no number, there may be no edge")
    if numbers <= {-1, 1, 2, 3} and not column_titles.NUMBERS.search(title):
        return Objection("Its cells may be codes for kinds of edge")
    return None


def _objection_to_words(
    title: str,
    filled: set[str],
    roles: tuple[str, ...],
    rows: list[Row],
    i: int,
    ends: tuple[int, int],
) -> Objection | None:
    """Judge a column in which some of the ``filled`` cells are not numbers."""
    is_described = bool(column_titles.DESCRIBES.fullmatch(title))
    if filled <= HYPHENS and not is_described:
        return Objection("Its '-' may be a minus, or an undirected edge", ("mark",))

    # The sign of an effect is harmless. But "+" or "-" is one only under a fit title.
    may_be_signs = not title or is_described or column_titles.KINDS.fullmatch(title)
    others = (x for x in filled if not _SIGN_IN_WORDS.fullmatch(x))
    if all(may_be_signs and _SIGN.fullmatch(x) for x in others):
        return None

    are_attributes = all(x.startswith("{") for x in filled)
    if not is_described and not are_attributes:
        fault = "It may say which way an edge points, or whether it is there"
        return Objection(fault, roles)

    # Descriptions and networkx's attributes are harmless, unless some cell says more.
    for row in rows:
        cell = row.cells[i]
        is_code = flag(cell) is not None or end_mark(cell) in (">", "o")
        is_end = any(cell == row.cells[end] for end in ends)
        if is_code or is_end or _REMARK_THAT_BEARS.search(cell.lower()):
            return Objection(f"Its {show(cell)} may bear on the edge", roles, row.line)
    return None
