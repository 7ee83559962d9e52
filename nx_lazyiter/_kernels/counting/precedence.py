"""How often each node of a clique comes before each other, among known arrows.

This follows the count of `orders` step by step, with two tables in place of a number.
So all pairs share one recursion, where a count for each pair would repeat it.

The time is that of the count, times a polynomial in the size of the clique. For these
probabilities, see G. Brightwell and P. Winkler, "Counting linear extensions", Order,
1991.
"""

from collections.abc import Generator
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any, NamedTuple

import numpy as np

from ..support.clock import Clock
from ..support.masks import bits
from ..support.memo import Memo, recall
from .orders import Orders


class _TooTangledError(Exception):
    """The tables do not fit in memory."""


class _Tables(NamedTuple):
    """Sums over the orders of some nodes, with a row for each of their ``kinds``."""

    orders: int  # how many there are
    kinds: list[int]  # each as a mask, in the whole clique
    at: Any  # how many of the kind stand at each place
    before: Any  # how many pairs have one of the kind before one of each other kind


class Precedence:
    """The tables of a clique's ``marked`` nodes. The others may stand anywhere."""

    def __init__(self, orders: Orders, marked: int) -> None:
        self._orders = orders
        self._marked = marked
        self._places = cache(_places)
        self._ahead = cache(_ahead)
        kinds = [kind for kind, _, _ in orders.known.kinds(marked)]
        self._kind = {v: kind for kind in kinds for v in bits(kind)}

        # An entry holds a number for each pair of kinds, so few entries fit. The
        # recursion gives up after enough steps to fill the memo three times.
        memo: Memo[int, _Tables] = Memo(40 * len(kinds) ** 2)
        self._steps_left = memo.capacity
        self._all: _Tables | None
        try:
            self._all = recall(marked, self._solve, memo, Clock())
        except _TooTangledError:
            self._all = None
        else:
            self._row = {kind: i for i, kind in enumerate(self._all.kinds)}

    def share(self, u: int, v: int) -> Fraction:
        """Return the share of the orders that have u before v. One must be marked."""
        tables = self._all
        if tables is None:  # A count for each pair is slow, but needs little room.
            return self._orders.share(self._marked, 1 << u, v)
        if u not in self._kind:
            return 1 - self.share(v, u)

        # The tables sum over all orders, and over all the nodes of a kind.
        kind_of_u = self._kind[u]
        row = self._row[kind_of_u]
        cases = tables.orders * kind_of_u.bit_count()
        if v in self._kind:
            kind_of_v = self._kind[v]
            pairs = tables.before[row, self._row[kind_of_v]]
            return Fraction(pairs, cases * kind_of_v.bit_count())

        # An unmarked v falls into any of the places + 1 gaps around the marked nodes
        # equally often. If u stands at place i, then places - i gaps lie after it.
        places = len(self._kind)
        times_at = tables.at[row]
        gaps = sum(times * (places - i) for i, times in enumerate(times_at))
        return Fraction(gaps, cases * (places + 1))

    def _solve(self, nodes: int) -> Generator[int, _Tables, _Tables]:
        """Make the tables of some marked nodes. Read ``yield`` as a recursive call."""
        self._steps_left -= 1
        if self._steps_left < 0:
            raise _TooTangledError

        # If all nodes are of one kind, that kind holds every place in every order.
        highest = nodes.bit_length() - 1
        kind = self._kind[highest]
        if not nodes & ~kind:
            size = nodes.bit_count()
            orders = self._orders.count(nodes, size)
            at = np.full((1, size), orders, dtype=object)
            return _Tables(orders, [kind], at, before=_zeros(1, 1))

        step, parts = self._orders.split(nodes)
        if step == "firsts":
            firsts = sum(parts)  # The masks are disjoint, so this is their union.
            return (yield from self._by_first_node(nodes, firsts))

        # Small pieces go first, so that a large table is rewritten only once.
        is_shuffled = step == "pieces"
        if is_shuffled:
            parts.sort(key=int.bit_count)
        whole = yield parts[0]
        for part in parts[1:]:
            tables = yield part
            whole = self._merged(whole, tables, is_shuffled)
        return whole

    def _by_first_node(
        self, nodes: int, firsts: int
    ) -> Generator[int, _Tables, _Tables]:
        """Add up the tables over the nodes ``firsts`` that an order can begin with."""
        kinds = sorted({self._kind[v] for v in bits(nodes)})
        row = {kind: i for i, kind in enumerate(kinds)}
        sizes = np.array([(kind & nodes).bit_count() for kind in kinds], dtype=object)

        orders = 0
        at = _zeros(len(kinds), nodes.bit_count())
        before = _zeros(len(kinds), len(kinds))
        for kind in kinds:
            twins = kind & firsts
            if not twins:
                continue

            # Whichever of these twins comes first, the rest has the same tables.
            lowest = twins & -twins
            rest = yield nodes ^ lowest
            times = twins.bit_count()
            new_orders = times * rest.orders
            orders += new_orders

            # The first node stands at place 0, before all the others.
            at[row[kind], 0] += new_orders
            before[row[kind]] += new_orders * sizes

            # The others keep their order, and each stands one place later.
            rows = np.array([row[other] for other in rest.kinds])
            at[rows, 1:] += times * rest.at
            before[rows[:, None], rows] += times * rest.before
        return _Tables(orders, kinds, at, before)

    def _merged(self, x: _Tables, y: _Tables, is_shuffled: bool) -> _Tables:
        """Put two sets together: in all ways, or x before y."""
        x_kinds, x_size = x.at.shape
        y_kinds, y_size = y.at.shape
        kinds = x_kinds + y_kinds
        size = x_size + y_size
        at = _zeros(kinds, size)
        before = _zeros(kinds, kinds)
        of_x = slice(0, x_kinds)  # the rows for the kinds of x
        of_y = slice(x_kinds, kinds)

        # An order of the whole is an order of x, an order of y and one of the shuffles.
        shuffles = comb(size, x_size) if is_shuffled else 1
        x_at = x.at * y.orders
        y_at = y.at * x.orders

        # This counts the pairs of a node of x and a node of y, whichever comes first.
        pairs = np.outer(x.at.sum(axis=1) * shuffles, y.at.sum(axis=1))
        if is_shuffled:
            at[of_x] = x_at @ self._places(x_size, y_size)
            at[of_y] = y_at @ self._places(y_size, x_size)
            x_first = x.at @ self._ahead(x_size, y_size) @ y.at.T
            before[of_x, of_y] = x_first
            before[of_y, of_x] = (pairs - x_first).T
        else:
            at[of_x, :x_size] = x_at
            at[of_y, x_size:] = y_at
            before[of_x, of_y] = pairs

        # Two nodes of the same set keep their order, whatever the other set does.
        before[of_x, of_x] = x.before * (shuffles * y.orders)
        before[of_y, of_y] = y.before * (shuffles * x.orders)
        orders = x.orders * y.orders * shuffles
        return _Tables(orders, x.kinds + y.kinds, at, before)


def _places(a: int, b: int) -> Any:
    """Count the shuffles of a items with b others that put the i-th at place j."""
    table = _zeros(a, a + b)
    for i in range(a):
        items_after = a - 1 - i
        for others_before in range(b + 1):
            # What stands before the item is shuffled, and so is what stands after it.
            others_after = b - others_before
            ways_before = comb(i + others_before, others_before)
            ways_after = comb(items_after + others_after, others_after)
            table[i, i + others_before] = ways_before * ways_after
    return table


def _ahead(a: int, b: int) -> Any:
    """Count those that put the i-th before the j-th of the others."""
    # That happens if at most j others precede it, so at the places from i to i + j.
    places = _places(a, b)
    rows = [places[i, i : i + b].cumsum() for i in range(a)]
    return np.array(rows, dtype=object)


def _zeros(rows: int, columns: int) -> Any:
    """Return a table of Python integers, which cannot overflow."""
    return np.zeros((rows, columns), dtype=object)
