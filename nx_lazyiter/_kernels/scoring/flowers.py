"""The chain components that follow a first clique, read off the clique tree.

Once a clique S is known to come first, the maximal cliques that hang together across
separators larger than S make one chain component, less S: a *flower*. Each tree edge
that leaves a flower starts another, with its separator in place of S.
"""

from collections.abc import Callable, Mapping

from ..chordal.cliquetree import CliqueTree
from ..support.clock import Clock

Step = tuple[int, int, int]  # into a clique, from a clique, across a separator


class Flowers:
    """Walks a clique tree outwards from any clique, with node sets as masks.

    ``earlier[v]`` is the mask of the neighbours below ``v``. Separate pieces are
    joined by empty separators.
    """

    def __init__(self, tree: CliqueTree, earlier: Mapping[int, int]) -> None:
        self.cliques = [earlier[v] | 1 << v for v in tree.last]
        # The steps out of each clique, first the one to its parent.
        self._steps = steps = [list[Step]()]
        for c in range(1, len(tree)):
            parent, separator = max(tree.parent[c], 0), earlier[tree.first[c]]
            steps.append([(parent, c, separator)])
            steps[parent].append((c, parent, separator))

    def after(self, first: int) -> list[int]:
        """List the chain components after a first clique, in topological order."""
        for c, clique in enumerate(self.cliques):  # noqa: B007
            if not first & ~clique:
                break
        flowers, todo = [], [(c, -1, first)]
        for step in todo:
            flower, exits = self._flower(step)
            flowers.append(flower)
            todo += exits
        return flowers if flowers[0] else flowers[1:]

    def finder(self, clock: Clock) -> Callable[[int, int], tuple[int, ...]]:
        """Return a quicker `after`, for many first cliques, that omits lone nodes.

        It also takes the number of a maximal clique that holds the first. What lies
        beyond a tree edge is the same for all of them, so it is found once.
        """
        beyond: dict[Step, tuple[int, ...]] = {}

        def gather(step: Step) -> tuple[int, ...]:
            clock.check()
            flower, exits = self._flower(step)
            parts = [flower] if flower & (flower - 1) else []
            for other in exits:
                parts += beyond[other]
            return tuple(parts)

        upwards = [steps[0] for steps in self._steps[1:]]
        for step in [(c, p, s) for p, c, s in reversed(upwards)] + upwards:
            beyond[step] = gather(step)
        return lambda first, c: gather((c, -1, first))

    def _flower(self, step: Step) -> tuple[int, list[Step]]:
        """Return the flower that a step enters, and the steps that leave it."""
        base, cliques, steps = step[2], self.cliques, self._steps
        nodes, inside, exits = 0, [step], []
        for c, came_from, _ in inside:
            nodes |= cliques[c]
            for onwards in steps[c]:
                if onwards[0] != came_from:
                    separator = onwards[2]
                    if separator & base == base != separator:
                        inside.append(onwards)
                    else:
                        exits.append(onwards)
        return nodes ^ base, exits
