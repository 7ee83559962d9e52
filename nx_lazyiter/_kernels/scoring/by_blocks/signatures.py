"""The states of the dynamic programme over the block tree, for each objective and case.

Take a cut node h and the blocks below it. In any DAG, arrows enter h from at most one
block, and h comes first in the others. Call h *fired* if the experiments orient such an
arrow. Meek's rule 1 then acts on the other blocks as if h were a target. Nothing else
passes through h, so a few numbers sum up a plan for those blocks: its *signature*.
Joining two takes constant time, except for the worst class size, whose signature is a
Pareto front. ``docs/proofs/by-blocks.md`` derives them.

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

    lone = (0, 0, 0, 0)

    def join(self, x: Signature, y: Signature) -> Signature:
        A, B, E0, E1 = x
        a, b, e0, e1 = y

        # A DAG begins on one side, and h comes first on the other. That other side
        # leaves its B if h stays unfired, and its A if h is fired.
        unfired = max(E0 + b, B + e0)
        anywhere = max(E1 + a, A + e1, unfired)
        return A + a, B + b, unfired, anywhere

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        below = [self.lone, *below]  # one for each cut node, with the top first
        all_fired = sum([a for a, _, _, _ in below])  # the loss below, if all are fired

        # The DAG fires cut node i from outside the block, and so all the others. The
        # blocks below i then leave up to their E1, in place of their A.
        fired = []
        for i, (a, _, _, e1) in enumerate(below):
            in_block = max(weight for _, weight in block.once_fired(cut, i))
            fired.append(in_block + all_fired - a + e1)
        A = fired[0]
        E1 = max(fired)

        # Or a result leaves unfired those cut nodes that it may begin with.
        B = 0
        E0 = 0
        for _, first, weight in block.results(cut):
            loss = weight + all_fired  # of a DAG that begins in the block
            further = 0  # the most that it adds to begin below an unfired cut node
            for may_begin, (a, b, e0, _) in zip(first, below, strict=True):
                if may_begin:
                    loss += b - a
                    further = max(further, e0 - b)
            E1 = max(E1, loss + further)
            if first[0]:  # the top stays unfired
                B = max(B, loss)
                E0 = max(E0, loss + further)
        return A, B, E0, E1

    def measures(self, x: Signature) -> tuple[int, ...]:
        A, B, E0, E1 = x
        return E1, E0, B, A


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

        # A DAG that begins below h on one side goes with each DAG of the other side
        # that begins with h. Those leave their A if it fires h, and their B if not.
        from_x = C * f2 + u * B2 + (o - u) * A2
        from_y = C2 * f + u2 * B + (o2 - u2) * A
        return (
            f * f2,  # f: h comes first on both sides
            A * f2 + A2 * f,  # A: each side's sum, once for each DAG of the other
            B * f2 + B2 * f,  # B: likewise
            o * f2 + o2 * f,  # o: the DAG begins below h on exactly one side
            u * f2 + u2 * f,  # u: likewise
            from_x + from_y,  # C
        )

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        # A DAG of the block goes on in so many ways with every lower cut node first.
        ways = prod([f for f, _, _, _, _, _ in below])

        # From here on, each cut node's numbers include the ways at the others.
        cut_nodes = []
        all_fired = 0  # the loss below, summed over the ways, if all are fired
        for f, a, b, o, u, c in [self.lone, *below]:
            others = ways // f
            a *= others
            cut_nodes.append((a, b * others, o * others, u * others, c * others))
            all_fired += a

        dags = 0  # of the block and all below it
        total = 0  # the sum of their losses
        unfired = 0  # those of them that leave the top unfired
        B = 0

        # First take the DAGs that fire no cut node from below. A result then leaves
        # unfired the cut nodes that k > 0 of its DAGs begin with.
        for (size, first, weight), times in block.results(cut).items():
            loss = weight * ways + all_fired  # of one DAG of the block, over its ways
            may_begin = []
            for k, (a, b, _, u, _) in zip(first, cut_nodes, strict=True):
                if k:
                    loss += b - a
                    may_begin.append((k, b, u))

            # They begin in the block, or below such a cut node in one of its u ways.
            # In that case each leaves (loss - b) / ways on average outside the blocks
            # below that node. The loss inside those is in their C, which comes later.
            count = size * ways
            summed = size * loss
            for k, b, u in may_begin:
                count += k * u
                summed += k * u * (loss - b) // ways
            dags += times * size * ways
            total += times * summed

            at_top = first[0]
            if at_top:
                unfired += times * count
                B += times * at_top * loss

        # Then add the o DAGs that begin below cut node i, with their loss C there. The
        # o - u that fire it fire all the others too.
        f = 0
        A = 0
        for i, (a, _, o, u, c) in enumerate(cut_nodes):
            for k, weight in block.once_fired(cut, i):
                loss = weight * ways + all_fired - a  # outside the blocks below i
                dags += k * o
                total += k * (c + (o - u) * loss // ways)
                if i == 0:  # the top comes first, and the rest of the graph fires it
                    f += k * ways
                    A += k * loss

        # The numbers o, u and C leave out the DAGs that begin with the top.
        return f, A, B, dags - f, unfired - f, total - B

    def measures(self, x: Signature) -> tuple[int, ...]:
        _, A, B, _, u, C = x
        total = B + C  # over all DAGs, if nothing above fires h
        return total, A, B, u


class WorstSize(Signatures):
    """The Pareto front of the results ``(F, N)``: N DAGs, of which F begin with h.

    A result is left out if another is at least as large in both. So F falls as N rises.
    """

    lone = ((1, 1),)

    def join(self, x: Signature, y: Signature, k: int = 1) -> Signature:
        """Join ``y`` at a node that comes first in k times F of the DAGs of ``x``."""
        # Each of the N DAGs of x goes with the f of y that begin with that node. The
        # other n - f of y go only with the k F of x that begin with it.
        return _largest((F * f, N * f + k * F * (n - f)) for F, N in x for f, n in y)

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        found = []
        for dags, (at_top, *first), _ in block.results(cut):
            # Here F counts the ways for all lower cut nodes so far to come first. So a
            # node that begins k DAGs of the block begins k F of the whole.
            x: Signature = ((1, dags),)
            for y, k in zip(below, first, strict=True):
                x = self.join(x, y, k)
            found += [(at_top * F, N) for F, N in x]
        return _largest(found)

    def measures(self, x: Signature) -> tuple[int, ...]:
        largest_F, _ = x[0]
        _, largest_N = x[-1]
        return largest_N, largest_F

    def matches(self, x: Signature, y: Signature) -> bool:
        # Every result of x is matched by one of y if x adds nothing to the front of y.
        return _largest(x + y) == y


def _largest(pairs: Iterable[tuple[int, int]]) -> Signature:
    """Return the Pareto front of some pairs ``(F, N)``, by falling F."""
    kept = []
    largest_N = -1
    for pair in sorted(pairs, reverse=True):
        _, N = pair
        if largest_N < N:
            kept.append(pair)
            largest_N = N
    return tuple(kept)


class AverageSize(Signatures):
    """The sums of N * N, F * N and F * F over those same pairs, with none left out."""

    lone = (1, 1, 1)
    is_average = True

    def join(self, x: Signature, y: Signature, k: int = 1) -> Signature:
        """Multiply out the squares of what `WorstSize.join` gives."""
        NN, FN, FF = x
        nn, fn, ff = y

        # With o for k (n - f), two results join to give the pair (F f, N f + F o).
        # These are the sums of f o and of o o over the results of y.
        fo = k * (fn - ff)
        oo = k * k * (nn - 2 * fn + ff)
        return (
            NN * ff + 2 * FN * fo + FF * oo,  # the sum of (N f + F o) squared
            FN * ff + FF * fo,  # the sum of F f (N f + F o)
            FF * ff,  # the sum of (F f) squared
        )

    def lift(self, block: Block, cut: int, below: Sequence[Signature]) -> Signature:
        NN = 0
        FN = 0
        FF = 0
        for result, times in block.results(cut).items():
            dags, (at_top, *first), _ = result

            # As in `WorstSize.lift`, begin with the one pair (1, dags), and multiply F
            # by ``at_top`` at the end.
            x: Signature = (dags * dags, dags, 1)
            for y, k in zip(below, first, strict=True):
                x = self.join(x, y, k)
            nn, fn, ff = x
            NN += times * nn
            FN += times * fn * at_top
            FF += times * ff * at_top * at_top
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
