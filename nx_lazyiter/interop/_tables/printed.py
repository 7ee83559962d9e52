"""Edges and matrices as programs print them, and as people list them."""

import re
from ast import literal_eval
from contextlib import suppress
from typing import NamedTuple

from ...errors import GraphFormatError
from .._grammar.typed import unlisted, without_remarks
from .._text.grid import Row

_OPENING = re.compile(  # a title or a variable, and then a class, may come first
    r"\s*+(?:(?:Out ?\[\d++\]|[\w .]++)[:=]\s*+(?=\[\s*+[(\['\"]|\w++\(\[))?"
    r"(?P<name>(?:(?:Out|In)?(?:Multi)?Edge(?:Data)?View|array|matrix)\((?=\[))?"
    r"(?=[\[{(])"
)
_NUMPY_SCALAR = re.compile(r"np\.\w++\(('[^'\n]*+'|[\w.+-]++)\)")
_TOKEN = re.compile(
    r"""\s*+(?:
    (?P<quoted>'(?:[^'\\\n]++|\\.)*+'|"(?:[^"\\\n]++|\\.)*+")
    |(?P<attributes>(?<=[,\s])\{(?:\}|'[^'\n]*+':[^{}]*+\}))
    |(?P<open>[\[({])|(?P<close>[\])}])|,
    |(?P<bare>[^,'"\[\](){}\n]++)
    )""",
    re.VERBOSE,
)
_SPELT = re.compile(
    r"(.+?) ?((?<= )(?:[<o-]-[>o-]|-)(?= )|<?-++>|<-++|---?|[→←↔]) ?(.+)"
)
_WEIGHT = re.compile(r"[ :(]-?\d*+\.\d++\)?$")  # which would pass for part of a name


class _Item(NamedTuple):
    line: int
    text: str
    is_bare: bool


class _Brackets(NamedTuple):
    opening: str
    depth: int
    items: list[_Item]


def printed_rows(text: str) -> tuple[list[Row], bool] | None:
    """Return the rows of a printed list, and whether they can only be edges.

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
        body = re.sub(r"(?:,\s*+dtype=[\w<'.]++)?\)\Z", "", body)
    groups = _innermost(body, text.count("\n", 0, opening.end()) + 1)
    rows = []
    is_edges = False
    for bracket, depth, items in groups:
        edges = [_SPELT.fullmatch(unlisted(item.text)) for item in items]
        is_spelt = all(edges) and not any(_WEIGHT.search(x.text) for x in items)
        if bracket != "(" and not depth and is_spelt:
            pairs = zip(items, filter(None, edges), strict=True)
            rows += [Row(item.line, [*edge.groups()]) for item, edge in pairs]
            is_edges = True
        elif bracket == "(" or depth or len(groups) > 1:
            # numpy parts the cells of a row by spaces alone.
            is_spaced = bracket == "[" and all(item.is_bare for item in items)
            cells = [item.text for item in items]
            if is_spaced and (len(cells) == 1 or items[0].line != items[1].line):
                cells = " ".join(cells).split()
            # A set has no order, and nor has an edge in the view of an nx.Graph.
            has_no_order = bracket == "{" or name.startswith(("Edge", "MultiEdge"))
            rows.append(Row(items[0].line, cells + ["--"] * has_no_order))
            is_edges |= not is_spaced
    if not rows and (groups or re.match(r"[\[{(]\s*+(?:['\"\[(]|\w++:)", body)):
        raise GraphFormatError(
            "This is printed from a program, but is no list of edges such as "
            "[('a', 'b'), ('b', 'c')], and no matrix. If you have the object itself, "
            "use from_edges or from_adjacency."
        )
    return (rows, is_edges) if rows else None


def _innermost(text: str, line: int) -> list[_Brackets]:
    """List the brackets that hold items, or none unless they account for all the text.

    They go two deep at most, and none holds both items and brackets.
    """
    groups: list[_Brackets] = []
    stack: list[_Brackets] = []
    position, has_closed = 0, False  # whether the open bracket has held another
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            return []
        kind = token.lastgroup
        position = token.end()
        line += token[0].count("\n")
        if kind == "open":
            if len(stack) == 2 or (stack and stack[-1].items):
                return []
            stack.append(_Brackets(token[kind], len(stack), []))
            has_closed = False
        elif kind and (not stack or (has_closed and kind != "close")):
            return []
        elif kind == "close":
            closed = stack.pop()
            has_closed = True
            groups += [closed] if closed.items else []
        elif kind:
            item = _Item(line, _unquoted(token[kind].strip()), kind == "bare")
            stack[-1].items.append(item)
    return [] if stack else groups


def _unquoted(item: str) -> str:
    if item[:1] not in ("'", '"'):
        return item
    if "\\" in item:
        with suppress(SyntaxError, ValueError):
            return str(literal_eval(item))
    return item[1:-1]
