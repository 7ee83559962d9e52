"""Fitting nodes into rounds. A node's *code* is the mask of the rounds it is in."""

from collections.abc import Hashable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from itertools import combinations
from typing import Any, TypeVar

from ...support.clock import Clock
from ...support.masks import mask_of

T = TypeVar("T", bound=Hashable)

Sizes = tuple[int, ...]  # the places taken, or left, in each round


def codings(
    near: Mapping[T, AbstractSet[T]], room: Sizes, clock: Clock
) -> Iterator[tuple[dict[T, int], set[tuple[T, T]]]]:
    """Yield ways to fit nodes into the rounds, with the edges that each leaves uncut.

    None leaves all the edges that an earlier one does.
    """
    nodes = sorted(near, key=lambda v: -len(near[v]))
    found: list[set[tuple[T, T]]] = []

    def choices(
        codes: dict[T, int], left: Sizes, uncut: set[tuple[T, T]]
    ) -> Iterator[tuple[dict[T, int], Sizes, set[tuple[T, T]]]]:
        v, spare = nodes[len(codes)], sum(left) - len(nodes) + len(codes)
        rounds = sorted((i for i, k in enumerate(left) if k), key=lambda i: -left[i])
        taken = {codes[u] for u in near[v] if u in codes}
        for may_clash in False, True:
            for k in range(1, min(spare + 1, len(rounds)) + 1 if near[v] else 2):
                for code in map(
                    mask_of, combinations(rounds if near[v] else rounds[:1], k)
                ):
                    clock.check()
                    if (code in taken) == may_clash:
                        more = {(u, v) for u in near[v] if codes.get(u) == code}
                        rest = tuple(n - (code >> i & 1) for i, n in enumerate(left))
                        yield codes | {v: code}, rest, uncut | more

    stack = [iter([(dict[T, int](), room, set[tuple[T, T]]())])]
    while stack and set() not in found:
        if (state := next(stack[-1], None)) is None:
            stack.pop()
        elif not any(other <= state[2] for other in found):
            if len(state[0]) < len(nodes):
                stack.append(choices(*state))
            else:
                found.append(state[2])
                yield state[0], state[2]


def placements(sizes: Sizes, left: Sizes) -> list[tuple[Sizes, Sizes]]:
    """List the ways to put a share into distinct rounds, and what each leaves."""
    ways: dict[Any, tuple[Sizes, Sizes]] = {(): ((), left)}
    for k in sizes:
        ways = {
            tuple(sorted((n, i in (*used, j)) for i, n in enumerate(after))): (
                (*used, j),
                after,
            )
            for used, rest in ways.values()
            for j in range(len(rest))
            if j not in used and rest[j] >= k
            for after in [(*rest[:j], rest[j] - k, *rest[j + 1 :])]
        }
    return list(ways.values())
