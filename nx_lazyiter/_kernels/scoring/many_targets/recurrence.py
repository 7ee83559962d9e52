"""The paper's Algorithm 4 as a method. The others are tested against it."""

import operator
from functools import cached_property
from typing import Any

from ...paper.active import Goal
from ...paper.lazyiter import LazyIter
from ...paper.passive import Calculate
from ...support.masks import Nodes, bits, mask_of
from ...support.memo import Memo
from ..method import Question
from ..objectives import Objective
from ..subgraphs import Subgraphs
from .by_parts import ByParts


class Recurrence(ByParts):
    """Any objective. Losses come from `Grouped` instead, which is quicker.

    But of several worst DAGs, the two can pick different ones, and that shows in
    `worst_case_dag` and in ties between batches. So where every node is special, worst
    DAGs come from here.
    """

    gives = "dag", "pool dag"

    @staticmethod
    def applies(question: Question) -> bool:
        everything = (1 << question.component.n) - 1
        return question.targets is not None and question.special == everything

    @cached_property
    def _calculate(self) -> Calculate:
        q, n = self.question, self.graph.n
        DP = q.memos.once(f"DP, {q.average=}", lambda: Memo[Any, int].for_sets(n))
        goal = goal_of(self.graph, q.objective, q.average)
        return Calculate(q.component, goal, DP, q.clock)

    def loss_of(self, nodes: int, targets: int, enough: float) -> int:
        return self._calculate(self.graph.as_set(nodes), frozenset(bits(targets)))

    def worst_dag_of(
        self, nodes: int, targets: int, enough: float
    ) -> tuple[int, list[int]]:
        """Follow the first worst result down."""
        calculate, T = self._calculate, frozenset(bits(targets))

        def loss(parts: list[Nodes]) -> int:
            return calculate.goal.of_result([calculate(C, T & C) for C in parts], parts)

        order, stack = list[int](), [self.graph.as_set(nodes)]
        while stack:
            S = stack.pop()
            if S & T and len(S) > 1:
                results = LazyIter(calculate.G, S, min(S & T))
                worst = max(map(results.parts, results), key=loss)
                stack += reversed(worst)
            else:
                order += sorted(S)
        return self.loss_of(nodes, targets, enough), order


def goal_of(graph: Subgraphs, objective: Objective, average: bool) -> Goal:
    """Put an objective and a case as the paper's algorithms take them."""
    loss_of = objective.measure(graph)

    def size(S: Nodes) -> int:
        return graph.count(mask_of(S))

    if average:
        return Goal(
            lambda S: loss_of(mask_of(S)) * size(S),
            lambda totals, parts: objective.combine_totals(totals, map(size, parts)),
            operator.add,
        )
    return Goal(
        lambda S: loss_of(mask_of(S)), lambda losses, _: objective.combine_all(losses)
    )
