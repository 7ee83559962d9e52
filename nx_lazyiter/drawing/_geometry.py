"""Where nodes go and how edges bend. Lengths are in inches."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Node, Numbered
from ._annealing import GAP, WIDTH, Floats, anneal

Positions: TypeAlias = Mapping[Node, Any]

LEAST_GAP = 0.7 * GAP  # between two boxes, if an arrow is to show between them
_POLISHED = 60_000  # nodes times edges; larger pieces are not annealed


class Layout(NamedTuple):
    """The nodes' positions, their boxes' sizes, and a picture size that suits them."""

    xy: Floats
    boxes: Floats
    size: Floats


def positions(graph: Numbered, pos: Positions) -> Floats:
    """Return the caller's positions, checked."""
    if not hasattr(pos, "get"):
        raise TypeError(f"pos must map nodes to (x, y), not be a {type(pos).__name__}.")
    points = [np.asarray(pos.get(v, ()), dtype=float) for v in graph.nodes]
    for v, point in zip(graph.nodes, points, strict=True):
        if point.shape != (2,) or not np.isfinite(point).all():
            raise nx.NetworkXError(f"Node {show(v)} has no position (x, y) in pos.")
    return np.array(points)


def place(graph: Numbered, pos: Positions | None, sizes: Floats) -> Layout:
    """Lay out boxes of these sizes, at the caller's positions if there are any."""
    if not graph.nodes:
        return Layout(sizes, sizes, np.ones(2))
    if pos is None:
        xy = inches = arrange(graph, sizes)
    else:
        xy = positions(graph, pos)
        inches = xy * np.sqrt(len(xy)) / (np.ptp(xy, axis=0).max() or 1)
        # Shrink or stretch them until the closest two boxes are just comfortable.
        inches /= min(max(roominess(inches, sizes) / 1.1, 0.25), 1.25)
    extent = (inches + sizes / 2).max(axis=0) - (inches - sizes / 2).min(axis=0)
    return Layout(xy, sizes, np.clip(extent + 0.3, 1, 30))


def arrange(graph: Numbered, sizes: Floats) -> Floats:
    """Place boxes of these sizes: each connected piece alone, then side by side."""
    skeleton: Graph = nx.empty_graph(len(sizes))
    skeleton.add_edges_from(graph.arcs.pairs())
    arrows: DiGraph = nx.empty_graph(len(sizes), nx.DiGraph)
    arrows.add_edges_from(graph.arrows.pairs())
    pieces = list(map(sorted, nx.connected_components(skeleton)))
    pieces.sort(key=len, reverse=True)
    xy = np.zeros_like(sizes)
    extents = []
    for piece in pieces:
        number = {v: i for i, v in enumerate(piece)}
        edges = [(number[u], number[v]) for u, v in skeleton.edges(piece)]
        inside = [(number[u], number[v]) for u, v in arrows.edges(piece)]
        xy[piece] = _arrange_piece(edges, inside, sizes[piece])
        xy[piece] -= (xy[piece] - sizes[piece] / 2).min(axis=0)
        extents.append((xy[piece] + sizes[piece] / 2).max(axis=0) + 1.5 * GAP)
    area = sum(width * height for width, height in extents)
    row_length = min(1.7 * np.sqrt(area), max(WIDTH, np.sqrt(area)))
    x = top = depth = 0.0
    for piece, (width, height) in zip(pieces, extents, strict=True):
        if x and x + width > row_length:
            x = 0.0
            top = top - depth
            depth = 0.0
        depth = max(depth, height)
        xy[piece] += x, top - (depth + height) / 2
        x += width
    return xy


