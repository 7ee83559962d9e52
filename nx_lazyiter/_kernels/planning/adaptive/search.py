"""Branch and bound for the cheapest adaptive strategy in one component.

To solve a part, the search takes the target with the lowest bound, and solves the parts
that its results leave, but only as far as it takes to see that this target cannot win.

The main lower bound is an information relaxation. If the result of an experiment were
revealed for nothing, the cost could only fall. So every experiment that is examined
bounds all the others as well, and most targets are never tried.

The work is done in rounds. In each, every unsolved part of the best strategy so far
gets a turn, the smallest first, and turns double from round to round. A search that is
stopped early has therefore improved the whole strategy, and not one corner of it. Turns
are counted in steps, so a clock never decides which optimal strategy is found.

The time and the memory can be exponential in the number of nodes. For information
relaxations, see D. B. Brown, J. E. Smith and P. Sun, "Information relaxations and
duality in stochastic dynamic programs", Operations Research, 2010.
"""

import math
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from contextlib import suppress

from ...chordal.cover import cheapest_cover
from ...component import Component
from ...support.clock import Clock, OutOfTimeError
from ...support.masks import bits
from ...support.memo import Memo, unwind
from .bounds import by_cliques, by_covered_edges
from .parts import Parts
from .records import Move, Part, WeightedParts
from .targets import worth_trying

_Task = tuple[Part, float]  # solve a part, or show that it costs at least so much
_FIRST_TURN = 32  # steps


