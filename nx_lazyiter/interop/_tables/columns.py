"""The role of each column in a table of edges, where the caller gives none.

A column gets a role only on evidence. It is left out in silence only if it is plainly
harmless. Otherwise the table is refused or, if it may well be right without that
column, read with a warning. Either way the message has the ``columns`` to pass.
"""

import re
from collections.abc import Collection
from itertools import combinations
from typing import Literal, TypeAlias

from ..._boundary.mark_words import HYPHENS, end_mark
from ..._boundary.marks import is_about_direction
from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text import column_titles
from .._text.column_titles import gist
from .._text.grid import Row, number
from .cell_marks import flag, is_mark, mark_in
from .extra_columns import holds_text, objection

Role: TypeAlias = Literal[
    "from", "to", "mark", "from_mark", "to_mark", "directed", "present"
]
Roles: TypeAlias = list[Role | None]

MOST_DOUBTS = 5  # that are warned of
# What is taken out of a title such as "sourcemark" or "attarget", to leave its end.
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
        self._cells = [  # the distinct cells of each column
            {row.cells[i] for row in self._rows_at(i)} for i in range(width)
        ]
        self.roles: Roles = [None] * width
        self.doubts: list[str] = []

        # The ends are found first, since the other roles depend on them.
        named = column_titles.usual_ends(self._titles)
        end_marks = self._end_marks(named or ())
        if named:
            tail, head = named
        else:
            tail, head = self._ends_by_place(end_marks, is_asked)

        # Under "tf,target,source", the source is only where each edge was found.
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
            first, second = end_marks
            self._assign_end_marks(first, second)
        self._assign_further_columns(rival)
        if self._has_header:
            self._check_the_order(is_told)
        else:
            self._check_for_relations()
            self._check_for_row_numbers()

    def _assign_further_columns(self, rival: int | None) -> None:
        further = [
            i for i, role in enumerate(self.roles) if not role and not self._counts(i)
        ]
        for i in further:
            self.roles[i] = self._role_of(i)

        # A message lists the roles of all columns, so none is written until here.
        for i in further:
            if self.roles[i] is None and i == rival:
                self._doubt_the_source(i)
            elif self.roles[i] is None:
                self._leave_out(i)
            elif self.roles[i] == "mark":
                self._check_the_marks(i)

    def _check_the_order(self, is_told: bool) -> None:
        """Doubt titles that do not show that the edges run from tail to head."""
        tail_title, head_title = (self._titles[i] for i in self._ends)
        has_marks = "mark" in self.roles or "to_mark" in self.roles
        is_guess = not (is_told or self._are_named or has_marks)
        if column_titles.side(tail_title) == 1 or column_titles.side(head_title) == 0:
            self._doubt_the_order(", though the titles suggest the reverse")
        elif is_guess and not column_titles.are_in_order(tail_title, head_title):
            self._doubt_the_order(remark="")

    def _rows_at(self, i: int) -> list[Row]:
        """Return the rows that speak for a column."""
        if not self._are_attributes:
            return self._rows
        return [row for row in self._rows if row.cells[i]]

    def _with(self, changes: dict[int, str | None] | None = None) -> str:
        """Write the argument that gives the roles so far, with some changes."""
        roles: list[str | None] = list(self.roles)
        if changes:
            for i, role in changes.items():
                roles[i] = role
        return f"columns={roles}"

    def _name(self, i: int) -> str:
        title = self._titles[i]
        if title:
            return f"column {i + 1} ({show(title)})"
        return f"column {i + 1}"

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
        if len(found) != 2 or len(self.roles) < 4:  # the ends need two columns too
            return []

        # Two columns that never show an arrowhead may be only fillers. They are taken
        # for marks unless one has a title that names no end.
        are_all_lines = all(self._cells[i] <= {"-", "line"} for i in found)
        titles = [self._titles[i] for i in found]
        has_other_title = any(title and _end_of(title) is None for title in titles)
        return [] if are_all_lines and has_other_title else found

    def _assign_end_marks(self, a: int, b: int) -> None:
        """Say to which end each of those two columns belongs."""
        sides = [_end_of(self._titles[i]) for i in (a, b)]
        if sides == [1, 0]:
            a, b = b, a
        self.roles[a] = "from_mark"
        self.roles[b] = "to_mark"

        # If the head's column comes first, "1" might count the columns or the ends.
        tail, head = self._ends
        is_counted = column_titles.side(_end_word(self._titles[a])) is None
        is_unsure = set(sides) != {0, 1} or (is_counted and head < tail)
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
        if len(places) < 2:
            raise self._no_graph()
        left, right = places[:2]
        sides = [column_titles.side(self._titles[i]) for i in (left, right)]
        if sides == [0, 1]:
            return left, right
        if sides == [1, 0]:
            return right, left

        # With no such titles, a table that is wide or numeric is more likely data.
        values = [number(cell) for i in (left, right) for cell in self._cells[i]]
        has_decimals = any(isinstance(value, float) for value in values)
        is_data = has_decimals or (self._has_header and None not in values)
        is_wide = len(places) > 3 and not marks
        if is_wide or (is_data and not is_asked):
            raise self._no_graph()
        return left, right

    def _no_graph(self) -> GraphFormatError:
        """Refuse the table. Suggest the two columns that have most names in common."""
        width = len(self.roles)
        advice = "give each column's role in columns="
        named = [i for i in range(width) if re.search(r"\w", "".join(self._cells[i]))]
        if any(row.is_spaced and not row.cells[-1] for row in self._rows):
            advice = _FOR_UNEVEN_LINES  # which have no columns to speak of
        elif len(named) >= 2 and width <= 12:
            a, b = max(combinations(named, 2), key=self._names_in_common)
            roles: Roles = [None] * width
            roles[a] = "from"
            roles[b] = "to"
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

    def _names_in_common(self, columns: tuple[int, int]) -> int:
        a, b = columns
        return len(self._cells[a] & self._cells[b])

    def _role_of(self, i: int) -> Role | None:
        """Give a further column the role that its title or its cells show."""
        title = gist(self._titles[i])
        cells = self._cells[i]
        if column_titles.DIRECTED.fullmatch(title) and not all(map(is_mark, cells)):
            return "directed"
        if column_titles.MARKS.fullmatch(title):
            if not self._are_attributes:
                return "mark"

            # An edge that a file declares has a direction, and "+" or "up" is not
            # another.
            if cells <= HYPHENS or any(map(is_mark, cells - HYPHENS)):
                return "mark"
        if column_titles.PRESENT.fullmatch(title) and None not in map(flag, cells):
            return "present"
        if self._are_attributes and not is_about_direction(self._titles[i]):
            return None

        # A lone hyphen may also be a minus, or stand for nothing.
        is_hyphen_a_line = (
            self._is_between_ends(i)
            and "+" not in cells
            and not column_titles.DESCRIBES.fullmatch(title)
        )
        candidates = cells if is_hyphen_a_line else cells - HYPHENS
        if any(map(is_mark, candidates)):
            return "mark"
        if cells and self._spells_the_edges(i):
            return "mark"
        return None

    def _spells_the_edges(self, i: int) -> bool:
        """Tell a column in which each row has its own edge, as in "a -> b"."""
        tail, head = self._ends
        for row in self._rows:
            cell = row.cells[i]
            if len(cell) <= 1 or not mark_in(cell, row.cells[tail], row.cells[head]):
                return False
        return True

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
        if not found:
            return
        if len(self.doubts) == MOST_DOUBTS and not found.is_grave:
            return

        message = (
            f"There is no role for {self._name(i)}. {found.fault}. To ignore it, pass "
            f"{self._with()}."
        )
        are_marks = self._are_attributes and all(map(is_mark, self._cells[i]))
        possible_roles = ("mark",) if are_marks else found.roles
        for role in possible_roles:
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
            title = titles[i]
            if title in ("source", titles[head]) or self._counts(i):
                return False
            if not any(map(_may_be_name, cells[i])):
                return False
            if column_titles.side(title) == 0:
                return True

            # Any other rival stands before the heads. If the source does too, the
            # rival's title must have no meaning of its own.
            is_free = head < tail or not column_titles.is_known(title)
            return i < head and is_free and not column_titles.NUMBERS.search(title)

        rivals = [i for i in range(len(titles)) if is_rival(i)]
        return max(rivals, key=self._holds_regulators, default=None)

    def _holds_regulators(self, i: int) -> bool:
        return gist(self._titles[i]) in ("regulator", "tf")

    def _doubt_the_source(self, rival: int) -> None:
        tail, _ = self._ends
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
        n = len(tails)
        if tails in (list(range(n)), list(range(1, n + 1))):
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

        # The last column could be weights or numbered nodes. Nodes are likely if the
        # first column is numbered too, or if the second has Cytoscape's own relations.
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


def _may_be_name(cell: str) -> bool:
    """Tell a cell that is neither a flag nor a decimal number."""
    return flag(cell) is None and not isinstance(number(cell), float)


def _end_word(title: str) -> str:
    """Return what names the end in the title of a column of marks, such as "source"."""
    return _MARK_WORDS.sub("", gist(title))


def _end_of(title: str) -> int | None:
    """Return 0 if a column of marks is for the first end, and 1 for the second."""
    word = _end_word(title)
    if word.endswith(("1", "a")):
        return 0
    if word.endswith(("2", "b")):
        return 1
    return column_titles.side(word)
