"""What the title of a column in a table of edges says about it."""

import re
from collections.abc import Sequence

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

# The titles of further columns, by what such a column can mean.
MARKS = re.compile("dir|direction|orientation|mark|arrow|edgetype")
DIRECTED = re.compile("(?:is)?(un)?(?:directed|oriented)(?:edge)?")
PRESENT = re.compile("(?:is|has)edge|(?:is|edge)?(?:present|exists?)|presence")
# A 0 most likely means no edge; with any other title it only may.
AMOUNT = re.compile("weight|value|freq|count|coef|prob|present|exist|^edge$|^$")
NUMBERS = re.compile(
    f"{AMOUNT.pattern}|strength|score|beta|estimate|corr|^sign$|effect"
)
BEARS = re.compile(
    "dir(?!t)|orient|revers|arrow|endpoint|symmetr|mutual|flip|swap|absen"
)
DESCRIBES = re.compile(
    "(?:.*(?:note|comment|remark|description|label|reference|citation|evidence|colou?r"
    "|pmid|pubmed|doi|url|database|author|study|method|date|year|tissue|organism))s?"
    "|id|ref|lab|db|source|paper|name|assay|species|dataset|pathway|experiment|sign|x|y"
)
_OTHERS = re.compile(r"type|kind|relation|interaction|\w+mark|endpoint[12]")


def gist(title: str) -> str:
    """Return a title in lower case, without signs or words such as "node"."""
    word = re.sub(r"[\W_]", "", title.lower())
    if word[-1:].isdigit():
        return word
    short = re.sub(f"^node|(?:{_GENERIC}|(?<=...)id|(?<=^to)id){{1,2}}$", "", word)
    return short or word


def side(title: str) -> int | None:
    """Return 0 for a title of an edge's tail, and 1 for one of its head."""
    word = gist(title)
    if word in _TAILS or word in _WEAK_TAILS:
        return 0
    return 1 if word in _HEADS or word in _WEAK_HEADS else None


def usual_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the places of the tail and the head, if a usual pair names them."""
    words = list(map(gist, titles))
    pairs = (pair for pair in _ENDS if pair[0] in words and pair[1] in words)
    return next(((words.index(tail), words.index(head)) for tail, head in pairs), None)


def name_both_ends(titles: Sequence[str]) -> bool:
    """Tell whether some title is a tail's and some a head's, in any pairing."""
    words = set(map(gist, titles))
    return bool(words & _TAILS and words & _HEADS)


def is_known(title: str) -> bool:
    """Tell whether a word is more likely a title than a node's name."""
    word = gist(title)
    is_end = (
        word in _TAILS or word in _HEADS or re.fullmatch(f"({_GENERIC})[12]?", word)
    )
    kinds = MARKS, DIRECTED, PRESENT, DESCRIBES, _OTHERS
    is_further = NUMBERS.search(word) or any(kind.fullmatch(word) for kind in kinds)
    return len(word) > 1 and bool(is_end or is_further)


def is_negated(title: str) -> bool:
    """Tell a flag that is true for undirected edges."""
    match = DIRECTED.fullmatch(gist(title))
    return bool(match and match[1])


def are_in_order(first: str, second: str) -> bool:
    """Tell titles that only count two columns, such as "gene1" and "gene2"."""
    a, b = (re.sub(r"[\W_]", "", title.lower()) for title in (first, second))
    last = a[-1:] + b[-1:]
    return a[:-1] == b[:-1] and last in ("01", "12", "ab", "ij", "uv", "vw", "xy")
