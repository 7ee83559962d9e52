"""Count the DAGs that leave each edge undirected, for any plan.

An edge stays undirected exactly if it lies in the source of some result, or of a flower
beyond it. This follows the recursion of `MultiNode`, and credits each source with its
edges. The time can be exponential, as it is there.
"""

from collections import Counter
from collections.abc import Generator
from math import prod

from ...support.masks import bits
from ...support.memo import Memo, recall
from ..any_plan.multi_node import Key, MultiNode
from ..objectives import Edge
from .twins import evenly

_Counts = dict[Edge, int]


class EachEdgeBySources(MultiNode):
    """The plain method. It lists sources, so it is exponential in a clique's size."""

    gives = ("edges",)

    def left_undirected(self) -> _Counts:
        graph = self.graph
        # An entry has a count for each edge, where most have a mask of nodes.
        memo = Memo[Key, _Counts](100 * graph.component.edges)
        forbidden = 0
        return recall((graph.everything, forbidden), self._count, memo, graph.clock)

    def _count(self, key: Key) -> Generator[Key, _Counts, _Counts]:
        """Count over the DAGs of a part. ``yield`` does the same for a flower."""
        graph = self.graph
        nodes, forbidden = key
        left = Counter[Edge]()
        around = Counter[Key]()  # for each flower, the ways to orient all else
        for source, copies in self.sources(nodes, forbidden):
            # The source and its flowers are independent, so their DAGs multiply.
            flowers = self.beyond(nodes, source)
            sizes = {flower: self.tally(flower).dags for flower in flowers}
            dags = copies * graph.count(source) * prod(sizes.values())
            if not dags:
                continue
            for edge in graph.list_edges(source):
                left[edge] += dags
            for flower, size in sizes.items():
                around[flower] += dags // size

        # A DAG of a flower counts once for each way to orient all else.
        for flower, ways in around.items():
            flower_nodes, _ = flower
            if self.has_uncut_edge(flower_nodes):
                inner = yield flower
                for edge, dags in inner.items():
                    left[edge] += ways * dags

        likeness = {v: self.likeness(v, nodes) for v in bits(nodes)}
        return evenly(left, graph.list_edges(nodes), likeness)
