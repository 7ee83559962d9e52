"""The edges that single-node experiments leave undirected, summed over all DAGs.

Precondition: the objective is `OrientedEdges`, in the average case, and no known arrow
lies in the part.

Each DAG begins with one more maximal clique than separators (see `count`). So a sum
over DAGs is a signed sum over those *starts*, their orders, and the orientations of
the branches beyond them. Edges add up, so each term is a product of counts, and no
result of an experiment is ever listed.

The *source* of a result is its chain component that holds the nodes with no target
among their ancestors, themselves included. A branch would fall apart into its
flowers if its whole border were known to come first. When part of the border is
still undirected, the sources of some flowers *join* that part instead, and their
edges to it stay undirected too.
"""

from collections import Counter
from collections.abc import Generator
from math import comb, factorial, inf, prod
from typing import Any, NamedTuple

from ...support.masks import bits, mask_of
from ...support.memo import Memo, unwind
from ..subgraphs import Subgraphs

_Call = tuple[Any, ...]  # a method and its arguments


class _Sums(NamedTuple):
    """Two sums over the DAGs of a chain component."""

    loss: int
    source_nodes: int


class _BranchSums(NamedTuple):
    """Sums over the orientations of a branch, given that its border comes first."""

    loss: int
    # Nodes with no target on their way from the border, keyed by the border nodes
    # that point into their flower: how many, and how many arrows go into them from
    # outside their flower.
    joiners: dict[int, tuple[int, int]]


class _Link(NamedTuple):
    """A branch, and the number of ways to orient the ones beside it."""

    branch: int
    border: int
    others: int


class _Start(NamedTuple):
    """A clique, the count of DAGs for one order of it, and its branches."""

    clique: int
    weight: int
    links: list[_Link]


