"""The arrows that prior knowledge leaves between the nodes of one component.

They are stored as bit masks. A query takes one mask operation for each set of nodes
that have the same arrows. For such graphs, known as MPDAGs, see C. Meek, "Causal
inference and causal explanation with background knowledge", UAI 1995.
"""

from collections.abc import Iterable, Iterator

_ALL_NODES = -1  # As a mask, it has every bit set.


class KnownArrows:
    """Each *marked* node's parents and children, as masks. Other nodes touch no arrow.

    The graph is closed under Meek's rules, so within a clique the arrows are a partial
    order. Knowledge tends to come in blocks, so loops step through *kinds*: sets of
    nodes with the same parents and the same children.
    """

    def __init__(self, arrows: Iterable[tuple[int, int]] = ()) -> None:
        self.parents: dict[int, int] = {}
        self.children: dict[int, int] = {}
        for u, v in arrows:
            self.parents[v] = self.parents.get(v, 0) | (1 << u)
            self.children[u] = self.children.get(u, 0) | (1 << v)

        # Every marked node gets an entry in both tables, so the keys of either one are
        # the marked nodes.
        kinds: dict[tuple[int, int], int] = {}
        for v in self.parents.keys() | self.children.keys():
            parents = self.parents.setdefault(v, 0)
            children = self.children.setdefault(v, 0)
            role = (parents, children)
            kinds[role] = kinds.get(role, 0) | (1 << v)
        self._kind = {v: kinds[self.parents[v], self.children[v]] for v in self.parents}
        self.marked = sum(kinds.values())  # Kinds are disjoint, so this is their union.

    def __bool__(self) -> bool:
        return bool(self.marked)

    def kinds(self, nodes: int) -> Iterator[tuple[int, int, int]]:
        """Split the marked ``nodes`` into kinds, each with its parents and children."""
        nodes &= self.marked
        while nodes:
            highest = nodes.bit_length() - 1
            kind = self._kind[highest] & nodes
            yield kind, self.parents[highest], self.children[highest]
            nodes ^= kind

    def parents_of(self, nodes: int) -> int:
        """Return the nodes with an arrow into any of ``nodes``."""
        found = 0
        for _, parents, _ in self.kinds(nodes):
            found |= parents
        return found

    def lie_in(self, nodes: int) -> bool:
        """Tell whether an arrow has both ends among ``nodes``."""
        return any(parents & nodes for _, parents, _ in self.kinds(nodes))

    def role(self, v: int, nodes: int = _ALL_NODES) -> tuple[int, int]:
        """Return the parents and the children of ``v`` among ``nodes``."""
        return self.parents.get(v, 0) & nodes, self.children.get(v, 0) & nodes
