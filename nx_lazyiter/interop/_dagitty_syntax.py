"""The grammar of dagitty text.

::

    file       = ["strict"] kind [name] group
    group      = "{" {statement [";" | ","]} "}"
    statement  = name "=" value | end {mark end} [attributes]
    end        = name | group
    attributes = "[" {name ["=" value] [";" | ","]} "]"
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

from ..errors import GraphFormatError, show
from ._files import MAX_EXPANSION

MAX_NESTING = 100
RESERVED = ("graph", "node")

_PLAIN = r'[^"\\\x00-\x1f\x7f]*'
_PATTERNS = {
    "space": r"\s+",
    "mark": "<->|@->|<-@|@-@|@--|--@|->|<-|--",
    "word": r"[\w.\u00a1-\u167f\u1681-\u1fff\u3001-\ufefe]+",  # see _tokens
    "number": "-[0-9.]+",
    "quoted": rf'"{_PLAIN}(?:\\(?:"|\n+|(?!["\n])){_PLAIN})*"',
    "sign": r"[\[\]{};,=+]",
    "other": ".",
}
_TOKEN = re.compile("|".join(f"(?P<{k}>{p})" for k, p in _PATTERNS.items()))


class _Token(NamedTuple):
    kind: str  # a sign is its own kind
    text: str
    line: int


class Link(NamedTuple):
    """A mark between two ends, which stands for an edge between each pair."""

    tails: list[str]
    mark: str
    heads: list[str]
    line: int
    attributes: dict[str, Any]


class Parser:
    """Reads a whole text into ``nodes``, ``links`` and the graph's ``attributes``.

    Groups are counted but not expanded, so that too large a graph is refused quickly.
    """

    def __init__(self, text: str) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}
        self.links: list[Link] = []
        self.attributes: dict[str, Any] = {}
        self._expansion = 0
        self._stream = _tokens(text)
        self._next = next(self._stream)
        if self._next.text.lower() == "strict":
            self._take()
        self.kind, self.line = self._next.text.lower(), self._next.line
        if self.kind not in ("dag", "pdag", "digraph", "graph", "mag", "pag"):
            self._fail("'dag {' or 'pdag {'")
        self._take()
        if self._next.kind in ("word", "quoted"):
            self.attributes["name"] = self._name()
        self._group(depth=0)
        if self._next.kind != "end":
            self._fail("nothing after the last '}'")

    def _group(self, depth: int) -> list[str]:
        """Read a group, and return the nodes that it mentions."""
        if depth > MAX_NESTING:
            raise GraphFormatError(
                f"Groups are nested past the limit of {MAX_NESTING}.", self._next.line
            )
        if not self._skip("{"):
            self._fail("'{'")
        members: dict[str, None] = {}
        while not self._skip("}"):
            if self._next.kind == "end":
                self._fail("'}'")
            if not self._skip(";", ","):
                members.update(dict.fromkeys(self._statement(depth)))
        return list(members)

    def _statement(self, depth: int) -> list[str]:
        line = self._next.line
        if self._next.kind == "{":
            left = self._group(depth + 1)
        else:
            name = self._name("a name or '{'")
            if self._skip("="):
                self.attributes[name] = self._value()
                return []
            if name == "graph" and self._next.kind == "[":
                self._attribute_list(self.attributes)
                return []
            left = self._node(name, line)
            if self._next.kind != "mark":
                self._attribute_list(self.nodes[name])
        members, links, attributes = left.copy(), [], dict[str, Any]()
        while self._next.kind == "mark":
            _, mark, line = self._take()
            if self._next.kind == "{":
                right = self._group(depth + 1)
            else:
                right = self._node(self._name("a name or '{'"), line)
            links.append(Link(left, mark, right, line, attributes))
            members += right
            left = right
        if links:
            self._attribute_list(attributes)
            self._count(links)
        return members

    def _count(self, links: list[Link]) -> None:
        edges = sum(len(link.tails) * len(link.heads) for link in links)
        if edges > len(links):
            self._expansion += edges
        self._expansion += max(edges - 1, 0) * len(links[0].attributes)
        if self._expansion > MAX_EXPANSION:
            raise GraphFormatError(
                f"Groups expand past the limit of {MAX_EXPANSION:,} edges.",
                links[0].line,
            )
        self.links += links

    def _node(self, name: str, line: int) -> list[str]:
        if name in RESERVED:
            raise GraphFormatError(f"dagitty reserves the name {name!r}.", line)
        self.nodes.setdefault(name, {})
        return [name]

    def _attribute_list(self, attributes: dict[str, Any]) -> None:
        if self._skip("["):
            while not self._skip("]"):
                key = self._name("an attribute or ']'")
                attributes[key] = self._value() if self._skip("=") else True
                self._skip(";", ",")

    def _value(self) -> str:
        return (
            self._take().text if self._next.kind == "number" else self._name("a value")
        )

    def _name(self, wanted: str = "a name") -> str:
        if self._next.kind == "word":
            return self._take().text
        pieces: list[str] = []
        while not pieces or self._skip("+"):
            if self._next.kind != "quoted":
                self._fail(wanted)
            pieces.append(re.sub(r'\\\n+|\\(")', r"\1", self._take().text[1:-1]))
        return "".join(pieces)

    def _take(self) -> _Token:
        token, self._next = self._next, next(self._stream)
        return token

    def _skip(self, *kinds: str) -> bool:
        return self._next.kind in kinds and bool(self._take())

    def _fail(self, wanted: str) -> NoReturn:
        kind, text, line = self._next
        found = "the end of the text" if kind == "end" else show(text)
        raise GraphFormatError(f"Expected {wanted}, but found {found}.", line)


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind, found = str(match.lastgroup), match[0]
        if kind == "word" and not found.isascii():
            # Many scripts need combining marks, which \w lacks. So the pattern is wide,
            # and symbols such as a typographic arrow are caught here.
            for character in found.replace(".", "").replace("_", ""):
                if unicodedata.category(character)[0] not in "LMN":
                    kind, found = "other", character
        if kind == "other":
            advice = (
                "It is never closed." if found == '"' else "In a name, it needs quotes."
            )
            raise GraphFormatError(f"Unexpected {found!r}. {advice}", line)
        if kind != "space":
            yield _Token(found if kind == "sign" else kind, found, line)
        line += found.count("\n")
    yield _Token("end", "", text.rstrip().count("\n") + 1)
