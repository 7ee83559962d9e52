"""Run the branch and bound and the block-tree dynamic programme in turn.

The search is quick where its bounds are tight, and the dynamic programme where its
tables are short. Neither can be told beforehand, so they get ever longer turns until
one finishes. The total is within a constant factor of the quicker one, or of the
estimate that sets the first turn, if that is more. Both end at the same plan, so the
result does not show which won.

See C. P. Gomes and B. Selman, "Algorithm portfolios", Artificial Intelligence, 2001.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from ...chordal.blocks import RootedBlock
from ...scoring.by_blocks.block import small_blocks
from ...scoring.by_blocks.signatures import Signatures
from ...scoring.objectives import ClassSize
from ...scoring.scorer import Scorer
from ...support.clock import OutOfTimeError
from ...support.masks import Nodes
from ..search.branch_and_bound import Plan
from ..search.context import Context
from .block_dp import BlockTreeDP, TooManyPlansError
from .target_sets import TargetSets

T = TypeVar("T")

_GROWTH = 3  # from one pair of turns to the next
_MOST_DAGS = 50_000  # in a block


class Race:
    """One component's dynamic programme, and the length of each side's next turn.

    Once the programme has finished, ``plans`` are optimal for all budgets up to
    ``settled``.
    """

    def __init__(
        self,
        scorer: Scorer,
        signatures: Signatures | None,
        costs: dict[int, int],
        free: Nodes,
    ) -> None:
        self._scorer = scorer
        self._signatures = signatures
        self._costs = costs
        self._free = free

        self.plans: list[Plan] = []
        self.settled = -1
        self._dp: BlockTreeDP | None = None

        # In seconds: the programme's estimated time, and each side's next turn.
        self._guess = math.inf
        self._for_dp = math.inf
        self._for_search = math.inf

    def seconds(self, budget: int) -> float:
        """Estimate the dynamic programme's time, which is infinite if it cannot run."""
        # A programme serves all budgets up to its own. A larger one needs a new start.
        needs_new_dp = self._dp is None or self._dp.budget < budget
        if needs_new_dp and self._signatures and self._blocks:
            sets = TargetSets(self._scorer, self._costs, self._free, budget)
            self._dp = BlockTreeDP(self._signatures, self._blocks, sets)
            self._guess = self._dp.seconds()
            self._for_dp = 2 * self._guess

            # The search's bounds on class size are weak, and those on edges are good.
            if isinstance(self._scorer.objective, ClassSize):
                self._for_search = self._guess / 8
            else:
                self._for_search = 1.5 * self._guess
        return self._guess

    def run(
        self, search: Callable[[Context], T], budget: int, context: Context
    ) -> T | None:
        """Return the result of a search, or None if the dynamic programme ends first.

        An interrupted search starts again, but keeps its incumbent and its scenarios.
        """
        clock = context.clock
        while self.settled < budget:
            if self.seconds(budget) == math.inf:
                return search(context)

            turn = clock.turn(self._for_search)
            try:
                answer = search(context._replace(clock=turn))
            except OutOfTimeError:
                clock.check()  # raises again, unless only the turn has run out
            else:
                # Later searches share what is left of the turn, so that many short
                # ones cannot keep the programme waiting for ever.
                self._for_search = min(self._for_search, turn.left())
                return answer
            self._give_the_dp_a_turn(context)
        return None

    def _give_the_dp_a_turn(self, context: Context) -> None:
        """Let the programme go on from the block at which it stopped."""
        assert self._dp is not None
        try:
            self.plans = self._dp.best_plans(context.clock.turn(self._for_dp))
            self.settled = self._dp.budget
        except OutOfTimeError:
            self._for_dp *= _GROWTH
            self._for_search = self._for_dp
        except TooManyPlansError:  # the search goes on alone
            self._signatures = None
            self._guess = math.inf

    @cached_property
    def _blocks(self) -> list[tuple[RootedBlock, int]]:
        """The blocks with their numbers of DAGs, or none if any is too large."""
        return small_blocks(self._scorer.component, _MOST_DAGS)
