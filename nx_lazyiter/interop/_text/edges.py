"""What the text formats share: edges as written, and names fit to write."""

import re
from collections.abc import Callable, Iterator, Mapping
from numbers import Integral
from typing import Any, Literal, get_args

import networkx as nx

from ..._boundary.arguments import check_option
from ..._boundary.mark_words import MEANINGS
from ..._boundary.messages import show
from ..._boundary.numbered import DiGraph, Node, Numbered
from ...errors import GraphFormatError
from .grid import folded

Bidirected = Literal["error", "undirected"]

BIDIRECTED_ADVICE = (
    "It marks a hidden common cause or a conflict in the search, which an essential "
    "graph cannot hold. Pass bidirected='undirected' to read it as undirected."
)
CIRCLE_ADVICE = (
    "Circle marks belong to PAGs, which allow for hidden variables and are not "
    "supported. If there are none, search with PC or GES in place of FCI."
)


def allows_bidirected(bidirected: Bidirected) -> bool:
    """Check the option, and tell whether ``<->`` is to be read as undirected."""
    check_option("bidirected", bidirected, get_args(Bidirected))
    return bidirected == "undirected"


class EdgeReader:
    """Collects edges into ``graph``, and refuses those that it cannot hold."""

    def __init__(self, bidirected: Bidirected) -> None:
        self.graph: DiGraph = nx.DiGraph()
        self._lenient = allows_bidirected(bidirected)

    def add(
        self, u: str, mark: str, v: str, line: int, data: Mapping[str, Any]
    ) -> None:
        """Add one edge. To repeat an edge is harmless; to contradict it is not."""
        meaning = MEANINGS.get(mark)  # only a mark with a circle has none
        G = self.graph

        # Each pair says whether there is an arc from u to v, and one from v to u.
        wanted = (meaning != "<-", meaning != "->")
        present = (G.has_edge(u, v), G.has_edge(v, u))
        if meaning is None:
            fault = f"has a circle mark. {CIRCLE_ADVICE}"
        elif meaning == "<->" and not self._lenient:
            fault = f"is bidirected. {BIDIRECTED_ADVICE}"
        elif u == v:
            fault = "is a self-loop, which no DAG has. Delete it from the text."
        elif any(present) and present != wanted:
            fault = (
                "contradicts an earlier edge between the same nodes. Two opposite "
                "arrows are a cycle, not an undirected edge."
            )
        else:
            G.add_nodes_from((u, v))
            if meaning != "<-":
                G.add_edges_from([(u, v, dict(data))])
            if meaning != "->":
                G.add_edges_from([(v, u, dict(data))])
            return
        raise GraphFormatError(f"The edge {show(u)} {mark} {show(v)} {fault}", line)


def alike_names(G: DiGraph) -> Iterator[str]:
    """Doubt a name that may be typed in two ways, where no list of nodes shows it."""
    seen: dict[str, str] = {}
    for v in G:
        other = seen.setdefault(folded(v), v)
        if other != v:
            yield f"{show(other)} and {show(v)} are read as two nodes."
            return


def is_printable(text: str) -> bool:
    """Tell whether a string is free of control characters and broken Unicode."""
    return not re.search("[\0-\x1f\x7f\ud800-\udfff]", text)


def names_to_write(
    graph: Numbered, fits: Callable[[str], bool], rule: str
) -> list[str]:
    """Return each node's name as text, and refuse one that would not read back so."""
    names: dict[str, Node] = {}
    for v in graph.nodes:
        is_integer = isinstance(v, Integral) and not isinstance(v, bool)
        if not is_integer and not isinstance(v, str):
            raise GraphFormatError(
                f"The node {show(v)} is neither a string nor an integer. Convert the "
                "names first: nx.relabel_nodes(G, str)."
            )
        name = str(int(v)) if is_integer else v
        if name in names:
            raise GraphFormatError(
                f"The nodes {show(names[name])} and {show(v)} would be written alike. "
                "Rename one with nx.relabel_nodes."
            )
        if not (is_printable(name) and fits(name)):
            raise GraphFormatError(
                f"The name {show(v)} cannot be written: {rule}, and holds no control "
                "character. Rename it with nx.relabel_nodes."
            )
        names[name] = v
    return list(names)
