"""The best node of a whole graph, from the best of each component."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from .._boundary.messages import rounded
from .._kernels.component import Component
from .._kernels.planning.by_the_paper import best_by_the_paper
from .._kernels.planning.single import as_good, best_by_bounds
from .._kernels.scoring.objectives import Product, Value
from .._kernels.scoring.scorer import Scorer
from ._problem import Problem


class _Merit(NamedTuple):
    """How good an experiment is, within the whole graph. The best sorts first."""

    is_useless: bool
    is_priced: bool  # a free experiment that gains anything beats all others
    change: Value  # in the loss, for each unit of cost


class BestTarget:
    """Picks among the nodes that have ``costs``. It scores no component twice."""

    def __init__(
        self,
        problem: Problem,
        costs: Mapping[int, int],
        by_the_paper: bool = False,
        breaks_ties: bool = False,
        average: bool = False,
    ) -> None:
        self._problem = problem
        self._costs = costs
        self._has_one_price = len(set(costs.values())) == 1

        self._by_the_paper = by_the_paper
        self._average = average or problem.criterion.average
        self._breaks_ties = breaks_ties and not self._average

        self._winners: dict[Component, list[tuple[_Merit, int]]] = {}
        self._on_average: BestTarget | None = None

    def among(self, components: Collection[Component]) -> int | None:
        """Return the first best node, or None if none can reveal anything."""
        # A component that was here last time keeps its winners. The rest are forgotten.
        known = self._winners
        self._winners = {
            c: known[c] if c in known else self._best_in(c) for c in components
        }
        winners = [winner for own in self._winners.values() for winner in own]
        if not winners:
            return None
        merit, v = min(winners)

        # If no node is sure to reveal anything, one may still do so on average.
        if merit.is_useless:
            if self._average:
                return None
            if self._on_average is None:
                self._on_average = self._averaged(self._costs)
            return self._on_average.among(components)

        if self._breaks_ties:
            tied = {u for its_merit, u in winners if its_merit == merit}
            if len(tied) > 1:
                return self._averaged(tied).among(components)
        return v

    def _averaged(self, allowed: Iterable[int]) -> "BestTarget":
        """Return a picker that compares some of the nodes by their average score."""
        costs = {v: self._costs[v] for v in allowed}
        return BestTarget(self._problem, costs, self._by_the_paper, average=True)

    def _best_in(self, component: Component) -> list[tuple[_Merit, int]]:
        """List a component's best nodes, each after its merit."""
        scorer = self._problem.scorer_of(component, self._average)
        members = component.members
        own = [v for v, member in enumerate(members) if member in self._costs]
        if scorer.fixed_targets:
            # A node adds nothing if the fixed experiments cut all of its edges.
            own = [v for v in own if scorer.uncut[v]]
        if not own or scorer.initial_loss == scorer.minimum_loss:
            return []
        own.sort(key=members.__getitem__)
        costs = {v: self._costs[members[v]] for v in own}

        @cache
        def merit_of(loss: int, cost: int) -> _Merit:
            return self._merit(scorer, loss, cost)

        def rank(v: int, loss: int) -> tuple[_Merit | int, int]:
            # At one price the loss will do, and integers are quicker than fractions.
            first = loss if self._has_one_price else merit_of(loss, costs[v])
            return first, members[v]

        best_of = best_by_the_paper if self._by_the_paper else best_by_bounds
        v, loss = best_of(scorer, costs, rank)
        equals = [v]
        if self._breaks_ties:
            equals = as_good(scorer, costs, rank, (v, loss))
        merit = merit_of(loss, costs[v])
        return [(merit, members[u]) for u in equals]

    def _merit(self, scorer: Scorer, loss: int, cost: int) -> _Merit:
        """Judge an experiment by the change that it makes in its own component."""
        objective = scorer.objective
        old = Fraction(scorer.value(scorer.initial_loss))
        new = scorer.value(loss)
        if self._has_one_price or cost == 0:
            # With no cost to divide by, the change is exact. It is new - old for a
            # loss that adds up, and new / old - 1 for one that multiplies.
            change = objective.replace(objective.unit, old, new) - objective.unit
        else:
            change = -Fraction(objective.progress(old, new), cost)
            if isinstance(objective, Product):
                # The gain is a logarithm, whose rounding error must not break a tie.
                change = Fraction(rounded(change, digits=12))
        return _Merit(is_useless=new == old, is_priced=cost > 0, change=change)
