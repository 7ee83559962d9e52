"""Simulated annealing over the orders of the nodes, with no lists of candidates.

As in `order_mcmc`, each node has a time from 0 to 1. Its parents are chosen among all
earlier nodes, by `families`, which gives the sources of the method. A move slides one
node through the order, and scores it only at the few places where a family can change.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import exp, inf, nextafter
from typing import NamedTuple

import numpy as np

from .families import Families, ParentChoice

_PATIENCE = 10  # log units
_PATIENCE_EACH = 5  # more, for each neighbour


class _Place(NamedTuple):
    """An interval of times for the moving node, all of which give the same DAG."""

    start: float
    end: float
    gain: float  # in the score, over the node's present place
    own: ParentChoice
    passed: list[ParentChoice]  # the new families of the nodes that it has passed


class OrderSearch:
    """An order, given by ``times``, and a DAG that agrees with it.

    The search starts from some ``dag`` and times that agree with it.

    Invariant: no single step improves ``dag[v]`` with the nodes that precede v.
    """

    def __init__(
        self,
        families: Families,
        dag: list[ParentChoice],
        times: list[float],
        random: np.random.Generator,
    ) -> None:
        self._families = families
        self._random = random
        self._required = families.constraints.required
        self.times = times
        self.dag = [families.improved(own, times, times[own.node]) for own in dag]

        # For each node, those that have it as a parent, and those that would like to.
        self._children: list[set[int]] = [set() for _ in dag]
        self._wanted_by: list[set[int]] = [set() for _ in dag]
        for family in self.dag:
            self._enter(family)

    def sweep(self, beta: float) -> None:
        """Move each node once, at the inverse temperature ``beta``."""
        n = len(self.times)
        nodes = self._random.permutation(n).tolist()
        draws = self._random.random((n, 2)).tolist()
        for v, (which, where) in zip(nodes, draws, strict=True):
            self._move(v, beta, which, where)

    def _move(self, v: int, beta: float, which: float, where: float) -> None:
        """Draw a place by its width and its score, and then a time within it.

        ``which`` and ``where`` are uniform from 0 to 1, and decide those two draws.
        """
        now = self.times[v]
        places = [*self._earlier_places(v, now), *self._later_places(v, now)]

        # The gains are taken relative to the best, so that no weight overflows. Only an
        # empty place can gain more, and its width makes its weight 0.
        best = max(place.gain for place in places if place.end > place.start)
        weights = [
            (place.end - place.start) * exp(beta * min(place.gain - best, 0))
            for place in places
        ]
        totals = list(accumulate(weights))
        drawn = bisect_right(totals, which * totals[-1])
        place = places[drawn]

        self.times[v] = place.start + where * (place.end - place.start)
        for family in [place.own, *place.passed]:
            self._replace(family)

    def _earlier_places(self, v: int, now: float) -> Iterator[_Place]:
        """Slide v back. It stops at its parents, and at the nodes that want it."""
        families = self._families
        times = self.times
        times[v] = -inf  # so that it may be a parent of each node that it passes

        # The earlier nodes that want v, with their times. The nearest is last.
        stops = sorted((times[w], w) for w in self._wanted_by[v] if times[w] < now)
        own = self.dag[v]
        passed: list[ParentChoice] = []
        gain = 0.0
        best = 0.0
        patience = self._patience(v)
        while gain > best - patience:
            # The place reaches back to the next node w that matters, or else to time 0.
            nearest = [(times[u], u) for u in own.parents] + stops[-1:]
            time, w = max(nearest, default=(0.0, None))
            yield _Place(time, now, gain, own, passed)
            if w is None or w in self._required[v]:
                return

            # Once v is before w, it cannot have w as a parent.
            if w in own.parents:
                gain -= own.score
                own = families.without(own, w)
                own = families.improved(own, times, time)
                gain += own.score

            # But w may take v as a parent.
            if stops and stops[-1][1] == w:
                stops.pop()
                theirs = families.improved(self.dag[w], times, time)
                gain += theirs.score - self.dag[w].score
                passed = [*passed, theirs]  # a new list, since a place holds the old
            now = time
            best = max(best, gain)

    def _later_places(self, v: int, now: float) -> Iterator[_Place]:
        """Slide v on. It stops at its children, and at the nodes that it wants."""
        families = self._families
        times = self.times
        times[v] = inf  # so that it is no parent of the nodes that it passes

        # The children of v, with their times. The nearest is last.
        stops = sorted(((times[w], w) for w in self._children[v]), reverse=True)
        own = self.dag[v]
        passed: list[ParentChoice] = []
        gain = 0.0
        best = 0.0
        patience = self._patience(v)
        while gain > best - patience:
            # The place reaches on to the next node w that matters, or else to time 1.
            nearest = [(times[u], u) for u in own.wanted if times[u] > now] + stops[-1:]
            time, w = min(nearest, default=(1.0, None))
            yield _Place(now, time, gain, own, passed)
            if w is None or v in self._required[w]:
                return

            # Once v is after w, it cannot be a parent of w.
            if stops and stops[-1][1] == w:
                stops.pop()
                theirs = families.without(self.dag[w], v)
                theirs = families.improved(theirs, times, time)
                gain += theirs.score - self.dag[w].score
                passed = [*passed, theirs]  # a new list, since a place holds the old

            # But v may take w as a parent.
            just_after_w = nextafter(time, inf)
            gain -= own.score
            own = families.improved(own, times, just_after_w)
            gain += own.score
            now = time
            best = max(best, gain)

    def _patience(self, v: int) -> float:
        """Return how far below its best place a slide ends, in log units.

        A hub has to pass many neighbours at a loss before the move pays.
        """
        neighbours = len(self._children[v]) + len(self.dag[v].parents)
        return _PATIENCE + _PATIENCE_EACH * neighbours

    def _replace(self, family: ParentChoice) -> None:
        """Put a family into the DAG, in place of its node's old one."""
        v = family.node
        old = self.dag[v]
        if old.mask == family.mask:
            return
        for u in old.parents:
            self._children[u].remove(v)
        for u in old.wanted:
            self._wanted_by[u].remove(v)
        self.dag[v] = family
        self._enter(family)

    def _enter(self, family: ParentChoice) -> None:
        """Record a family with each of its parents, and each node that it wants."""
        for u in family.parents:
            self._children[u].add(family.node)
        for u in family.wanted:
            self._wanted_by[u].add(family.node)
