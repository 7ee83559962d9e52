"""When two cells hold the same level, and when they only look as if they did."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from .._boundary.messages import show
from .missing import number

_GAPS = re.compile(r"[\s_]+|(?<=[a-z])-(?=[a-z])")  # but not the sign in "CD4-"


def spelt_twice(column: str, cells: Any) -> Iterator[str]:
    """Doubt two levels of a column that differ only in case, spacing or encoding."""
    first_spelling: dict[str, Any] = {}
    for cell in dict.fromkeys(cells):
        text = unicodedata.normalize("NFKC", str(cell)).strip().casefold()
        bare_text = _GAPS.sub("", text)
        other = first_spelling.setdefault(bare_text, cell)
        if level_of(other) != level_of(cell):
            yield (
                f"The levels {show(other)} and {show(cell)} of {column} look alike, "
                "but are taken as different. If they are one level, that can cause "
                "false edges: spell it one way, for example with pandas' str.lower. If "
                "they are two, rename one."
            )
            return


def level_of(cell: Any) -> str:
    """Return a text that is the same for 1, 1.0 and " 1"."""
    value = number(cell)
    return str(cell).strip() if value is None else repr(value)
