"""Cutting DOT and dagitty text into words, marks and signs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...errors import GraphFormatError

# Repeats are possessive, so that no pattern keeps a trail to go back along.
COMMENT = (
    r"//[^\n]*+"  # // to the end of the line
    r"|\#[^\n]*+"  # likewise after #
    r"|/\*(?:[^*]++|\*(?!/))*+\*/"  # /* over any number of lines */
)
DOT_STRING = r'"(?:[^"\\]++|\\[\s\S])*+"'  # "a \"b\"", in which \ escapes any character
# dagitty's strings hold no control character, except for line ends after a backslash.
_DAGITTY_STRING = r'"(?:[^"\\\x00-\x1f\x7f]++|\\"|\\\n*+)*+"'
_MARKS = "<->|@->|<-@|@-@|@--|--@|->|<-|--"  # in which "@" is a circle

# Each dialect has a pattern for each kind of token. The first that matches wins.
_DAGITTY = {
    "mark": _MARKS,
    # "x_1.a", with most of Unicode as letters. See _stray_symbol.
    "word": r"[\w.\u00a1-\u167f\u1681-\u1fff\u3001-\ufefe]++",
    "number": "-[0-9.]++",  # "-0.5". Without its sign, a number is a word.
    "space": r"\s++",
    "quoted": _DAGITTY_STRING,
    "sign": r"[\[\]{};,=+]",
    "other": ".",
}
# Without braces, people also type Tetrad's marks, real arrows, and a lone hyphen.
# "o->", "o-o", "<-o", "--o" and "-" are marks only between spaces.
_SPACED_MARKS = r"(?<=\s)(?:o-[>o]|[<-]-o|-)(?=\s)"
_TYPED = _DAGITTY | {
    "mark": rf"<--|-->|---|{_SPACED_MARKS}|[→←↔]|{_MARKS}",
    "space": r"(?:\s++|(?<=\s)\#[^\n]*+)++",  # with any comment, as in "a -> b # why"
}
# To Graphviz, every character past ASCII is a letter. But a no-break space beside a
# name is far more often a space that was pasted, unless Graphviz wrote the text.
_LETTER = r"(?:[\w.]|[^\x00-\x7f\s])"
_UNICODE_SPACE = r"[^\x00-\x7f\S]"  # white space past ASCII, such as a no-break space
_KEYWORD = r"(?i:strict|(?:di|sub)?graph)(?=\s)"  # "digraph" before any kind of space
_DOT = {
    "mark": _MARKS,
    "word": rf"{_KEYWORD}|{_LETTER}++(?:{_UNICODE_SPACE}++{_LETTER}++)*+",
    "number": "-[0-9.]++",
    "space": rf"(?:\s++|{COMMENT})++",
    "quoted": DOT_STRING,
    "sign": r"[\[\]{};,=+:]",
    "html": "<",
    "other": ".",
}
# In Graphviz's own output, only ASCII's white space parts words.
_GRAPHVIZ = _DOT | {
    "word": r"(?:[\w.]|[^\x00-\x7f])++",
    "space": rf"(?:[\t-\r ]++|{COMMENT})++",
}


def _any_token(kinds: dict[str, str]) -> re.Pattern[str]:
    """Join the patterns into one, with a group that is named for each kind."""
    groups = [f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()]
    return re.compile("|".join(groups))


Dialect = Literal["dagitty", "typed", "dot", "graphviz"]
_PATTERNS = {
    "dagitty": _any_token(_DAGITTY),
    "typed": _any_token(_TYPED),
    "dot": _any_token(_DOT),
    "graphviz": _any_token(_GRAPHVIZ),
}
_ANGLE = re.compile("[<>]")
# A backslash at the end of a line joins it to the next. The group is what to keep: in
# DOT, two backslashes are a pair, so the second joins nothing.
_DOT_CONTINUATION = re.compile(r"(\\\\)|\\\n")
_DAGITTY_CONTINUATION = re.compile(r"()\\\n+")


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
    while True:
        match = pattern.match(text, position)
        if match is None:  # only at the end, since every character is some token
            break
        kind = str(match.lastgroup)
        found = match[0]
        if kind == "word" and not is_dot:
            symbol = _stray_symbol(found)
            if symbol:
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
    if "\\\n" in text:
        continuation = _DOT_CONTINUATION if is_dot else _DAGITTY_CONTINUATION
        text = continuation.sub(r"\1", text)
    return text.replace('\\"', '"')


def _stray_symbol(word: str) -> str:
    r"""Return the first character that is no letter, combining mark or number, if any.

    Many scripts need combining marks, which \w lacks. So the pattern for a word is
    wide, and lets such symbols through.
    """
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
