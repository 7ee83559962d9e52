"""One chain component, renumbered along a perfect order."""

from collections.abc import Iterable
from functools import cached_property

from .cliquetree import CliqueTree
from .count import count_dags


class Component:
    """A connected chordal graph on 0, 1, 2, ..., which is a perfect order of it.

    ``earlier[v]`` lists the neighbours below ``v``, rising. ``members[v]`` is the
    number that ``v`` has in the whole graph, and decides ties.
    """

    def __init__(self, members: list[int], earlier: list[list[int]]) -> None:
        self.members, self.earlier = members, earlier
        self.n = len(members)
        self.edges = sum(map(len, earlier))
        self.is_tree = self.edges == self.n - 1

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """The neighbours of each node."""
        neighbours = [set(row) for row in self.earlier]
        for v, row in enumerate(self.earlier):
            for u in row:
                neighbours[u].add(v)
        return neighbours

    @cached_property
    def size(self) -> int:
        """The number of DAGs in the class."""
        return count_dags(self.clique_tree(range(self.n)))

    @cached_property
    def twin(self) -> list[int]:
        """For each node, the lowest that can swap with it and leave the graph as is."""
        first: dict[frozenset[int], int] = {}
        return [
            min(
                first.setdefault(frozenset(row), v),
                first.setdefault(frozenset(row | {v}), v),
            )
            for v, row in enumerate(self.neighbours)
        ]

    def is_covered_by(self, nodes: Iterable[int]) -> bool:
        """Tell whether every edge has an end among ``nodes``."""
        cover = set(nodes)
        return all(
            v in cover or cover.issuperset(r) for v, r in enumerate(self.earlier)
        )

    def clique_tree(self, nodes: Iterable[int]) -> CliqueTree:
        """Return the clique trees of the subgraph on ``nodes``."""
        inside = set(nodes)
        rows = {v: [u for u in self.earlier[v] if u in inside] for v in sorted(inside)}
        return CliqueTree(
            ((v, row[-1] if row else -1, len(row)) for v, row in rows.items()),
            lambda v: frozenset(rows[v]),
        )
