"""The time that a call may use past its deadline, and for reports of its progress."""

import math
import time
from collections.abc import Callable

from ...support.clock import Clock

_GRACE = 0.15  # seconds for each of the steps that may follow the deadline


def grace(clock: Clock) -> Clock:
    """Return a clock for a step that may follow a deadline, if there is a deadline."""
    return Clock(_GRACE if clock.is_timed else math.inf)


def overtime(clock: Clock) -> Clock:
    """Return a clock that runs for two such steps past the deadline."""
    return Clock(max(clock.left(), 0) + 2 * _GRACE)


def throttled(report: Callable[[], None]) -> Callable[[], None]:
    """Skip calls so that reporting takes at most about a tenth of the time."""
    next_report = 0.0

    def call() -> None:
        nonlocal next_report
        start = time.perf_counter()
        if start >= next_report:
            report()
            duration = time.perf_counter() - start
            next_report = start + 10 * duration

    return call
