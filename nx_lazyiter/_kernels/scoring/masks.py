"""Node sets as bit masks, and the clique tree of such a set."""

from collections.abc import Callable, Iterable, Iterator, Sequence


def bits(mask: int) -> Iterator[int]:
    """Yield the nodes of a mask, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(nodes: Iterable[int]) -> int:
    """Return the mask of some distinct nodes."""
    return sum(1 << v for v in nodes)


Step = tuple[int, int, int]  # into a clique, from a clique, across a separator


class MaskTree:
    """A clique tree that can be walked outwards from any clique.

    Once a clique S is known to come first, the maximal cliques that hang together
    across separators larger than S make one chain component, less S: a *flower*.
    Each edge that leaves a flower starts another, with its separator in place of S.

    ``earlier[v]`` is the mask of the neighbours below ``v``, which form a clique.
    Separate pieces are joined by empty separators.
    """

    def __init__(self, earlier: Sequence[int], nodes: int) -> None:
        cliques: list[int] = []
        steps: list[list[Step]] = []  # out of each clique, first the one to its parent
        home = {-1: 0}
        for v in bits(nodes):
            below = earlier[v] & nodes
            c = home[below.bit_length() - 1]
            if below and below == cliques[c]:
                cliques[c] |= 1 << v
            else:
                parent, c = c, len(cliques)
                cliques.append(below | 1 << v)
                steps.append([(parent, c, below)] if c else [])
                if c:
                    steps[parent].append((c, parent, below))
            home[v] = c
        self.cliques, self._steps = cliques, steps

    def flowers(self, first: int) -> list[int]:
        """List the chain components after a first clique, in topological order."""
        c = next(c for c, clique in enumerate(self.cliques) if not first & ~clique)
        flowers, todo = [], [(c, -1, first)]
        for step in todo:
            flower, exits = self._flower(step)
            flowers.append(flower)
            todo += exits
        return flowers if flowers[0] else flowers[1:]

    def flower_finder(self) -> Callable[[int, int], tuple[int, ...]]:
        """Return a quicker `flowers`, for many first cliques, that omits lone nodes.

        It also takes the number of a maximal clique that holds the first. What lies
        beyond a tree edge is the same for all of them, so it is found once.
        """
        beyond: dict[Step, tuple[int, ...]] = {}

        def gather(step: Step) -> tuple[int, ...]:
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
        base = step[2]
        nodes, inside, exits = 0, [step], []
        for c, came_from, _ in inside:
            nodes |= self.cliques[c]
            for onwards in self._steps[c]:
                if onwards[0] != came_from:
                    separator = onwards[2]
                    if separator & base == base != separator:
                        inside.append(onwards)
                    else:
                        exits.append(onwards)
        return nodes ^ base, exits
