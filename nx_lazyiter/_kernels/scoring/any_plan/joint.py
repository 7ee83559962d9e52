"""The loss of a plan whose experiments may each have several targets.

Such a plan colours the nodes, and cuts the edges between colours. Every result has
one *source*, a chain component of one colour with no arrow into it. The rest falls
into flowers, which are independent but for one thing: a flower that hangs directly
from the source cannot begin in the source's colour, or it would be part of it. Known
arrows rule out the sources that they enter, and nothing else.
"""

from collections.abc import Generator, Hashable, Iterator, Mapping
from math import comb, prod
from typing import NamedTuple

from ...support.masks import bits
from ...support.memo import Memo, unwind
from ..objectives import Objective
from ..subgraphs import Subgraphs

_Key = tuple[int, int]  # a chain component, and its nodes that may not be the source


class Tally(NamedTuple):
    """A set of DAGs: how many, the sum of their losses, the largest, and its source."""

    dags: int
    total: int
    worst: int
    source: int


class Joint:
    """Scores one colouring."""

    def __init__(
        self, graph: Subgraphs, objective: Objective, colours: Mapping[int, Hashable]
    ) -> None:
        self.graph, self.objective = graph, objective
        self._worth = objective.measure(graph)
        self._special = objective.special(graph.component)
        masks: dict[Hashable, int] = {}
        for v in range(graph.n):
            masks[colours.get(v)] = masks.get(colours.get(v), 0) | 1 << v
        self._like = [masks[colours.get(v)] for v in range(graph.n)]
        self._tallies: Memo[_Key, Tally] = Memo(graph.n)

    def tally(self, key: _Key | None = None) -> Tally:
        """Return the tally of the whole component, or of a subproblem."""
        key = key or (self.graph.everything, 0)
        return self._tallies.get(key) or unwind(
            self._solve(key), self._solve, self._tallies, self.graph.clock
        )

    def worst_order(self) -> list[int]:
        """Return the order of a DAG with the largest loss."""
        order: list[int] = []
        stack = [(self.graph.everything, 0)]
        while stack:
            key = stack.pop()
            source = self.tally(key).source
            order += bits(source)
            stack += reversed(list(self._beyond(key[0], source)))
        return order

    def _solve(self, key: _Key) -> Generator[_Key, Tally, Tally]:
        graph, objective = self.graph, self.objective
        nodes, forbidden = key
        if not forbidden and not any(
            graph.adjacent[v] & nodes & self._like[v] for v in bits(nodes)
        ):  # every edge is cut
            dags = graph.count(nodes)
            return Tally(dags, dags * objective.unit, objective.unit, nodes & -nodes)
        found = Tally(0, 0, -1, 0)
        for own in dict.fromkeys(self._like[v] for v in bits(nodes & ~forbidden)):
            for source, copies in self._sources(nodes, nodes & own):
                dags, worst = graph.count(source), self._worth(source)
                total = dags * worst
                for part in self._beyond(nodes, source):
                    if part[0] & (part[0] - 1) or part[1]:  # else it changes nothing
                        other = yield part
                        both = (total, other.total), (dags, other.dags)
                        total = objective.combine_totals(*both)
                        dags *= other.dags
                        worst = objective.combine(worst, other.worst)
                if dags:
                    best = (worst, source) if worst > found.worst else found[2:]
                    found = Tally(
                        found.dags + copies * dags, found.total + copies * total, *best
                    )
        return found

    def _beyond(self, nodes: int, source: int) -> Iterator[_Key]:
        """Yield the subproblems that a source leaves, in topological order."""
        own = self._like[source.bit_length() - 1]
        for branch in self.graph.branches(nodes & ~source, source):
            first, *later = self.graph.all_flowers(*branch)
            yield first, first & own
            yield from ((flower, 0) for flower in later)

    def _kind(self, v: int, nodes: int) -> Hashable:
        """Return what adjacent nodes share if they can swap within ``nodes``."""
        if self._special >> v & 1:
            return v
        return self.graph.adjacent[v] & nodes | 1 << v, self.graph.known.role(v, nodes)

    def _sources(self, nodes: int, own: int) -> Iterator[tuple[int, int]]:
        """Yield each source within ``own`` up to twins, with its number of copies.

        A source grows into a branch through the lowest node of its flower that it
        will ever hold. The nodes passed over are banned, and their twins with them.
        """
        graph, known = self.graph, self.graph.known
        kind = {v: self._kind(v, nodes) for v in bits(own)}
        twins: dict[Hashable, int] = {}
        for v, key in kind.items():
            twins[key] = twins.get(key, 0) | 1 << v
        crowds = [crowd for crowd in twins.values() if crowd & (crowd - 1)]
        stack = [(0, [(nodes, 0)], 0)]
        while stack:
            source, pending, banned = stack.pop()
            if not pending:
                sizes = ((c.bit_count(), (c & source).bit_count()) for c in crowds)
                if source and not (
                    known and known.parents_of(source) & nodes & ~source
                ):
                    yield source, prod(comb(*size) for size in sizes)
                continue
            *rest, (branch, border) = pending
            flower = graph.common(border, branch)
            steps = []
            if flower & ~own:
                stack.append((source, rest, banned))
                for v in bits(flower & own):
                    if not banned >> v & 1:
                        steps.append((1 << v, banned))
                        banned |= twins[kind[v]]
            elif not flower & banned:  # it has no other colour to begin in
                steps.append((flower, banned))
            for step, passed_over in steps:
                beyond = graph.branches(branch & ~step, source | step)
                stack.append((source | step, rest + beyond, passed_over))
