"""dagitty's text format."""

import re
from collections.abc import Mapping
from itertools import chain, product
from typing import Any

from .._boundary.marks import Marks
from .._boundary.numbered import DiGraph, Graph, Numbered
from .._boundary.roles import flags, role
from .._boundary.warning import gathers_warnings, warn
from ..errors import GraphFormatError, GraphWarning
from ._grammar.dagitty_lists import is_certain, is_possible, parse_lists
from ._grammar.dot_syntax import RESERVED, Parser, kind_of, without_address
from ._grammar.typed import typed_doubts, unlisted, without_remarks
from ._text.edges import (
    Bidirected,
    EdgeReader,
    alike_names,
    is_printable,
    names_to_write,
)
from ._text.files import File, clean, read_text, write_text
from .dot import graph_of

__all__ = ["parse_dagitty", "read_dagitty", "write_dagitty"]


_SHORT_FOR = {"u": "latent", "l": "latent", "unobserved": "latent", "s": "selected"}


@gathers_warnings
def parse_dagitty(text: str, *, bidirected: Bidirected = "error") -> DiGraph:
    """Read a graph from a string in dagitty's format.

    Parameters
    ----------
    text : str
        A graph in the form ``dag { ... }`` or ``pdag { ... }``. It may use chains such
        as ``a -> b -> c``, groups such as ``{a b} -> c``, quoted names and attributes.
        The enclosing braces are optional. The older dagitty format, with one line for
        each node, is accepted too. A ``digraph { ... }`` is read as Graphviz would draw
        it.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph as written, which need not be an essential graph. Attribute values are
        kept as strings, and an attribute without a value becomes True. The attributes
        ``latent`` and ``selected`` are booleans.

    Raises
    ------
    GraphFormatError
        If the text has a syntax error, a circle mark, a bidirected edge, or two
        opposite arrows such as ``a -> b b -> a``. The message gives the line number.
        Also if the text has more than 50 million characters, if groups are nested more
        than 100 deep, or if groups expand to more than a million edges.

    See Also
    --------
    read_dagitty, write_dagitty

    Notes
    -----
    Without the braces, the lines may have numbers, bullets and comments, and ``a - b``
    is an undirected edge. A name that contains spaces must be in double quotes, so two
    unquoted words in a row cause a warning. So does a word on its own, which might be a
    remark. To add a node without edges, put its name in quotes.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_dagitty("pdag { {a b} -> c  b -- d  c [outcome] }")
    >>> list(nxl.directed_edges(G)), G.nodes["c"]
    ([('a', 'c'), ('b', 'c')], {'outcome': True})
    """
    reader = EdgeReader(bidirected)
    text = without_address(clean(text))
    if not kind_of(text) and (is_certain(text) or is_possible(text)):
        return parse_lists(text, bidirected)
    if kind_of(text):
        edges = text
    else:  # edges as people type them, perhaps in a numbered list with remarks
        text = unlisted(text)
        edges = without_remarks(text)
    parsed = Parser(edges, node_lists=False)
    if parsed.is_dot:
        return _without_marks(graph_of(parsed, bidirected, keep_attributes=True))

    G = reader.graph
    G.graph.update(parsed.attributes)
    G.add_nodes_from((v, _marked(data)) for v, data in parsed.nodes.items())
    for tails, mark, heads, line, attributes, _ in parsed.links:
        for u, v in product(tails, heads):
            reader.add(u, mark, v, line, attributes)
    if parsed.kind in ("mag", "pag"):
        raise GraphFormatError(
            f"The edges of a {parsed.kind} allow for hidden variables. Only dag and "
            "pdag are supported.",
            parsed.line,
        )

    if parsed.kind is None:
        doubts = chain(typed_doubts(text, edges, parsed), alike_names(G))
        doubt = next(doubts, None)
        if doubt is not None:
            warn(doubt, GraphWarning)
            Marks(G).drop_from_arrows()  # one warning is enough
    return _without_marks(G)


def _without_marks(G: DiGraph) -> DiGraph:
    """Drop the attributes that contradict an arrow, which no function would accept."""
    dropped = Marks(G).drop_from_arrows()
    if dropped:
        warn(
            f"The attribute {dropped[0]} is dropped, and the edge is read as an arrow. "
            "Delete the attribute, and write the edge as it is meant.",
            GraphWarning,
        )
    return G


def _marked(data: dict[str, Any]) -> dict[str, Any]:
    """Add ``latent`` and ``selected`` as booleans, however they were spelt."""
    marks = flags(data)
    for key, meaning in _SHORT_FOR.items():
        if str(data.get(key)).lower() in ("true", "1"):
            marks[meaning] = True
    return data | marks


def read_dagitty(
    path: File, *, encoding: str | None = None, bidirected: Bidirected = "error"
) -> DiGraph:
    """Read a graph from a file in dagitty's format.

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
        The graph, as described in `parse_dagitty`.

    Raises
    ------
    GraphFormatError
        As in `parse_dagitty`, and if the bytes cannot be decoded.

    See Also
    --------
    parse_dagitty, read_graph

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> from io import BytesIO
    >>> file = BytesIO('dag { "café" -> b }'.encode("cp1252"))
    >>> list(nxl.read_dagitty(file, encoding="cp1252"))
    ['café', 'b']
    """
    return parse_dagitty(read_text(path, encoding), bidirected=bidirected)


def write_dagitty(G: Graph, path: File) -> None:
    """Write a graph in dagitty's format, as UTF-8.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph. Node and edge attributes are written if their
        value is True or a string that dagitty can quote. Integer nodes are read
        back as text, so the node 7 becomes ``"7"``.
    path : path or open file
        The file to write to. Nothing is written if the format cannot store the graph.

    Raises
    ------
    GraphFormatError
        If a node is neither a string nor an integer. Also if its name is ``graph`` or
        ``node``, ends in a backslash or contains a control character.

    See Also
    --------
    read_dagitty, write_dot

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> import sys
    >>> nxl.write_dagitty(nxl.from_edges(undirected=[("a", "b c")]), sys.stdout)
    pdag {
    a
    "b c"
    a -- "b c"
    }
    """
    graph = Numbered(G)
    names = names_to_write(
        graph,
        lambda name: name not in RESERVED and _is_quotable(name),
        "a dagitty name is not 'graph' or 'node', does not end in a backslash",
    )
    lines = ["pdag {" if len(graph.lines) else "dag {"]
    for name, data in zip(names, graph.G.nodes.values(), strict=True):
        # dagitty takes these words as marks, whatever value they are given.
        marks = flags(data) | {"latent": role(data) == "latent"}
        lines.append(_quoted(name) + _attribute_list(data | marks))
    for u, v, is_line in graph.edges():
        mark = "--" if is_line else "->"
        data = graph.G.edges[graph.names((u, v))]
        edge = f"{_quoted(names[u])} {mark} {_quoted(names[v])}"
        lines.append(edge + _attribute_list(data))
    write_text("\n".join(lines) + "\n}\n", path)


def _is_quotable(text: object) -> bool:
    return isinstance(text, str) and is_printable(text) and not text.endswith("\\")


def _quoted(text: str) -> str:
    if re.fullmatch("[A-Za-z0-9_.]+", text):
        return text
    return '"' + text.replace('"', '\\"') + '"'


def _attribute_list(data: Mapping[Any, Any]) -> str:
    items = []
    for key, value in data.items():
        if not _is_quotable(key):
            continue
        if value is True:
            items.append(_quoted(key))
        elif _is_quotable(value):
            items.append(f"{_quoted(key)}={_quoted(value)}")
    return f" [{','.join(items)}]" if items else ""
