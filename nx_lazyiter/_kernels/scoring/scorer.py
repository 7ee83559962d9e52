"""One door to the scoring methods."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from ..component import Component
from ..recursion import Clock
from . import trees
from .average_edges import AverageEdges
from .class_size import ClassSize
from .joint import Joint
from .masks import mask_of
from .objectives import Objective, Value
from .subgraphs import Subgraphs
from .worst_edges import WorstEdges

Colours = Mapping[int, Hashable]


class Scorer:
    """The exact losses of plans on one component, for one objective and one case."""

    def __init__(
        self, component: Component, objective: Objective, average: bool, clock: Clock
    ) -> None:
        self.component, self.objective = component, objective
        self.average, self.clock = average, clock

    @cached_property
    def scale(self) -> int:
        """The number of DAGs that a loss is summed over."""
        return self.component.size if self.average else 1

    @property
    def untouched(self) -> int:
        """The loss with no target."""
        return self.objective.untouched(self.component) * self.scale

    @property
    def perfect(self) -> int:
        """The loss with every edge oriented."""
        return self.objective.unit * self.scale

    def value(self, loss: int) -> Value:
        """Return the worst or the mean loss that a loss stands for."""
        return Fraction(loss, self.scale) if self.average else loss

    def loss(self, targets: Collection[int], enough: float = math.inf) -> int:
        """Return the loss of one experiment on each target.

        If it is ``enough`` or more, a lower number that is also enough may come back.
        """
        if not targets:
            return self.untouched
        if self.component.is_tree:
            return self.joint_loss({v: v for v in targets})
        if self.component.is_covered_by(targets):
            return self.perfect
        if not self.average:
            return self.adversary.loss(mask_of(targets), enough)
        if isinstance(self.adversary, ClassSize):
            return self.adversary.total(mask_of(targets), enough)
        return self._average_edges.total(mask_of(targets))

    def single_loss(self, v: int, enough: float = math.inf) -> int:
        """Return ``loss([v], enough)``; on a tree, all are found in one pass."""
        if self.component.is_tree:
            return self._tree_loss(self._piece_sizes_by_target[v])
        return self.loss([v], enough)

    def joint_loss(self, colours: Colours) -> int:
        """Return the loss of a plan that cuts the edges between colours."""
        if self.component.is_tree:
            return self._tree_loss(trees.piece_sizes(self.component, colours).values())
        if (targets := self._as_single_targets(colours)) is not None:
            return self.loss(targets)
        tally = Joint(self.graph, self.objective, colours).tally()
        return tally.total if self.average else tally.worst

    def worst_order(self, colours: Colours) -> list[int]:
        """Return the order of a DAG on which that plan has its largest loss."""
        if self.component.is_tree:
            return trees.worst_order(self.component, colours)
        targets = self._as_single_targets(colours)
        if targets is None:
            return Joint(self.graph, self.objective, colours).worst_order()
        if not targets or self.component.is_covered_by(targets):
            return list(range(self.component.n))
        return self.adversary.worst(mask_of(targets))[1]

    @cached_property
    def graph(self) -> Subgraphs:
        """The component as masks, which take quadratic memory: so built on demand."""
        return Subgraphs(self.component, self.clock)

    @cached_property
    def adversary(self) -> WorstEdges | ClassSize:
        """The search for a worst DAG."""
        return WorstEdges(self.graph) if self.objective.adds else ClassSize(self.graph)

    @cached_property
    def _average_edges(self) -> AverageEdges:
        return AverageEdges(self.graph)

    @cached_property
    def _piece_sizes_by_target(self) -> list[list[int]]:
        return trees.piece_sizes_by_target(self.component)

    def _tree_loss(self, sizes: Iterable[int]) -> int:
        pick = self.objective.pick
        if self.average:
            return sum(s * pick(s - 1, s) for s in sizes)
        largest = max(sizes)
        return pick(largest - 1, largest)

    def _as_single_targets(self, colours: Colours) -> set[int] | None:
        """Return targets whose own experiments cut the same edges, if there are any."""
        neighbours = self.component.neighbours
        alike = [
            {u for u in row if colours.get(u) == colours.get(v)}
            for v, row in enumerate(neighbours)
        ]
        lone = {v for v, row in enumerate(alike) if not row}
        if any(row and neighbours[v] - row - lone for v, row in enumerate(alike)):
            return None
        # A lone node without a colour is needed only if a neighbour is not lone.
        return {v for v in lone if v in colours or not neighbours[v] <= lone}
