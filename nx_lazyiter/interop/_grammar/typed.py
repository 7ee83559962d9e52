"""Edges as people type them: dagitty's grammar without braces, in a list."""

import re
from collections.abc import Iterator

from ..._boundary.mark_words import MEANINGS
from ..._boundary.messages import show
from .._text.column_titles import remark_doubts
from .dot_syntax import Parser
from .tokens import Token, tokens

_MARK = r"(?:[<o-]-[>o-]|<-|->|--|[→←↔])"  # such as "o->", "<-" or "→"
# The "1. " of "1. a -> b", or the "- " of "- a -> b".
_ITEM_NUMBER = re.compile(
    rf"""^[ ]*+(?:\d++[.)]|[-*•])[ \t]++  # "1." or a bullet,
    (?=[^,\t|\n]*+$)(?!{_MARK}|-[ ])  # in no table, and not itself a name,
    (?=.*?(?:{_MARK}|[ ]-[ ]))  # before an edge""",
    re.MULTILINE | re.VERBOSE,
)
# A line of Tetrad's, such as "a --> b dd nl [no edge]:0.1;[a --> b]:0.9".
_PROPERTIES = re.compile(
    r"^(\S++ [<o-]-[>o-] \S++)(?= )"  # the edge,
    r"(?: (?:dd|nl|pd|pl))*+"  # letters for its properties,
    r"(?: \[[^\]\n]*+\]:.*)?$",  # and the shares of a bootstrap
    re.MULTILINE,
)
# R's label of a row, "[1,]", or its line of column labels, "[,1] [,2]".
_R_LABELS = re.compile(r"^ *+(?:\[\d++,\](?= )|(?:\[,\d++\] *+)++$)", re.MULTILINE)
# A line that opens with "#", "%", "//" or Markdown's fence.
_COMMENT = re.compile(r"^[ \t]*+(?:[#%]|//|```).*", re.MULTILINE)
# A first line such as "My edges:".
_TITLE = re.compile(
    r"\A(\s*+)"  # any blank lines,
    r'(?!.*(?:["<>\[]|--| - ))'  # and then one with no quote, bracket or mark,
    r"(.*:)[ \t]*+$",  # which ends in a colon
    re.MULTILINE,
)
_AFTER_AN_EDGE = re.compile(r"[ \t](?:#|//).*")  # the " # why" of "a -> b # why"
# A comment such as "%fat -> bmi", whose sign may be the start of a name.
_MAY_BE_NAME = re.compile(rf"^[ \t]*+[#%]\w.*{_MARK}.*", re.MULTILINE)
_DOT_KEYS = {"dir", "arrowhead", "arrowtail", "style"}
_NAMES = "word", "quoted"


def unlisted(text: str) -> str:
    """Take off what only counts the lines: "1." before an edge, and R's "[1,]"."""
    text = _ITEM_NUMBER.sub("", text)
    text = _PROPERTIES.sub(r"\1", text)
    return _R_LABELS.sub("", text)


def without_remarks(text: str) -> str:
    """Blank the comments and the title. The other lines keep their numbers."""
    text = _COMMENT.sub("", text)
    return _TITLE.sub(r"\1", text)


def remarks(text: str) -> list[str]:
    """List the title and the comments, those at the end of a line too."""
    rest = _COMMENT.sub("", text)
    titles = [title for _, title in _TITLE.findall(rest)]
    return [*titles, *_COMMENT.findall(text), *_AFTER_AN_EDGE.findall(rest)]


def typed_doubts(text: str, edges: str, parsed: Parser) -> Iterator[str]:
    """Find where the grammar most likely differs from what was meant.

    ``edges`` is the text without its remarks, as it was parsed.
    """
    for line in _MAY_BE_NAME.findall(text):
        yield (
            f"{show(line.strip())} is skipped as a comment. If it is one, put a space "
            "after its first sign. If it begins with a name, put that in double quotes."
        )
    has_lines = any(MEANINGS.get(link.mark) == "--" for link in parsed.links)
    yield from remark_doubts(remarks(text), has_arrows=True, has_lines=has_lines)
    yield from _token_doubts(edges, parsed)
    yield from _attribute_doubts(parsed)


def _token_doubts(edges: str, parsed: Parser) -> Iterator[str]:
    """Doubt an edge that spans lines, and a name that seems to be left over."""
    ends = {v for link in parsed.links for v in (*link.tails, *link.heads)}
    lines_with_edges = {link.line for link in parsed.links}
    for before, token, after in _outside_brackets(edges):
        beside = {before.kind, after.kind}
        where = f"Line {token.line}: "
        if token.kind == "mark" and not before.line == token.line == after.line:
            yield f"{where}An edge goes on in another line. If it is one, join them."
        elif token.kind == after.kind == "word" and token.line == after.line:
            yield (
                f"{where}{show(token.text)} and {show(after.text)} are read as two "
                "nodes. A name with spaces needs double quotes. If they are two, put "
                "';' between them."
            )
        elif token.kind not in _NAMES:
            continue
        elif beside & {"mark", "=", "+"} or after.kind == "[":
            continue  # the name is part of an edge or a setting, or has attributes
        elif "," in beside and token.line in lines_with_edges:
            yield (
                f"{where}{show(token.text)} gets no edge from this line. For several "
                "ends, write a -> {b c}. If it has none, put it on a line of its own."
            )
        elif token.kind == "word" and token.text not in ends:
            yield (
                f"{where}{show(token.text)} is read as a node with no edge. If it is "
                "one, put it in double quotes; if it is a remark, put '# ' before it."
            )


def _attribute_doubts(parsed: Parser) -> Iterator[str]:
    """Doubt the attributes of edges that seem to be about their direction."""
    keys = {key for link in parsed.links for key in link.given}
    yield from remark_doubts(sorted(keys), has_arrows=True)
    for link in parsed.links:
        for key in sorted(link.given.keys() & _DOT_KEYS):
            yield (
                f"Line {link.line}: The attribute {key} is not read, since this is no "
                "DOT. Put the text within 'digraph { }' if it is, or 'pdag { }' if not."
            )


def _outside_brackets(text: str) -> Iterator[tuple[Token, Token, Token]]:
    """Yield each token that no bracket holds, between its two neighbours."""
    stream = tokens(text, "typed")
    depth = 0
    before = Token("start", "", 0)
    token = next(stream)
    for after in stream:
        if token.kind in ("[", "{"):
            depth += 1
        elif token.kind in ("]", "}"):
            depth -= 1
        if not depth:
            yield before, token, after
        before = token
        token = after
