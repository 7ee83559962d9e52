"""Graphviz's DOT. An edge means what Graphviz would draw."""

import html
import re
from collections.abc import Mapping
from itertools import count, filterfalse, product
from typing import Any

from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Numbered
from .._boundary.roles import flags, role
from .._boundary.warning import warn
from ..errors import GraphFormatError, GraphWarning
from ._grammar.dot_syntax import Link, Parser
from ._text.edges import CIRCLE_ADVICE, Bidirected, EdgeReader, names_to_write
from ._text.files import File, write_text

__all__ = ["write_dot"]

_MARK_KEYS = ("dir", "arrowhead", "arrowtail")
_ENDS_DRAWN = {"forward": (0, 1), "back": (1, 0), "both": (1, 1), "none": (0, 0)}
_SHAPE = re.compile(
    "(?:[oe]?[lr]?(?:box|crow|i?curve|diamond|dot|inv|none|normal|tee|vee)"
    "|(?:half)?open|empty){1,4}"
)


def graph_of(parsed: Parser, bidirected: Bidirected, keep_attributes: bool) -> DiGraph:
    """Return the graph that a parsed DOT text shows."""
    reader = EdgeReader(bidirected)
    name = _names(parsed)
    for v, data in parsed.nodes.items():
        marks = flags(data)
        reader.graph.add_nodes_from(
            [(name[v], (data if keep_attributes else {}) | marks)]
        )
    if keep_attributes:
        reader.graph.graph.update(parsed.attributes)
    links = _merged(parsed) if parsed.is_strict else parsed.links
    doubts = parsed.doubts.copy()
    # Two plain arcs are one undirected edge, as networkx writes it.
    plain = {
        arc
        for link in links
        if _is_plain(link)
        for arc in product(link.tails, link.heads)
    }
    for link in links:
        items = link.attributes.items() if keep_attributes else ()
        data = {key: value for key, value in items if key not in _MARK_KEYS}
        for u, v in product(link.tails, link.heads):
            is_half = _is_plain(link) and u != v and (v, u) in plain
            mark = "--" if is_half else _drawn(link, name[u], name[v])
            doubts += _undrawn(link, name[u], name[v], is_first=not doubts)
            reader.add(name[u], mark, name[v], link.line, data)
    for doubt in doubts[:1]:
        warn(doubt, GraphWarning)
    return reader.graph


def _merged(parsed: Parser) -> list[Link]:
    """In a strict graph, to repeat an edge only sets the attributes given with it."""
    edges: dict[tuple[str, str], Link] = {}
    for link in parsed.links:
        for u, v in product(link.tails, link.heads):
            key = (v, u) if parsed.kind == "graph" and (v, u) in edges else (u, v)
            if key in edges and edges[key].mark == link.mark:
                edges[key].attributes.update(link.given)
            elif key in edges:
                return parsed.links  # Graphviz refuses marks of both kinds
            else:
                own = link.attributes.copy()
                edges[key] = link._replace(tails=[u], heads=[v], attributes=own)
    return list(edges.values())


def _undrawn(link: Link, u: str, v: str, is_first: bool) -> list[str]:
    """Doubt a shape that is not drawn for want of ``dir``, as older Tetrad writes."""
    given = link.attributes
    hidden = ["arrowtail"] if link.mark == "->" else ["arrowtail", "arrowhead"]
    for key in hidden if given and not given.get("dir") else ():
        shape = str(given.get(key) or "none")
        edge = f"The edge {show(u)} {link.mark} {show(v)}"
        if "odot" in shape:
            raise GraphFormatError(
                f"{edge} has a circle mark. {CIRCLE_ADVICE}", link.line
            )
        if shape != "none" and is_first:
            return [
                f"Line {link.line}: {edge} has {key}={show(shape)}, which is not drawn "
                "and not read. If it is meant, add dir=both; if not, delete it."
            ]
    return []


def _is_plain(link: Link) -> bool:
    given = link.attributes
    has_marks = given.get("dir") or given.get("arrowtail")
    return link.mark == "->" and not has_marks and _drawn(link, "", "") == "->"


