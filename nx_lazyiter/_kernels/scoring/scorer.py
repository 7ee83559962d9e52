"""One door to the scoring methods, and the one place that chooses between them."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..component import Component
from ..masks import mask_of
from ..recursion import Clock
from . import simplicial, trees
from .average_edges import AverageEdges
from .grouped import Grouped, Shortcut
from .joint import Joint
from .objectives import Anonymous, ClassSize, Objective, OrientedEdges, Value
from .recurrence import Recurrence
from .single_average import total_gains
from .single_edges import worst_gains
from .single_size import worst_sizes
from .subgraphs import Subgraphs
from .worst_edges import WorstEdges

Colours = Mapping[int, Hashable]


class Criterion(NamedTuple):
    """What plans are judged by, and until when."""

    objective: Objective
    average: bool
    clock: Clock


class Scorer:
    """The exact losses of plans on one component.

    Wherever a loss is ``enough`` or more, a lower number that is also enough may come
    back in its place.
    """

    def __init__(self, component: Component, criterion: Criterion) -> None:
        self.component = component
        self.objective, self.average, self.clock = criterion
        # Some shortcuts need only that the objective cannot tell nodes apart.
        self.anonymous = (
            self.objective if isinstance(self.objective, Anonymous) else None
        )
        self.is_tree = component.is_tree and self.anonymous is not None
        self._counts_edges = isinstance(self.objective, OrientedEdges)
        counts_dags = isinstance(self.objective, ClassSize)
        has_formula = self._counts_edges or (counts_dags and not self.average)
        self.has_table = self.is_tree or (has_formula and not component.known)

    @cached_property
    def scale(self) -> int:
        """The number of DAGs that a loss is summed over."""
        return self.component.size if self.average else 1

    @cached_property
    def untouched(self) -> int:
        """The loss with no target."""
        return self.objective.untouched(self.component) * self.scale

    @cached_property
    def perfect(self) -> int:
        """The loss with every edge oriented."""
        return self.objective.unit * self.scale

    @cached_property
    def twin(self) -> list[int]:
        """For each node, the lowest that can take its place in any plan."""
        return self.component.twin if self.anonymous else [*range(self.component.n)]

    def value(self, loss: int) -> Value:
        """Return the worst or the mean loss that a loss stands for."""
        return Fraction(loss, self.scale) if self.average else loss

    def loss(self, targets: Collection[int], enough: float = math.inf) -> int:
        """Return the loss of one experiment on each target."""
        if not targets:
            return self.untouched
        if self.is_tree:
            return self.joint_loss({v: v for v in targets})
        if self.component.is_covered_by(targets):
            return self.perfect
        if len(targets) == 1 and (loss := self._of_one(min(targets))) is not None:
            return loss
        method = self._method.total if self.average else self._method.worst
        return method(self.graph.everything, mask_of(targets), enough)

    def single_loss(self, v: int, enough: float = math.inf) -> int:
        """Return ``loss([v], enough)``; where it can, from a table of them all."""
        if self.is_tree:
            return self.tree_loss(self._piece_sizes_by_target[v])
        if self.has_table and self._counts_edges:
            return self.untouched - self._gains[v]
        if self.has_table and (size := self.worst_sizes[v]):
            return size
        return self.loss([v], enough)

    def worst_dag(
        self, targets: Collection[int], enough: float = math.inf
    ) -> tuple[int, list[int]]:
        """Return the largest loss, and the order of a DAG that has at least that."""
        everything = self.graph.everything
        return self._method.worst_dag(everything, mask_of(targets), enough)

    def joint_loss(self, colours: Colours) -> int:
        """Return the loss of a plan that cuts the edges between colours."""
        if self.is_tree:
            return self.tree_loss(trees.piece_sizes(self.component, colours).values())
        if (targets := self._as_single_targets(colours)) is not None:
            return self.loss(targets)
        tally = Joint(self.graph, self.objective, colours).tally()
        return tally.total if self.average else tally.worst

    def worst_order(self, colours: Colours) -> list[int]:
        """Return the order of a DAG on which that plan has its largest loss."""
        if self.is_tree:
            return trees.worst_order(self.component, colours)
        targets = self._as_single_targets(colours)
        if targets is None:
            return Joint(self.graph, self.objective, colours).worst_order()
        if not targets or self.component.is_covered_by(targets):
            return list(range(self.component.n))
        return self.worst_dag(targets)[1]

    def tree_loss(self, sizes: Iterable[int]) -> int:
        """Return the loss of a plan that cuts a tree into pieces of these sizes."""
        assert self.anonymous
        if self.average:
            return sum(s * self.anonymous.of(s - 1, s) for s in sizes)
        largest = max(sizes)
        return self.anonymous.of(largest - 1, largest)

    @cached_property
    def graph(self) -> Subgraphs:
        """The component as masks, which take quadratic memory: so built on demand."""
        return Subgraphs(self.component, self.clock)

    @cached_property
    def _method(self) -> Recurrence | Grouped | Shortcut:
        """The fastest method whose precondition holds."""
        graph = self.graph
        if not self.anonymous:
            return Recurrence(graph, self.objective)
        if not self._counts_edges:
            return Grouped(graph, self.anonymous)
        worst, average = WorstEdges(graph), AverageEdges(graph)
        edges = Shortcut(worst.worst, worst.worst_dag, average.total)
        # Known arrows are soon left behind: most parts of a result hold none.
        return Grouped(graph, self.anonymous, edges) if graph.known else edges

    def _of_one(self, v: int) -> int | None:
        """Score one target in polynomial time, where that is possible."""
        component = self.component
        if component.known:
            return None
        if self._counts_edges and self.average:
            return self.untouched - total_gains(component, self.clock, v)[v]
        if component.degree[v] == len(component.earlier[v]):
            return simplicial.loss(component, v, self.objective, self.average)
        return self.single_loss(v) if self._counts_edges else None

    @cached_property
    def worst_sizes(self) -> Sequence[int | None]:
        """The most DAGs that each single target leaves, where a table can tell."""
        if self.component.known:
            return [None] * self.component.n
        return worst_sizes(self.component, self.clock)

    @cached_property
    def _gains(self) -> list[int]:
        table = total_gains if self.average else worst_gains
        return table(self.component, self.clock)

    @cached_property
    def _piece_sizes_by_target(self) -> list[list[int]]:
        return trees.piece_sizes_by_target(self.component)

    def _as_single_targets(self, colours: Colours) -> set[int] | None:
        """Return targets whose own experiments cut the same edges, if there are any."""
        neighbours = self.component.lines
        alike = [
            {u for u in row if colours.get(u) == colours.get(v)}
            for v, row in enumerate(neighbours)
        ]
        lone = {v for v, row in enumerate(alike) if not row}
        if any(row and neighbours[v] - row - lone for v, row in enumerate(alike)):
            return None
        # A lone node without a colour is needed only if a neighbour is not lone.
        return {v for v in lone if v in colours or not neighbours[v] <= lone}
