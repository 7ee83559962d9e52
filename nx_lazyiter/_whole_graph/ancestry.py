"""Which nodes can lie downstream of which, across the components of a checked graph.

An arrow into a component goes to all of its nodes. So whatever lies beyond the first
component is reached as soon as one of its *exits* is: a node with an arrow on the way.

Whether w descends from v depends only on the parents of v. It does, unless those
parents include all of a certain set of neighbours of v, the *blockers* of w.
"""

from collections.abc import Collection

from .._boundary.checked import Checked
from .._kernels.component import Component
from .._kernels.orienting.chains import flowers_after
from .._kernels.support.masks import Nodes
from .._kernels.support.traversal import pieces


def blockers_from(component: Component, v: int) -> dict[int, Nodes]:
    """For each other node, find the parents of ``v`` that keep it from descending.

    They are the node itself if it is a neighbour, and else the border of its branch.
    """
    neighbours = component.neighbours
    found = {u: frozenset([u]) for u in neighbours[v]}
    beyond = set(range(component.n)) - neighbours[v] - {v}
    for branch in pieces(beyond, neighbours):
        border = frozenset(u for w in branch for u in neighbours[w] & neighbours[v])
        found.update(dict.fromkeys(branch, border))
    return found


def blockers_of(component: Component, w: int) -> dict[int, Nodes]:
    """Find the same for one descendant ``w``, and each other node in the place of v.

    That border is also the base of the node's flower, once ``w`` comes first.
    """
    found: dict[int, Nodes] = {}
    flowers = flowers_after(frozenset([w]), component.nodes, component.neighbours)
    for base, flower in flowers:
        found.update(dict.fromkeys(flower, frozenset(base)))
    return found


def blockers(graph: Checked, v: int) -> dict[int, Nodes | None]:
    """Map each node that can descend from ``v`` to the parents that would prevent it.

    They are numbered within the component of ``v``. None means that nothing can.
    """
    inside: dict[int, Nodes | None] = {v: None}  # for the component of v
    if v in graph.home:
        c, local = graph.home[v]
        component = graph.components[c]
        for u, blocking in blockers_from(component, local).items():
            inside[component.members[u]] = blocking

    # Exits with the same blockers are open in the same DAGs, so they share one search.
    children = graph.arrows.rows()
    first_steps: dict[Nodes | None, list[int]] = {}
    for u, parents in inside.items():
        outside = [w for w in children[u] if w not in inside]
        first_steps.setdefault(parents, []).extend(outside)

    # A node further on is cut off only if every exit that leads to it is. So its
    # blockers are the union of theirs, or None if one of them cannot be blocked.
    found = inside.copy()
    for parents, reached in first_steps.items():
        seen = set(reached)
        for u in reached:
            before = found.get(u, parents)
            if parents is None or before is None:
                found[u] = None
            else:
                found[u] = parents | before
            reached += [w for w in children[u] if w not in seen]
            seen.update(children[u])
    return found


def exits_towards(
    graph: Checked, goals: Collection[int], avoid: Collection[int] = ()
) -> set[int]:
    """Return the goals, and the nodes with an arrow into a component that reaches one.

    The paths must not pass through the nodes to ``avoid``.
    """
    parents = graph.arrows.reverse().rows()
    label = graph.ordering.labels().tolist()  # of each node's component
    found = set(goals)

    # All nodes of a component have the same parents outside it, so the search goes on
    # from only one node of each component that it enters.
    entered = {label[w] for w in goals}
    todo = list(goals)
    for v in todo:
        for u in parents[v]:
            if label[u] != label[v] and u not in avoid:
                found.add(u)
                if label[u] not in entered:
                    entered.add(label[u])
                    todo.append(u)
    return found
