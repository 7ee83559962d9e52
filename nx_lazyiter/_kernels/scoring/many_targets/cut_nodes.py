"""The class size summed over all DAGs, by splitting the component at a cut node.

The sum counts the pairs of DAGs that the targets cannot tell apart. A DAG begins in at
most one branch of a cut node, and the cut node comes first in all the others. So the
branches are solved one by one and multiplied, where `Grouped` would list their results
together. Each branch then costs three calls of that recurrence.

For counting by the first node of a DAG, see Y. He, J. Jia and B. Yu, "Counting and
exploring sizes of Markov equivalence classes of directed acyclic graphs", JMLR, 2015.
"""

import math
from collections import Counter
from collections.abc import Generator
from fractions import Fraction

from ..method import Query
from ..objectives import ClassSize
from ..subgraphs import Subgraphs
from .grouped import Grouped

FEWEST_BRANCHES = 3  # with targets; for fewer, the recurrence is as quick


class CutNodes(Grouped):
    """Class size on average. It splits a part at a cut node wherever it finds one."""

    @staticmethod
    def applies(query: Query) -> bool:
        counts_dags = isinstance(query.objective, ClassSize)
        return counts_dags and query.average and query.targets is not None

    def total(
        self, key: tuple[int, int], cutoff: float = math.inf
    ) -> Generator[tuple[int, int], int, int]:
        nodes, targets = key
        found = _busiest_cut(self.graph, nodes, targets)
        if found is None:
            return super().total(key, cutoff)
        cut_node, branches = found
        return _total_at_cut(self.graph, targets, cut_node, branches)


def _busiest_cut(
    graph: Subgraphs, nodes: int, targets: int
) -> tuple[int, list[int]] | None:
    """Find the node with most branches that hold targets; lump the other branches.

    It must be no target, and touch no known arrow.
    """
    if targets.bit_count() < FEWEST_BRANCHES:
        return None

    # A cut node is a separator by itself, and has one more branch than there are edges
    # of the clique tree with that separator.
    tree = graph.clique_tree(nodes)
    at_cut_node = [c for c, size in enumerate(tree.shared) if size == 1]
    tree_edges = Counter(min(tree.separator[c]) for c in at_cut_node)

    barred = targets | graph.known.marked
    for v, times in tree_edges.most_common(3):
        if times + 1 < FEWEST_BRANCHES or (barred >> v) & 1:
            continue
        others = nodes ^ (1 << v)
        pieces = graph.branches(others, outside=0)
        branches = [branch for branch, _ in pieces if branch & targets]
        if len(branches) >= FEWEST_BRANCHES:
            without_targets = others ^ sum(branches)
            if without_targets:
                branches.append(without_targets)
            return v, branches
    return None


def _total_at_cut(
    graph: Subgraphs, targets: int, v: int, branches: list[int]
) -> Generator[tuple[int, int], int, int]:
    """Count the pairs by the branches, if any, in which their two DAGs begin.

    One branch together with v has A pairs. In F of them both DAGs begin with v, and in
    M only the first does. ``yield`` counts the pairs of a part with its targets.
    """
    cut = 1 << v
    neither = 1  # the product of all F: the pairs in which both DAGs begin with v

    # These sums over the branches are in units of that product.
    same = Fraction()  # of (A - F) / F: the pairs whose DAGs begin in just one branch
    mixed = Fraction()  # of M / F
    squares = Fraction()  # of (M / F) squared
    for i, branch in enumerate(branches):
        own = targets & branch
        F = 1
        for flower in graph.flowers(branch, cut):
            pairs = yield flower, flower & targets
            F *= pairs
        A = yield branch | cut, own

        # With a leaf on the cut node there are A + 3 F + 2 M pairs, which gives M. Any
        # neighbour of v in another branch serves as that leaf.
        neighbours = branches[i - 1] & graph.adjacent[v]
        leaf = neighbours & -neighbours
        with_leaf = yield branch | cut | leaf, own
        M = Fraction(with_leaf - A - 3 * F, 2)

        neither *= F
        same += Fraction(A, F) - 1
        share = M / F
        mixed += share
        squares += share * share

    # The DAGs begin in two different branches i and j in M_i M_j / (F_i F_j) units.
    different = mixed * mixed - squares
    return int(neither * (1 + same + different))
