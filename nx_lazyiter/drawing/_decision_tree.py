"""A strategy's decision tree, from left to right. This module imports matplotlib."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib import pyplot

from .._boundary.messages import percent
from .._boundary.numbered import DiGraph
from ..counting import mec_size
from ..design._shown import counted
from ._canvas import FONT, text_width
from ._fonts import as_typed
from ._marks import INK, PALETTE, tint

MOST_LEAVES = 40
_ROW = 0.3  # inches for each leaf
_PADDING = 0.25  # inches beside a text
_SMALL = 0.85  # the size of the text on a branch, relative to that in a box


def paint_tree(tree: DiGraph, ax: Any, zoom: float) -> Any:
    """Draw each experiment as a box, and each result as a labelled branch."""
    boxes = {node: _box_text(data) for node, data in tree.nodes.items()}
    branches = {child: _branch_text(tree, node, child) for node, child in tree.edges}

    # Lengths are in inches at a zoom of 1. Each level has a column of branch labels,
    # and then one of boxes.
    fork: dict[int, float] = {}  # where a node's branch begins
    left: dict[int, float] = {}  # and where its box begins
    width = 0.0
    for level in nx.bfs_layers(tree, sources=0):
        fork.update(dict.fromkeys(level, width))
        width += _SMALL * _widest([branches.get(node, "") for node in level])
        left.update(dict.fromkeys(level, width))
        width += _widest([boxes[node] for node in level])
    y = _heights(tree)
    height = max(y.values()) + _ROW

    size = np.array([width, height])
    if ax is None:
        figure = pyplot.figure(figsize=tuple(zoom * size))
        ax = figure.add_axes((0, 0, 1, 1))

    # The text shrinks if the axes is too small for the tree.
    room = np.array(ax.bbox.size) / ax.figure.dpi
    zoom = min(zoom, (room / size).min())
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()

    for node, child in tree.edges:
        # A branch runs right to the fork, up or down to its row, and then right again.
        xs = left[node], fork[child], fork[child], left[child]
        ys = y[node], y[node], y[child], y[child]
        ax.plot(xs, ys, color=INK, linewidth=0.9 * min(zoom, 1))
        label = branches[child]
        style = {"size": _SMALL * FONT * zoom, "va": "bottom", **as_typed(label)}
        ax.text(fork[child] + 0.06, y[child] - 0.02, label, **style)
    for node, label in boxes.items():
        is_leaf = tree.nodes[node]["target"] is None
        fill = "white" if is_leaf else tint(PALETTE[0])
        frame = {"boxstyle": "round,pad=0.3", "fc": fill, "ec": INK, "lw": 0.8}
        style = {"size": FONT * zoom, "va": "center", **as_typed(label)}
        ax.text(left[node], y[node], label, bbox=frame, **style)
    return ax


def _heights(tree: DiGraph) -> dict[int, float]:
    """Give each leaf a row, and put each other node midway between its children."""
    y: dict[int, float] = {}
    leaves = 0
    for node in nx.dfs_postorder_nodes(tree, source=0):
        children = [y[child] for child in tree[node]]
        if children:
            y[node] = (min(children) + max(children)) / 2
        else:
            leaves += 1
            y[node] = leaves * _ROW
    return y


def _widest(texts: list[str]) -> float:
    return 1.05 * max(map(text_width, texts)) + _PADDING


def _box_text(data: dict[str, Any]) -> str:
    if data["target"] is None:
        dags = counted(mec_size(data["graph"]), "DAG")
        return f"{dags} left"
    return _on_one_line(f"do({data['target']})")


def _branch_text(tree: DiGraph, node: int, child: int) -> str:
    result = tree.edges[node, child]
    graph = tree.nodes[node]["graph"]
    parents = [str(v) for v in graph if v in result["parents"]]
    if not parents:
        found = "no new parent"
    elif len(parents) == 1:
        found = f"parent {parents[0]}"
    else:
        found = f"parents {', '.join(parents)}"
    return _on_one_line(f"{found} ({percent(result['probability'])})")


def _on_one_line(text: str) -> str:
    return " ".join(text.splitlines())
