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
        spans = [(start, end) for start, end in ordering.spans() if end - start > 1]

        # A node's number in its bucket is its place, less that of the bucket's first.
        first_places = np.flatnonzero(ordering.degree[ordering.order] == 0)
        number = ordering.place - first_places[ordering.labels()]

        earlier = self._rows_by_place(ordering.earlier, number)
        if self.inner is None:
            return [
                Component(ordering.order[start:end], earlier[start:end])
                for start, end in spans
            ]

        children = self._rows_by_place(self.inner, number)
        found = []
        for start, end in spans:
            rows = children[start:end]
            known = KnownArrows((u, v) for u, row in enumerate(rows) for v in row)
            members = ordering.order[start:end]
            found.append(Component(members, earlier[start:end], known))
        return found

    def _rows_by_place(self, arcs: Arcs, number: Ints) -> list[list[int]]:
        """List the ``number`` of each arc's head, in a row for its tail's place."""
        places = self.ordering.place[arcs.tails]
        return Arcs.grouped(arcs.n, places, number[arcs.heads]).rows()


def split(arrows: Arcs, lines: Arcs) -> Buckets | None:
    """Return the buckets, if a DAG fits the graph and none of Meek's rules applies."""
    ordering = Ordering.by_fastest_search(lines)
    inner = None
    if len(arrows) > 0:
        bucket_of = ordering.labels()
        is_outer = bucket_of[arrows.tails] != bucket_of[arrows.heads]
        outer = arrows.where(is_outer)
        if not _follow_one_another(outer, bucket_of):
            return None

        # With arrows inside the buckets, a DAG has to fit them, and the rules must
        # orient nothing new.
        if len(outer) < len(arrows):
            inner = arrows.where(~is_outer)
            closed = closure(inner, lines)
            if closed is None or len(closed.new) > 0:
                return None

            # The sort is stable, so each bucket keeps the order of that DAG.
            buckets = bucket_of.tolist()
            order = sorted(closed.order, key=buckets.__getitem__)
            skeleton = lines.union(inner, inner.reverse())
            ordering = Ordering(skeleton, order)

    # An order that is not perfect shows a chordless cycle or a v-structure in a bucket.
    if ordering.flaw is not None:
        return None
    return Buckets(ordering, inner)


def narrowed(
    component: Component, keep: Callable[[int, int], bool]
) -> list[Component] | None:
    """Return the buckets of some of the undirected edges, each given as a rising pair.

    The edges that some experiments leave uncut always have buckets. Others may not.
    """
    n = component.n
    kept = []
    for v, row in enumerate(component.earlier_lines):
        kept += [(u, v) for u in row if keep(u, v)]
    rising = Arcs.from_pairs(n, kept)
    lines = rising.union(rising.reverse())

    # A known arrow stays only if the kept edges still connect its ends.
    bucket_of = Ordering.by_fastest_search(lines).labels()
    inner = []
    for v, parents in component.known.parents.items():
        inner += [(u, v) for u in bits(parents) if bucket_of[u] == bucket_of[v]]

    buckets = split(Arcs.from_pairs(n, inner), lines)
    if buckets is None:
        return None
    return buckets.components()


def _follow_one_another(outer: Arcs, bucket_of: Ints) -> bool:
    """Tell whether an arrow into a bucket goes to all of it, and closes no cycle."""
    sizes = np.bincount(bucket_of)
    entered = bucket_of[outer.heads]

    # Arrows have the same key if they go from one node into one bucket. There must be
    # as many of them as the bucket has nodes.
    keys = outer.tails * outer.n + entered
    ranked = np.sort(keys)
    times = ranked.searchsorted(keys, side="right") - ranked.searchsorted(keys)
    if (times != sizes[entered]).any():
        return False

    # A cycle through the buckets can then do with the arrows into one node of each.
    representative = np.empty_like(sizes)
    representative[bucket_of] = np.arange(outer.n)
    kept = representative[entered] == outer.heads
    tails = bucket_of[outer.tails[kept]]
    heads = entered[kept]
    return is_acyclic(len(sizes), tails.tolist(), heads.tolist())
