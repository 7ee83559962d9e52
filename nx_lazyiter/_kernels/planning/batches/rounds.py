"""Assign targets to rounds of limited size, so that few edges stay uncut.

A node's *code* is the mask of the rounds that it is in, and an edge is cut if its ends
differ in code. Codes that cut every edge form a separating system of the graph.
`codings` lists the assignments by backtracking, in exponential time. `take_turns` is
its first try alone, in linear time, for plans with thousands of rounds.

For separating systems, see K. Shanmugam and others, "Learning causal graphs with small
interventions", NeurIPS 2015.
"""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set as AbstractSet
from itertools import combinations, islice, product
from typing import TypeVar

from ...support.clock import Clock
from ...support.masks import Nodes, mask_of
from ...support.memo import Memo

T = TypeVar("T", bound=Hashable)

Sizes = tuple[int, ...]  # the places taken, or left, in each round


def codings(
    near: Mapping[T, AbstractSet[T]],
    capacities: Sizes,
    clock: Clock,
    twin: Mapping[T, int] | None = None,
) -> Iterator[tuple[dict[T, int], set[tuple[T, T]]]]:
    """Yield ways to fit nodes into the rounds, with the edges that each leaves uncut.

    None leaves all the edges that an earlier one does. Nor does it differ from one
    only by swaps of nodes that have the same ``twin``.
    """
    nodes = sorted(near, key=lambda v: -len(near[v]))
    found: list[set[tuple[T, T]]] = []
    # The coding so far, which each level of the search extends and then restores.
    codes, left, uncut = dict[T, int](), list(capacities), set[tuple[T, T]]()
    seen = Memo[Hashable, bool](len(nodes))
    kind = {v: twin[v] for v in nodes if near[v]} if twin else {}
    has_twins = len(set(kind.values())) < len(kind)

    def is_new() -> bool:
        own = sorted([(kind[v], code) for v, code in codes.items() if v in kind])
        key = len(codes), *left, *own
        return key not in seen and seen.keep(key, True, len(key))

    def choices(v: T) -> Iterator[bool]:
        """Code the next node. It must leave a place for each of the later ones."""
        spare = sum(left) - len(nodes) + len(codes)
        rounds = sorted((i for i, k in enumerate(left) if k), key=lambda i: -left[i])
        taken = {codes[u] for u in near[v] if u in codes}
        offered = rounds if near[v] else rounds[:1]  # with no neighbour, any will do
        for may_clash in False, True:
            for joined in _subsets(offered, spare + 1):
                clock.check()
                code = mask_of(joined)
                if (code in taken) == may_clash:
                    more = {(u, v) for u in near[v] if codes.get(u) == code}
                    codes[v] = code
                    uncut.update(more)
                    for i in joined:
                        left[i] -= 1
                    yield True
                    del codes[v]
                    uncut.difference_update(more)
                    for i in joined:
                        left[i] += 1

    stack: list[Iterator[bool]] = [iter([True])]
    while stack and set() not in found:
        if not next(stack[-1], False):
            stack.pop()
        elif (not has_twins or is_new()) and not any(x <= uncut for x in found):
            if len(codes) < len(nodes):
                stack.append(choices(nodes[len(codes)]))
            else:
                found.append(uncut.copy())
                yield codes.copy(), uncut.copy()


def take_turns(
    near: Mapping[int, Iterable[int]], length: int, size: int
) -> list[list[int]] | None:
    """Fit nodes into so many rounds that all edges are cut, or give up at once.

    ``near`` has each node's earlier neighbours. The rounds with room take turns, so
    that they fill evenly.
    """
    plan: list[list[int]] = [[] for _ in range(length)]
    turn = deque(range(length))
    joined = dict[int, Nodes]()
    for v, row in near.items():
        taken = {joined[u] for u in row if u in joined}
        offered = list(islice(turn, len(taken) + 1))
        mine = next((x for x in _subsets(offered, length) if x not in taken), None)
        if mine is None:
            return None
        joined[v] = mine
        for i in sorted(mine):
            plan[i].append(v)
            turn.remove(i)
            if len(plan[i]) < size:
                turn.append(i)
    return [nodes for nodes in plan if nodes]


def _subsets(rounds: list[int], most: int) -> Iterator[Nodes]:
    """Yield the sets of 1 to ``most`` rounds that a node could join, smallest first."""
    for k in range(1, min(most, len(rounds)) + 1):
        yield from map(frozenset, combinations(rounds, k))


def placements(sizes: Sizes, left: Sizes) -> list[tuple[Sizes, Sizes]]:
    """List the ways to put a share into distinct rounds, and what each leaves."""
    ways: list[tuple[Sizes, Sizes]] = [((), left)]
    for k in sizes:
        unlike = {}  # rounds with as many places left, and both used or not, are alike
        for (used, rest), j in product(ways, range(len(left))):
            if j not in used and rest[j] >= k:
                now = (*used, j)
                after = (*rest[:j], rest[j] - k, *rest[j + 1 :])
                key = sorted((n, i in now) for i, n in enumerate(after))
                unlike[tuple(key)] = now, after
        ways = list(unlike.values())
    return ways
