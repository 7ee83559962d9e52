"""The optimal plan for every budget, by a dynamic programme over the block tree.

For each cut node, a table lists plans for the subtree of blocks below it. A plan's
effect on the rest of the graph is summed up by a few numbers, its *signature* (see
``scoring/by_blocks``). A table keeps only its Pareto front: a plan is dropped if an
earlier one has a signature that is as good, since exchanging the two would improve any
whole plan. *Earlier* follows the tie rule, by cost and then by node order. So the
root's table holds the very plans that the search would return.

The time is linear in the number of blocks, but exponential in the size of a block and
in its number of cut nodes.

For dynamic programming over tree decompositions, see S. Arnborg and A. Proskurowski,
"Linear time algorithms for NP-hard problems restricted to partial k-trees", Discrete
Applied Mathematics, 1989.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, islice, product
from math import comb
from typing import NamedTuple

from ...chordal.blocks import RootedBlock
from ...scoring.by_blocks.block import Block
from ...scoring.by_blocks.signatures import Signature, Signatures
from ...support.clock import Clock
from ...support.masks import bits
from ..search.branch_and_bound import Plan
from .dominance import undominated
from .target_sets import TargetSets

_CHUNK = 2048  # plans that are compared at once
_LONGEST = 10_000  # plans in a table; comparing them takes quadratic memory

# About the seconds for one block, one plan in a block, and one of its DAGs in that.
_A_BLOCK = 1e-4
_A_PLAN = 2e-5
_A_DAG = 1e-7


class TooManyPlansError(Exception):
    """A table has grown too long for the dynamic programme to go on."""


class _Entry(NamedTuple):
    """A plan for what hangs at a cut node, that node included."""

    cost: int
    bought: int  # a mask in which the first node has the highest bit
    has_top: bool  # whether the cut node is among those
    signature: Signature


class BlockTreeDP:
    """The programme for all budgets up to a limit. It can be stopped and resumed.

    A block's *top* is its cut node nearest to the root, at which it *hangs*.
    """

    def __init__(
        self,
        signatures: Signatures,
        blocks: Sequence[tuple[RootedBlock, int]],
        sets: TargetSets,
    ) -> None:
        self._signatures = signatures
        self._blocks = blocks
        self._sets = sets
        self.budget = sets.budget
        self._costs = sets.costs

        # The node of each bit of a mask, and the bit of each node. The first node gets
        # the highest bit, so of two sets the first in node order has the larger mask.
        self._nodes = list(reversed(self._costs))
        self._place = {v: i for i, v in enumerate(self._nodes)}

        self._done = 0  # the blocks before this one have their tables
        self._hanging: dict[int, list[list[_Entry]]] = {}  # those, by their top nodes

    def seconds(self) -> float:
        """Estimate the running time, from the plans for each block and below it."""
        least_cost = min(self._costs.values(), default=1)
        most_targets = min(self.budget // least_cost, 10)  # a cap for the estimate only
        per_dag = 2 * _A_DAG if self._sets.weights else _A_DAG
        total = 0.0
        for place, dags in self._blocks:
            # Count the ways to share the targets between the tables below the block.
            # The estimate allows two tables for each lower cut node.
            tables = 2 * (len(place.cut_nodes) - 1)
            shares = comb(most_targets + tables, tables)

            sets = self._sets.count(place, least_cost) if len(place.nodes) > 2 else 1
            per_set = 2 ** len(place.cut_nodes) * dags * per_dag + shares * _A_PLAN
            total += _A_BLOCK + sets * per_set
        return total

    def best_plans(self, clock: Clock) -> list[Plan]:
        """List the plans that beat all cheaper ones, each the first of its equals."""
        # Each block is listed after all those below it.
        for place, _ in self._blocks[self._done :]:
            self._add_block(place, clock)
            self._done += 1
        (root,) = self._hanging
        table = self._table_at(root, clock)

        loss_of = self._signatures.loss

        def rank(entry: _Entry) -> tuple[int, int, int]:
            return entry.cost, loss_of(entry.signature), -entry.bought

        plans: list[Plan] = []
        for entry in sorted(table, key=rank):
            loss = loss_of(entry.signature)
            if not plans or loss < plans[-1].loss:
                bought = [self._nodes[i] for i in bits(entry.bought)]
                plans.append(Plan(loss, entry.cost, self._sets.free.union(bought)))
        return plans

    def _add_block(self, place: RootedBlock, clock: Clock) -> None:
        """Replace the tables below a block by one table, which hangs at its top."""
        block = Block(self._sets.component, place, self._sets.weights)
        top, *lower = block.cut_nodes
        below = [self._table_at(v, clock) for v in lower]
        table = self._pareto_front(self._lifted(block, below, clock), clock)

        # The old tables go last, so that an interrupted block can start again.
        self._hanging.setdefault(top, []).append(table)
        for v in lower:
            del self._hanging[v]

    def _table_at(self, v: int, clock: Clock) -> list[_Entry]:
        """Join the tables of the blocks at a cut node, the shortest first."""
        tables = self._hanging[v]
        tables.sort(key=len, reverse=True)
        while len(tables) > 1:
            pairs = self._joined(v, tables[-2], tables[-1])
            tables[-2:] = [self._pareto_front(pairs, clock)]
        return tables[0]

    def _joined(self, v: int, xs: list[_Entry], ys: list[_Entry]) -> Iterator[_Entry]:
        """Yield the affordable pairs that agree on whether ``v`` is a target."""
        join = self._signatures.join
        for has_top in (False, True):
            paid_twice = self._costs.get(v, 0) if has_top else 0
            alike = [y for y in ys if y.has_top == has_top]
            for x in xs:
                if x.has_top != has_top:
                    continue
                for y in alike:
                    cost = x.cost + y.cost - paid_twice
                    if cost > self.budget:
                        break  # costs rise along a table
                    signature = join(x.signature, y.signature)
                    yield _Entry(cost, x.bought | y.bought, has_top, signature)

    def _lifted(
        self, block: Block, below: list[list[_Entry]], clock: Clock
    ) -> Iterator[_Entry]:
        """Yield each set of targets in a block with each choice of plans below it."""
        lift = self._signatures.lift
        top, *lower = block.cut_nodes

        # First decide which cut nodes are targets. The plans below must agree.
        choices = [
            (False, True) if v in self._costs else (False,) for v in block.cut_nodes
        ]
        for has_top, *has_lower in product(*choices):
            clock.check()
            tables = [
                [x for x in table if x.has_top == is_target]
                for table, is_target in zip(below, has_lower, strict=True)
            ]
            if not all(tables):
                continue
            top_target = [top] if has_top else []
            cut_targets = top_target + list(compress(lower, has_lower))

            # Then add inner nodes. The lower cut nodes are paid for in their tables.
            for inner, cut in self._sets.beside(cut_targets, block):
                clock.check()
                paid_here = top_target + inner
                cost = sum([self._costs[v] for v in paid_here])
                bought = sum([1 << self._place[v] for v in paid_here])
                ways = _combinations(tables, self.budget - cost)
                for cost_below, bought_below, signatures in ways:
                    signature = lift(block, cut, signatures)
                    total = cost + cost_below
                    yield _Entry(total, bought | bought_below, has_top, signature)

    def _pareto_front(self, entries: Iterator[_Entry], clock: Clock) -> list[_Entry]:
        """Sort plans by the tie rule, and drop those that an earlier one dominates."""
        signatures = self._signatures

        def matches(x: _Entry, y: _Entry) -> bool:
            return signatures.matches(x.signature, y.signature)

        # Comparing takes quadratic memory, so the plans come in a chunk at a time.
        kept: list[_Entry] = []
        while True:
            chunk = list(islice(entries, _CHUNK))
            if not chunk:
                return kept
            clock.check()

            rows = []
            for x in kept + chunk:
                measures = signatures.measures(x.signature)
                # For an average, a lower loss here is strictly lower overall, so it
                # outranks node order.
                loss = measures[0] if signatures.is_average else 0
                # To have the cut node as a target can only help the rest.
                measures = (*measures, not x.has_top)
                rows.append((x.cost, loss, -x.bought, measures, x))
            rows.sort()

            _, _, _, sorted_measures, sorted_entries = zip(*rows, strict=True)
            kept = undominated(sorted_entries, sorted_measures, matches)
            if len(kept) > _LONGEST:
                raise TooManyPlansError


def _combinations(
    tables: list[list[_Entry]], budget_left: int
) -> Iterator[tuple[int, int, tuple[Signature, ...]]]:
    """Yield the affordable ways to take one plan from each table.

    Each comes as its cost, the mask of its nodes, and the signatures of its plans.
    """
    if not tables:
        yield 0, 0, ()
        return
    for cost, bought, signatures in _combinations(tables[:-1], budget_left):
        for x in tables[-1]:
            if cost + x.cost > budget_left:
                break  # costs rise along a table
            yield cost + x.cost, bought | x.bought, (*signatures, x.signature)
