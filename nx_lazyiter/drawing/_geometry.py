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
_BENDS = 0, 0.08, -0.08, 0.16, -0.16, 0.28, -0.28, 0.45, -0.45  # the gentlest first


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


def longer_side(xy: Floats) -> float:
    """Return the longer side of the points' bounding box, or 1 if they coincide."""
    side = float(np.ptp(xy, axis=0).max())
    return side if side else 1


def place(graph: Numbered, pos: Positions | None, sizes: Floats) -> Layout:
    """Lay out boxes of these sizes, at the caller's positions if there are any."""
    if not graph.nodes:
        return Layout(xy=np.zeros((0, 2)), boxes=sizes, size=np.ones(2))
    if pos is None:
        xy = arrange(graph, sizes)
        inches = xy
    else:
        # The caller's units are unknown, so begin with up to a square inch per node.
        xy = positions(graph, pos)
        inches = xy * np.sqrt(len(xy)) / longer_side(xy)

        # Shrink or stretch them until the closest two boxes are just comfortable.
        spare_room = roominess(inches, sizes) / 1.1
        inches /= min(max(spare_room, 0.25), 1.25)
    low = (inches - sizes / 2).min(axis=0)
    high = (inches + sizes / 2).max(axis=0)
    return Layout(xy, boxes=sizes, size=np.clip(high - low + 0.3, 1, 30))


def arrange(graph: Numbered, sizes: Floats) -> Floats:
    """Place boxes of these sizes: each connected piece alone, then side by side."""
    skeleton: Graph = nx.empty_graph(len(sizes))
    skeleton.add_edges_from(graph.arcs.pairs())
    arrows: DiGraph = nx.empty_graph(len(sizes), nx.DiGraph)
    arrows.add_edges_from(graph.arrows.pairs())
    pieces = [sorted(nodes) for nodes in nx.connected_components(skeleton)]
    pieces.sort(key=len, reverse=True)

    xy = np.zeros_like(sizes)
    extents = []
    for piece in pieces:
        number = {v: i for i, v in enumerate(piece)}
        own_edges = [(number[u], number[v]) for u, v in skeleton.edges(piece)]
        own_arrows = [(number[u], number[v]) for u, v in arrows.edges(piece)]
        xy[piece] = _arrange_piece(own_edges, own_arrows, sizes[piece])

        # With its lower left corner at the origin, its upper right one is its size.
        half_sizes = sizes[piece] / 2
        xy[piece] -= (xy[piece] - half_sizes).min(axis=0)
        upper_right = (xy[piece] + half_sizes).max(axis=0)
        extents.append(upper_right + 1.5 * GAP)

    for piece, corner in zip(pieces, _pack(extents), strict=True):
        xy[piece] += corner
    return xy


def _pack(extents: list[Floats]) -> list[tuple[float, float]]:
    """Set rectangles in rows, like words on a page. Return their lower left corners."""
    side_of_square = np.sqrt(sum(width * height for width, height in extents))
    row_length = min(1.7 * side_of_square, max(WIDTH, side_of_square))
    corners = []
    x = 0.0
    row_top = 0.0
    row_height = 0.0
    for width, height in extents:
        if x > 0 and x + width > row_length:
            x = 0.0
            row_top -= row_height
            row_height = 0.0
        row_height = max(row_height, height)
        y = row_top - (row_height + height) / 2  # which centres it in the row so far
        corners.append((x, y))
        x += width
    return corners


def _arrange_piece(
    edges: list[tuple[int, int]], arrows: list[tuple[int, int]], sizes: Floats
) -> Floats:
    """Begin with rows that all arrows run down, or with springs; then improve."""
    n = len(sizes)
    cell = sizes.max(axis=0) + 1.2 * GAP
    is_large = n * len(edges) > _POLISHED

    # The arrows of a cycle cannot all point down, so only those between strongly
    # connected components have to.
    directed: DiGraph = nx.empty_graph(n, nx.DiGraph)
    directed.add_edges_from(arrows)
    condensation = nx.condensation(directed)
    component_of = condensation.graph["mapping"]

    if arrows or n == 1:
        xy = _in_rows(condensation, n, cell)
    else:
        xy = _by_springs(edges, n, cell, is_large)
    if is_large or not edges:
        return xy
    down = [(u, v) for u, v in arrows if component_of[u] != component_of[v]]
    return anneal(xy, sizes, edges, down)


def _in_rows(condensation: DiGraph, n: int, cell: Floats) -> Floats:
    """Put each generation below the one before, in several rows if it is large."""
    longest_row = max(2, round(1.5 * np.sqrt(n)))
    xy = np.zeros((n, 2))
    y = 0
    for generation in nx.topological_generations(condensation):
        nodes = []
        for component in generation:
            nodes += sorted(condensation.nodes[component]["members"])
        for first in range(0, len(nodes), longest_row):
            row = nodes[first : first + longest_row]
            middle = (len(row) - 1) / 2
            xy[row] = [(i - middle, y) for i in range(len(row))] * cell
            y -= 1
    return xy


