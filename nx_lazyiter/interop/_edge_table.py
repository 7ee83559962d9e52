"""A table with one edge in each row."""

import re
import unicodedata
from typing import NamedTuple

from .._boundary.messages import show, warn
from .._boundary.numbered import DiGraph
from ..errors import GraphFormatError
from ._edges import MEANINGS, Bidirected, EdgeReader
from ._grid import Row, folded, number

# Headers that name the two ends, in lower case and without spaces or "node".
_ENDS = [
    ("from", "to"),
    ("source", "target"),
    ("cause", "effect"),
    ("parent", "child"),
    ("tail", "head"),
    ("src", "dst"),
    ("start", "end"),
    ("regulator", "target"),
    ("node1", "node2"),
    ("var1", "var2"),
    ("variable1", "variable2"),
]
_HEADER_WORD = re.compile("node|var|gene|name|from|source|target|^[vx][12]$|^to$|^tf$")
_WORDS = {"directed": "->", "undirected": "--", "bidirected": "<->"}
_DIRECTIONS = ("dir", "direction", "orientation", "mark", "arrow", "edgetype")
_FLAGS = {
    "directed": ("--", "->"),
    "oriented": ("--", "->"),
    "undirected": ("->", "--"),
}
_AMOUNT = re.compile("weight|value|freq|count|coef|prob|present|exist|^edge$|^$")
_MAX_TITLE = 50  # rows above the header


class _Columns(NamedTuple):
    """Where a table keeps what. ``titles`` are empty if it has no header."""

    rows: list[Row]
    titles: list[str]
    tail: int
    head: int


def named_header(rows: list[Row]) -> tuple[int, int, int] | None:
    """Find a header that names both ends: its row, and their places in it."""
    for i, row in enumerate(rows[:_MAX_TITLE]):
        if len(row.cells) + 1 >= len(rows[-1].cells) or i == 0:
            titles = [_plain(cell) for cell in row.cells]
            for tail, head in _ENDS:
                is_title = len(titles) > max(
                    len(r.cells) for r in rows[i + 1 : i + 9] or [row]
                )
                if tail in titles and head in titles and not is_title:
                    return i, titles.index(tail), titles.index(head)
    return None


def parse_edges(
    rows: list[Row], bidirected: Bidirected, header: bool | None, is_asked: bool
) -> DiGraph:
    """Return the graph. Without marks, two opposite rows are one undirected edge."""
    if not rows:
        raise GraphFormatError("The text is empty, so it holds no edges.")
    table = _columns(rows, header, is_asked)
    ends = []
    for line, cells in table.rows:
        if len(cells) > len(table.titles):
            raise GraphFormatError(
                f"This row has {len(cells)} cells, but the table has "
                f"{len(table.titles)} columns. A name that holds the separator needs "
                "quotes.",
                line,
            )
        cells += [""] * (len(table.titles) - len(cells))
        ends.append((cells[table.tail], cells[table.head]))
        if not all(ends[-1]):
            raise GraphFormatError(
                "Expected both ends of an edge, but found "
                f"{show(' '.join(cells).strip())}.",
                line,
            )
    ends = _spelt_alike(ends)
    reader, marks, arcs = EdgeReader(bidirected), _marks(table), set(ends)
    for i, (u, v) in enumerate(ends):
        mark = marks[i] if marks else "--" if (v, u) in arcs else "->"
        reader.add(u, mark, v, table.rows[i].line, {})
    return reader.graph


