"""Results that reveal less than an experiment does, and so give a better lower bound.

Split the DAGs of a part into groups, and reveal for nothing which group holds the true
one. The cost can only fall, so the cost that remains is a lower bound. The results of
an experiment are such groups. Larger groups reveal less, so their bound is at least as
high.
"""

from ...scoring.subgraphs import Subgraphs
from .results import TwinResult, buckets


def coarser_result(
    graph: Subgraphs, nodes: int, v: int, result: TwinResult
) -> TwinResult:
    """For the worst case, forget that ``v`` comes first in its flower.

    The result must give ``v`` a parent. It is still known that the parents precede that
    flower, so the parts outside it are the same, and the flower itself stays whole.
    """
    common_neighbours = graph.common(result.parents, nodes)
    pieces = graph.branches(common_neighbours, outside=0)
    flower = next(piece for piece, _ in pieces if piece & (1 << v))
    outside = [part for part in result.parts if not part & flower]
    return result._replace(parts=outside + buckets(graph, [flower]))


def coarser_results(
    graph: Subgraphs, nodes: int, v: int, results: list[TwinResult]
) -> list[TwinResult] | None:
    """For an average, merge the results with no parent in the largest branch at ``v``.

    Return None if nothing is merged.
    """
    without_v = nodes & ~(1 << v)
    branches = [branch for branch, _ in graph.branches(without_v, outside=0)]
    if len(branches) < 3:
        return None

    # A branch of one node may have twins in other branches. And if the branch has a
    # known parent of v, there is no result to merge.
    largest = max(branches, key=int.bit_count)
    known_parents, _ = graph.known.role(v, largest)
    if largest.bit_count() == 1 or known_parents:
        return None

    # All that the merged result tells is that v precedes the branch.
    rest = nodes & ~largest
    flowers = graph.flowers(largest, 1 << v)
    merged = TwinResult(parents=0, parts=buckets(graph, [rest, *flowers]), copies=1)
    others = [result for result in results if result.parents & largest]
    return [merged, *others]
