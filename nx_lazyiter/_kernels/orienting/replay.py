"""The results of many plans on one fixed DAG, as a search needs for its scenarios.

`Replay` applies the one-pass rule of `chains` to bit masks, in O(n) steps for a plan.
`arrows_into` applies it to all single targets at once, in O(n^2) array operations. The
benchmark ``shortcuts`` shows what each buys over the plain rule.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..support.clock import Clock
from ..support.masks import bits


class Replay:
    """One DAG on masks, ready to say which parts some targets leave."""

    def __init__(self, adjacent: Sequence[int], order: list[int]) -> None:
        self._place = {v: i for i, v in enumerate(order)}
        seen = 0
        self._steps = []  # each node in order, with its parents and its last parent
        for v in order:
            parents = adjacent[v] & seen
            last = max(bits(parents), key=self._place.__getitem__, default=v)
            self._steps.append((1 << v, parents, 1 << last))
            seen |= 1 << v

    def parents_of(self, targets: Iterable[int]) -> tuple[int, ...]:
        """Return what experiments show, and so what tells their results apart."""
        return tuple([self._steps[self._place[v]][1] for v in sorted(targets)])

    def parts(self, nodes: int, targets: int) -> list[int]:
        """Split a part by more targets. Single nodes are left out."""
        home: dict[int, list[int]] = {}  # of each node: its part's base, and its nodes
        found = []
        plain = nodes & ~targets
        steps = self._steps
        if 4 * plain.bit_count() < len(steps):  # most parts are small
            steps = [steps[i] for i in sorted([self._place[v] for v in bits(plain)])]
        for bit, parents, last in steps:
            if bit & plain:
                part = home.get(last)
                if part is None or part[0] & ~parents:  # a cut, or Meek's first rule
                    part = [parents, 0]
                    found.append(part)
                part[1] |= bit
                home[bit] = part
        return [part for _, part in found if part & (part - 1)]


def arrows_into(parents: Mapping[int, list[int]], clock: Clock) -> NDArray[np.int16]:
    """Return at ``[w, v]`` how many edges into w an experiment on v alone orients.

    The nodes, and each one's parents, are in the order of the DAG. Those edges are the
    ones from the first so many parents.
    """
    arrows = np.zeros((len(parents), len(parents)), dtype=np.int16)
    for w, mine in islice(parents.items(), 1, None):
        if not w % 64:
            clock.check()
        last = mine[-1]
        shared = 0
        while shared < len(mine) - 1 and mine[shared] == parents[last][shared]:
            shared += 1
        # w joins the part of its last parent, unless that has an arrow that w lacks.
        row = arrows[w]
        row[:] = arrows[last]
        if shared < len(parents[last]):  # else no entry can be above it
            row[row > shared] = len(mine)
        row[w] = row[last] = len(mine)
    return arrows
