"""Delimited text as rows of cells, whatever parts them; and the numbers in cells."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ...errors import GraphFormatError

_DELIMITERS = "\t;,|"  # on a tie the first wins, since a comma may be a decimal sign
_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:e[-+]?\d++)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?\d{1,3}([,.'\xa0\u202f])\d{3}(?:\1\d{3})*+(?:[.,]\d++)?", re.ASCII
)
_TRUTH = {"true": 1, "false": 0, "t": 1, "f": 0}
MISSING = ("", "na", "nan", "n/a", "#n/a", "null", "none", "<na>")
# A name may begin with "#" too, but not with "# ". Rules and fences are Markdown's.
_COMMENT = re.compile(
    r"\s*+(?:#++(?![^\s,;|])|(?:%++|//++)(?!\S)|```|(?=.*(?:\||[-=]{3}))[-=|:+ ]++$)"
)


class Row(NamedTuple):
    """The trimmed cells of one line."""

    line: int
    cells: list[str]
    is_comment: bool = False
    is_spaced: bool = False  # whether spaces part the cells


class Grid(NamedTuple):
    """The rows that hold anything, without the columns that hold nothing."""

    rows: list[Row]
    delimiter: str
    text: str


def number(cell: str) -> float | None:
    """Read a number as any locale writes it, or TRUE or FALSE; else return None."""
    if cell == "0":  # nearly every cell of a matrix
        return 0
    text = cell.strip().lower().replace("\u2212", "-")
    if not _NUMBER.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            return _TRUTH.get(text)
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def folded(name: str) -> str:
    """Return what is left of a name without its case, its width and a final stop."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def read_grid(text: str) -> Grid:
    """Cut a text into cells."""
    lines = text.split("\n")
    for i, line in enumerate(lines):
        if line.rstrip().endswith("}") and (at := line.find("{'")) > 0:
            # The attributes in networkx's edge list are one cell.
            lines[i] = line[:at] + re.sub(r"""[\s,;|'"]""", "", line[at:])
    delimiter = _delimiter(lines)
    return Grid(trimmed(_split(lines, delimiter)), delimiter, text)


def trimmed(rows: Iterable[Row]) -> list[Row]:
    """Drop empty rows, and the empty columns that a spreadsheet leaves at the sides."""
    kept = [row for row in rows if any(row.cells)]
    plain = [row.cells for row in kept if not row.is_comment]
    first = min(
        (next(i for i, x in enumerate(cells) if x) for cells in plain), default=0
    )
    last = max(map(_filled, plain), default=0)
    for row in kept:
        if row.is_comment:
            del row.cells[_filled(row.cells) :]
        else:
            del row.cells[last:], row.cells[:first]
    return kept


def _filled(cells: list[str]) -> int:
    return next(i for i in range(len(cells), 0, -1) if cells[i - 1])


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    comments = {i for i, line in enumerate(lines, 1) if _COMMENT.match(line)}
    ended = (
        (line.replace('"', "") if i in comments and line.count('"') % 2 else line)
        + "\n"
        for i, line in enumerate(lines, 1)
    )
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start or (cells and cells[-1].endswith("\n")):
                raise GraphFormatError("A quote is not closed on its line.", start)
            cells = [cell.strip() for cell in cells]
            # A spreadsheet puts quotes round a comment that holds the separator.
            is_quoted = cells[:1] and cells[0].startswith("# ") and not any(cells[1:])
            if delimiter != " " and any(cells[1:]) and cells[0].startswith(("%", "//")):
                comments.discard(start)  # as in "% fat,bmi"
            yield Row(
                start, cells, bool(start in comments or is_quoted), delimiter == " "
            )
            start += 1
    except csv.Error as error:
        raise GraphFormatError(
            f"This cannot be read as a table: {error}.", start
        ) from None


def _delimiter(lines: list[str]) -> str:
    """Pick what parts most of the last lines, where no title can mislead."""
    sample: list[str] = []
    for line in reversed(lines):
        is_parted = re.search(r"[\s,;|]", line.strip(_DELIMITERS + ' "'))
        if is_parted and not line.startswith("#") and not _COMMENT.match(line):
            sample.append(line)
            if len(sample) == 20:
                break

    def is_parted_by(delimiter: str, line: str) -> bool:
        with suppress(GraphFormatError):
            return sum(map(bool, next(_split([line], delimiter)).cells)) > 1
        return False

    def parted(delimiter: str) -> int:
        return sum(is_parted_by(delimiter, line) for line in sample)

    sample = sample or [line for line in lines[-20:] if line.strip()]
    best = max(_DELIMITERS, key=parted)
    if not sample or 2 * parted(best) < len(sample):
        return " "
    # Numbers with decimal commas may stand between spaces.
    words = sample[0].split()
    is_spaced = best == "," and len(words) > 1 and not re.search(r",\s|\s,", sample[0])
    is_numeric = None not in map(number, words[1:])
    has_label = "," not in words[0] or number(words[0]) is not None
    return " " if is_spaced and is_numeric and has_label else best