def _by_springs(
    edges: list[tuple[int, int]], n: int, cell: Floats, is_large: bool
) -> Floats:
    """Return a force-directed layout of a connected, undirected graph."""
    skeleton: Graph = nx.empty_graph(n)
    skeleton.add_edges_from(edges)
    if is_large:
        pos = nx.spring_layout(skeleton, scale=n**0.5, seed=0)
        return np.array(list(pos.values()))
    pos = nx.kamada_kawai_layout(skeleton)
    xy = np.array(list(pos.values()))

    # The principal axes come with the longest last. Reversing them lays that one flat.
    _, principal_axes = np.linalg.eigh(np.cov(xy.T))
    xy = xy @ principal_axes[:, ::-1]

    # An average edge is a little longer than a cell, unless the page is too narrow.
    lengths = [np.hypot(*(xy[u] - xy[v])) for u, v in edges]
    scale_for_edges = 1.2 * cell.mean() / np.mean(lengths)
    scale_for_page = WIDTH / np.ptp(xy[:, 0])
    xy *= min(scale_for_edges, scale_for_page)
    return np.asarray(xy)


def roominess(xy: Floats, sizes: Floats, gap: float = LEAST_GAP) -> float:
    """Return the factor by which the boxes, and the gap between them, could grow."""
    least = np.inf
    for i in range(1, len(xy)):
        needed = (sizes[:i] + sizes[i]) / 2 + gap
        apart = np.abs(xy[:i] - xy[i])
        # It is enough for two boxes to be apart in one of the two directions.
        factors = (apart / needed).max(axis=1)
        least = min(least, factors.min())
    return float(least)


def _curve(ends: Floats, rad: float, points: int) -> Floats:
    """Return points along the quadratic Bézier curve for matplotlib's ``rad``."""
    t = np.linspace(0, 1, points)[:, None]
    step = ends[1] - ends[0]
    straight = ends[0] + t * step
    # The step (dx, dy), turned by a right angle, is (dy, -dx).
    bulge = 2 * t * (1 - t) * rad * step[::-1] * (1, -1)
    return np.asarray(straight + bulge)


def bend(xy: Floats, sizes: Floats, u: int, v: int) -> float:
    """Return the gentlest curve, as matplotlib's ``rad``, that misses most boxes."""
    others = np.ones(len(xy), dtype=bool)
    others[[u, v]] = False
    low = (xy - sizes / 2).min(axis=0) - 0.05
    high = (xy + sizes / 2).max(axis=0) + 0.05
    boxes_hit = {}
    for rad in _BENDS:
        curve = _curve(xy[[u, v]], rad, points=40)
        if (curve < low).any() or (curve > high).any():
            continue  # the figure's border would cut it off; a straight line never is

        # The flags run over the points of the curve, the boxes, and then x and y.
        is_within = np.abs(curve[:, None] - xy[others]) < sizes[others] / 2 + 0.03
        is_hit = is_within.all(axis=2).any(axis=0)
        boxes_hit[rad] = is_hit.sum()
        if not boxes_hit[rad]:
            break

    # A bend is below 1, so it only breaks ties.
    return min(boxes_hit, key=lambda rad: boxes_hit[rad] + abs(rad))


def clear_spot(
    ends: Floats, sizes: Floats, rad: float, length: float, taken: list[Floats]
) -> tuple[Floats, float]:
    """Place a label of this length on a bent edge, between the boxes at its ends.

    Return its centre, away from the labels already ``taken`` if possible, and the
    factor by which it has to shrink to fit.
    """
    curve = _curve(ends, rad, points=101)
    is_within = np.abs(curve[:, None] - ends) < sizes / 2
    is_hidden = np.any(is_within.all(axis=2), axis=1)
    visible = curve if is_hidden.all() else curve[~is_hidden]

    # The label takes this share of the visible edge. Capping the share at 4 keeps the
    # label from shrinking below a quarter of its size.
    dx, dy = visible[-1] - visible[0]
    visible_length = float(np.hypot(dx, dy))
    share = length / max(visible_length, length / 4)

    slack = max(1 - share, 0) / 2  # how far from the middle the label may move
    moves = np.clip([0, -0.15, 0.15, -0.3, 0.3], -slack, slack)
    indices = np.rint((0.5 + moves) * (len(visible) - 1)).astype(int)

    def clearance(spot: Floats) -> float:
        """Return the distance to the nearest label, of which one length is enough."""
        distances = [np.hypot(*(spot - other)) for other in taken]
        return min([length, *distances])

    best = max(visible[indices], key=clearance)
    return best, min(1 / share, 1)
