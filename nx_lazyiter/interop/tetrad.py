"""Tetrad's text format, which causal-learn prints too."""

import re

from .._numbered import DiGraph, Graph, Numbered
from ..errors import GraphFormatError, show
from ._edges import EdgeReader, check_names
from ._files import File, clean, read_text, write_text

__all__ = ["parse_tetrad", "read_tetrad", "write_tetrad"]

_MEANINGS = {"-->": "->", "<--": "<-", "---": "--", "<->": "<->"}
_MARK = r"[<o-]-[>o-]|\.\.\."  # three dots: a bootstrap's edge that was voted out
_EDGE = re.compile(rf"(?:\d+\. )?(\S+)\s+({_MARK})\s+(\S+)(\s.*)?")
_NODES, _EDGES = "graph nodes:", "graph edges:"


def parse_tetrad(text: str, *, bidirected: str = "error") -> DiGraph:
    r"""Read a graph from a string in Tetrad's text format.

    Parameters
    ----------
    text : str
        A section ``Graph Nodes:`` and a section ``Graph Edges:``. Other sections, and
        the properties after an edge, are skipped.
    bidirected : {"error", "undirected"}
        Refuse ``<->`` edges, or read them as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph as written, which need not be an essential graph. A node in
        parentheses gets the attribute ``latent=True``.

    Raises
    ------
    GraphFormatError
        With the line, for bad syntax, an unlisted node, a circle mark or a bidirected
        edge. Also if the text has over 50 million characters.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_tetrad("Graph Nodes:\na;b;c\n\nGraph Edges:\n1. a --- b")
    >>> list(G), list(G.edges)
    (['a', 'b', 'c'], [('a', 'b'), ('b', 'a')])
    """
    reader = EdgeReader(_MEANINGS, bidirected)
    section, seen = "", set[str]()
    for number, raw in enumerate(clean(text).split("\n"), 1):
        line = " ".join(raw.split())
        heading = line.lower().replace(" :", ":")
        if heading in (_NODES, _EDGES):
            if heading in seen:
                raise GraphFormatError(f"A second {show(line)} section.", number)
            if not seen and heading == _EDGES:
                raise GraphFormatError("'Graph Nodes:' must come first.", number)
            section = heading
            seen.add(heading)
        elif not line or not seen:  # Tetrad prints a search's settings before the graph
            continue
        elif edge := _EDGE.fullmatch(line):
            if section != _EDGES:
                raise GraphFormatError("An edge outside 'Graph Edges:'.", number)
            _add_edge(reader, edge, number)
        elif " " in line and line.endswith(":"):
            section = heading
        elif section == _NODES:
            _add_nodes(reader.graph, line, number)
        elif section == _EDGES:
            raise GraphFormatError(
                f"Expected an edge such as '1. a --> b', but found {show(line)}.",
                number,
            )
    if not seen:
        raise GraphFormatError("Not Tetrad text: no line says 'Graph Nodes:'.")
    return reader.graph


def _add_nodes(G: DiGraph, line: str, number: int) -> None:
    for name in filter(None, map(str.strip, re.split("[;,]", line))):
        is_latent = _in_parentheses(name)
        name = name[1:-1].strip() if is_latent else name
        if not name or " " in name:
            raise GraphFormatError(
                f"Expected names without spaces, between ';', but found {show(name)}.",
                number,
            )
        if name in G:
            raise GraphFormatError(f"The node {show(name)} is listed twice.", number)
        G.add_node(name, **({"latent": True} if is_latent else {}))


def _add_edge(reader: EdgeReader, edge: re.Match[str], number: int) -> None:
    u, mark, v, properties = edge.groups("")
    if re.search(rf" (?:{_MARK}) ", properties.partition("[")[0] + " "):
        raise GraphFormatError("Each edge needs a line of its own.", number)
    for name in u, v:
        if name not in reader.graph:
            raise GraphFormatError(
                f"The node {show(name)} is not listed under 'Graph Nodes:'.", number
            )
    if mark != "...":
        reader.add(u, mark, v, number, {})


def _in_parentheses(name: str) -> bool:
    return name.startswith("(") and name.endswith(")")


def read_tetrad(
    path: File, *, encoding: str | None = None, bidirected: str = "error"
) -> DiGraph:
    r"""Read a graph from a file in Tetrad's text format.

    Parameters
    ----------
    path : path or open file
        The file, of at most 50 MB.
    encoding : str, optional
        Needed only for a legacy code page. UTF-8, UTF-16 and UTF-32 are recognised.
    bidirected : {"error", "undirected"}
        Refuse ``<->`` edges, or read them as undirected.

    Returns
    -------
    networkx.DiGraph
        As from `parse_tetrad`.

    Raises
    ------
    GraphFormatError
        As in `parse_tetrad`, and if the bytes cannot be decoded.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> from io import BytesIO
    >>> text = "Graph Nodes:\r\na;b\r\n\r\nGraph Edges:\r\n1. a --> b"
    >>> list(nxl.read_tetrad(BytesIO(text.encode("utf-16"))).edges)
    [('a', 'b')]
    """
    return parse_tetrad(read_text(path, encoding), bidirected=bidirected)


def write_tetrad(G: Graph, path: File) -> None:
    """Write a graph in Tetrad's text format, as UTF-8.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph. Of its attributes, only ``latent`` is written.
    path : path or open file
        Where to write. Nothing is written if the graph is refused.

    Raises
    ------
    GraphFormatError
        If a name is not a string, is empty or in parentheses, or holds white space,
        ``;`` or ``,``.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> import sys
    >>> nxl.write_tetrad(nxl.from_edges([("a", "b")], [("c", "d")]), sys.stdout)
    Graph Nodes:
    a;b;c;d
    <BLANKLINE>
    Graph Edges:
    1. a --> b
    2. c --- d
    """
    graph = Numbered(G)
    check_names(
        graph,
        lambda name: (
            bool(re.fullmatch(r"[^\s;,]+", name)) and not _in_parentheses(name)
        ),
        "a Tetrad name is not empty or in parentheses, has no space, ';' or ','",
    )
    names = (f"({v})" if data.get("latent") else v for v, data in G.nodes.items())
    lines = ["Graph Nodes:", ";".join(names), "", "Graph Edges:"]
    for i, (*ends, is_line) in enumerate(graph.edges(), 1):
        u, v = graph.names(ends)
        lines.append(f"{i}. {u} {'---' if is_line else '-->'} {v}")
    write_text("\n".join(lines) + "\n", path)
