"""The random chordal graphs of the paper's experiments."""

from functools import reduce
from operator import and_
from typing import Any

import networkx as nx
from networkx.utils import create_py_random_state

from ._boundary.arguments import whole_number
from ._boundary.numbered import Graph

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
    random: Any = create_py_random_state(seed)
    growth = _DenseGrowth(n) if n * n <= 1000 * m else _Growth(n)
    for v in range(1, n):
        growth.join(random.randrange(v), v)
    while len(growth.edges) < m:
        a, b = growth.take(random.randrange(len(growth.pool)))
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
        self._pooled: set[tuple[int, int]] = set()

    def join(self, a: int, b: int) -> None:
        neighbours = self.neighbours
        for u, via in (a, b), (b, a):
            for w in sorted(neighbours[via] - neighbours[u]):
                if (pair := (u, w) if u < w else (w, u)) not in self._pooled:
                    self._pooled.add(pair)
                    self.pool.append(pair)
        neighbours[a].add(b)
        neighbours[b].add(a)
        self.edges.append((a, b))

    def take(self, i: int) -> tuple[int, int]:
        pair = self.pool[i]
        self.pool[i] = self.pool[-1]
        self.pool.pop()
        self._pooled.remove(pair)
        return pair

    def stays_chordal(self, a: int, b: int) -> bool:
        """Tell whether the common neighbours of ``a`` and ``b`` separate the two."""
        neighbours = self.neighbours
        # A shortest way round them would be adjacent to them all, so look only there.
        unseen = set.intersection(
            *[neighbours[u] for u in neighbours[a] & neighbours[b]]
        )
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
        self._masks = [0] * n

    def join(self, a: int, b: int) -> None:
        super().join(a, b)
        self._masks[a] |= 1 << b
        self._masks[b] |= 1 << a

    def stays_chordal(self, a: int, b: int) -> bool:
        masks = self._masks
        common = self.neighbours[a] & self.neighbours[b]
        unseen = reduce(and_, map(masks.__getitem__, common))
        todo = unseen & masks[a]
        goal = unseen & masks[b]
        unseen ^= todo | 1 << a
        while todo and not todo & goal:
            u = todo.bit_length() - 1
            found = unseen & masks[u]
            unseen ^= found
            todo ^= found | 1 << u
        return not todo
