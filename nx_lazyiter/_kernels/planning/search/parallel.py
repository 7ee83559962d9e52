"""Sharing one search between workers.

The work goes in rounds. Each worker explores its share of the open regions for a
while, and hands back what is left. So a better plan soon prunes everyone's regions,
and nobody is idle for long.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from itertools import islice
from typing import Protocol, TypeVar

from ...support.clock import Clock, OutOfTimeError
from .branching import BranchAndBound, Open, Plan, Region, Search

T = TypeVar("T")
R = TypeVar("R")

# The first round is brief. Later ones are longer, since a worker's tables start empty.
_FIRST_ROUND, _LAST_ROUND = 0.2, 8.0  # seconds
_REGIONS_EACH = 64


class Workers(Protocol):
    """Somewhere to run jobs."""

    count: int
    is_serial: bool

    def share(
        self,
        job: Callable[[Sequence[T]], R],
        items: Sequence[T],
        timeout: float | None = None,
    ) -> list[R]:
        """Deal the items out, and return each worker's result or raise TimeoutError."""


def shared_search(
    workers: Workers, search: Search, region: Region, limit: int, alone: int
) -> Iterator[Plan | None]:
    """Search for the best plan below a limit, for the first few steps ``alone``."""
    if workers.is_serial or not isinstance(search, BranchAndBound):
        yield from search.improvements(region, limit)
        return
    stack, clock, seconds = [Open(region, True)], search.scorer.clock, _FIRST_ROUND
    for plan in islice(search.explore(stack, limit), alone):
        limit = plan.loss if plan else limit
        yield plan
    while stack:
        each = 2 if seconds == _FIRST_ROUND else _REGIONS_EACH
        for plan in search.widen(stack, limit, each * workers.count):
            limit = plan.loss
            yield plan
        if not stack:
            return
        if seconds == _FIRST_ROUND:
            yield from [None] * 400  # a turn for the floor, which workers do not raise
        clock.check()
        timeout = None if math.isinf(clock.deadline) else max(clock.left(), 0) + 0.15
        try:
            job = partial(_search_regions, search, limit, seconds)
            results = workers.share(job, stack, timeout)
        except TimeoutError:
            raise OutOfTimeError from None
        for plan in sorted((plan for plan, _, _ in results if plan), reverse=True):
            limit = plan.loss
            yield plan
        clock.check()
        stack = [item for _, left, _ in results for item in left]
        search.learn_from([other for _, _, other in results])
        seconds = min(seconds + 1, _LAST_ROUND)


def _search_regions(
    search: BranchAndBound, limit: int, seconds: float, regions: Sequence[Open]
) -> tuple[Plan | None, list[Open], BranchAndBound]:
    """Return the best plan found below the limit, what is left, and what was learnt."""
    search, best, stack = deepcopy(search), None, list(regions)  # threads share memory
    turn = Clock(seconds)
    try:
        for plan in search.explore(stack, limit):
            best = plan or best
            if turn.left() < 0:
                break
    except OutOfTimeError:
        stack = list(regions)
    return best, stack, search
