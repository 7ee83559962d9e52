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
    def _same_code(self) -> list[int]:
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
        forbidden = 0
        tally = self.tally((part, forbidden))
        return tally.total if self.query.average else tally.worst

    def worst_dag(self) -> tuple[int, list[int]]:
        # A worst DAG begins with the worst source, and goes on with a worst DAG of
        # each flower in turn.
        order: list[int] = []
        stack = [(self.graph.everything, 0)]
        while stack:
            nodes, forbidden = stack.pop()
            source = self.tally((nodes, forbidden)).source
            order += bits(source)
            flowers = list(self.beyond(nodes, source))
            stack += reversed(flowers)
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

        # If every edge is cut, no DAG leaves anything, and any one of them is a worst.
        if not forbidden and not self.has_uncut_edge(nodes):
            dags = graph.count(nodes) if is_counted else 1
            lowest = nodes & -nodes
            return Tally(dags, dags * objective.unit, objective.unit, lowest)

        loss_of = objective.measure(graph)
        all_dags = 0
        all_total = 0
        worst_loss = -1
        worst_source = 0
        for source, copies in self.sources(nodes, forbidden):
            # The source stays undirected, so all its DAGs have the same loss.
            dags = graph.count(source) if is_counted else 1
            loss = loss_of(source)
            total = dags * loss

            # The flowers are independent of it and of one another. A single node that
            # is not forbidden has one DAG and no loss, so it changes nothing.
            for flower_key in self.beyond(nodes, source):
                flower, flower_forbidden = flower_key
                if flower & (flower - 1) or flower_forbidden:
                    other = yield flower_key
                    totals = (total, other.total)
                    sizes = (dags, other.dags)
                    total = objective.combine_totals(totals, sizes)
                    dags *= other.dags
                    loss = objective.combine(loss, other.worst)

            if dags:
                all_dags += copies * dags
                all_total += copies * total
                if loss > worst_loss:
                    worst_loss = loss
                    worst_source = source
        return Tally(all_dags, all_total, worst_loss, worst_source)

    def has_uncut_edge(self, nodes: int) -> bool:
        """Tell whether two adjacent nodes of a part have the same code."""
        adjacent = self.graph.adjacent
        return any(adjacent[v] & nodes & self._same_code[v] for v in bits(nodes))

    def likeness(self, v: int, nodes: int) -> Hashable:
        """Return what adjacent twins in a part share: neighbours, arrows and code."""
        graph = self.graph
        closed_neighbourhood = (graph.adjacent[v] & nodes) | (1 << v)
        return closed_neighbourhood, graph.known.role(v, nodes), self._same_code[v]

    def beyond(self, nodes: int, source: int) -> Iterator[Key]:
        """Yield the subproblems that a source leaves, in topological order."""
        own = self._same_code[source.bit_length() - 1]
        for branch, border in self.graph.branches(nodes & ~source, source):
            # Only a branch's first flower has its base within the source. If it began
            # in the source's code, that node would belong to the source.
            first, *later = self.graph.all_flowers(branch, border)
            yield first, first & own
            for flower in later:
                yield flower, 0

    def sources(self, nodes: int, forbidden: int) -> Iterator[tuple[int, int]]:
        """Yield the sources of a part, code by code."""
        allowed = nodes & ~forbidden
        by_code = dict.fromkeys(self._same_code[v] for v in bits(allowed))
        for own in by_code:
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
        twins: dict[Hashable, int] = {}  # the mask of the nodes of each likeness
        for v in bits(own):
            likeness[v] = v if (distinguished >> v) & 1 else self.likeness(v, nodes)
            twins[likeness[v]] = twins.get(likeness[v], 0) | (1 << v)
        crowds = [crowd for crowd in twins.values() if crowd & (crowd - 1)]

        # An entry has a source so far, the branches that it may yet grow into with
        # their borders, and the banned nodes.
        stack = [(0, [(nodes, 0)], 0)]
        while stack:
            source, pending, banned = stack.pop()
            if not pending:
                if known and known.parents_of(source) & nodes & ~source:
                    continue  # a known arrow enters it
                if source:
                    # It stands for every choice of as many nodes from each crowd.
                    copies = prod(
                        comb(crowd.bit_count(), (crowd & source).bit_count())
                        for crowd in crowds
                    )
                    yield source, copies
                continue

            *rest, (branch, border) = pending
            flower = graph.common(border, branch)
            steps = []  # the nodes that join the source, and those banned from then on
            if flower & ~own:
                # The flower can begin in another code, so the source may stop here.
                stack.append((source, rest, banned))
                for v in bits(flower & own):
                    if not (banned >> v) & 1:
                        steps.append((1 << v, banned))
                        banned |= twins[likeness[v]]
            elif not flower & banned:
                # The flower has no other code to begin in, so all of it joins.
                steps.append((flower, banned))

            for step, passed_over in steps:
                grown = source | step
                beyond = graph.branches(branch & ~step, grown)
                stack.append((grown, rest + beyond, passed_over))
