"""Score plans on one component, each by the first method that can answer the query.

A query wants a loss (L), a worst DAG (D), a table of all single targets (T), or a count
for each edge (E). Below, *single-node* means that no experiment sets adjacent nodes,
and w is the size of the largest clique. *Unweighted* means edges with no weights and no
known arrows. A clique is *asymmetric* if those tell over ten of its nodes apart.

===================  =======  ===================================  ==================
Method               Answers  Precondition                         Time
===================  =======  ===================================  ==================
`Trees`              L D T E  a tree, with no weights              linear
`AllOrNothing`       L D E    every edge is cut, or none           linear
`WorstEdgesTable`    L T      one target, worst, unweighted        polynomial
`AverageEdgesTable`  L T      one target, average, unweighted      polynomial
`WorstSizeTable`     T        worst class size, no known arrow     exponential in w,
                                                                   but rarely
`WorstEdges`         L D      single-node, worst, unweighted       exponential in w,
                                                                   but rarely
`AverageEdges`       L        single-node, average, unweighted,    polynomial
                              and 2^w > n / 4
`AverageInClique`    L E      average edges in a clique            closed form
`ByBlocks`           L        small blocks, 4 or more targets,     linear in the
                              and not average entropy              number of blocks
`IdleTargets`        L D      worst; multi-node or asymmetric;     polynomial
                              all targets can go first or last
`WorstWeightTable`   L T      one target, worst edges, asymmetric  polynomial
`AverageWeights`     L        single-node, average weight,         polynomial
                              asymmetric, no known arrow
`AverageSizeOfOne`   L        one target of many, average class    exponential in w,
                              size, no known arrow                 but rarely
`CutNodes`           L        single-node, average class size      as `Grouped`, for
                                                                   each branch alone
`Grouped`            L D      single-node                          exponential in w
`EachEdgeByResults`  E        single-node, and 2^w <= n / 4        as `Grouped`
`EachEdgeByStarts`   E        as `AverageEdges`                    polynomial
`EachEdgeBySources`  E        none                                 exponential
`MultiNode`          L D T    none; its table has no entries       exponential
===================  =======  ===================================  ==================

For single-node experiments, all of them agree with Algorithm 4 of A. AhmadiTeshnizi,
S. Salehkaleybar and N. Kiyavash, "LazyIter: a fast algorithm for counting Markov
equivalent DAGs and designing experiments", ICML 2020.
"""

import math
from collections.abc import Collection, Hashable, Iterable, Sequence, Set as AbstractSet
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..component import Component
from ..orienting.chains import Codes
from ..support.clock import Clock
from ..support.memo import Memos
from .any_plan.cliques import AverageInClique
from .any_plan.idle import IdleTargets
from .any_plan.multi_node import MultiNode
from .any_plan.trees import Trees
from .any_plan.trivial import AllOrNothing
from .by_blocks.method import ByBlocks
from .each_edge.by_results import EachEdgeByResults
from .each_edge.by_sources import EachEdgeBySources
from .each_edge.by_starts import EachEdgeByStarts
from .each_edge.weighted import AverageWeights
from .many_targets.average_edges import AverageEdges
from .many_targets.cut_nodes import CutNodes
from .many_targets.grouped import Grouped
from .many_targets.worst_edges import WorstEdges
from .method import Method, Query, Wanted, as_targets
from .objectives import Edge, Objective, Value
from .one_target.average_edges import AverageEdgesTable
from .one_target.result_sizes import AverageSizeOfOne
from .one_target.worst_edges import WorstEdgesTable
from .one_target.worst_size import WorstSizeTable
from .one_target.worst_weight import WorstWeightTable
from .subgraphs import Subgraphs

# The first whose precondition holds answers a query. The table above describes them.
METHODS: list[type[Method]] = [
    Trees,
    AllOrNothing,
    WorstEdgesTable,
    AverageEdgesTable,
    WorstSizeTable,
    WorstEdges,
    AverageEdges,
    AverageInClique,
    ByBlocks,
    IdleTargets,
    WorstWeightTable,
    AverageWeights,
    AverageSizeOfOne,
    CutNodes,
    Grouped,
    EachEdgeByResults,
    EachEdgeByStarts,
    EachEdgeBySources,
    MultiNode,
]


def choose(query: Query) -> Method:
    """Return the first method that can answer."""
    able = (method for method in METHODS if query.wants in method.gives)
    chosen = next(method for method in able if method.applies(query))
    return chosen(query)


class Criterion(NamedTuple):
    """What plans are judged by."""

    objective: Objective
    average: bool


