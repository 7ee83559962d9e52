"""Checking that a graph is closed and has a DAG, and splitting it into its parts.

A *bucket* is a connected piece of the undirected edges, with the arrows between its
nodes. Without prior knowledge it has none, and is an ordinary chain component.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arcs import Arcs, Ints
from .closure import closure
from .component import Component
from .elimination import Ordering
from .known import KnownArrows
from .traversal import cycle_through


class Buckets(NamedTuple):
    """A perfect order of the buckets, one after another, that keeps their arrows."""

    ordering: Ordering
    inner: Arcs | None  # the arrows inside buckets, if there are any

    def components(self) -> list[Component]:
        """List the buckets that have an edge."""
        ordering, n = self.ordering, self.ordering.graph.n
        spans = [(a, b) for a, b in ordering.spans() if b - a > 1]
        # A node's number in its bucket is its place, less that of the bucket's first.
        firsts = np.flatnonzero(ordering.degree[ordering.order] == 0)
        local = ordering.place - firsts[ordering.labels()]

        def rows(arcs: Arcs) -> list[list[int]]:
            keys = np.sort(ordering.place[arcs.tails] * n + local[arcs.heads])
            return Arcs(n, *np.divmod(keys, n)).rows()

        earlier = rows(ordering.earlier)
        if self.inner is None:
            return [Component(ordering.order[a:b], earlier[a:b]) for a, b in spans]
        children = rows(self.inner)
        return [
            Component(
                ordering.order[a:b],
                earlier[a:b],
                KnownArrows((u - a, v) for u in range(a, b) for v in children[u]),
            )
            for a, b in spans
        ]


def split(arcs: Arcs, arrows: Arcs, lines: Arcs) -> Buckets | None:
    """Return the buckets, if a DAG fits the graph and none of Meek's rules applies."""
    ordering, inner = Ordering.by_fastest_search(lines), None
    if len(arrows):
        label = ordering.labels()
        is_inner = label[arrows.tails] == label[arrows.heads]
        outer = arrows.where(~is_inner)
        if not _reach_whole_buckets(outer, label) or cycle_through(outer, arcs):
            return None
        if is_inner.any():
            inner = arrows.where(is_inner)
            closed = closure(inner, lines)
            if closed is None or len(closed.new):
                return None
            order = sorted(closed.order, key=label.tolist().__getitem__)
            ordering = Ordering(lines.union(inner, inner.reverse()), order)
    return None if ordering.flaw else Buckets(ordering, inner)


def _reach_whole_buckets(outer: Arcs, label: Ints) -> bool:
    """Tell whether a node with an arrow into a bucket has one to all of its nodes."""
    keys = outer.tails * outer.n + label[outer.heads]
    keys, counts = np.unique(keys, return_counts=True)
    return bool((counts == np.bincount(label)[keys % outer.n]).all())
