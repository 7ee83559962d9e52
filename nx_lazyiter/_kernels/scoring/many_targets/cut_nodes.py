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
from math import prod

from ...support.masks import bits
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
        cut = _busiest_cut(self.graph, *key)
        if cut is None:
            return super().total(key, cutoff)
        return _total_at_cut(self.graph, key[1], *cut)


def _busiest_cut(
    graph: Subgraphs, nodes: int, targets: int
) -> tuple[int, list[int]] | None:
    """Find the node with most branches that hold targets; lump the other branches.

    It must be no target, and touch no known arrow.
    """
    if targets.bit_count() < FEWEST_BRANCHES:
        return None
    tree = graph.clique_tree(nodes)
    lone = Counter(min(tree.separator[c]) for c, k in enumerate(tree.shared) if k == 1)
    for v, times in lone.most_common(3):
        if times + 1 >= FEWEST_BRANCHES and not (targets | graph.known.marked) >> v & 1:
            branches = [b for b, _ in graph.branches(nodes ^ 1 << v, 0) if b & targets]
            if len(branches) >= FEWEST_BRANCHES:
                rest = nodes ^ 1 << v ^ sum(branches)
                return v, [*branches, rest] if rest else branches
    return None


def _total_at_cut(
    graph: Subgraphs, targets: int, v: int, branches: list[int]
) -> Generator[tuple[int, int], int, int]:
    """Count the pairs by the branches, if any, in which their two DAGs begin."""
    cut = 1 << v
    neither = []
    same = mixed = squares = Fraction()
    for i, branch in enumerate(branches):
        own = targets & branch
        first = 1
        for flower in graph.flowers(branch, cut):
            first *= yield flower, flower & targets
        alone = yield branch | cut, own
        # A leaf on the cut node adds two pairs for each pair in which only one DAG
        # begins in the branch, and three for each in which neither does.
        leaf = 1 << next(bits(branches[i - 1] & graph.adjacent[v]))
        with_leaf = yield branch | cut | leaf, own
        one = Fraction(with_leaf - alone - 3 * first, 2 * first)
        same += Fraction(alone, first) - 1
        mixed = mixed + one
        squares = squares + one * one
        neither.append(first)
    return int(prod(neither) * (1 + same + mixed * mixed - squares))
