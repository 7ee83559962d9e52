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
    def _grouped(cls, n: int, tails: Ints, heads: Ints) -> Arcs:
        return cls(n, *np.divmod(np.sort(tails * n + heads), max(n, 1)))

    def __len__(self) -> int:
        return len(self.heads)

    @property
    def is_dense(self) -> bool:
        """Whether the adjacency matrix is small, and linear in size in the arcs."""
        return self.n <= 2**13 and self.n**2 <= 256 * len(self)

    def degrees(self) -> Ints:
        """Count the arcs that leave each node."""
        return self.offsets[1:] - self.offsets[:-1]

    def has(self, tails: Ints, heads: Ints) -> Flags:
        """Tell for each given pair whether it is an arc."""
        wanted = self._key(tails, heads)
        if self.is_dense:
            return self.matrix.take(wanted).astype(bool)
        found: Flags = self._keys[self._keys.searchsorted(wanted)] == wanted
        return found

    def where(self, keep: Flags) -> Arcs:
        """Return the graph of the flagged arcs."""
        kept = keep.nonzero()[0]
        if len(kept) == len(keep):
            return self
        return Arcs(self.n, self.tails.take(kept), self.heads.take(kept))

    def reverse(self) -> Arcs:
        """Return the graph with every arc turned round."""
        return Arcs._grouped(self.n, self.heads, self.tails)

    def union(self, *others: Arcs) -> Arcs:
        """Return the arcs of all these graphs, which must not share any."""
        tails = np.concatenate([graph.tails for graph in (self, *others)])
        heads = np.concatenate([graph.heads for graph in (self, *others)])
        return Arcs._grouped(self.n, tails, heads)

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
        width = -(-self.n // 8)
        data = b"".join([mask.to_bytes(width, "little") for mask in tails_of])
        cells = np.frombuffer(data, np.uint8)[self.heads * width + self.tails // 8]
        return np.asarray(cells >> (self.tails & 7) & 1, dtype=bool)

    def sparse(self) -> Any:
        """Return the adjacency matrix, for scipy's graph algorithms."""
        from scipy.sparse import csr_array  # slow to import, so only on demand

        rows = self.heads.astype(np.int32), self.offsets.astype(np.int32)
        return csr_array((np.ones(len(self)), *rows), shape=(self.n, self.n))

    def rows(self) -> list[list[int]]:
        """List the heads of each node's arcs, in rising order."""
        heads = (self._keys[:-1] - self.tails * self.n).tolist()
        return [heads[a:b] for a, b in pairwise(self.offsets.tolist())]

    def pairs(self) -> list[tuple[int, int]]:
        """List the arcs in rising order."""
        heads = self._keys[:-1] - self.tails * self.n
        return list(zip(self.tails.tolist(), heads.tolist(), strict=True))

    @cached_property
    def matrix(self) -> NDArray[np.int16]:
        """The adjacency matrix, for dense graphs only."""
        cells = np.zeros(self.n**2, dtype=np.int16)
        cells[self._key(self.tails, self.heads)] = 1
        return cells.reshape(self.n, self.n)

    def _key(self, tails: Ints, heads: Ints) -> Ints:
        keys = tails * self.n
        keys += heads
        return keys

    @cached_property
    def _keys(self) -> Ints:
        # The extra last key keeps every binary search inside the array.
        return np.append(np.sort(self._key(self.tails, self.heads)), self.n**2)
