"""A chain component as the kernels take it: a chordal graph, and its class size.

The size is counted on first use, by Clique-Picking (see `counting.count`).
"""

from functools import cached_property

from .chordal.graph import ChordalGraph
from .counting.count import count_dags
from .counting.orders import Orders
from .support.clock import Clock


class Component(ChordalGraph):
    """A chain component that has an edge. Different components are independent."""

    @cached_property
    def orders(self) -> Orders | None:
        """The orders that keep the known arrows, if there are any arrows."""
        return Orders(self.known, Clock()) if self.known else None

    @cached_property
    def size(self) -> int:
        """The number of DAGs in the class."""
        tree = self.clique_tree(range(self.n))
        return count_dags(tree, self.orders)

    def count_until(self, clock: Clock) -> None:
        """Do the part of `size` that can take long, or stop at a deadline."""
        clock.check()

        # Only the orders that keep known arrows can take exponential time. Their
        # counts stay in `orders`, where `size` finds them.
        if self.orders:
            tree = self.clique_tree(range(self.n))
            count_dags(tree, self.orders.until(clock))
