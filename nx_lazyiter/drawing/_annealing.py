"""Improving a layout one node at a time. Lengths are in inches.

A node looks at a few dozen places and takes the cheapest, with noise in the prices. The
noise fades, so early moves untangle the graph and late ones only tidy it.

Points and sizes are complex numbers here, which numpy handles much faster than pairs.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_Points = NDArray[np.complexfloating]
_Flags = NDArray[np.bool_]

GAP = 0.3  # between two boxes: room for an arrowhead and some of its shaft
WIDTH = 6.5  # of a page, which only a crowded graph may exceed

# The prices of faults. An edge costs the square of its length. One that passes behind
# a box is far worse than a crossing, because it seems to begin there.
_CROSSING = 9
_THROUGH_A_BOX = 90
_OVERLAP = 200
_NOT_DOWN = 1000
_PLACES = 48  # tried in each move
_STEP = 0.18  # of the grid that they lie on


def anneal(
    xy: Floats, sizes: Floats, edges: list[tuple[int, int]], down: list[tuple[int, int]]
) -> Floats:
    """Return a tidier layout of a connected graph, in which ``down`` point down."""
    n, random = len(xy), np.random.default_rng(0)
    prices = [_Prices(v, sizes @ (0.5, 0.5j), np.array(edges), down) for v in range(n)]
    crowd = np.sqrt((sizes + GAP).prod(axis=1).sum() + 0.1 * len(edges))
    reach = abs(max(WIDTH, 1.25 * crowd) - sizes[:, 0]) / 2  # from the page's middle
    sweeps = int(np.clip(200_000 / (n * len(edges)), 8, 10 + 3 * n))
    spread = np.resize([0.25, 0.6, 1.2], _PLACES)

    def attempt(z: _Points, heats: Iterable[float]) -> _Points:
        for heat in heats:
            jumps = spread * (random.normal(size=(n, _PLACES, 2)) @ (1, 1j))
            noise = heat * random.gumbel(size=(n, _PLACES))
            for v in random.permutation(n):
                # Half of the places are near the node, and half near its neighbours.
                around = z[np.resize(prices[v].neighbours, _PLACES)]
                around[_PLACES // 2 :] = z[v]
                places = ((around + jumps[v]) / _STEP).round() * _STEP
                places[0] = z[v]
                places.real = places.real.clip(-reach[v], reach[v])
                z[v] = places[(prices[v].at(places, z) - noise[v]).argmin()]
        return z

    def total(z: _Points) -> float:
        return float(sum(prices[v].at(z[[v]], z)[0] for v in range(n)))

    # The layout may be good as it is, or after a little tidying. Else shake it, which
    # spoils any symmetry, and so has to bring a clear gain.
    cooling = [*np.geomspace(10, 0.2, sweeps), 0, 0]
    schedules = [[], [0.0] * 3] + [cooling] * (3 if 3 < n < 16 else 2 if n < 50 else 1)
    attempts = [attempt(xy @ (1, 1j), heats) for heats in schedules]
    totals = [total(z) + 0.3 * n * min(i, 2) for i, z in enumerate(attempts)]
    best = attempts[np.argmin(totals)]
    return np.column_stack([best.real, best.imag])


class _Prices:
    """What one node's place costs, with all the others where they are."""

    def __init__(
        self,
        v: int,
        half: _Points,
        edges: NDArray[np.intp],
        down: list[tuple[int, int]],
    ) -> None:
        is_own = (edges == v).any(axis=1)
        self.neighbours = edges[is_own].sum(axis=1) - v
        self._v = v
        self._half = half
        self._others = edges[~is_own].T
        self._room = half[v] + half + GAP * (1 + 1j)  # from its centre to any other
        self._parents = [a for a, b in down if b == v]
        self._children = [b for a, b in down if a == v]
        nodes = np.arange(len(half))
        # With too many edges to be planar, a graph is clearer round than contorted.
        self._crossing = _CROSSING if len(edges) <= 3 * len(half) - 6 else 0.2
        self._is_foreign = (nodes != v) & (nodes != self.neighbours[:, None])

    def at(self, places: _Points, z: _Points) -> Floats:
        """Price some places. Arrays run over places, own edges, and then the rest."""
        apart = places[:, None] - z
        room = self._room
        depth = 1 - np.maximum(abs(apart.real) / room.real, abs(apart.imag) / room.imag)
        depth[:, self._v] = 0
        # Boxes must not overlap, and those that are merely near repel a little.
        price = (_OVERLAP * (depth > 0) * (1 + depth) + 0.6 * np.exp(2 * depth)).sum(1)
        for nodes, sign in (self._parents, -1), (self._children, 1):
            if nodes:
                price += _NOT_DOWN * (
                    sign * apart[:, nodes].imag < room[nodes].imag
                ).sum(1)
        own = apart[:, self.neighbours]
        price += (0.64 * own.real**2 + own.imag**2).sum(1)
        here = places[:, None, None]
        there = z[self.neighbours, None]
        a, b = z[self._others]
        crossings = _straddles(here, there, a, b) & _straddles(a, b, here, there)
        hits = (_hits(here, there, z, self._half) & self._is_foreign).sum((1, 2))
        hits += _hits(a, b, places[:, None], self._half[[self._v]]).sum(1)
        price += self._crossing * crossings.sum((1, 2)) + _THROUGH_A_BOX * hits
        return np.asarray(price)


def _straddles(a: _Points, b: _Points, c: _Points, d: _Points) -> _Flags:
    """Tell whether c and d lie on opposite sides of the line through a and b."""
    turn = (b - a).conj()  # multiplying by it lays the line flat
    return ((c - a) * turn).imag * ((d - a) * turn).imag < -1e-9


def _hits(a: _Points, b: _Points, centre: _Points, half: _Points) -> _Flags:
    """Tell whether the edge from a to b passes through a box, or very near it."""
    along = (b - a) / 2
    offset = centre - (a + b) / 2
    w = half.real + 0.08
    h = half.imag + 0.08
    dx = abs(along.real)
    dy = abs(along.imag)
    is_near = abs((offset * along.conj()).imag) < dx * h + dy * w
    return is_near & (abs(offset.real) < dx + w) & (abs(offset.imag) < dy + h)
