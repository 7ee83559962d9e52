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
    for _ in steps(pdag, arrows):
        pass


def steps(pdag: PDAG, arrows: Iterable[tuple[int, int]]) -> Iterator[_Step]:
    """Apply the rules, given the arrows not yet looked at, and yield each step."""
    # A pattern is complete when its last arrow appears, so it is enough to look
    # around each arrow once.
    worklist = list(arrows)
    lines = pdag.lines
    for u, v in worklist:
        if lines[u] or lines[v]:
            for step in _patterns(pdag, u, v):
                pdag.orient(step[1], step[2])
                worklist.append(step[1:3])
                yield step


def _patterns(pdag: PDAG, u: int, v: int) -> Iterator[_Step]:
    """Find the patterns that hold the arrow ``u -> v``."""
    parents = pdag.parents
    children = pdag.children
    lines = pdag.lines
    adjacent = pdag.adjacent
    for y in lines[v] - adjacent[u]:
        yield 1, v, y, (u,)
    for y in children[v] & lines[u]:
        yield 2, u, y, (v,)
    for x in parents[u] & lines[v]:
        yield 2, x, v, (u,)
    for x in lines[u] & lines[v]:
        beside = (parents[v] & lines[x]) - adjacent[u]
        if beside:
            yield 3, x, v, (u, min(beside))
            continue
        before = (parents[u] & lines[x]) - adjacent[v]
        if before:
            yield 4, x, v, (min(before), u)
        else:
            for y in (children[v] & lines[x]) - adjacent[u]:
                yield 4, x, y, (u, v)
