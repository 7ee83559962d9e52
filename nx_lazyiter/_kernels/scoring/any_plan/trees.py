"""Losses on a tree, in linear time.

A DAG of a tree's class is a choice of root. Removing the cut edges leaves pieces.
The piece that holds the root stays undirected, and Meek's first rule orients all the
rest. So a piece of s nodes stands for s DAGs, each leaving s DAGs and s - 1 edges.

For the class of a tree, see Y. He, J. Jia and B. Yu, "Counting and exploring sizes of
Markov equivalence classes of directed acyclic graphs", JMLR, 2015.
"""

from collections import Counter
from collections.abc import Iterable
from typing import cast

from ...component import Component
from ...support.traversal import lex_bfs
from ..method import Method, Query
from ..objectives import Edge, LabelInvariantObjective, Objective


class Trees(Method):
    """Any plan on a tree, if the objective cannot tell nodes apart."""

    gives = "loss", "dag", "table", "edges"

    @staticmethod
    def applies(query: Query) -> bool:
        if query.wants == "table" and query.codes:  # beside fixed experiments
            return False
        return is_unweighted_tree(query.component, query.objective)

    def loss(self) -> int:
        sizes = Counter(self._pieces())
        return self._loss(sizes.values())

    def worst_dag(self) -> tuple[int, list[int]]:
        """Put the root in the largest piece."""
        tree = self.query.component
        root, size = Counter(self._pieces()).most_common(1)[0]
        root_first = dict.fromkeys([root, *range(tree.n)])
        order = lex_bfs(root_first, tree.neighbours)
        return self._loss([size]), order

    def table(self) -> list[int]:
        tree = self.query.component

        # A target leaves these pieces: itself, the subtree of each child, and all that
        # is outside its own subtree. Children have higher numbers than their parents.
        subtree = [1] * tree.n  # the size of each
        sizes = [[1] for _ in range(tree.n)]  # of the pieces that each node leaves
        for v in range(tree.n - 1, 0, -1):
            (parent,) = tree.earlier[v]
            subtree[parent] += subtree[v]
            sizes[parent].append(subtree[v])
            sizes[v].append(tree.n - subtree[v])
        return list(map(self._loss, sizes))

    def left_undirected(self) -> dict[Edge, int]:
        """Count the roots in an edge's own piece, or none if the edge is cut."""
        piece = self._pieces()
        size = Counter(piece)
        rows = enumerate(self.query.component.earlier)
        edges = [(u, v) for v, row in rows for u in row]
        return {(u, v): size[piece[v]] if piece[u] == piece[v] else 0 for u, v in edges}

    def _pieces(self) -> list[int]:
        """Give each node the first node of its piece."""
        tree = self.query.component
        code = self.query.codes.get
        first = list(range(tree.n))
        for v in range(1, tree.n):
            (parent,) = tree.earlier[v]
            if code(v) == code(parent):
                first[v] = first[parent]
        return first

    def _loss(self, sizes: Iterable[int]) -> int:
        """Return the loss of a plan that leaves pieces of these sizes."""
        objective = self.query.objective
        if self.query.average:  # each node of a piece is the root of one DAG
            return sum([size * piece_loss(objective, size) for size in sizes])
        return piece_loss(objective, max(sizes))


def is_unweighted_tree(component: Component, objective: Objective) -> bool:
    """Tell whether only the sizes of the pieces matter."""
    return component.is_tree and isinstance(objective, LabelInvariantObjective)


def piece_loss(objective: Objective, size: int) -> int:
    """Return the loss if the root of such a tree is in a piece of this size."""
    if size <= 1:
        return objective.unit

    # A tree has one edge fewer than it has nodes, and one DAG for each root.
    edges = size - 1
    dags = size
    return cast(LabelInvariantObjective, objective).of(edges, dags)
