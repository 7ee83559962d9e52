"""A checked graph with an objective and a case, and the way from losses to scores."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property

from .._arguments import check_option
from .._checked import Checked
from .._kernels.recursion import Clock
from .._kernels.scoring.objectives import Objective, Value
from .._kernels.scoring.scorer import Scorer
from .._numbered import Experiments, Graph

_OBJECTIVES = {
    "oriented_edges": Objective(adds=True),
    "mec_size": Objective(adds=False),
}


class Problem:
    """What every design function starts from.

    The kernels minimise a loss, the edges or DAGs left. Users see a score.
    """

    def __init__(
        self, G: Graph, objective: str, case: str, clock: Clock | None = None
    ) -> None:
        check_option("objective", objective, _OBJECTIVES)
        check_option("case", case, ["worst", "average"])
        self.objective, self.average = _OBJECTIVES[objective], case == "average"
        self.clock = clock or Clock()
        self.graph = Checked(G)
        self.components = self.graph.components

    def scorer(self, c: int) -> Scorer:
        """Return a new scorer for a component; its tables go when it does."""
        return Scorer(self.components[c], self.objective, self.average, self.clock)

    @cached_property
    def untouched(self) -> Value:
        """The whole graph's loss with no experiment."""
        return self.objective.combine_all(
            map(self.objective.untouched, self.components)
        )

    def score(self, values: Iterable[Value]) -> Value:
        """Return the score, given the worst or mean loss of each component."""
        loss = self.objective.combine_all(values)
        score = self.untouched - loss if self.objective.adds else loss
        return Fraction(score) if self.average else int(score)

    def colours(self, experiments: Experiments) -> list[dict[int, Hashable]]:
        """Split a plan's colouring by component."""
        colours: list[dict[int, Hashable]] = [{} for _ in self.components]
        for v, colour in self.graph.colours(experiments).items():
            if v in self.graph.home:
                c, local = self.graph.home[v]
                colours[c][local] = colour
        return colours
