"""Which nodes can lie downstream of which, across the components of a checked graph.

An arrow into a component goes to all of its nodes. So whatever lies beyond the first
component is reached as soon as one of its *exits* is: a node with an arrow on the way.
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
    for piece in pieces(set(range(component.n)) - neighbours[v] - {v}, neighbours):
        border = frozenset(u for w in piece for u in neighbours[w] & neighbours[v])
        found.update(dict.fromkeys(piece, border))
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
    children = graph.arrows.rows()
    own = dict[int, Nodes | None]({v: None})
    if v in graph.home:
        c, local = graph.home[v]
        members = graph.components[c].members
        own |= {
            members[u]: s for u, s in blockers_from(graph.components[c], local).items()
        }
    exits: dict[Nodes | None, list[int]] = {}
    for x, parents in own.items():
        exits.setdefault(parents, []).extend(w for w in children[x] if w not in own)
    found = own.copy()
    for parents, reached in exits.items():
        seen = set(reached)
        for u in reached:
            before = found.get(u, parents)
            found[u] = None if parents is None or before is None else parents | before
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
    label = graph.ordering.labels().tolist()
    found = set(goals)
    entered = {label[w] for w in goals}
    todo = [*goals]  # at least one node of each component
    for v in todo:
        for u in parents[v]:
            if label[u] != label[v] and u not in avoid:
                found.add(u)
                if label[u] not in entered:
                    entered.add(label[u])
                    todo.append(u)
    return found
