"""The edges that single-node experiments leave undirected, summed over all DAGs.

Clique-Picking counts DAGs by the clique that they begin with. In the form of
`counting.count`, it is a signed sum over *starts*: the maximal cliques, less the
separators. So any sum over DAGs is the same signed sum over the starts, their orders,
and the orientations of the branches beyond them. Edges add up, so each term is a
product of counts, and no result of an experiment is ever listed. The time is
polynomial, and at least quadratic in the number of cliques.

A branch would fall apart into its flowers if its whole border were known to come first.
When some of the border is still undirected, the sources of some flowers *join* it
instead, and their edges to it stay undirected too.

For Clique-Picking, see M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time
algorithms for counting and sampling Markov equivalent DAGs", AAAI 2021.
"""

from collections import Counter
from collections.abc import Generator
from math import comb, factorial, prod
from typing import Any, NamedTuple

from ...support.masks import bits, mask_of
from ...support.memo import Memo, recall
from ..method import Query
from .by_parts import ByParts

# Read ``yield "part", x, y`` as the call ``self._part(x, y)``, which is memoised.
_Call = tuple[Any, ...]


class _Sums(NamedTuple):
    """Two sums over the DAGs of a part."""

    loss: int
    source_nodes: int


class _BranchSums(NamedTuple):
    """Sums over the orientations of a branch, given that its border comes first."""

    loss: int
    # Nodes with no target on their way from the border, keyed by the border nodes
    # that point into their flower: how many, and how many arrows go into them from
    # outside their flower.
    joiners: dict[int, tuple[int, int]]


class Link(NamedTuple):
    """A branch, and the number of ways to orient the ones beside it."""

    branch: int
    border: int
    others: int


class _Split(NamedTuple):
    """Nodes that come first, the ways to orient all after them, and their branches."""

    first: int
    weight: int
    links: list[Link]


