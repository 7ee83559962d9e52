"""The role of each column in a table of edges, where the caller gives none.

A column gets a role only on evidence. It is left out in silence only if it is plainly
harmless. Otherwise the table is refused or, if it may well be right without that
column, read with a warning. Either way the message has the ``columns`` to pass.
"""

import re
from collections.abc import Collection
from itertools import combinations
from typing import Literal, TypeAlias

from ..._boundary.marks import is_about_direction
from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text import column_titles
from .._text.column_titles import gist
from .._text.grid import Row, number
from .cell_marks import HYPHENS, end_mark, flag, is_mark, mark_in
from .extra_columns import holds_text, objection

Role: TypeAlias = Literal[
    "from", "to", "mark", "from_mark", "to_mark", "directed", "present"
]
Roles: TypeAlias = list[Role | None]

MOST_DOUBTS = 5  # that are warned of
_MARK_WORDS = re.compile("mark|endpoint|arrow|type|edge|end|^at")
_FOR_UNEVEN_LINES = (
    "put double quotes round each name that has a space, and give each column's role "
    "in columns=. For Cytoscape's SIF, those are ['from', None, 'to']. If each line "
    "has a node and its children, pass format='adjlist'"
)
_IF_IT = {
    "mark": "gives the edges' marks",
    "directed": "is true for the directed edges",
    "present": "is 0 or false for the rows that are no edge",
}


