"""The words for the marks of an edge, in a file, a table or an edge attribute.

Every reader looks its words up here, so that a word has the same meaning everywhere. A
*key* is the name of the attribute or the column in which a word stands.
"""

import re
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

UNCLEAR = "?"  # the word is about direction, but tools disagree on what it means
HYPHENS = frozenset("-\u2013\u2014")  # word processors turn a hyphen into a dash


class _Spellings(NamedTuple):
    """The words for one mark. The more ordinary a word is, the more its key matters."""

    anywhere: str = ""
    as_kind: str = ""  # under a key such as "type" or "dir"
    as_direction: str = ""  # only under a key such as "dir"


# The symbols are Tetrad's, dagitty's and pgmpy's. Most words are Graphviz's and GML's.
_SPELLINGS = {
    "->": _Spellings("-> --> → directed", "forward", "last"),
    "<-": _Spellings("<- <-- ←", "", "back first"),
    "--": _Spellings("-- --- - \u2013 \u2014 undirected", "mutual", "none"),
    "<->": _Spellings("<-> <> ↔ bidirected", "bidirectional", "both"),
    "o-o": _Spellings(as_kind="oo"),
    "o->": _Spellings(as_kind="o>"),
    "<-o": _Spellings(as_kind="<o"),
    UNCLEAR: _Spellings(as_direction="backward reverse reversed"),
}
MEANINGS = {
    word: mark for mark, row in _SPELLINGS.items() for word in row.anywhere.split()
}
_LONG_ARROW = re.compile("-++>|<-++")
_ANY_TWO_ENDS = re.compile("(?=.*-)[<o@-]-?[>o@-]")  # such as "o->" and dagitty's "@-@"

# The mark at one end of an edge: none, an arrowhead or a circle.
_END_MARKS = {
    **dict.fromkeys(["tail", "line", *HYPHENS], ""),
    **dict.fromkeys(["arrow", "arrowhead", ">", "<"], ">"),
    **dict.fromkeys(["circle", "o"], "o"),
}
# Graphviz's shapes of arrowhead. Any other shape is an ordinary arrowhead.
ARROWHEADS = {"none": "--", "odot": "--o"}
FLAGS = {
    **dict.fromkeys(["true", "t", "yes", "y", "1"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0"], False),
}

# These keys may also hold other things, such as the sign of an effect.
KIND_KEYS = "type", "kind", "relation", "interaction"
DIRECTION_KEYS = "dir", "direction", "orientation", "arrow"
MARK_KEYS = "edgetype", "mark", *KIND_KEYS, *DIRECTION_KEYS


@lru_cache(maxsize=1024)
def gist_of_key(key: Hashable) -> str:
    """Return a key without its capitals, spaces and underscores."""
    if not isinstance(key, str):
        return ""
    return re.sub(r"[\W_]", "", key.lower())


def mark_of(word: str) -> str | None:
    """Return the usual spelling of a word that is a mark whatever its key."""
    if word.lower() in MEANINGS:
        return MEANINGS[word.lower()]
    if _LONG_ARROW.fullmatch(word):
        return "<-" if word.startswith("<") else "->"
    if _ANY_TWO_ENDS.fullmatch(word):
        return word
    return None


@lru_cache(maxsize=1024)
def mark_under(key: Hashable, word: str) -> str | None:
    """Return the mark for which a word stands under a key, if there is one."""
    gist = gist_of_key(key)
    for mark, row in _SPELLINGS.items():
        if gist in MARK_KEYS and word.lower() in row.as_kind.split():
            return mark
        if gist in DIRECTION_KEYS and word.lower() in row.as_direction.split():
            return mark
    return mark_of(word)


def end_mark(word: str) -> str | None:
    """Return "" for a tail, ">" for an arrowhead and "o" for a circle."""
    return _END_MARKS.get(word.lower().removeprefix("endpoint."))
