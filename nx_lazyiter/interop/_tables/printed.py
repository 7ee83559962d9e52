"""Edges and matrices as programs print them, and as people list them."""

import re
from ast import literal_eval
from contextlib import suppress
from typing import NamedTuple

from ...errors import GraphFormatError
from .._grammar.typed import unlisted, without_remarks
from .._text.grid import Row

# What may come before the first bracket.
_OPENING = re.compile(
    r"\s*+(?:"
    r"(?:Out ?\[\d++\]|[\w .]++)[:=]\s*+"  # a title or a variable: "Out[3]:" or "E =",
    r"(?=\[\s*+[(\['\"]|\w++\(\[)"  # if a list of lists, tuples or strings follows;
    r")?"
    r"(?P<name>"  # and then a class: "OutEdgeView(" or "array("
    r"(?:(?:Out|In)?(?:Multi)?Edge(?:Data)?View|array|matrix)\((?=\[)"
    r")?"
    r"(?=[\[{(])"
)
_END_OF_CLASS = re.compile(r"(?:,\s*+dtype=[\w<'.]++)?\)\Z")  # ")" or ", dtype=int8)"
# "np.int64(3)" or "np.str_('a')". The group is the value.
_NUMPY_SCALAR = re.compile(r"np\.\w++\(('[^'\n]*+'|[\w.+-]++)\)")
_TOKEN = re.compile(
    r"""\s*+(?:
    (?P<quoted>'(?:[^'\\\n]++|\\.)*+'|"(?:[^"\\\n]++|\\.)*+")  # 'a' or "it's"
    |(?P<attributes>(?<=[,\s])\{(?:\}|'[^'\n]*+':[^{}]*+\}))  # {} or {'weight': 1}
    |(?P<open>[\[({])|(?P<close>[\])}])|,
    |(?P<bare>[^,'"\[\](){}\n]++)  # 7, or the 0 1 0 of a row of numpy's
    )""",
    re.VERBOSE,
)
# An edge in one string, such as "a --> b". The groups are an end, the mark and an end.
_SPELT = re.compile(
    r"(.+?) ?("
    r"(?<= )(?:[<o-]-[>o-]|-)(?= )"  # "o->" and "-" are marks only between spaces
    r"|<?-++>|<-++|---?|[→←↔]"
    r") ?(.+)"
)
# The end of "a -> b (0.5)" or "a -> b:0.5", which would pass for part of a name.
_WEIGHT = re.compile(r"[ :(]-?\d*+\.\d++\)?$")
# How a printed collection of any kind opens: "['", "[(" or "{a:".
_COLLECTION = re.compile(r"[\[{(]\s*+(?:['\"\[(]|\w++:)")


class PrintedList(NamedTuple):
    """The rows of a list, and whether they can only be edges."""

    rows: list[Row]
    are_edges: bool


class _Item(NamedTuple):
    line: int
    text: str
    is_bare: bool


class _Brackets(NamedTuple):
    opening: str
    depth: int
    items: list[_Item]


def printed_rows(text: str) -> PrintedList | None:
    """Return the rows of a printed list.

    Each item of the list is a row: a tuple, a list, or a string such as "a --> b". The
    outer brackets may be missing. It is None if the text is nothing of the kind.
    """
    text = without_remarks(text).rstrip()
    opening = _OPENING.match(text)
    if not opening:
        return None
    name = opening["name"] or ""
    body = _NUMPY_SCALAR.sub(r"\1", text[opening.end() :])
    if name:
        body = _END_OF_CLASS.sub("", body)
    first_line = text.count("\n", 0, opening.end()) + 1
    groups = _innermost(body, first_line)

    is_undirected_view = name.startswith(("Edge", "MultiEdge"))  # of an nx.Graph
    rows = []
    are_edges = False
    for bracket, depth, items in groups:
        # Only an outer list or set can hold edges that are strings.
        is_outer = bracket != "(" and depth == 0
        spelt = _spelt_edges(items) if is_outer else []
        if spelt:
            rows += spelt
            are_edges = True
        elif not is_outer or len(groups) > 1:
            # numpy parts the cells of a row by spaces alone, and may wrap the row.
            is_spaced = bracket == "[" and all(item.is_bare for item in items)
            cells = [item.text for item in items]
            if is_spaced and (len(cells) == 1 or items[0].line != items[1].line):
                cells = " ".join(cells).split()
            if not is_spaced:
                are_edges = True

            # A set has no order, and nor has an edge of an undirected graph.
            if bracket == "{" or is_undirected_view:
                cells.append("--")
            rows.append(Row(items[0].line, cells))

    if rows:
        return PrintedList(rows, are_edges)
    if groups or _COLLECTION.match(body):
        raise GraphFormatError(
            "This is printed from a program, but is no list of edges such as "
            "[('a', 'b'), ('b', 'c')], and no matrix. If you have the object itself, "
            "use from_edges or from_adjacency."
        )
    return None


def _spelt_edges(items: list[_Item]) -> list[Row]:
    """Return a row for each item if all are edges such as "a --> b", or else none."""
    rows = []
    for item in items:
        edge = _SPELT.fullmatch(unlisted(item.text))
        if not edge or _WEIGHT.search(item.text):
            return []
        rows.append(Row(item.line, list(edge.groups())))
    return rows


def _innermost(text: str, line: int) -> list[_Brackets]:
    """List the brackets that hold items, or none unless they account for all the text.

    They go two deep at most, and none holds both items and brackets.
    """
    groups: list[_Brackets] = []
    stack: list[_Brackets] = []  # the brackets that are open
    has_closed = False  # whether the innermost of them has held another
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            return []
        kind = token.lastgroup
        position = token.end()
        line += token[0].count("\n")
        if kind is None:  # a comma
            continue
        if kind == "open":
            if len(stack) == 2 or (stack and stack[-1].items):
                return []
            stack.append(_Brackets(token[kind], len(stack), []))
            has_closed = False
        elif not stack:
            return []
        elif kind == "close":
            closed = stack.pop()
            has_closed = True
            if closed.items:
                groups.append(closed)
        elif has_closed:
            return []
        else:
            is_bare = kind == "bare"
            item = _Item(line, _unquoted(token[kind].strip()), is_bare)
            stack[-1].items.append(item)
    return [] if stack else groups


def _unquoted(item: str) -> str:
    if item[:1] not in ("'", '"'):
        return item
    if "\\" in item:
        with suppress(SyntaxError, ValueError):
            return str(literal_eval(item))
    return item[1:-1]
