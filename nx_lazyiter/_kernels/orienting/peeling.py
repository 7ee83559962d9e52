"""Find a consistent extension of a partially directed graph, by removing sinks.

A node can come last if it has no child and each of its undirected neighbours is
adjacent to all its other neighbours. Removing such a node never does harm, so no step
is undone and the time is polynomial.

See D. Dor and M. Tarsi, "A simple algorithm to construct a consistent extension of a
partially oriented graph", technical report, UCLA, 1992.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from ..support.arcs import Arcs
from ..support.traversal import strong_components
from .pdag import PDAG


class Peeling:
    """The nodes removed so far, last first, and the graph that is left.

    The order keeps any ``demanded`` arrows too, which lie along edges of the graph.
    """

    def __init__(self, graph: PDAG, demanded: Arcs | None = None) -> None:
        self.graph = graph
        self.removed: list[int] = []

        self.demanded: dict[int, set[int]] = {}  # the children that a node must have
        if demanded:
            for u, v in demanded.pairs():
                self.demanded.setdefault(u, set()).add(v)

        # The nodes that are left, each with its neighbours that are left.
        self.around = {v: row - {v} for v, row in enumerate(graph.adjacent)}

        # Nodes of low degree are cheap to test and likely to pass, so they go first.
        # On a tie the highest goes, so that edges follow the node order if they can.
        self._queue = [(len(row), -v) for v, row in self.around.items()]
        heapify(self._queue)

    def run(self) -> bool:
        """Remove sinks for as long as there are any. Tell whether all nodes went."""
        while self._queue:
            degree, negated = heappop(self._queue)
            v = -negated

            # A node is queued again whenever it loses a neighbour, which leaves its
            # older entries out of date.
            is_current = v in self.around and degree == len(self.around[v])
            if is_current and not self._obstacle(v):
                self.remove(v)
        return not self.around

    def remove(self, v: int) -> None:
        """Put ``v`` after all nodes that are left."""
        self.removed.append(v)
        for u in self.around.pop(v):
            self.around[u].remove(v)
            heappush(self._queue, (len(self.around[u]), -u))

    def conflict(self) -> list[int]:
        """Once stuck, list nodes that block one another whatever the rest do."""
        # An arc v -> u says that u keeps v from coming last.
        pairs = [(v, u) for v in self.around for u in self._obstacle(v)]
        blocked_by = Arcs.from_pairs(self.graph.n, pairs)
        label = strong_components(blocked_by)
        tail_labels = label[blocked_by.tails]
        head_labels = label[blocked_by.heads]

        # A strong component that no arc leaves waits for no node outside it. The one
        # with the lowest node is the answer.
        waiting_for_others = tail_labels[tail_labels != head_labels]
        self_contained = tail_labels[~np.isin(tail_labels, waiting_for_others)]
        nodes = np.flatnonzero(label == self_contained[0])
        return [int(v) for v in nodes]

    def _obstacle(self, v: int) -> tuple[int, ...]:
        """Return the nodes that keep ``v`` from coming last."""
        graph = self.graph
        around = self.around[v]

        # A child has to come after v.
        demanded = around.intersection(self.demanded.get(v, ()))
        if demanded:
            return (min(demanded),)
        children = graph.children[v] & around
        if children:
            return (min(children),)

        # If v came last, u -> v would form a new v-structure with any other neighbour
        # of v that is not adjacent to u.
        for u in graph.lines[v] & around:
            if not around <= graph.adjacent[u]:
                apart = around - graph.adjacent[u]
                return u, min(apart)
        return ()
