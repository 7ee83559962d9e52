"""The resources of a search: its deadline, its workers and its division of time."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeVar

from ...support.clock import Clock
from .bounds import Bounds
from .branch_and_bound import Search, Subproblem

T = TypeVar("T")
R = TypeVar("R")

LONG_SEARCH = 300  # steps


class Workers(Protocol):
    """Somewhere to run jobs in parallel."""

    count: int

    def share(self, job: Callable[[Sequence[T]], R], items: Sequence[T]) -> list[R]:
        """Deal the items out, and return each worker's result."""


class Schedule:
    """How a search divides its time, when only the finished proof is wanted.

    A schedule decides how soon the optimum is found, and never which plan is returned.
    `anytime.schedule` has the one for a search that may be stopped or watched.
    """

    def side_work(
        self, bounds: Bounds, search: Search, root: Subproblem, context: "Context"
    ) -> Iterator[None]:
        """Return work to be done beside the search, one item after each step."""
        return iter(())

    def time_for_lp(self, has_many_sets: bool, clock: Clock) -> Callable[[int], float]:
        """Return the LP's seconds for each second of the search, by the search's step.

        The LP relaxation pays only where the affordable sets are very many.
        """

        def ratio_at(step: int) -> float:
            if has_many_sets and step >= 10 * LONG_SEARCH:
                return 1
            return 0

        return ratio_at


class Context(NamedTuple):
    """Until when a search may run, on which workers, and whom it tells of progress."""

    clock: Clock
    workers: Workers
    schedule: Schedule = Schedule()
    listener: Callable[[], None] | None = None

    def report(self) -> None:
        """Tell the listener, if there is one, that a bound may have moved."""
        if self.listener:
            self.listener()
