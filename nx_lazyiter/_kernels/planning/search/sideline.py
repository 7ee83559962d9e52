"""Work that goes on beside a search, for a fixed share of the time."""

import time
from collections.abc import Iterator


class Sideline:
    """Takes steps for ``ratio`` seconds for each second that the search takes."""

    def __init__(self, steps: Iterator[None], ratio: float) -> None:
        self._steps, self._ratio = steps, ratio
        self._since, self._owed = time.perf_counter(), 0.0

    def catch_up(self) -> None:
        """Use the time that is owed. A step that overruns is paid for later."""
        now = time.perf_counter()
        until = now + self._owed + self._ratio * (now - self._since)
        for _ in self._steps if now < until else ():
            if time.perf_counter() > until:
                break
        self._since = time.perf_counter()
        self._owed = until - self._since
