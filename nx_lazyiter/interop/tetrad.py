"""Tetrad's text format, which causal-learn prints too."""

import re

from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Numbered
from .._boundary.roles import role
from .._boundary.warning import gathers_warnings, warn
from ..errors import GraphFormatError, GraphWarning
from ._text.edges import Bidirected, EdgeReader, names_to_write
from ._text.files import File, clean, numbered_lines, read_text, write_text

__all__ = ["parse_tetrad", "read_tetrad", "write_tetrad"]

# The " --> " of "a --> b", or " o-o ". Three dots are an edge that was voted out.
_MARK = re.compile(r" ([<o-]-[>o-]|\.\.\.) ")
# Any attempt at a mark after a name, as in "a->b" or "a => b".
_ANY_MARK = re.compile(r"[^\s-] ?(?:<-|--|->|=>|[→←↔]| o-| -o )")
_HEADING = re.compile(r"graph (nodes|edges) ?:", re.IGNORECASE)  # "Graph Nodes:"
_EDGE_NUMBER = re.compile(r"^\d+\. ")  # the "1. " of "1. a --> b"
# How often resampling found one form of an edge: "[a --> b]:0.75" or "[no edge]:0,25".
_SHARE = re.compile(r"\[([^\[\]]*+)\] ?: ?(\d++(?:[.,]\d++)?)")
# Several words, a word that ends as in "Done.", or a rule such as "=====".
_PROSE = re.compile(r"\S \S|[.!:]$|^[-=*]+$")
_WORD_GAP = re.compile(r"[\s,;]+")
_WRITABLE_NAME = re.compile(r"[^\s;,]+")  # without white space, ";" or ","
_COMMENT_SIGNS = ("# ", "// ")
_ROLES = {"()": "latent", "[]": "selected"}  # by the brackets round a name
_MAX_WORDS = 20  # in the name of an edge's second end

_Lines = list[tuple[int, str]]  # each with its number


@gathers_warnings
def parse_tetrad(text: str, *, bidirected: Bidirected = "error") -> DiGraph:
    r"""Read a graph from a string in Tetrad's text format.

    Parameters
    ----------
    text : str
        Text with the sections ``Graph Nodes:`` and ``Graph Edges:``. Other sections,
        log messages and the properties listed after an edge are ignored.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph as written, which need not be an essential graph. A node in
        parentheses gets the attribute ``latent=True``, and a node in square brackets
        gets ``selected=True``.

    Raises
    ------
    GraphFormatError
        If the text has a syntax error, a node that is not in the list of nodes, a
        circle mark or a bidirected edge. The message gives the line number. Also if the
        text has more than 50 million characters.

    See Also
    --------
    read_tetrad, write_tetrad

    Notes
    -----
    If Tetrad refitted the graph on resampled data, and ``[no edge]`` was the most
    frequent outcome for an edge, you get a warning. Square brackets remain part of a
    node's name if the edges also write the name with them.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_tetrad("Graph Nodes:\na;b;c\n\nGraph Edges:\n1. a --- b")
    >>> list(G), list(G.edges)
    (['a', 'b', 'c'], [('a', 'b'), ('b', 'a')])
    """
    reader = EdgeReader(bidirected)
    node_lines, edge_lines = _sections(clean(text))
    names = _names(node_lines, _ends(edge_lines))
    _add_nodes(reader.graph, names, edge_lines)
    longest = max((name.count(" ") + 1 for _, name in names), default=1)
    for number, line in edge_lines:
        _add_edge(reader, line, number, longest)
    _warn_of_absent_edges(edge_lines)
    return reader.graph


def _add_nodes(G: DiGraph, names: _Lines, edge_lines: _Lines) -> None:
    """Add the nodes, with the roles that the brackets round their names show."""
    # Square brackets are part of a name wherever an edge spells the name with them.
    spelt = set()
    for _, line in edge_lines:
        if "[" in line:
            spelt.update(line.split())

    for number, name in names:
        mark = _ROLES.get(name[0] + name[-1])
        if mark == "selected" and (name in spelt or name == "[]"):
            mark = None
        data = {}
        if mark:
            name = name[1:-1].strip()
            data[mark] = True
        if not name or name in G:
            fault = "is listed twice" if name else "has no name"
            raise GraphFormatError(f"The node {show(name)} {fault}.", number)
        G.add_nodes_from([(name, data)])


