"""Delimited text as rows of cells, whatever parts them; and the numbers in cells."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...errors import GraphFormatError

_DELIMITERS = "\t;,|"  # on a tie the first wins, since a comma may be a decimal sign
# "-1.5e3", ".5" or, with a decimal comma, "0,5".
_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:e[-+]?\d++)?", re.ASCII)
# "1,234,567.8" or "1'234". The group holds the sign that parts the thousands.
_GROUPED = re.compile(
    r"[-+]?\d{1,3}([,.'\xa0\u202f])\d{3}(?:\1\d{3})*+(?:[.,]\d++)?", re.ASCII
)
_TRUTH = {"true": 1, "false": 0, "t": 1, "f": 0}
WORDS_FOR_MISSING = ("na", "nan", "n/a", "#n/a", "null", "none", "<na>")
MISSING = ("", *WORDS_FOR_MISSING)
_COMMENT = re.compile(
    r"\s*+(?:"
    r"#++(?![^\s,;|])"  # "# note", but not the name "#1"
    r"|(?:%++|//++)(?!\S)"  # "% note" or "// note"
    r"|```"  # a fence of Markdown
    r"|(?=.*(?:\||[-=]{3}))[-=|:+ ]++$"  # a rule, such as "|:--|--|" or "==="
    r")"
)
_SEPARATOR = re.compile(r"[\s,;|]")
_SEPARATOR_OR_QUOTE = re.compile(r"""[\s,;|'"]""")
_COMMA_BESIDE_SPACE = re.compile(r",\s|\s,")  # as in "1, 2", so no decimal comma
_SAMPLE_SIZE = 20  # lines that decide on the delimiter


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
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            return _TRUTH.get(text)
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))

    # From 2**53 on, every float is whole, even if the number in the cell is not.
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def folded(name: str) -> str:
    """Return what is left of a name without its case, its width and a final stop."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def read_grid(text: str) -> Grid:
    """Cut a text into cells."""
    lines = text.split("\n")

    # In networkx's edge list, as in "a b {'weight': 1}", the attributes are one cell.
    for i, line in enumerate(lines):
        if line.rstrip().endswith("}"):
            brace = line.find("{'")
            if brace > 0:
                lines[i] = line[:brace] + _SEPARATOR_OR_QUOTE.sub("", line[brace:])

    delimiter = _delimiter(lines)
    return Grid(trimmed(_split(lines, delimiter)), delimiter, text)


def trimmed(rows: Iterable[Row]) -> list[Row]:
    """Drop empty rows, and the empty columns that a spreadsheet leaves at the sides."""
    kept = [row for row in rows if any(row.cells)]
    plain = [row.cells for row in kept if not row.is_comment]
    start = min(map(_start_of_filled, plain), default=0)
    end = max(map(_end_of_filled, plain), default=0)
    for row in kept:
        if row.is_comment:
            del row.cells[_end_of_filled(row.cells) :]
        else:
            del row.cells[end:]
            del row.cells[:start]
    return kept


def _start_of_filled(cells: list[str]) -> int:
    """Return the index of the first cell that is not empty."""
    return next(i for i, cell in enumerate(cells) if cell)


def _end_of_filled(cells: list[str]) -> int:
    """Return the index after the last cell that is not empty."""
    return next(i for i in range(len(cells), 0, -1) if cells[i - 1])


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Yield a row for each line. A quoted cell cannot go on in the next line."""
    is_spaced = delimiter == " "
    if is_spaced:
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    comments = {i for i, line in enumerate(lines, 1) if _COMMENT.match(line)}
    reader = csv.reader(
        _for_csv(lines, comments), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for cells in reader:
            # An open quote swallows the end of its line, and any lines that follow.
            if reader.line_num > line or (cells and cells[-1].endswith("\n")):
                raise GraphFormatError("A quote is not closed on its line.", line)
            cells = [cell.strip() for cell in cells]
            is_comment = line in comments
            if any(cells[1:]):
                if not is_spaced and cells[0].startswith(("%", "//")):
                    is_comment = False  # as in "% fat,bmi"
            elif cells and cells[0].startswith("# "):
                # A spreadsheet puts quotes round a comment that holds the separator.
                is_comment = True
            yield Row(line, cells, is_comment, is_spaced)
            line += 1
    except csv.Error as error:
        raise GraphFormatError(
            f"This cannot be read as a table: {error}.", line
        ) from None


def _for_csv(lines: list[str], comments: set[int]) -> Iterator[str]:
    """End each line, and drop the quotes of a comment in which they do not pair up."""
    for i, line in enumerate(lines, 1):
        if i in comments and line.count('"') % 2:
            line = line.replace('"', "")
        yield line + "\n"


def _delimiter(lines: list[str]) -> str:
    """Pick what parts most of the last lines, where no title can mislead."""
    sample = _sample(lines)

    def lines_parted_by(delimiter: str) -> int:
        return sum(_is_parted_by(delimiter, line) for line in sample)

    best = max(_DELIMITERS, key=lines_parted_by)
    if not sample or 2 * lines_parted_by(best) < len(sample):
        return " "
    if best == "," and _has_decimal_commas(sample[0]):
        return " "
    return best


def _sample(lines: list[str]) -> list[str]:
    """Return the last lines that may have several cells or, if none may, any lines."""
    sample: list[str] = []
    for line in reversed(lines):
        is_parted = _SEPARATOR.search(line.strip(_DELIMITERS + ' "'))
        if is_parted and not line.startswith("#") and not _COMMENT.match(line):
            sample.append(line)
            if len(sample) == _SAMPLE_SIZE:
                break
    if sample:
        return sample
    return [line for line in lines[-_SAMPLE_SIZE:] if line.strip()]


def _is_parted_by(delimiter: str, line: str) -> bool:
    try:
        row = next(_split([line], delimiter))
    except GraphFormatError:
        return False
    filled = [cell for cell in row.cells if cell]
    return len(filled) > 1


def _has_decimal_commas(line: str) -> bool:
    """Tell a line such as "a 0,5 1,5", whose cells are parted by spaces."""
    words = line.split()
    if len(words) < 2 or _COMMA_BESIDE_SPACE.search(line):
        return False
    label, *values = words
    is_one_cell = "," not in label or number(label) is not None
    return is_one_cell and None not in map(number, values)
