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
from .tokens import COMMENT, DOT_STRING, Dialect, Token, tokens

MAX_NESTING = 100
RESERVED = ("graph", "node")

_GAP = rf"(?:\s++|{COMMENT})*+"  # any white space and comments
# The name of a graph, if it has one: G1, or strings that are joined as in "a" + "b".
_GRAPH_NAME = rf"(?:(?:{DOT_STRING}[\s+]*+)++|[\w.]++|[^\s\x00-\x7f]++)*+"
# "dag {" or "strict digraph G1 {". The group is the kind of graph.
_OPENING = re.compile(
    rf"{_GAP}(?:strict\b{_GAP})?(digraph|graph|p?dag|mag|pag)\b{_GAP}"
    rf"{_GRAPH_NAME}{_GAP}\{{",
    re.IGNORECASE,
)
# Lines that hold only a web address, such as "dagitty.net/mOWOV4V".
_ADDRESSES = re.compile(r"(?:\s*+(?:https?://|www\.|dagitty\.net/)\S++[ \t]*+\n)++")
# Graphviz adds the default label="\N" to its output, on a line that begins with a tab.
_BY_GRAPHVIZ = re.compile(r'^\t(?:node \[|\t)label="\\N"', re.MULTILINE)
# What a word processor makes of "--", "->" and quotes: dashes, arrows and curly quotes.
_TYPESET = re.compile("[\u2013\u2014\u201c-\u201e\u2190-\u21ff\u2212\u27f5-\u27ff]")
_HTML_TAG = re.compile("<[^<>]*>")  # such as "<b>" or "</b>"
# The defaults that say something about the graph, and not only about its looks.
_INHERITED = {
    "node": ("label", "latent", "observed", "selected"),
    "edge": ("dir", "arrowhead", "arrowtail", "style"),
}


_Defaults = dict[str, dict[str, Any]]


def kind_of(text: str) -> str | None:
    """Return the word before the outer braces, if the text opens with one."""
    match = _OPENING.match(text)
    return match[1].lower() if match else None


def without_address(text: str) -> str:
    """Blank a web address above the opening brace's line, where it is a title."""
    match = _ADDRESSES.match(text)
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
    members: dict[str, None]  # the nodes that it mentions, as an ordered set
    subgraphs: dict[str, "_Scope"]


