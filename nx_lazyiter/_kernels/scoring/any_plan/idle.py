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
        is_multi_node = query.targets is None  # elsewhere the other methods are quick
        if query.average or not (is_multi_node or query.has_large_asymmetric_clique):
            return False
        return IdleTargets(query)._layers() is not None

    def loss(self) -> int:
        return self.worst_dag()[0]

    def worst_dag(self) -> tuple[int, list[int]]:
        objective = self.query.objective
        layers = self._layers() or []
        loss = objective.combine_all(map(objective.measure(self.graph), layers))
        return loss, [v for layer in layers for v in bits(layer)]

    def _layers(self) -> list[int] | None:
        """Put the nodes of each code in such an order, if they can be peeled off."""
        graph = self.graph
        by_code = dict[Hashable, int]()
        for v in range(graph.n):
            code = self.query.codes.get(v)
            by_code[code] = by_code.get(code, 0) | 1 << v
        first = list[int]()
        middle = [*by_code.values()]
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
                return None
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
    rows = (graph.adjacent[v] & nodes for v in bits(layer))
    return all(_is_adjacent(graph, near, near) for near in rows)


def _is_adjacent(graph: Subgraphs, some: int, others: int) -> bool:
    return all(not others & ~graph.adjacent[v] & ~(1 << v) for v in bits(some))
