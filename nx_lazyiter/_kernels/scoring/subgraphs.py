"""Induced subgraphs of one chain component, with node sets as bit masks."""

from collections.abc import Iterable, Iterator
from math import factorial

from ..cliquetree import CliqueTree
from ..component import Component
from ..count import count_dags
from ..recursion import Clock, Memo


def bits(mask: int) -> Iterator[int]:
    """Yield the nodes of a mask, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(nodes: Iterable[int]) -> int:
    """Return the mask of some distinct nodes."""
    return sum(1 << v for v in nodes)


class Subgraphs:
    """Questions about node sets, with their answers remembered.

    Rising order is a perfect order of the component, and so of each subgraph.
    """

    def __init__(self, component: Component, clock: Clock) -> None:
        self.n = n = component.n
        self.clock = clock
        self.everything = (1 << n) - 1
        self.adjacent = []
        for row in component.neighbours:
            clock.check()
            self.adjacent.append(mask_of(row))
        self._pieces: Memo[int, list[tuple[int, int]]] = Memo(n)
        self._flowers: Memo[tuple[int, int], tuple[int, ...]] = Memo(n)
        self._edges: Memo[int, int] = Memo(n)
        self._counts: Memo[int, int] = Memo(n)
        self._sets: Memo[int, frozenset[int]] = Memo(n)

    def common(self, nodes: int, within: int) -> int:
        """Return the nodes of ``within`` that are adjacent to all of ``nodes``."""
        adjacent = self.adjacent
        while nodes:
            v = nodes.bit_length() - 1
            within &= adjacent[v]
            nodes ^= 1 << v
        return within

    def branches(self, nodes: int, outside: int) -> list[tuple[int, int]]:
        """List the connected pieces of ``nodes``, each with its border ``outside``."""
        found = self._pieces.get(nodes)
        if found is None:
            self.clock.check()
            found, left = [], nodes
            while left:
                found.append(self._flood(left & -left, left))
                left ^= found[-1][0]
            self._pieces.keep(nodes, found, 1 + 2 * len(found))
        return [(piece, reach & outside & ~nodes) for piece, reach in found]

    def all_flowers(self, nodes: int, placed: int) -> list[int]:
        """Split ``nodes`` into chain components, given that ``placed`` comes first.

        Each piece of ``nodes`` must border on a clique S of ``placed``. Its first
        chain component, its *flower*, is its nodes that are adjacent to all of S.
        The rest of the piece splits again. The list is in topological order.
        """
        self.clock.check()
        adjacent, flowers = self.adjacent, []
        waiting: list[int] = []
        frontier = nodes
        while nodes:
            # A node with the most placed neighbours is in the flower of its piece.
            # The stack finishes that piece before it turns to another.
            if frontier:
                waiting += sorted(
                    bits(frontier), key=lambda v: (adjacent[v] & placed).bit_count()
                )
            while not nodes >> (v := waiting.pop()) & 1:
                pass
            if adjacent[v] & nodes:
                within = self.common(adjacent[v] & placed, nodes)
                flower, frontier = self._flood(1 << v, within)
            else:
                flower, frontier = 1 << v, 0
            flowers.append(flower)
            nodes ^= flower
            placed |= flower
            frontier &= nodes
        return flowers

    def flowers(self, nodes: int, placed: int) -> tuple[int, ...]:
        """Return those of `all_flowers` that have an edge."""
        found = self._flowers.get((nodes, placed))
        if found is None:
            found = tuple([f for f in self.all_flowers(nodes, placed) if f & (f - 1)])
            self._flowers.keep((nodes, placed), found, 3 + len(found))
        return found

    def maximal_cliques(self, nodes: int) -> list[int]:
        """List the maximal cliques among ``nodes``."""
        cliques: dict[int, None] = {}
        for v in bits(nodes):
            earlier = self.adjacent[v] & nodes & ((1 << v) - 1)
            cliques.pop(earlier, None)
            cliques[earlier | 1 << v] = None
        return list(cliques)

    def edges(self, nodes: int) -> int:
        """Count the edges among ``nodes``."""
        found = self._edges.get(nodes)
        if found is None:
            ends = sum([(self.adjacent[v] & nodes).bit_count() for v in bits(nodes)])
            found = self._edges.keep(nodes, ends // 2)
        return found

    def count(self, nodes: int) -> int:
        """Count the DAGs in the class of the subgraph on ``nodes``."""
        found = self._counts.get(nodes)
        if found is None:
            self.clock.check()
            tree = self.clique_tree(nodes)
            found = factorial(tree.size[0]) if len(tree) == 1 else count_dags(tree)
            self._counts.keep(nodes, found, 1 + found.bit_length() // 1000)
        return found

    def clique_tree(self, nodes: int) -> CliqueTree:
        """Return the clique trees of the subgraph on ``nodes``."""
        earlier = {v: self.adjacent[v] & nodes & ((1 << v) - 1) for v in bits(nodes)}
        steps = [
            (v, row.bit_length() - 1, row.bit_count()) for v, row in earlier.items()
        ]
        return CliqueTree(steps, lambda v: self._as_set(earlier[v]))

    def _as_set(self, nodes: int) -> frozenset[int]:
        found = self._sets.get(nodes)
        if found is None:
            found = frozenset(bits(nodes))
            self._sets.keep(nodes, found, 3 + len(found))
        return found

    def _flood(self, seed: int, within: int) -> tuple[int, int]:
        """Return the piece of ``within`` that holds ``seed``, and all it touches."""
        adjacent = self.adjacent
        piece, reach, todo = 0, 0, seed
        while todo:
            piece |= todo
            while todo:
                v = todo.bit_length() - 1
                reach |= adjacent[v]
                todo ^= 1 << v
            todo = reach & within & ~piece
        return piece, reach
