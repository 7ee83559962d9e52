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
    doubtful = set[int]()
    later = peeling.demanded
    while not peeling.run():
        conflict = peeling.conflict()
        around = peeling.around
        doubtful.update(conflict)
        free = [v for v in conflict if around[v].isdisjoint(later.get(v, ()))]
        peeling.remove(min(reversed(free), key=lambda v: _harm(graph, v, around)))
    return _improved(graph, peeling.removed[::-1], doubtful, later)


def _price(graph: PDAG, u: int, v: int, parents: set[int]) -> int:
    """Return the change in damage at ``v`` if ``u`` joins its other parents."""
    apart = parents - graph.adjacent[u]
    known = graph.parents[v]
    if u not in known:
        return _NEW * len(apart)
    restored = len(apart & known)
    return _NEW * (len(apart) - restored) - _LOST * restored - _REVERSED


def _harm(graph: PDAG, v: int, around: dict[int, set[int]]) -> int:
    """Return the damage done by putting ``v`` after all the nodes that are left."""
    harm = 0
    parents = around[v] & graph.parents[v]
    for u in around[v] - parents:
        harm += _price(graph, u, v, parents)
        parents.add(u)
        if u in graph.children[v]:
            harm -= _price(graph, v, u, around[u] & graph.parents[u])
    return harm


def _improved(
    graph: PDAG, order: list[int], doubtful: set[int], later: dict[int, set[int]]
) -> list[int]:
    """Move doubtful nodes to their best places. A move puts neighbours in doubt."""
    parents = parents_along(order, graph.adjacent)
    place = {v: i for i, v in enumerate(order)}
    todo = dict.fromkeys(sorted(doubtful))
    while todo:
        v, _ = todo.popitem()
        near = sorted(graph.adjacent[v] - {v}, key=place.__getitem__)
        damage = [0]  # with 0, 1, 2, ... neighbours before v, but for a constant
        passed: set[int] = set()
        for u in near:
            change = _price(graph, u, v, passed) - _price(graph, v, u, parents[u])
            damage.append(damage[-1] + change)
            passed.add(u)
        # It has to stay behind its demanded parents, and ahead of such children.
        behind = [i + 1 for i, u in enumerate(near) if v in later.get(u, ())]
        ahead = [i for i, u in enumerate(near) if u in later.get(v, ())]
        allowed = range(max([0, *behind]), min([len(near), *ahead]) + 1)
        best = min(allowed, key=damage.__getitem__)
        if damage[best] < damage[len(parents[v])]:
            order.remove(v)
            order.insert(order.index(near[best - 1]) + 1 if best else 0, v)
            place = {u: i for i, u in enumerate(order)}
            parents[v] = set(near[:best])
            for u in near:
                parents[u] = parents[u] - {v} if u in parents[v] else parents[u] | {v}
            todo.update(dict.fromkeys(near))
    return order
