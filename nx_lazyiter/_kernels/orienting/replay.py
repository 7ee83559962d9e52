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

        # A step is three masks: a node, its parents and its last parent. The first
        # node has no parent, and stands in for its own last one.
        self._steps: list[tuple[int, int, int]] = []
        self._parents: dict[int, int] = {}
        seen = 0
        for v in order:
            parents = adjacent[v] & seen
            last = max(bits(parents), key=self._place.__getitem__, default=v)
            self._steps.append((1 << v, parents, 1 << last))
            self._parents[v] = parents
            seen |= 1 << v

    def parents_of(self, targets: Iterable[int]) -> tuple[int, ...]:
        """Return what experiments show, and so what tells their results apart."""
        return tuple([self._parents[v] for v in sorted(targets)])

    def parts(self, nodes: int, targets: int) -> list[int]:
        """Split a part by more targets. Single nodes are left out."""
        # Most parts are small, and then it pays to pick out the steps of their nodes.
        plain = nodes & ~targets
        steps = self._steps
        if 4 * plain.bit_count() < len(steps):
            places = sorted([self._place[v] for v in bits(plain)])
            steps = [steps[i] for i in places]

        # Part i has the nodes parts[i], and bases[i] are the parents of its first node.
        parts: list[int] = []
        bases: list[int] = []
        part_of: dict[int, int] = {}
        for node, parents, last in steps:
            if node & plain:
                # A node joins the part of its last parent. It begins a new one if that
                # parent is a target or lies outside, or if Meek's first rule applies.
                i = part_of.get(last)
                if i is None or bases[i] & ~parents:
                    i = len(parts)
                    parts.append(node)
                    bases.append(parents)
                else:
                    parts[i] |= node
                part_of[node] = i
        return [part for part in parts if part & (part - 1)]


def arrows_into(parents: Mapping[int, list[int]], clock: Clock) -> NDArray[np.int16]:
    """Return at ``[w, v]`` how many edges into w an experiment on v alone orients.

    The nodes, and each one's parents, are in the order of the DAG. Those edges are the
    ones from the first so many parents.
    """
    arrows = np.zeros((len(parents), len(parents)), dtype=np.int16)
    all_but_the_root = islice(parents.items(), 1, None)
    for w, own_parents in all_but_the_root:
        if w % 64 == 0:
            clock.check()
        in_degree = len(own_parents)
        last = own_parents[-1]
        parents_of_last = parents[last]

        # The lists of parents of w and of its last parent begin with `shared` nodes
        # in common. The next parent of the latter, if any, is not adjacent to w.
        shared = 0
        while shared < in_degree - 1 and own_parents[shared] == parents_of_last[shared]:
            shared += 1

        # w joins the part of its last parent, and so has as many arrows, unless that
        # parent has an arrow that w lacks. Rule 1 then orients every edge into w.
        row = arrows[w]
        row[:] = arrows[last]
        if shared < len(parents_of_last):  # Otherwise no entry can be above `shared`.
            row[row > shared] = in_degree

        # Cutting the edge from the last parent orients every edge into w as well.
        row[w] = in_degree
        row[last] = in_degree
    return arrows
