"""Where nodes go and how edges bend. Lengths are in inches."""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._boundary.numbered import Graph, Numbered

Floats = NDArray[np.float64]

GAP = 0.3  # between two boxes: room for an arrowhead and some of its shaft
_POLISHED = 100_000  # nodes times edges; larger pieces get a plain spring layout


def arrange(graph: Numbered, sizes: Floats) -> Floats:
    """Place boxes of these sizes: each connected piece alone, then side by side."""
    skeleton: Graph = nx.empty_graph(len(sizes))
    skeleton.add_edges_from(graph.arcs.pairs())
    pieces = sorted(
        map(sorted, nx.connected_components(skeleton)), key=len, reverse=True
    )
    xy, arrows, extents = np.zeros_like(sizes), graph.arrows.pairs(), []
    for piece in pieces:
        number = {v: i for i, v in enumerate(piece)}
        part = nx.empty_graph(len(piece))
        part.add_edges_from((number[u], number[v]) for u in piece for v in skeleton[u])
        inside = [(number[u], number[v]) for u, v in arrows if u in number]
        xy[piece] = _arrange_piece(part, inside, sizes[piece])
        xy[piece] -= (xy[piece] - sizes[piece] / 2).min(axis=0)
        extents.append((xy[piece] + sizes[piece] / 2).max(axis=0) + GAP)
    row_length = 1.7 * np.sqrt(sum(w * h for w, h in extents))
    x = top = depth = 0.0
    for piece, (width, height) in zip(pieces, extents, strict=True):
        if x and x + width > row_length:
            x, top, depth = 0.0, top - depth, 0.0
        depth = max(depth, height)
        xy[piece] += x, top - (depth + height) / 2
        x += width
    return xy


