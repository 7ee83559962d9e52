"""Algorithm 1, LazyIter: each result of an experiment from the last.

There is one result for each clique P among the neighbours of the target ``v``
(Proposition 1). In it, the other nodes fall into the four groups of Figure 1: the
*parents* P and *children* C of ``v``, the nodes A that P *separates* from ``v``, and
the *descendants* D.

Known arrows only rule out some parent sets. The walk treats them as undirected edges,
and each result is right once they are laid over it.

>>> G = Component.from_edges([(0, 1), (1, 2), (2, 3)])
>>> results = LazyIter(G, G.nodes, 1)
>>> for R in results:
...     print(set(R.P), [set(part) for part in results.parts(R)])
set() [{1}, {0}, {2}, {3}]
{0} [{0}, {1}, {2}, {3}]
{2} [{2, 3}, {1}, {0}]
"""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from ..component import Component
from ..orienting.chains import flowers_after
from ..support.masks import Nodes, bits
from ..support.traversal import pieces


class Branch(NamedTuple):
    """A branch beyond the neighbours of ``v``. All of it is in A, or all in D."""

    nodes: list[int]
    border: Nodes  # its neighbours, all of them neighbours of v too
    parts: list[Nodes]  # those that it falls into for as long as it lies in D


class Result(NamedTuple):
    """One result R of the experiment. D is the branches that are not in A."""

    P: Nodes
    C: tuple[Nodes, ...]  # as parts, in topological order
    A: tuple[int, ...]  # as the numbers of its branches
    eligible: tuple[Nodes, ...]  # the parts of C that are adjacent to all of P


class LazyIter:
    """The results of an experiment on ``v`` in G[S]."""

    def __init__(self, G: Component, S: Nodes, v: int) -> None:
        self.v = v
        self._neighbours = G.neighbours
        near = S & G.neighbours[v]
        known = G.known.parents
        # Known arrows: some parents are certain, and others need their own parents.
        certain = near.intersection(bits(known.get(v, 0)))
        self._needs = {u: S & {*bits(known[u])} for u in known.keys() & near}
        # With no parents, v is the root. Its neighbours are C, and all the rest is D.
        parts = self._rooted(S, v)
        C = tuple([part for part in parts if part <= near])
        self.branches = self._find_branches(S - near - {v}, near, parts)
        # Parents join in rising order, so a border is complete at its highest node.
        self._completed_by: dict[int, list[int]] = {}
        for i, (_, border, _) in enumerate(self.branches):
            self._completed_by.setdefault(max(border - certain or border), []).append(i)
        self._first = Result(P=frozenset(), C=C, A=(), eligible=C)
        self._first = self.with_parents(certain)

    def __iter__(self) -> Iterator[Result]:
        """Walk the tree of parent sets: the paper's Iter, with a stack of its calls."""
        yield self._first
        calls = self._next_steps(self._first, -1)
        while calls:
            R, u, part = calls.pop()
            R = self._step(R, u, part)
            yield R
            calls += self._next_steps(R, u)

    def _next_steps(self, R: Result, highest: int) -> list[tuple[Result, int, Nodes]]:
        """List the children that may join P. Only later ones do, so no set repeats."""
        steps = [(R, u, part) for part in R.eligible for u in part if u > highest]
        if self._needs:  # a child that v is known to point at needs v, and never joins
            steps = [s for s in steps if self._needs.get(s[1], R.P) <= R.P]
        return sorted(steps, key=itemgetter(1), reverse=True)

    def _step(self, R: Result, u: int, part: Nodes) -> Result:
        """Turn the child ``u``, which lies in ``part``, into a parent: Figure 1(b)."""
        P = R.P | {u}
        # M moves from D to A. By Theorem 1, the rest of D stays as it is.
        M = [i for i in self._completed_by.get(u, ()) if self.branches[i].border <= P]
        # So does C, but for the part of u, which u now comes before.
        smaller = self._rooted(part, u)
        at = R.C.index(part)
        eligible = tuple([x for x in smaller if x <= self._neighbours[u]])
        return Result(P, (*R.C[:at], *smaller, *R.C[at + 1 :]), (*R.A, *M), eligible)

    def _rooted(self, S: Nodes, root: int) -> list[Nodes]:
        """List the other parts of G[S], in order, once ``root`` comes first."""
        neighbours = self._neighbours
        rest = S - {root}
        if not rest <= neighbours[root]:
            flowers = flowers_after(frozenset([root]), S, neighbours)
            return [frozenset(flower) for _, flower in flowers]
        # The root points at all the rest, so Meek's rules have nothing to work on.
        if rest and len(rest - neighbours[min(rest)]) == 1:  # a hub connects it
            return [rest]
        return list(map(frozenset, pieces(rest, neighbours)))

    def with_parents(self, parents: Iterable[int]) -> Result:
        """Step straight to the result for one possible set of new parents."""
        R = self._first
        for u in sorted(parents):
            R = self._step(R, u, next(part for part in R.eligible if u in part))
        return R

    def parts(self, R: Result) -> list[Nodes]:
        """List C(R), in topological order. By Theorem 1, P and A are one part."""
        source = R.P.union(*[self.branches[i].nodes for i in R.A]) if R.A else R.P
        parts = [source] if source else []
        parts += frozenset([self.v]), *R.C
        in_A = set(R.A)
        D = [branch for i, branch in enumerate(self.branches) if i not in in_A]
        for branch in D:
            parts += branch.parts
        return parts

    def _find_branches(
        self, beyond: Nodes, near: Nodes, parts: list[Nodes]
    ) -> list[Branch]:
        """Split the nodes ``beyond`` the neighbours of v, and share out their parts."""
        branches = []
        branch_of = dict[int, Branch]()
        for piece in pieces(beyond, self._neighbours):
            border = frozenset(u for w in piece for u in near & self._neighbours[w])
            branches.append(Branch(piece, border, []))
            branch_of.update(dict.fromkeys(piece, branches[-1]))
        for part in parts:
            if not part <= near:
                branch_of[min(part)].parts.append(part)
        return branches
