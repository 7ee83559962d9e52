"""The grammar of Graphviz's DOT, and of dagitty's text, which descends from it.

::

    file       = ["strict"] kind [name] group | {statement}
    group      = "{" {statement [";" | ","]} "}"
    statement  = name "=" name | default attributes | end {mark end} [attributes]
    end        = node {"," node} | ["subgraph" [name]] group
    node       = name {":" name}
    attributes = "[" {name ["=" name] [";" | ","]} "]" [attributes]

Only DOT has comments, ports, subgraphs, lists of nodes, and defaults for nodes and
edges. Only dagitty may leave out the outer braces.
"""

import html
import re
from typing import Any, NamedTuple, NoReturn

from ..._boundary.messages import show
from ...errors import GraphFormatError
from .._text.files import MAX_EXPANSION
from .tokens import COMMENT, Dialect, Token, tokens

MAX_NESTING = 100
RESERVED = ("graph", "node")

_GAP = rf"(?:\s++|{COMMENT})*+"
_OPENING = re.compile(
    rf"{_GAP}(?:strict\b{_GAP})?(digraph|graph|p?dag|mag|pag)\b{_GAP}"
    rf'(?:(?:"(?:[^"\\]++|\\[\s\S])*+"[\s+]*+)++|[\w.]++|[^\s\x00-\x7f]++)*+{_GAP}\{{',
    re.IGNORECASE,
)
_BY_GRAPHVIZ = re.compile(
    r'^\t(?:node \[|\t)label="\\N"', re.MULTILINE
)  # it adds this line
_TYPESET = re.compile("[\u2013\u2014\u201c-\u201e\u2190-\u21ff\u2212\u27f5-\u27ff]")
# The defaults that say something about the graph, and not only about its looks.
_INHERITED = {
    "node": ("label", "latent", "observed", "selected"),
    "edge": ("dir", "arrowhead", "arrowtail", "style"),
}


_Defaults = dict[str, dict[str, Any]]


def kind_of(text: str) -> str | None:
    """Return the word before the outer braces, if the text opens with one."""
    return match[1].lower() if (match := _OPENING.match(text)) else None


def without_address(text: str) -> str:
    """Blank a web address above the opening brace's line, where it is a title."""
    match = re.match(r"(?:\s*+(?:https?://|www\.|dagitty\.net/)\S++[ \t]*+\n)++", text)
    if match and kind_of(text[match.end() :]):
        return "\n" * match[0].count("\n") + text[match.end() :]
    return text


class Link(NamedTuple):
    """A mark between two ends, which stands for an edge between each pair."""

    tails: list[str]
    mark: str
    heads: list[str]
    line: int
    attributes: dict[str, Any]
    given: dict[str, Any]  # those of them that are no defaults


class _Scope(NamedTuple):
    """What holds within one pair of braces."""

    depth: int
    defaults: _Defaults  # for "node" and for "edge"
    members: dict[str, None]
    subgraphs: dict[str, "_Scope"]


