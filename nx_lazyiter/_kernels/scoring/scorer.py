"""One door to the scoring methods, and the one place that chooses between them."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..component import Component
from ..support.clock import Clock
from ..support.masks import mask_of
from .any_plan import trees
from .any_plan.joint import Joint
from .many_targets.average_edges import AverageEdges
from .many_targets.grouped import Grouped, Shortcut
from .many_targets.recurrence import Recurrence
from .many_targets.worst_edges import WorstEdges
from .objectives import Anonymous, ClassSize, Objective, OrientedEdges, Value
from .one_target import simplicial
from .one_target.average_edges import total_gains
from .one_target.worst_edges import worst_gains
from .one_target.worst_size import worst_sizes
from .subgraphs import Subgraphs

Colours = Mapping[int, Hashable]


class Criterion(NamedTuple):
    """What plans are judged by, and until when."""

    objective: Objective
    average: bool
    clock: Clock


class Scorer:
    """The exact losses of plans on one component, beside any ``fixed`` experiments.

    Wherever a loss is ``enough`` or more, a lower number that is also enough may come
    back in its place.
    """

    def __init__(
        self, component: Component, criterion: Criterion, fixed: Colours | None = None
    ) -> None:
        self.component = component
        self.objective, self.average, self.clock = criterion
        # The fixed experiments cut at most what one on each ``given`` node would. If
        # they cut less, every plan is scored with their colours.
        alone = self._as_single_targets(fixed) if fixed else set()
        self.given = frozenset(fixed or () if alone is None else alone)
        self.fixed: Colours = fixed if fixed and alone is None else {}
        # Some shortcuts need only that the objective cannot tell nodes apart.
        self.anonymous = (
            self.objective if isinstance(self.objective, Anonymous) else None
        )
        self.is_tree = component.is_tree and self.anonymous is not None
        self._counts_edges = isinstance(self.objective, OrientedEdges)
        counts_dags = isinstance(self.objective, ClassSize)
        has_formula = self._counts_edges or (counts_dags and not self.average)
        self.has_table = not self.given and (
            self.is_tree or (has_formula and not component.known)
        )

    @cached_property
    def scale(self) -> int:
        """The number of DAGs that a loss is summed over."""
        return self.component.size if self.average else 1

    @cached_property
    def untouched(self) -> int:
        """The loss with no target. Every answer needs it, so it is never cut short."""
        if not self.given:
            return self._without_targets
        with self.clock.allowing(math.inf):
            loss = self.joint_loss({})
        return loss

    @cached_property
    def open(self) -> Sequence[AbstractSet[int]]:
        """Each node's neighbours across undirected edges that nothing fixed cuts."""
        if not self.given:
            return self.component.lines
        colour = self._colours({}).get
        rows = enumerate(self.component.lines)
        return [{u for u in row if colour(u) == colour(v)} for v, row in rows]

    @cached_property
    def perfect(self) -> int:
        """The loss with every edge oriented."""
        return self.objective.unit * self.scale

    @cached_property
    def twin(self) -> list[int]:
        """For each node, the lowest that can take its place in any plan."""
        if self.anonymous and not self.given:
            return self.component.twin
        special, first = self.objective.special(self.component), dict[Hashable, int]()
        return [
            v
            if special >> v & 1
            else first.setdefault((t, v in self.given, self.fixed.get(v)), v)
            for v, t in enumerate(self.component.twin)
        ]

    def value(self, loss: int) -> Value:
        """Return the worst or the mean loss that a loss stands for."""
        return Fraction(loss, self.scale) if self.average else loss

    def loss(self, targets: Collection[int], enough: float = math.inf) -> int:
        """Return the loss of one experiment on each target."""
        if not targets:
            return self.untouched
        if self.fixed:
            return self.joint_loss({v: v for v in targets})
        return self._alone(self.given.union(targets), enough)

    def single_loss(self, v: int, enough: float = math.inf) -> int:
        """Return ``loss([v], enough)``; where it can, from a table of them all."""
        if self.has_table and self.is_tree:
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
        if self.fixed:
            joint = Joint(
                self.graph, self.objective, self._colours({v: v for v in targets})
            )
            return joint.tally().worst, joint.worst_order()
        mask = mask_of(self.given.union(targets))
        return self._method.worst_dag(self.graph.everything, mask, enough)

    def joint_loss(self, colours: Colours) -> int:
        """Return the loss of a plan that cuts the edges between colours."""
        colours = self._colours(colours)
        if self.is_tree:
            return self.tree_loss(trees.piece_sizes(self.component, colours).values())
        if (targets := self._as_single_targets(colours)) is not None:
            return self._alone(targets)
        tally = Joint(self.graph, self.objective, colours).tally()
        return tally.total if self.average else tally.worst

    def worst_order(self, colours: Colours) -> list[int]:
        """Return the order of a DAG on which that plan has its largest loss."""
        colours = self._colours(colours)
        if self.is_tree:
            return trees.worst_order(self.component, colours)
        targets = self._as_single_targets(colours)
        if targets is None:
            return Joint(self.graph, self.objective, colours).worst_order()
        if not targets or self.component.is_covered_by(targets):
            return list(range(self.component.n))
        return self._method.worst_dag(
            self.graph.everything, mask_of(targets), math.inf
        )[1]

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
        if self.objective.special(self.component) == graph.everything:
            return Recurrence(graph, self.objective)
        if not self._counts_edges:
            return Grouped(graph, self.objective)
        worst, average = WorstEdges(graph), AverageEdges(graph)
        edges = Shortcut(worst.worst, worst.worst_dag, average.total)
        # Known arrows are soon left behind: most parts of a result hold none.
        return Grouped(graph, self.objective, edges) if graph.known else edges

    @cached_property
    def _without_targets(self) -> int:
        return self.objective.untouched(self.component) * self.scale

    def _colours(self, colours: Colours) -> Colours:
        """Add the fixed experiments to a plan."""
        if not self.given:
            return colours
        fixed = self.fixed or {v: v for v in self.given}
        return {v: (fixed.get(v), colours.get(v)) for v in (*fixed, *colours)}

    def _alone(self, targets: Collection[int], enough: float = math.inf) -> int:
        """Return the loss of one experiment on each of these nodes, and no other."""
        if not targets:
            return self._without_targets
        if self.is_tree:
            sizes = trees.piece_sizes(self.component, {v: v for v in targets})
            return self.tree_loss(sizes.values())
        if self.component.is_covered_by(targets):
            return self.perfect
        if len(targets) == 1 and (loss := self._of_one(min(targets))) is not None:
            return loss
        method = self._method.total if self.average else self._method.worst
        return method(self.graph.everything, mask_of(targets), enough)

    def _of_one(self, v: int) -> int | None:
        """Score one target in polynomial time, where that is possible."""
        component = self.component
        if component.known:
            return None
        if self._counts_edges and self.average:
            return self._without_targets - total_gains(component, self.clock, v)[v]
        if component.degree[v] == len(component.earlier[v]):
            return simplicial.loss(component, v, self.objective, self.average)
        return component.edges - self._gains[v] if self._counts_edges else None

    @cached_property
    def worst_sizes(self) -> Sequence[int | None]:
        """The most DAGs that each single target leaves, where a table can tell."""
        if self.component.known or self.given:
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