def _empty_scope(depth: int) -> _Scope:
    return _Scope(depth, defaults={"node": {}, "edge": {}}, members={}, subgraphs={})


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
        self.doubts: list[str] = []
        self.kind = kind_of(text)
        self.is_dot = self.kind in ("digraph", "graph")
        self._node_lists = node_lists and self.is_dot
        self._expansion = 0  # the edges and attributes that the text does not spell out

        # The grammar needs only one token of lookahead.
        self._dialect = self._dialect_of(text)
        self._stream = tokens(text, self._dialect)
        self._next = next(self._stream)

        self.line = self._next.line
        self.is_strict = self._keyword() == "strict"
        top = _empty_scope(depth=0)
        if self.kind is None:
            self._without_braces(top)
        else:
            self._with_braces(top)

    def _dialect_of(self, text: str) -> Dialect:
        if self.is_dot:
            return "graphviz" if _BY_GRAPHVIZ.search(text) else "dot"
        return "dagitty" if self.kind else "typed"

    def _with_braces(self, top: _Scope) -> None:
        if self.is_strict:
            self._take()
        kind = self._take()
        self.line = kind.line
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

        # A lone word before a brace, as in "dga {", is a wrong kind of graph.
        if self.links or self._next.kind != "{":
            self._statements(top, top.defaults, closing="end")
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
        self._statements(scope, defaults, closing="}")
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
            group = self._end(scope, defaults)
            self._edges(group, scope, defaults)
            return

        name = self._name("a name or '{'")
        if self._skip("="):
            self._graph_attributes(scope)[name] = self._value()
            return
        if self._next.kind == "[":
            # DOT's keywords are bare words in any case, and dagitty's is a name.
            subject = keyword if self.is_dot else name
            if subject == "graph":
                self._attribute_list(self._graph_attributes(scope))
                return
            if self.is_dot and subject in defaults:
                self._set_defaults(subject, scope, defaults)
                return

        nodes = self._nodes(first._replace(text=name), scope, defaults)
        if self._next.kind != "mark":
            given = self._attribute_list({})
            copies = (len(nodes) - 1) * len(given)
            self._grow(copies, first.line)
            for v in nodes:
                self.nodes[v] |= given

        # Edges may follow a node's attributes too, as in "a [exposure] -> b".
        self._edges(nodes, scope, defaults)

    def _set_defaults(self, subject: str, scope: _Scope, defaults: _Defaults) -> None:
        """Read the list after "node" or "edge"."""
        given = self._attribute_list({})
        kept = {key: given[key] for key in _INHERITED[subject] if key in given}
        defaults[subject] |= kept
        scope.defaults[subject] |= kept  # for when this subgraph is opened again

    def _edges(self, left: list[str], scope: _Scope, defaults: _Defaults) -> None:
        """Read the rest of a chain such as ``a -> b -> c [x=1]``, if there is one."""
        # The attributes come last, so the links share two dicts that are filled then.
        attributes = defaults["edge"].copy()
        given: dict[str, Any] = {}
        links = []
        while self._next.kind == "mark":
            _, mark, line = self._take()
            right = self._end(scope, defaults)
            links.append(Link(left, mark, right, line, attributes, given))
            left = right
        if not links:
            return
        attributes |= self._attribute_list(given)

        # Each edge but one needs a copy of the attributes. The edges themselves count
        # only if groups make more of them than there are marks.
        edges = sum(len(link.tails) * len(link.heads) for link in links)
        growth = max(edges - 1, 0) * len(given)
        if edges > len(links):
            growth += edges
        self._grow(growth, links[0].line)
        self.links += links

    def _end(self, scope: _Scope, defaults: _Defaults) -> list[str]:
        """Read one end of an edge, and return the nodes that it mentions."""
        token = self._next
        name = None
        if self.is_dot and self._keyword() == "subgraph":
            self._take()
            if self._next.kind != "{":
                name = self._name()
        elif token.kind != "{":
            token = token._replace(text=self._name("a name or '{'"))
            return self._nodes(token, scope, defaults)

        inner = _empty_scope(scope.depth + 1)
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
            if self.is_dot:
                is_reserved = kind == "word" and name.lower() in RESERVED
            else:
                is_reserved = name in RESERVED
            if is_reserved:
                raise GraphFormatError(f"The format reserves the name {name!r}.", line)
            if name not in self.nodes:
                self.nodes[name] = defaults["node"].copy()
                if kind == "word" and self._dialect == "dot" and _TYPESET.search(name):
                    self.doubts.append(
                        f"Line {line}: {show(name)} is read as a name, as in Graphviz. "
                        "If it is one, put it in quotes. An edge needs a plain '->', "
                        "and quotes must be plain too."
                    )
            if kind == "word" and name.removesuffix(".0").isdigit():
                self.numerals.add(name)
            scope.members[name] = None
            found.append(name)
            while self._skip(":"):
                self._name("a port")
            if not (self._node_lists and self._skip(",")):
                return found
            token = self._next._replace(text=self._name())

    def _graph_attributes(self, scope: _Scope) -> dict[str, Any]:
        """Return where they go. In DOT, those of a subgraph are thrown away."""
        if self.is_dot and scope.depth > 0:
            return {}
        return self.attributes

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
            untagged = _HTML_TAG.sub("", self._take().text)
            shown = html.unescape(untagged).strip()
            return shown.replace("\\", "\\\\").replace("&", "&amp;")
        if self._next.kind == "number":
            return self._take().text
        return self._name("a value")

    def _name(self, wanted: str = "a name") -> str:
        kind = self._next.kind
        if kind == "word" or (self.is_dot and kind in ("number", "html")):
            return self._take().text

        # Strings may be joined, as in "a" + "b".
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
        self._next = next(self._stream, token)  # the last token, "end", stays
        return token

    def _skip(self, *kinds: str) -> bool:
        """Take the next token if it is of one of these kinds, and tell if it was."""
        if self._next.kind not in kinds:
            return False
        self._take()
        return True

    def _fail(self, wanted: str) -> NoReturn:
        kind, text, line = self._next
        found = "the end of the text" if kind == "end" else show(text)
        raise GraphFormatError(f"Expected {wanted}, but found {found}.", line)
