"""bnlearn's model strings, such as ``[a][b][c|a:b]``."""

import re

from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph
from ...errors import GraphFormatError
from .._text.edges import Bidirected, EdgeReader
from .._text.grid import number

# R prints a string in quotes after "[1]", and write.csv puts it under a header.
_OPENING = re.compile(
    r"""\s*+(?:\[1\]\s++(?=")|(?:"",)?"x"\s++(?:"1",)?)?["']?(?=\[)"""
)
_FAMILY = re.compile(r"\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]\s*+")


def is_modelstring(text: str) -> bool:
    """Tell a model string from other text in square brackets.

    It has a node with parents, or else its brackets hold nothing but names.
    """
    opening = _OPENING.match(text)
    body = text[opening.end() :].rstrip("\"' \t\n") if opening else ""
    if re.search(r"\]\s*+\[[^\[\]|]++\||\|[^\[\]|]++\]\s*+\[", body):
        return True
    names = _FAMILY.findall(body)
    if not body or _FAMILY.sub("", body) or re.search(r"""[,'"(){}<>]|--""", body):
        return False
    words = [name.split() for name, _ in names]
    is_row = any(len(w) > 1 and all(number(x) is not None for x in w) for w in words)
    return not is_row and ("][" in body or all(len(w) == 1 for w in words))


def parse_modelstring(text: str, bidirected: Bidirected) -> DiGraph:
    """Return the DAG in which each node has the parents after its bar."""
    reader = EdgeReader(bidirected)
    families = []
    position = opening.end() if (opening := _OPENING.match(text)) else 0
    line = text.count("\n", 0, position) + 1
    while family := _FAMILY.match(text, position):
        if (v := family[1].strip()) in reader.graph:
            raise GraphFormatError(f"The node {show(v)} is listed twice.", line)
        reader.graph.add_node(v)
        families.append((v, family[2], line))
        position = family.end()
        line = line + family[0].count("\n")
    if (rest := text[position:].strip()) not in ("", '"', "'") or not families:
        raise GraphFormatError(
            f"Expected a node such as '[c]' or '[c|a:b]', but found {show(rest)}.", line
        )
    for v, parents, line in families:
        for u in map(str.strip, parents.split(":") if parents else ()):
            if u not in reader.graph:
                raise GraphFormatError(
                    f"The parent {show(u)} of {show(v)} has no brackets of its own.",
                    line,
                )
            reader.add(u, "->", v, line, {})
    return reader.graph
