"""The two objectives. They differ in what a component is worth, and in + or *."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import TypeAlias, TypeVar

from ..component import Component

Value: TypeAlias = int | Fraction
N = TypeVar("N", int, Value)


@dataclass(frozen=True)
class Objective:
    """Count what is left in edges, which add up, or in DAGs, which multiply."""

    adds: bool

    @property
    def unit(self) -> int:
        """The loss of a fully oriented graph."""
        return self.pick(0, 1)

    def pick(self, edges: int, dags: int) -> int:
        """Return the loss of a component with so many edges and DAGs."""
        return edges if self.adds else dags

    def untouched(self, component: Component) -> int:
        """Return the loss of a component with no target."""
        return component.edges if self.adds else component.size

    def combine(self, a: N, b: N) -> N:
        """Return the loss of two independent parts."""
        return a + b if self.adds else a * b

    def combine_all(self, values: Iterable[Value]) -> Value:
        """Return the loss of any number of independent parts."""
        start: Value = self.unit
        return reduce(self.combine, values, start)

    def combine_totals(self, dags: int, total: int, dags2: int, total2: int) -> int:
        """Return the summed loss of two independent parts, from their own sums."""
        return total * dags2 + total2 * dags if self.adds else total * total2

    def replace(self, whole: Value, old: Value, new: Value) -> Value:
        """Return the loss of the whole once one part goes from ``old`` to ``new``."""
        return whole - old + new if self.adds else Fraction(new, old) * whole
