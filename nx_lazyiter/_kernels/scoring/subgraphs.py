"""Induced subgraphs of one component, with node sets as bit masks."""

from math import factorial

from ..chordal.cliquetree import CliqueTree
from ..component import Component
from ..counting.count import count_dags
from ..counting.orders import Orders
from ..support.clock import Clock
from ..support.masks import bits, mask_of
from ..support.memo import Memo
from .flowers import Flowers


class Subgraphs:
    """Questions about node sets, with their answers remembered.

    Rising order is a perfect order of the component, and so of each subgraph. A
    subgraph keeps the known arrows between its nodes.
    """

    def __init__(self, component: Component, clock: Clock) -> None:
        self.n = n = component.n
        self.component, self.clock = component, clock
        self.everything = (1 << n) - 1
        self.adjacent = []
        for row in component.neighbours:
            clock.check()
            self.adjacent.append(mask_of(row))
        self.known = known = component.known
        self._orders = Orders(known, clock) if known else None
        self._lines = self.adjacent.copy()
        for v, parents in known.parents.items():
            self._lines[v] ^= parents | known.children[v]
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

    def walk(self, nodes: int) -> Flowers:
        """Return the clique tree of ``nodes``, ready to be walked from any clique."""
        return Flowers(*self._clique_tree(nodes))

    def all_flowers(self, nodes: int, first: int) -> list[int]:
        """Split ``nodes`` into chain components, given that a clique comes first."""
        if not nodes & (nodes - 1):
            return [nodes] if nodes else []
        hub = nodes & -nodes
        is_connected = nodes & ~self.adjacent[hub.bit_length() - 1] == hub
        if is_connected and self.common(first, nodes) == nodes:
            return [nodes]
        return self.walk(nodes | first).after(first)

    def flowers(self, nodes: int, first: int) -> tuple[int, ...]:
        """Return those of `all_flowers` that have an edge."""
        found = self._flowers.get((nodes, first))
        if found is None:
            found = tuple([f for f in self.all_flowers(nodes, first) if f & (f - 1)])
            self._flowers.keep((nodes, first), found, 3 + len(found))
        return found

    def edges(self, nodes: int) -> int:
        """Count the undirected edges among ``nodes``."""
        found = self._edges.get(nodes)
        if found is None:
            found, rest, lines = 0, nodes, self._lines
            while rest:  # take off the highest node, with its edges to the others
                v = rest.bit_length() - 1
                rest ^= 1 << v
                found += (lines[v] & rest).bit_count()
            self._edges.keep(nodes, found)
        return found

    def count(self, nodes: int) -> int:
        """Count the DAGs in the class of the subgraph on ``nodes``."""
        found = self._counts.get(nodes)
        if found is None:
            if nodes.bit_count() == 2:  # by far the commonest
                return self._counts.keep(nodes, 1 + self.edges(nodes))
            tree = self.clique_tree(nodes)
            orders = self._orders if self._orders and self.known.lie_in(nodes) else None
            if len(tree) != 1:
                found = count_dags(tree, orders)
            elif orders:
                found = orders.count(nodes & self.known.marked, tree.size[0])
            else:
                found = factorial(tree.size[0])
            self._counts.keep(nodes, found, 1 + found.bit_length() // 1000)
        return found

    def clique_tree(self, nodes: int) -> CliqueTree:
        """Return the clique trees of ``nodes``."""
        return self._clique_tree(nodes)[0]

    def _clique_tree(self, nodes: int) -> tuple[CliqueTree, dict[int, int]]:
        """Return also each node's earlier neighbours among ``nodes``."""
        self.clock.check()
        earlier, steps, seen, adjacent = {}, [], 0, self.adjacent
        while nodes:
            lowest = nodes & -nodes
            v = lowest.bit_length() - 1
            earlier[v] = row = adjacent[v] & seen
            steps.append((v, row.bit_length() - 1, row.bit_count()))
            seen |= lowest
            nodes ^= lowest
        return CliqueTree(steps, lambda v: self._as_set(earlier[v])), earlier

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