def _spelt_alike(ends: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Join two encodings of one accent, and warn of names that may be slips.

    No list of nodes would show up a name that was typed in two ways.
    """
    first: dict[str, str] = {}
    names = dict.fromkeys(v for pair in ends for v in pair)
    same = {v: first.setdefault(unicodedata.normalize("NFC", v), v) for v in names}
    seen: dict[str, str] = {}
    for v in first.values():
        if (other := seen.setdefault(folded(v), v)) != v:
            warn(f"{show(other)} and {show(v)} are read as two nodes.")
            break
    return [(same[u], same[v]) for u, v in ends]


def _plain(title: str) -> str:
    word = re.sub(r"[\W_]", "", title.lower())
    return (
        word
        if word[-1:].isdigit()
        else re.sub("^node|node$|name$|(?<=...)id$", "", word)
    )


def _columns(rows: list[Row], header: bool | None, is_asked: bool) -> _Columns:
    if header is not False and (found := named_header(rows)):
        i, tail, head = found
        titles, body = rows[i].cells, _uncommented(rows[i + 1 :])
        # R's write.table gives the column of row numbers no title.
        shift = int(bool(body) and _are_numbered(body, len(titles) + 1))
        named = titles[tail], titles[head]
        if header is None and (
            any(x in r.cells for r in body for x in named)
            or _holds_edges(rows[:i], body)
        ):
            raise _header_or_edge(rows[i])
        return _Columns(body, [""] * shift + titles, tail + shift, head + shift)
    rows = _uncommented(rows)
    while (
        len(rows) > 1
        and sum(map(bool, rows[0].cells)) < 2
        and rows[0].line <= _MAX_TITLE
    ):
        rows = rows[1:]  # a title
    if not rows:
        raise GraphFormatError("The text holds only comments.")
    if header is None:
        header = _is_header(rows, is_asked)
    body = rows[header:]
    width = len((body or rows)[0].cells)
    titles = (
        [""] * (width - len(rows[0].cells)) + rows[0].cells if header else [""] * width
    )
    first = int(header and not titles[0])  # a column of row numbers
    places = [
        i for i in range(first, width) if not body or not _is_mark(body[0].cells[i])
    ]
    others = {r.cells[i] for r in body for i in places[2:] if i < len(r.cells)}
    names = {r.cells[i] for r in body for i in places[:2] if i < len(r.cells)}
    is_data = any(isinstance(number(x), float) for x in names) or (
        header and all(number(x) is not None for x in names)
    )
    if (
        len(places) < 2
        or (len(places) > 3 and first + len(places) == width)  # wide, and with no marks
        or any(number(x) is None and x not in ("", "{}", "NA") for x in others)
        or (is_data and not is_asked)
    ):
        raise GraphFormatError(
            "This is no graph that can be recognised. If it is a table of edges, call "
            "the columns of their two ends 'from' and 'to'. If it holds measurements, "
            "run a structure search on them first.",
            rows[0].line,
        )
    return _Columns(body, titles, places[0], places[1])


def _uncommented(rows: list[Row]) -> list[Row]:
    """Drop comments. A name may begin with '#' too, but not with '# '."""
    return [row for row in rows if row.cells[0].partition(" ")[0] != "#"]


def _are_numbered(rows: list[Row], width: int) -> bool:
    return all(len(row.cells) == width and row.cells[0].isdigit() for row in rows)


def _holds_edges(above: list[Row], body: list[Row]) -> bool:
    """Tell whether what seemed to be a title has the shape and the names of an edge."""
    names = {cell for row in body for cell in row.cells} - {""}
    return any(
        len(r.cells) == len(body[0].cells) and all(r.cells) and names & {*r.cells}
        for r in above
        if body
    )


def _is_mark(cell: str) -> bool:
    return (
        cell in MEANINGS
        or cell.lower() in _WORDS
        or bool(re.fullmatch("[<o@-]-?[>o@-]", cell) and "-" in cell)
    )


def _is_header(rows: list[Row], is_asked: bool) -> bool:
    """Decide on a first row whose words are not known as titles."""
    first, rest = rows[0].cells, rows[1:]
    if not first[0] or (rest and _are_numbered(rest, len(first) + 1)):
        return True
    if not rest or "{}" in first or any(map(_is_mark, first)):
        return False
    if any(map(_is_mark, rest[0].cells)):
        return True
    if len(first) == len(rest[0].cells) > 2 and number(rest[0].cells[2]) is not None:
        return number(first[2]) is None
    if not {cell for row in rest for cell in row.cells}.isdisjoint(first):
        return False
    if all(map(str.isdigit, first + rest[0].cells)):
        return False
    if is_asked and not any(_HEADER_WORD.search(cell.lower()) for cell in first):
        return False
    raise _header_or_edge(rows[0])


def _header_or_edge(row: Row) -> GraphFormatError:
    return GraphFormatError(
        f"{show(' '.join(row.cells))} could be a header or an edge. Say which with "
        "header=True or header=False.",
        row.line,
    )


def _marks(table: _Columns) -> list[str] | None:
    """Return each row's mark, if a column has them. Refuse one that may hide some."""
    found = None
    for i, title in enumerate(map(_plain, table.titles)):
        if i in (table.tail, table.head) or (i < table.tail and not title):
            continue
        column = [row.cells[i] for row in table.rows]
        if title in _FLAGS:
            known = {
                x: _FLAGS[title][n] for x in {*column} if (n := _flag(x)) is not None
            }
        elif title in _DIRECTIONS or any(map(_is_mark, column)):
            known = {x: _WORDS.get(x.lower(), x) for x in {*column} if _is_mark(x)}
        else:
            if _AMOUNT.search(title):
                _refuse_zeros(table, i)
            continue
        for row in table.rows:
            if row.cells[i] not in known:
                raise GraphFormatError(
                    f"{show(row.cells[i])} does not say which way the edge points, as "
                    "'->' or '--' would. For a table from bnlearn's boot.strength, "
                    "save the arcs of its averaged.network.",
                    row.line,
                )
        marks = [known[x] for x in column]
        if found and [*map(MEANINGS.get, found)] != [*map(MEANINGS.get, marks)]:
            raise GraphFormatError("Two columns disagree on which way the edges point.")
        found = marks
    return found


def _flag(cell: str) -> int | None:
    value = {"yes": 1, "no": 0}.get(cell.lower(), number(cell))
    return int(value) if value in (0, 1) else None


def _refuse_zeros(table: _Columns, i: int) -> None:
    for line, cells in table.rows:
        if number(cells[i]) == 0:
            raise GraphFormatError(
                f"The {show(cells[i])} in this row could mean that there is no edge. "
                "Delete such rows if so, and otherwise that column.",
                line,
            )