class Scorer:
    """The exact losses of plans on one component, beside any fixed experiments.

    ``fixed`` gives the codes of those experiments. ``fixed_targets`` are nodes such
    that one experiment on each would cut the same edges. If there are no such nodes,
    ``is_multi_node`` is true, and ``fixed_targets`` holds every target of ``fixed``.

    A ``cutoff`` lets a method stop early. If the loss is below the cutoff, it is
    returned exactly. If not, any number from the cutoff up to the loss may be returned.
    """

    def __init__(
        self, component: Component, criterion: Criterion, fixed: Codes | None = None
    ) -> None:
        self.component = component
        self.memos = Memos(component.n)
        self.objective = criterion.objective
        self.average = criterion.average
        self._tables: dict[bool, Sequence[int | None]] = {}

        # The methods for single-node experiments are faster, so the fixed experiments
        # are put in that form where they can be.
        if fixed is None:
            fixed = {}
        single_targets = as_targets(component, fixed)
        self.is_multi_node = single_targets is None
        if single_targets is None:
            self.fixed_targets = frozenset(fixed)
            self.fixed: Codes = fixed
        else:
            self.fixed_targets = frozenset(single_targets)
            self.fixed = _own_codes(self.fixed_targets)

    def fresh_copy(self) -> "Scorer":
        """Return a scorer for the same problem, with empty memo tables."""
        criterion = Criterion(self.objective, self.average)
        return Scorer(self.component, criterion, self.fixed)

    @cached_property
    def scale(self) -> int:
        """The number of DAGs that a loss is summed over."""
        return self.component.size if self.average else 1

    @cached_property
    def initial_loss(self) -> int:
        """The loss with no target. Every answer needs it, so it has no deadline."""
        if self.fixed_targets:
            return self.multi_node_loss({}, Clock())
        return self.objective.initial_loss(self.component) * self.scale

    @cached_property
    def minimum_loss(self) -> int:
        """The loss with every edge oriented."""
        return self.objective.unit * self.scale

    @cached_property
    def uncut(self) -> Sequence[AbstractSet[int]]:
        """Each node's neighbours across undirected edges that are not yet cut."""
        if not self.fixed_targets:
            return self.component.lines
        code = self.fixed.get
        rows = enumerate(self.component.lines)
        return [{u for u in row if code(u) == code(v)} for v, row in rows]

    @cached_property
    def twin(self) -> list[int]:
        """For each node, the lowest that can take its place in any plan."""
        distinguished = self.objective.distinguished(self.component)
        if not distinguished and not self.fixed_targets:
            return self.component.twin

        # Two twins of the graph can swap only if neither the objective nor the fixed
        # experiments tell them apart.
        lowest = dict[Hashable, int]()
        twins = []
        for v, twin in enumerate(self.component.twin):
            if (distinguished >> v) & 1:
                twins.append(v)
                continue
            role = self.fixed.get(v) if self.is_multi_node else v in self.fixed_targets
            twins.append(lowest.setdefault((twin, role), v))
        return twins

    def graph(self, clock: Clock) -> Subgraphs:
        """Return the component as masks, with all that is known of its subgraphs."""
        return Subgraphs(self.component, clock, self.memos)

    def value(self, loss: int) -> Value:
        """Return the worst or the mean loss that a loss stands for."""
        return Fraction(loss, self.scale) if self.average else loss

    def loss(
        self, targets: Collection[int], clock: Clock, cutoff: float = math.inf
    ) -> int:
        """Return the loss of one experiment on each target."""
        if not targets:
            return self.initial_loss
        query = self.query("loss", _own_codes(targets), clock, cutoff)
        return choose(query).loss()

    def multi_node_loss(self, codes: Codes, clock: Clock) -> int:
        """Return the loss of any experiments, given as each target's code."""
        query = self.query("loss", codes, clock)
        return choose(query).loss()

    def worst_dag(
        self, targets: Collection[int], clock: Clock, cutoff: float = math.inf
    ) -> tuple[int, list[int]]:
        """Return the worst loss, and the node order of a DAG with at least that."""
        query = self.query("dag", _own_codes(targets), clock, cutoff)
        return choose(query).worst_dag()

    def multi_node_worst_dag(self, codes: Codes, clock: Clock) -> tuple[int, list[int]]:
        """Return what `worst_dag` does, for experiments that are given as codes."""
        query = self.query("dag", codes, clock)
        return choose(query).worst_dag()

    def left_undirected(self, codes: Codes, clock: Clock) -> dict[Edge, int]:
        """Split a summed loss of edges: count the DAGs that leave each undirected."""
        query = self.query("edges", codes, clock)
        return choose(query).left_undirected()

    def table(self, clock: Clock, worst: bool = False) -> Sequence[int | None]:
        """Return each single target's loss, or ``worst`` loss, where a table has it."""
        if worst not in self._tables:
            query = self.query("table", {}, clock)
            query = replace(query, average=self.average and not worst)
            self._tables[worst] = choose(query).table()
        return self._tables[worst]

    def single_loss(self, v: int, clock: Clock, cutoff: float = math.inf) -> int:
        """Return ``loss([v])``, for a caller who will ask for many nodes."""
        loss = self.table(clock)[v]
        if loss is not None:
            return loss
        query = self.query("loss", _own_codes([v]), clock, cutoff)
        query = replace(query, is_one_of_many=True)
        return choose(query).loss()

    def query(
        self,
        wants: Wanted,
        codes: Codes,
        clock: Clock,
        cutoff: float = math.inf,
    ) -> Query:
        """Add the fixed experiments to a plan, and return the query for a method."""
        if self.fixed_targets:
            # An edge is cut if its ends differ in either half of such a pair of codes.
            fixed = self.fixed
            targets = (*self.fixed_targets, *codes)
            codes = {v: (fixed.get(v), codes.get(v)) for v in targets}

        # A worst DAG belongs to the worst case, whatever plans are judged by.
        average = self.average and wants in ("loss", "table", "edges")
        return Query(
            self.component,
            self.objective,
            self.memos,
            clock,
            wants,
            average,
            codes,
            cutoff,
        )


def _own_codes(targets: Iterable[int]) -> Codes:
    """Give each target an experiment of its own."""
    return {v: v for v in targets}
