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
_MAY_BE_TITLE = re.compile("node|var|gene|name|from|source|target|^[vx][12]$|^to$|^tf$")
_FOOTER = re.compile(r"(?:grand )?total\b.*|(?:sum|count|mean|source|note)s?:?")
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
    for i in sorted(top, key=lambda i: rows[i].is_comment):
        titles = _without_hash(rows[i])
        if not column_titles.name_both_ends(titles):
            continue
        if titles[-1].startswith("{") and _is_value(titles[-1]):
            continue
        below = [row for row in rows[i + 1 :] if not row.is_comment]
        widest = max((len(row.cells) for row in below[:8]), default=0)
        if rows[i].is_comment:
            is_top = all(row.is_comment or len(row.cells) != widest for row in rows[:i])
            fits = is_top and _may_be_header(rows[i], below)
        else:
            # Prose may hold "from" and "to" as well, but it has other words too.
            are_titles = all(
                not title or column_titles.is_known(title) for title in titles
            )
            is_narrow = i > 0 and len(titles) + 1 < len(
                below[-1].cells if below else ""
            )
            is_alone = not below and not rows[i].is_spaced  # a table with no edge
            fits = not is_narrow and (len(titles) <= widest or are_titles or is_alone)
        # A mixed pair, such as "source" and "effect", might be two nodes instead.
        is_apart = below and set(titles).isdisjoint(_names(below))
        if fits and (is_apart or column_titles.usual_ends(titles)):
            return i
    return None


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
        header = (
            self._find_header(lines) if at is None else self._take_header(lines, at)
        )
        self.titles = header and self._titles_in(header)
        used = {id(row) for row in (header, *self.rows)}
        skipped = [row for row in lines if id(row) not in used]
        self.remarks = [" ".join(row.cells) for row in skipped]
        self._check_for_a_second_header()
        self._check_for_a_footer()
        if skipped:
            names = {x for x in _names(self.rows) if number(x) is None}
            self.doubts += [_skipped(r) for r in skipped if self._may_be_edge(r, names)]

    def _take_header(self, lines: list[Row], at: int) -> Row:
        """Take the rows below a header that names both ends."""
        header = lines[at]
        titles = _without_hash(header)
        above = [row for row in lines[:at] if not row.is_comment]
        self.rows = [row for row in lines[at + 1 :] if not row.is_comment]
        names = _names(self.rows)
        alike = [r for r in above if all(r.cells) and len(r.cells) == len(titles)]
        recurs = any(titles[i] in names for i in column_titles.usual_ends(titles) or ())
        is_amid_edges = any(not names or names & {*row.cells} for row in alike)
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
        most = 0 if self._hints.has_lone_nodes else min(len(self.rows) - 1, _MAX_TITLE)
        count = next((i for i in range(most) if not _is_title(self.rows[i])), most)
        del self.rows[:count]
        (first, *rest), is_header = self.rows, self._hints.header
        above = (row for row in lines if row.is_comment and row.line < first.line)
        comment = next((row for row in above if _may_be_header(row, self.rows)), None)
        if is_header is False:
            return None
        if comment and comment.cells[0] == "#" and not comment.is_spaced:
            return comment  # where "#" is the title of the row numbers
        if is_header and comment and not _names(rest).isdisjoint(first.cells):
            return comment
        if is_header or self._is_header(first, rest):
            return self.rows.pop(0)
        if not self.doubts and _is_underlined(first, lines):
            self._read_as_edge(first, _SAY_WHICH)
        return comment

    def _titles_in(self, header: Row) -> list[str]:
        """Give each column a title. R and pandas give none to their row labels."""
        titles = _without_hash(header)
        width = len(self.rows[0].cells) if self.rows else len(titles)
        if column_titles.usual_ends(titles[:width] if header.is_spaced else titles):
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
        is_word = [number(x) is None and x.lower() not in MISSING for x in first]
        if not first[0]:
            return all(other.cells[0] for other in rest)
        is_default = first == [*map(str, range(len(first)))]  # as pandas calls columns
        if (any(is_word) or is_default) and _lack_a_title(rest, first):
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
        second = rest[0].cells
        recurs = not _names(rest).isdisjoint(first)
        # A word above a mark or a weight is a title, or else a slip in the first edge.
        codes = [
            i
            for i, x in enumerate(second[: len(first)])
            if is_mark(x) or (i > 1 and number(x) is not None)
        ]
        words = [first[i] for i in codes if is_word[i] and re.search(r"\w", first[i])]
        if words and recurs and not any(map(column_titles.is_known, words)):
            raise _header_or_edge(row)
        if words:
            return True
        if all(map(str.isdigit, first[:2] + second[:2])):
            if is_default and not any({"0", "1"} & {*x.cells[:2]} for x in rest):
                self._read_as_edge(row, _SAY_WHICH)
            return False
        if is_default:
            raise _header_or_edge(row)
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
            is_apart = row.line > before.line + 1 and self.titles
            if row.cells == self.titles or (
                is_apart and all(map(column_titles.is_known, row.cells))
            ):
                self._read_as_edge(row, "If another table begins there, take that out")
                return

    def _check_for_a_footer(self) -> None:
        """Doubt a last row such as "Total,2", by its word or by its lone number."""
        if len(self.rows) < 3:
            return
        *others, last = self.rows
        names = _names(others)
        first = next(filter(None, last.cells))
        has_number = len(last.cells) == 2 and any(map(str.isdigit, last.cells))
        is_odd = has_number and not any(x.isdigit() or x in last.cells for x in names)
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
        signs = len(text.split()) > 3, text.endswith((".", "!", "?"))
        if any(signs) and not self._hints.holds_edges:
            advice = "If it is an edge, say so with header=False."
            if all(signs):
                raise GraphFormatError(f"This is a sentence, and no graph. {advice}")
            self.doubts.append(f"{_text(row)} may be prose, but is read. {advice}")

    def _may_be_edge(self, row: Row, names: set[str]) -> bool:
        """Tell a title or a comment that has an edge's shape and a node's name."""
        width = len(self.rows[0].cells) if self.rows else 0
        if not row.is_comment:
            words = re.findall(r"[^\s,;|<>-]+", " ".join(row.cells))
            return 2 <= len(words) <= width and not names.isdisjoint(words)
        # Unless it is an edge that was struck out, "# of cases" may be a name.
        first, *others = _without_hash(row) or [""]
        is_shaped = len(row.cells) == width and all(row.cells) and not row.is_spaced
        return is_shaped and first not in names and not names.isdisjoint(others)


