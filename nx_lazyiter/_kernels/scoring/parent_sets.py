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


def intersections(graph: Subgraphs, near: int, base: int) -> dict[int, tuple[int, ...]]:
    """Map each intersection of maximal cliques to the children's components after it.

    ``near`` are the neighbours of a target, besides the clique ``base`` of parents
    that it has for certain. Only the maximal cliques that hold ``base`` count.
    """
    tree = graph.mask_tree(near | base)
    meets: dict[int, int] = {}  # each with the number of a clique that holds it
    for c, clique in enumerate(tree.cliques):
        if not base & ~clique:
            graph.clock.check()
            meets.update({clique & other: c for other in meets})
            meets[clique] = c
    found = {}
    for meet, parts in zip(meets, tree.flowers_after_each(meets.items()), strict=True):
        graph.clock.check()
        found[meet ^ base] = parts
    return found
