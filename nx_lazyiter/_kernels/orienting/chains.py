"""The chain components of a DAG's interventional essential graph, in one pass.

In topological order, a node joins the chain component of its last parent, unless an
experiment, a v-structure or Meek's rule 1 orients that edge. The time is linear.

Compare D. M. Chickering, "A transformational characterization of equivalent
Bayesian network structures", UAI 1995. For the graph that it finds, see A. Hauser and
P. Bühlmann, "Characterization and greedy learning of interventional Markov equivalence
classes of directed acyclic graphs", JMLR, 2012.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set as AbstractSet

from ..support.masks import Nodes
from ..support.traversal import lex_bfs

Codes = Mapping[int, Hashable]  # for each target, the experiments that it is in


def chain_leaders(
    parents: Mapping[int, AbstractSet[int]], codes: Codes
) -> dict[int, int]:
    """Map each node to the first node of its chain component.

    The keys of ``parents`` are in topological order. Experiments cut the edges
    between nodes whose ``codes`` differ; a node with no code is in no experiment.

    This is Chickering's (1995) labelling, with experiments. The arrows into a
    component come from its leader's parents. A node can join no component but that
    of its last parent, and does so unless a cut, a v-structure or Meek's first rule
    orients the edge between the two.
    """
    place = {v: i for i, v in enumerate(parents)}
    leader: dict[int, int] = {}
    for v, own_parents in parents.items():
        leader[v] = v
        if own_parents:
            last = max(own_parents, key=place.__getitem__)
            if (
                # No cut: both ends are in the same experiments.
                codes.get(v) == codes.get(last)
                # No v-structure: every parent but `last` itself is a parent of `last`.
                and len(own_parents - parents[last]) == 1
                # No rule 1: whatever points into the component points at v too.
                and parents[leader[last]] <= own_parents
            ):
                leader[v] = leader[last]
    return leader


def essential_arcs(
    parents: Mapping[int, AbstractSet[int]], codes: Codes
) -> list[tuple[int, int]]:
    """List the arcs of the essential graph, in rising order."""
    leader = chain_leaders(parents, codes)
    forwards = [(u, v) for v, own_parents in parents.items() for u in own_parents]

    # An edge within a chain component is undirected, so it has the opposite arc too.
    backwards = [(v, u) for u, v in forwards if leader[u] == leader[v]]
    return sorted(forwards + backwards)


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


def flowers_after(
    first: Nodes, nodes: Nodes, neighbours: Sequence[AbstractSet[int]]
) -> list[tuple[set[int], list[int]]]:
    """List each flower's base and nodes, in order, once the clique ``first`` is first.

    Any one DAG that begins with the clique shows them, as its chain components.
    """
    # LexBFS gives such a DAG. The clique leads the nodes and its own rows, so that the
    # search stays in the clique until it is through.
    rows: dict[int, Iterable[int]] = {v: nodes & neighbours[v] for v in nodes}
    for v in first:
        others = nodes & (neighbours[v] - first)
        rows[v] = [*first, *others]
    rest = nodes - first
    order = lex_bfs([*first, *rest], rows)
    parents = parents_along(order, neighbours)

    # A code of its own for each node of the clique cuts all the edges that touch it.
    codes = {v: v for v in first}
    flowers: dict[int, list[int]] = {}
    for v, leader in chain_leaders(parents, codes).items():
        flowers.setdefault(leader, []).append(v)

    # A flower's base is the parents of its first node.
    return [
        (parents[leader], flower)
        for leader, flower in flowers.items()
        if leader not in first
    ]