def _arrange_piece(
    edges: list[tuple[int, int]], arrows: list[tuple[int, int]], sizes: Floats
) -> Floats:
    """Begin with rows that all arrows run down, or with springs; then improve."""
    n = len(sizes)
    cell = sizes.max(axis=0) + 1.2 * GAP
    directed: DiGraph = nx.empty_graph(n, nx.DiGraph)
    directed.add_edges_from(arrows)
    groups = nx.condensation(directed)  # the arrows of a cycle cannot all point down
    group = groups.graph["mapping"]
    if arrows or n == 1:
        xy = np.zeros((n, 2))
        y = 0
        most = max(2, round(1.5 * np.sqrt(n)))
        for generation in nx.topological_generations(groups):
            nodes = [v for g in generation for v in sorted(groups.nodes[g]["members"])]
            for first in range(0, len(nodes), most):
                row = nodes[first : first + most]
                xy[row] = [(i - (len(row) - 1) / 2, y) for i in range(len(row))] * cell
                y -= 1
    else:
        skeleton: Graph = nx.empty_graph(n)
        skeleton.add_edges_from(edges)
        if n * len(edges) > _POLISHED:
            return np.array(
                [*nx.spring_layout(skeleton, scale=n**0.5, seed=0).values()]
            )
        xy = np.array([*nx.kamada_kawai_layout(skeleton).values()])
        xy = xy @ np.linalg.eigh(np.cov(xy.T))[1][:, ::-1]  # lay the long axis flat
        lengths = [np.hypot(*(xy[u] - xy[v])) for u, v in edges]
        xy *= min(1.2 * cell.mean() / np.mean(lengths), WIDTH / np.ptp(xy[:, 0]))
    if not 0 < n * len(edges) <= _POLISHED:
        return xy
    return anneal(xy, sizes, edges, [(u, v) for u, v in arrows if group[u] != group[v]])


def roominess(xy: Floats, sizes: Floats, gap: float = LEAST_GAP) -> float:
    """Return the factor by which the boxes, and the gap between them, could grow."""
    least = np.inf
    for i in range(1, len(xy)):
        room = (sizes[:i] + sizes[i]) / 2 + gap
        least = min(least, (np.abs(xy[:i] - xy[i]) / room).max(axis=1).min())
    return float(least)


def _curve(ends: Floats, rad: float, points: int) -> Floats:
    """Return points along the quadratic Bézier curve for matplotlib's ``rad``."""
    t = np.linspace(0, 1, points)[:, None]
    step = ends[1] - ends[0]
    return np.asarray(ends[0] + t * step + 2 * t * (1 - t) * rad * step[::-1] * (1, -1))


def bend(xy: Floats, sizes: Floats, u: int, v: int) -> float:
    """Return the gentlest curve, as matplotlib's ``rad``, that misses most boxes."""
    others = np.ones(len(xy), dtype=bool)
    others[[u, v]] = False
    low = (xy - sizes / 2).min(axis=0) - 0.05
    high = (xy + sizes / 2).max(axis=0) + 0.05
    hits = {}
    for rad in 0, 0.08, -0.08, 0.16, -0.16, 0.28, -0.28, 0.45, -0.45:
        curve = _curve(xy[[u, v]], rad, 40)
        inside = np.abs(curve[:, None] - xy[others]) < sizes[others] / 2 + 0.03
        if (curve < low).any() or (curve > high).any():
            continue  # the figure's border would cut it off; a straight line never is
        hits[rad] = inside.all(axis=2).any(axis=0).sum()
        if not hits[rad]:
            break
    return min(hits, key=lambda rad: hits[rad] + abs(rad))


def clear_spot(
    ends: Floats, sizes: Floats, rad: float, length: float, taken: list[Floats]
) -> tuple[Floats, float]:
    """Place a label of this length on a bent edge, between the boxes at its ends.

    Return its centre, away from the labels already ``taken`` if possible, and the
    factor by which it has to shrink to fit.
    """
    curve = _curve(ends, rad, 101)
    inside = np.abs(curve[:, None] - ends) < sizes / 2
    is_hidden = np.any(inside.all(axis=2), axis=1)
    visible = curve if is_hidden.all() else curve[~is_hidden]
    share = length / max(float(np.hypot(*(visible[-1] - visible[0]))), length / 4)
    slack = max(1 - share, 0) / 2  # how far along the edge the label may move
    moves = np.clip([0, -0.15, 0.15, -0.3, 0.3], -slack, slack)
    spots = visible[np.rint((0.5 + moves) * (len(visible) - 1)).astype(int)]
    spot = max(spots, key=lambda p: min([length, *(np.hypot(*(p - q)) for q in taken)]))
    return spot, min(1 / share, 1)