def _warn_of_absent_edges(edge_lines: _Lines) -> None:
    doubtful = [number for number, line in edge_lines if _is_mostly_absent(line)]
    if not doubtful:
        return
    more = ""
    if len(doubtful) > 1:
        more = f", as it is for {len(doubtful) - 1:,} more"
    warn(
        f"Line {doubtful[0]}: in Tetrad's resampling, '[no edge]' is the likeliest "
        f"outcome for this edge{more}. Such edges are read like any other. Delete "
        "their lines to leave them out, or their probabilities to keep them.",
        GraphWarning,
    )


def _is_mostly_absent(line: str) -> bool:
    """Tell an edge that resampling found absent more often than in any one form."""
    if "[no edge]" not in line or line.startswith(_COMMENT_SIGNS):
        return False
    mark = _MARK.search(line)
    if not mark or mark[1] == "...":
        return False

    absent = 0.0
    others = []
    for label, digits in _SHARE.findall(line):
        share = float(digits.replace(",", "."))
        if label == "no edge":
            absent = share
        elif label != "edge":  # which is the total of all its forms
            others.append(share)
    return absent >= 0.5 or absent > max(others, default=1)


def _sections(text: str) -> tuple[_Lines, _Lines]:
    """Return the lines of nodes and of edges. Logs put other things round them."""
    found: dict[str, _Lines] = {}
    section = ""  # "nodes" or "edges", or empty outside both
    is_loose = False  # whether the last heading shares its line with other words
    for number, raw in numbered_lines(text):
        line = " ".join(raw.split())
        heading = _HEADING.search(line)
        if heading:
            section = heading[1].lower()
            if section == "edges" and not found:
                raise GraphFormatError("'Graph Nodes:' must come first.", number)

            # Words that only mention the heading give way to the heading itself.
            may_replace = is_loose and "edges" not in found
            if section in found and not may_replace:
                raise GraphFormatError(f"A second {show(heading[0])} section.", number)
            found[section] = []
            is_loose = heading[0] != line
            line = line[heading.end() :].strip()
        if not line or not found:
            continue
        if _MARK.search(line):
            if section != "edges":
                raise GraphFormatError("An edge outside 'Graph Edges:'.", number)
        elif " " in line and line.endswith(":"):
            section = ""  # another heading, such as "Graph Attributes:"
        if section:
            found[section].append((number, line))
    if not found:
        raise GraphFormatError("Not Tetrad text: no line says 'Graph Nodes:'.")
    return found["nodes"], found.get("edges", [])


def _ends(lines: _Lines) -> set[str]:
    """Collect what may be names in the edges. Properties may follow the second."""
    found = set()
    for _, line in lines:
        parts = _MARK.split(_EDGE_NUMBER.sub("", line), maxsplit=1)
        before_mark = parts[0]
        after_mark = parts[-1]
        next_word, _, _ = after_mark.partition(" ")
        found |= {before_mark, after_mark, next_word}
    return found


def _names(lines: _Lines, ends: set[str]) -> _Lines:
    """Split at ';' and ','; or, if there is none, at spaces.

    A comma is part of a name if an edge spells the name with it.
    """
    has_signs = any(";" in line or "," in line for _, line in lines)
    gap = ";" if has_signs else " "
    names = []
    for number, line in lines:
        for whole in map(str.strip, line.split(gap)):
            if whole in ends:
                parts = [whole]
            else:
                parts = [part.strip() for part in whole.split(",")]

            # Where ";" parts the other names, only an edge can confirm such a cut.
            if len(parts) > 1 and ";" in line and all(parts) and ends.isdisjoint(parts):
                warn(
                    f"Line {number}: {show(whole)} is read as {len(parts)} nodes. Part "
                    "them with ';' if they are; if it is one name, take out its comma.",
                    GraphWarning,
                )
            names += [(number, name) for name in parts if name]
    return names


