"""Branch and bound on several workers, in synchronous rounds.

Each worker explores its share of the open subproblems for a while, and hands back what
is left. Between rounds the best plan is shared, so that it prunes for all of them, and
the open subproblems are dealt out again. Workers do not share their memo tables, so the
speed-up is less than their number.

See B. Gendron and T. G. Crainic, "Parallel branch-and-bound algorithms: survey and
synthesis", Operations Research, 1994.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import partial
from itertools import islice
from typing import NamedTuple

from ...support.clock import Clock, OutOfTimeError
from .branch_and_bound import BranchAndBound, Pending, Plan, Search, Subproblem
from .context import Context

# The first time slice is brief. Later ones are longer, since a worker's tables restart.
_FIRST_SLICE = 0.2  # seconds
_LAST_SLICE = 8.0

_SUBPROBLEMS_EACH = 64
_IDLE_STEPS = 400  # in which the caller can raise its bound, before waiting for workers


class _Result(NamedTuple):
    """What one worker hands back after a round."""

    best: Plan | None  # if it has found a plan below the cutoff
    still_open: list[Pending]
    search: BranchAndBound  # its own copy, with the scenarios that it has added


def parallel_search(
    search: Search,
    subproblem: Subproblem,
    cutoff: int,
    context: Context,
    serial_steps: int,
) -> Iterator[Plan | None]:
    """Yield as `Search.improving_plans` does, with workers after ``serial_steps``."""
    clock = context.clock
    workers = context.workers
    if workers.count == 1 or not isinstance(search, BranchAndBound):
        yield from search.improving_plans(subproblem, cutoff, clock)
        return

    # Invariant: every plan below the cutoff lies in a subproblem on the stack.
    stack = [Pending(subproblem, is_new=True)]
    for plan in islice(search.explore(stack, cutoff, clock), serial_steps):
        if plan:
            cutoff = plan.loss
        yield plan

    seconds = _FIRST_SLICE
    while stack:
        is_first_round = seconds == _FIRST_SLICE
        subproblems_each = 2 if is_first_round else _SUBPROBLEMS_EACH

        # Split the largest subproblem until there are enough to deal out. One step of
        # the search replaces it by its two halves, or closes it.
        while 0 < len(stack) < subproblems_each * workers.count:
            stack.sort(key=_size)
            halves = [stack.pop()]
            plan = next(search.explore(halves, cutoff, clock))
            stack += halves
            if plan:
                cutoff = plan.loss
                yield plan
        if not stack:
            return
        if is_first_round:
            yield from [None] * _IDLE_STEPS

        clock.check()
        job = partial(_search_subproblems, search, cutoff, seconds, clock)
        results = workers.share(job, stack)

        # The caller expects ever better plans, so the worst goes first.
        plans = [result.best for result in results if result.best]
        for plan in sorted(plans, reverse=True):
            cutoff = plan.loss
            yield plan

        clock.check()
        stack = [pending for result in results for pending in result.still_open]
        search.learn_from(results[0].search)
        seconds = min(seconds + 1, _LAST_SLICE)


def _size(pending: Pending) -> tuple[int, int]:
    """Rank a subproblem by its budget, and then by its number of candidates."""
    return pending.subproblem.budget, len(pending.subproblem.candidates)


def _search_subproblems(
    search: BranchAndBound,
    cutoff: int,
    seconds: float,
    clock: Clock,
    subproblems: Sequence[Pending],
) -> _Result:
    """Explore some subproblems on one worker, for about so many seconds."""
    # Threads share memory, so each takes its own copy.
    search = deepcopy(search)
    best = None
    stack = list(subproblems)
    time_slice = Clock(seconds)
    try:
        for plan in search.explore(stack, cutoff, clock):
            if plan:
                best = plan
            if time_slice.left() < 0:
                break
    except OutOfTimeError:
        # The interrupted step has taken a subproblem off the stack without closing it.
        stack = list(subproblems)
    return _Result(best, stack, search)
