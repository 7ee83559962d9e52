"""A directed graph as two arrays, for the passes that touch every edge."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

# A graph gets an adjacency matrix only within both of these limits.
_MOST_DENSE_NODES = 2**13
_CELLS_PER_ARC = 256


def pair_keys(tails: NDArray[Any], heads: NDArray[Any], n: int) -> NDArray[np.int64]:
    """Return one integer for each pair of nodes: its place in the flattened matrix.

    The keys have 64 bits even where an index has 32, as in a browser. There, n * n
    would overflow from 46,341 nodes on.
    """
    keys = tails.astype(np.int64)
    keys *= n
    keys += heads
    return keys


class Arcs:
    """The arcs ``tails[i] -> heads[i]`` on ``n`` nodes, grouped by rising tail."""

    def __init__(self, n: int, tails: Ints, heads: Ints) -> None:
        self.n = n
        self.tails = tails
        self.heads = heads
        # The arcs that leave v are those from offsets[v] up to offsets[v + 1].
        self.offsets = tails.searchsorted(np.arange(n + 1))

    @classmethod
    def from_pairs(cls, n: int, pairs: Iterable[tuple[int, int]]) -> Arcs:
        """Return the graph with these arcs."""
        table = np.array(sorted(pairs), dtype=np.intp).reshape(-1, 2)
        return cls(n, table[:, 0], table[:, 1])

    @classmethod
    def grouped(cls, n: int, tails: Ints, heads: Ints) -> Arcs:
        """Return the graph with these arcs, which may come in any order."""
        # The keys sort the arcs by tail, and divmod takes them apart.
        keys = np.sort(pair_keys(tails, heads, n))
        sorted_tails, sorted_heads = np.divmod(keys, max(n, 1))
        return cls(n, _as_indices(sorted_tails), _as_indices(sorted_heads))

    def __len__(self) -> int:
        return len(self.heads)

    @property
    def is_dense(self) -> bool:
        """Whether the adjacency matrix is small, and linear in size in the arcs."""
        return self.n <= _MOST_DENSE_NODES and self.n**2 <= _CELLS_PER_ARC * len(self)

    def degrees(self) -> Ints:
        """Count the arcs that leave each node."""
        return self.offsets[1:] - self.offsets[:-1]

    def has(self, tails: Ints, heads: Ints) -> Flags:
        """Tell for each given pair whether it is an arc."""
        wanted = pair_keys(tails, heads, self.n)
        if self.is_dense:
            return self.matrix.take(_as_indices(wanted)).astype(bool)

        # A binary search lands on the wanted key if that key is there at all.
        places = self._keys.searchsorted(wanted)
        found: Flags = self._keys[places] == wanted
        return found

    def where(self, keep: Flags) -> Arcs:
        """Return the graph of the flagged arcs."""
        kept = keep.nonzero()[0]
        if len(kept) == len(keep):
            return self
        return Arcs(self.n, self.tails.take(kept), self.heads.take(kept))

    def reverse(self) -> Arcs:
        """Return the graph with every arc turned round."""
        return Arcs.grouped(self.n, self.heads, self.tails)

    def union(self, *others: Arcs) -> Arcs:
        """Return the arcs of all these graphs, which must not share any."""
        graphs = [self, *others]
        tails = np.concatenate([graph.tails for graph in graphs])
        heads = np.concatenate([graph.heads for graph in graphs])
        return Arcs.grouped(self.n, tails, heads)

    def within(self, other: Arcs) -> Arcs:
        """Return the arcs that another graph has too."""
        return self.where(other.has(self.tails, self.heads))

    def without(self, other: Arcs) -> Arcs:
        """Return the arcs that another graph lacks."""
        return self.where(~other.has(self.tails, self.heads))

    def masks(self) -> list[int]:
        """Return the heads of each node's arcs as a bit mask, for dense graphs only."""
        cells = np.zeros((self.n, self.n), dtype=bool)
        cells[self.tails, self.heads] = True
        packed = np.packbits(cells, axis=1, bitorder="little")
        return [int.from_bytes(row.tobytes(), "little") for row in packed]

    def in_masks(self, tails_of: list[int]) -> Flags:
        """Tell for each arc whether its tail is in the mask of its head."""
        # The masks are laid end to end, each in the same whole number of bytes.
        width = (self.n + 7) // 8
        data = b"".join([mask.to_bytes(width, "little") for mask in tails_of])
        table = np.frombuffer(data, np.uint8)

        # A node v is in byte v // 8 of a mask, at bit v % 8, which is v & 7.
        byte = table[self.heads * width + self.tails // 8]
        bit = self.tails & 7
        return np.asarray((byte >> bit) & 1, dtype=bool)

    def sparse(self) -> Any:
        """Return the adjacency matrix, for scipy's graph algorithms."""
        from scipy.sparse import csr_array  # slow to import, so only on demand

        values = np.ones(len(self))
        columns = self.heads.astype(np.int32)
        row_offsets = self.offsets.astype(np.int32)
        return csr_array((values, columns, row_offsets), shape=(self.n, self.n))

    def rows(self) -> list[list[int]]:
        """List the heads of each node's arcs, in rising order."""
        heads = self._sorted_heads()
        return [heads[start:end] for start, end in pairwise(self.offsets.tolist())]

    def pairs(self) -> list[tuple[int, int]]:
        """List the arcs in rising order."""
        return list(zip(self.tails.tolist(), self._sorted_heads(), strict=True))

    def _sorted_heads(self) -> list[int]:
        """List the heads of all arcs, rising among those with the same tail."""
        # The tails are in order already, so they line up with the sorted keys.
        heads = self._keys[:-1] - self.tails * np.int64(self.n)
        listed: list[int] = heads.tolist()
        return listed

    @cached_property
    def matrix(self) -> NDArray[np.int16]:
        """The adjacency matrix, for dense graphs only."""
        cells = np.zeros(self.n**2, dtype=np.int16)
        cells[pair_keys(self.tails, self.heads, self.n)] = 1
        return cells.reshape(self.n, self.n)

    @cached_property
    def _keys(self) -> NDArray[np.int64]:
        """The sorted keys, and a last one that keeps a binary search in the array."""
        keys = np.sort(pair_keys(self.tails, self.heads, self.n))
        return np.append(keys, self.n**2)


def _as_indices(numbers: NDArray[np.int64]) -> Ints:
    """Return small numbers in the type of an index, which most often they have."""
    return numbers.astype(np.intp, copy=False)
