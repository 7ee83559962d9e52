"""The results of experiments in one small block, by listing its DAGs.

A block is a biconnected component. Its DAGs are listed once, as bit masks, and a plan's
results are the groups of DAGs that agree on every cut edge. One plan takes one sort of
those DAGs, so this suits blocks with up to some thousands of them.

The DAGs are listed by their roots, as they are counted in Y. He, J. Jia and B. Yu,
"Counting and exploring sizes of Markov equivalence classes of directed acyclic graphs",
JMLR, 2015.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache, cached_property
from itertools import chain, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...chordal.blocks import RootedBlock, rooted_blocks
from ...component import Component
from ...counting.count import count_dags
from ...orienting.chains import Codes
from ...support.masks import Nodes, bits
from ...support.traversal import pieces
from ..objectives import Edge

_MOST_NODES = 100  # in a small block


class BlockResult(NamedTuple):
    """The DAGs of a block that agree on every cut edge."""

    dags: int
    first: tuple[int, ...]  # for each cut node, how many of them begin with it
    weight: int  # of the edges on which they differ


class Block:
    """A set of its edges is a mask. So is a DAG: the edges that point downwards.

    With no ``weights``, each result has weight 0, which saves working it out.
    """

    def __init__(
        self,
        component: Component,
        place: RootedBlock,
        weights: Mapping[Edge, int] | None,
    ) -> None:
        self.component = component
        self.nodes, self.cut_nodes = place

        # Each undirected edge gets one bit.
        inside = set(self.nodes)
        rows = component.earlier_lines
        edges = [(u, v) for v in self.nodes[1:] for u in rows[v] if u in inside]
        self._bit = {edge: 1 << i for i, edge in enumerate(edges)}
        self._weights = [weights[edge] for edge in edges] if weights else []

        self.edges_at = dict.fromkeys(self.nodes, 0)  # the mask of each node's edges
        for (u, v), bit in self._bit.items():
            self.edges_at[u] |= bit
            self.edges_at[v] |= bit
        self._results: dict[int, Counter[BlockResult]] = {}

    def cut_by(self, codes: Codes) -> int:
        """Return the edges whose ends differ in code."""
        code = codes.get
        return sum([bit for (u, v), bit in self._bit.items() if code(u) != code(v)])

    def results(self, cut: int) -> Counter[BlockResult]:
        """Return the results, where these edges are cut. Equal ones are counted."""
        if cut not in self._results:
            if len(self._results) > 64:  # only the latest are asked for again
                self._results.clear()
            if len(self.nodes) > 2:
                self._results[cut] = self._sort_dags(cut)
            else:
                self._results[cut] = self._of_one_edge(cut)
        return self._results[cut]

    def once_fired(self, cut: int, i: int) -> list[tuple[int, int]]:
        """List each result's DAGs and weight, if an arrow is known to enter cut node i.

        That node then comes first in this block, and Meek's rule 1 orients its edges as
        an experiment on it would.
        """
        results = self.results(cut | self.edges_at[self.cut_nodes[i]])
        return [
            (times * result.dags, result.weight)
            for result, times in results.items()
            if result.first[i]
        ]

    def _sort_dags(self, cut: int) -> Counter[BlockResult]:
        """Bring the DAGs together that the experiments cannot tell apart."""
        dags, flags = self._listed

        # The experiments see only the directions of the cut edges. Once the DAGs are
        # sorted by those, each result is a run of equal values.
        seen = dags & dags.dtype.type(cut)
        order = seen.argsort()
        seen = seen[order]
        begins_run = np.concatenate([[True], seen[1:] != seen[:-1]])
        starts = np.flatnonzero(begins_run)

        # Summing the flags over a run counts its DAGs, and those that begin with each
        # cut node.
        flags = flags.take(order, axis=1)
        counts = np.add.reduceat(flags, starts, axis=1).tolist()

        # An edge stays undirected if only some DAGs of the run have its bit.
        if self._weights:
            in_some = np.bitwise_or.reduceat(dags[order], starts)
            in_all = np.bitwise_and.reduceat(dags[order], starts)
            undirected = (in_some ^ in_all).tolist()
        else:
            undirected = [0] * len(starts)

        # There is one row for each result, and equal rows are weighed only once.
        rows = Counter(zip(undirected, *counts, strict=True))
        found = Counter[BlockResult]()
        for row, times in rows.items():
            edges, size = row[:2]
            first = row[2:]
            weight = sum([self._weights[edge] for edge in bits(edges)])
            found[BlockResult(size, first, weight)] += times
        return found

    def _of_one_edge(self, cut: int) -> Counter[BlockResult]:
        """Give the same for by far the commonest block."""
        # One DAG begins at the top, and the other at the lower end. That end has a
        # place in ``first`` only if it is a cut node.
        k = len(self.cut_nodes)
        if cut:
            from_top = BlockResult(dags=1, first=(1, 0)[:k], weight=0)
            from_below = BlockResult(dags=1, first=(0, 1)[:k], weight=0)
            return Counter([from_top, from_below])
        both = BlockResult(dags=2, first=(1, 1)[:k], weight=sum(self._weights))
        return Counter([both])

    @cached_property
    def _listed(self) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """The DAGs, and rows that flag all of them and those each cut node begins."""
        by_root = self._dags_by_root()
        dags = [dag for own in by_root.values() for dag in own]
        dtype = np.uint64 if len(self._bit) <= 64 else object

        sizes = [len(own) for own in by_root.values()]
        roots = np.repeat(list(by_root), sizes)  # one for each DAG
        flags = [np.ones(len(dags), dtype=bool)]
        flags += [roots == v for v in self.cut_nodes]
        return np.array(dags, dtype=dtype), np.array(flags, dtype=np.intp)

    def _dags_by_root(self) -> dict[int, list[int]]:
        """List the DAGs that begin with each node."""
        inside = frozenset(self.nodes)
        known = self.component.known
        near = {v: inside & self.component.neighbours[v] for v in inside}

        @cache
        def by_root(nodes: Nodes) -> dict[int, list[int]]:
            """Orient a connected set whose other neighbours all point into it."""
            neighbours = set[int]().union(*[near[v] for v in nodes])
            border = neighbours - nodes
            found: dict[int, list[int]] = {}
            for v in nodes:
                # A root must be adjacent to all of the border, or there would be a
                # v-structure. It must also have no known parent in the set.
                if not border <= near[v]:
                    continue
                known_parents, _ = known.role(v)
                if not nodes.isdisjoint(bits(known_parents)):
                    continue

                # Its edges point away from it, which is downwards for a lower u. The
                # pieces of the rest are independent, so any DAGs of theirs combine.
                downwards = sum([self._bit.get((u, v), 0) for u in near[v] & nodes])
                choices = []
                for piece in pieces(nodes - {v}, self.component.neighbours):
                    of_piece = by_root(frozenset(piece))
                    choices.append(chain.from_iterable(of_piece.values()))
                found[v] = [downwards + sum(dags) for dags in product(*choices)]
            return found

        return by_root(inside)


def small_blocks(component: Component, most_dags: int) -> list[tuple[RootedBlock, int]]:
    """List the blocks, each with a bound on its DAGs; or none, if any is large."""
    found = []
    for place in rooted_blocks(component):
        if len(place.nodes) > _MOST_NODES:
            return []
        is_edge = len(place.nodes) == 2
        dags = 2 if is_edge else count_dags(component.clique_tree(place.nodes))
        if dags > most_dags:
            return []
        found.append((place, dags))
    return found
