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
        self.n = component.n
        self.everything = (1 << component.n) - 1

        if memos is None:
            memos = Memos(self.n)
        self.memos = memos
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

        # The undirected edges are all but the known arrows.
        lines = adjacent.copy()
        for v, parents in self.known.parents.items():
            lines[v] ^= parents | self.known.children[v]
        return adjacent, lines

    def common(self, nodes: int, within: int) -> int:
        """Return the nodes of ``within`` that are adjacent to all of ``nodes``."""
        adjacent = self.adjacent
        while nodes:
            v = nodes.bit_length() - 1  # the highest node
            within &= adjacent[v]
            nodes ^= 1 << v
        return within

    def branches(self, nodes: int, outside: int) -> list[tuple[int, int]]:
        """List the connected pieces of ``nodes``, each with its border ``outside``."""
        # A piece is stored with all its neighbours, so that it serves any ``outside``.
        found = self._pieces.get(nodes)
        if found is None:
            self.clock.check()
            found = []
            left = nodes
            while left:
                lowest = left & -left
                piece, reach = self._flood(lowest, left)
                found.append((piece, reach))
                left ^= piece
            self._pieces.keep(nodes, found, 1 + 2 * len(found))
        return [(piece, reach & outside & ~nodes) for piece, reach in found]

    def cliques(self, nodes: int) -> tuple[CliqueTree, list[int]]:
        """Return the clique trees of ``nodes``, and the mask of each clique."""
        tree = self.clique_tree(nodes)
        adjacent = self.adjacent

        # A clique is its last node v, with its neighbours among the nodes below v.
        # The mask of those nodes is (1 << v) - 1.
        masks = [(1 << v) | (adjacent[v] & nodes & ((1 << v) - 1)) for v in tree.last]
        return tree, masks

    def after(
        self, tree: CliqueTree, cliques: list[int], first: int
    ) -> list[tuple[int, int]]:
        """List in order each flower's base and nodes, once a clique comes first."""
        # Parents come before children, so this is the highest clique that holds it.
        top = next(c for c, clique in enumerate(cliques) if not first & ~clique)

        # A flower is the new nodes of its cliques, and its base is the earlier nodes
        # of the highest of those.
        found = []
        seen = first
        for subtree in tree.flowers_after(top, self.as_set(first)):
            before = seen
            for c in subtree:
                seen |= cliques[c]
            base = cliques[subtree[0]] & before
            found.append((base, seen ^ before))

        # If ``first`` is a maximal clique, its own subtree has no new node.
        _, first_flower = found[0]
        return found if first_flower else found[1:]

    def all_flowers(self, nodes: int, first: int) -> list[int]:
        """Split ``nodes`` into flowers, given that a clique comes first."""
        if not nodes & (nodes - 1):  # at most one node
            return [nodes] if nodes else []

        # Connected nodes that are all adjacent to all of the clique are one flower.
        # That is by far the commonest case, so it has a quick test: the nodes are
        # connected if the lowest is adjacent to all the others.
        hub = nodes & -nodes
        not_adjacent = nodes & ~self.adjacent[hub.bit_length() - 1]
        if not_adjacent == hub and self.common(first, nodes) == nodes:
            return [nodes]

        tree, cliques = self.cliques(nodes | first)
        return [flower for _, flower in self.after(tree, cliques, first)]

    def flowers(self, nodes: int, first: int) -> tuple[int, ...]:
        """Return those of `all_flowers` that have an edge."""
        found = self._flowers.get((nodes, first))
        if found is None:
            # A flower is connected, so it has an edge if it has two nodes.
            flowers = self.all_flowers(nodes, first)
            found = tuple([flower for flower in flowers if flower & (flower - 1)])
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
        return [
            (u, v)
            for v in bits(nodes)
            for u in bits(lines[v] & nodes & ((1 << v) - 1))  # its neighbours below v
        ]

    def count(self, nodes: int) -> int:
        """Count the DAGs in the class of the subgraph on ``nodes``."""
        found = self._counts.get(nodes)
        if found is not None:
            return found

        # Two nodes are by far the commonest case. They have two DAGs if an undirected
        # edge joins them, and otherwise one.
        if nodes.bit_count() == 2:
            return self._counts.keep(nodes, 1 + self.edges(nodes))

        tree = self.clique_tree(nodes)
        orders = None
        if self.known and self.known.lie_in(nodes):
            orders = Orders(self.known, self.clock, self.memos["orders"])

        # The DAGs of a single clique are those of its orders that keep the arrows.
        if len(tree) != 1:
            found = count_dags(tree, orders)
        elif orders:
            found = orders.count(nodes & self.known.marked, tree.size[0])
        else:
            found = factorial(tree.size[0])
        room = 1 + found.bit_length() // 1000  # that the number takes in the table
        return self._counts.keep(nodes, found, room)

    def clique_tree(self, nodes: int) -> CliqueTree:
        """Return the clique trees of ``nodes``."""
        self.clock.check()
        adjacent = self.adjacent

        # The tree is built from one step for each node, in rising order: the node, its
        # latest earlier neighbour, and its number of earlier neighbours.
        earlier = {}
        steps = []
        seen = 0
        while nodes:
            lowest = nodes & -nodes
            v = lowest.bit_length() - 1
            row = adjacent[v] & seen
            earlier[v] = row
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

        # This is breadth-first search, with a whole layer in one mask.
        piece = 0
        reach = 0  # the neighbours of the piece so far
        layer = seed
        while layer:
            piece |= layer
            while layer:
                v = layer.bit_length() - 1
                reach |= adjacent[v]
                layer ^= 1 << v
            layer = reach & within & ~piece
        return piece, reach
