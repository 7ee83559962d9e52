"""The few parent sets of a target that stand for all the others.

For a parent set P, let ``lo`` be the union of the separators that it contains, and
``hi`` the intersection of the maximal cliques of neighbours that contain it. The
nodes between the two are twins wherever they go, so only their number in P matters.
"""

from collections.abc import Iterable

from .subgraphs import Subgraphs


def unions(graph: Subgraphs, separators: Iterable[int]) -> list[int]:
    """List the cliques that are unions of some of ``separators``, or of none."""
    fits = {0: graph.everything}  # for each union, the nodes that keep it a clique
    for separator in separators:
        around = graph.common(separator, graph.everything) | separator
        for union, room in list(fits.items()):
            graph.clock.check()
            if not separator & ~room:
                fits[union | separator] = room & around
    return list(fits)


def intersections(graph: Subgraphs, nodes: int) -> set[int]:
    """Return the intersections of one or more maximal cliques among ``nodes``."""
    found: set[int] = set()
    for clique in graph.maximal_cliques(nodes):
        graph.clock.check()
        found |= {clique & other for other in found}
        found.add(clique)
    return found
