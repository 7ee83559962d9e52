"""The role of each column in a table of edges, where the caller gives none.

A column gets a role only on evidence. It is left out in silence only if it is plainly
harmless. Otherwise the table is refused or, if it may well be right without that
column, read with a warning. Either way the message has the ``columns`` to pass.
"""

import re
from collections.abc import Collection, Sequence
from typing import Literal, TypeAlias

from .._boundary.messages import show
from ..errors import GraphFormatError
from . import _titles
from ._cell_marks import HYPHENS, end_mark, flag, is_mark, mark_in
from ._grid import MISSING, Row, number
from ._titles import gist

Role: TypeAlias = Literal[
    "from", "to", "mark", "from_mark", "to_mark", "directed", "present"
]
Roles: TypeAlias = list[Role | None]

MOST_DOUBTS = 5  # that are warned of
_SIGN = re.compile(
    r"[-+?]|\+/?-|(?:activat|inhibit|repress|stimulat)\w*|positive|negative", re.I
)
_MARK_WORDS = re.compile("mark|endpoint|arrow|type|edge|end|^at")
_REMARK_THAT_BEARS = re.compile(
    r"directed|orient|\bdir\b|direction|revers|backward|opposite|(?:both|either) way"
    r"|absent|no edge|remov|delet|reject|spurious|arrow|--|<-|->|[→←↔]",
    re.IGNORECASE,
)


