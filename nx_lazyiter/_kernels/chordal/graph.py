"""A connected chordal graph, numbered along a perfect order.

In a *perfect order*, each node's earlier neighbours form a clique; it is the reverse of
a perfect elimination ordering. The graph is stored as those earlier neighbours, and
every other view is derived on first use, in linear time.

See J. R. S. Blair and B. Peyton, "An introduction to chordal graphs and clique trees",
in Graph Theory and Sparse Matrix Computation, 1993.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Self

from ..support.masks import Nodes, bits
from .cliquetree import CliqueTree
from .known import KnownArrows

_NO_ARROWS = KnownArrows()


class ChordalGraph:
    """A connected chordal graph on 0, 1, 2, ..., some of whose edges may be ``known``.

    Rising order is a perfect order, and known arrows point upwards. So it gives a DAG
    of the class, here and on any subset of the nodes.

    ``earlier[v]`` lists the neighbours below ``v``, rising. ``members[v]`` is the
    number that ``v`` has in the whole graph, and decides ties. ``edges`` counts the
    undirected edges.
    """

    def __init__(
        self,
        members: list[int],
        earlier: list[list[int]],
        known: KnownArrows = _NO_ARROWS,
    ) -> None:
        self.members = members
        self.earlier = earlier
        self.known = known
        self.n = len(members)
        adjacent_pairs = sum(map(len, earlier))
        arrows = sum(map(int.bit_count, known.parents.values()))
        self.edges = adjacent_pairs - arrows
        self.is_tree = adjacent_pairs == self.n - 1

    @classmethod
    def from_edges(cls, edges: Sequence[tuple[int, int]]) -> Self:
        """Build one for an example, from rising pairs along a perfect order."""
        n = max(v for _, v in edges) + 1
        earlier: list[list[int]] = [[] for _ in range(n)]
        for u, v in sorted(edges):
            earlier[v].append(u)
        return cls(list(range(n)), earlier)

    @cached_property
    def nodes(self) -> Nodes:
        """All of them."""
        return frozenset(range(self.n))

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """The neighbours of each node, across known arrows too."""
        return _both_ways(self.earlier)

    @cached_property
    def degree(self) -> list[int]:
        """The number of those neighbours."""
        later = Counter(chain.from_iterable(self.earlier))
        return [len(row) + later.get(v, 0) for v, row in enumerate(self.earlier)]

    @cached_property
    def clique_number(self) -> int:
        """The number of nodes in a largest clique."""
        return 1 + max(map(len, self.earlier))

    @cached_property
    def earlier_lines(self) -> list[list[int]]:
        """As ``earlier``, across undirected edges only."""
        rows = self.earlier.copy()
        for v, parents in self.known.parents.items():
            undirected = set(rows[v]).difference(bits(parents))
            rows[v] = sorted(undirected)
        return rows

    @cached_property
    def lines(self) -> list[set[int]]:
        """The neighbours of each node across undirected edges."""
        return _both_ways(self.earlier_lines) if self.known else self.neighbours

    @cached_property
    def twin(self) -> list[int]:
        """For each node, the lowest that can swap with it and leave the graph as is."""
        # Twins have the same known arrows. If they are not adjacent, they have the same
        # open neighbourhood, and if they are adjacent, the same closed one.
        first_with: dict[tuple[frozenset[int], tuple[int, int]], int] = {}
        twin = []
        for v, row in enumerate(self.neighbours):
            role = self.known.role(v)
            open_twin = first_with.setdefault((frozenset(row), role), v)
            closed_twin = first_with.setdefault((frozenset(row | {v}), role), v)
            twin.append(min(open_twin, closed_twin))
        return twin

    def is_covered_by(self, nodes: Iterable[int]) -> bool:
        """Tell whether every undirected edge has an end among ``nodes``."""
        cover = set(nodes)
        for v, row in enumerate(self.earlier_lines):
            if v not in cover and not cover.issuperset(row):
                return False
        return True

    def subgraph(self, nodes: Sequence[int]) -> Self:
        """Return the connected subgraph on some rising nodes, renumbered from 0."""
        if len(nodes) == self.n:
            return self
        number = {v: i for i, v in enumerate(nodes)}
        earlier = []
        for v in nodes:
            row = [number[u] for u in self.earlier[v] if u in number]
            earlier.append(row)

        arrows = []
        for v in number.keys() & self.known.parents:
            parents = bits(self.known.parents[v])
            arrows += [(number[u], number[v]) for u in parents if u in number]

        members = [self.members[v] for v in nodes]
        return type(self)(members, earlier, KnownArrows(arrows))

    def clique_tree(self, nodes: Iterable[int]) -> CliqueTree:
        """Return the clique trees of the subgraph on ``nodes``."""
        inside = set(nodes)
        if len(inside) == self.n:
            rows = dict(enumerate(self.earlier))
        else:
            earlier = self.earlier
            rows = {}
            for v in sorted(inside):
                rows[v] = [u for u in earlier[v] if u in inside]

        # A row rises, so it ends with the node's latest earlier neighbour.
        steps = ((v, row[-1] if row else -1, len(row)) for v, row in rows.items())
        return CliqueTree(steps, lambda v: frozenset(rows[v]))


def _both_ways(earlier: list[list[int]]) -> list[set[int]]:
    """Return each node's neighbours, given only the earlier ones."""
    neighbours = [set(row) for row in earlier]
    for v, row in enumerate(earlier):
        for u in row:
            neighbours[u].add(v)
    return neighbours
