"""The rule by which a strategy picks its next target, in the user's node names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from .._boundary.checked import Checked
from .._boundary.numbered import Node
from .._kernels.component import Component
from .._kernels.planning.adaptive.parts import Part, Parts
from .._kernels.planning.adaptive.policy import (
    MOST_ALWAYS_SOLVED,
    follows_its_move,
    optimal_target,
    reached,
    target_of,
)
from .._kernels.planning.adaptive.results import twin_sets
from .._kernels.planning.adaptive.search import AdaptiveSearch
from .._kernels.planning.adaptive.targets import from_fixed_plan
from .._kernels.support.masks import bits

# The sorted labels of a part's nodes, and its number of undirected edges. The number
# tells the part from one on the same nodes in which further arrows are known.
_Key = tuple[tuple[int, ...], int]


@dataclass(frozen=True)
class Policy:
    """A table of targets. It is pickled with a strategy, so its fields must not change.

    Nodes have the same label if they are twins of the same cost in the first graph.
    """

    costs: dict[Node, int]  # of the candidates, in a common unit
    average: bool
    labels: dict[Node, int]
    targets: dict[_Key, int]  # the label of each part's target
    may_search: bool  # whether a large part that is not in the table is solved

    @classmethod
    def of(
        cls,
        graph: Checked,
        costs: Mapping[int, int],
        average: bool,
        searches: Sequence[AdaptiveSearch],
        is_timed: bool,
    ) -> Self:
        """Keep what the searches have found for the components of a graph."""
        labels: dict[Node, int] = {}
        targets: dict[_Key, int] = {}
        may_search = True
        for search in searches:
            parts = search.parts
            own_labels = _twin_labels(parts)
            names = graph.names(parts.component.members)
            labels.update(zip(names, own_labels, strict=True))

            reachable = list(reached(search.root))
            final = [part for part in reachable if _has_final_target(part, is_timed)]
            targets.update(_table(parts, final, own_labels))

            # A user who has set a time limit must not meet a long search later on.
            if is_timed and any(_may_need_long_search(part) for part in reachable):
                may_search = False

        return cls(
            costs={graph.nodes[v]: cost for v, cost in costs.items()},
            average=average,
            labels=labels,
            targets=targets,
            may_search=may_search,
        )

    def next_target(self, graph: Checked) -> Node | None:
        """Return the target in the first component that has a candidate."""
        for component in sorted(graph.components, key=lambda c: min(c.members)):
            names = graph.names(component.members)
            if any(name in self.costs for name in names):
                return self._target_in(component, names)
        return None

    def _target_in(self, component: Component, names: list[Node]) -> Node:
        """Look the target up, or else search for it, or take it from a fixed plan."""
        labels = [self.labels[name] for name in names]
        key = _key(labels, component.edges)
        if key in self.targets:
            # Nodes with the same label are interchangeable, so the first will do.
            target = labels.index(self.targets[key])
            return names[target]

        costs = [self.costs.get(name) for name in names]
        if self.may_search or component.n <= MOST_ALWAYS_SOLVED:
            return names[optimal_target(component, costs, self.average)]
        return names[from_fixed_plan(component, costs)]


def _key(labels: Iterable[int], edges: int) -> _Key:
    return tuple(sorted(labels)), edges


def _twin_labels(parts: Parts) -> list[int]:
    """Label each node by its first twin of the same cost, as numbered in the graph."""
    members = parts.component.members
    return [members[twins[0]] for twins in twin_sets(parts.component, parts.costs)]


def _table(parts: Parts, final: list[Part], labels: list[int]) -> dict[_Key, int]:
    """Map each of the ``final`` parts that has a candidate to its target's label."""
    table = {}
    for part in final:
        nodes = list(bits(part.nodes))
        has_candidate = any(parts.costs[v] is not None for v in nodes)
        if has_candidate:
            key = _key((labels[v] for v in nodes), parts.edges(part))
            table[key] = labels[target_of(parts, part)]
    return table


def _has_final_target(part: Part, is_timed: bool) -> bool:
    """Tell whether a part's best known target belongs in the table."""
    if part.is_solved:
        return True

    # An unsolved part's move is kept only where no search will replace it.
    return is_timed and _is_large(part) and follows_its_move(part)


def _may_need_long_search(part: Part) -> bool:
    """Tell whether a large part lacks a proved move whose results are in the table."""
    if not _is_large(part):
        return False
    return not (part.is_solved and follows_its_move(part))


def _is_large(part: Part) -> bool:
    return part.nodes.bit_count() > MOST_ALWAYS_SOLVED