def _arrange_piece(part: Graph, arrows: list[tuple[int, int]], sizes: Floats) -> Floats:
    n = len(part)
    if n == 1:
        return np.zeros((1, 2))
    if n * len(part.edges) > _POLISHED:
        return np.array([*nx.spring_layout(part, scale=n**0.5, seed=0).values()])
    for u, v, data in part.edges(data=True):
        # Where many edges meet, they need to be longer to be told apart.
        crowd = np.sqrt(len(part[u]) * len(part[v]))
        data["weight"] = 0.4 + 0.13 * crowd + min((sizes[u, 0] + sizes[v, 0]) / 4, 0.5)
    wanted = nx.floyd_warshall_numpy(part)
    springs = _Springs(wanted, np.array(part.edges), np.array(arrows), sizes)
    starts = np.random.default_rng(0).normal(size=(max(1, min(8, 160 // n)), n, 2))
    xy = min(map(springs.settle, starts), key=springs.clutter)
    return xy / min(max(roominess(xy, sizes), 0.3), 1)


class _Springs:
    """Forces that keep graph distances, point arrows down and clear boxes of edges."""

    def __init__(self, wanted: Floats, edges: Any, arrows: Any, sizes: Floats) -> None:
        self.wanted, self.edges, self.sizes = wanted, edges, sizes
        self.arrows = arrows.reshape(-1, 2).astype(int)
        self.stiffness = 1 / (wanted + np.diag([np.inf] * len(sizes))) ** 2
        self.stiffness /= self.stiffness.sum(axis=1, keepdims=True)
        self.foreign = (np.arange(len(sizes))[:, None, None] != edges).all(axis=2)

    def settle(self, xy: Floats) -> Floats:
        """Untangle the graph first, then make room with ever smaller moves."""
        for _ in range(150):
            xy = xy + 0.9 * self._pull(xy)
        if not len(self.arrows):  # lay the long axis flat
            xy = xy @ np.linalg.eigh(np.cov(xy.T))[1][:, ::-1]
        for step in np.linspace(0.6, 0.1, 120):
            xy = xy + step * (0.25 * self._pull(xy) + self._push(xy))
        return xy

    def clutter(self, xy: Floats) -> float:
        """Count crossings, and edges that graze boxes."""
        a, b = xy[self.edges.T]
        along = b - a

        def side(points: Floats) -> Floats:
            offset = points[None] - a[:, None]
            turn = (
                along[:, None, 0] * offset[..., 1] - along[:, None, 1] * offset[..., 0]
            )
            return np.asarray(np.sign(turn.round(9)))

        straddles = side(a) * side(b) < 0
        grazing = np.abs(self._off_edges(xy)).sum()
        return float((straddles & straddles.T).sum() / 2 + 10 * grazing)

    def _pull(self, xy: Floats) -> Floats:
        apart = xy[:, None] - xy
        length = np.linalg.norm(apart, axis=2) + 1e-9
        move = ((self.stiffness * (self.wanted / length - 1))[..., None] * apart).sum(
            axis=1
        )
        tails, heads = self.arrows.T
        lift = np.maximum(xy[heads, 1] - xy[tails, 1] + 0.6, 0)
        load = np.bincount(self.arrows.ravel(), minlength=len(xy)) + 2 + len(xy) / 5
        move[:, 1] += (
            np.bincount(tails, lift, len(xy)) - np.bincount(heads, lift, len(xy))
        ) / load
        return np.asarray(move)

    def _push(self, xy: Floats) -> Floats:
        apart = xy[:, None] - xy
        room = (self.sizes[:, None] + self.sizes) / 2 + 1.2 * GAP
        overlap = np.maximum(1 - np.abs(apart / room).max(axis=2), 0)[..., None]
        move = (overlap * np.sign(apart) * (np.abs(apart / room) ** 2 + 0.1)).sum(
            axis=1
        )
        off = self._off_edges(xy)
        move += off.sum(axis=1)
        for ends in self.edges.T:
            np.add.at(move, ends, -off.sum(axis=0) / 2)
        return np.asarray(np.clip(move, -0.2, 0.2))

    def _off_edges(self, xy: Floats) -> Floats:
        """Return, for each node and edge, the move that takes the box off the edge."""
        a, b = xy[self.edges.T]
        along = b - a
        length = np.linalg.norm(along, axis=1, keepdims=True) + 1e-9
        normal, offset = along[:, ::-1] * (-1, 1) / length, xy[:, None] - a
        progress = (offset * along / length**2).sum(axis=2)
        distance = (offset * normal).sum(axis=2)
        needed = self.sizes @ np.abs(normal).T / 2 + 0.08
        is_beside = self.foreign & (progress > 0) & (progress < 1)
        amount = is_beside * np.maximum(needed - np.abs(distance), 0)
        return np.asarray(np.copysign(amount, distance)[..., None] * normal)


def roominess(xy: Floats, sizes: Floats) -> float:
    """Return the factor by which the boxes could grow before two get too close."""
    least = np.inf
    for i in range(1, len(xy)):
        room = (sizes[:i] + sizes[i]) / 2 + 0.7 * GAP
        least = min(least, (np.abs(xy[:i] - xy[i]) / room).max(axis=1).min())
    return float(least)


def bend(xy: Floats, sizes: Floats, u: int, v: int) -> float:
    """Return the gentlest curve, as matplotlib's ``rad``, that misses most boxes."""
    others = np.ones(len(xy), dtype=bool)
    others[[u, v]] = False
    t = np.linspace(0, 1, 40)[:, None]
    straight, sideways = xy[u] + t * (xy[v] - xy[u]), (xy[v] - xy[u])[::-1] * (1, -1)
    hits = {}
    for rad in 0, 0.08, -0.08, 0.16, -0.16, 0.28, -0.28, 0.45, -0.45:
        curve = straight + 2 * t * (1 - t) * rad * sideways
        inside = np.abs(curve[:, None] - xy[others]) < sizes[others] / 2 + 0.03
        hits[rad] = inside.all(axis=2).any(axis=0).sum()
        if not hits[rad]:
            break
    return min(hits, key=lambda rad: hits[rad] + 2 * abs(rad))


def clear_spot(
    start: Floats, end: Floats, rad: float, taken: list[Floats], room: float
) -> Floats:
    """Return a point near the middle of a bent edge, clear of the labels placed."""
    step = end - start
    bulge = 2 * rad * np.array([step[1], -step[0]])
    spots: list[Floats] = [
        start + t * step + t * (1 - t) * bulge for t in (0.5, 0.4, 0.6, 0.3, 0.7)
    ]
    return max(spots, key=lambda p: min([room, *(np.hypot(*(p - q)) for q in taken)]))