def _names(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells} - {""}


def _without_hash(row: Row) -> list[str]:
    """Return the cells of a header that may have been written as a comment."""
    if not row.is_comment:
        return row.cells
    first = row.cells[0].lstrip("#%/ ")
    return [first, *row.cells[1:]] if first or not row.is_spaced else row.cells[1:]


def _may_be_header(comment: Row, rows: list[Row]) -> bool:
    """Tell a comment that has a word for each column, and mostly words for titles."""
    titles = _without_hash(comment)
    is_as_wide = bool(rows) and len(titles) == len(rows[-1].cells)
    if is_as_wide and not titles[0]:  # "#" is the title of the row numbers
        return _lack_a_title(rows, titles[1:])
    is_as_wide = is_as_wide or _lack_a_title(rows, titles)
    return is_as_wide and sum(map(column_titles.is_known, titles)) > len(titles) / 2


def _is_value(cell: str) -> bool:
    """Tell a number or networkx's attributes, neither of which is a title."""
    return number(cell) is not None or bool(re.match(r"\{(?:\}|.*:)", cell))


def _is_title(row: Row) -> bool:
    filled = list(filter(None, row.cells))
    return len(filled) == 1 or (row.is_spaced and filled[-1].endswith(":"))


def _is_underlined(row: Row, lines: list[Row]) -> bool:
    """Tell a row with a rule below it, as a header has in Markdown."""
    below = (other for other in lines if other.line == row.line + 1)
    return any(not "".join(other.cells).strip("-=:+") for other in below)


def _lack_a_title(rows: list[Row], titles: list[str]) -> bool:
    """Tell whether there are rows, each with a number before the titled cells."""
    width = len(titles) + 1
    return bool(rows) and all(
        len(r.cells) == width and r.cells[0].isdigit() for r in rows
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
