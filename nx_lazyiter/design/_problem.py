"""A checked graph, an objective and a case; and how losses become scores."""

import math
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property

from .._arguments import check_option
from .._checked import Checked
from .._kernels.recursion import Clock
from .._kernels.scoring.objectives import ClassSize, Objective, OrientedEdges, Value
from .._kernels.scoring.scorer import Criterion, Scorer
from .._numbered import Experiments, Graph

OBJECTIVES: dict[str, type[Objective]] = {
    "oriented_edges": OrientedEdges,
    "mec_size": ClassSize,
}


class Problem:
    """What every design function starts from.

    The kernels minimise a loss, such as the edges or DAGs left. Users see a score.
    """

    def __init__(
        self, G: Graph, objective: str, case: str, seconds: float = math.inf
    ) -> None:
        check_option("objective", objective, OBJECTIVES)
        check_option("case", case, ["worst", "average"])
        self.objective = OBJECTIVES[objective]()
        self.graph = Checked(G)
        self.criterion = Criterion(self.objective, case == "average", Clock(seconds))
        self.components = self.graph.components

    def scorer(self, c: int) -> Scorer:
        """Return a new scorer for a component; its tables go when it does."""
        return Scorer(self.components[c], self.criterion)

    @cached_property
    def untouched(self) -> int:
        """The whole graph's loss with no experiment."""
        return int(self.objective.combine_all(self._untouched_parts))

    @cached_property
    def _untouched_parts(self) -> list[int]:
        return [*map(self.objective.untouched, self.components)]

    def loss_with(self, c: int, value: Value) -> Value:
        """Return the whole graph's loss if only one component's changes."""
        old = self._untouched_parts[c]
        loss: Value = self.objective.replace(self.untouched, old, value)
        return loss

    def score(self, loss: Value) -> Value:
        """Return the score, given the whole graph's worst or mean loss."""
        score = self.objective.score(self.untouched, loss)
        return Fraction(score) if self.criterion.average else int(score)

    def colours(self, experiments: Experiments) -> list[dict[int, Hashable]]:
        """Split a plan's colouring by component."""
        colours: list[dict[int, Hashable]] = [{} for _ in self.components]
        for v, colour in self.graph.colours(experiments).items():
            if v in self.graph.home:
                c, local = self.graph.home[v]
                colours[c][local] = colour
        return colours
