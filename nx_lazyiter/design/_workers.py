"""Handing work to joblib, which is optional."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from multiprocessing import TimeoutError as PoolTimeoutError
from numbers import Integral
from typing import TypeVar

from .._arguments import optional_module
from .._kernels.planning.search import Plan, Region, Search
from .._kernels.recursion import OutOfTimeError
from ..errors import show

T = TypeVar("T")
R = TypeVar("R")


class Workers:
    """Runs shares of a job here, or wherever ``joblib.parallel_config`` says."""

    def __init__(self, n_jobs: int | None) -> None:
        if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
            raise ValueError(
                f"n_jobs must be None, a number of workers, or -1 for all of them, "
                f"not {show(n_jobs)}."
            )
        self.n_jobs, self.count = n_jobs, 1
        self.is_serial = n_jobs is None or n_jobs == 1
        if not self.is_serial:
            self._joblib = optional_module("joblib", "n_jobs", extra="parallel")
            self.count = max(1, self._joblib.effective_n_jobs(n_jobs))

    def share(
        self,
        job: Callable[[Sequence[T]], R],
        items: Sequence[T],
        timeout: float | None = None,
    ) -> list[R]:
        """Deal the items out in turn, and return each worker's result."""
        if self.is_serial:
            return [job(items)]
        shares = [items[i :: self.count] for i in range(min(self.count, len(items)))]
        parallel = self._joblib.Parallel(n_jobs=self.n_jobs, timeout=timeout)
        return list(parallel(self._joblib.delayed(job)(share) for share in shares))

    def search(
        self, search: Search, region: Region, limit: int
    ) -> Iterator[Plan | None]:
        """Run a search for the best plan below a limit."""
        regions = [region] if self.is_serial else search.divide(region, limit)
        if len(regions) <= 2:
            yield from search.improvements(region, limit)
            return
        # Many small regions even out the workers' loads.
        regions = [part for whole in regions for part in search.divide(whole, limit)]
        yield from [None] * 400  # a turn for the floor, which workers do not raise
        left = search.scorer.clock.deadline - time.time()
        try:
            results = self.share(
                partial(_search_regions, search, limit),
                regions,
                None if math.isinf(left) else max(left, 0) + 0.5,
            )
        except (TimeoutError, PoolTimeoutError):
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
