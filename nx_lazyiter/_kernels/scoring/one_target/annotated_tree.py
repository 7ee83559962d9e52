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

MOST_INTERSECTIONS = 2**16  # at one clique
MOST_PAIRS = 2**24  # of intersections, to meet at once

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
        tree = component.clique_tree(range(component.n))
        self.tree = tree
        self._clock = clock

        # A clique is its last node with that node's earlier neighbours. Its separator
        # is the earlier neighbours of its first new node.
        earlier = component.earlier
        colour = first_fit(range(component.n), earlier, {})
        clock.check()
        self.node = [{colour[u]: u for u in (*earlier[v], v)} for v in tree.last]
        self.clique = list(map(mask_of, self.node))
        self.separator = [mask_of([colour[u] for u in earlier[v]]) for v in tree.first]

        # Equal separators have the same parent. Those of one parent are taken together.
        self.children: list[dict[int, list[int]]] = [{} for _ in tree.parent]
        for c in range(1, len(tree)):
            by_separator = self.children[tree.parent[c]]
            by_separator.setdefault(self.separator[c], []).append(c)

        self.below = [0] * len(tree)
        self.under = [0] * len(tree)  # the sum of below[] over a clique's children
        flowers = self._pass_up()

        self.above = [0] * len(tree)
        self.rewards: list[list[tuple[int, int]]] = [[] for _ in tree.parent]
        self._pass_down(flowers)

    def intersections(self) -> tuple[dict[int, Intersections], set[int]]:
        """List the intersections of cliques by the highest clique that holds them.

        Those within the cliques of the second result are too many, and are incomplete.
        """
        tree = self.tree
        by_top = {}
        crowded = set()
        families = [{clique: (0, 0)} for clique in self.clique]
        for c in reversed(range(len(tree))):
            # Invariant: a family holds the intersections of a clique with those below.
            family = families.pop()
            separator = self.separator[c]
            parent = tree.parent[c]

            # An intersection within the separator has more cliques above, so it waits.
            by_top[c] = {
                meet: sums for meet, sums in family.items() if meet & ~separator
            }
            if c == 0 or parent in crowded:
                continue

            # If c holds an intersection too, it adds its new nodes, and only the edges
            # under it still lie beyond. The mask -1 has every bit set, so it stands for
            # intersecting with no clique at or below c.
            new_nodes = tree.size[c] - tree.shared[c]
            change_beyond = self.under[c] - self.below[c]
            sent = _meet(family, {separator: (new_nodes, change_beyond)}, self._clock)
            sent[-1] = (0, 0)

            most = min(MOST_INTERSECTIONS, MOST_PAIRS // len(sent))
            if len(families[parent]) <= most:
                families[parent] = _meet(families[parent], sent, self._clock)
            else:
                crowded.add(parent)
                families[parent] = {self.clique[parent]: (0, 0)}
        return by_top, crowded

    def _oriented(self, flower: list[int], in_base: int) -> int:
        """Count the edges oriented into a flower, and below it."""
        size = self.tree.size
        shared = self.tree.shared
        under = self.under
        below = self.below

        # Every node of the flower gets an arrow from every node of the base. A lower
        # clique of the flower was counted in under[] as if it began a flower of its
        # own, so its below[] is taken off again.
        top = flower[0]
        total = in_base * (size[top] - in_base) + under[top]
        for c in flower[1:]:
            total += in_base * (size[c] - shared[c]) + under[c] - below[c]
        return total

    def _pass_up(self) -> dict[int, list[int]]:
        """Fill in ``below`` and ``under``. Return the flower below each separator."""
        tree = self.tree
        below = self.below
        flowers = {}
        for c in range(len(tree) - 1, 0, -1):
            self._clock.check()
            flowers[c] = tree.flower(c, tree.separator[c]) if self.children[c] else [c]
            below[c] = self._oriented(flowers[c], tree.shared[c])
            self.under[tree.parent[c]] += below[c]
        return flowers

    def _pass_down(self, flowers: dict[int, list[int]]) -> None:
        """Fill in ``above`` and ``rewards``, given the flower below each separator."""
        tree = self.tree
        below = self.below
        above = self.above
        rewards = self.rewards

        # Invariant: rewards[p] holds every separator within p that hangs from higher
        # up, and those that hang from p and are smaller than the present one.
        for p, by_separator in enumerate(self.children):
            for base in sorted(by_separator, key=int.bit_count):
                self._clock.check()
                children = by_separator[base]

                # If the separator comes first, ``whole`` edges are oriented in all its
                # branches, and ``full`` in those whose border is all of it.
                upper_flower = tree.flower(p, tree.separator[children[0]])
                whole = self._oriented(upper_flower, base.bit_count()) + above[p]
                smaller = [
                    reward for border, reward in rewards[p] if not border & ~base
                ]
                full = whole - sum(smaller)

                # Those are the branch of p, and one for each child. The reward at a
                # clique leaves out the clique's own branch.
                in_children = sum([below[c] for c in children])
                for c in upper_flower:
                    rewards[c].append((base, in_children))
                for child in children:
                    above[child] = whole - below[child]
                    for c in flowers.pop(child):
                        rewards[c].append((base, full - below[child]))


def _meet(first: Intersections, second: Intersections, clock: Clock) -> Intersections:
    """Intersect each with each. Of those that come out equal, keep the most nodes."""
    found: Intersections = {}
    for other, (more_nodes, more_beyond) in second.items():
        clock.check()
        for own, (nodes, beyond) in first.items():
            meet = own & other
            if not meet:
                continue

            # The most nodes come from taking every clique that holds the intersection.
            if meet in found:
                most_nodes, _ = found[meet]
                if most_nodes >= nodes + more_nodes:
                    continue
            found[meet] = (nodes + more_nodes, beyond + more_beyond)
    return found
