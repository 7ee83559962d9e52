"""The questions that need no work."""

from ..method import Method, Question
from ..objectives import Edge


class AllOrNothing(Method):
    """A plan that cuts every undirected edge, or none."""

    gives = "loss", "dag", "edges"

    @staticmethod
    def applies(question: Question) -> bool:
        targets = question.targets
        if targets is None:
            return False
        return not targets or question.component.is_covered_by(targets)

    def loss(self) -> int:
        q = self.question
        each = q.objective.unit if q.targets else q.objective.untouched(q.component)
        return each * q.component.size if q.average else each

    def worst_dag(self) -> tuple[int, list[int]]:
        return self.loss(), list(range(self.question.component.n))

    def left_undirected(self) -> dict[Edge, int]:
        component = self.question.component
        dags = 0 if self.question.targets else component.size
        rows = enumerate(component.earlier_lines)
        return {(u, v): dags for v, row in rows for u in row}
