"""The random chordal graphs of the paper's experiments."""

from functools import reduce
from operator import and_
from typing import Any

import networkx as nx

from ._boundary.arguments import whole_number
from ._boundary.numbered import Graph
from ._boundary.seeds import random_source

__all__ = ["random_chordal_graph"]


def random_chordal_graph(n: int, m: int, *, seed: Any = None) -> Graph:
    """Return a random connected chordal graph.

    The function first builds a tree by joining each node to a uniformly chosen earlier
    node. It then adds the remaining edges one at a time, choosing each uniformly among
    the edges that keep the graph chordal.

    Parameters
    ----------
    n : int
        The number of nodes, which are 0 to ``n - 1``.
    m : int
        The number of edges. A density of :math:`r`, as used in the LazyIter paper
        (AhmadiTeshnizi et al., 2020), corresponds to :math:`m = r n (n - 1) / 2`.
    seed : int, random.Random, numpy generator or None
        The source of randomness, as everywhere in networkx.

    Returns
    -------
    networkx.Graph
        The graph. Its distribution is not uniform over all chordal graphs.

    Raises
    ------
    ValueError
        If no connected graph has `n` nodes and `m` edges.

    See Also
    --------
    sample_dags, sachs_dag

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nxl.random_chordal_graph(10, 20, seed=1)
    >>> G.number_of_edges(), nx.is_connected(G), nx.is_chordal(G)
    (20, True, True)
    """
    n = whole_number("n", n)
    m = whole_number("m", m)
    fewest = max(n - 1, 0)
    most = n * (n - 1) // 2
    if not fewest <= m <= most:
        raise ValueError(
            f"A connected graph on {n} nodes has {fewest} to {most} edges, not {m}."
        )
    random = random_source(seed)

    # Bit masks take n * n bits, which is accepted up to 1,000 bits for each edge.
    growth = _DenseGrowth(n) if n * n <= 1000 * m else _Growth(n)

    # A tree is connected and chordal, and each further edge keeps the graph so.
    for v in range(1, n):
        growth.join(random.randrange(v), v)
    while len(growth.edges) < m:
        i = random.randrange(len(growth.pool))
        a, b = growth.take(i)
        if growth.stays_chordal(a, b):
            growth.join(a, b)

    G: Graph = nx.empty_graph(n)
    G.add_edges_from(sorted(growth.edges))
    return G


class _Growth:
    """A growing chordal graph, and a pool that holds every edge it could take next.

    A pair that fails can qualify later only by gaining a common neighbour, which
    puts it back in the pool. So drawing until one passes is a uniform choice.
    """

    def __init__(self, n: int) -> None:
        self.neighbours: list[set[int]] = [set() for _ in range(n)]
        self.edges: list[tuple[int, int]] = []
        self.pool: list[tuple[int, int]] = []
        self._pooled: set[tuple[int, int]] = set()  # the same pairs, for look-up

    def join(self, a: int, b: int) -> None:
        """Add an edge, and pool the pairs to which it gives a common neighbour."""
        neighbours = self.neighbours
        for u, via in (a, b), (b, a):
            for w in sorted(neighbours[via] - neighbours[u]):
                pair = (u, w) if u < w else (w, u)
                if pair not in self._pooled:
                    self._pooled.add(pair)
                    self.pool.append(pair)
        neighbours[a].add(b)
        neighbours[b].add(a)
        self.edges.append((a, b))

    def take(self, i: int) -> tuple[int, int]:
        """Remove a pair from the pool in constant time: the last one fills its slot."""
        pair = self.pool[i]
        self.pool[i] = self.pool[-1]
        self.pool.pop()
        self._pooled.remove(pair)
        return pair

    def stays_chordal(self, a: int, b: int) -> bool:
        """Tell whether the common neighbours of ``a`` and ``b`` separate the two.

        If they do not, the new edge and a shortest path that avoids them would form a
        cycle with no chord.
        """
        neighbours = self.neighbours
        common = neighbours[a] & neighbours[b]

        # The graph is chordal, so each node of such a path is adjacent to all the
        # common neighbours. The search from a need not look at any other node.
        unseen = set.intersection(*[neighbours[u] for u in common])
        unseen.remove(a)
        reached = [a]
        for u in reached:
            found = unseen & neighbours[u]
            if b in found:
                return False
            unseen -= found
            reached += found
        return True


class _DenseGrowth(_Growth):
    """The same search on bit masks, which are faster but take quadratic memory."""

    def __init__(self, n: int) -> None:
        super().__init__(n)
        self._masks = [0] * n  # the neighbours of each node

    def join(self, a: int, b: int) -> None:
        super().join(a, b)
        self._masks[a] |= 1 << b
        self._masks[b] |= 1 << a

    def stays_chordal(self, a: int, b: int) -> bool:
        masks = self._masks
        common = self.neighbours[a] & self.neighbours[b]

        # As above, search only the nodes that are adjacent to all common neighbours.
        masks_of_common = map(masks.__getitem__, common)
        unseen = reduce(and_, masks_of_common)
        frontier = unseen & masks[a]
        next_to_b = unseen & masks[b]

        # The operator ^= removes nodes here, as they are always in the mask.
        unseen ^= frontier
        unseen ^= 1 << a
        while frontier:
            if frontier & next_to_b:
                return False
            u = frontier.bit_length() - 1
            frontier ^= 1 << u
            found = unseen & masks[u]
            unseen ^= found
            frontier |= found
        return True
