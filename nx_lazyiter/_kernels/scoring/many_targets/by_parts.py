"""The base class of the recursions over parts.

A *part* is a chain component of the graph that some experiments leave. Parts are
independent, so a method needs to score only one part with the targets in it.
"""

from abc import abstractmethod

from ...support.masks import bits, mask_of
from ..method import Method


class ByParts(Method):
    """A method that scores any part with the targets in it, both given as masks."""

    def loss(self) -> int:
        nodes = self.graph.everything
        targets = self.query.target_mask

        # Looking for idle nodes pays only if over a quarter of the nodes are targets.
        has_many_targets = 4 * targets.bit_count() > self.graph.n
        if has_many_targets and not self.query.average:
            nodes = self._without_idle_nodes(targets)
        return self.loss_of(nodes, targets & nodes, self.query.cutoff)

    def worst_dag(self) -> tuple[int, list[int]]:
        targets = self.query.target_mask
        return self.worst_dag_of(self.graph.everything, targets, self.query.cutoff)

    @abstractmethod
    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        """Return the loss of one part, as `Method.loss` does for the whole."""

    def worst_dag_of(
        self, nodes: int, targets: int, cutoff: float
    ) -> tuple[int, list[int]]:
        """Return a worst DAG of one part, as `Method.worst_dag` does for the whole."""
        raise NotImplementedError

    def _without_idle_nodes(self, targets: int) -> int:
        """Return a part that has the same worst loss as the whole component.

        A node whose edges are all cut orients nothing if it can come last in a DAG, so
        it is left out. That holds for all but the ends of uncut edges and their earlier
        neighbours, in turn. Of the rest, it holds for each that is simplicial.
        """
        graph = self.graph
        adjacent = graph.adjacent
        others = graph.everything ^ targets
        ends = mask_of(v for v in bits(others) if adjacent[v] & others)
        if not ends:
            ends = 1  # a part cannot be empty, so node 0 stays

        # Keep those ends, their earlier neighbours, and so on. Going from the highest
        # node down meets each of them once.
        part = 0
        todo = ends
        while todo:
            v = todo.bit_length() - 1
            part |= 1 << v
            lower = (1 << v) - 1
            todo = (todo | adjacent[v]) & lower

        # A node can come last if it is simplicial and has no known child. Taking it
        # away may let its neighbours come last, so they are tried again.
        todo = part ^ ends
        while todo:
            v = todo.bit_length() - 1
            todo ^= 1 << v
            near = adjacent[v] & part
            is_simplicial = all((near & ~adjacent[u]) == (1 << u) for u in bits(near))
            if not is_simplicial:
                continue
            _, known_children = graph.known.role(v, part)
            if not known_children:
                part ^= 1 << v
                todo |= near & ~ends
        return part
