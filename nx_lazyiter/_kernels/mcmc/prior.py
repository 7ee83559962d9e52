"""The prior over DAGs: which parent sets are allowed, and what each parent costs."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from ..support.arcs import Flags

CANDIDATES = 12  # of each node, unless it may have more parents than that
_MANY_NODES = 500


class Constraints(NamedTuple):
    """Prior knowledge. ``is_open[u, v]`` if u -> v is allowed, but not required."""

    required: Sequence[list[int]]  # each node's parents
    is_open: Flags
    most_parents: int  # of one node, beside the required ones

    @property
    def candidates(self) -> int:
        """The most candidate parents that a node gets."""
        return max(self.most_parents, CANDIDATES)

    @property
    def needs_search(self) -> bool:
        """Whether some node has more possible parents than it gets candidates."""
        possible_parents = self.is_open.sum(axis=0)  # for each node
        return bool((possible_parents > self.candidates).any())

    @property
    def is_large(self) -> bool:
        """Whether there are so many nodes that the sampler has to save time."""
        return len(self.required) > _MANY_NODES


def arrow_penalty(n: int) -> float:
    """Return what each arrow takes from the log prior of a DAG on n nodes."""
    return log(max(1, n / 2))
