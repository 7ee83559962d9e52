"""A partially directed graph (PDAG), in which an edge can be oriented and reset again.

Either step takes constant time.
"""

from ..support.arcs import Arcs


class PDAG:
    """Each node's parents, children and undirected neighbours (``lines``).

    ``adjacent[v]`` is all three and ``v`` itself, and never changes.
    """

    def __init__(self, arrows: Arcs, lines: Arcs) -> None:
        self.n = arrows.n
        self.children = [set(row) for row in arrows.rows()]
        self.lines = [set(row) for row in lines.rows()]
        self.parents: list[set[int]] = [set() for _ in range(self.n)]
        for u, v in arrows.pairs():
            self.parents[v].add(u)
        self.adjacent = [
            {v, *self.parents[v], *self.children[v], *self.lines[v]}
            for v in range(self.n)
        ]
        self.trail: list[tuple[int, int]] = []  # the edges oriented so far, in order

    def orient(self, u: int, v: int) -> None:
        """Turn ``u - v`` into ``u -> v``."""
        self.lines[u].remove(v)
        self.lines[v].remove(u)
        self.children[u].add(v)
        self.parents[v].add(u)
        self.trail.append((u, v))

    def undo(self, length: int) -> None:
        """Go back to when the trail had this length."""
        lines = self.lines
        children = self.children
        parents = self.parents
        for u, v in self.trail[length:]:
            lines[u].add(v)
            lines[v].add(u)
            children[u].remove(v)
            parents[v].remove(u)
        del self.trail[length:]
