"""Sharing one search between workers."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from typing import Protocol, TypeVar

from ..recursion import OutOfTimeError
from .search import Plan, Region, Search

T = TypeVar("T")
R = TypeVar("R")


class Workers(Protocol):
    """Somewhere to run jobs."""

    is_serial: bool

    def share(
        self,
        job: Callable[[Sequence[T]], R],
        items: Sequence[T],
        timeout: float | None = None,
    ) -> list[R]:
        """Deal the items out, and return each worker's result or raise TimeoutError."""


def shared_search(
    workers: Workers, search: Search, region: Region, limit: int
) -> Iterator[Plan | None]:
    """Run a search for the best plan below a limit."""
    regions = [region] if workers.is_serial else search.divide(region, limit)
    if len(regions) <= 2:
        yield from search.improvements(region, limit)
        return
    # Many small regions even out the workers' loads.
    regions = [part for whole in regions for part in search.divide(whole, limit)]
    yield from [None] * 400  # a turn for the floor, which workers do not raise
    left = search.scorer.clock.deadline - time.time()
    try:
        results = workers.share(
            partial(_search_regions, search, limit),
            regions,
            None if math.isinf(left) else max(left, 0) + 0.5,
        )
    except TimeoutError:
        raise OutOfTimeError from None
    yield from sorted((plan for plan, _ in results if plan), reverse=True)
    if not all(finished for _, finished in results):
        raise OutOfTimeError


def _search_regions(
    search: Search, limit: int, regions: Sequence[Region]
) -> tuple[Plan | None, bool]:
    """Return the best plan found below the limit, and whether the search ended."""
    search, best = deepcopy(search), None  # threads must not share a pool
    try:
        for region in regions:
            for plan in filter(None, search.improvements(region, limit)):
                best, limit = plan, plan.loss
    except OutOfTimeError:
        return best, False
    return best, True
