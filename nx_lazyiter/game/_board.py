"""A web page about one graph: a table as data, beside the script that presents it.

A page of the kind "game" is made of ``game.html``, ``game.css`` and ``game.js``, and of
the three ``board`` files that all kinds share.
"""

import json
from html import escape
from importlib.resources import files
from string import Template
from typing import Any, ClassVar

import numpy as np

from .._boundary.checked import Checked
from .._boundary.foreign import as_simple_graph
from .._boundary.numbered import Graph
from ..drawing._geometry import Positions, arrange, longer_side, positions
from ..interop._text.files import File, write_text

MOST_NODES = 50


class Page:
    """A page as HTML. A notebook displays it, and `save` writes it to a file."""

    kind: ClassVar[str]
    title: ClassVar[str]
    noun: ClassVar[str]  # with its article, to begin a sentence

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    @classmethod
    def _check_size(cls, G: Graph) -> None:
        if len(as_simple_graph(G)) > MOST_NODES:
            raise ValueError(
                f"{cls.noun} has at most {MOST_NODES} nodes, but G has {len(G):,}. If "
                "a chain component is small enough, use it alone: G.subgraph(nodes), "
                "with nodes from chain_components(G)."
            )

    def save(self, path: File) -> None:
        """Write one HTML file, which needs no server and no network."""
        template = Template(_asset("page.html"))
        page = template.substitute(title=self.title, frame=self._repr_html_())
        write_text(page, path)

    def _repr_html_(self) -> str:
        frame = Template(_asset("frame.html"))
        markup = Template(_asset(f"{self.kind}.html"))
        return frame.substitute(
            kind=self.kind,
            # Names travel as JSON in an attribute, and the script sets them as text.
            table=escape(json.dumps(self._data, separators=(",", ":"))),
            markup=markup.substitute(board=_asset("board.html")),
            style=_asset("board.css") + _asset(f"{self.kind}.css"),
            script=_asset("board.js") + _asset(f"{self.kind}.js"),
        )

    def __repr__(self) -> str:
        nodes = len(self._data["names"])
        return (
            f"<{self.noun} on {nodes} nodes: show it in a notebook, or call save(path)>"
        )


def board(graph: Checked, pos: Positions | None) -> dict[str, Any]:
    """Return what ``board.js`` needs to draw a graph."""
    names = [str(v) for v in graph.nodes]
    if pos is None:
        sizes = np.array([_button_size(name) for name in names])
        xy = arrange(graph, sizes)
    else:
        xy = positions(graph, pos)
    in_unit_square = (xy - xy.min(axis=0)) / longer_side(xy)
    return {"names": names, "xy": in_unit_square.tolist(), "edges": graph.edges()}


def _button_size(name: str) -> tuple[float, float]:
    """Return a node's width and height in inches, with room for a second line."""
    characters = max(len(name), 6)
    return 0.25 + 0.09 * characters, 0.4


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