class Columns:
    """Finds ``roles`` for rows of one width, and lists its ``doubts``."""

    def __init__(
        self,
        titles: list[str] | None,
        rows: list[Row],
        is_asked: bool,
        is_told: bool,
        are_attributes: bool = False,
    ) -> None:
        """``is_told`` means that the caller has said that there is a header.

        If the columns ``are_attributes`` of edges that a file declares, an empty cell
        says nothing, and a mark overrules the file only under a title that is about
        direction.
        """
        width = len(titles or rows[0].cells)
        self._titles = titles or [""] * width
        self._rows = rows
        self._has_header = titles is not None
        self._are_attributes = are_attributes
        self._cells = [{row.cells[i] for row in self._rows_at(i)} for i in range(width)]
        self.roles: Roles = [None] * width
        self.doubts: list[str] = []
        named = column_titles.usual_ends(self._titles)
        end_marks = self._end_marks(named or ())
        tail, head = named or self._ends_by_place(end_marks, is_asked)
        rival = self._rival_of(tail, head)
        if rival is not None and rival < head < tail and self._holds_regulators(rival):
            tail = rival
            rival = None
        self._ends = tail, head
        self.roles[tail] = "from"
        self.roles[head] = "to"
        sides = [column_titles.side(self._titles[i]) for i in self._ends]
        self._are_named = sides == [0, 1]
        if end_marks:
            self._assign(*end_marks)
        further = [i for i in range(width) if not self.roles[i] and not self._counts(i)]
        for i in further:
            self.roles[i] = self._role_of(i)
        for i in further:
            if self.roles[i] is None and i == rival:
                self._doubt_the_source(i)
            elif self.roles[i] is None:
                self._leave_out(i)
            elif self.roles[i] == "mark":
                self._check_the_marks(i)
        is_guess = not (
            is_told or self._are_named or {"mark", "to_mark"} & {*self.roles}
        )
        if titles is None:
            self._check_for_relations()
            self._check_for_row_numbers()
        elif sides[0] == 1 or sides[1] == 0:
            self._doubt_the_order(", though the titles suggest the reverse")
        elif is_guess and not column_titles.are_in_order(titles[tail], titles[head]):
            self._doubt_the_order("")

    def _rows_at(self, i: int) -> list[Row]:
        """Return the rows that speak for a column."""
        if not self._are_attributes:
            return self._rows
        return [row for row in self._rows if row.cells[i]]

    def _with(self, changes: dict[int, str | None] | None = None) -> str:
        """Write the argument that gives the roles so far, with some changes."""
        roles = {**dict(enumerate(self.roles)), **(changes or {})}
        return f"columns={[*roles.values()]}"

    def _name(self, i: int) -> str:
        title = self._titles[i]
        return f"column {i + 1}" + f" ({show(title)})" * bool(title)

    def _counts(self, i: int) -> bool:
        """Tell a column that only numbers or labels the rows."""
        if self._has_header and i == 0 and self._titles[0] in ("", "#"):
            return True
        cells = self._cells[i]
        title = gist(self._titles[i])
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
        is_filler = all(self._cells[i] <= {"-", "line"} for i in found) and any(
            self._titles[i] and _end_of(self._titles[i]) is None for i in found
        )
        return found if len(found) == 2 <= len(self.roles) - 2 and not is_filler else []

    def _assign(self, a: int, b: int) -> None:
        """Say to which end each of those belongs."""
        sides = [_end_of(self._titles[i]) for i in (a, b)]
        if sides == [1, 0]:
            a, b = b, a
        self.roles[a] = "from_mark"
        self.roles[b] = "to_mark"
        # If the head's column comes first, "1" might count the columns or the ends.
        is_counted = (
            column_titles.side(_MARK_WORDS.sub("", gist(self._titles[a]))) is None
        )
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
        sides = [column_titles.side(self._titles[i]) for i in places[:2]]
        values = [number(x) for i in places[:2] for x in self._cells[i]]
        has_decimals = any(isinstance(x, float) for x in values)
        is_data = has_decimals or (self._has_header and None not in values)
        is_unlikely = (len(places) > 3 and not marks) or (is_data and not is_asked)
        if len(places) < 2 or (is_unlikely and {*sides} != {0, 1}):
            raise self._no_graph()
        return (places[1], places[0]) if sides == [1, 0] else (places[0], places[1])

    def _no_graph(self) -> GraphFormatError:
        """Refuse the table. Suggest the two columns that have most names in common."""
        width = len(self.roles)
        advice = "give each column's role in columns="
        named = [i for i in range(width) if re.search(r"\w", "".join(self._cells[i]))]
        if any(row.is_spaced and not row.cells[-1] for row in self._rows):
            advice = _FOR_UNEVEN_LINES  # which have no columns to speak of
        elif len(named) >= 2 and width <= 12:
            a, b = max(
                combinations(named, 2),
                key=lambda pair: len(self._cells[pair[0]] & self._cells[pair[1]]),
            )
            roles = [{a: "from", b: "to"}.get(i) for i in range(width)]
            advice = (
                f"give each column's role: for arrows from {self._name(a)} to "
                f"{self._name(b)}, pass columns={roles}"
            )
        return GraphFormatError(
            "This is no graph that can be recognised. If it is a table of edges, "
            f"{advice}. If it holds measurements, run a structure search on them "
            "first.",
            self._rows[0].line if self._rows else None,
        )

    def _role_of(self, i: int) -> Role | None:
        """Give a further column the role that its title or its cells show."""
        title = gist(self._titles[i])
        cells = self._cells[i]
        tail, head = self._ends
        if column_titles.DIRECTED.fullmatch(title) and not all(map(is_mark, cells)):
            return "directed"
        # An edge that a file declares has a direction, and "+" or "up" is not another.
        if column_titles.MARKS.fullmatch(title) and (
            not self._are_attributes
            or cells <= HYPHENS
            or any(map(is_mark, cells - HYPHENS))
        ):
            return "mark"
        if column_titles.PRESENT.fullmatch(title) and None not in map(flag, cells):
            return "present"
        if self._are_attributes and not is_about_direction(self._titles[i]):
            return None
        # A lone hyphen may also be a minus, or stand for nothing.
        is_line = (
            self._is_between_ends(i)
            and "+" not in cells
            and not column_titles.DESCRIBES.fullmatch(title)
        )
        if any(is_mark(x) and (is_line or x not in HYPHENS) for x in cells):
            return "mark"
        rows = (row.cells for row in self._rows)
        is_spelt = all(len(r[i]) > 1 and mark_in(r[i], r[tail], r[head]) for r in rows)
        return "mark" if is_spelt and cells else None

    def _is_between_ends(self, i: int) -> bool:
        return min(self._ends) < i < max(self._ends)

    def _check_the_marks(self, i: int) -> None:
        """Doubt a column of marks that could hold something else."""
        cells = self._cells[i]
        if "style" in gist(self._titles[i]):
            other = "styles of line"
        elif cells and cells <= HYPHENS and not self._is_between_ends(i):
            other = "the signs of effects"
        else:
            return
        self.doubts.append(
            f"The edges' marks are read from {self._name(i)}. Pass {self._with()} to "
            f"say so, or {self._with({i: None})} if those are {other}."
        )

    def _leave_out(self, i: int) -> None:
        """Pass over a column that has no role, with as much protest as it needs."""
        title = gist(self._titles[i])
        if holds_text(self._cells[i]) and not self._are_named:
            raise self._no_graph()
        if title and title in (gist(self._titles[end]) for end in self._ends):
            return  # another name for one of the ends
        found = objection(title, self._rows_at(i), i, self._ends)
        if not found or (len(self.doubts) == MOST_DOUBTS and not found.is_grave):
            return
        message = (
            f"There is no role for {self._name(i)}. {found.fault}. To ignore it, pass "
            f"{self._with()}."
        )
        are_marks = self._are_attributes and all(map(is_mark, self._cells[i]))
        for role in ["mark"] if are_marks else found.roles:
            message += f" If it {_IF_IT[role]}, pass {self._with({i: role})}."
        if found.is_grave:
            raise GraphFormatError(message, found.line)
        where = f"Line {found.line}: " if found.line else ""
        self.doubts.append(f"{where}{message} It is ignored for now.")

    def _rival_of(self, tail: int, head: int) -> int | None:
        """Find other tails, if a "source" may only say where a fact was found."""
        titles = list(map(gist, self._titles))
        cells = self._cells
        if titles[tail] != "source" or not cells[tail].isdisjoint(cells[head]):
            return None

        def is_rival(i: int) -> bool:
            is_free = head < tail or not column_titles.is_known(titles[i])
            is_before = (
                i < head and is_free and not column_titles.NUMBERS.search(titles[i])
            )
            are_names = any(
                flag(x) is None and not isinstance(number(x), float) for x in cells[i]
            )
            return are_names and (is_before or column_titles.side(titles[i]) == 0)

        others = [i for i, x in enumerate(titles) if x not in ("source", titles[head])]
        rivals = [i for i in others if is_rival(i) and not self._counts(i)]
        return max(rivals, key=self._holds_regulators, default=None)

    def _holds_regulators(self, i: int) -> bool:
        return gist(self._titles[i]) in ("regulator", "tf")

    def _doubt_the_source(self, rival: int) -> None:
        tail = self._ends[0]
        self.doubts.append(
            f"The edges are read from {self._name(tail)}. Pass {self._with()} to say "
            f"so, or {self._with({tail: None, rival: 'from'})} if they begin at "
            f"{self._name(rival)}."
        )

    def _doubt_the_order(self, remark: str) -> None:
        a, b = self._ends
        self.doubts.append(
            f"The edges are read from {self._name(a)} to {self._name(b)}{remark}. Pass "
            f"{self._with()} to say so, or {self._with({a: 'to', b: 'from'})} for the "
            "reverse."
        )

    def _check_for_row_numbers(self) -> None:
        """Doubt tails that count the rows, if a further column could be the heads."""
        tail, head = self._ends
        spare = [i for i, x in enumerate(self.roles) if not x]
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


def _end_of(title: str) -> int | None:
    """Tell whether a column of marks is for the first end or the second."""
    word = _MARK_WORDS.sub("", gist(title))
    if word[-1:] in ("1", "2", "a", "b"):
        return int(word[-1] in "2b")
    return column_titles.side(word)
