"""Algorithm 3: the best single target, from every result of every node.

On a path of five nodes, the middle one leaves at most 2 of the 5 DAGs:

>>> from .lazycount import Clock, LazyCount
>>> G = Component.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)])
>>> Count = LazyCount(G, Clock())
>>> fewest_dags = Goal(of_part=Count, of_result=lambda sizes, parts: math.prod(sizes))
>>> best_target(G, range(5), fewest_dags)
(2, 2)
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..component import Component
from ..support.masks import Nodes
from .lazyiter import LazyIter


class Goal(NamedTuple):
    """What Algorithms 3 and 4 minimise: the DAGs that are left, or any other loss."""

    # The loss of a part that holds no target. In the paper, this is Count.
    of_part: Callable[[Nodes], int]
    # The loss of one result, given the losses of its parts and the parts themselves.
    of_result: Callable[[list[int], list[Nodes]], int]
    # How results combine: the maximum for the worst case, or the sum for an average.
    over_results: Callable[[int, int], int] = max


def best_target(G: Component, candidates: Iterable[int], goal: Goal) -> tuple[int, int]:
    """Return the least loss of any candidate, and the first that has it."""
    s_opt = math.inf  # the least loss so far
    v_opt = -1  # the candidate that has it
    for v in candidates:
        results = LazyIter(G, G.nodes, v)
        s_v = 0  # the loss of v, over the results so far
        for R in results:
            parts = results.parts(R)
            losses = [goal.of_part(C) for C in parts]
            loss = goal.of_result(losses, parts)
            s_v = goal.over_results(s_v, loss)
        if s_v < s_opt:
            s_opt = s_v
            v_opt = v
    return int(s_opt), v_opt
