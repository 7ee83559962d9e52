"""A bound on worst-case edges for the last target, where cliques are large.

A pooled DAG says little there: a target in the middle of its clique orients much on
that DAG, and little on another. So take the worst result of the other targets in place
of one DAG. The last target acts on its own part alone, and a table has its worst case.
"""

from ...component import Component
from ...orienting.replay import Replay
from ...scoring.objectives import OrientedEdges
from ...scoring.one_target.worst_edges import worst_gains
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ...support.masks import Nodes, bits, mask_of
from ...support.memo import Memo
from .branching import Region
from .edge_bounds import PooledEdges

LARGE_CLIQUE = 30  # nodes; with fewer, the tables save little
_FEWEST = 4  # candidates for which a table is quicker than scoring each


class LastTarget(PooledEdges):
    """Edges with no weights and no known arrows, for single-node experiments."""

    @staticmethod
    def applies(scorer: Scorer) -> bool:
        component = scorer.component
        is_plain = isinstance(scorer.objective, OrientedEdges) and not component.known
        is_dense = max(map(len, component.earlier)) >= LARGE_CLIQUE - 1
        return is_plain and is_dense and not scorer.average and not scorer.is_joint

    def narrow(self, region: Region, limit: int, clock: Clock) -> list[int]:
        candidates = super().narrow(region, limit, clock)
        cheapest = sorted(self.costs[v] for v in candidates)[:2]
        if len(candidates) < _FEWEST or sum(cheapest) <= region.budget:
            return candidates
        loss, gains = self._worst_result(region.chosen, clock)
        return [v for v in candidates if loss - gains.get(v, 0) < limit]

    def _worst_result(self, chosen: Nodes, clock: Clock) -> tuple[int, dict[int, int]]:
        """Return its loss, and the least that each node gains in it."""
        graph, gains = self.scorer.graph(clock), dict[int, int]()
        loss, order = self.scorer.worst_dag(chosen, clock)
        targets = mask_of(chosen | self.scorer.given)
        tables: Memo[int, dict[int, int]] = self.scorer.memos["gains in parts"]
        for part in Replay(graph.adjacent, order).parts(graph.everything, targets):
            if part not in tables:
                number = {v: i for i, v in enumerate(bits(part))}
                rows = map(graph.component.earlier.__getitem__, number)
                earlier = [[number[u] for u in row if u in number] for row in rows]
                table = worst_gains(Component([*number], earlier), clock)
                tables.keep(part, dict(zip(number, table, strict=True)), len(table))
            gains |= tables[part]
        return loss, gains
