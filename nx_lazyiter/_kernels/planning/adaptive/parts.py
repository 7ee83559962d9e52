"""The parts of one component and the experiments in them, each built when first met.

The search asks two things of `Parts`:

1. `Parts.part` turns a set of nodes into its `Part`. Sets that differ only in twins
   cost the same, so they share one record, and are solved only once.
2. `Parts.move` turns a part and a target into a `Move`. It lists the results of the
   experiment, and looks up the parts that each of them leaves.

Nothing is solved here. The bounds in the records are tightened by `search`.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod

from ...component import Component
from ...scoring.subgraphs import Subgraphs
from ...support.clock import Clock
from ...support.masks import bits, mask_of
from ...support.memo import Memo
from .bounds import prices_of
from .coarser import coarser_result, coarser_results
from .records import Contingency, Move, Part, WeightedParts
from .results import TwinResult, results, twin_sets

__all__ = ["Part", "Parts"]


class Parts:
    """The parts of one component, of which the ``root`` is the whole component."""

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

        everything = (1 << component.n) - 1
        scale = component.size if average else 1
        self.root = self._new_part(everything, scale)

        # A part holds proved bounds, so it is kept for good. A move can be built again,
        # so its table may empty itself.
        self._parts = {everything: self.root}
        self._moves: Memo[tuple[Part, int], Move] = Memo(component.n)

    @cached_property
    def graph(self) -> Subgraphs:
        """The component as masks, which take quadratic memory: so built on demand."""
        return Subgraphs(self.component, self._clock)

    @cached_property
    def twins(self) -> list[int]:
        """For each node, the mask of its twins of the same cost, itself included."""
        # Each mask is built once, for the lowest of the twins, and then shared.
        sets = twin_sets(self.component, self.costs)
        masks = {v: mask_of(twins) for v, twins in enumerate(sets) if v == twins[0]}
        return [masks[twins[0]] for twins in sets]

    def edges(self, part: Part) -> int:
        """Count the undirected edges of a part."""
        if part is self.root:  # the masks may never have been built
            return self.component.edges
        return self.graph.edges(part.nodes)

    # From a set of nodes to its part.

    def part(self, nodes: int) -> Part:
        """Return the part that stands for a bucket."""
        if nodes not in self._parts:
            # Of the buckets that differ only in twins, the lowest stands for all.
            lowest = self._with_lowest_twins(nodes)
            if lowest not in self._parts:
                self._parts[lowest] = self._new_part(lowest, self._scale(lowest))
            self._parts[nodes] = self._parts[lowest]
        return self._parts[nodes]

    def _with_lowest_twins(self, nodes: int) -> int:
        """Swap the nodes that have twins for as many of their lowest twins.

        If 2, 3 and 4 are twins, then {0, 3, 4} becomes {0, 2, 3}.
        """
        to_swap = nodes & self._nodes_with_twins
        swapped = nodes & ~to_swap
        while to_swap:
            v = to_swap.bit_length() - 1
            twins = self.twins[v]
            number_held = (to_swap & twins).bit_count()
            lowest_twins = list(bits(twins))[:number_held]
            swapped |= mask_of(lowest_twins)
            to_swap &= ~twins
        return swapped

    @cached_property
    def _nodes_with_twins(self) -> int:
        return mask_of(v for v, twins in enumerate(self.twins) if twins != 1 << v)

    def _scale(self, nodes: int) -> int:
        """Return the number of DAGs that the cost of a bucket is summed over."""
        if not self.average:
            return 1
        if self.component.is_tree and not self.component.known:
            return nodes.bit_count()  # a tree has one DAG for each root
        return self.graph.count(nodes)

    def _new_part(self, nodes: int, scale: int) -> Part:
        """Begin with the plainest bounds: the cheapest target, and all of them."""
        prices = prices_of(bits(nodes), self.costs)
        least = min(prices, default=0)
        return Part(nodes, scale, lower=scale * least, upper=scale * sum(prices))

    # From a part and a target to their move.

    def move(self, part: Part, v: int) -> Move:
        """Return the experiment on a node of a part."""
        move = self._moves.get((part, v))
        if move is None:
            move = self._new_move(part, v)
            size = sum(2 + len(case.remaining) for case in move.cases)
            self._moves.keep((part, v), move, weight=size)
        return move

    def _new_move(self, part: Part, v: int) -> Move:
        """Make a case of each result or, for an average, one case of them all."""
        found = results(self.graph, part.nodes, v, self.twins)
        if self.average:
            cases = [self._average_case(part.nodes, v, list(found))]
        else:
            cases = [self._worst_case(part.nodes, v, result) for result in found]
            # Small parts are quick to solve, and one dear case refutes a move.
            cases.sort(key=lambda case: case.remaining.largest())
        cost = self.costs[v] or 0
        return Move(target=v, price=cost * part.scale, cases=cases)

    def _worst_case(self, nodes: int, v: int, result: TwinResult) -> Contingency:
        """Return what remains after one result, and after a coarser one."""
        remaining = self._weighted_parts([result])
        if not result.parents:  # to forget that v is first would leave the whole part
            return Contingency(remaining, coarser=remaining)
        coarser = coarser_result(self.graph, nodes, v, result)
        return Contingency(remaining, self._weighted_parts([coarser]))

    def _average_case(self, nodes: int, v: int, found: list[TwinResult]) -> Contingency:
        """Return what remains after all results together, and after coarser ones."""
        remaining = self._weighted_parts(found)
        coarser = coarser_results(self.graph, nodes, v, found)
        if coarser is None:
            return Contingency(remaining, coarser=remaining)
        return Contingency(remaining, self._weighted_parts(coarser))

    def _weighted_parts(self, found: Iterable[TwinResult]) -> WeightedParts:
        """Weigh the parts of one result or, for an average, those of several.

        In the worst case every scale is 1, so a weight is how often the part occurs.
        """
        weights = Counter[Part]()
        for result in found:
            self._clock.check()
            parts = [self.part(nodes) for nodes in result.parts]

            # The parts of a result are oriented independently. A part's cost is summed
            # over its own DAGs, so it recurs once for each way to orient the others.
            copies = result.copies if self.average else 1
            dags = copies * prod([part.scale for part in parts])
            for part in parts:
                weights[part] += dags // part.scale
        return WeightedParts(sorted(weights.items(), key=_number_of_nodes))


def _number_of_nodes(weighted_part: tuple[Part, int]) -> int:
    part, _ = weighted_part
    return part.nodes.bit_count()
