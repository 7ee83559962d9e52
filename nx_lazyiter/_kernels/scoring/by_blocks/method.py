"""The loss of one plan, by a dynamic programme over the block tree.

Each block turns the signatures at its lower cut nodes into one at its top, and the
blocks at one cut node are joined. The time is linear in the number of blocks, times the
number of DAGs in a block.

For dynamic programming over tree decompositions, see S. Arnborg and A. Proskurowski,
"Linear time algorithms for NP-hard problems restricted to partial k-trees", Discrete
Applied Mathematics, 1989.
"""

from functools import partial, reduce

from ...component import Component
from ..method import Method, Query
from ..objectives import Objective
from .block import Block, small_blocks
from .signatures import Signature, signatures_for, weights_for

FEWEST_TARGETS = 4  # for fewer, their results do not multiply much
_MOST_DAGS = 5000  # in a block; to list more is slower than the recurrence


class ByBlocks(Method):
    """Any plan, in time that is linear in the number of blocks."""

    gives = ("loss",)

    @staticmethod
    def applies(query: Query) -> bool:
        if signatures_for(query.objective, query.average) is None:
            return False
        if len(query.codes) < FEWEST_TARGETS:
            return False
        return len(_blocks(query)) > 0

    def loss(self) -> int:
        query = self.query
        signatures = signatures_for(query.objective, query.average)
        assert signatures is not None

        # Each block comes after those below it, so their signatures are ready.
        hanging: dict[int, list[Signature]] = {}  # of the blocks at each cut node
        for block in _blocks(query):
            query.clock.check()
            top, *lower = block.cut_nodes
            below = [reduce(signatures.join, hanging.pop(v)) for v in lower]
            cut = block.cut_by(query.codes)
            lifted = signatures.lift(block, cut, below)
            hanging.setdefault(top, []).append(lifted)

        # The last block hangs from the root.
        at_root = reduce(signatures.join, hanging[top])
        return signatures.loss(at_root)


def _blocks(query: Query) -> list[Block]:
    find = partial(_find_blocks, query.component, query.objective)
    return query.memos.once("blocks", find)


def _find_blocks(component: Component, objective: Objective) -> list[Block]:
    places = small_blocks(component, _MOST_DAGS)
    if not places:
        return []
    weights = weights_for(objective, component)
    return [Block(component, place, weights) for place, _ in places]
