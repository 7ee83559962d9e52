"""A clique tree, annotated with the edges that get oriented if each clique comes first.

One pass up the tree and one pass down give these numbers for every root at once, which
is known as rerooting. The time is at most quadratic in the number of cliques.

Nodes are coloured so that those of a clique differ. A subset of a clique is then a mask
of colours, and means the same in any clique that holds it. So masks are only as long as
the largest clique, however large the graph.

For clique trees, see J. R. S. Blair and B. Peyton, "An introduction to chordal graphs
and clique trees", in Graph Theory and Sparse Matrix Computation, 1993.
"""

from ...chordal.colouring import first_fit
from ...component import Component
from ...support.clock import Clock
from ...support.masks import mask_of

MOST_INTERSECTIONS, MOST_PAIRS = 2**16, 2**24  # at one clique, and to meet at once

# For each intersection, what the cliques that hold it add to the highest of them:
# nodes, and edges that are oriented beyond.
Intersections = dict[int, tuple[int, int]]


class AnnotatedCliqueTree:
    """A component's clique tree, with the edges that are oriented beyond each edge.

    Clique ``c`` has the nodes ``node[c][colour]``, and the masks ``clique[c]`` and
    ``separator[c]``. If the side of its parent comes first, ``below[c]`` edges get
    oriented at and below ``c``; if its own side does, ``above[c]`` on the other side.

    ``rewards[c]`` lists each separator within ``c``, with the edges that are oriented
    in the branches that it borders, apart from the branch of ``c``. Those stay
    undirected if the separator lies among a target's parents.
    """

    def __init__(self, component: Component, clock: Clock) -> None:
        self.tree = tree = component.clique_tree(range(component.n))
        colour = first_fit(range(component.n), component.earlier, {})
        clock.check()
        self.node = [
            {colour[u]: u for u in (*component.earlier[v], v)} for v in tree.last
        ]
        self.clique = list(map(mask_of, self.node))
        self.separator = [
            mask_of(map(colour.__getitem__, component.earlier[v])) for v in tree.first
        ]
        self._clock = clock
        self.below = [0] * len(tree)
        self.above = [0] * len(tree)
        self.under = [0] * len(tree)  # the sum of below[] over a clique's children
        self.rewards: list[list[tuple[int, int]]] = [[] for _ in tree.parent]
        # Equal separators have the same parent. Those of one parent are taken together.
        self.children: list[dict[int, list[int]]] = [{} for _ in tree.parent]
        for c in range(1, len(tree)):
            self.children[tree.parent[c]].setdefault(self.separator[c], []).append(c)
        self._fill()

    def intersections(self) -> tuple[list[tuple[int, Intersections]], set[int]]:
        """List the intersections of cliques by the highest clique that holds them.

        Those within the cliques of the second result are too many, and are incomplete.
        """
        tree = self.tree
        tops = []
        crowded = set()
        families = [{clique: (0, 0)} for clique in self.clique]
        for c in range(len(tree) - 1, -1, -1):
            # Invariant: a family holds the intersections of a clique with those below.
            family = families.pop()
            separator = self.separator[c]
            p = tree.parent[c]
            # An intersection within the separator has more cliques above, so it waits.
            tops.append((c, {i: sums for i, sums in family.items() if i & ~separator}))
            if c and p not in crowded:
                adds = tree.size[c] - tree.shared[c], self.under[c] - self.below[c]
                own = _meet(family, {separator: adds}, self._clock) | {-1: (0, 0)}
                if len(families[p]) <= min(MOST_INTERSECTIONS, MOST_PAIRS // len(own)):
                    families[p] = _meet(families[p], own, self._clock)
                else:
                    crowded.add(p)
                    families[p] = {self.clique[p]: (0, 0)}
        return tops, crowded

    def _oriented(self, flower: list[int], in_base: int) -> int:
        """Count the edges oriented into a flower, and below it."""
        size = self.tree.size
        shared = self.tree.shared
        under = self.under
        below = self.below
        top = flower[0]
        total = in_base * (size[top] - in_base) + under[top]
        for c in flower[1:]:
            total += in_base * (size[c] - shared[c]) + under[c] - below[c]
        return total

    def _fill(self) -> None:
        tree = self.tree
        below = self.below
        above = self.above
        rewards = self.rewards
        flowers = {}
        for c in range(len(tree) - 1, 0, -1):
            self._clock.check()
            flowers[c] = tree.flower(c, tree.separator[c]) if self.children[c] else [c]
            below[c] = self._oriented(flowers[c], tree.shared[c])
            self.under[tree.parent[c]] += below[c]
        # Invariant: rewards[p] holds every separator within p that hangs from higher
        # up, and those that hang from p and are smaller than the present one.
        for p, by_separator in enumerate(self.children):
            for base in sorted(by_separator, key=int.bit_count):
                self._clock.check()
                children = by_separator[base]
                flower = tree.flower(p, tree.separator[children[0]])
                whole = self._oriented(flower, base.bit_count()) + above[p]
                # All branches of the separator, less those with a smaller border.
                full = whole - sum([r for s, r in rewards[p] if not s & ~base])
                reward = sum([below[c] for c in children])
                for c in flower:
                    rewards[c].append((base, reward))
                for child in children:
                    above[child] = whole - below[child]
                    for c in flowers.pop(child):
                        rewards[c].append((base, full - below[child]))


def _meet(first: Intersections, second: Intersections, clock: Clock) -> Intersections:
    """Intersect each with each. Of those that come out equal, keep the most nodes."""
    found: Intersections = {}
    for j, (more, further) in second.items():
        clock.check()
        for i, (nodes, beyond) in first.items():
            meet = i & j
            if meet and (meet not in found or found[meet][0] < nodes + more):
                found[meet] = nodes + more, beyond + further
    return found
