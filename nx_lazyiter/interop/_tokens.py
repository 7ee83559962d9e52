"""Cutting DOT and dagitty text into words, marks and signs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import GraphFormatError

# Repeats are possessive, so that no pattern keeps a trail to go back along.
COMMENT = r"//[^\n]*+|\#[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/"
_SHARED = {
    "mark": "<->|@->|<-@|@-@|@--|--@|->|<-|--",
    "word": r"[\w.\u00a1-\u167f\u1681-\u1fff\u3001-\ufefe]++",  # see _stray_symbol
    "number": "-[0-9.]++",
}
_DAGITTY = _SHARED | {
    "space": r"\s++",
    "quoted": r'"(?:[^"\\\x00-\x1f\x7f]++|\\"|\\\n*+)*+"',
    "sign": r"[\[\]{};,=+]",
    "other": ".",
}
_DOT = _SHARED | {
    "space": rf"(?:\s++|{COMMENT})++",
    "quoted": r'"(?:[^"\\]++|\\[\s\S])*+"',
    "sign": r"[\[\]{};,=+:]",
    "html": "<",
    "other": ".",
}
_PATTERNS = [
    re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in table.items()))
    for table in (_DAGITTY, _DOT)
]
_ANGLE = re.compile("[<>]")


class Token(NamedTuple):
    """A piece of text. A sign is its own kind, and quotes are already taken off."""

    kind: str
    text: str
    line: int


def tokens(text: str, is_dot: bool) -> Iterator[Token]:
    """Yield the tokens, and last one of the kind ``"end"``."""
    position, line, pattern = 0, 1, _PATTERNS[is_dot]
    while match := pattern.match(text, position):
        kind, found = str(match.lastgroup), match[0]
        if kind == "word" and (symbol := _stray_symbol(found)):
            kind, found = "other", symbol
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
