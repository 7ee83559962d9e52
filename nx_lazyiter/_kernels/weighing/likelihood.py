"""The log marginal likelihood of one column, given the columns of its parents.

The parameters are integrated out. Both scores, BGe and BDeu, are the marginal
likelihood of the whole family divided by that of the parents. That makes them *score
equivalent*: on the same rows, all DAGs of a class get the same total.

A node is the number of its column. It is scored on a pool of tables, in all of which it
is taken to follow one mechanism.

`bge` and `bdeu` implement this interface, and give the formulas and their sources.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..support.arcs import Flags, Ints
from ..support.masks import bits
from .dataset import Dataset, Floats

Family: TypeAlias = tuple[int, Sequence[int]]  # a node and its parents

CELLS = 2**22  # the most numbers that are worked on at once


class Steps(NamedTuple):
    """A family's score, and how it changes with one parent more or less.

    ``gains[u]`` comes from dropping u if it is a parent, and else from adding it.
    """

    score: float
    gains: Floats


Stepwise: TypeAlias = Callable[[int, Sequence[int], Flags], Steps]  # a family, a pool


class Likelihood(ABC):
    """A local score on a dataset."""

    most_parents: int  # of one node, unless the caller sets another limit

    def __init__(self, dataset: Dataset) -> None:
        self.n = dataset.n
        self.sizes = dataset.sizes
        self._columns = dataset.values.T.copy()  # [node, row]
        self._table_of_row = dataset.table_of_row

    @abstractmethod
    def scores(
        self, v: int, parent_sets: Sequence[Sequence[int]], pools: Flags
    ) -> Floats:
        """Return the score of a node at ``[parent set, pool]``.

        The ``pools`` are indexed by ``[pool, table]``.
        """

    def subset_scores(
        self,
        v: int,
        required: list[int],
        candidates: list[int],
        masks: Ints,
        pools: Flags,
    ) -> Floats:
        """Score a node with its required parents and each mask of its candidates."""
        subsets = ([candidates[i] for i in bits(mask)] for mask in masks.tolist())

        # With the highest bit first, successive sets begin alike, which `bdeu` uses.
        parent_sets = [required + subset[::-1] for subset in subsets]
        return self.scores(v, parent_sets, pools)

    def scorable(
        self, required: list[int], candidates: list[int], masks: Ints, pool: Flags
    ) -> Ints:
        """Return those masks of the candidates for which a pool has enough rows."""
        return masks

    def with_room(self, parents: list[int], further: Ints, pool: Flags) -> Ints:
        """Return those further parents for which a pool has enough rows."""
        return further

    @abstractmethod
    def gains(self, families: Sequence[Family], pool: Flags) -> Iterator[Floats]:
        """Yield for each family what every further parent would add to its score."""

    def stepwise(self) -> Stepwise:
        """Return a function like `steps` for a search, which may keep a cache."""
        return self.steps

    def steps(self, v: int, parents: Sequence[int], pool: Flags) -> Steps:
        """Return the score of a family, and the gain from each of its steps."""
        (gains,) = self.gains([(v, parents)], pool)
        scores = self.scores(v, with_one_less(parents), pool[None])[:, 0]
        present = scores[0]
        gains[list(parents)] = scores[1:] - present
        return Steps(float(present), gains)


def with_one_less(parents: Sequence[int]) -> list[Sequence[int]]:
    """List a parent set, and then that set without each of its members in turn."""
    smaller = [[u for u in parents if u != gone] for gone in parents]
    return [parents, *smaller]
