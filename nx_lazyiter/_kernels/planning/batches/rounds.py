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
from itertools import combinations, islice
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
    # The nodes with most neighbours are the hardest to code, so they go first.
    nodes = sorted(near, key=lambda v: -len(near[v]))

    # The coding so far, which each level of the search extends and then restores.
    codes: dict[T, int] = {}
    places_left = list(capacities)
    uncut: set[tuple[T, T]] = set()

    # The twins that matter are those with neighbours.
    kind = {v: twin[v] for v in nodes if near[v]} if twin else {}
    has_twins = len(set(kind.values())) < len(kind)
    seen = Memo[Hashable, bool](len(nodes))

    def is_new() -> bool:
        """Tell whether the coding so far is met for the first time, up to twins."""
        by_kind = sorted([(kind[v], code) for v, code in codes.items() if v in kind])
        key = len(codes), *places_left, *by_kind
        if key in seen:
            return False
        seen.keep(key, True, len(key))
        return True

    def choices(v: T) -> Iterator[bool]:
        """Give the next node each code in turn, and yield True while it has one."""
        # It must leave a place for each of the later nodes.
        later_nodes = len(nodes) - len(codes) - 1
        most_rounds = sum(places_left) - later_nodes

        # The emptiest rounds come first. With no neighbour, any one round will do.
        rounds = [i for i, places in enumerate(places_left) if places > 0]
        rounds.sort(key=lambda i: -places_left[i])
        offered = rounds if near[v] else rounds[:1]

        # A code that a neighbour has leaves an edge uncut, so such codes come last.
        taken = {codes[u] for u in near[v] if u in codes}
        for clashing in (False, True):
            for joined in _subsets(offered, most_rounds):
                clock.check()
                code = mask_of(joined)
                if (code in taken) != clashing:
                    continue

                clashes = {(u, v) for u in near[v] if codes.get(u) == code}
                codes[v] = code
                uncut.update(clashes)
                for i in joined:
                    places_left[i] -= 1

                yield True

                del codes[v]
                uncut.difference_update(clashes)
                for i in joined:
                    places_left[i] += 1

    # The stack has the choices of each coded node, above the one empty coding.
    stack: list[Iterator[bool]] = [iter([True])]
    found: list[set[tuple[T, T]]] = []  # the uncut edges of each coding yielded
    while stack:
        has_choice = next(stack[-1], False)
        if not has_choice:
            stack.pop()
            continue
        if has_twins and not is_new():
            continue
        if any(earlier <= uncut for earlier in found):  # it can do no better
            continue

        if len(codes) < len(nodes):
            stack.append(choices(nodes[len(codes)]))
        else:
            found.append(uncut.copy())
            yield codes.copy(), uncut.copy()
            if not uncut:  # no coding beats one that cuts every edge
                return


def take_turns(
    near: Mapping[int, Iterable[int]], length: int, size: int
) -> list[list[int]] | None:
    """Fit nodes into so many rounds that all edges are cut, or give up at once.

    ``near`` has each node's earlier neighbours. The rounds with room take turns, so
    that they fill evenly.
    """
    plan: list[list[int]] = [[] for _ in range(length)]
    turn = deque(range(length))  # the rounds with room, the next in turn first
    rounds_of = dict[int, Nodes]()
    for v, earlier in near.items():
        # If the neighbours have k codes, one of any k + 1 rounds is none of them. With
        # fewer rounds left, the node may have to join several.
        taken = {rounds_of[u] for u in earlier if u in rounds_of}
        offered = list(islice(turn, len(taken) + 1))
        unused = (rounds for rounds in _subsets(offered, length) if rounds not in taken)
        joined = next(unused, None)
        if joined is None:
            return None

        rounds_of[v] = joined
        for i in sorted(joined):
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
    # A way is the rounds used so far, and the places that are left in every round.
    ways: list[tuple[Sizes, Sizes]] = [((), left)]
    for size in sizes:
        unlike = {}
        for used, before in ways:
            for j, places in enumerate(before):
                if j in used or places < size:
                    continue
                now_used = (*used, j)
                after = (*before[:j], places - size, *before[j + 1 :])

                # Rounds with as many places left, and both used or not, are alike.
                key = sorted((n, i in now_used) for i, n in enumerate(after))
                unlike[tuple(key)] = now_used, after
        ways = list(unlike.values())
    return ways
