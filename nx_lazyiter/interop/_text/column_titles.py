"""What the title of a column in a table of edges says about it."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..._boundary.mark_words import DIRECTION_KEYS, KIND_KEYS, gist_of_key
from ..._boundary.messages import show

# Titles for the two ends. A pair on one line wins over a mixed one, the first first.
_ENDS = [
    ("from", "to"),
    ("source", "target"),
    ("cause", "effect"),
    ("parent", "child"),
    ("tail", "head"),
    ("src", "dst"),
    ("start", "end"),
    ("regulator", "target"),
    ("node1", "node2"),
    ("var1", "var2"),
    ("variable1", "variable2"),
]
_TAILS = {tail for tail, _ in _ENDS} | {"tf", "origin", "upstream"}
_HEADS = {head for _, head in _ENDS} | {"dest", "destination", "sink", "downstream"}
# These are common names of nodes too, so they are no evidence of a header.
_WEAK_TAILS = {"exposure", "treatment", "predictor", "independent"}
_WEAK_HEADS = {"outcome", "response", "dependent"}
_GENERIC = "node|name|var|variable|gene|protein|vertex|symbol"

# What a title's gist leaves out: the sign in "source_node", and then the "node",
# "genename" or "id" of "nodefrom", "targetgenename" or "toid". A short word such as
# "pmid" keeps its "id".
_PADDING = re.compile(f"^node|(?:{_GENERIC}|(?<=...)id|(?<=^to)id){{1,2}}$")
# A title for a column of nodes that does not say which end it is, such as "gene2".
_EITHER_END = re.compile(f"({_GENERIC})[12]?")

# The gists of the titles of further columns, by what such a column can mean.
MARKS = re.compile("|".join([*DIRECTION_KEYS, "mark", "edgetype"]))
# "directed" or "isundirectededge". The group holds the "un".
DIRECTED = re.compile("(?:is)?(un)?(?:directed|oriented)(?:edge)?")
# "hasedge", "ispresent" or "edgeexists".
PRESENT = re.compile("(?:is|has)edge|(?:is|edge)?(?:present|exists?)|presence")
# A 0 under a title such as "edgeweight", or under none, most likely means no edge. With
# any other title it only may.
AMOUNT = re.compile("weight|value|freq|count|coef|prob|present|exist|^edge$|^$")
NUMBERS = re.compile(f"{AMOUNT.pattern}|strength|score|beta|estimate|corr|effect")
# Stems that bear on an edge's direction or presence, as in "isreversed" or "excluded".
BEARS = re.compile(
    "dir(?!t)|orient|revers|arrow|endpoint|symmetr|mutual|flip|swap"
    "|absen|presen|exist|remov|delet|exclu|forbid"
)
# These are harmless if they hold signs.
KINDS = re.compile("|".join([*KIND_KEYS, "mode", "regulation", "polarity"]))
# A coordinate of a bend, such as "x", or a p-value, such as "p", "qval" or "adjpvalue".
ASIDE = re.compile("x|y|(?:adj)?[pq](?:val|value|adj)?|fdr")
# A column that only describes the edges, such as "curatornotes", "colour" or "assay".
DESCRIBES = re.compile(
    "(?:.*(?:note|comment|remark|description|label|reference|citation|evidence|colou?r"
    "|pmid|pubmed|doi|url|database|author|study|method|date|year|tissue|organism))s?"
    "|id|ref|lab|db|source|paper|name|assay|species|dataset|pathway|experiment|sign|effect"
)
_END_MARKS = re.compile(r"\w+mark|endpoint[12]")  # "frommark" or "endpoint2"

# Words in a title or a comment that deny what the edges seem to say. "Edges removed"
# does so, but "self-loops removed" does not.
_NOT_THESE = re.compile(
    "forbid|black ?list|absent|non.?edges|reversed|(?<!loops )(?<!duplicates )removed"
)
# Words that say that the edges have no direction, such as "skeleton" or KONECT's "sym".
_NO_ARROWS = re.compile(r"undirected|skeleton|\bsym(?:metric)?\b")


def gist(title: str) -> str:
    """Return a title in lower case, without signs or words such as "node"."""
    word = gist_of_key(title)
    if word[-1:].isdigit():  # "node1" would be left with nothing but its number
        return word
    short = _PADDING.sub("", word)
    return short or word


def side(title: str) -> int | None:
    """Return 0 for a title of an edge's tail, and 1 for one of its head."""
    word = gist(title)
    if word in _TAILS or word in _WEAK_TAILS:
        return 0
    if word in _HEADS or word in _WEAK_HEADS:
        return 1
    return None


def usual_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the places of the tail and the head, if a usual pair names them."""
    words = list(map(gist, titles))
    for tail, head in _ENDS:
        if tail in words and head in words:
            return words.index(tail), words.index(head)
    return None


def name_both_ends(titles: Sequence[str]) -> bool:
    """Tell whether some title is a tail's and some a head's, in any pairing."""
    words = set(map(gist, titles))
    return bool(words & _TAILS and words & _HEADS)


def is_known(title: str) -> bool:
    """Tell whether a word is more likely a title than a node's name."""
    word = gist(title)
    if len(word) <= 1:
        return False
    if word in _TAILS or word in _HEADS or _EITHER_END.fullmatch(word):
        return True
    if NUMBERS.search(word):
        return True
    kinds = MARKS, DIRECTED, PRESENT, DESCRIBES, KINDS, _END_MARKS
    return any(kind.fullmatch(word) for kind in kinds)


def is_negated(title: str) -> bool:
    """Tell a flag that is true for undirected edges."""
    match = DIRECTED.fullmatch(gist(title))
    return bool(match and match[1])


def are_in_order(first: str, second: str) -> bool:
    """Tell titles that only count two columns, such as "gene1" and "gene2"."""
    a = gist_of_key(first)
    b = gist_of_key(second)
    have_one_stem = a[:-1] == b[:-1]
    endings = a[-1:] + b[-1:]
    return have_one_stem and endings in ("01", "12", "ab", "ij", "uv", "vw", "xy")


def remark_doubts(
    remarks: Iterable[str], has_arrows: bool = False, has_lines: bool = False
) -> Iterator[str]:
    """Doubt a title or a comment that says how to read the edges.

    What the marks show anyway is no news: ``has_arrows`` says that they show each
    edge's direction, and ``has_lines`` that they show which edges have none.
    """
    for line in remarks:
        text = line.lower()
        is_turned = "<-" in text or _names_the_head_first(text)
        if (
            _NOT_THESE.search(text)
            or (_NO_ARROWS.search(text) and not has_lines)
            or (is_turned and not has_arrows)
        ):
            yield (
                f"{show(line.strip())} may say how the edges are meant, but it is not "
                "read. If the graph is right without it, delete it."
            )


def _names_the_head_first(text: str) -> bool:
    """Tell a remark such as "child, then parent"."""
    words = re.findall(r"[a-z]+", text)

    # These three titles are too common in prose to be evidence.
    sides = [side(word) for word in words[:20] if word not in ("from", "to", "end")]
    named = [x for x in sides if x is not None]
    return named[:2] == [1, 0]
