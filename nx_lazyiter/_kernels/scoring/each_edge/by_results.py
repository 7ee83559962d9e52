"""Count the DAGs that leave each edge undirected, by listing the experiments' results.

This is the recurrence of `Grouped` run from the top down, as in the outside pass of the
inside-outside algorithm. Each part is told in how many DAGs of the whole component it
arises, and passes that on to the parts of its results. A part with no target leaves all
its edges undirected. The work is that of the recurrence with no twins, so it is
exponential in the clique size, and quadratic in the degree of a target, but otherwise
nearly linear.

For the inside-outside algorithm, see J. K. Baker, "Trainable grammars for speech
recognition", Journal of the Acoustical Society of America, 1979.
"""

from collections import Counter
from heapq import heappop, heappush
from math import prod

from ..many_targets.grouped import Grouped
from ..method import Query
from ..objectives import Edge


class EachEdgeByResults(Grouped):
    """Single-node experiments in a large component with small cliques."""

    gives = ("edges",)

    @staticmethod
    def applies(query: Query) -> bool:
        return query.targets is not None and query.has_small_cliques

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self._distinguished = self.graph.everything  # no edge may stand in for another

    def left_undirected(self) -> dict[Edge, int]:
        graph = self.graph
        targets = self.query.target_mask
        left = dict.fromkeys(graph.list_edges(graph.everything), 0)

        # For each part that is waiting, the DAGs of the component in which it arises.
        arises_in = Counter({graph.everything: graph.count(graph.everything)})

        # A part's mask is less than that of any part that it comes from, so the largest
        # mask in the heap has its final count. The heap gives its least entry, so the
        # masks are negated.
        heap = [-graph.everything]
        while heap:
            graph.clock.check()
            part = -heappop(heap)
            dags = arises_in.pop(part)
            if not part & targets:
                for edge in graph.list_edges(part):
                    left[edge] += dags
                continue

            # Each DAG of the part goes with equally many ways to orient all else.
            outside = dags // graph.count(part)
            for _, parts in self._weighted_results((part, part & targets)):
                with_edges = [piece for piece in parts if piece & (piece - 1)]
                in_result = outside * prod(map(graph.count, with_edges))
                for piece in with_edges:
                    if piece not in arises_in:
                        heappush(heap, -piece)
                    arises_in[piece] += in_result
        return left
