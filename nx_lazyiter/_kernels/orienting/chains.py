"""The chain components of a DAG's essential graph, in one pass."""

from collections.abc import Hashable, Mapping, Sequence
from collections.abc import Set as AbstractSet


def chain_leaders(
    parents: Mapping[int, AbstractSet[int]], colour: Mapping[int, Hashable]
) -> dict[int, int]:
    """Map each node to the first node of its chain component.

    The keys of ``parents`` are in topological order. An experiment cuts the edges
    between nodes of different ``colour``; the nodes it omits share one colour.

    This is Chickering's (1995) labelling, with experiments. The arrows into a
    component come from its leader's parents. A node can join no component but that
    of its last parent, and does so unless a cut, a v-structure or Meek's first rule
    orients the edge between the two.
    """
    place = {v: i for i, v in enumerate(parents)}
    leader: dict[int, int] = {}
    for v, mine in parents.items():
        leader[v] = v
        if mine:
            last = max(mine, key=place.__getitem__)
            if (
                colour.get(v) == colour.get(last)
                and len(mine - parents[last]) == 1
                and parents[leader[last]] <= mine
            ):
                leader[v] = leader[last]
    return leader


def essential_arcs(
    parents: Mapping[int, AbstractSet[int]], colour: Mapping[int, Hashable]
) -> list[tuple[int, int]]:
    """List the arcs of the essential graph, in rising order."""
    leader = chain_leaders(parents, colour)
    arcs = [(u, v) for v, mine in parents.items() for u in mine]
    return sorted(arcs + [(v, u) for u, v in arcs if leader[u] == leader[v]])


def parents_along(
    order: Sequence[int], neighbours: Sequence[AbstractSet[int]]
) -> dict[int, set[int]]:
    """Point the edges among the nodes of ``order`` forwards; give each its parents."""
    parents = {}
    seen: set[int] = set()
    for v in order:
        parents[v] = seen & neighbours[v]
        seen.add(v)
    return parents