class AverageEdges:
    """Scores sets of targets, sharing subproblems between them."""

    def __init__(self, graph: Subgraphs) -> None:
        self.graph = graph
        self._results: Memo[_Call, Any] = Memo(graph.n)
        self._signed: Memo[tuple[int, int], list[tuple[int, _Start]]] = Memo(graph.n)
        self._twin = graph.component.twin
        # Nodes that have a twin. A start stands for all that differ only in those.
        self._twinned = mask_of(
            {u for v, t in enumerate(self._twin) if t != v for u in (v, t)}
        )
        self._stems: Memo[tuple[int, int, int], _Start] = Memo(graph.n)
        self._order_counts: Memo[tuple[int, ...], tuple[int, int]] = Memo(graph.n)

    def total(self, nodes: int, targets: int, enough: float = inf) -> int:
        """Return the sum of the loss over all DAGs."""
        first = self._component(nodes, targets)
        sums: _Sums = unwind(
            first, lambda call: call[0](*call[1:]), self._results, self.graph.clock
        )
        return sums.loss

    def _component(self, nodes: int, targets: int) -> Generator[_Call, Any, _Sums]:
        if not targets:
            dags = self.graph.count(nodes)
            return _Sums(dags * self.graph.edges(nodes), dags * nodes.bit_count())
        loss = source_nodes = 0
        for copies, (clique, weight, links) in self._starts(nodes, targets):
            self.graph.clock.check()
            weight *= copies
            k, t = clique.bit_count(), (clique & targets).bit_count()
            orders = factorial(k)
            # Two plain nodes have no target between them in 2 of every t + 2 orders.
            loss += weight * (orders * 2 * comb(k - t, 2) // (t + 2))
            source_nodes += weight * (orders * (k - t) // (t + 1))
            for branch, border, others in links:
                sums = yield self._branch, branch, border, targets & branch
                others *= copies
                s, marked = border.bit_count(), border & targets
                term = orders * sums.loss
                for above, (count, arrows) in sums.joiners.items():
                    if marked & ~above:
                        continue
                    shape = k, t, s, above.bit_count(), marked.bit_count()
                    joining, settled = self._joining_orders(shape)
                    term += joining * arrows - settled * count
                    if not marked:
                        source_nodes += others * joining * count
                loss += others * term
        return _Sums(loss, source_nodes)

    def _branch(
        self, nodes: int, border: int, targets: int
    ) -> Generator[_Call, Any, _BranchSums]:
        flower, weight, links = self._stem(nodes, border)
        own = yield self._component, flower, targets & flower
        dags, loss = self.graph.count(flower), own.loss * weight
        count = own.source_nodes * weight
        joiners = {border: (count, count * border.bit_count())}
        for branch, inner, others in links:
            sums = yield self._branch, branch, inner, targets & branch
            loss += dags * others * sums.loss
            if inner & flower & targets:
                continue
            ways = yield self._in_source, flower, inner & flower, targets & flower
            ways *= others
            for above, (count, arrows) in sums.joiners.items():
                a, b = joiners.get(above & border, (0, 0))
                joiners[above & border] = a + ways * count, b + ways * arrows
        return _BranchSums(loss, joiners)

    def _in_source(
        self, nodes: int, wanted: int, targets: int
    ) -> Generator[_Call, Any, int]:
        """Count a component's DAGs whose source holds a clique of plain nodes."""
        if not targets:
            return self.graph.count(nodes)
        total = 0
        for copies, (clique, ways, links) in self._starts(nodes, targets | wanted):
            self.graph.clock.check()
            early = wanted  # the nodes of the start that must precede all its targets
            if rest := wanted & ~clique:
                branch, early, ways = next(x for x in links if x.branch & rest)
                if early & targets:
                    continue
                ways *= yield self._in_sources, branch, early, rest, targets & branch
            t = (clique & targets).bit_count()
            orders = factorial(clique.bit_count()) // comb(early.bit_count() + t, t)
            total += copies * ways * orders
        return total

    def _in_sources(
        self, nodes: int, border: int, wanted: int, targets: int
    ) -> Generator[_Call, Any, int]:
        """Count a branch's orientations with no target on the way to ``wanted``."""
        flower, ways, links = self._stem(nodes, border)
        if rest := wanted & ~flower:
            branch, inner, ways = next(x for x in links if x.branch & rest)
            wanted = inner & flower
            if wanted & targets:
                return 0
            ways *= yield self._in_sources, branch, inner, rest, targets & branch
        own: int = yield self._in_source, flower, wanted, targets & flower
        return ways * own

    def _joining_orders(self, shape: tuple[int, ...]) -> tuple[int, int]:
        """Count the orders of a start in which a flower joins it, and sum |Q|.

        The start has k nodes, t of them targets. The border has s nodes, and a of
        those point into the flower, among them all u targets of the border. Q is
        the order up to the last of these u. It must lie among the a, and the rest of
        the border must come before any other target.
        """
        if (found := self._order_counts.get(shape)) is None:
            k, t, s, a, u = shape
            orders = settled = 0
            for q in range(u, a + 1) if u else [0]:
                ways = comb(a - u, q - u) * u * factorial(q - 1) if u else 1
                ways *= factorial(k - q) // comb(s - q + t - u, t - u)
                orders, settled = orders + ways, settled + ways * q
            found = self._order_counts.keep(shape, (orders, settled), 3)
        return found

    def _starts(self, nodes: int, special: int) -> list[tuple[int, _Start]]:
        """Return the starts with signed numbers. ``special`` nodes have no twins."""
        swappable = nodes & self._twinned & ~special
        if (starts := self._signed.get((nodes, swappable))) is None:
            tree, starts = self.graph.clique_tree(nodes), []
            separators = [tree.separator[c] for c in range(1, len(tree))]
            first: dict[tuple[int, ...], int] = {}
            signs = Counter[int]()
            for sign, cliques in (1, tree.cliques()), (-1, separators):
                for clique in map(mask_of, cliques):
                    twins = sorted(
                        map(self._twin.__getitem__, bits(clique & swappable))
                    )
                    signs[first.setdefault((clique & ~swappable, *twins), clique)] += (
                        sign
                    )
            for clique, sign in signs.items():
                self.graph.clock.check()
                starts.append((sign, self._link(nodes, clique, 0)))
            size = sum(4 + 4 * len(start.links) for _, start in starts)
            self._signed.keep((nodes, swappable), starts, size)
        return starts

    def _stem(self, nodes: int, border: int) -> _Start:
        """Return a branch's flower, with the branches beyond it."""
        return self._link(nodes, self.graph.common(border, nodes), border)

    def _link(self, nodes: int, first: int, border: int) -> _Start:
        if (start := self._stems.get((nodes, first, border))) is None:
            graph = self.graph
            branches = graph.branches(nodes & ~first, first | border)
            ways = [prod(map(graph.count, graph.flowers(*b))) for b in branches]
            weight = prod(ways)
            links = [
                _Link(*b, weight // w) for b, w in zip(branches, ways, strict=True)
            ]
            start = _Start(first, weight, links)
            self._stems.keep((nodes, first, border), start, 4 + 4 * len(links))
        return start
