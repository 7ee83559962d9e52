"""Topological orders of a DAG, also as times from 0 to 1, and its descendants."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..support.arcs import Flags

Dag: TypeAlias = Sequence[Sequence[int]]  # each node's parents


def random_times(parents: Dag, random: np.random.Generator, late: bool) -> list[float]:
    """Return the times of a random topological order.

    Each node comes as early as it can once it is picked, just after its ancestors. With
    ``late`` it comes as late as it can, just before its descendants.
    """
    picks = random.permutation(len(parents)).tolist()
    if not late:
        return times_of(after_ancestors(parents, picks), random)

    # The late order is an early order of the reversed DAG, read backwards.
    children: list[list[int]] = [[] for _ in parents]
    for v in picks:
        for u in parents[v]:
            children[u].append(v)
    backwards = after_ancestors(children, picks)
    return times_of(backwards[::-1], random)


def after_ancestors(parents: Dag, picks: Sequence[int]) -> list[int]:
    """List the nodes in the order of ``picks``, but each one after its ancestors."""
    order = []
    is_seen = [False] * len(parents)

    # In this depth-first search, a node goes back on the stack beneath its parents. It
    # is then marked as ready, because they are all listed before it comes up again.
    stack = [(v, False) for v in reversed(picks)]
    while stack:
        v, is_ready = stack.pop()
        if is_ready:
            order.append(v)
        elif not is_seen[v]:
            is_seen[v] = True
            stack.append((v, True))
            stack.extend((u, False) for u in parents[v])
    return order


def descendant_matrix(parents: Dag) -> Flags:
    """Flag at ``[u, v]`` whether v is u or descends from it."""
    is_above = np.eye(len(parents), dtype=bool)  # [node, ancestor]
    for v in after_ancestors(parents, range(len(parents))):
        is_above[v] |= is_above[list(parents[v])].any(axis=0)
    return is_above.T


def times_of(order: list[int], random: np.random.Generator) -> list[float]:
    """Give the nodes random times that put them in this order."""
    times = np.empty(len(order))
    times[order] = np.sort(random.random(len(order)))
    found: list[float] = times.tolist()
    return found
