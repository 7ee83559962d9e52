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
        self.demanded: dict[int, set[int]] = {}  # the children that a node must have
        for u, v in demanded.pairs() if demanded else ():
            self.demanded.setdefault(u, set()).add(v)
        self.removed: list[int] = []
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
        blocks = Arcs.from_pairs(
            self.graph.n, [(v, u) for v in self.around for u in self._obstacle(v)]
        )
        label = strong_components(blocks)
        waiting = label[blocks.tails[label[blocks.tails] != label[blocks.heads]]]
        first = blocks.tails[~np.isin(label[blocks.tails], waiting)][0]
        return [int(v) for v in np.flatnonzero(label == label[first])]

    def _obstacle(self, v: int) -> tuple[int, ...]:
        """Return the nodes that keep ``v`` from coming last."""
        graph = self.graph
        around = self.around[v]
        demanded = around.intersection(self.demanded.get(v, ()))
        children = demanded or graph.children[v] & around
        if children:
            return (min(children),)
        for u in graph.lines[v] & around:
            if not around <= graph.adjacent[u]:
                return u, min(around - graph.adjacent[u])
        return ()