class Parser:
    """Reads a whole text into ``nodes``, ``links`` and the graph's ``attributes``.

    Groups are counted but not expanded, so that too large a graph is refused quickly.
    ``numerals`` are the nodes that were written as bare numbers. With ``node_lists``,
    a comma joins nodes; without, it ends a statement. ``doubts`` are about names in
    DOT that were most likely not meant as names.
    """

    def __init__(self, text: str, node_lists: bool) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}
        self.numerals: set[str] = set()
        self.links: list[Link] = []
        self.attributes: dict[str, Any] = {}
        self.kind = kind_of(text)
        self.is_dot = self.kind in ("digraph", "graph")
        self._node_lists = node_lists and self.is_dot
        self._expansion = 0
        self.doubts: list[str] = []
        self._dialect: Dialect = "dagitty" if self.kind else "typed"
        if self.is_dot:
            self._dialect = "graphviz" if _BY_GRAPHVIZ.search(text) else "dot"
        self._stream = tokens(text, self._dialect)
        self._next = next(self._stream)
        self.line = self._next.line
        top = _Scope(0, {"node": {}, "edge": {}}, {}, {})
        self.is_strict = self._keyword() == "strict"
        if self.kind is None:
            self._without_braces(top)
            return
        if self.is_strict:
            self._take()
        self.line = self._take().line
        if self._next.kind != "{":
            self.attributes["name"] = self._name()
        self._group(top, top.defaults)
        while self._skip(";"):
            pass
        if self._next.kind != "end":
            self._fail("nothing after the last '}'")

    def _without_braces(self, top: _Scope) -> None:
        first = self._next
        if first.kind != "end":
            self._statement(top, top.defaults)
        if self.links or self._next.kind != "{":  # else the first word is a wrong kind
            self._statements(top, top.defaults, "end")
        if not self.links:
            self._next = first
            self._fail("'dag {', 'pdag {' or edges such as 'a -> b'")

    def _group(self, scope: _Scope, inherited: _Defaults) -> None:
        if scope.depth > MAX_NESTING:
            raise GraphFormatError(
                f"Groups are nested past the limit of {MAX_NESTING}.", self._next.line
            )
        if not self._skip("{"):
            self._fail("'{'")
        defaults = {k: inherited[k] | scope.defaults[k] for k in inherited}
        self._statements(scope, defaults, "}")
        self._take()

    def _statements(self, scope: _Scope, defaults: _Defaults, closing: str) -> None:
        while self._next.kind != closing:
            if self._next.kind == "end":
                self._fail("'}'")
            if not self._skip(";", ","):
                self._statement(scope, defaults)

    def _statement(self, scope: _Scope, defaults: _Defaults) -> None:
        first = self._next
        keyword = self._keyword()
        if first.kind == "{" or (self.is_dot and keyword == "subgraph"):
            left = self._end(scope, defaults)
        else:
            name = self._name("a name or '{'")
            if self._skip("="):
                self._graph_attributes(scope)[name] = self._value()
                return
            if self._next.kind == "[":
                if (keyword if self.is_dot else name) == "graph":
                    self._attribute_list(self._graph_attributes(scope))
                    return
                if self.is_dot and keyword in defaults:
                    given = self._attribute_list({})
                    kept = {k: given[k] for k in _INHERITED[keyword] if k in given}
                    scope.defaults[keyword] |= kept
                    defaults[keyword] |= kept
                    return
            left = self._nodes(first._replace(text=name), scope, defaults)
            if self._next.kind != "mark":
                given = self._attribute_list({})
                self._grow((len(left) - 1) * len(given), first.line)
                for v in left:
                    self.nodes[v] |= given
        links = []
        attributes = defaults["edge"].copy()
        given = {}
        while self._next.kind == "mark":
            _, mark, line = self._take()
            right = self._end(scope, defaults)
            links.append(Link(left, mark, right, line, attributes, given))
            left = right
        if links:
            attributes |= self._attribute_list(given)
            edges = sum(len(link.tails) * len(link.heads) for link in links)
            copies = max(edges - 1, 0) * len(given)
            self._grow(copies + edges * (edges > len(links)), links[0].line)
            self.links += links

    def _end(self, scope: _Scope, defaults: _Defaults) -> list[str]:
        """Read one end of an edge, and return the nodes that it mentions."""
        token = self._next
        name = None
        if self.is_dot and self._keyword() == "subgraph":
            self._take()
            name = None if self._next.kind == "{" else self._name()
        elif token.kind != "{":
            token = token._replace(text=self._name("a name or '{'"))
            return self._nodes(token, scope, defaults)
        inner = _Scope(scope.depth + 1, {"node": {}, "edge": {}}, {}, {})
        if name is not None:  # a subgraph can be opened again
            inner = scope.subgraphs.setdefault(name, inner)
            self._grow(len(inner.members), token.line)
        self._group(inner, defaults)
        scope.members.update(inner.members)
        return list(inner.members)

    def _nodes(self, token: Token, scope: _Scope, defaults: _Defaults) -> list[str]:
        """Take in a node whose name has been read, and any that follow in its list."""
        found = []
        while True:
            kind, name, line = token
            is_keyword = kind == "word" and name.lower() in RESERVED
            if is_keyword if self.is_dot else name in RESERVED:
                raise GraphFormatError(f"The format reserves the name {name!r}.", line)
            if name not in self.nodes:
                self.nodes[name] = defaults["node"].copy()
                if kind == "word" and self._dialect == "dot" and _TYPESET.search(name):
                    self.doubts.append(
                        f"Line {line}: {show(name)} is read as a name, as in Graphviz. "
                        "If it is one, put it in quotes. An edge needs a plain '->', "
                        "and quotes must be plain too."
                    )
            if kind == "word" and name.isdigit():
                self.numerals.add(name)
            scope.members[name] = None
            found.append(name)
            while self._skip(":"):
                self._name("a port")
            if not (self._node_lists and self._skip(",")):
                return found
            token = self._next._replace(text=self._name())

    def _graph_attributes(self, scope: _Scope) -> dict[str, Any]:
        return {} if self.is_dot and scope.depth else self.attributes

    def _grow(self, items: int, line: int) -> None:
        self._expansion += items
        if self._expansion > MAX_EXPANSION:
            raise GraphFormatError(
                f"Groups expand past the limit of {MAX_EXPANSION:,} edges.", line
            )

    def _attribute_list(self, attributes: dict[str, Any]) -> dict[str, Any]:
        while self._skip("["):
            while not self._skip("]"):
                key = self._name("an attribute or ']'")
                attributes[key] = self._value() if self._skip("=") else True
                self._skip(";", ",")
        return attributes

    def _value(self) -> str:
        if self._next.kind == "html":  # what it shows, written as a plain label is
            shown = html.unescape(re.sub("<[^<>]*>", "", self._take().text)).strip()
            return shown.replace("\\", "\\\\").replace("&", "&amp;")
        if self._next.kind == "number":
            return self._take().text
        return self._name("a value")

    def _name(self, wanted: str = "a name") -> str:
        kind = self._next.kind
        if kind == "word" or (self.is_dot and kind in ("number", "html")):
            return self._take().text
        pieces: list[str] = []
        while not pieces or self._skip("+"):
            if self._next.kind != "quoted":
                self._fail(wanted)
            pieces.append(self._take().text)
        return "".join(pieces)

    def _keyword(self) -> str:
        return self._next.text.lower() if self._next.kind == "word" else ""

    def _take(self) -> Token:
        token = self._next
        self._next = next(self._stream, self._next)
        return token

    def _skip(self, *kinds: str) -> bool:
        return self._next.kind in kinds and bool(self._take())

    def _fail(self, wanted: str) -> NoReturn:
        kind, text, line = self._next
        found = "the end of the text" if kind == "end" else show(text)
        raise GraphFormatError(f"Expected {wanted}, but found {found}.", line)