class AdaptiveSearch:
    """Narrows the bounds on the parts of one component until those of its root meet."""

    def __init__(
        self,
        component: Component,
        costs: Sequence[int | None],
        average: bool,
        clock: Clock,
    ) -> None:
        self.parts = Parts(component, costs, average, clock)
        self.root = self.parts.root
        self._clock = clock
        self._dearest = max(cost or 0 for cost in costs)
        self._by_shape: Memo[Hashable, Part] = Memo(component.n)  # the first of each
        self._steps_left = math.inf  # in the present turn
        self._open(self.root)

    def least_cost(self, nodes: int) -> int:
        """Solve any bucket of the component, and return its cost."""
        part = self.parts.part(nodes)
        self._take_turn(part, steps=math.inf)
        return part.upper

    def run_round(self, steps: int) -> None:
        """Give a turn to each unsolved part that the bounds of the root rest on."""
        for part in self._in_play(may_expand=True):
            self._take_turn(part, steps)

    def collect(self) -> None:
        """Pass what an interrupted round has found up to the root, quickly."""
        for part in self._in_play(may_expand=False):
            if part.move and not part.is_solved:
                part.upper = min(part.upper, part.move.upper())

                # No strategy costs less than what remains after a free revelation,
                # such as the result of this move without its price.
                for case in part.move.cases:
                    part.lower = max(part.lower, case.coarser.lower())
                part.lower = max(part.lower, part.move.lower() - part.move.price)

    def _in_play(self, may_expand: bool) -> list[Part]:
        """List the root and the parts that the leading moves reach, smallest first."""
        found = [self.root]
        seen = {self.root}
        for part in found:  # the list grows as it is read, breadth first
            if may_expand and not part.move:
                self._clock.check()
                self._open(part)
                if not part.is_solved:
                    most_promising = next(iter(part.floors))
                    part.move = self.parts.move(part, most_promising)
            if part.is_solved or not part.move:
                continue
            for case in part.move.cases:
                for below, _ in case.remaining + case.coarser:
                    if below not in seen and not below.is_solved:
                        seen.add(below)
                        found.append(below)
        return sorted(found, key=lambda part: part.nodes.bit_count())

    def _take_turn(self, part: Part, steps: float) -> None:
        """Work on a part for some steps, each of which tries one target."""
        # The parts after its move may have had their turns since it was last seen.
        if part.move and not part.is_solved:
            self._update(part, part.move)
        if steps > 0:
            self._steps_left = steps
            done: Memo[_Task, bool] = Memo(self.parts.component.n)
            in_full = self._solve((part, math.inf))
            unwind(in_full, self._solve, done, self._clock)

    def _solve(self, task: _Task) -> Generator[_Task, bool, bool]:
        """Try one target after another, until the part is solved or reaches the limit.

        The recursion is written for `unwind`: to yield a task is to call this on it.
        """
        part, limit = task
        self._open(part)
        while part.lower < min(limit, part.upper) and self._steps_left > 0:
            self._clock.check()
            self._steps_left -= 1
            v = min(part.floors, key=part.floors.__getitem__)
            move = self.parts.move(part, v)

            # The move loses once a case reaches the cutoff less the price. The first
            # move is followed further, since its cases bound all the other moves.
            cutoff = min(limit, part.upper)
            is_first = part.move is None
            goal = cutoff if is_first else cutoff - move.price
            if move.lower() - move.price < goal:
                for case in move.cases:
                    yield from self._raise_to(goal, case.remaining)
                    if case.remaining.lower() >= goal:
                        break
            self._update(part, move)

            cutoff = min(limit, part.upper)  # the move may have lowered it
            yield from self._relax(part, move, cutoff)
        return True

    def _relax(self, part: Part, move: Move, cutoff: float) -> Iterator[_Task]:
        """Try to refute all moves at once, with the cases that refute this one."""
        if part.lower >= cutoff or self.parts.average:
            return

        # A coarser case bounds the whole part, whichever target comes first.
        for case in move.cases:
            refutes = move.price + case.remaining.lower() >= cutoff
            if refutes and case.coarser.upper() >= cutoff:
                yield from self._raise_to(cutoff, case.coarser)
                if case.coarser.lower() >= cutoff:
                    break
        self._update(part, move)

    def _raise_to(self, goal: float, parts: WeightedParts) -> Iterator[_Task]:
        """Show that a sum reaches the goal, or else solve all its parts."""
        shortfall = goal - parts.lower()
        for part, weight in parts:
            if shortfall <= 0 or self._steps_left <= 0:
                return
            if not part.is_solved:
                # This much more in one part would make up the whole shortfall.
                rise = (shortfall + weight - 1) // weight  # rounded up
                yield part, part.lower + rise
                shortfall = goal - parts.lower()

    def _update(self, part: Part, move: Move) -> None:
        """Tighten the bounds of a part by those of the parts after a move."""
        upper = move.upper()
        if part.move is None or upper < part.move.upper():
            part.move = move
        part.upper = min(part.upper, part.move.upper())

        # Some target must come first, so the least floor bounds the part.
        floors = part.floors
        floors[move.target] = max(floors[move.target], move.lower())
        for case in move.cases:
            self._raise_floors(part, case.remaining)
            if case.coarser is not case.remaining:
                self._raise_floors(part, case.coarser)
        part.lower = max(part.lower, min(floors.values()))
        self._share_lower_bound(part)

    def _raise_floors(self, part: Part, revealed: WeightedParts) -> None:
        """Bound each first target by the cost that remains after a free revelation.

        A first experiment on v then costs extra. Where the revelation has oriented all
        its edges, its whole price is wasted. Where v lies in a part that is left, the
        extra is that of beginning this part with v.
        """
        # Stop if even the dearest price would lift no floor above the part's bound.
        remaining = revealed.lower()
        if remaining + self._dearest * part.scale <= part.lower:
            return

        # Begin as if every price were wasted. A part that is left and holds v gives the
        # price back, less the regret: how much dearer it gets by beginning with v.
        costs = self.parts.costs
        extra = {v: (costs[v] or 0) * part.scale for v in part.floors}
        for below, weight in revealed:
            for v in bits(below.nodes):
                if v in extra:
                    price = (costs[v] or 0) * below.scale
                    regret = max(below.floors.get(v, 0) - below.lower, 0)
                    extra[v] -= weight * max(price - regret, 0)
        for v, floor in part.floors.items():
            part.floors[v] = max(floor, remaining + extra[v], remaining)

    def _open(self, part: Part) -> None:
        """Find the targets of a part, and the bounds that need no search."""
        if part.floors or part.upper == 0:  # it is open already, or costs nothing
            self._share_lower_bound(part)
            return
        nodes = list(bits(part.nodes))
        alone = self.parts.component.subgraph(nodes)
        costs = [self.parts.costs[v] for v in nodes]

        # A vertex cover is a plan fixed in advance, and so a strategy too.
        cover_cost = sum(costs[v] or 0 for v in cheapest_cover(alone, costs))
        part.upper = part.scale * cover_cost

        bound = by_covered_edges(alone, costs)
        if not self.parts.average:
            bound = max(bound, by_cliques(alone, costs))
        part.lower = max(part.lower, part.scale * bound)
        part.floors = {nodes[v]: part.lower for v in worth_trying(alone, costs)}

        if not part.is_solved:
            shape = _shape(alone, costs)
            part.isomorphic = self._by_shape.get(shape)
            if part.isomorphic is None:
                self._by_shape.keep(shape, part, weight=alone.n)
            self._share_lower_bound(part)

    def _share_lower_bound(self, part: Part) -> None:
        """Give two isomorphic parts, which cost the same, the better lower bound."""
        if part.isomorphic:
            lower = max(part.lower, part.isomorphic.lower)
            part.lower = lower
            part.isomorphic.lower = lower


def solve_together(
    searches: Sequence[AdaptiveSearch], report: Callable[[], object]
) -> None:
    """Run rounds on several components, until all are solved or the time is up."""
    # The small ones go first, so that a large one cannot use up their time.
    unsolved = sorted(searches, key=lambda search: search.parts.component.edges)
    steps = 0  # the first round only follows the most promising targets
    with suppress(OutOfTimeError):
        while unsolved:
            report()
            for search in unsolved:
                search.run_round(steps)
            unsolved = [search for search in unsolved if not search.root.is_solved]
            steps = max(2 * steps, _FIRST_TURN)
    for search in unsolved:
        search.collect()
    report()


def _shape(component: Component, costs: Sequence[int | None]) -> Hashable:
    """Describe a component with its nodes renumbered by a breadth-first search.

    Equal shapes mean isomorphic components, though not the other way round.
    """
    start = min(range(component.n), key=component.degree.__getitem__)
    order = [start]
    place = {start: 0}
    for v in order:
        for u in sorted(component.neighbours[v]):
            if u not in place:
                place[u] = len(order)
                order.append(u)

    shape = []
    for v in order:
        neighbours = sorted([place[u] for u in component.neighbours[v]])
        known_parents = component.known.parents.get(v, 0)
        parents = sorted([place[u] for u in bits(known_parents)])
        shape.append((costs[v], tuple(neighbours), tuple(parents)))
    return tuple(shape)