def _drawn(link: Link, u: str, v: str) -> str:
    """Return the mark that an edge is drawn with, in dagitty's notation."""
    given = link.attributes

    def refuse(key: str, fault: str) -> GraphFormatError:
        edge = f"{show(u or link.tails[0])} {link.mark} {show(v or link.heads[0])}"
        said = f"The edge {edge} has {key}={show(given[key])}, {fault}."
        return GraphFormatError(said, link.line)

    if not given or link.mark not in ("->", "--"):
        return link.mark
    if "invis" in str(given.get("style")):
        raise refuse("style", "so it may be there only for the layout. Delete either")
    direction = given.get("dir") or ("forward" if link.mark == "->" else "none")
    if direction not in _ENDS_DRAWN:
        raise refuse("dir", f"which is none of {', '.join(_ENDS_DRAWN)}")
    ends = []
    for key, is_drawn in zip(
        ("arrowtail", "arrowhead"), _ENDS_DRAWN[direction], strict=True
    ):
        shape = str(given.get(key) or "normal") if is_drawn else "none"
        if not _SHAPE.fullmatch(shape):
            raise refuse(key, "which is no shape that Graphviz knows")
        ends.append(
            "@" if "odot" in shape else ">" if shape.replace("none", "") else ""
        )
    tail = ends[0].replace(">", "<")
    head = ends[1]
    return f"{tail}-{head}" if tail or head else "--"


def _names(parsed: Parser) -> dict[str, str]:
    """Call a bare number by its label, or by igraph's name, unless two would clash."""
    plain = {v: v for v in parsed.nodes}
    for keys in ("label", "name"), ("name",):
        names = plain.copy()
        for v in parsed.numerals:
            texts = (parsed.nodes[v].get(key) for key in keys)
            shown = (_shown(text, v) for text in texts if isinstance(text, str))
            names[v] = next((text for text in shown if text not in ("", v)), v)
        if len(set(names.values())) == len(names):
            return names
    return plain


def _shown(label: str, node: str) -> str:
    """Undo the escapes of a label."""
    escapes: Mapping[Any, str] = {
        "\\": "\\",
        "N": node,
        "n": "\n",
        "l": "\n",
        "r": "\n",
    }
    text = re.sub(r"\\([\\Nnlr])", lambda m: escapes[m[1]], label).strip("\n")
    return re.sub(r"&#?\w{1,8};", lambda m: html.unescape(m[0]), text)


def write_dot(G: Graph, path: File) -> None:
    """Write a graph in Graphviz's DOT format, as UTF-8.

    An undirected edge is written as a single edge without arrowheads.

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
        If a node is neither a string nor an integer, or if its name contains a control
        character.

    See Also
    --------
    read_graph, draw

    Notes
    -----
    Graphviz displays every node name unchanged, and `read_graph` recovers the same
    names. If a name has characters with a special meaning in Graphviz, the node is
    written with a number as its identifier and the name as its label.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> import sys
    >>> nxl.write_dot(nxl.from_edges([("a", "b")], [("a", "c")]), sys.stdout)
    digraph {
      "a";
      "b";
      "c";
      "a" -> "b";
      "a" -> "c" [dir=none];
    }
    """
    graph = Numbered(G)
    names = names_to_write(graph, lambda name: True, "a DOT name is text")
    spare = filterfalse(set(names).__contains__, map(str, count()))
    lines = ["digraph {"]
    ids = []
    for name, data in zip(names, graph.G.nodes.values(), strict=True):
        escaped = name.replace("\\", "\\\\").replace("&", "&amp;").replace('"', '\\"')
        is_awkward = re.search(r"^%|[\\&]", name)
        ids.append(next(spare) if is_awkward else f'"{escaped}"')
        attributes = [f'label="{escaped}"'] if is_awkward else []
        if mark := role(data):
            attributes += f"{mark}=true", "style=dashed"
        listed = f" [{', '.join(attributes)}]" if attributes else ""
        lines.append(f"  {ids[-1]}{listed};")
    for u, v, is_line in graph.edges():
        lines.append(f"  {ids[u]} -> {ids[v]}{' [dir=none]' * is_line};")
    write_text("\n".join(lines) + "\n}\n", path)
