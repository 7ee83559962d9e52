"""The states of the dynamic programme over the block tree, for each objective and case.

Take a cut node h and the blocks below it. In any DAG, arrows enter h from at most one
block, and h comes first in the others. Call h *fired* if the experiments orient such an
arrow. Meek's rule 1 then acts on the other blocks as if h were a target. Nothing else
passes through h, so a few numbers sum up a plan for those blocks: its *signature*.
Joining two takes constant time, except for the worst class size, whose signature is a
Pareto front. ``docs/planning.md`` derives them.

For dynamic programming over tree decompositions, see S. Arnborg and A. Proskurowski,
"Linear time algorithms for NP-hard problems restricted to partial k-trees", Discrete
Applied Mathematics, 1989.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Any, ClassVar

from ...component import Component
from ..objectives import ClassSize, Edge, Objective, OrientedEdges, WeightedEdges
from .block import Block

Signature = tuple[Any, ...]


class Signatures(ABC):
    """The arithmetic of signatures, for one objective and case."""

    lone: Signature  # of h alone
    is_average: ClassVar[bool] = False

    @abstractmethod
    def join(self, x: Signature, y: Signature) -> Signature:
        """Put two sets of blocks together, which share h and nothing else."""

    @abstractmethod
    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        """Go up through a block, given what hangs at each of its lower cut nodes."""

    @abstractmethod
    def measures(self, x: Signature) -> tuple[int, ...]:
        """Return numbers that are better when smaller, whatever lies above h.

        The first is the loss if nothing does. For an average, a smaller first
        number gives a strictly smaller loss in the whole graph.
        """

    def loss(self, x: Signature) -> int:
        """Return the loss, where h is the root."""
        return self.measures(x)[0]

    def matches(self, x: Signature, y: Signature) -> bool:
        """Tell whether ``x`` dominates ``y``, given that its measures are no larger."""
        return True


class WorstWeight(Signatures):
    """``(A, B, E0, E1)``: four largest weights that stay undirected.

    In A and B, h comes first, and the rest does or does not fire it. In E0 the DAG
    begins anywhere but leaves h unfired, and in E1 it is any DAG.
    """

    lone = 0, 0, 0, 0

    def join(self, x: Signature, y: Signature) -> Signature:
        A, B, E0, E1 = x
        a, b, e0, e1 = y
        unfired = max(E0 + b, B + e0)
        return A + a, B + b, unfired, max(E1 + a, A + e1, unfired)

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        below = [self.lone, *below]  # one for each cut node
        all_fired = sum([a for a, _, _, _ in below])
        # The DAG fires a cut node from outside the block, and so all the others.
        fired = [
            max(weight for _, weight in block.once_fired(cut, i)) + all_fired - a + e1
            for i, (a, _, _, e1) in enumerate(below)
        ]
        B = 0
        E0 = 0
        E1 = max(fired)
        # Or a result leaves unfired those cut nodes that it may begin with.
        for _, first, weight in block.results(cut):
            loss = weight + all_fired
            further = 0
            for may_begin, (a, b, e0, _) in zip(first, below, strict=True):
                if may_begin:
                    loss = loss + b - a
                    further = max(further, e0 - b)
            E1 = max(E1, loss + further)
            if first[0]:
                B = max(B, loss)
                E0 = max(E0, loss + further)
        return fired[0], B, E0, E1

    def measures(self, x: Signature) -> tuple[int, ...]:
        return x[::-1]


class AverageWeight(Signatures):
    """``(f, A, B, o, u, C)``: numbers of DAGs, and the weights that they leave.

    There are f DAGs that begin with h. They leave A in all if the rest fires it, and B
    if not. The o others leave C in all, and u of them leave h unfired.
    """

    lone = (1, 0, 0, 0, 0, 0)
    is_average = True

    def join(self, x: Signature, y: Signature) -> Signature:
        f, A, B, o, u, C = x
        f2, A2, B2, o2, u2, C2 = y
        from_x = C * f2 + u * B2 + (o - u) * A2  # the DAGs that begin in x
        from_y = C2 * f + u2 * B + (o2 - u2) * A
        first = f * f2, A * f2 + A2 * f, B * f2 + B2 * f
        return *first, o * f2 + o2 * f, u * f2 + u2 * f, from_x + from_y

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        ways = prod([x[0] for x in below])  # for each lower cut node to be first
        # From here on, each cut node's numbers include the ways at the others.
        cut_nodes = [[n * (ways // x[0]) for n in x[1:]] for x in [self.lone, *below]]
        all_fired = sum([a for a, *_ in cut_nodes])
        dags = total = unfired = B = 0
        for (own, first, weight), times in block.results(cut).items():
            may_begin = [(k, x) for k, x in zip(first, cut_nodes, strict=True) if k]
            loss = weight * ways + all_fired + sum([x[1] - x[0] for _, x in may_begin])
            count, summed = own * ways, own * loss  # the DAGs that begin in the block
            for k, (_, b, _, u, _) in may_begin:  # or below it, and fire none
                count = count + k * u
                summed = summed + k * u * (loss - b) // ways
            dags = dags + times * own * ways
            total = total + times * summed
            if first[0]:
                unfired = unfired + times * count
                B = B + times * first[0] * loss
        f = A = 0
        for i, (a, _, o, u, C) in enumerate(cut_nodes):  # or fire one, and so all
            for k, weight in block.once_fired(cut, i):
                loss = weight * ways + all_fired - a
                dags = dags + k * o
                total = total + k * (C + (o - u) * loss // ways)
                if i == 0:
                    f = f + k * ways
                    A = A + k * loss
        return f, A, B, dags - f, unfired - f, total - B

    def measures(self, x: Signature) -> tuple[int, ...]:
        _, A, B, _, u, C = x
        return B + C, A, B, u


class WorstSize(Signatures):
    """The Pareto front of the results ``(F, N)``: N DAGs, of which F begin with h.

    A result is left out if another is at least as large in both. So F falls as N rises.
    """

    lone = ((1, 1),)

    def join(self, x: Signature, y: Signature, k: int = 1) -> Signature:
        """Join ``y`` at a node that comes first in k times F of the DAGs of ``x``."""
        return _largest((F * f, N * f + k * F * (n - f)) for F, N in x for f, n in y)

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        found = []
        for dags, (at_top, *first), _ in block.results(cut):
            x: Signature = ((1, dags),)
            for y, k in zip(below, first, strict=True):
                x = self.join(x, y, k)
            found += [(at_top * F, N) for F, N in x]
        return _largest(found)

    def measures(self, x: Signature) -> tuple[int, ...]:
        return x[-1][1], x[0][0]

    def matches(self, x: Signature, y: Signature) -> bool:
        return _largest(x + y) == y


def _largest(pairs: Iterable[tuple[int, int]]) -> Signature:
    kept: list[tuple[int, int]] = []
    for pair in sorted(pairs, reverse=True):
        if not kept or pair[1] > kept[-1][1]:
            kept.append(pair)
    return tuple(kept)


class AverageSize(Signatures):
    """The sums of N * N, F * N and F * F over those same pairs, with none left out."""

    lone = (1, 1, 1)
    is_average = True

    def join(self, x: Signature, y: Signature, k: int = 1) -> Signature:
        """Multiply out the squares of what `WorstSize.join` gives."""
        NN, FN, FF = x
        nn, fn, ff = y
        fo, oo = k * (fn - ff), k * k * (nn - 2 * fn + ff)  # where o is k (n - f)
        return NN * ff + 2 * FN * fo + FF * oo, FN * ff + FF * fo, FF * ff

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        NN = FN = FF = 0
        for (dags, (at_top, *first), _), times in block.results(cut).items():
            x: Signature = dags * dags, dags, 1
            for y, k in zip(below, first, strict=True):
                x = self.join(x, y, k)
            NN += times * x[0]
            FN += times * x[1] * at_top
            FF += times * x[2] * at_top * at_top
        return NN, FN, FF

    def measures(self, x: Signature) -> tuple[int, ...]:
        return x


def signatures_for(objective: Objective, average: bool) -> Signatures | None:
    """Return the arithmetic for an objective, if it has a short signature."""
    if isinstance(objective, ClassSize):
        return AverageSize() if average else WorstSize()
    if isinstance(objective, OrientedEdges | WeightedEdges):
        return AverageWeight() if average else WorstWeight()
    return None


def weights_for(
    objective: Objective, component: Component
) -> Mapping[Edge, int] | None:
    """Return the weights that those signatures need of a `Block`."""
    if isinstance(objective, OrientedEdges):
        return {(u, v): 1 for v, row in enumerate(component.earlier) for u in row}
    return objective.weights(component)
