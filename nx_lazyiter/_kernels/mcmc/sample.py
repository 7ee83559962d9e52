"""Monte Carlo estimates from a sample of DAGs: arrow probabilities, and the best DAG.

The best DAG is the sampled one with the least expected structural Hamming distance to
the others. Both take time linear in the total size of the sample.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..support.arcs import Flags, Ints
from ..weighing.dataset import Floats
from .orders import after_ancestors


class Sample:
    """DAGs on n nodes. ``has[i, j]`` tells if DAG i has the arrow ``arrows[j]``."""

    def __init__(self, n: int, arrows: list[tuple[int, int]], has: Flags) -> None:
        seen = np.flatnonzero(has.any(axis=0)).tolist()
        self.n = n
        self._has = has[:, seen]
        self._arrows = [arrows[j] for j in seen]
        shares = self._has.mean(axis=0).tolist()
        self.chances = dict(zip(self._arrows, shares, strict=True))

    def __len__(self) -> int:
        """Count the DAGs."""
        return len(self._has)

    @cached_property
    def mistakes(self) -> Floats:
        """For each DAG, its mean structural Hamming distance from all of them."""
        chances = np.array(list(self.chances.values()))
        reverse = np.array([self.chances.get((v, u), 0) for u, v in self._arrows])
        of_empty_graph = chances.sum()

        # Beside the empty graph, an arrow mends its pair if it is true, and spoils the
        # pair if there is no edge, which has the chance 1 - chances - reverse. Whole
        # numbers keep the ties exact.
        mean_change = 1 - 2 * chances - reverse
        change = np.rint(mean_change * len(self)).astype(int)
        totals = np.einsum("ij,j->i", self._has, change)  # @ would copy all as integers
        return np.asarray(of_empty_graph + totals / len(self))

    @cached_property
    def best(self) -> int:
        """The first DAG with the fewest mistakes."""
        return int(self.mistakes.argmin())

    def share_of(self, i: int) -> float:
        """Return the share of the sample that equals one DAG."""
        is_equal = (self._has == self._has[i]).all(axis=1)
        return float(is_equal.mean())

    def distinct(self) -> Iterator[tuple[int, float]]:
        """Yield the first of each set of equal DAGs, and their share."""
        equal: dict[bytes, list[int]] = {}
        for i, row in enumerate(self._has):
            equal.setdefault(row.tobytes(), []).append(i)
        return ((same[0], len(same) / len(self)) for same in equal.values())

    def all_arrows(self) -> tuple[Ints, Ints, Ints]:
        """Return the DAG, the tail and the head of every arrow of every DAG."""
        dags, places = np.nonzero(self._has)
        ends = np.array(self._arrows, dtype=np.intp).reshape(-1, 2)  # even with none
        tails, heads = ends.T
        return dags, tails[places], heads[places]

    def arrows(self, i: int) -> list[tuple[int, int]]:
        """List the arrows of one DAG, in rising order."""
        return [self._arrows[j] for j in np.flatnonzero(self._has[i]).tolist()]

    def parents(self, i: int) -> dict[int, list[int]]:
        """Return each node's parents in one DAG, in topological order."""
        found: list[list[int]] = [[] for _ in range(self.n)]
        for u, v in self.arrows(i):
            found[v].append(u)
        return {v: found[v] for v in after_ancestors(found, range(self.n))}
