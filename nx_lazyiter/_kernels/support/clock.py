"""A deadline, which long computations look at as they go."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class OutOfTimeError(Exception):
    """The deadline has passed."""


class Clock:
    """A deadline in wall-clock time, so that it holds in other processes too."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.deadline = time.time() + seconds

    def check(self) -> None:
        """Raise `OutOfTimeError` once the deadline has passed."""
        if time.time() > self.deadline:
            raise OutOfTimeError

    def left(self) -> float:
        """Return the seconds until the deadline."""
        return self.deadline - time.time()

    @contextmanager
    def allowing(self, seconds: float) -> Iterator[None]:
        """Give a block a deadline of its own, at which it just ends."""
        deadline, self.deadline = self.deadline, time.time() + seconds
        try:
            with suppress(OutOfTimeError):
                yield
        finally:
            self.deadline = deadline
