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
    n = len(xy)
    random = np.random.default_rng(0)
    half_sizes = sizes @ (0.5, 0.5j)
    prices = [_Prices(v, half_sizes, np.array(edges), down) for v in range(n)]

    # A node's reach is how far its centre may lie from the middle of the page.
    area = (sizes + GAP).prod(axis=1).sum() + 0.1 * len(edges)
    page_width = max(WIDTH, 1.25 * np.sqrt(area))
    reach = abs(page_width - sizes[:, 0]) / 2

    # The jumps are short, medium and long in turn.
    spread = np.resize([0.25, 0.6, 1.2], _PLACES)

    def attempt(z: _Points, temperatures: Iterable[float]) -> _Points:
        """Move each of the points ``z`` once at each temperature."""
        for temperature in temperatures:
            jumps = spread * (random.normal(size=(n, _PLACES, 2)) @ (1, 1j))
            # With Gumbel noise, the cheapest place is a draw from the Boltzmann
            # distribution over the places.
            noise = temperature * random.gumbel(size=(n, _PLACES))
            for v in random.permutation(n):
                # Half of the places are near the node, and half near its neighbours.
                around = z[np.resize(prices[v].neighbours, _PLACES)]
                around[_PLACES // 2 :] = z[v]
                places = ((around + jumps[v]) / _STEP).round() * _STEP
                places[0] = z[v]  # so that the node can stay where it is
                places.real = places.real.clip(-reach[v], reach[v])
                noisy_prices = prices[v].at(places, z) - noise[v]
                z[v] = places[noisy_prices.argmin()]
        return z

    def total_price(z: _Points) -> float:
        return float(sum(prices[v].at(z[[v]], z)[0] for v in range(n)))

    # The layout may be good as it is, or after a little tidying. Else shake it, which
    # spoils any symmetry, and so has to bring a clear gain.
    schedules = [[], [0.0, 0.0, 0.0], *_cooling_schedules(n, len(edges))]
    layouts = []
    totals = []
    for i, temperatures in enumerate(schedules):
        layout = attempt(xy @ (1, 1j), temperatures)
        handicap = 0.3 * n * min(i, 2)
        layouts.append(layout)
        totals.append(total_price(layout) + handicap)
    best = layouts[np.argmin(totals)]
    return np.column_stack([best.real, best.imag])


def _cooling_schedules(nodes: int, edges: int) -> list[list[float]]:
    """List the temperatures of the sweeps, for each attempt that shakes a layout."""
    # A sweep is slow in a large graph, which therefore gets fewer sweeps and attempts.
    sweeps = int(np.clip(200_000 / (nodes * edges), 8, 10 + 3 * nodes))
    if 3 < nodes < 16:
        attempts = 3
    elif nodes < 50:
        attempts = 2
    else:
        attempts = 1
    cooling = [*np.geomspace(10, 0.2, sweeps), 0, 0]
    return [cooling] * attempts


class _Prices:
    """What one node's place costs, with all the others where they are."""

    def __init__(
        self,
        v: int,
        half_sizes: _Points,
        edges: NDArray[np.intp],
        down: list[tuple[int, int]],
    ) -> None:
        n = len(half_sizes)
        self._v = v
        self._half_sizes = half_sizes
        self._parents = [a for a, b in down if b == v]
        self._children = [b for a, b in down if a == v]

        # The two ends of an edge at v add up to v plus the neighbour.
        is_own = (edges == v).any(axis=1)
        self.neighbours = edges[is_own].sum(axis=1) - v
        self._other_edges = edges[~is_own].T

        # For each edge at v, these flag the nodes that are not one of its ends.
        nodes = np.arange(n)
        self._is_foreign = (nodes != v) & (nodes != self.neighbours[:, None])

        # Each other centre has to lie this far from that of v, sideways or vertically.
        self._room = half_sizes[v] + half_sizes + GAP * (1 + 1j)

        # With too many edges to be planar, a graph is clearer round than contorted.
        may_be_planar = len(edges) <= 3 * n - 6
        self._crossing = _CROSSING if may_be_planar else 0.2

    def at(self, places: _Points, z: _Points) -> Floats:
        """Price some places. Arrays run over places, own edges, and then the rest."""
        apart = places[:, None] - z
        room = self._room

        # Boxes must not overlap, and those that are merely near repel a little. The
        # depth is 1 if two centres coincide, and 0 if the boxes have just enough room.
        depth = 1 - np.maximum(abs(apart.real) / room.real, abs(apart.imag) / room.imag)
        depth[:, self._v] = 0
        overlap = np.where(depth > 0, _OVERLAP * (1 + depth), 0.0)
        repulsion = 0.6 * np.exp(2 * depth)
        price = (overlap + repulsion).sum(1)

        # The node belongs below its parents and above its children.
        for nodes, sign in (self._parents, -1), (self._children, 1):
            if nodes:
                drop = sign * apart[:, nodes].imag
                price += _NOT_DOWN * (drop < room[nodes].imag).sum(1)

        # An edge is a little cheaper sideways than vertically.
        own_edges = apart[:, self.neighbours]
        price += (0.64 * own_edges.real**2 + own_edges.imag**2).sum(1)

        # The node's own edges run from here to there, and the others from a to b. Two
        # edges cross if each has its ends on both sides of the other.
        here = places[:, None, None]
        there = z[self.neighbours, None]
        a, b = z[self._other_edges]
        crossings = _straddles(here, there, a, b) & _straddles(a, b, here, there)

        # Its own edges may hit other boxes, and other edges may hit its own box.
        half_sizes = self._half_sizes
        hits = (_hits(here, there, z, half_sizes) & self._is_foreign).sum((1, 2))
        hits += _hits(a, b, places[:, None], half_sizes[[self._v]]).sum(1)
        price += self._crossing * crossings.sum((1, 2)) + _THROUGH_A_BOX * hits
        return np.asarray(price)


def _straddles(a: _Points, b: _Points, c: _Points, d: _Points) -> _Flags:
    """Tell whether c and d lie on opposite sides of the line through a and b."""
    turn = (b - a).conj()  # multiplying by it lays the line flat
    side_of_c = ((c - a) * turn).imag
    side_of_d = ((d - a) * turn).imag
    return side_of_c * side_of_d < -1e-9


def _hits(a: _Points, b: _Points, centre: _Points, half_size: _Points) -> _Flags:
    """Tell whether the edge from a to b passes through a box, or very near it."""
    half_edge = (b - a) / 2
    dx = abs(half_edge.real)
    dy = abs(half_edge.imag)
    half_width = half_size.real + 0.08
    half_height = half_size.imag + 0.08
    offset = centre - (a + b) / 2

    # By the separating axis theorem, the two meet if their projections overlap in three
    # directions: across the edge, along x, and along y.
    across = abs((offset * half_edge.conj()).imag)
    overlaps_across = across < dx * half_height + dy * half_width
    overlaps_in_x = abs(offset.real) < dx + half_width
    overlaps_in_y = abs(offset.imag) < dy + half_height
    return overlaps_across & overlaps_in_x & overlaps_in_y
