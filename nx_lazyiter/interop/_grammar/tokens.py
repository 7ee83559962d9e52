"""Cutting DOT and dagitty text into words, marks and signs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

from ...errors import GraphFormatError

# Repeats are possessive, so that no pattern keeps a trail to go back along.
COMMENT = r"//[^\n]*+|\#[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/"
_MARKS = "<->|@->|<-@|@-@|@--|--@|->|<-|--"
_DAGITTY = {
    "mark": _MARKS,
    "word": r"[\w.\u00a1-\u167f\u1681-\u1fff\u3001-\ufefe]++",  # see _stray_symbol
    "number": "-[0-9.]++",
    "space": r"\s++",
    "quoted": r'"(?:[^"\\\x00-\x1f\x7f]++|\\"|\\\n*+)*+"',
    "sign": r"[\[\]{};,=+]",
    "other": ".",
}
# Without braces, people also type Tetrad's marks, real arrows, and a lone hyphen.
_TYPED = _DAGITTY | {
    "mark": rf"<--|-->|---|(?<=\s)(?:o-[>o]|[<-]-o|-)(?=\s)|[→←↔]|{_MARKS}",
    "space": r"(?:\s++|(?<=\s)\#[^\n]*+)++",
}
# To Graphviz, every character past ASCII is a letter. But a no-break space beside a
# name is far more often a space that was pasted, unless Graphviz wrote the text.
_LETTER = r"(?:[\w.]|[^\x00-\x7f\s])"
_DOT = {
    "mark": _MARKS,
    "word": r"(?i:strict|(?:di|sub)?graph)(?=\s)"
    rf"|{_LETTER}++(?:[^\x00-\x7f\S]++{_LETTER}++)*+",
    "number": "-[0-9.]++",
    "space": rf"(?:\s++|{COMMENT})++",
    "quoted": r'"(?:[^"\\]++|\\[\s\S])*+"',
    "sign": r"[\[\]{};,=+:]",
    "html": "<",
    "other": ".",
}
_GRAPHVIZ = _DOT | {
    "word": r"(?:[\w.]|[^\x00-\x7f])++",
    "space": rf"(?:[\t-\r ]++|{COMMENT})++",
}
Dialect = Literal["dagitty", "typed", "dot", "graphviz"]
_PATTERNS = {
    dialect: re.compile("|".join(f"(?P<{kind}>{x})" for kind, x in table.items()))
    for dialect, table in zip(
        get_args(Dialect), (_DAGITTY, _TYPED, _DOT, _GRAPHVIZ), strict=True
    )
}
_ANGLE = re.compile("[<>]")


class Token(NamedTuple):
    """A piece of text. A sign is its own kind, and quotes are already taken off."""

    kind: str
    text: str
    line: int


def tokens(text: str, dialect: Dialect) -> Iterator[Token]:
    """Yield the tokens, and last one of the kind ``"end"``."""
    position = 0
    line = 1
    pattern = _PATTERNS[dialect]
    is_dot = dialect in ("dot", "graphviz")
    while match := pattern.match(text, position):
        kind = str(match.lastgroup)
        found = match[0]
        if kind == "word" and not is_dot and (symbol := _stray_symbol(found)):
            kind = "other"
            found = symbol
        if kind == "other":
            is_open = found == '"' or text.startswith("/*", position)
            advice = "It is never closed." if is_open else "In a name, it needs quotes."
            raise GraphFormatError(f"Unexpected {found!r}. {advice}", line)
        if kind == "html":
            found = text[position : _end_of_html(text, position, line)]
            yield Token(kind, found[1:-1], line)
        elif kind == "quoted":
            yield Token(kind, _unquoted(found, is_dot), line)
        elif kind != "space":
            yield Token(found if kind == "sign" else kind, found, line)
        position += len(found)
        line += found.count("\n")
    yield Token("end", "", text.rstrip().count("\n") + 1)


def _unquoted(quoted: str, is_dot: bool) -> str:
    text = quoted[1:-1]
    if "\\\n" in text:  # a line that goes on; in DOT, two backslashes are a pair
        text = re.sub(r"(\\\\)|\\\n" if is_dot else r"()\\\n+", r"\1", text)
    return text.replace('\\"', '"')


def _stray_symbol(word: str) -> str:
    r"""Many scripts need combining marks, which \w lacks. So the pattern is wide."""
    if not word.isascii():
        for character in word.replace(".", "").replace("_", ""):
            if unicodedata.category(character)[0] not in "LMN":
                return character
    return ""


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise GraphFormatError("Unexpected '<'. It is never closed.", line)
