"""Memoised queries on the induced subgraphs of one component, given as bit masks.

The queries are the connected pieces, the clique tree, the flowers after a clique, and
the numbers of edges and of DAGs. Each takes about one mask operation for each node of
the subgraph, apart from the count. The masks take O(n^2) bits.

For clique trees, see J. R. S. Blair and B. Peyton, "An introduction to chordal graphs
and clique trees", in Graph Theory and Sparse Matrix Computation, 1993.
"""

from math import factorial

from ..chordal.cliquetree import CliqueTree
from ..component import Component
from ..counting.count import count_dags
from ..counting.orders import Orders
from ..support.clock import Clock
from ..support.masks import Nodes, bits, mask_of
from ..support.memo import Memo, Memos


class Subgraphs:
    """Queries about node sets, until a deadline. The answers are kept in ``memos``.

    Rising order is a perfect order of the component, and so of each subgraph. A
    subgraph keeps the known arrows between its nodes.
    """

    def __init__(
        self, component: Component, clock: Clock, memos: Memos | None = None
    ) -> None:
        self.component = component
        self.clock = clock
        self.known = component.known
        self.n, self.everything = component.n, (1 << component.n) - 1
        self.memos = memos = Memos(self.n) if memos is None else memos
        self.adjacent, self._lines = memos.once("masks", self._masks)
        self._pieces: Memo[int, list[tuple[int, int]]] = memos["pieces"]
        self._flowers: Memo[tuple[int, int], tuple[int, ...]] = memos["flowers"]
        self._edges: Memo[int, int] = memos["edges"]
        self._counts: Memo[int, int] = memos["counts"]
        self._sets: Memo[int, Nodes] = memos["sets"]

    def _masks(self) -> tuple[list[int], list[int]]:
        """Return each node's neighbours, and those across undirected edges."""
        adjacent = []
        for row in self.component.neighbours:
            self.clock.check()  # they take quadratic time and memory
            adjacent.append(mask_of(row))
        lines = adjacent.copy()
        for v, parents in self.known.parents.items():
            lines[v] ^= parents | self.known.children[v]
        return adjacent, lines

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
            found = []
            left = nodes
            while left:
                found.append(self._flood(left & -left, left))
                left ^= found[-1][0]
            self._pieces.keep(nodes, found, 1 + 2 * len(found))
        return [(piece, reach & outside & ~nodes) for piece, reach in found]

    def cliques(self, nodes: int) -> tuple[CliqueTree, list[int]]:
        """Return the clique trees of ``nodes``, and the mask of each clique."""
        tree = self.clique_tree(nodes)
        adjacent = self.adjacent
        # A clique is its last node, with the neighbours below that.
        return tree, [adjacent[v] & nodes & (1 << v) - 1 | 1 << v for v in tree.last]

    def after(
        self, tree: CliqueTree, cliques: list[int], first: int
    ) -> list[tuple[int, int]]:
        """List in order each flower's base and nodes, once a clique comes first."""
        top = next(c for c, clique in enumerate(cliques) if not first & ~clique)
        found = []
        seen = first
        for flower in tree.flowers_after(top, self.as_set(first)):
            before = seen
            for c in flower:
                seen |= cliques[c]
            found.append((cliques[flower[0]] & before, seen ^ before))
        return found if found[0][1] else found[1:]

    def all_flowers(self, nodes: int, first: int) -> list[int]:
        """Split ``nodes`` into flowers, given that a clique comes first."""
        if not nodes & (nodes - 1):
            return [nodes] if nodes else []
        hub = nodes & -nodes
        is_connected = nodes & ~self.adjacent[hub.bit_length() - 1] == hub
        if is_connected and self.common(first, nodes) == nodes:
            return [nodes]  # by far the commonest
        return [flower for _, flower in self.after(*self.cliques(nodes | first), first)]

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
            found = 0
            rest = nodes
            lines = self._lines
            while rest:  # take off the highest node, with its edges to the others
                v = rest.bit_length() - 1
                rest ^= 1 << v
                found += (lines[v] & rest).bit_count()
            self._edges.keep(nodes, found)
        return found

    def list_edges(self, nodes: int) -> list[tuple[int, int]]:
        """List those edges, as rising pairs."""
        lines = self._lines
        return [(u, v) for v in bits(nodes) for u in bits(lines[v] & nodes % (1 << v))]

    def count(self, nodes: int) -> int:
        """Count the DAGs in the class of the subgraph on ``nodes``."""
        found = self._counts.get(nodes)
        if found is None:
            if nodes.bit_count() == 2:  # by far the commonest
                return self._counts.keep(nodes, 1 + self.edges(nodes))
            tree = self.clique_tree(nodes)
            orders = None
            if self.known and self.known.lie_in(nodes):
                orders = Orders(self.known, self.clock, self.memos["orders"])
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
        self.clock.check()
        earlier = {}
        steps = []
        seen = 0
        adjacent = self.adjacent
        while nodes:
            lowest = nodes & -nodes
            v = lowest.bit_length() - 1
            earlier[v] = row = adjacent[v] & seen
            steps.append((v, row.bit_length() - 1, row.bit_count()))
            seen |= lowest
            nodes ^= lowest
        return CliqueTree(steps, lambda v: self.as_set(earlier[v]))

    def as_set(self, nodes: int) -> Nodes:
        """Spell a mask out."""
        found = self._sets.get(nodes)
        if found is None:
            found = frozenset(bits(nodes))
            self._sets.keep(nodes, found, 3 + len(found))
        return found

    def _flood(self, seed: int, within: int) -> tuple[int, int]:
        """Return the piece of ``within`` that holds ``seed``, and all it touches."""
        adjacent = self.adjacent
        piece = 0
        reach = 0
        todo = seed
        while todo:
            piece |= todo
            while todo:
                v = todo.bit_length() - 1
                reach |= adjacent[v]
                todo ^= 1 << v
            todo = reach & within & ~piece
        return piece, reach
