"""Meek's four orientation rules, applied one arrow at a time.

Each new arrow is checked against the patterns that it can be part of, so the closure
takes polynomial time. `nx_lazyiter.meek` shows the patterns.

See C. Meek, "Causal inference and causal explanation with background knowledge", UAI
1995.
"""

from collections.abc import Iterable, Iterator

from .pdag import PDAG

_Step = tuple[int, int, int, tuple[int, ...]]  # the rule, x, y and the witness


def close(pdag: PDAG, arrows: Iterable[tuple[int, int]]) -> None:
    """Apply the rules until none applies, given the arrows not yet looked at."""
    # The generator orients each edge as it goes, so it only has to be run to its end.
    for _ in steps(pdag, arrows):
        pass


def steps(pdag: PDAG, arrows: Iterable[tuple[int, int]]) -> Iterator[_Step]:
    """Apply the rules, given the arrows not yet looked at, and yield each step."""
    # A pattern is complete when its last arrow appears, so it is enough to look
    # around each arrow once. The worklist grows as it is read.
    worklist = list(arrows)
    lines = pdag.lines
    for u, v in worklist:
        if lines[u] or lines[v]:
            for step in _patterns(pdag, u, v):
                _, x, y, _ = step
                pdag.orient(x, y)
                worklist.append((x, y))
                yield step


def _patterns(pdag: PDAG, u: int, v: int) -> Iterator[_Step]:
    """Find the patterns that hold the arrow ``u -> v``."""
    parents = pdag.parents
    children = pdag.children
    lines = pdag.lines
    adjacent = pdag.adjacent

    # Rule 1: u -> v - y, where u and y are not adjacent.
    for y in lines[v] - adjacent[u]:
        yield 1, v, y, (u,)

    # Rule 2, as the first arrow of u -> v -> y, and as the second of x -> u -> v.
    for y in children[v] & lines[u]:
        yield 2, u, y, (v,)
    for x in parents[u] & lines[v]:
        yield 2, x, v, (u,)

    # Rules 3 and 4 need a node x with undirected edges to both u and v. Once either
    # gives x -> v, rule 2 will point x at the children of v, so x needs no more here.
    for x in lines[u] & lines[v]:
        # Rule 3: x - b -> v, where b and u are not adjacent.
        beside = (parents[v] & lines[x]) - adjacent[u]
        if beside:
            yield 3, x, v, (u, min(beside))
            continue

        # Rule 4, as the second arrow: x - a -> u -> v, where a and v are not adjacent.
        before = (parents[u] & lines[x]) - adjacent[v]
        if before:
            yield 4, x, v, (min(before), u)
            continue

        # Rule 4, as the first arrow: u -> v -> y - x, where u and y are not adjacent.
        for y in (children[v] & lines[x]) - adjacent[u]:
            yield 4, x, y, (u, v)