class Columns:
    """Finds ``roles`` for rows of one width, and lists its ``doubts``."""

    def __init__(
        self, titles: list[str] | None, rows: list[Row], is_asked: bool, is_told: bool
    ) -> None:
        """``is_told`` means that the caller has said that there is a header."""
        width = len(titles or rows[0].cells)
        self._titles, self._rows = titles or [""] * width, rows
        self._has_header = titles is not None
        self._cells = [{row.cells[i] for row in rows} for i in range(width)]
        self.roles: Roles = [None] * width
        self.doubts: list[str] = []
        named = _titles.usual_ends(self._titles)
        end_marks = self._end_marks(named or ())
        self._ends = tail, head = named or self._ends_by_place(end_marks, is_asked)
        self.roles[tail], self.roles[head] = "from", "to"
        sides = [_titles.side(self._titles[i]) for i in self._ends]
        self._are_named = sides == [0, 1]
        if end_marks:
            self._assign(*end_marks)
        further = [i for i in range(width) if not self.roles[i] and not self._counts(i)]
        for i in further:
            self.roles[i] = self._role_of(i)
        for i in further:
            if self.roles[i] is None:
                self._leave_out(i)
        is_guess = not (
            is_told or self._are_named or {"mark", "to_mark"} & {*self.roles}
        )
        if titles is None:
            self._check_for_relations()
            self._check_for_row_numbers()
        elif sides[0] == 1 or sides[1] == 0:
            self._doubt_the_order(", though the titles suggest the reverse")
        elif is_guess and not _titles.are_in_order(titles[tail], titles[head]):
            self._doubt_the_order("")

    def _with(self, changes: dict[int, Role | None] | None = None) -> str:
        """Write the argument that gives the roles so far, with some changes."""
        roles = dict(enumerate(self.roles)) | (changes or {})
        return f"columns={[*roles.values()]}"

    def _name(self, i: int) -> str:
        title = self._titles[i]
        return f"column {i + 1}" + f" ({show(title)})" * bool(title)

    def _counts(self, i: int) -> bool:
        """Tell a column that only numbers or labels the rows."""
        if self._has_header and i == 0 and self._titles[0] in ("", "#"):
            return True
        cells, title = self._cells[i], gist(self._titles[i])
        is_unique = len(cells) == len(self._rows) and all(map(str.isdigit, cells))
        return is_unique and title in ("id", "index", "row", "no", "unnamed0")

    def _end_marks(self, ends: Collection[int]) -> list[int]:
        """Find the two columns that have a mark for each end, such as TAIL or ARROW."""
        found = [
            i
            for i, cells in enumerate(self._cells)
            if i not in ends and cells and None not in map(end_mark, cells)
        ]
        if len(found) > 2:
            found = [i for i in found if self._cells[i] != {"-"}]
        is_filler = all(self._cells[i] == {"-"} for i in found) and any(
            self._titles[i] and _end_of(self._titles[i]) is None for i in found
        )
        return found if len(found) == 2 <= len(self.roles) - 2 and not is_filler else []

    def _assign(self, a: int, b: int) -> None:
        """Say to which end each of those belongs."""
        sides = [_end_of(self._titles[i]) for i in (a, b)]
        if sides == [1, 0]:
            a, b = b, a
        self.roles[a], self.roles[b] = "from_mark", "to_mark"
        # If the head's column comes first, "1" might count the columns or the ends.
        is_counted = _titles.side(_MARK_WORDS.sub("", gist(self._titles[a]))) is None
        is_unsure = {*sides} != {0, 1} or (is_counted and self._ends[0] > self._ends[1])
        if self._has_header and is_unsure:
            raise GraphFormatError(
                f"The titles do not say to which end {self._name(a)} belongs. Pass "
                f"{self._with()}, or {self._with({a: 'to_mark', b: 'from_mark'})}."
            )

    def _ends_by_place(self, end_marks: list[int], is_asked: bool) -> tuple[int, int]:
        """Take the first two columns of names, and let their titles order them."""
        first = self._rows[0].cells if self._rows else self._titles
        marks = {i for i, cell in enumerate(first) if is_mark(cell)}.union(end_marks)
        places = [
            i for i in range(len(first)) if i not in marks and not self._counts(i)
        ]
        sides = [_titles.side(self._titles[i]) for i in places[:2]]
        values = [number(x) for i in places[:2] for x in self._cells[i]]
        has_decimals = any(isinstance(x, float) for x in values)
        is_data = has_decimals or (self._has_header and None not in values)
        is_unlikely = (len(places) > 3 and not marks) or (is_data and not is_asked)
        if len(places) < 2 or (is_unlikely and {*sides} != {0, 1}):
            raise self._no_graph(places)
        return (places[1], places[0]) if sides == [1, 0] else (places[0], places[1])

    def _no_graph(self, places: Sequence[int]) -> GraphFormatError:
        example = "columns="
        if 2 <= len(places) <= len(self.roles) <= 12:
            example = self._with({places[0]: "from", places[1]: "to"})
        return GraphFormatError(
            "This is no graph that can be recognised. If it is a table of edges, give "
            f"each column's role, as in {example}. If it holds measurements, run a "
            "structure search on them first.",
            self._rows[0].line if self._rows else None,
        )

    def _role_of(self, i: int) -> Role | None:
        """Give a further column the role that its title or its cells show."""
        title, cells, (tail, head) = gist(self._titles[i]), self._cells[i], self._ends
        if _titles.DIRECTED.fullmatch(title) and not all(map(is_mark, cells)):
            return "directed"
        if _titles.MARKS.fullmatch(title):
            return "mark"
        if _titles.PRESENT.fullmatch(title) and None not in map(flag, cells):
            return "present"
        # A lone hyphen may also be a minus, or stand for nothing.
        is_between = min(tail, head) < i < max(tail, head)
        is_line = is_between and "+" not in cells and not _is_about_else(title)
        if any(is_mark(x) and (is_line or x not in HYPHENS) for x in cells):
            return "mark"
        rows = (row.cells for row in self._rows)
        is_spelt = all(len(r[i]) > 1 and mark_in(r[i], r[tail], r[head]) for r in rows)
        return "mark" if is_spelt and cells else None

    def _leave_out(self, i: int) -> None:
        """Pass over a column that has no role, with as much protest as it needs."""
        title, cells = gist(self._titles[i]), self._cells[i]
        filled = {x for x in cells if x.lower() not in MISSING}
        numbers = {number(x) for x in filled}
        if not filled:
            return
        if _titles.BEARS.search(title):
            self._doubt(i, "Its title may be about the edges' direction")
        elif None not in numbers:
            self._leave_out_numbers(i, numbers, has_gaps=filled != cells)
        elif filled <= HYPHENS:
            if not _is_about_else(title):
                self._doubt(i, "Its '-' may be a minus, or an undirected edge", "mark")
        elif not all(map(_SIGN.fullmatch, filled)):
            self._leave_out_text(i, filled)

    def _leave_out_numbers(
        self, i: int, numbers: set[float | None], has_gaps: bool
    ) -> None:
        title = gist(self._titles[i])
        if title in ("x", "y"):  # where dagitty bends an edge
            return
        if 0 in numbers:
            row = next(row for row in self._rows if number(row.cells[i]) == 0)
            fault = f"Its {show(row.cells[i])} may mean that there is no edge"
            role: Role | None = None if has_gaps else "present"
            if _titles.AMOUNT.search(title):
                raise GraphFormatError(self._protest(i, fault, role), row.line)
            self._doubt(i, fault, role, row.line)
        elif has_gaps and not _titles.DESCRIBES.fullmatch(title):
            self._doubt(i, "Where it has no number, there may be no edge")
        elif numbers <= {-1, 1, 2, 3} and not (
            _titles.NUMBERS.search(title) or _is_about_else(title)
        ):
            self._doubt(i, "Its cells may be codes for kinds of edge")

    def _leave_out_text(self, i: int, filled: set[str]) -> None:
        title, (tail, head) = gist(self._titles[i]), self._ends
        are_attributes = all(x.startswith("{") for x in filled)  # of networkx's
        if not (self._are_named or are_attributes):
            raise self._no_graph(self._ends)
        if title and title in (gist(self._titles[tail]), gist(self._titles[head])):
            return  # another name for one of the ends
        if not (are_attributes or _titles.DESCRIBES.fullmatch(title)):
            fault = "It may say which way an edge points, or whether it is there"
            self._doubt(i, fault, "directed" if None not in map(flag, filled) else None)
            return
        for row in self._rows:
            cell = row.cells[i]
            is_code = flag(cell) is not None or end_mark(cell) in (">", "o")
            is_end = cell in (row.cells[tail], row.cells[head])
            if is_code or is_end or _REMARK_THAT_BEARS.search(cell):
                self._doubt(i, f"Its {show(cell)} may bear on the edge", None, row.line)
                return

    def _protest(self, i: int, fault: str, role: Role | None) -> str:
        is_free = role and role not in self.roles
        other = f", or {self._with({i: role})} to use it" if is_free else ""
        return (
            f"There is no role for {self._name(i)}. {fault}. Pass {self._with()} to "
            f"ignore it{other}."
        )

    def _doubt(
        self, i: int, fault: str, role: Role | None = None, line: int | None = None
    ) -> None:
        if len(self.doubts) < MOST_DOUBTS:
            where, protest = (
                f"Line {line}: " * bool(line),
                self._protest(i, fault, role),
            )
            self.doubts.append(f"{where}{protest} It is ignored for now.")

    def _doubt_the_order(self, remark: str) -> None:
        a, b = self._ends
        self.doubts.append(
            f"The edges are read from {self._name(a)} to {self._name(b)}{remark}. Pass "
            f"{self._with()} to say so, or {self._with({a: 'to', b: 'from'})} for the "
            "reverse."
        )

    def _check_for_row_numbers(self) -> None:
        """Doubt tails that count the rows, if a further column could be the heads."""
        (tail, head), spare = self._ends, [i for i, x in enumerate(self.roles) if not x]
        if not spare or self._cells[head].isdisjoint(self._cells[spare[0]]):
            return
        tails = [number(row.cells[tail]) for row in self._rows]
        if tails in ([*range(len(tails))], [*range(1, len(tails) + 1)]):
            other = self._with({tail: None, head: "from", spare[0]: "to"})
            self.doubts.append(
                f"The first column may only count the rows. If so, pass {other}. If it "
                f"holds nodes, pass {self._with()}."
            )

    def _check_for_relations(self) -> None:
        """In Cytoscape's SIF, the second column is a relation and the third a node."""
        if self.roles != ["from", "to", None]:
            return
        first, second, third = self._cells
        if not all(map(str.isdigit, third)) or any(map(str.isdigit, second)):
            return
        is_likely = all(map(str.isdigit, first)) or second <= {"pp", "pd", "pr", "gl"}
        message = (
            "The middle column may be a relation, as in Cytoscape's SIF. If so, pass "
            f"{self._with({1: None, 2: 'to'})}. If it holds nodes and the last holds "
            f"weights, pass {self._with()}."
        )
        if first.isdisjoint(second) and not first.isdisjoint(third):
            raise GraphFormatError(message, self._rows[0].line)
        if first.isdisjoint(second) and is_likely:
            self.doubts.append(message)


def _is_about_else(title: str) -> bool:
    return title == "effect" or bool(_titles.DESCRIBES.fullmatch(title))


def _end_of(title: str) -> int | None:
    """Tell whether a column of marks is for the first end or the second."""
    word = _MARK_WORDS.sub("", gist(title))
    if word[-1:] in ("1", "2", "a", "b"):
        return int(word[-1] in "2b")
    return _titles.side(word)
