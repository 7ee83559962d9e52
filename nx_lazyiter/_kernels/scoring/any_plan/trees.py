"""Losses on a tree, in linear time.

Precondition: the component is a tree, and the objective is `Anonymous`.

A DAG of a tree's class is a choice of root. Removing the cut edges leaves pieces.
The piece that holds the root stays undirected, and Meek's first rule orients all the
rest. So a piece of s nodes stands for s DAGs, each leaving s DAGs and s - 1 edges.
"""

from collections import Counter
from collections.abc import Hashable, Mapping

from ...component import Component
from ...support.traversal import lex_bfs


def piece_sizes(tree: Component, colours: Mapping[int, Hashable]) -> Counter[int]:
    """Map the first node of each piece of one colour to the size of the piece."""
    first = list(range(tree.n))
    for v in range(1, tree.n):
        (parent,) = tree.earlier[v]
        if colours.get(v) == colours.get(parent):
            first[v] = first[parent]
    return Counter(first)


def piece_sizes_by_target(tree: Component) -> list[list[int]]:
    """List, for each node, the sizes of the pieces if it is the only target."""
    below = [1] * tree.n
    sizes = [[1] for _ in range(tree.n)]
    for v in range(tree.n - 1, 0, -1):
        (parent,) = tree.earlier[v]
        below[parent] += below[v]
        sizes[parent].append(below[v])
        sizes[v].append(tree.n - below[v])
    return sizes


def worst_order(tree: Component, colours: Mapping[int, Hashable]) -> list[int]:
    """Return the order of a DAG whose root is in the largest piece."""
    ((root, _),) = piece_sizes(tree, colours).most_common(1)
    return lex_bfs(dict.fromkeys([root, *range(tree.n)]), tree.neighbours)
