"""Graphviz's DOT. An edge means what Graphviz would draw."""

import html
import re
from collections.abc import Iterator
from itertools import count, product
from typing import Any

from .._boundary.marks import Marks, is_about_direction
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
# For each value of dir, the ends at which Graphviz draws a shape.
_ENDS_DRAWN = {
    "forward": ("arrowhead",),
    "back": ("arrowtail",),
    "both": ("arrowtail", "arrowhead"),
    "none": (),
}
# Up to four shapes in a row, each perhaps open ("o") or halved ("l" or "r"), as in
# "normal", "odot" or "lteeoldiamond". "open", "empty" and "ediamond" are older names.
_SHAPE = re.compile(
    "(?:[oe]?[lr]?(?:box|crow|i?curve|diamond|dot|inv|none|normal|tee|vee)"
    "|(?:half)?open|empty){1,4}"
)
_SERIAL_NUMBER = re.compile(r"n?\d++(?:\.0++)?")  # such as 7, 7.0 or n7
_ESCAPE = re.compile(r"\\([\\Nnlr])")  # in a label: \\, \N for the node, or a line end
_ENTITY = re.compile(r"&#?\w{1,8};")  # "&amp;" or "&#233;"
# A name that Graphviz would not show as it is, such as "%fat", "a\b" or "R&D".
_AWKWARD_NAME = re.compile(r"^%|[\\&]")


def graph_of(parsed: Parser, bidirected: Bidirected, keep_attributes: bool) -> DiGraph:
    """Return the graph that a parsed DOT text shows."""
    reader = EdgeReader(bidirected)
    name = _names(parsed)
    for v, data in parsed.nodes.items():
        marks = flags(data)
        attributes = data | marks if keep_attributes else marks
        reader.graph.add_nodes_from([(name[v], attributes)])
    if keep_attributes:
        reader.graph.graph.update(parsed.attributes)
    links = _merged(parsed) if parsed.is_strict else parsed.links

    # Two plain arcs are one undirected edge, as networkx writes it.
    plain_arcs: set[tuple[str, str]] = set()
    for link in links:
        if _is_plain(link):
            plain_arcs.update(product(link.tails, link.heads))

    doubts = parsed.doubts.copy()
    for link in links:
        data = {}
        for key, value in link.attributes.items():
            if key not in _MARK_KEYS and (keep_attributes or is_about_direction(key)):
                data[key] = value
        for u, v in product(link.tails, link.heads):
            is_half = _is_plain(link) and u != v and (v, u) in plain_arcs
            mark = "--" if is_half else _drawn(link, name[u], name[v])
            doubts += _undrawn(link, name[u], name[v], is_first=not doubts)
            reader.add(name[u], mark, name[v], link.line, data)
    if not keep_attributes:
        doubts += _drop_attributes(reader.graph)
    doubts += _unused_labels(parsed)
    if doubts:
        warn(doubts[0], GraphWarning)
    return reader.graph


def _drop_attributes(G: DiGraph) -> list[str]:
    """Clear the edges, and doubt an arrow that had an attribute such as type=mutual."""
    attributes = [data for _, _, data in G.edges(data=True) if data]
    if not attributes:
        return []
    dropped = Marks(G).drop_from_arrows()
    for data in attributes:
        data.clear()
    return [
        f"The attribute {attribute} is not drawn and not read, so the edge is an "
        "arrow. Delete the attribute, and write dir=none if the edge is undirected."
        for attribute in dropped[:1]
    ]


def _unused_labels(parsed: Parser) -> list[str]:
    """Doubt a node that has a label, but keeps a name such as n7."""
    for v, data in parsed.nodes.items():
        if (
            "label" not in data
            or v in parsed.numerals
            or not _SERIAL_NUMBER.fullmatch(v)
        ):
            continue
        label = _name_in(data, ("label",), v)
        if label != v:
            return [
                f"The node with the label {show(label)} is called {show(v)}. To name "
                "the nodes by their labels, give each a different label and an "
                "identifier that is a number without quotes. Otherwise delete the "
                "labels."
            ]
    return []


def _merged(parsed: Parser) -> list[Link]:
    """In a strict graph, to repeat an edge only sets the attributes given with it."""
    edges: dict[tuple[str, str], Link] = {}
    for link in parsed.links:
        for u, v in product(link.tails, link.heads):
            is_turned = parsed.kind == "graph" and (v, u) in edges
            key = (v, u) if is_turned else (u, v)
            if key not in edges:
                own = link.attributes.copy()
                edges[key] = link._replace(tails=[u], heads=[v], attributes=own)
            elif edges[key].mark == link.mark:
                edges[key].attributes.update(link.given)
            else:
                return parsed.links  # Graphviz refuses marks of both kinds
    return list(edges.values())


