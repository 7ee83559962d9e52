"""The loss of a plan whose experiments may each have several targets.

Every result has one *source*, a chain component with no arrow into it, whose nodes
share one code. The rest falls into flowers, which are independent but for one thing: a
flower that hangs directly from the source cannot begin in the source's code, or it
would belong to the source. Known arrows rule out the sources that they enter, and
nothing else. The recursion lists the sources up to twins, and they can be exponentially
many.

It generalises the count by roots of Y. He, J. Jia and B. Yu, "Counting and exploring
sizes of Markov equivalence classes of directed acyclic graphs", JMLR, 2015.
"""

from collections.abc import Generator, Hashable, Iterator
from functools import cached_property
from math import comb, prod
from typing import ClassVar, NamedTuple

from ...support.masks import bits
from ...support.memo import Memo, recall
from ..method import Method, Query, Wanted

Key = tuple[int, int]  # a part, and its nodes that may not be the source


class Tally(NamedTuple):
    """A set of DAGs: how many, the sum of their losses, the largest, and its source."""

    dags: int
    total: int
    worst: int
    source: int


class MultiNode(Method):
    """Any plan and any objective. Asked for a table, it returns one with no entries."""

    gives: ClassVar[tuple[Wanted, ...]] = "loss", "dag", "table"

    @staticmethod
    def applies(query: Query) -> bool:
        return True

    @cached_property
    def _like(self) -> list[int]:
        """For each node, the mask of those with its code."""
        codes = [self.query.codes.get(v) for v in range(self.graph.n)]
        masks: dict[Hashable, int] = dict.fromkeys(codes, 0)
        for v, code in enumerate(codes):
            masks[code] |= 1 << v
        return [masks[code] for code in codes]

    @cached_property
    def _tallies(self) -> Memo[Key, Tally]:
        return Memo(self.graph.n)  # not in the memos, since they hold for one plan

    def loss(self) -> int:
        return self.loss_of(self.graph.everything)

    def loss_of(self, part: int) -> int:
        """Return the loss of one part alone."""
        tally = self.tally((part, 0))
        return tally.total if self.query.average else tally.worst

    def worst_dag(self) -> tuple[int, list[int]]:
        order: list[int] = []
        stack = [(self.graph.everything, 0)]
        while stack:
            key = stack.pop()
            source = self.tally(key).source
            order += bits(source)
            stack += reversed(list(self.beyond(key[0], source)))
        return self.loss(), order

    def tally(self, key: Key) -> Tally:
        """Tally the DAGs of a part that begin outside its forbidden nodes."""
        return recall(key, self._solve, self._tallies, self.graph.clock)

    def _solve(self, key: Key) -> Generator[Key, Tally, Tally]:
        """Tally a part's DAGs source by source. ``yield`` tallies a flower."""
        graph = self.graph
        objective = self.query.objective
        nodes, forbidden = key
        # Known arrows can make counting slow. A worst case asks only if there are DAGs.
        is_counted = self.query.average or self.query.wants == "edges"
        count = graph.count if is_counted else bool
        if not forbidden and not self.has_uncut_edge(nodes):
            dags = count(nodes)
            return Tally(dags, dags * objective.unit, objective.unit, nodes & -nodes)
        found = Tally(0, 0, -1, 0)
        loss_of = objective.measure(graph)
        for source, copies in self.sources(nodes, forbidden):
            dags = count(source)
            worst = loss_of(source)
            total = dags * worst
            for part in self.beyond(nodes, source):
                if part[0] & (part[0] - 1) or part[1]:  # else it changes nothing
                    other = yield part
                    both = (total, other.total), (dags, other.dags)
                    total = objective.combine_totals(*both)
                    dags *= other.dags
                    worst = objective.combine(worst, other.worst)
            if dags:
                best = (worst, source) if worst > found.worst else found[2:]
                sums = found.dags + copies * dags, found.total + copies * total
                found = Tally(*sums, *best)
        return found

    def has_uncut_edge(self, nodes: int) -> bool:
        """Tell whether two adjacent nodes of a part have the same code."""
        adjacent = self.graph.adjacent
        return any(adjacent[v] & nodes & self._like[v] for v in bits(nodes))

    def likeness(self, v: int, nodes: int) -> Hashable:
        """Return what adjacent twins in a part share: neighbours, arrows and code."""
        graph = self.graph
        closed = graph.adjacent[v] & nodes | 1 << v
        return closed, graph.known.role(v, nodes), self._like[v]

    def beyond(self, nodes: int, source: int) -> Iterator[Key]:
        """Yield the subproblems that a source leaves, in topological order."""
        own = self._like[source.bit_length() - 1]
        for branch in self.graph.branches(nodes & ~source, source):
            first, *later = self.graph.all_flowers(*branch)
            yield first, first & own
            yield from ((flower, 0) for flower in later)

    def sources(self, nodes: int, forbidden: int) -> Iterator[tuple[int, int]]:
        """Yield the sources of a part, code by code."""
        for own in dict.fromkeys(self._like[v] for v in bits(nodes & ~forbidden)):
            yield from self._sources(nodes, nodes & own)

    def _sources(self, nodes: int, own: int) -> Iterator[tuple[int, int]]:
        """Yield each source within ``own`` up to twins, with its number of copies.

        A source grows into a branch through the lowest node of its flower that it
        will ever hold. The nodes passed over are banned, and their twins with them.
        """
        graph = self.graph
        known = self.graph.known
        distinguished = self.query.distinguished
        likeness = dict[int, Hashable]()
        twins: dict[Hashable, int] = {}
        for v in bits(own):
            likeness[v] = v if distinguished >> v & 1 else self.likeness(v, nodes)
            twins[likeness[v]] = twins.get(likeness[v], 0) | 1 << v
        crowds = [crowd for crowd in twins.values() if crowd & (crowd - 1)]
        stack = [(0, [(nodes, 0)], 0)]  # a source, branches to decide on, banned nodes
        while stack:
            source, pending, banned = stack.pop()
            if not pending:
                sizes = ((c.bit_count(), (c & source).bit_count()) for c in crowds)
                is_entered = known and known.parents_of(source) & nodes & ~source
                if source and not is_entered:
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
                        banned |= twins[likeness[v]]
            elif not flower & banned:  # it has no other code to begin in
                steps.append((flower, banned))
            for step, passed_over in steps:
                beyond = graph.branches(branch & ~step, source | step)
                stack.append((source | step, rest + beyond, passed_over))
