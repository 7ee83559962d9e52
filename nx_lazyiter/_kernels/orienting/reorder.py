"""Order the nodes so as to contradict a partially directed graph as little as possible.

This generalises the minimum feedback arc set problem, so it is a heuristic. Sinks are
removed as in `peeling`; where there is none, the node that does least damage goes. A
local search then moves single nodes. The removal takes polynomial time.

For the like heuristic for feedback arc sets, see P. Eades, X. Lin and W. F. Smyth, "A
fast and effective heuristic for the feedback arc set problem", Information Processing
Letters, 1993.
"""

from ..support.arcs import Arcs
from .chains import parents_along
from .pdag import PDAG
from .peeling import Peeling

# The damage done by each lost v-structure, reversed arrow and new v-structure.
_LOST = 3
_REVERSED = 2
_NEW = 1


def least_damaging_order(graph: PDAG, demanded: Arcs) -> list[int]:
    """Return an order with no damage if there is one, and else a local optimum.

    It keeps the ``demanded`` arrows at any price. They must not form a cycle.
    """
    peeling = Peeling(graph, demanded)
    later = peeling.demanded  # the nodes that have to come after each node
    around = peeling.around
    doubtful: set[int] = set()
    while not peeling.run():
        conflict = peeling.conflict()
        doubtful.update(conflict)

        # One node of the conflict has to go anyway. It must have no demanded child
        # left, and on a tie it is the highest, as in peeling.
        free = [v for v in conflict if around[v].isdisjoint(later.get(v, ()))]
        least_harmful = min(reversed(free), key=lambda v: _harm(graph, v, around))
        peeling.remove(least_harmful)
    order = peeling.removed[::-1]
    return _improved(graph, order, doubtful, later)


def _price(graph: PDAG, u: int, v: int, parents: set[int]) -> int:
    """Return the change in damage at ``v`` if ``u`` joins its other parents."""
    # u forms a v-structure at v with each parent that it is not adjacent to.
    apart = parents - graph.adjacent[u]
    known = graph.parents[v]
    if u not in known:
        return _NEW * len(apart)

    # The graph has u -> v. So that arrow is no longer reversed, and its v-structures
    # with the graph's other arrows are no longer lost.
    restored = len(apart & known)
    new = len(apart) - restored
    return _NEW * new - _LOST * restored - _REVERSED


def _harm(graph: PDAG, v: int, around: dict[int, set[int]]) -> int:
    """Return the damage done by putting ``v`` after all the nodes that are left."""
    harm = 0
    parents = around[v] & graph.parents[v]
    for u in around[v] - parents:
        harm += _price(graph, u, v, parents)
        parents.add(u)

        # If the graph has v -> u, then u loses v as a parent too.
        if u in graph.children[v]:
            parents_of_u = around[u] & graph.parents[u]
            harm -= _price(graph, v, u, parents_of_u)
    return harm


def _improved(
    graph: PDAG, order: list[int], doubtful: set[int], later: dict[int, set[int]]
) -> list[int]:
    """Move doubtful nodes to their best places. A move puts neighbours in doubt."""
    parents = parents_along(order, graph.adjacent)
    place = {v: i for i, v in enumerate(order)}
    todo = dict.fromkeys(sorted(doubtful))  # a stack that holds no node twice
    while todo:
        v, _ = todo.popitem()

        # All that matters about the place of v is how many neighbours precede it.
        near = sorted(graph.adjacent[v] - {v}, key=place.__getitem__)
        damage = _damages(graph, v, near, parents)
        best = min(_allowed(v, near, later), key=damage.__getitem__)
        current = len(parents[v])
        if damage[best] >= damage[current]:
            continue

        # v moves to just behind its last new parent, or to the front if it has none.
        order.remove(v)
        if best == 0:
            order.insert(0, v)
        else:
            last_parent = near[best - 1]
            order.insert(order.index(last_parent) + 1, v)
        place = {u: i for i, u in enumerate(order)}

        parents[v] = set(near[:best])
        for u in near:
            if u in parents[v]:
                parents[u].discard(v)
            else:
                parents[u].add(v)
        todo.update(dict.fromkeys(near))
    return order


def _damages(
    graph: PDAG, v: int, near: list[int], parents: dict[int, set[int]]
) -> list[int]:
    """List the damage with 0, 1, 2, ... of ``near`` before v, but for a constant."""
    damage = [0]
    passed: set[int] = set()
    for u in near:
        # As v moves past u, it gains u as a parent and u loses v.
        change = _price(graph, u, v, passed) - _price(graph, v, u, parents[u])
        damage.append(damage[-1] + change)
        passed.add(u)
    return damage


def _allowed(v: int, near: list[int], later: dict[int, set[int]]) -> range:
    """Return how many of its neighbours ``near`` may come before v."""
    # It has to stay behind its demanded parents, and ahead of its demanded children.
    parent_places = [i for i, u in enumerate(near) if v in later.get(u, ())]
    child_places = [i for i, u in enumerate(near) if u in later.get(v, ())]
    fewest = max(parent_places, default=-1) + 1
    most = min(child_places, default=len(near))
    return range(fewest, most + 1)
