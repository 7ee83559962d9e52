"""The clique tree of a chordal graph, built in one pass along a perfect order.

Its nodes are the maximal cliques, and the cliques that hold any one node form a
subtree. A *separator* is the intersection of two adjacent cliques. The tree takes O(n)
time, and the node sets are built only on demand.

See J. R. S. Blair and B. Peyton, "An introduction to chordal graphs and clique trees",
in Graph Theory and Sparse Matrix Computation, 1993.
"""

from collections.abc import Callable, Iterable

# A clique with more children than this gets an index of their separators' nodes.
_MANY_CHILDREN = 64


class _Separators(dict[int, frozenset[int]]):
    """Builds each set when it is first read. Counting needs only a few of them."""

    def __init__(
        self, first: list[int], earlier: Callable[[int], frozenset[int]]
    ) -> None:
        self._first = first
        self._earlier = earlier

    def __missing__(self, c: int) -> frozenset[int]:
        separator = self._earlier(self._first[c])
        self[c] = separator
        return separator


class CliqueTree:
    """A rooted clique tree for each connected component.

    Clique ``c`` has ``size[c]`` nodes: the ``shared[c]`` nodes of ``separator[c]``,
    which are in ``parent[c]`` too, and new ones from ``first[c]`` to ``last[c]``.
    Parents have lower numbers than their children. A root has parent -1 and an empty
    separator.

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
        shared: list[int] = []
        size: list[int] = []
        first: list[int] = []
        last: list[int] = []

        # home[v] is the clique in which v is new. The entry for -1 gives a node with
        # no earlier neighbour a clique with no parent.
        home = {-1: -1}
        for v, latest, degree in steps:
            # All the earlier neighbours of v lie in c. If they are the whole of c,
            # then v joins it. Otherwise they are the separator of a new clique.
            c = home[latest]
            if degree > 0 and degree == size[c]:
                home[v] = c
                last[c] = v
                size[c] += 1
            else:
                home[v] = len(size)
                parent.append(c)
                shared.append(degree)
                size.append(degree + 1)
                first.append(v)
                last.append(v)

        self.parent = parent
        self.shared = shared
        self.size = size
        self.first = first
        self.last = last
        self._earlier = earlier
        self.separator = _Separators(first, earlier)

        # These are filled on demand: each clique's children, the flower under each
        # separator, and for a clique and a node, the children that hold the node.
        self._children: list[list[int]] = []
        self._below: dict[int, list[int]] = {}
        self._holders: dict[int, dict[int, list[int]]] = {}

    def __len__(self) -> int:
        return len(self.size)

    def cliques(self) -> list[frozenset[int]]:
        """List the nodes of each clique."""
        return [self._earlier(v) | {v} for v in self.last]

    def flower(self, top: int, base: frozenset[int]) -> list[int]:
        """List ``top`` and the cliques below it across separators larger than ``base``.

        Parents come before their children. Less ``base``, these cliques make one
        flower.
        """
        if not self._children:
            self._children = self._find_children()
        children = self._children
        shared = self.shared
        separator = self.separator
        in_base = len(base)

        flower = [top]
        for c in flower:  # The list grows as it is read, like a queue.
            candidates = children[c]
            if in_base == 0:  # Every separator is larger than an empty base.
                flower += candidates
                continue
            if len(candidates) > _MANY_CHILDREN:
                candidates = self._children_near(c, base)
            for child in candidates:
                # Sizes go first, since they need no set to be built.
                if shared[child] > in_base and base < separator[child]:
                    flower.append(child)
        return flower

    def flowers_after(self, top: int, first: frozenset[int]) -> list[list[int]]:
        """List the cliques of each flower after ``first``, in topological order.

        ``top`` is the highest clique that holds ``first``.
        """
        # One flower begins at the top, and one at the upper end of each tree edge on
        # the way from there to the root.
        flowers = []
        c = top
        base = first
        while c >= 0:
            flowers.append(self.flower(c, base))
            base = self.separator[c]
            c = self.parent[c]

        # Every other flower begins at the lower end of an edge. It does not depend on
        # `first`, so it is kept for later calls.
        placed: set[int] = set()
        placed.update(*flowers)
        below = self._below
        for c in range(len(self)):
            if c not in placed:
                if c not in below:
                    below[c] = self.flower(c, self.separator[c])
                flowers.append(below[c])
                placed.update(below[c])
        return flowers

    def _find_children(self) -> list[list[int]]:
        """List the children of each clique."""
        children: list[list[int]] = [[] for _ in self.parent]
        for c, p in enumerate(self.parent):
            if p >= 0:
                children[p].append(c)
        return children

    def _children_near(self, c: int, base: frozenset[int]) -> list[int]:
        """List the children whose separators hold the rarest node of ``base``."""
        holders = self._holders.get(c)
        if holders is None:
            holders = {}
            for child in self._children[c]:
                for v in self.separator[child]:
                    holders.setdefault(v, []).append(child)
            self._holders[c] = holders

        # A separator that contains the base is in each of these lists.
        lists = [holders.get(v, []) for v in base]
        return min(lists, key=len)
