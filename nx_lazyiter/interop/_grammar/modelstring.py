"""bnlearn's model strings, such as ``[a][b][c|a:b]``."""

import re

from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ...errors import GraphFormatError
from .._text.edges import Bidirected, EdgeReader
from .._text.grid import number

# What may stand before the first bracket.
_OPENING = re.compile(
    r"\s*+(?:"
    r'\[1\]\s++(?=")'  # R prints a string in quotes after [1],
    r'|(?:"",)?"x"\s++(?:"1",)?'  # and write.csv puts it under the header "","x".
    r""")?["']?(?=\[)"""
)
# "[c]" or "[c|a:b]". The groups are the node and its parents.
_FAMILY = re.compile(r"\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]\s*+")
# A node with parents that has another node before or after it: "][c|" or "|a:b][".
_FAMILY_BESIDE_ANOTHER = re.compile(r"\]\s*+\[[^\[\]|]++\||\|[^\[\]|]++\]\s*+\[")
# The signs of a printed list or of an edge, as in "['a', 'b']" or "[a --> b]".
_NOT_IN_NAMES = re.compile(r"""[,'"(){}<>]|--""")


def is_modelstring(text: str) -> bool:
    """Tell a model string from other text in square brackets.

    It has a node with parents, or else its brackets hold nothing but names.
    """
    opening = _OPENING.match(text)
    if not opening:
        return False
    body = text[opening.end() :].rstrip("\"' \t\n")
    if _FAMILY_BESIDE_ANOTHER.search(body):
        return True
    outside_brackets = _FAMILY.sub("", body)
    if outside_brackets or _NOT_IN_NAMES.search(body):
        return False

    # "[0 1]" is a row of numpy's, and "[some words]" alone is more likely a remark.
    names = [name.split() for name, _ in _FAMILY.findall(body)]
    if any(map(_is_row_of_numbers, names)):
        return False
    return "][" in body or all(len(words) == 1 for words in names)


def _is_row_of_numbers(words: list[str]) -> bool:
    return len(words) > 1 and all(number(word) is not None for word in words)


def parse_modelstring(text: str, bidirected: Bidirected) -> DiGraph:
    """Return the DAG in which each node has the parents after its bar."""
    reader = EdgeReader(bidirected)
    opening = _OPENING.match(text)
    position = opening.end() if opening else 0
    line = text.count("\n", 0, position) + 1

    # All nodes are read first, since a parent may be listed after its child.
    families = []
    family = _FAMILY.match(text, position)
    while family:
        name, parents = family.groups()
        v = name.strip()
        if v in reader.graph:
            raise GraphFormatError(f"The node {show(v)} is listed twice.", line)
        reader.graph.add_node(v)
        families.append((v, parents, line))
        position = family.end()
        line += family[0].count("\n")
        family = _FAMILY.match(text, position)
    rest = text[position:].strip()
    if rest not in ("", '"', "'") or not families:
        raise GraphFormatError(
            f"Expected a node such as '[c]' or '[c|a:b]', but found {show(rest)}.", line
        )

    for v, parents, line in families:
        if not parents:
            continue
        for u in map(str.strip, parents.split(":")):
            if u not in reader.graph:
                raise GraphFormatError(
                    f"The parent {show(u)} of {show(v)} has no brackets of its own.",
                    line,
                )
            reader.add(u, "->", v, line, {})
    return reader.graph
