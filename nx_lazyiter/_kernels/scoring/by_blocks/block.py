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
        inside = set(self.nodes)
        rows = component.earlier_lines
        edges = [(u, v) for v in self.nodes[1:] for u in rows[v] if u in inside]
        self._bit = {edge: 1 << i for i, edge in enumerate(edges)}
        self._weights = [weights[edge] for edge in edges] if weights else []
        self.edges_at = dict.fromkeys(self.nodes, 0)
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
            find = self._sort_dags if len(self.nodes) > 2 else self._of_one_edge
            self._results[cut] = find(cut)
        return self._results[cut]

    def once_fired(self, cut: int, i: int) -> list[tuple[int, int]]:
        """List each result's DAGs and weight, if an arrow is known to enter cut node i.

        That node then comes first in this block, and Meek's rule 1 orients its edges as
        an experiment on it would.
        """
        results = self.results(cut | self.edges_at[self.cut_nodes[i]]).items()
        return [(times * R.dags, R.weight) for R, times in results if R.first[i]]

    def _sort_dags(self, cut: int) -> Counter[BlockResult]:
        """Bring the DAGs together that the experiments cannot tell apart."""
        dags, tallies = self._listed
        seen = dags & dags.dtype.type(cut)
        order = seen.argsort()
        seen = seen[order]
        starts = np.flatnonzero(np.concatenate([[True], seen[1:] != seen[:-1]]))
        columns = np.add.reduceat(tallies.take(order, axis=1), starts, axis=1).tolist()
        differ = [0] * len(starts)
        if self._weights:  # an edge stays undirected if only some DAGs have its bit
            some = np.bitwise_or.reduceat(dags[order], starts)
            differ = (some ^ np.bitwise_and.reduceat(dags[order], starts)).tolist()
        found = Counter[BlockResult]()
        for row, times in Counter(zip(differ, *columns, strict=True)).items():
            weight = sum([self._weights[e] for e in bits(row[0])])
            found[BlockResult(row[1], row[2:], weight)] += times
        return found

    def _of_one_edge(self, cut: int) -> Counter[BlockResult]:
        """Give the same for by far the commonest block."""
        k = len(self.cut_nodes)
        if cut:
            return Counter(
                [BlockResult(1, (1, 0)[:k], 0), BlockResult(1, (0, 1)[:k], 0)]
            )
        return Counter([BlockResult(2, (1, 1)[:k], sum(self._weights))])

    @cached_property
    def _listed(self) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """The DAGs, and rows that flag all of them and those each cut node begins."""
        by_root = self._dags_by_root()
        dags = [dag for own in by_root.values() for dag in own]
        roots = np.repeat([*by_root], [len(own) for own in by_root.values()])
        flags = [roots >= 0, *(roots == v for v in self.cut_nodes)]
        kind = np.uint64 if len(self._bit) <= 64 else object
        return np.array(dags, dtype=kind), np.array(flags, dtype=np.intp)

    def _dags_by_root(self) -> dict[int, list[int]]:
        """List the DAGs that begin with each node."""
        inside = frozenset(self.nodes)
        known = self.component.known
        near = {v: inside & self.component.neighbours[v] for v in inside}

        @cache
        def by_root(nodes: Nodes) -> dict[int, list[int]]:
            """Orient a connected set whose other neighbours all point into it."""
            border = set[int]().union(*[near[v] for v in nodes]) - nodes
            found: dict[int, list[int]] = {}
            for v in nodes:
                if border <= near[v] and nodes.isdisjoint(bits(known.role(v)[0])):
                    own = sum([self._bit.get((u, v), 0) for u in near[v] & nodes])
                    rest = pieces(nodes - {v}, self.component.neighbours)
                    ways = [chain(*by_root(frozenset(x)).values()) for x in rest]
                    found[v] = [own + sum(dags) for dags in product(*ways)]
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
