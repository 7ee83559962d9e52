"""Handing work to joblib, which is optional."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from multiprocessing import TimeoutError as PoolTimeoutError
from numbers import Integral
from typing import Any, TypeVar

from .._boundary.arguments import optional_module
from .._boundary.messages import show
from .._kernels.support.clock import Clock, OutOfTimeError

T = TypeVar("T")
R = TypeVar("R")


class Workers:
    """Runs shares of a job here, or wherever ``joblib.parallel_config`` says."""

    def __init__(self, n_jobs: int | None, clock: Clock | None = None) -> None:
        if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
            raise ValueError(
                f"n_jobs must be None, a number of workers, or -1 for all of them, "
                f"not {show(n_jobs)}."
            )
        self.n_jobs = n_jobs
        self.count = 1
        self._clock = clock or Clock()
        if n_jobs not in (None, 1):
            self._joblib: Any = optional_module("joblib", "n_jobs", extra="parallel")
            self.count = max(1, self._joblib.effective_n_jobs(n_jobs))

    def share(self, job: Callable[[Sequence[T]], R], items: Sequence[T]) -> list[R]:
        """Deal the items out in turn, and return each worker's result."""
        if self.count == 1:
            return [job(items)]
        busy_workers = min(self.count, len(items))
        shares = [items[i :: self.count] for i in range(busy_workers)]

        # A job stops itself at the deadline. This ends the wait for a slow start.
        timeout = None
        if self._clock.is_timed:
            timeout = max(self._clock.left(), 0) + 0.15
        parallel = self._joblib.Parallel(n_jobs=self.n_jobs, timeout=timeout)
        calls = (self._joblib.delayed(job)(share) for share in shares)
        try:
            return list(parallel(calls))
        except (PoolTimeoutError, TimeoutError):
            raise OutOfTimeError from None

    def each(
        self, job: Callable[[Sequence[T]], Iterable[R]], items: Sequence[T]
    ) -> Iterable[R]:
        """Share out a job that yields a result for each item, and keep their order."""
        if self.count == 1:
            return job(items)
        shares = self.share(partial(_listed, job), items)

        # The items were dealt like cards, and the results are gathered the same way.
        results = []
        for i in range(len(items)):
            turn, worker = divmod(i, self.count)
            results.append(shares[worker][turn])
        return results


def _listed(job: Callable[[Sequence[T]], Iterable[R]], items: Sequence[T]) -> list[R]:
    return list(job(items))
