"""A plan of one target, so that a call that runs out of time has something to return.

Every reported loss is exact, so even this plan has to be scored. The quickest node to
score is a simplicial one of low degree, since its experiment has few results.
"""

from collections.abc import Container
from contextlib import suppress
from functools import cache

from ...support.clock import Clock, OutOfTimeError
from ..search.branch_and_bound import Plan
from ..solver import Solver, Target
from .timing import overtime


def easiest_plan(solver: Solver, budget: int, clock: Clock) -> dict[int, Plan]:
    """Return a plan of one target, keyed by its component; or none, if it is slow."""

    @cache
    def useful_nodes(c: int) -> Container[int]:
        """Return the ends of the uncut edges that the objective does not ignore."""
        scorer = solver.scorers[c]
        ignored = solver.objective.ignored(scorer.component) or frozenset()
        if not ignored and not scorer.fixed_targets:
            return range(scorer.component.n)
        useful = set[int]()
        for v, neighbours in enumerate(scorer.uncut):
            for u in neighbours:
                if u < v and (u, v) not in ignored:
                    useful.add(u)
                    useful.add(v)
        return useful

    def difficulty(target: Target) -> tuple[bool, bool, int]:
        """Prefer a useful node, then a simplicial one, and then a low degree."""
        c, v = target
        component = solver.components[c]
        is_useless = v not in useful_nodes(c)
        # The earlier neighbours are a clique, so a node with no others is simplicial.
        has_later_neighbour = component.degree[v] > len(component.earlier[v])
        return is_useless, has_later_neighbour, component.degree[v]

    extended_clock = overtime(clock)
    affordable = [target for target, cost in solver.costs.items() if cost <= budget]
    if affordable:
        c, v = min(affordable, key=difficulty)
        with suppress(OutOfTimeError):
            loss = solver.scorers[c].loss([v], extended_clock)
            return {c: Plan(loss, solver.costs[c, v], frozenset([v]))}
    return {}
