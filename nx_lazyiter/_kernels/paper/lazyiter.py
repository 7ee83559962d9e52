"""Algorithm 1, LazyIter: each result of an experiment from an earlier one.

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


# A step that waits its turn: a result, the child that joins P, and that child's part.
_Step = tuple[Result, int, Nodes]
_CHILD_OF_STEP = itemgetter(1)


class LazyIter:
    """The results of an experiment on ``v`` in G[S]."""

    def __init__(self, G: Component, S: Nodes, v: int) -> None:
        self.v = v
        self._neighbours = G.neighbours
        near = S & G.neighbours[v]
        beyond = S - near - {v}

        # Known arrows make some parents certain. They also keep a neighbour u out of P
        # until its own known parents, needs[u], are in P.
        known_parents = G.known.parents
        certain = near.intersection(bits(known_parents.get(v, 0)))
        self._needs: dict[int, Nodes] = {}
        for u in known_parents.keys() & near:
            self._needs[u] = S & set(bits(known_parents[u]))

        # With no parents, v is the root. Its neighbours are C, and all the rest is D.
        parts = self._rooted(S, v)
        C = tuple([part for part in parts if part <= near])
        self.branches = self._find_branches(beyond, near, parts)

        # A branch moves from D to A when the last node of its border joins P. The
        # certain parents join first and the others after them, both in rising order.
        self._completed_by: dict[int, list[int]] = {}
        for i, branch in enumerate(self.branches):
            uncertain = branch.border - certain
            last = max(uncertain) if uncertain else max(branch.border)
            self._completed_by.setdefault(last, []).append(i)

        # The walk begins at the result whose only parents are the certain ones.
        # `with_parents` steps to it from ``_first``, which at first has no parents.
        self._first = Result(P=frozenset(), C=C, A=(), eligible=C)
        self._first = self.with_parents(certain)

    def __iter__(self) -> Iterator[Result]:
        """Walk the tree of parent sets: the paper's Iter, with a stack of its calls."""
        yield self._first
        calls = self._next_steps(self._first, highest=-1)
        while calls:
            R, u, part = calls.pop()
            R = self._step(R, u, part)
            yield R
            calls += self._next_steps(R, u)

    def _next_steps(self, R: Result, highest: int) -> list[_Step]:
        """List the children that may join P. Only later ones do, so no set repeats."""
        # P has to stay a clique, so only the nodes of the eligible parts can join it.
        steps = [(R, u, part) for part in R.eligible for u in part if u > highest]

        # Known arrows point to higher numbers, so a parent joins after all it needs.
        # A child that v is known to point at needs v in P, and so never joins.
        needs = self._needs
        if needs:
            steps = [
                (R, u, part)
                for _, u, part in steps
                if u not in needs or needs[u] <= R.P
            ]

        # The stack is popped from its end, so this makes the lowest child go first.
        return sorted(steps, key=_CHILD_OF_STEP, reverse=True)

    def _step(self, R: Result, u: int, part: Nodes) -> Result:
        """Turn the child ``u``, which lies in ``part``, into a parent: Figure 1(b)."""
        P = R.P | {u}

        # The branches M, whose borders u completes, move from D to A. By Theorem 1,
        # the rest of D stays as it is.
        candidates = self._completed_by.get(u, ())
        M = [i for i in candidates if self.branches[i].border <= P]
        A = (*R.A, *M)

        # C stays as it is too, except for the part of u, which splits once u is first.
        smaller = self._rooted(part, u)
        at = R.C.index(part)
        C = (*R.C[:at], *smaller, *R.C[at + 1 :])

        # A further parent has to be adjacent to u, so it comes from the same part.
        eligible = tuple([piece for piece in smaller if piece <= self._neighbours[u]])
        return Result(P, C, A, eligible)

    def _rooted(self, S: Nodes, root: int) -> list[Nodes]:
        """List the other parts of G[S], in order, once ``root`` comes first."""
        neighbours = self._neighbours
        rest = S - {root}
        if not rest:
            return []
        if not rest <= neighbours[root]:
            flowers = flowers_after(frozenset([root]), S, neighbours)
            return [frozenset(flower) for _, flower in flowers]

        # The root points at all the rest, so Meek's rules have nothing to work on and
        # the parts are the connected pieces. No search is needed if the first node is
        # adjacent to all the others, and so is its own only non-neighbour.
        hub = min(rest)
        if len(rest - neighbours[hub]) == 1:
            return [rest]
        return list(map(frozenset, pieces(rest, neighbours)))

    def with_parents(self, parents: Iterable[int]) -> Result:
        """Step straight to the result for one possible set of new parents."""
        R = self._first
        for u in sorted(parents):
            part_of_u = next(part for part in R.eligible if u in part)
            R = self._step(R, u, part_of_u)
        return R

    def parts(self, R: Result) -> list[Nodes]:
        """List C(R), in topological order. By Theorem 1, P and A are one part."""
        source = R.P
        if R.A:
            separated = [self.branches[i].nodes for i in R.A]
            source = source.union(*separated)

        parts = [source] if source else []
        parts.append(frozenset([self.v]))
        parts += R.C

        in_A = set(R.A)
        D = [branch for i, branch in enumerate(self.branches) if i not in in_A]
        for branch in D:
            parts += branch.parts
        return parts

    def _find_branches(
        self, beyond: Nodes, near: Nodes, parts: list[Nodes]
    ) -> list[Branch]:
        """Split the nodes ``beyond`` the neighbours of v, and share out their parts."""
        neighbours = self._neighbours
        branches = []
        branch_of: dict[int, Branch] = {}
        for piece in pieces(beyond, neighbours):
            border = frozenset(u for w in piece for u in near & neighbours[w])
            branch = Branch(piece, border, parts=[])
            branches.append(branch)
            branch_of.update(dict.fromkeys(piece, branch))

        # A part of D lies within one branch, so any of its nodes tells which.
        for part in parts:
            if not part <= near:
                branch = branch_of[min(part)]
                branch.parts.append(part)
        return branches
