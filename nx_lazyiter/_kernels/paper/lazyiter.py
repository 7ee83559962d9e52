"""LazyIter, the paper's Algorithm 1: each result of an experiment from the last.

After an experiment on ``v`` the other nodes fall into the four groups of Figure 1:
the *parents* P and *children* C of ``v``, the nodes A that P *separates* from ``v``,
and the *descendants* D. The parents and the separated nodes form one chain component.

When a child ``u`` becomes a parent, two things change and nothing else does: the
chain component of ``u`` is rooted at ``u``, and the branches of D that the new
parent set cuts off move to A.

Known arrows only rule out some parent sets. The walk treats them as undirected edges,
and each result is right once they are laid over it.
"""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from ..component import Component
from ..orienting.chains import chain_leaders, parents_along
from ..support.masks import bits
from ..support.traversal import lex_bfs, pieces

Nodes = frozenset[int]


class Branch(NamedTuple):
    """A connected piece of the graph beyond the neighbours of ``v``."""

    nodes: list[int]
    separator: Nodes  # its neighbours, all of them neighbours of v too
    components: list[Nodes]  # its chain components for as long as it lies in D


class Result(NamedTuple):
    """One result of the experiment."""

    parents: Nodes
    children: tuple[Nodes, ...]  # as chain components, in topological order
    eligible: tuple[Nodes, ...]  # those of them that are adjacent to every parent
    separated: tuple[int, ...]  # the numbers of the branches that lie in A


class LazyIter:
    """The results of an experiment on ``v`` in the part ``nodes`` of a component."""

    def __init__(self, component: Component, nodes: Nodes, v: int) -> None:
        self.neighbours = neighbours = component.neighbours
        self.v, near = v, nodes & neighbours[v]
        # A node can be a parent only if all that point at it are, which v never is.
        known = component.known.parents
        self._needs = {u: nodes & {*bits(known[u])} for u in known.keys() & near}
        certain = near.intersection(bits(known.get(v, 0)))
        self.branches: list[Branch] = []
        branch_of: dict[int, Branch] = {}
        # Parents join in rising order, so a separator is complete at its highest node.
        self._completed_by: dict[int, list[int]] = {}
        for i, piece in enumerate(pieces(nodes - near - {v}, neighbours)):
            separator = frozenset(u for w in piece for u in near & neighbours[w])
            self.branches.append(Branch(piece, separator, []))
            branch_of.update(dict.fromkeys(piece, self.branches[i]))
            last = max(separator - certain or separator)
            self._completed_by.setdefault(last, []).append(i)
        children = []
        for part in self._rooted(nodes, v):
            if part <= near:
                children.append(part)
            else:
                branch_of[min(part)].components.append(part)
        self.root = Result(frozenset(), tuple(children), tuple(children), ())
        self.root = self.with_parents(certain)

    def __iter__(self) -> Iterator[Result]:
        """Yield each result once, by adding parents in rising order only."""
        result, highest = self.root, -1
        pending: list[tuple[Result, int, Nodes]] = []
        while True:
            yield result
            steps = [
                (result, u, home)
                for home in result.eligible
                for u in home
                if u > highest
            ]
            if needs := self._needs:
                parents = result.parents
                steps = [s for s in steps if needs.get(s[1], parents) <= parents]
            pending += sorted(steps, key=itemgetter(1), reverse=True)
            if not pending:
                return
            earlier, highest, home = pending.pop()
            result = self._promote(earlier, highest, home)

    def with_parents(self, parents: Iterable[int]) -> Result:
        """Return the result for one possible set of new parents."""
        result = self.root
        for u in sorted(parents):
            home = next(component for component in result.eligible if u in component)
            result = self._promote(result, u, home)
        return result

    def components(self, result: Result) -> list[Nodes]:
        """List all chain components of a result, in topological order."""
        source = result.parents
        if result.separated:
            source = source.union(*[self.branches[i].nodes for i in result.separated])
        components = [source] if source else []
        components += frozenset([self.v]), *result.children
        separated = set(result.separated)
        for i, branch in enumerate(self.branches):
            if i not in separated:
                components += branch.components
        return components

    def _promote(self, result: Result, u: int, home: Nodes) -> Result:
        """Turn the child ``u``, whose chain component is ``home``, into a parent."""
        parents = result.parents | {u}
        parts = self._rooted(home, u)
        at = result.children.index(home)
        cut_off = [
            i
            for i in self._completed_by.get(u, ())
            if self.branches[i].separator <= parents
        ]
        return Result(
            parents,
            (*result.children[:at], *parts, *result.children[at + 1 :]),
            tuple([part for part in parts if part <= self.neighbours[u]]),
            (*result.separated, *cut_off),
        )

    def _rooted(self, nodes: Nodes, root: int) -> list[Nodes]:
        """List the other chain components, in order, once ``root`` is the source."""
        neighbours, rest = self.neighbours, nodes - {root}
        if rest <= neighbours[root]:  # Meek's rules have nothing to work on
            if rest and len(rest - neighbours[min(rest)]) == 1:  # a hub connects it
                return [rest]
            return list(map(frozenset, pieces(rest, neighbours)))
        order = lex_bfs([root, *rest], {u: nodes & neighbours[u] for u in nodes})
        members: dict[int, list[int]] = {}
        leaders = chain_leaders(parents_along(order, neighbours), {root: True})
        for u, leader in leaders.items():
            members.setdefault(leader, []).append(u)
        return list(map(frozenset, members.values()))[1:]
