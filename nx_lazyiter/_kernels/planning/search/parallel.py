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

from ...support.clock import Clock, OutOfTimeError
from .branch_and_bound import BranchAndBound, Pending, Plan, Search, Subproblem
from .context import Context

# The first time slice is brief. Later ones are longer, since a worker's tables restart.
_FIRST_SLICE, _LAST_SLICE = 0.2, 8.0  # seconds
_SUBPROBLEMS_EACH = 64
_IDLE_STEPS = 400  # in which the caller can raise its bound, before waiting for workers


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
    stack = [Pending(subproblem, True)]
    seconds = _FIRST_SLICE
    for plan in islice(search.explore(stack, cutoff, clock), serial_steps):
        cutoff = plan.loss if plan else cutoff
        yield plan
    while stack:
        each = 2 if seconds == _FIRST_SLICE else _SUBPROBLEMS_EACH
        while 0 < len(stack) < each * workers.count:  # split the largest one
            stack.sort(
                key=lambda x: (x.subproblem.budget, len(x.subproblem.candidates))
            )
            halves = [stack.pop()]
            plan = next(search.explore(halves, cutoff, clock))
            stack += halves
            if plan:
                cutoff = plan.loss
                yield plan
        if not stack:
            return
        if seconds == _FIRST_SLICE:
            yield from [None] * _IDLE_STEPS
        clock.check()
        job = partial(_search_subproblems, search, cutoff, seconds, clock)
        results = workers.share(job, stack)
        for plan in sorted((plan for plan, _, _ in results if plan), reverse=True):
            cutoff = plan.loss
            yield plan
        clock.check()
        stack = [item for _, left, _ in results for item in left]
        search.learn_from(results[0][2])
        seconds = min(seconds + 1, _LAST_SLICE)


def _search_subproblems(
    search: BranchAndBound,
    cutoff: int,
    seconds: float,
    clock: Clock,
    subproblems: Sequence[Pending],
) -> tuple[Plan | None, list[Pending], BranchAndBound]:
    """Return the best plan below the cutoff, the open subproblems, and the search."""
    # Threads share memory, so each takes its own copy.
    search = deepcopy(search)
    best = None
    stack = list(subproblems)
    time_slice = Clock(seconds)
    try:
        for plan in search.explore(stack, cutoff, clock):
            best = plan or best
            if time_slice.left() < 0:
                break
    except OutOfTimeError:
        stack = list(subproblems)
    return best, stack, search
