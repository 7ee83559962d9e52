"""What is left to learn, as one small class for each way to measure it.

An objective says what an undirected part is worth, how independent parts combine,
and how that *loss* reads as a score. That is all that `Recurrence` and the plain
search need, so a new subclass works in every design function.
"""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, TypeAlias

from ..component import Component
from ..recursion import Clock
from .subgraphs import Subgraphs

Value: TypeAlias = int | Fraction


class Objective(ABC):
    """A loss that adds up over parts, and a score that is the loss removed.

    A subclass keeps one promise: orienting more edges never raises the loss.
    """

    unit: ClassVar[int] = 0  # the loss of a fully oriented graph
    combine: Callable[[Any, Any], Any] = staticmethod(operator.add)
    combine_all: Callable[[Iterable[Any]], Any] = staticmethod(sum)

    @abstractmethod
    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Return the function that gives the loss of a part with no target."""

    def untouched(self, component: Component) -> int:
        """Return the loss of a whole component with no target."""
        graph = Subgraphs(component, Clock())
        return self.measure(graph)(graph.everything)

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Sum the loss over the DAGs of several parts, from each part's own sum."""
        whole, dags = 0, 1
        for total, size in zip(totals, sizes, strict=True):
            whole, dags = whole * size + total * dags, dags * size
        return whole

    def replace(self, whole: int, old: int, new: Any) -> Any:
        """Return the loss of the whole once one part goes from ``old`` to ``new``."""
        return whole - old + new

    def progress(self, old: Value, new: Value) -> Value:
        """Measure a fall in one part's loss, on a scale on which parts add up."""
        return old - new

    def score(self, untouched: int, loss: Value) -> Value:
        """Return what the user sees."""
        return untouched - loss


class Anonymous(Objective):
    """An objective that sees only a part's numbers of edges and of DAGs.

    So nodes that a symmetry swaps are interchangeable, which is what most shortcuts
    rest on. It also promises that every undirected edge shows in the loss.
    """

    @abstractmethod
    def of(self, edges: int, dags: int) -> int:
        """Return the loss of a part with so many undirected edges and DAGs."""


class OrientedEdges(Anonymous):
    """The loss is the number of undirected edges."""

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count edges."""
        return graph.edges

    def untouched(self, component: Component) -> int:
        """Count edges, with no need for masks."""
        return component.edges

    def of(self, edges: int, dags: int) -> int:
        """Take the edges."""
        return edges


class ClassSize(Anonymous):
    """The loss is the number of DAGs. It multiplies, and is its own score."""

    unit = 1
    combine = staticmethod(operator.mul)
    combine_all = staticmethod(math.prod)

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count DAGs."""
        return graph.count

    def untouched(self, component: Component) -> int:
        """Count DAGs, with no need for masks."""
        return component.size

    def of(self, edges: int, dags: int) -> int:
        """Take the DAGs."""
        return dags

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Multiply: a sum of products over independent parts is a product of sums."""
        return math.prod(totals)

    def replace(self, whole: int, old: int, new: Any) -> Any:
        """Swap one factor."""
        return whole // old * new

    def progress(self, old: Value, new: Value) -> Value:
        """Take logarithms."""
        ratio = Fraction(old, new)  # which a float could not hold
        return Fraction(math.log(ratio.numerator) - math.log(ratio.denominator))

    def score(self, untouched: int, loss: Value) -> Value:
        """Return the loss itself."""
        return loss
