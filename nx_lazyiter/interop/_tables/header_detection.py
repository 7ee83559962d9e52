"""Which lines of a table of edges are title, header, comments and edges."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text import column_titles
from .._text.grid import MISSING, Row, number
from .cell_marks import is_mark

_MAX_TITLE = 50  # rows above the header
# A cell that hints at a header, such as "gene_a", "my source" or R's "v1".
_MAY_BE_TITLE = re.compile("node|var|gene|name|from|source|target|^[vx][12]$|^to$|^tf$")
# The first cell of a footer, such as "grand total", "total edges" or "notes:".
_FOOTER = re.compile(r"(?:grand )?total\b.*|(?:sum|count|mean|source|note)s?:?")
_ATTRIBUTES = re.compile(r"\{(?:\}|.*:)")  # networkx's "{}" or "{'weight': 1}"
_WORD = re.compile(r"[^\s,;|<>-]+")  # "a" and "b" in "a -> b" or "a;b"
_SAY_WHICH = "Say so with header=False, or pass header=True if it is a header"


class Hints(NamedTuple):
    """What the caller has said of a table."""

    header: bool | None
    holds_edges: bool
    has_roles: bool
    has_lone_nodes: bool


def named_header(rows: list[Row]) -> int | None:
    """Find a header that names both ends of an edge, and fits the rows below it."""
    top = range(min(len(rows), _MAX_TITLE))
    for i in sorted(top, key=lambda i: rows[i].is_comment):  # comments come last
        titles = _without_hash(rows[i])
        if not column_titles.name_both_ends(titles):
            continue
        if _ATTRIBUTES.match(titles[-1]):
            continue
        below = [row for row in rows[i + 1 :] if not row.is_comment]
        if not _fits_as_header(rows[i], rows[:i], below):
            continue

        # A mixed pair, such as "source" and "effect", might be two nodes instead.
        is_apart = below and set(titles).isdisjoint(_names(below))
        if is_apart or column_titles.usual_ends(titles):
            return i
    return None


def _fits_as_header(row: Row, above: list[Row], below: list[Row]) -> bool:
    """Tell whether a row that names both ends has the place and width of a header."""
    widest = max((len(other.cells) for other in below[:8]), default=0)
    if row.is_comment:
        is_top = all(other.is_comment or len(other.cells) != widest for other in above)
        return is_top and _may_be_header(row, below)

    # A header may lack one title, that of the row labels. Below the first line, a row
    # that lacks more is no header.
    titles = row.cells
    if above and below and len(titles) + 1 < len(below[-1].cells):
        return False

    # Prose may hold "from" and "to" as well, but it has other words too.
    are_titles = all(column_titles.is_known(title) for title in titles if title)
    is_alone = not below and not row.is_spaced  # a table with no edge
    return len(titles) <= widest or are_titles or is_alone


def opens_with_header(items: list[Row]) -> bool:
    """Decide on a printed list, which has no titles and seldom has a header."""
    first = items[0].cells
    if not column_titles.name_both_ends(first):
        return False
    has_data = any(_is_value(cell) or is_mark(cell) for cell in first)
    if has_data or not _names(items[1:]).isdisjoint(first):
        return False
    if len(first) > 2 or {"from", "to"} <= {cell.lower() for cell in first}:
        return True
    raise _header_or_edge(items[0])


class Layout:
    """Accounts for every line: ``rows`` hold the edges, below any ``titles``.

    A line is passed over in silence only if it is plainly a title or a comment. The
    others are in ``doubts``. ``remarks`` are all the lines passed over.
    """

    def __init__(self, lines: list[Row], hints: Hints) -> None:
        self._hints = hints
        self.rows = [row for row in lines if not row.is_comment]
        self.doubts: list[str] = []
        at = None if hints.header is False else named_header(lines)
        if at is None:
            header = self._find_header(lines)
        else:
            header = self._take_header(lines, at)
        self.titles = self._titles_in(header) if header else None

        # A row holds a list, and so cannot be in a set itself.
        used = {id(row) for row in (header, *self.rows)}
        skipped = [row for row in lines if id(row) not in used]
        self.remarks = [" ".join(row.cells) for row in skipped]

        self._check_for_a_second_header()
        self._check_for_a_footer()
        if skipped:
            names = {name for name in _names(self.rows) if number(name) is None}
            for row in skipped:
                if self._may_be_edge(row, names):
                    self.doubts.append(_skipped(row))

    def _take_header(self, lines: list[Row], at: int) -> Row:
        """Take the rows below a header that names both ends."""
        header = lines[at]
        titles = _without_hash(header)
        above = [row for row in lines[:at] if not row.is_comment]
        self.rows = [row for row in lines[at + 1 :] if not row.is_comment]
        names = _names(self.rows)

        # The header may itself be an edge if its ends recur as nodes, or if a row above
        # it has the same shape and shares a node with the rows below.
        alike = [
            row for row in above if all(row.cells) and len(row.cells) == len(titles)
        ]
        ends = column_titles.usual_ends(titles) or ()
        recurs = any(titles[i] in names for i in ends)
        is_amid_edges = any(not names or names & set(row.cells) for row in alike)
        if self._hints.header is None and (recurs or is_amid_edges):
            raise _header_or_edge(header)
        for row in alike:
            is_prose = any(len(x.split()) > 3 or x.endswith(":") for x in row.cells)
            if not is_prose:
                self.doubts.append(_skipped(row))
        return header

    def _find_header(self, lines: list[Row]) -> Row | None:
        """Pass over any title, and then take the first row off if it is a header."""
        if not self.rows:
            raise GraphFormatError("The text holds only comments, and so no edges.")
        self._drop_titles()
        is_header = self._hints.header
        if is_header is False:
            return None

        # The header may have been written as a comment.
        first, *rest = self.rows
        above = (row for row in lines if row.is_comment and row.line < first.line)
        comment = next((row for row in above if _may_be_header(row, self.rows)), None)
        if comment and comment.cells[0] == "#" and not comment.is_spaced:
            return comment  # where "#" is the title of the row numbers
        if is_header and comment and not _names(rest).isdisjoint(first.cells):
            return comment

        if is_header or self._is_header(first, rest):
            return self.rows.pop(0)
        if not self.doubts and _is_underlined(first, lines):
            self._read_as_edge(first, _SAY_WHICH)
        return comment

    def _drop_titles(self) -> None:
        """Take any titles off the top of the rows, but leave at least one row."""
        if self._hints.has_lone_nodes:  # which look just like titles
            return
        most = min(len(self.rows) - 1, _MAX_TITLE)
        count = 0
        while count < most and _is_title(self.rows[count]):
            count += 1
        del self.rows[:count]

    def _titles_in(self, header: Row) -> list[str]:
        """Give each column a title. R and pandas give none to their row labels."""
        titles = _without_hash(header)
        width = len(self.rows[0].cells) if self.rows else len(titles)
        over_cells = titles[:width] if header.is_spaced else titles
        if column_titles.usual_ends(over_cells):
            return ["", *titles] if _lack_a_title(self.rows, titles) else titles
        if header.is_spaced and len(titles) > width:  # titles with spaces, or prose
            return ["?"] * width
        return [""] * (width - len(titles)) + titles

    def _is_header(self, row: Row, rest: list[Row]) -> bool:
        """Decide on a first row whose words do not name both ends."""
        first = row.cells
        hints = self._hints
        if hints.has_lone_nodes and not any(first[1:]):
            return False

        # An empty first cell stands above row labels, if the other rows all have one.
        if not first[0]:
            return all(other.cells[0] for other in rest)

        # So does a missing one, where the other rows are numbered and one cell longer.
        is_default = first == [str(i) for i in range(len(first))]  # as pandas' titles
        if (any(map(_is_word, first)) or is_default) and _lack_a_title(rest, first):
            if first == ["0", "1"] and all(_is_value(x.cells[-1]) for x in rest):
                self.doubts.append(
                    f"Line {row.line}: '0 1' is read as a header. Say so with "
                    "header=True. If it is an edge that lacks the others' weight, pass "
                    "header=False and columns=['from', 'to', None]."
                )
            return True

        if len(first) > 2 and any(x.startswith("{") or is_mark(x) for x in first):
            return False
        if not rest:
            self._check_for_prose(row)
            return False
        return self._is_header_of(row, rest, is_default)

    def _is_header_of(self, row: Row, rest: list[Row], is_default: bool) -> bool:
        """Decide by comparing the first row with the rest, or refuse to guess.

        ``is_default`` says that the row is "0,1,...", as pandas calls its columns.
        """
        first = row.cells
        second = rest[0].cells
        hints = self._hints
        recurs = not _names(rest).isdisjoint(first)

        # A word above a mark or a weight is a title, or else a slip in the first edge.
        codes = _places_of_codes(second[: len(first)])
        above_codes = [first[i] for i in codes]
        words = [x for x in above_codes if _is_word(x) and re.search(r"\w", x)]
        if words and recurs and not any(map(column_titles.is_known, words)):
            raise _header_or_edge(row)
        if words:
            return True

        # Among numbered nodes, "0,1" is an edge. It is doubted if neither node recurs.
        if all(map(str.isdigit, first[:2] + second[:2])):
            if is_default and not any({"0", "1"} & set(x.cells[:2]) for x in rest):
                self._read_as_edge(row, _SAY_WHICH)
            return False
        if is_default:
            raise _header_or_edge(row)

        # A name that recurs is a node's, and a header would have words above the codes.
        if recurs or codes:
            self._check_for_title(row, rest)
            return False
        if hints.has_roles and all(map(column_titles.is_known, first)):
            return True
        if not hints.holds_edges or any(_MAY_BE_TITLE.search(x.lower()) for x in first):
            raise _header_or_edge(row)
        self._read_as_edge(row, _SAY_WHICH)
        return False

    def _check_for_a_second_header(self) -> None:
        """Doubt a row that repeats the header, or that has titles after a gap."""
        for before, row in pairwise(self.rows):
            follows_gap = row.line > before.line + 1 and self.titles
            is_new_header = follows_gap and all(map(column_titles.is_known, row.cells))
            if row.cells == self.titles or is_new_header:
                self._read_as_edge(row, "If another table begins there, take that out")
                return

    def _check_for_a_footer(self) -> None:
        """Doubt a last row such as "Total,2", by its word or by its lone number."""
        if len(self.rows) < 3:
            return
        *others, last = self.rows
        names = _names(others)

        # A number is odd if no other row has one, or has either cell of this row.
        has_number = len(last.cells) == 2 and any(map(str.isdigit, last.cells))
        is_odd = has_number and not any(x.isdigit() or x in last.cells for x in names)

        # A word such as "total" may be a node if the row shares a name with another.
        first = next(cell for cell in last.cells if cell)
        is_apart = not any(x in names and number(x) is None for x in last.cells)
        if is_odd or (is_apart and _FOOTER.fullmatch(first.lower())):
            advice = "If it is one, move it up; if it is a footer, put '# ' before it"
            self._read_as_edge(last, advice)

    def _read_as_edge(self, row: Row, advice: str) -> None:
        self.doubts.append(
            f"Line {row.line}: {_text(row)} is read as an edge. {advice}."
        )

    def _check_for_title(self, row: Row, rest: list[Row]) -> None:
        """Doubt a first row between spaces whose two words are in no other row."""
        words = row.cells[:2]
        is_odd = len(rest) > 3 or words[-1] in ("of", "for", "from", "in", "no.")
        if row.is_spaced and is_odd and _names(rest).isdisjoint(words):
            advice = "Say so with header=False, or put '# ' before it if it is a title"
            self._read_as_edge(row, advice)

    def _check_for_prose(self, row: Row) -> None:
        """Doubt a text of one line that is long, or that ends as a sentence does."""
        text = " ".join(row.cells[:2])
        is_long = len(text.split()) > 3
        has_stop = text.endswith((".", "!", "?"))
        if (is_long or has_stop) and not self._hints.holds_edges:
            advice = "If it is an edge, say so with header=False."
            if is_long and has_stop:
                raise GraphFormatError(f"This is a sentence, and no graph. {advice}")
            self.doubts.append(f"{_text(row)} may be prose, but is read. {advice}")

    def _may_be_edge(self, row: Row, names: set[str]) -> bool:
        """Tell a title or a comment that has an edge's shape and a node's name."""
        width = len(self.rows[0].cells) if self.rows else 0
        if not row.is_comment:
            words = _WORD.findall(" ".join(row.cells))
            return 2 <= len(words) <= width and not names.isdisjoint(words)

        # Unless it is an edge that was struck out, "# of cases" may be a name.
        is_shaped = len(row.cells) == width and all(row.cells) and not row.is_spaced
        if not is_shaped:
            return False
        first, *others = _without_hash(row)
        return first not in names and not names.isdisjoint(others)


def _names(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells} - {""}


def _without_hash(row: Row) -> list[str]:
    """Return the cells of a header that may have been written as a comment."""
    if not row.is_comment:
        return row.cells
    first = row.cells[0].lstrip("#%/ ")
    if row.is_spaced and not first:  # the sign is a word of its own, as in "# from to"
        return row.cells[1:]
    return [first, *row.cells[1:]]


def _may_be_header(comment: Row, rows: list[Row]) -> bool:
    """Tell a comment that has a word for each column, and mostly words for titles."""
    titles = _without_hash(comment)
    is_as_wide = bool(rows) and len(titles) == len(rows[-1].cells)
    if is_as_wide and not titles[0]:  # "#" is the title of the row numbers
        return _lack_a_title(rows, titles[1:])
    if not is_as_wide and not _lack_a_title(rows, titles):
        return False
    known = sum(map(column_titles.is_known, titles))
    return known > len(titles) / 2


def _is_word(cell: str) -> bool:
    return number(cell) is None and cell.lower() not in MISSING


def _places_of_codes(cells: list[str]) -> list[int]:
    """List the places of marks, and of weights: numbers past the first two cells."""
    places = []
    for i, cell in enumerate(cells):
        is_weight = i >= 2 and number(cell) is not None
        if is_weight or is_mark(cell):
            places.append(i)
    return places


def _is_value(cell: str) -> bool:
    """Tell a number or networkx's attributes, neither of which is a title."""
    return number(cell) is not None or bool(_ATTRIBUTES.match(cell))