class AverageEdges(ByParts):
    """Edges on average, in a part that holds no known arrow."""

    @staticmethod
    def applies(query: Query) -> bool:
        is_possible = query.counts_unweighted_edges and query.average
        return is_possible and not query.has_small_cliques

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        memos = query.memos
        self._twin = query.component.twin
        self._signed: Memo[tuple[int, int], list[tuple[int, _Split]]] = memos["starts"]
        self._splits: Memo[tuple[int, int, int], _Split] = memos["splits"]
        self._order_counts: Memo[tuple[int, ...], tuple[int, int]] = memos["joinings"]
        # Nodes that have a twin. A start stands for all that differ only in those.
        twinned = (u for v, t in enumerate(self._twin) if t != v for u in (v, t))
        self._twinned = memos.once("twinned", lambda: mask_of(set(twinned)))

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        sums: _Sums = self.call("part", nodes, targets)
        return sums.loss

    def call(self, *call: Any) -> Any:
        """Run ``part``, ``branch``, ``in_source`` or ``in_sources``, by its name."""

        def solve(call: _Call) -> Any:
            return getattr(self, f"_{call[0]}")(*call[1:])

        memo = self.query.memos["sums of edges"]
        return recall(call, solve, memo, self.graph.clock)

    def _part(self, nodes: int, targets: int) -> Generator[_Call, Any, _Sums]:
        """Sum over the starts of a part: their own edges, and their branches'."""
        if not targets:
            dags = self.graph.count(nodes)
            return _Sums(dags * self.graph.edges(nodes), dags * nodes.bit_count())
        loss = source_nodes = 0
        for copies, (clique, weight, links) in self.starts(nodes, targets):
            self.graph.clock.check()
            weight *= copies
            k = clique.bit_count()
            t = (clique & targets).bit_count()
            orders = factorial(k)
            # Two non-targets have no target between them in 2 of every t + 2 orders.
            loss += weight * (orders * 2 * comb(k - t, 2) // (t + 2))
            source_nodes += weight * (orders * (k - t) // (t + 1))
            for branch, border, others in links:
                sums = yield "branch", branch, border, targets & branch
                others *= copies
                s = border.bit_count()
                aimed = border & targets
                term = orders * sums.loss
                for above, (count, arrows) in sums.joiners.items():
                    if aimed & ~above:
                        continue
                    shape = k, t, s, above.bit_count(), aimed.bit_count()
                    joining, settled = self.joining_orders(shape)
                    term += joining * arrows - settled * count
                    if not aimed:
                        source_nodes += others * joining * count
                loss += others * term
        return _Sums(loss, source_nodes)

    def _branch(
        self, nodes: int, border: int, targets: int
    ) -> Generator[_Call, Any, _BranchSums]:
        """Sum over a branch: its first flower is a part, and the rest are branches."""
        flower, weight, links = self._first_flower(nodes, border)
        own = yield "part", flower, targets & flower
        dags = self.graph.count(flower)
        loss = own.loss * weight
        count = own.source_nodes * weight
        joiners = {border: (count, count * border.bit_count())}
        for branch, inner, others in links:
            sums = yield "branch", branch, inner, targets & branch
            loss += dags * others * sums.loss
            if inner & flower & targets:
                continue
            ways = yield "in_source", flower, inner & flower, targets & flower
            ways *= others
            for above, (count, arrows) in sums.joiners.items():
                a, b = joiners.get(above & border, (0, 0))
                joiners[above & border] = a + ways * count, b + ways * arrows
        return _BranchSums(loss, joiners)

    def _in_source(
        self, nodes: int, wanted: int, targets: int
    ) -> Generator[_Call, Any, int]:
        """Count a part's DAGs whose source holds a clique of non-targets."""
        if not targets:
            return self.graph.count(nodes)
        total = 0
        for copies, (clique, ways, links) in self.starts(nodes, targets | wanted):
            self.graph.clock.check()
            early = wanted  # the nodes of the start that must precede all its targets
            rest = wanted & ~clique
            if rest:
                branch, early, ways = next(x for x in links if x.branch & rest)
                if early & targets:
                    continue
                ways *= yield "in_sources", branch, early, rest, targets & branch
            t = (clique & targets).bit_count()
            orders = factorial(clique.bit_count()) // comb(early.bit_count() + t, t)
            total += copies * ways * orders
        return total

    def _in_sources(
        self, nodes: int, border: int, wanted: int, targets: int
    ) -> Generator[_Call, Any, int]:
        """Count a branch's orientations with no target on the way to ``wanted``."""
        flower, ways, links = self._first_flower(nodes, border)
        rest = wanted & ~flower
        if rest:
            branch, inner, ways = next(x for x in links if x.branch & rest)
            wanted = inner & flower
            if wanted & targets:
                return 0
            ways *= yield "in_sources", branch, inner, rest, targets & branch
        own: int = yield "in_source", flower, wanted, targets & flower
        return ways * own

    def joining_orders(self, shape: tuple[int, ...]) -> tuple[int, int]:
        """Count the orders of a start in which a flower joins it, and sum |Q|.

        The start has k nodes, t of them targets. The border has s nodes, and a of
        those point into the flower, among them all u targets of the border. Q is
        the order up to the last of these u. It must lie among the a, and the rest of
        the border must come before any other target.
        """
        found = self._order_counts.get(shape)
        if found is None:
            k, t, s, a, u = shape
            orders = settled = 0
            for q in range(u, a + 1) if u else [0]:
                ways = comb(a - u, q - u) * u * factorial(q - 1) if u else 1
                ways *= factorial(k - q) // comb(s - q + t - u, t - u)
                orders = orders + ways
                settled = settled + ways * q
            found = self._order_counts.keep(shape, (orders, settled), 3)
        return found

    def starts(self, nodes: int, distinguished: int) -> list[tuple[int, _Split]]:
        """Return the starts up to twins, each with its signed number of copies.

        The ``distinguished`` nodes count as having no twins.
        """
        swappable = nodes & self._twinned & ~distinguished
        starts = self._signed.get((nodes, swappable))
        if starts is None:
            tree = self.graph.clique_tree(nodes)
            starts = []
            separators = [tree.separator[c] for c in range(1, len(tree))]
            first: dict[tuple[int, ...], int] = {}
            signs = Counter[int]()
            for sign, cliques in (1, tree.cliques()), (-1, separators):
                for clique in map(mask_of, cliques):
                    twins = sorted([self._twin[v] for v in bits(clique & swappable)])
                    alike = first.setdefault((clique & ~swappable, *twins), clique)
                    signs[alike] += sign
            for clique, sign in signs.items():
                self.graph.clock.check()
                starts.append((sign, self._split(nodes, clique, 0)))
            size = sum(4 + 4 * len(start.links) for _, start in starts)
            self._signed.keep((nodes, swappable), starts, size)
        return starts

    def _first_flower(self, nodes: int, border: int) -> _Split:
        """Return a branch's flower, with the branches beyond it."""
        return self._split(nodes, self.graph.common(border, nodes), border)

    def _split(self, nodes: int, first: int, border: int) -> _Split:
        split = self._splits.get((nodes, first, border))
        if split is None:
            graph = self.graph
            branches = graph.branches(nodes & ~first, first | border)
            ways = [prod(map(graph.count, graph.flowers(*b))) for b in branches]
            weight = prod(ways)
            pairs = zip(branches, ways, strict=True)
            links = [Link(*branch, weight // own) for branch, own in pairs]
            split = _Split(first, weight, links)
            self._splits.keep((nodes, first, border), split, 4 + 4 * len(links))
        return split
