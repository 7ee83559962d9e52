"""Share counts evenly between the edges that a swap of twins maps to one another.

Such edges form an orbit of the plan's automorphisms. The time is linear in the edges.
"""

from collections import Counter
from collections.abc import Hashable, Mapping

from ..objectives import Edge


def evenly(
    counts: Mapping[Edge, int], edges: list[Edge], likeness: Mapping[int, Hashable]
) -> dict[Edge, int]:
    """Give each edge the mean count of the edges whose ends are like its own.

    A method that lets one case stand for its twins credits that case's edges with all
    the copies. The total of like edges is still right, and by symmetry they are equal.
    """
    kinds = [frozenset([likeness[u], likeness[v]]) for u, v in edges]
    sizes = Counter(kinds)
    totals = Counter[Hashable]()
    for edge, kind in zip(edges, kinds, strict=True):
        totals[kind] += counts.get(edge, 0)

    pairs = zip(edges, kinds, strict=True)
    return {edge: totals[kind] // sizes[kind] for edge, kind in pairs}
