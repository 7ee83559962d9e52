"""A table with one edge in each row, read by the roles of its columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, compress
from typing import Any, TypeVar, get_args

from ..._boundary.mark_words import MEANINGS, end_mark
from ..._boundary.messages import show, show_all
from ..._boundary.numbered import DiGraph
from ..._boundary.warning import warn
from ...errors import GraphFormatError, GraphWarning
from .._options import Options
from .._text.column_titles import (
    gist,
    is_known,
    is_negated,
    name_both_ends,
    remark_doubts,
)
from .._text.edges import EdgeReader, alike_names
from .._text.files import MAX_EXPANSION
from .._text.grid import Grid, Row, number
from .cell_marks import flag, joined, mark_in, spelt_as_mark
from .columns import MOST_DOUBTS, Columns, Role, Roles
from .header_detection import Hints, Layout

T = TypeVar("T")

# Quotes confirm a name of the first kind. Writers put them round the second kind too.
_MAY_BE_A_NAME = re.compile(
    r"""^(?:\#[^\s\d]|//|%[ ])|[ ]\#[ ]  # a comment: "#note" or "b # why"
    |:(?:[ ]|$)  # a label: "edges: a"
    |[,;]$|[ ]-++$  # a sign that is left over: "b;" or "a --"
    """,
    re.VERBOSE,
)
_HARDLY_A_NAME = re.compile(
    r"""[ ](?:<?-++>|<-++|---?)[ ]  # a mark: "a -> b"
    |^[-.]++$  # a filler: "..."
    |^[\[({]*+'.*'[\])}]*+$  # a string of Python's: "('a'"
    |^[(\[][^)\]]*+$|^\{  # a bracket that opens some code: "(1" or "{a"
    """,
    re.VERBOSE,
)
_IN_QUOTES = re.compile(r'"([^"\n]*+)"')  # the group is the a b of "a b"
_SIF: Roles = ["from", None, "to"]  # Cytoscape's format, with a relation in the middle
_EXPECTED = {
    "mark": "say which way the edge points, as '->' or '--' would",
    "from_mark": "name an edge's end, as TAIL or ARROW would",
    "to_mark": "name an edge's end, as TAIL or ARROW would",
    "directed": "say whether the edge is directed, as TRUE or FALSE would",
    "present": "say whether the edge is there, as 1 or 0 would",
}


def checked_roles(columns: Any) -> Roles:
    """Return the argument ``columns`` as a list, if it is a valid one."""
    if isinstance(columns, str | bytes) or not isinstance(columns, Sequence):
        raise TypeError(
            "columns must be a list with a role for each column, as in ['from', 'to', "
            f"None], not {type(columns).__name__}."
        )
    known = get_args(Role)
    for role in columns:
        if role is not None and (not isinstance(role, str) or role not in known):
            raise ValueError(
                f"Unknown role {show(role)} in columns. Choose from {show_all(known)}, "
                "or None to ignore a column."
            )
    times = Counter(filter(None, columns))
    if times["from"] != 1 or times["to"] != 1:
        raise ValueError("columns needs one 'from' and one 'to'.")
    for role in "from_mark", "to_mark":
        if times[role] > 1:
            raise ValueError(f"columns has {role!r} more than once.")
    if times["from_mark"] != times["to_mark"]:
        raise ValueError("columns needs both 'from_mark' and 'to_mark', or neither.")
    return list(columns)


def parse_edges(grid: Grid, options: Options, is_asked: bool) -> DiGraph:
    """Return the graph. ``is_asked`` says that the text is known to hold edges."""
    header = options.header
    roles = options.roles
    if not grid.rows:
        raise GraphFormatError("The text is empty, so it holds no edges.")
    may_be_sif = roles == _SIF and grid.delimiter in " \t" and not header
    if may_be_sif and header is None and _has_no_header(grid.rows):
        header = False
    hints = Hints(
        header, holds_edges=is_asked, has_roles=bool(roles), has_lone_nodes=may_be_sif
    )
    layout = Layout(grid.rows, hints)
    titles = layout.titles
    rows = layout.rows
    lone = []  # the nodes that have a line to themselves
    if may_be_sif and not titles:
        lone = [row.cells[0] for row in rows if not any(row.cells[1:])]
        rows = list(_one_target_each(rows))
    _even_out(rows, titles, roles)

    doubts = layout.doubts.copy()
    if roles is None:
        _refuse_bootstrap(titles or [], rows, grid.delimiter)
        columns = Columns(titles, rows, is_asked, is_told=header is True)
        roles = columns.roles
        doubts += columns.doubts
        has_marks = any(role not in ("from", "to", "present", None) for role in roles)
        doubts += remark_doubts(
            layout.remarks, has_arrows=has_marks, has_lines=has_marks
        )

    table = EdgeTable(roles, titles or [""] * len(roles))
    G = table.graph(rows, options)
    G.add_nodes_from(lone)
    doubts += alike_names(G)
    doubts += _odd_names(G, grid.text)
    for doubt in doubts[:MOST_DOUBTS]:
        warn(doubt, GraphWarning)
    return G


def _refuse_bootstrap(titles: list[str], rows: list[Row], delimiter: str) -> None:
    """Name the table of bnlearn's boot.strength, which has a row for every arc."""
    words = list(map(gist, titles))
    if words[-4:] != ["from", "to", "strength", "direction"] or not rows:
        return
    if any(number(row.cells[-1]) is None for row in rows):
        return

    separator = r"r'\s+'" if delimiter == " " else repr(delimiter)
    has_commas = any("," in cell for row in rows for cell in row.cells[-2:])
    decimal = "," if has_commas else "."
    names = dict.fromkeys(titles[-4:-2], "string")
    recipe = (
        f"t = pd.read_csv(path, sep={separator}, decimal={decimal!r}, "
        f"dtype={names}, keep_default_na=False, skipinitialspace=True, "
        f"skiprows={rows[0].line - 2}).rename(columns=str.lower); "
        "t['present'] = (t.strength > 0.5) & (t.direction >= 0.5); "
        "G = parse_graph(t[['from', 'to', 'present']].to_csv(index=False))"
    )
    message = (
        "This is a table from bnlearn's boot.strength, which lists weak arcs and both "
        "directions of each. To keep the likelier direction of each edge with a "
        f"strength over 0.5, run: {recipe}. In R, averaged.network chooses that "
        "threshold for you."
    )

    # If some arc lacks its reverse, the table has been filtered already.
    arcs = {tuple(row.cells[-4:-2]) for row in rows}
    if any((v, u) not in arcs for u, v in arcs):
        roles = [None] * (len(titles) - 4) + ["from", "to", None, None]
        message += (
            f" If the rows are only the arcs that you kept, pass columns={roles}."
        )
    raise GraphFormatError(message)


def _has_no_header(rows: list[Row]) -> bool:
    """Tell SIF by its lines of other lengths, unless it opens with titles after all."""
    lines = [row.cells for row in rows if not row.is_comment]
    if not lines:
        return False
    first, *rest = lines
    names = {cell for cells in rest for cell in cells}
    ends = first[0:1] + first[2:3]
    are_titles = name_both_ends(first) or all(map(is_known, ends))

    # Such a line has no target in its third cell, or has more targets after it.
    is_uneven = any(not any(cells[2:3]) or any(cells[3:]) for cells in rest)
    return is_uneven and not (are_titles and names.isdisjoint(first))


def _one_target_each(rows: list[Row]) -> Iterator[Row]:
    """In Cytoscape's SIF, a line has a lone node, or a relation and several targets."""
    for row in rows:
        source_and_relation = row.cells[:2]
        targets = [cell for cell in row.cells[2:] if cell]
        has_weight = any(isinstance(number(x), float) for x in targets[1:])
        has_relation = any(row.cells[1:2])
        if has_weight or (has_relation and not targets):
            yield row  # to be refused
        else:
            for target in targets:
                yield Row(row.line, [*source_and_relation, target])


def _even_out(rows: list[Row], titles: list[str] | None, roles: Roles | None) -> None:
    """Give all rows the table's width, and refuse a row that is too long for it."""
    lengths = [len(row.cells) for row in rows]
    width = _width(lengths, titles, roles)

    # Padding must not blow a small text up into a huge table.
    if width * len(rows) > MAX_EXPANSION + 4 * sum(lengths):
        raise GraphFormatError(f"Most rows have far fewer than {width:,} cells.")
    for row in rows:
        if len(row.cells) > width:
            raise GraphFormatError(
                f"This row has {len(row.cells)} cells, but the table has {width} "
                "columns. A name that holds the separator needs quotes, a comment "
                "needs '# ' before it, and a further column needs a role in columns=.",
                row.line,
            )
        row.cells.extend([""] * (width - len(row.cells)))


def _width(lengths: list[int], titles: list[str] | None, roles: Roles | None) -> int:
    """Return the number of columns, and refuse roles that are too few or too many."""
    if not roles:
        return len(titles) if titles else lengths[0]

    # With no titles, the roles may fit either the first row or the longest.
    if not titles and lengths and lengths[0] == len(roles):
        return len(roles)
    width = len(titles) if titles else max(lengths, default=len(_SIF))
    if len(roles) != width:
        raise GraphFormatError(
            f"columns has {len(roles)} roles, but the table has {width} columns, not "
            "counting empty ones at its sides. Give None for each one to ignore."
        )
    return width


class EdgeTable:
    """Reads rows by the roles of their columns.

    If the columns ``are_attributes`` of a file's edges, an empty cell says nothing.
    """

    def __init__(
        self, roles: Roles, titles: list[str], are_attributes: bool = False
    ) -> None:
        self._roles = roles
        self._titles = titles
        self._are_attributes = are_attributes
        self._is_negated = list(map(is_negated, titles))

        # The column of each role that occurs once, and the columns of those that may
        # occur several times.
        self._places = {role: i for i, role in enumerate(roles) if role}
        self._presences = [i for i, role in enumerate(roles) if role == "present"]
        self._directions = [i for i, x in enumerate(roles) if x in ("mark", "directed")]

    def graph(
        self, rows: list[Row], options: Options, nodes: Sequence[str] = ()
    ) -> DiGraph:
        """Return the graph, with any further ``nodes`` first."""
        # Two encodings of one accent are one name, which is spelt as it came first.
        spellings: dict[str, str] = {}

        @cache
        def name(cell: str) -> str:
            return spellings.setdefault(unicodedata.normalize("NFC", cell), cell)

        listed = list(map(name, nodes))
        ends = [(name(u), name(v)) for u, v in map(self._ends, rows)]
        is_undirected = [False] * len(rows)
        return self.graph_between(ends, rows, options, is_undirected, listed)

    def graph_between(
        self,
        ends: list[tuple[str, str]],
        rows: list[Row],
        options: Options,
        is_undirected: list[bool],
        nodes: Sequence[str] = (),
    ) -> DiGraph:
        """Return the graph, given each row's ends and if it is declared undirected.

        Without marks, two opposite rows are an undirected edge.
        """
        is_there = list(map(self._is_present, rows))
        arcs = set(compress(ends, is_there))  # the ends of the rows that are edges
        reader = EdgeReader(options.bidirected)
        reader.graph.add_nodes_from(chain(nodes, *ends))
        for row, (u, v), is_edge, is_line in zip(
            rows, ends, is_there, is_undirected, strict=True
        ):
            if not is_edge:
                if (u, v) in arcs:
                    raise GraphFormatError(
                        f"This row has no edge from {show(u)} to {show(v)}, but "
                        "another has one.",
                        row.line,
                    )
                continue
            if u == v:
                if options.self_loops == "error":
                    raise GraphFormatError(
                        f"The edge {show(u)} -> {show(v)} is a self-loop, which no DAG "
                        "has. To leave such edges out, pass self_loops='drop'.",
                        row.line,
                    )
                continue

            mark = self._mark(row)
            if not mark:
                mark = "--" if is_line or (v, u) in arcs else "->"
            elif is_line and MEANINGS.get(mark) in ("->", "<-"):
                raise GraphFormatError(
                    f"The edge between {show(u)} and {show(v)} is declared "
                    "undirected, but has an attribute that makes it an arrow. Save "
                    "the graph as a directed one or, to ignore that, pass "
                    f"{self._without_marks()}."
                )
            try:
                reader.add(u, mark, v, row.line, {})
            except GraphFormatError as error:
                if self._are_attributes:
                    advice = f"To ignore the marks, pass {self._without_marks()}."
                    error.args = (f"{error} {advice}",)
                raise
        return reader.graph

    def _without_marks(self) -> str:
        kept = "from", "to", "present"
        roles = [role if role in kept else None for role in self._roles]
        return f"columns={roles}"

    def _filled(self, row: Row, places: Iterable[int]) -> list[int]:
        """Return those of the places at which a row says something."""
        return [i for i in places if row.cells[i] or not self._are_attributes]

    def _ends(self, row: Row) -> tuple[str, str]:
        u = row.cells[self._places["from"]]
        v = row.cells[self._places["to"]]
        if not u or not v:
            raise GraphFormatError(
                "Expected both ends of an edge, but found "
                f"{show(' '.join(row.cells).strip())}. If it is a comment, put '# ' "
                "before it.",
                row.line,
            )
        return u, v

    def _is_present(self, row: Row) -> bool:
        # Any number but 0 is a weight. Every other cell must be a flag.
        for i in self._filled(row, self._presences):
            if not number(row.cells[i]) and not self._read(row, i, flag):
                return False
        return True

    def _mark(self, row: Row) -> str | None:
        """Return the mark that all the columns of a row agree on, if any gives one."""
        marks = []
        for i in self._filled(row, self._directions):
            if self._roles[i] == "mark":
                marks.append(self._read(row, i, partial(self._mark_in, row, i)))
            else:
                # Under a title such as "undirected", it is FALSE that means an arrow.
                is_arrow = self._read(row, i, flag) != self._is_negated[i]
                marks.append("->" if is_arrow else "--")
        if "from_mark" in self._places:
            tail = self._places["from_mark"]
            head = self._places["to_mark"]
            if self._filled(row, (tail, head)):
                at_tail = self._read(row, tail, end_mark)
                at_head = self._read(row, head, end_mark)
                marks.append(joined(at_tail, at_head))

        meanings = set(map(MEANINGS.get, marks))
        if len(meanings) > 1:
            raise GraphFormatError(
                "Two columns disagree on which way this edge points: "
                f"{show_all(marks)}. Put None for the wrong one in "
                f"columns={self._roles}.",
                row.line,
            )
        return marks[0] if marks else None

    def _mark_in(self, row: Row, i: int, cell: str) -> str | None:
        """Return the mark that a cell in column i gives to the edge of its row."""
        spelt = spelt_as_mark(cell, self._titles[i])
        return mark_in(spelt, *self._ends(row))

    def _read(self, row: Row, i: int, meaning: Callable[[str], T | None]) -> T:
        """Return what a cell means, or refuse it."""
        cell = row.cells[i]
        role = str(self._roles[i])
        value = meaning(cell)
        if value is not None:
            return value

        # The marks of the two ends can only be ignored together.
        dropped = ("from_mark", "to_mark") if role.endswith("_mark") else ()
        roles = [None if other in dropped else other for other in self._roles]
        roles[i] = None
        key = f"The attribute {self._titles[i]}=" if self._are_attributes else ""
        raise GraphFormatError(
            f"{key}{show(cell)} does not {_EXPECTED[role]}. Mend it, or pass "
            f"columns={roles} to ignore its column.",
            row.line,
        )


def _odd_names(G: DiGraph, text: str) -> Iterator[str]:
    """Doubt the first name that looks like something else."""
    quoted = set(_IN_QUOTES.findall(text))
    for name in G:
        if _HARDLY_A_NAME.search(name):
            advice = "rename it"
        elif _MAY_BE_A_NAME.search(name) and name not in quoted:
            advice = "put it in double quotes"
        else:
            continue
        yield (
            f"{show(name)} is read as one name. If it is one, {advice}. Each edge and "
            "each comment needs a line of its own, and a comment begins with '# '."
        )
        return
