"""The maximal cliques of a chordal graph, joined into a tree."""

from collections.abc import Callable, Iterable


class CliqueTree:
    """A rooted clique tree for each connected component.

    Clique ``c`` is ``separator[c]``, which it shares with ``parent[c]``, and the
    nodes ``new[c]``. Parents have lower numbers than their children. A root has
    parent -1 and an empty separator.

    Invariant: a separator holds a node that is new in the parent, so the parent is
    the highest clique that contains it.

    Parameters
    ----------
    steps
        For each node of a perfect order: the node, its latest earlier neighbour
        (-1 if none) and its number of earlier neighbours.
    earlier
        Gives a node's earlier neighbours.
    """

    def __init__(
        self,
        steps: Iterable[tuple[int, int, int]],
        earlier: Callable[[int], frozenset[int]],
    ) -> None:
        parent: list[int] = []
        children: list[list[int]] = []
        separator: list[frozenset[int]] = []
        new: list[list[int]] = []
        size: list[int] = []
        home = {-1: -1}  # the clique in which each node is new
        for v, last, degree in steps:
            c = home[last]
            if degree and degree == size[c]:  # v is adjacent to all of c, so joins it
                home[v] = c
                new[c].append(v)
                size[c] += 1
                continue
            home[v] = len(size)
            if degree:
                children[c].append(len(size))
            parent.append(c)
            children.append([])
            separator.append(earlier(v))
            new.append([v])
            size.append(degree + 1)
        self.parent, self.children, self.separator = parent, children, separator
        self.new, self.size = new, size

    def __len__(self) -> int:
        return len(self.size)

    def clique(self, c: int) -> frozenset[int]:
        """Return the nodes of clique ``c``."""
        return self.separator[c].union(self.new[c])

    def flower(self, top: int, base: frozenset[int]) -> list[int]:
        """List ``top`` and the cliques below it across separators larger than ``base``.

        Parents come before their children. Less ``base``, these cliques make one
        chain component once ``base`` is known to come first.
        """
        children, separator = self.children, self.separator
        flower = [top]
        for c in flower:
            for child in children[c]:
                if base < separator[child]:
                    flower.append(child)  # noqa: PERF401 - a comprehension is slower
        return flower
