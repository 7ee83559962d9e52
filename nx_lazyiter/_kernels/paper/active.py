"""Algorithm 3: the best single target, from every result of every node.

On a path of five nodes, the middle one leaves at most 2 of the 5 DAGs:

>>> from .lazycount import Clock, LazyCount
>>> G = Component.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)])
>>> fewest_dags = Goal(LazyCount(G, Clock()), lambda sizes, parts: math.prod(sizes))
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

    of_part: Callable[[Nodes], int]  # if it holds no target; in the paper, Count
    of_result: Callable[[list[int], list[Nodes]], int]  # from its parts' losses
    over_results: Callable[[int, int], int] = max  # for an average, their sum


def best_target(G: Component, candidates: Iterable[int], goal: Goal) -> tuple[int, int]:
    """Return the least loss of any candidate, and the first that has it."""
    s_opt = math.inf
    v_opt = -1
    for v in candidates:
        results = LazyIter(G, G.nodes, v)
        s_v = 0
        for R in results:
            parts = results.parts(R)
            loss = goal.of_result([goal.of_part(C) for C in parts], parts)
            s_v = goal.over_results(s_v, loss)
        if s_v < s_opt:
            s_opt = s_v
            v_opt = v
    return int(s_opt), v_opt
