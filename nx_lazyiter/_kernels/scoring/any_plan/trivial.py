"""The loss of a plan that cuts every undirected edge, or none.

In the first case nothing is left, and in the second nothing is learnt. The test takes
linear time.
"""

from ..method import Method, Query
from ..objectives import Edge


class AllOrNothing(Method):
    """A plan that cuts every undirected edge, or none."""

    gives = "loss", "dag", "edges"

    @staticmethod
    def applies(query: Query) -> bool:
        targets = query.targets
        if targets is None:
            return False
        return not targets or query.component.is_covered_by(targets)

    def loss(self) -> int:
        query = self.query
        if query.targets:
            loss = query.objective.unit
        else:
            loss = query.objective.initial_loss(query.component)

        # Every DAG has this same loss.
        return loss * query.component.size if query.average else loss

    def worst_dag(self) -> tuple[int, list[int]]:
        return self.loss(), list(range(self.query.component.n))

    def left_undirected(self) -> dict[Edge, int]:
        component = self.query.component
        dags = 0 if self.query.targets else component.size
        rows = enumerate(component.earlier_lines)
        return {(u, v): dags for v, row in rows for u in row}
