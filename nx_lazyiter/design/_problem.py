"""A checked graph, an objective and a case; and how losses become scores."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias, TypeVar, get_args

from .._boundary.arguments import check_option, seconds_of
from .._boundary.checked import Checked
from .._boundary.messages import brief
from .._boundary.numbered import Experiments, Graph, Node
from .._boundary.warning import warn
from .._kernels.component import Component
from .._kernels.planning.run import Run
from .._kernels.scoring import objectives
from .._kernels.scoring.objectives import Objective, Value
from .._kernels.scoring.scorer import Criterion, Scorer
from .._kernels.support.clock import Clock
from ..errors import GraphWarning
from ..essential import is_essential_graph
from ._shown import Words
from ._weights import Weight, weighted

Score: TypeAlias = int | Fraction | float
ObjectiveName: TypeAlias = Literal["oriented_edges", "mec_size", "entropy"]
Case: TypeAlias = Literal["worst", "average"]
TieBreak: TypeAlias = Literal["order", "average"]
R = TypeVar("R", bound=Run)

OBJECTIVES: dict[str, type[Objective]] = {
    "oriented_edges": objectives.OrientedEdges,
    "mec_size": objectives.ClassSize,
    "entropy": objectives.Entropy,
}


class Problem:
    """What every design function starts from.

    The kernels minimise a loss, such as the edges or DAGs left. Users see a score.
    """

    def __init__(
        self,
        G: Graph,
        objective: ObjectiveName,
        case: Case,
        weight: Weight = None,
        fixed: Experiments = (),
        time_limit: float | None = None,
    ) -> None:
        check_option("objective", objective, OBJECTIVES)
        check_option("case", case, get_args(Case))
        if weight is not None and objective != "oriented_edges":
            raise ValueError(
                f"weight goes with 'oriented_edges', not with {objective!r}."
            )
        seconds = seconds_of(time_limit)
        average = case == "average"
        graph = Checked(G)
        self.graph = graph
        self.components = graph.components

        # The average is wanted beside the worst case too, where it breaks ties.
        if weight is None:
            self.objective = OBJECTIVES[objective].in_case(average)
            self._on_average = OBJECTIVES[objective].in_case(average=True)
        else:
            self.objective = weighted(graph, weight)
            self._on_average = self.objective
        self.criterion = Criterion(self.objective, average)

        self.fixed_names = [graph.names(nodes) for nodes in graph.experiments(fixed)]
        self._codes = graph.codes(self.fixed_names)
        self.fixed = [self._fixed_in(component) for component in self.components]
        self.clock = Clock(seconds)

    def scorer(self, c: int) -> Scorer:
        """Return a new scorer for a component; its tables go when it does."""
        return Scorer(self.components[c], self.criterion, self.fixed[c])

    def scorer_of(self, component: Component, average: bool) -> Scorer:
        """Return the same for any piece of the graph, and on average if so asked."""
        criterion = self.criterion
        if average:
            criterion = Criterion(self._on_average, average=True)
        return Scorer(component, criterion, self._fixed_in(component))

    def _fixed_in(self, component: Component) -> dict[int, Hashable]:
        """Return the codes of the fixed experiments, by a component's own numbers."""
        if not self._codes:
            return {}
        nodes = enumerate(component.members)
        return {i: self._codes[v] for i, v in nodes if v in self._codes}

    def run(
        self, costs: Mapping[int, int], kind: type[R], tie_break: TieBreak = "order"
    ) -> R:
        """Return the planners' front door, for these targets, the likeliest first."""
        scorers = [self.scorer(c) for c in range(len(self.components))]
        priced = {self.graph.home[v]: cost for v, cost in costs.items()}
        breaks_ties = tie_break == "average" and not self.criterion.average
        on_average = self._on_average if breaks_ties else None
        return kind(scorers, self.objective, priced, on_average)

    def allowed(self, candidates: Iterable[Node] | None) -> Collection[int]:
        """Return the candidates that have an undirected edge."""
        return self.graph.home.keys() & self.graph.candidates(candidates)

    def by_degree(self, nodes: Iterable[int]) -> list[int]:
        """Sort nodes by their undirected edges, those with most first."""
        degree = self.graph.lines.degrees().tolist()
        return sorted(nodes, key=lambda v: (-degree[v], v))

    @cached_property
    def initial_loss(self) -> int:
        """The whole graph's loss with no experiment at all."""
        losses = map(self.objective.initial_loss, self.components)
        return int(self.objective.combine_all(losses))

    def score(self, loss: Value) -> Score:
        """Return the score, given the whole graph's worst or mean loss."""
        score = self.objective.score(self.initial_loss, loss)
        if isinstance(score, float):
            return score
        is_whole = score % 1 == 0
        if is_whole and not self.criterion.average:
            return int(score)
        return Fraction(score)

    def describe(self, loss: Value) -> Words:
        """Say what a loss means."""
        objective = self.objective

        # The largest score has everything oriented or, for the class size, nothing.
        whole = max(self.score(objective.unit), self.score(self.initial_loss))
        text = objective.wording.format(
            score=brief(self.score(loss)), whole=brief(whole)
        )
        if not self.criterion.average:
            return Words(text, f"{objective.quantity}, in the worst case")
        text = text.replace("at least ", "").replace("at most ", "")
        return Words(f"{text} on average", f"{objective.quantity}, on average")


def warn_if_dag(graph: Checked) -> None:
    """Warn if a DAG may have been passed for its class.

    It looks just like a class that knowledge has narrowed down to one DAG, so the
    advice has to suit both.
    """
    is_dag = len(graph.arrows) > 0 and len(graph.lines) == 0
    if is_dag and not is_essential_graph(graph.G):
        warn(
            "G is a DAG, so there is nothing left to orient. If knowledge or "
            "experiments settled its arrows, no experiment is needed. Only if G is a "
            "guess that stands for its whole class, pass essential_graph(G): that "
            "forgets all knowledge, so add any again afterwards.",
            GraphWarning,
        )
