"""LazyIter on the component of one node, in the numbers of a checked graph."""

from collections.abc import Iterable
from functools import cached_property
from math import prod

from .._boundary.checked import Checked
from .._boundary.numbered import Graph, Node
from .._kernels.component import Component
from .._kernels.counting.count import count_dags
from .._kernels.paper.lazyiter import LazyIter
from .._kernels.support.masks import Nodes


class Experiment:
    """LazyIter on the chain component of one node of a checked graph."""

    def __init__(self, G: Graph, v: Node) -> None:
        graph = Checked(G)
        self.graph = graph
        self.target = graph.number(v)

        # A component numbers its nodes afresh, and ``local`` is the target's number.
        if self.target in graph.home:
            c, local = graph.home[self.target]
            self.component = graph.components[c]
        else:  # with no undirected edge, the target is a component of its own
            self.component = Component([self.target], [[]])
            local = 0
        self.walk = LazyIter(self.component, self.component.nodes, local)
        self.undecided = self.component.lines[local]  # the neighbours to be settled

    @cached_property
    def identity(self) -> tuple[Node, set[Node], set[tuple[Node, Node]]]:
        """The target, the nodes and the arcs by name, whatever their order."""
        nodes = self.graph.nodes
        arcs = {(nodes[u], nodes[v]) for u, v in self.graph.arcs.pairs()}
        return nodes[self.target], set(nodes), arcs

    @cached_property
    def size_elsewhere(self) -> int:
        """The number of ways to orient the other chain components."""
        return self.graph.size // self.component.size

    @cached_property
    def components_elsewhere(self) -> list[list[int]]:
        """The other chain components."""
        ordering = self.graph.ordering
        components = (ordering.order[start:end] for start, end in ordering.spans())
        return [nodes for nodes in components if self.target not in nodes]

    def size_of(self, parts: Iterable[Nodes]) -> int:
        """Count the ways to orient the parts of a result."""
        component = self.component
        trees = (component.clique_tree(part) for part in parts if len(part) > 1)
        return prod(count_dags(tree, component.orders) for tree in trees)

    def names(self, nodes: Iterable[int]) -> frozenset[Node]:
        """Return the nodes with these numbers in the component."""
        return frozenset(self.graph.names(self.component.members[v] for v in nodes))
