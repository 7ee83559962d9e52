"""Run the branch and bound in turn with a search for lower bounds.

The branch and bound lowers the incumbent. Where an LP relaxation exists, a second
search raises the lower bound. Either one alone is a complete proof, so the caller may
stop as soon as the two meet. The `Schedule` says what share of the time the second
gets, which bounds the slowdown if it is of no use. In an untimed call it gets none
unless the search is long and has over 10^14 affordable sets. If a linear programme is
too large to solve, the branch and bound goes on alone.

For running algorithms in turn, see C. P. Gomes and B. Selman, "Algorithm portfolios",
Artificial Intelligence, 2001.
"""

import time
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import comb

from .branch_and_bound import Plan, Search, Subproblem
from .context import Context
from .parallel import parallel_search

# With more affordable sets than this, the LP relaxation is the better hope.
_MANY_SETS = 10**14


def interleave_bounds(
    search: Search,
    root: Subproblem,
    lower_bound: int,
    cutoff: Callable[[], int],
    context: Context,
    serial_steps: int,
) -> Iterator[Plan | int | None]:
    """Yield a plan, a proven lower bound or None after each step of either search.

    ``cutoff()`` is the loss to beat, which the caller lowers as plans arrive. Once the
    iterator is exhausted, every plan of ``root`` has a loss of at least ``cutoff()``.
    Any workers are called in after the first ``serial_steps``.
    """
    clock = context.clock
    has_many_sets = _count_sets(search, root) > _MANY_SETS
    ratio_at = context.schedule.time_for_lp(has_many_sets, clock)
    relaxed = search.lower_bound_search(root, lower_bound, cutoff, clock)
    last_turn_ended = time.perf_counter()
    overrun = 0.0  # the seconds that the second search has had beyond its share
    plans = parallel_search(search, root, cutoff(), context, serial_steps)
    for step, plan in enumerate(plans):
        yield plan
        ratio = ratio_at(step)
        if not ratio:
            continue

        # A step cannot be cut short, so what it overruns comes out of later turns.
        now = time.perf_counter()
        earned = ratio * (now - last_turn_ended)
        until = now - overrun + earned
        if now < until:
            for found in relaxed:
                yield found
                if time.perf_counter() > until:
                    break
        last_turn_ended = time.perf_counter()
        overrun = max(last_turn_ended - until, 0)


def _count_sets(search: Search, root: Subproblem) -> int:
    """Count roughly the largest sets that are affordable."""
    n = len(root.candidates)
    cheapest_first = sorted(search.costs[v] for v in root.candidates)
    most_targets = bisect_right(list(accumulate(cheapest_first)), root.budget)

    # Sets of half the nodes are the most numerous. Sets of 30, out of 60 or more, are
    # already beyond `_MANY_SETS`, so no larger binomial is worth computing.
    return comb(n, min(most_targets, n // 2, 30))
