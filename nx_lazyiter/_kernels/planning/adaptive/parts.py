"""The parts and the experiments that a search has met, with bounds on their costs.

A cost that depends on several parts is a weighted sum of their costs. In the worst case
each result has a sum of its own. For an average, one sum covers all results, and a
part's weight counts the ways to orient everything else.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import NamedTuple

from ...component import Component
from ...scoring.subgraphs import Subgraphs
from ...support.clock import Clock
from ...support.masks import bits, mask_of
from ...support.memo import Memo
from .bounds import prices_of
from .results import TwinResult, buckets, results, twin_sets


@dataclass(eq=False, slots=True)
class Part:
    """A set of nodes that is still to be oriented, and what is known of its cost.

    Invariant: no strategy costs less than ``lower``. One that begins with ``move``, or
    else the cheapest plan fixed in advance, costs at most ``upper``.
    """

    nodes: int
    scale: int  # the number of DAGs that a cost is summed over
    lower: int
    upper: int
    move: "Move | None" = None
    # For each target worth trying, a lower bound on the strategies that begin with it.
    # It is empty until the search has looked at the part.
    floors: dict[int, int] = field(default_factory=dict)
    isomorphic: "Part | None" = None  # an earlier part with the same cost

    @property
    def is_solved(self) -> bool:
        """Whether the bounds have met."""
        return self.lower == self.upper


class WeightedParts(list[tuple[Part, int]]):
    """A weighted sum of the costs of some parts, which are listed smallest first."""

    __slots__ = ()

    def lower(self) -> int:
        """Return a lower bound on the sum."""
        return sum([weight * part.lower for part, weight in self])

    def upper(self) -> int:
        """Return an upper bound on the sum."""
        return sum([weight * part.upper for part, weight in self])

    def largest(self) -> int:
        """Return the number of nodes in the largest part."""
        return self[-1][0].nodes.bit_count() if self else 0


class Contingency(NamedTuple):
    """The cost that remains after one result or, for an average, after any.

    ``coarser`` is the cost that would remain if less had been revealed. No strategy for
    the whole part costs less than either, because information never hurts.
    """

    remaining: WeightedParts
    coarser: WeightedParts


class Move(NamedTuple):
    """An experiment in a part. It costs its price plus its dearest case."""

    target: int
    price: int
    cases: list[Contingency]

    def lower(self) -> int:
        """Return a lower bound on any strategy that begins with it."""
        return self.price + max([case.remaining.lower() for case in self.cases])

    def upper(self) -> int:
        """Return an upper bound on the best strategy that begins with it."""
        return self.price + max([case.remaining.upper() for case in self.cases])


class Parts:
    """The parts of one component. Those that differ only in twins are one part."""

    def __init__(
        self,
        component: Component,
        costs: Sequence[int | None],
        average: bool,
        clock: Clock,
    ) -> None:
        self.component = component
        self.costs = costs
        self.average = average
        self._clock = clock
        self._moves: Memo[tuple[Part, int], Move] = Memo(component.n)
        everything = (1 << component.n) - 1
        self.root = self._new_part(everything, component.size if average else 1)
        self._parts = {everything: self.root}

    @cached_property
    def graph(self) -> Subgraphs:
        """The component as masks, which take quadratic memory: so built on demand."""
        return Subgraphs(self.component, self._clock)

    @cached_property
    def twins(self) -> list[int]:
        """For each node, the mask of its twins of the same cost."""
        sets = twin_sets(self.component, self.costs)
        masks = {v: mask_of(own) for v, own in enumerate(sets) if own[0] == v}
        return [masks[own[0]] for own in sets]

    def part(self, nodes: int) -> Part:
        """Return the part that stands for a bucket."""
        if nodes not in self._parts:
            lowest = self._with_lowest_twins(nodes)
            if lowest not in self._parts:
                scale = self._count(lowest) if self.average else 1
                self._parts[lowest] = self._new_part(lowest, scale)
            self._parts[nodes] = self._parts[lowest]
        return self._parts[nodes]

    def edges(self, part: Part) -> int:
        """Count the undirected edges of a part."""
        if part is self.root:  # the masks may never have been built
            return self.component.edges
        return self.graph.edges(part.nodes)

    def move(self, part: Part, v: int) -> Move:
        """Return the experiment on a node of a part."""
        move = self._moves.get((part, v))
        if move is None:
            found = results(self.graph, part.nodes, v, self.twins)
            if self.average:
                cases = [self._average_case(part.nodes, v, list(found))]
            else:
                cases = [self._worst_case(part.nodes, v, result) for result in found]
                # Small parts are quick to solve, and one dear case refutes a move.
                cases.sort(key=lambda case: case.remaining.largest())
            move = Move(v, (self.costs[v] or 0) * part.scale, cases)
            size = sum(2 + len(case.remaining) for case in cases)
            self._moves.keep((part, v), move, weight=size)
        return move

    def _worst_case(self, nodes: int, v: int, result: TwinResult) -> Contingency:
        """Pair a result with the news that the parents precede the target's flower."""
        graph = self.graph
        remaining = self._summed([result])
        if not result.parents:
            return Contingency(remaining, remaining)
        followers = graph.branches(graph.common(result.parents, nodes), 0)
        flower = next(piece for piece, _ in followers if piece >> v & 1)
        others = [part for part in result.parts if not part & flower]
        coarser = result._replace(parts=others + buckets(graph, [flower]))
        return Contingency(remaining, self._summed([coarser]))

    def _average_case(self, nodes: int, v: int, found: list[TwinResult]) -> Contingency:
        """At a cut node, merge the results with no parent in its largest branch."""
        graph = self.graph
        remaining = self._summed(found)
        branches = [branch for branch, _ in graph.branches(nodes ^ 1 << v, 0)]
        largest = max(branches, key=int.bit_count)
        certain, _ = graph.known.role(v, largest)
        # A branch of one node may have twins in other branches.
        if len(branches) < 3 or largest.bit_count() == 1 or certain:
            return Contingency(remaining, remaining)
        parts = [nodes ^ largest, *graph.flowers(largest, 1 << v)]
        merged = TwinResult(parents=0, parts=buckets(graph, parts), copies=1)
        others = [result for result in found if result.parents & largest]
        return Contingency(remaining, self._summed([merged, *others]))

    def _summed(self, found: Iterable[TwinResult]) -> WeightedParts:
        """Weigh the parts of one result or, for an average, those of several."""
        weights = Counter[Part]()
        for result in found:
            self._clock.check()
            parts = [self.part(nodes) for nodes in result.parts]
            copies = result.copies if self.average else 1
            dags = copies * prod([part.scale for part in parts])
            for part in parts:
                weights[part] += dags // part.scale
        by_size = sorted(weights.items(), key=lambda item: item[0].nodes.bit_count())
        return WeightedParts(by_size)

    def _new_part(self, nodes: int, scale: int) -> Part:
        """Begin with the plainest bounds: the cheapest target, and all of them."""
        prices = prices_of(bits(nodes), self.costs)
        least = min(prices, default=0)
        return Part(nodes, scale, lower=scale * least, upper=scale * sum(prices))

    def _count(self, nodes: int) -> int:
        component = self.component
        if component.is_tree and not component.known:  # one DAG for each root
            return nodes.bit_count()
        return self.graph.count(nodes)

    @cached_property
    def _with_twins(self) -> int:
        return mask_of(v for v, own in enumerate(self.twins) if own != 1 << v)

    def _with_lowest_twins(self, nodes: int) -> int:
        """Swap the nodes that have twins for as many of their lowest twins."""
        to_swap = nodes & self._with_twins
        lowest = nodes ^ to_swap
        while to_swap:
            twins = self.twins[to_swap.bit_length() - 1]
            number = (to_swap & twins).bit_count()
            lowest |= mask_of(list(bits(twins))[:number])
            to_swap &= ~twins
        return lowest
