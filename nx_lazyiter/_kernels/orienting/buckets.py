"""Check that a graph is an MPDAG, and split it into its buckets.

An MPDAG is closed under Meek's rules and has a consistent extension. A *bucket* is a
set of nodes that undirected edges connect, with any arrows between them. Buckets can be
oriented independently. Without arrows inside a bucket, the check takes about linear
time.

See E. Perković, "Identifying causal effects in maximally oriented partially directed
acyclic graphs", UAI 2020.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..chordal.elimination import Ordering
from ..chordal.known import KnownArrows
from ..component import Component
from ..support.arcs import Arcs, Ints
from ..support.masks import bits
from ..support.traversal import is_acyclic
from .closure import closure


class Buckets(NamedTuple):
    """A perfect order of the buckets, one after another, that keeps their arrows."""

    ordering: Ordering
    inner: Arcs | None  # the arrows inside buckets, if there are any

    def components(self) -> list[Component]:
        """List the buckets that have an edge."""
        ordering = self.ordering
        n = self.ordering.graph.n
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
        found = []
        for a, b in spans:
            known = KnownArrows((u - a, v) for u in range(a, b) for v in children[u])
            found.append(Component(ordering.order[a:b], earlier[a:b], known))
        return found


def split(arrows: Arcs, lines: Arcs) -> Buckets | None:
    """Return the buckets, if a DAG fits the graph and none of Meek's rules applies."""
    ordering = Ordering.by_fastest_search(lines)
    inner = None
    if len(arrows):
        label = ordering.labels()
        is_outer = label[arrows.tails] != label[arrows.heads]
        outer = arrows.where(is_outer)
        if not _follow_one_another(outer, label):
            return None
        if len(outer) < len(arrows):
            inner = arrows.where(~is_outer)
            closed = closure(inner, lines)
            if closed is None or len(closed.new):
                return None
            order = sorted(closed.order, key=label.tolist().__getitem__)
            ordering = Ordering(lines.union(inner, inner.reverse()), order)
    return None if ordering.flaw else Buckets(ordering, inner)


def narrowed(
    component: Component, keep: Callable[[int, int], bool]
) -> list[Component] | None:
    """Return the buckets of some of the undirected edges, each given as a rising pair.

    The edges that some experiments leave uncut always have buckets. Others may not.
    """
    rows = enumerate(component.earlier_lines)
    n = component.n
    lines = Arcs.from_pairs(n, [(u, v) for v, row in rows for u in row if keep(u, v)])
    lines = lines.union(lines.reverse())
    label = Ordering.by_fastest_search(lines).labels()
    known = component.known.parents
    inner = [(u, v) for v in known for u in bits(known[v]) if label[u] == label[v]]
    buckets = split(Arcs.from_pairs(n, inner), lines)
    return buckets.components() if buckets else None


def _follow_one_another(outer: Arcs, label: Ints) -> bool:
    """Tell whether an arrow into a bucket goes to all of it, and closes no cycle."""
    sizes = np.bincount(label)
    buckets = label[outer.heads]
    keys = outer.tails * outer.n + buckets
    ranked = np.sort(keys)
    times = ranked.searchsorted(keys, "right") - ranked.searchsorted(keys)
    if (times != sizes[buckets]).any():
        return False
    # A cycle through the buckets can then do with the arrows into one node of each.
    some = np.empty_like(sizes)
    some[label] = np.arange(outer.n)
    kept = some[buckets] == outer.heads
    tails = label[outer.tails[kept]]
    heads = buckets[kept]
    return is_acyclic(len(sizes), tails.tolist(), heads.tolist())