def _undrawn(link: Link, u: str, v: str, is_first: bool) -> list[str]:
    """Doubt a shape that is not drawn for want of ``dir``, as older Tetrad writes."""
    given = link.attributes
    if not given or given.get("dir"):
        return []
    hidden = ["arrowtail"] if link.mark == "->" else ["arrowtail", "arrowhead"]
    for key in hidden:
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
    """Tell an arrow that is written as "->" and drawn so by default."""
    given = link.attributes
    has_marks = given.get("dir") or given.get("arrowtail")
    return link.mark == "->" and not has_marks and _drawn(link, "", "") == "->"


def _drawn(link: Link, u: str, v: str) -> str:
    """Return the mark that an edge is drawn with, in dagitty's notation.

    ``u`` and ``v`` name the ends in a message. If empty, the link's first ends do.
    """
    given = link.attributes

    def refuse(key: str, fault: str) -> GraphFormatError:
        edge = f"{show(u or link.tails[0])} {link.mark} {show(v or link.heads[0])}"
        said = f"The edge {edge} has {key}={show(given[key])}, {fault}."
        return GraphFormatError(said, link.line)

    if not given or link.mark not in ("->", "--"):
        return link.mark
    if "invis" in str(given.get("style")):
        raise refuse(
            "style", "so it may be only for the layout. Delete it or its style"
        )
    default = "forward" if link.mark == "->" else "none"
    direction = given.get("dir") or default
    if direction not in _ENDS_DRAWN:
        raise refuse("dir", f"which is none of {', '.join(_ENDS_DRAWN)}")

    signs = {"arrowtail": "", "arrowhead": ""}
    for key in _ENDS_DRAWN[direction]:
        shape = str(given.get(key) or "normal")
        if not _SHAPE.fullmatch(shape):
            raise refuse(key, "which is no shape that Graphviz knows")
        if "odot" in shape:
            signs[key] = "@"
        elif shape.replace("none", ""):  # some shape in the row is visible
            signs[key] = "<" if key == "arrowtail" else ">"
    tail = signs["arrowtail"]
    head = signs["arrowhead"]
    return f"{tail}-{head}" if tail or head else "--"


def _names(parsed: Parser) -> dict[str, str]:
    """Call a bare number by its label, or by igraph's name, unless two would clash."""
    plain = {v: v for v in parsed.nodes}
    for keys in [("label", "name"), ("name",)]:
        names = plain.copy()
        for v in parsed.numerals:
            names[v] = _name_in(parsed.nodes[v], keys, v)
        if len(set(names.values())) == len(names):
            return names
    return plain


def _name_in(data: dict[str, Any], keys: tuple[str, ...], node: str) -> str:
    """Return the first of these attributes that shows another name, or the node's."""
    for key in keys:
        label = data.get(key)
        if isinstance(label, str):
            shown = _shown(label, node)
            if shown not in ("", node):
                return shown
    return node


def _shown(label: str, node: str) -> str:
    """Undo the escapes of a label."""
    meanings = {"\\": "\\", "N": node, "n": "\n", "l": "\n", "r": "\n"}
    text = _ESCAPE.sub(lambda escape: meanings[escape[1]], label).strip("\n")
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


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
    spare_ids = _unused_numbers(set(names))
    lines = ["digraph {"]
    ids = []
    for name, data in zip(names, graph.G.nodes.values(), strict=True):
        escaped = name.replace("\\", "\\\\").replace("&", "&amp;").replace('"', '\\"')
        attributes = []
        if _AWKWARD_NAME.search(name):
            node_id = next(spare_ids)
            attributes.append(f'label="{escaped}"')
        else:
            node_id = f'"{escaped}"'
        ids.append(node_id)
        mark = role(data)
        if mark:
            attributes += [f"{mark}=true", "style=dashed"]
        listed = f" [{', '.join(attributes)}]" if attributes else ""
        lines.append(f"  {node_id}{listed};")

    for u, v, is_line in graph.edges():
        listed = " [dir=none]" if is_line else ""
        lines.append(f"  {ids[u]} -> {ids[v]}{listed};")
    write_text("\n".join(lines) + "\n}\n", path)


def _unused_numbers(names: set[str]) -> Iterator[str]:
    for number in count():
        if str(number) not in names:
            yield str(number)
