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
from itertools import islice, product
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
_LONGEST = 10_000  # table; comparing its plans takes quadratic memory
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
    """The programme for all budgets up to a limit. It can be stopped and resumed."""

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
        self._nodes = [*reversed(self._costs)]
        self._place = {v: i for i, v in enumerate(self._nodes)}
        self._done = 0  # the blocks before this one have their tables
        self._hanging: dict[int, list[list[_Entry]]] = {}  # those, by their top nodes

    def seconds(self) -> float:
        """Estimate the running time, from the plans for each block and below it."""
        total = 0.0
        least = min(self._costs.values(), default=1)
        a_dag = 2 * _A_DAG if self._sets.weights else _A_DAG
        for place, dags in self._blocks:
            lower = 2 * (len(place.cut_nodes) - 1)
            shares = comb(min(self.budget // least, 10) + lower, lower)
            sets = self._sets.count(place, least) if len(place.nodes) > 2 else 1
            a_set = 2 ** len(place.cut_nodes) * dags * a_dag + shares * _A_PLAN
            total += _A_BLOCK + sets * a_set
        return total

    def best_plans(self, clock: Clock) -> list[Plan]:
        """List the plans that beat all cheaper ones, each the first of its equals."""
        for place, _ in self._blocks[self._done :]:
            block = Block(self._sets.component, place, self._sets.weights)
            below = [self._table_at(v, clock) for v in block.cut_nodes[1:]]
            table = self._pareto_front(self._lifted(block, below, clock), clock)
            self._hanging.setdefault(block.cut_nodes[0], []).append(table)
            self._done += 1
            for v in block.cut_nodes[1:]:
                del self._hanging[v]
        (root,) = self._hanging
        loss, plans = self._signatures.loss, list[Plan]()
        table = self._table_at(root, clock)
        for x in sorted(table, key=lambda x: (x.cost, loss(x.signature), -x.bought)):
            if not plans or loss(x.signature) < plans[-1].loss:
                targets = self._sets.free.union(self._nodes[i] for i in bits(x.bought))
                plans.append(Plan(loss(x.signature), x.cost, targets))
        return plans

    def _table_at(self, v: int, clock: Clock) -> list[_Entry]:
        """Join the tables of the blocks at a cut node, the shortest first."""
        tables = self._hanging[v]
        tables.sort(key=len, reverse=True)
        while len(tables) > 1:
            tables[-2:] = [self._pareto_front(self._joined(v, *tables[-2:]), clock)]
        return tables[0]

    def _joined(self, v: int, xs: list[_Entry], ys: list[_Entry]) -> Iterator[_Entry]:
        """Yield the affordable pairs that agree on whether ``v`` is a target."""
        join = self._signatures.join
        for has_top, twice in (False, 0), (True, self._costs.get(v, 0)):
            alike = [y for y in ys if y.has_top == has_top]  # their costs rise
            for x in xs:
                for y in alike if x.has_top == has_top else ():
                    cost = x.cost + y.cost - twice
                    if cost > self.budget:
                        break
                    signature = join(x.signature, y.signature)
                    yield _Entry(cost, x.bought | y.bought, has_top, signature)

    def _lifted(
        self, block: Block, below: list[list[_Entry]], clock: Clock
    ) -> Iterator[_Entry]:
        """Yield each set of targets in a block with each choice of plans below it."""
        (top, *lower), lift = block.cut_nodes, self._signatures.lift
        choices = [{False, v in self._costs} for v in block.cut_nodes]
        for has_top, *has in product(*choices):
            clock.check()
            tables = [
                [x for x in table if x.has_top == flag]
                for table, flag in zip(below, has, strict=True)
            ]
            own = [top] if has_top else []
            cut_nodes = own + [v for v, flag in zip(lower, has, strict=True) if flag]
            for inner, cut in (
                self._sets.beside(cut_nodes, block) if all(tables) else ()
            ):
                clock.check()
                cost = sum([self._costs[v] for v in (*own, *inner)])
                bought = sum([1 << self._place[v] for v in (*own, *inner)])
                for more, also, signatures in _combinations(tables, self.budget - cost):
                    signature = lift(block, cut, signatures)
                    yield _Entry(cost + more, bought | also, has_top, signature)

    def _pareto_front(self, entries: Iterator[_Entry], clock: Clock) -> list[_Entry]:
        """Sort plans by the tie rule, and drop those that an earlier one dominates."""
        signatures, kept = self._signatures, list[_Entry]()

        def matches(x: _Entry, y: _Entry) -> bool:
            return signatures.matches(x.signature, y.signature)

        while chunk := list(islice(entries, _CHUNK)):
            clock.check()
            rows = []
            for x in kept + chunk:
                measures = signatures.measures(x.signature)
                # For an average, a lower loss here is strictly lower overall, so it
                # outranks node order.
                lead = measures[0] if signatures.is_average else 0
                # To have the cut node as a target can only help the rest.
                rows.append((x.cost, lead, -x.bought, (*measures, not x.has_top), x))
            rows.sort()
            kept = undominated([row[4] for row in rows], [r[3] for r in rows], matches)
            if len(kept) > _LONGEST:
                raise TooManyPlansError
        return kept


def _combinations(
    tables: list[list[_Entry]], budget_left: int
) -> Iterator[tuple[int, int, tuple[Signature, ...]]]:
    """Yield the affordable ways to take one plan from each table."""
    if not tables:
        yield 0, 0, ()
        return
    for cost, bought, signatures in _combinations(tables[:-1], budget_left):
        for x in tables[-1]:
            if cost + x.cost > budget_left:
                break
            yield cost + x.cost, bought | x.bought, (*signatures, x.signature)
