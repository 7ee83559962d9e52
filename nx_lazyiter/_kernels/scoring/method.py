"""The interface between the scorer and its methods: a query, and its possible answers.

A query wants the loss of a plan, a worst DAG, a table of the loss of every single
target, or the count for each edge. A plan is given by *codes*: two nodes have the same
code if they are in the same experiments, and an edge is cut if its ends differ in code.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, Literal

from ..component import Component
from ..orienting.chains import Codes
from ..support.clock import Clock
from ..support.masks import mask_of
from ..support.memo import Memos
from .objectives import Edge, Objective, OrientedEdges
from .subgraphs import Subgraphs

Wanted = Literal["loss", "dag", "table", "edges"]

MOST_ASYMMETRIC = 10  # nodes in a clique that weights or known arrows tell apart


@dataclass
class Query:
    """One plan on one component, and what is wanted of it.

    If the loss is ``cutoff`` or more, any number from the cutoff up to the loss will
    do.
    """

    component: Component
    objective: Objective
    memos: Memos  # all that outlives the query
    clock: Clock
    wants: Wanted
    average: bool
    codes: Codes  # of the plan and the fixed experiments together
    cutoff: float = math.inf
    is_one_of_many: bool = False  # whether other single targets will be scored too

    @cached_property
    def targets(self) -> Collection[int] | None:
        """Nodes whose own experiments cut the same edges, if there are such nodes."""
        return as_targets(self.component, self.codes)

    @property
    def target_mask(self) -> int:
        """The mask of `targets`, which is empty if there are no such nodes."""
        return 0 if self.targets is None else mask_of(self.targets)

    @property
    def only_target(self) -> int:
        """The target of a query that has exactly one."""
        assert self.targets is not None
        (target,) = self.targets
        return target

    @property
    def has_one_target(self) -> bool:
        """Whether it is about one target alone, or each."""
        if self.targets is None:
            return False
        if self.wants == "table":  # a table supplies the one target itself
            return len(self.targets) == 0
        return len(self.targets) == 1

    @property
    def counts_unweighted_edges(self) -> bool:
        """Whether it counts edges, for single-node experiments, with no known arrow."""
        counts_edges = isinstance(self.objective, OrientedEdges)
        return counts_edges and not self.component.known and self.targets is not None

    @property
    def distinguished(self) -> int:
        """The mask of the nodes that the objective tells from their twins."""
        find = partial(self.objective.distinguished, self.component)
        return self.memos.once("special", find)

    @property
    def has_small_cliques(self) -> bool:
        """Whether a clique has far fewer subsets than the component has nodes.

        Listing a target's parent sets then beats the methods that are quadratic in n.
        """
        subsets = 1 << self.component.clique_number
        return 4 * subsets <= self.component.n

    @property
    def has_large_asymmetric_clique(self) -> bool:
        """Whether weights or known arrows tell too many nodes of a clique apart.

        The subsets of such a clique are too many to list, even up to twins.
        """
        return self.memos.once("is crowded", self._find_large_asymmetric_clique)

    def _find_large_asymmetric_clique(self) -> bool:
        distinguished = self.distinguished
        known = self.component.known
        if not distinguished and not known:
            return False

        # Every maximal clique consists of some node and its earlier neighbours.
        for v, earlier in enumerate(self.component.earlier):
            if len(earlier) < MOST_ASYMMETRIC:
                continue
            # A distinguished node is a kind of its own. The others are of one kind if
            # they have the same known arrows.
            clique = (*earlier, v)
            kinds = {u if (distinguished >> u) & 1 else known.role(u) for u in clique}
            if len(kinds) > MOST_ASYMMETRIC:
                return True
        return False


class Method(ABC):
    """A way to answer a query. It implements the kinds of answer that it ``gives``."""

    gives: ClassVar[tuple[Wanted, ...]] = "loss", "dag"

    def __init__(self, query: Query) -> None:
        self.query = query

    @staticmethod
    @abstractmethod
    def applies(query: Query) -> bool:
        """Tell whether the method's precondition holds."""

    @cached_property
    def graph(self) -> Subgraphs:
        """The component as masks, which take quadratic memory: so built on demand."""
        query = self.query
        return Subgraphs(query.component, query.clock, query.memos)

    def loss(self) -> int:
        """Return the worst loss or, on average, its sum over all DAGs."""
        raise NotImplementedError

    def worst_dag(self) -> tuple[int, list[int]]:
        """Return the worst loss, and the order of a DAG that has at least that."""
        raise NotImplementedError

    def table(self) -> Sequence[int | None]:
        """Return the loss of each node as the only target, or None if unknown."""
        return [None] * self.query.component.n

    def left_undirected(self) -> dict[Edge, int]:
        """Count for each undirected edge the DAGs on which it stays undirected."""
        raise NotImplementedError


def as_targets(component: Component, codes: Codes) -> Collection[int] | None:
    """Return nodes whose own experiments cut the same edges, if there are any."""
    if len(set(codes.values())) == len(codes):  # no two targets have the same code
        return codes.keys()

    # An experiment on one node cuts all its edges. So only a *lone* node, which has no
    # uncut edge, can be a target, and every cut edge needs a lone end.
    lines = component.lines
    uncut = [
        {u for u in row if codes.get(u) == codes.get(v)} for v, row in enumerate(lines)
    ]
    lone = {v for v, row in enumerate(uncut) if not row}
    for v, row in enumerate(uncut):
        if row and lines[v] - row - lone:
            return None  # some edge is cut, though both its ends keep an uncut one

    # A lone node without a code is needed only if a neighbour is not lone.
    return {v for v in lone if v in codes or not lines[v] <= lone}