def _is_title(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 or (row.is_spaced and filled[-1].endswith(":"))


def _is_underlined(row: Row, lines: list[Row]) -> bool:
    """Tell a row with a rule below it, as a header has in Markdown."""
    below = (other for other in lines if other.line == row.line + 1)
    return any(not "".join(other.cells).strip("-=:+") for other in below)


def _lack_a_title(rows: list[Row], titles: list[str]) -> bool:
    """Tell whether there are rows, each with a number before the titled cells."""
    width = len(titles) + 1
    return bool(rows) and all(
        len(row.cells) == width and row.cells[0].isdigit() for row in rows
    )


def _text(row: Row) -> str:
    return show(" ".join(row.cells).strip())


def _skipped(row: Row) -> str:
    if row.is_comment:
        advice = "as a comment. If it begins with a name, put that in quotes"
    else:
        advice = (
            "as a title. If it is one, put '# ' before it; if it is an edge, put it "
            "among the others, in their form"
        )
    return f"Line {row.line}: {_text(row)} is skipped {advice}."


def _header_or_edge(row: Row) -> GraphFormatError:
    return GraphFormatError(
        f"{_text(row)} could be a header or an edge. Say which with header=True or "
        "header=False. Unless titles such as 'to' and 'from' say otherwise, edges run "
        "from the first column to the second.",
        row.line,
    )