def _is_log(line: str, G: DiGraph) -> bool:
    """Tell a line that is plainly no attempt at an edge."""
    words = _WORD_GAP.split(line)
    joins_nodes = len(words) <= 4 and sum(word in G for word in words) > 1
    is_prose = _PROSE.search(line) and not _ANY_MARK.search(line)
    return bool(is_prose) and not joins_nodes


def _add_edge(reader: EdgeReader, line: str, number: int, longest: int) -> None:
    """Read one edge, whose ends have names of up to ``longest`` words."""
    if line.startswith(_COMMENT_SIGNS):
        return
    G = reader.graph

    # If the mark follows "1. " at once, then "1." is the first end, and no number.
    numbered = _EDGE_NUMBER.match(line)
    start = numbered.end() if numbered else 0
    edge = _MARK.search(line, start)
    if not edge:
        start = 0
        edge = _MARK.search(line)
    if not edge:
        if not numbered and _is_log(line, G):
            return
        raise GraphFormatError(
            f"Expected an edge such as '1. a --> b', but found {show(line)}.", number
        )
    u = line[start : edge.start()]

    # The second end is the longest run of words that is a node. Properties follow it.
    words = line[edge.end() :].split(" ")
    length = min(longest, len(words), _MAX_WORDS)
    while length > 1 and " ".join(words[:length]) not in G:
        length -= 1
    v = " ".join(words[:length])
    properties = " ".join(words[length:])

    # The shares of a resampling hold marks too, but only within square brackets.
    before_shares, _, _ = properties.partition("[")
    if _MARK.search(f" {before_shares} "):
        raise GraphFormatError("Each edge needs a line of its own.", number)
    for name in u, v:
        if name not in G:
            raise GraphFormatError(
                f"The node {show(name)} is not listed under 'Graph Nodes:'.", number
            )
    if edge[1] != "...":
        reader.add(u, edge[1], v, number, {})


def read_tetrad(
    path: File, *, encoding: str | None = None, bidirected: Bidirected = "error"
) -> DiGraph:
    r"""Read a graph from a file in Tetrad's text format.

    Parameters
    ----------
    path : path or open file
        The file, of at most 50 MB.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and UTF-32 are detected automatically, so this
        is needed only for an older encoding such as ``"cp1252"``.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph, as described in `parse_tetrad`.

    Raises
    ------
    GraphFormatError
        As in `parse_tetrad`, and if the bytes cannot be decoded.

    See Also
    --------
    parse_tetrad, read_graph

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
        Any partially directed graph. Of its attributes, only ``latent`` and
        ``selected`` are written. Integer nodes are read back as text, so the node 7
        becomes ``"7"``.
    path : path or open file
        The file to write to. Nothing is written if the format cannot store the graph.

    Raises
    ------
    GraphFormatError
        If a node is neither a string nor an integer. Also if its name is empty, is
        enclosed in round or square brackets, or contains white space, ``;`` or ``,``.

    See Also
    --------
    read_tetrad, write_dot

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
    names = names_to_write(
        graph,
        _is_writable,
        "a Tetrad name is not empty or in brackets, has no space, ';' or ','",
    )
    listed = [
        _in_brackets(name, role(data))
        for name, data in zip(names, graph.G.nodes.values(), strict=True)
    ]
    lines = ["Graph Nodes:", ";".join(listed), "", "Graph Edges:"]
    for i, (u, v, is_line) in enumerate(graph.edges(), 1):
        mark = "---" if is_line else "-->"
        lines.append(f"{i}. {names[u]} {mark} {names[v]}")
    write_text("\n".join(lines) + "\n", path)


def _is_writable(name: str) -> bool:
    return bool(_WRITABLE_NAME.fullmatch(name)) and name[0] + name[-1] not in _ROLES


def _in_brackets(name: str, node_role: str | None) -> str:
    if node_role == "latent":
        return f"({name})"
    if node_role == "selected":
        return f"[{name}]"
    return name
