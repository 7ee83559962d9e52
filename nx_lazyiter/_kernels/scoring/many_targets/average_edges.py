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
    source_nodes: int  # the nodes of the source that are no targets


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

        # A start stands for all that differ from it only in nodes that have a twin.
        self._twinned = memos.once("twinned", self._find_twinned)

    def _find_twinned(self) -> int:
        """Return the mask of the nodes that have a twin."""
        twinned = set[int]()
        for v, twin in enumerate(self._twin):
            if twin != v:
                twinned.update((v, twin))
        return mask_of(twinned)

    def loss_of(self, nodes: int, targets: int, cutoff: float) -> int:
        sums: _Sums = self.call("part", nodes, targets)
        return sums.loss

    def call(self, *call: Any) -> Any:
        """Run ``part``, ``branch``, ``in_source`` or ``in_sources``, by its name."""

        def solve(call: _Call) -> Any:
            name = call[0]
            arguments = call[1:]
            method = getattr(self, f"_{name}")
            return method(*arguments)

        memo = self.query.memos["sums of edges"]
        return recall(call, solve, memo, self.graph.clock)

    def _part(self, nodes: int, targets: int) -> Generator[_Call, Any, _Sums]:
        """Sum over the starts of a part: their own edges, and their branches'."""
        if not targets:  # on every DAG, the whole part is the source
            dags = self.graph.count(nodes)
            return _Sums(dags * self.graph.edges(nodes), dags * nodes.bit_count())

        loss = 0
        source_nodes = 0
        for copies, (clique, weight, links) in self.starts(nodes, targets):
            self.graph.clock.check()
            weight *= copies
            k = clique.bit_count()
            t = (clique & targets).bit_count()
            orders = factorial(k)

            # Two non-targets have no target between them in 2 of every t + 2 orders.
            loss += weight * (orders * 2 * comb(k - t, 2) // (t + 2))
            # A non-target precedes every target in 1 of every t + 1 orders.
            source_nodes += weight * (orders * (k - t) // (t + 1))

            for branch, border, others in links:
                sums = yield "branch", branch, border, targets & branch
                others *= copies
                s = border.bit_count()
                border_targets = border & targets

                # The edges within the branch's flowers do not depend on the order.
                term = orders * sums.loss

                # A node that joins keeps its edges to its flower's base, apart from
                # those to Q, the order up to the last target of the border. It can
                # join only if all of Q points into its flower.
                for above, (count, arrows) in sums.joiners.items():
                    if border_targets & ~above:
                        continue
                    shape = (k, t, s, above.bit_count(), border_targets.bit_count())
                    joining, q_sizes = self.joining_orders(shape)
                    term += joining * arrows - q_sizes * count
                    if not border_targets:  # Q is empty, so the node joins the source
                        source_nodes += others * joining * count
                loss += others * term
        return _Sums(loss, source_nodes)

    def _branch(
        self, nodes: int, border: int, targets: int
    ) -> Generator[_Call, Any, _BranchSums]:
        """Sum over a branch: its first flower is a part, and the rest are branches."""
        # Each DAG of the flower goes with ``weight`` ways to orient the rest. Its
        # source can join the border, all of which points into it.
        flower, weight, links = self._first_flower(nodes, border)
        own = yield "part", flower, targets & flower
        loss = own.loss * weight
        count = own.source_nodes * weight
        joiners = {border: (count, count * border.bit_count())}

        dags = self.graph.count(flower)
        for branch, inner_border, others in links:
            sums = yield "branch", branch, inner_border, targets & branch
            loss += dags * others * sums.loss

            # The nodes of a further branch can join only on the DAGs of the flower
            # whose source holds all the nodes on the way, none of them a target.
            on_the_way = inner_border & flower
            if on_the_way & targets:
                continue
            unblocked = yield "in_source", flower, on_the_way, targets & flower
            ways = unblocked * others
            for inner_above, (count, arrows) in sums.joiners.items():
                above = inner_above & border
                old_count, old_arrows = joiners.get(above, (0, 0))
                joiners[above] = (old_count + ways * count, old_arrows + ways * arrows)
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

            # The wanted nodes outside the start are adjacent, so they lie in one
            # branch. The source reaches them only if it holds that branch's border.
            rest = wanted & ~clique
            if rest:
                branch, early, ways = next(link for link in links if link.branch & rest)
                if early & targets:
                    continue
                unblocked = yield "in_sources", branch, early, rest, targets & branch
                ways *= unblocked

            # Of the ways to interleave the early nodes with the t targets, just one
            # has all the early nodes first.
            t = (clique & targets).bit_count()
            interleavings = comb(early.bit_count() + t, t)
            orders = factorial(clique.bit_count()) // interleavings
            total += copies * ways * orders
        return total

    def _in_sources(
        self, nodes: int, border: int, wanted: int, targets: int
    ) -> Generator[_Call, Any, int]:
        """Count a branch's orientations with no target on the way to ``wanted``."""
        flower, ways, links = self._first_flower(nodes, border)

        # If some wanted nodes lie in a further branch, the first flower's source has to
        # hold its share of that branch's border.
        rest = wanted & ~flower
        if rest:
            branch, inner, ways = next(link for link in links if link.branch & rest)
            wanted = inner & flower
            if wanted & targets:
                return 0
            unblocked = yield "in_sources", branch, inner, rest, targets & branch
            ways *= unblocked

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
        if found is not None:
            return found

        k, t, s, a, u = shape
        longest = a if u else 0  # with no target in the border, Q is empty
        orders = 0
        q_sizes = 0
        for q in range(u, longest + 1):
            # Q takes q - u of the a - u non-targets, and ends in one of the u targets.
            beginnings = comb(a - u, q - u) * u * factorial(q - 1) if u else 1

            # Of the ways to interleave the other s - q nodes of the border with the
            # other t - u targets, just one has those of the border first.
            interleavings = comb((s - q) + (t - u), t - u)
            endings = factorial(k - q) // interleavings

            ways = beginnings * endings
            orders += ways
            q_sizes += ways * q
        return self._order_counts.keep(shape, (orders, q_sizes), weight=3)

    def starts(self, nodes: int, distinguished: int) -> list[tuple[int, _Split]]:
        """Return the starts up to twins, each with its signed number of copies.

        The ``distinguished`` nodes count as having no twins.
        """
        swappable = nodes & self._twinned & ~distinguished
        starts = self._signed.get((nodes, swappable))
        if starts is not None:
            return starts

        # A maximal clique counts 1, and a separator -1 for each of its tree edges.
        tree = self.graph.clique_tree(nodes)
        separators = [tree.separator[c] for c in range(1, len(tree))]
        signed = [(1, tree.cliques()), (-1, separators)]

        # Starts are alike if they differ only in which twins they hold. The first of
        # them is credited with all.
        first: dict[tuple[int, ...], int] = {}
        copies = Counter[int]()
        for sign, cliques in signed:
            for clique in map(mask_of, cliques):
                twins = sorted([self._twin[v] for v in bits(clique & swappable)])
                likeness = (clique & ~swappable, *twins)
                representative = first.setdefault(likeness, clique)
                copies[representative] += sign

        starts = []
        border = 0  # nothing comes before a start
        for clique, number in copies.items():
            self.graph.clock.check()
            starts.append((number, self._split(nodes, clique, border)))
        room = sum(4 + 4 * len(start.links) for _, start in starts)
        return self._signed.keep((nodes, swappable), starts, room)

    def _first_flower(self, nodes: int, border: int) -> _Split:
        """Return a branch's flower, with the branches beyond it."""
        flower = self.graph.common(border, nodes)
        return self._split(nodes, flower, border)

    def _split(self, nodes: int, first: int, border: int) -> _Split:
        """Split ``nodes`` into ``first`` and the branches that come after it."""
        key = (nodes, first, border)
        split = self._splits.get(key)
        if split is not None:
            return split

        # Flowers are oriented independently, so their numbers of DAGs multiply.
        graph = self.graph
        branches = graph.branches(nodes & ~first, first | border)
        ways = []
        for branch, inner_border in branches:
            flowers = graph.flowers(branch, inner_border)
            ways.append(prod(map(graph.count, flowers)))
        weight = prod(ways)

        links = [
            Link(branch, inner_border, weight // own)
            for (branch, inner_border), own in zip(branches, ways, strict=True)
        ]
        split = _Split(first, weight, links)
        return self._splits.keep(key, split, 4 + 4 * len(links))
