"""The schedule of a search that may be interrupted, or whose progress is shown.

Depth-first branch and bound proves no useful lower bound until it ends. So this
schedule adds a local search for a good incumbent, probes that raise the lower bound
step by step, and more time for the LP relaxation. Together they delay the proof by a
constant factor.

See S. Zilberstein, "Using anytime algorithms in intelligent systems", AI Magazine,
1996.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, islice

from ...support.clock import Clock, OutOfTimeError
from ..search.bounds import Bounds
from ..search.branch_and_bound import Search, Subproblem
from ..search.context import LONG_SEARCH, Context, Schedule

_FIRST_PROBES = 20  # steps of probing before the search begins
_STEPS_PER_PROBE = 4  # steps of the search for each later step of probing
_STEPS_PER_EXCHANGE = 100  # the most that the local search spends on one exchange


class AnytimeSchedule(Schedule):
    """Spends part of the time on a good incumbent and bound, before the proof."""

    def side_work(
        self, bounds: Bounds, search: Search, root: Subproblem, context: Context
    ) -> Iterator[None]:
        """Probe briefly and search locally at once. Then probe at every fourth step."""
        probes = _probe(bounds, search, root, context)
        for _ in islice(probes, _FIRST_PROBES):
            pass
        with suppress(OutOfTimeError):
            _local_search(bounds, search, root, context.clock.share(1 / 3))
        context.report()
        return _slowed_down(probes)

    def time_for_lp(self, has_many_sets: bool, clock: Clock) -> Callable[[int], float]:
        """Call in the LP once the search is long, or has used a fifth of its time."""
        if has_many_sets:
            ratio = 4.0  # four fifths of the time
            first_step = LONG_SEARCH // 10
        else:
            ratio = 1 / 4  # one fifth of the time
            first_step = LONG_SEARCH
        four_fifths = 0.8 * clock.left()

        def ratio_at(step: int) -> float:
            if step >= first_step or clock.left() < four_fifths:
                return ratio
            return 0

        return ratio_at


def _slowed_down(probes: Iterator[None]) -> Iterator[None]:
    """Yield several times for each step of probing."""
    for _ in probes:
        for _ in range(_STEPS_PER_PROBE):
            yield


def _local_search(
    bounds: Bounds, search: Search, root: Subproblem, clock: Clock
) -> None:
    """Improve the incumbent by exchanging one or two targets for the best others."""
    if not search.gains_from_local_search:
        return

    # Pairs are exchanged only when no exchange of one target helps.
    size = 1
    while size <= 2:
        plan = bounds.incumbent(root.budget)
        bought = sorted(plan.targets - root.chosen)
        if len(bought) <= size or not bounds.gap(root.budget):
            return
        for dropped in combinations(bought, size):
            kept = (plan.targets | root.chosen).difference(dropped)
            others = [v for v in root.candidates if v not in kept]
            spare = root.budget - sum(bounds.costs[v] for v in kept)
            nearby = Subproblem(kept, others, spare)

            steps = search.improving_plans(nearby, plan.loss, clock)
            for better in islice(steps, _STEPS_PER_EXCHANGE):
                if better is not None:
                    bounds.record(better)
            if bounds.incumbent(root.budget).loss < plan.loss:
                size = 1
                break
        else:  # no exchange of this size has helped
            size += 1


def _probe(
    bounds: Bounds, search: Search, root: Subproblem, context: Context
) -> Iterator[None]:
    """Raise the lower bound by searches whose cutoff lies just above it.

    Such a search prunes hard and ends soon. If it finds no plan, its cutoff is a bound.
    """
    budget = root.budget
    while bounds.gap(budget):
        # Aim to close an eighth of the gap, but at most to about double the bound.
        bound = bounds.lower_bound(budget)
        rise = 1 + min(bound, bounds.gap(budget) // 8)
        cutoff = bound + rise

        # If the search does find plans, the last is optimal, and its loss is the bound.
        for plan in search.improving_plans(root, cutoff, context.clock):
            if plan is not None:
                bounds.record(plan)
                cutoff = plan.loss
            yield
        bounds.raise_lower_bound(budget, cutoff)
        context.report()
