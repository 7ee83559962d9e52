"""The worst case of a plan whose experiments may orient nothing beyond their cut edges.

A node that is adjacent to all others can come first in a DAG, and a simplicial node can
come last. In neither place does an experiment on it orient any other edge. If all
targets can be peeled off in that way, that DAG is a worst case. The test takes
polynomial time.

For worst cases in cliques, see A. Hauser and P. Bühlmann, "Two optimal strategies for
active learning of causal models from interventional data", International Journal of
Approximate Reasoning, 2014.
"""

from collections.abc import Hashable

from ...support.masks import bits
from ..method import Method, Query
from ..subgraphs import Subgraphs


class IdleTargets(Method):
    """The nodes of every code but one can go first or last, as they can in a clique.

    The nodes of each code then keep all their own undirected edges. No DAG leaves more,
    because every other edge is cut.
    """

    @staticmethod
    def applies(query: Query) -> bool:
        if query.average:
            return False
        is_single_node = query.targets is not None
        if is_single_node and not query.has_large_asymmetric_clique:
            return False  # the other methods are quick there
        return IdleTargets(query)._layers() is not None

    def loss(self) -> int:
        loss, _ = self.worst_dag()
        return loss

    def worst_dag(self) -> tuple[int, list[int]]:
        layers = self._layers()
        assert layers is not None
        objective = self.query.objective
        loss_of = objective.measure(self.graph)
        loss = objective.combine_all(map(loss_of, layers))
        order = [v for layer in layers for v in bits(layer)]
        return loss, order

    def _layers(self) -> list[int] | None:
        """Put the nodes of each code in such an order, if they can be peeled off."""
        graph = self.graph
        by_code = dict[Hashable, int]()
        for v in range(graph.n):
            code = self.query.codes.get(v)
            by_code[code] = by_code.get(code, 0) | (1 << v)

        # Invariant: ``nodes`` are those of the layers in the middle, which are yet to
        # be placed. A layer that is peeled off later lies nearer the middle.
        first = list[int]()
        middle = list(by_code.values())
        last = list[int]()
        nodes = graph.everything
        while len(middle) > 1:
            for layer in middle:
                if _can_go_first(graph, layer, nodes):
                    first.append(layer)
                    break
                if _can_go_last(graph, layer, nodes):
                    last.append(layer)
                    break
            else:
                return None  # no layer can be peeled off
            middle.remove(layer)
            nodes ^= layer
        return first + middle + last[::-1]


def _can_go_first(graph: Subgraphs, layer: int, nodes: int) -> bool:
    """Tell whether each node is adjacent to all, and no arrow enters the layer."""
    is_entered = graph.known.parents_of(layer) & nodes & ~layer
    return not is_entered and _is_adjacent(graph, layer, nodes)


def _can_go_last(graph: Subgraphs, layer: int, nodes: int) -> bool:
    """Tell whether each one's neighbours form a clique, and no arrow leaves it."""
    if graph.known.parents_of(nodes ^ layer) & layer:
        return False
    neighbourhoods = (graph.adjacent[v] & nodes for v in bits(layer))
    return all(_is_adjacent(graph, near, near) for near in neighbourhoods)


def _is_adjacent(graph: Subgraphs, some: int, others: int) -> bool:
    """Tell whether each of ``some`` is adjacent to all of ``others`` but itself."""
    for v in bits(some):
        missed = others & ~graph.adjacent[v] & ~(1 << v)
        if missed:
            return False
    return True
