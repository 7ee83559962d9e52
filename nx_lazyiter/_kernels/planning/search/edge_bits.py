"""Sets of a component's undirected edges, packed into the bits of 64-bit words.

With weights, an edge takes one bit for each whole ``unit`` of its weight. Rounding down
keeps the weight of the bits that a plan leaves a lower bound on its loss.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ...component import Component
from ...orienting.chains import parents_along
from ...orienting.replay import arrows_into
from ...scoring.objectives import Edge
from ...support.arcs import Flags, Ints, pair_keys
from ...support.clock import Clock

Words = NDArray[np.uint64]

_BITS_AN_EDGE = 16  # with weights, the average is under twice this
_BLOCK = 256  # nodes that are packed at a time, since a flag takes a whole byte


class EdgeBits:
    """The edge that each of the ``size`` bits stands for."""

    def __init__(
        self, component: Component, weights: Mapping[Edge, int] | None
    ) -> None:
        self._component = component
        pairs = [(u, v) for v, row in enumerate(component.earlier) for u in row]
        self._ends: Ints = np.array(pairs).T  # of every edge, known arrows too

        # A known arrow is no part of the loss, so it gets no bit.
        self.unit = 1
        if weights:
            exact_unit = math.gcd(*weights.values())
            rough_unit = sum(weights.values()) // (_BITS_AN_EDGE * len(weights))
            self.unit = max(exact_unit, rough_unit, 1)
            copies = [weights.get(pair, 0) // self.unit for pair in pairs]
        else:
            copies = [1 if u in component.lines[v] else 0 for u, v in pairs]

        self._edge_of_bits: Ints = np.arange(len(pairs)).repeat(copies)
        self._ends_of_bits = self._ends[:, self._edge_of_bits]
        self.size = len(self._edge_of_bits)
        self.words = self.size // 64 + 1

    def pack(self, flags: Flags) -> Words:
        """Turn a flag for each bit into words, along the last axis."""
        packed = np.zeros((*flags.shape[:-1], 8 * self.words), dtype=np.uint8)
        bytes_used = math.ceil(self.size / 8)
        packed[..., :bytes_used] = np.packbits(flags, axis=-1)
        return packed.view(np.uint64)

    def between_parts(self, part: Ints) -> Words:
        """Return the edges whose ends lie in different parts."""
        first, second = self._ends_of_bits
        return self.pack(part.take(first) != part.take(second))

    def oriented_by_each(self, order: list[int], clock: Clock) -> Words:
        """Return, for each node, the edges that it orients in the DAG with this order.

        Among the edges into any node, a target orients those from its first so many
        parents.
        """
        n = len(order)
        place = np.argsort(order)
        tails, heads = np.sort(place[self._ends], axis=0)  # as places in the order

        # Sorted by head and then by tail, the edges into one node form a run. An edge's
        # position in its run is the rank of its tail among the parents.
        by_head = np.argsort(pair_keys(heads, tails, n))
        sorted_heads = heads[by_head]
        start_of_run = sorted_heads.searchsorted(sorted_heads)
        rank = np.empty(len(heads), dtype=np.int16)
        rank[by_head] = np.arange(len(heads)) - start_of_run

        # arrows[i, v] counts the edges into the node at place i that v orients.
        place_of = place.tolist().__getitem__
        parents = parents_along(order, self._component.neighbours)
        in_order = {w: sorted(row, key=place_of) for w, row in parents.items()}
        arrows = arrows_into(in_order, clock)[order]

        # So a target orients an edge if the edge's rank is below the count at its head.
        oriented = np.empty((n, self.words), dtype=np.uint64)
        rank_of_bits = rank[self._edge_of_bits]
        heads_of_bits = heads[self._edge_of_bits]
        for first in range(0, n, _BLOCK):
            clock.check()
            block = np.ascontiguousarray(arrows[:, first : first + _BLOCK].T)
            flags = rank_of_bits < block.take(heads_of_bits, axis=1)
            oriented[first : first + _BLOCK] = self.pack(flags)
        return oriented


def count_bits(words: Words, axis: int) -> Ints:
    """Count the bits that are set, along the axis of the words."""
    counts = np.bitwise_count(words)
    if counts.size < 10_000:
        return np.asarray(counts.sum(axis=axis, dtype=np.int64))

    # On a large array, einsum adds along the first axis in under half a sum's time.
    words_first = np.moveaxis(counts, axis, 0)
    totals = np.einsum("i...->...", words_first, dtype=np.uint32)
    return np.asarray(totals, dtype=np.int64)
