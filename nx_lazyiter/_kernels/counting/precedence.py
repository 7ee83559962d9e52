"""How often each node of a clique comes before each other, among known arrows.

This follows the count of `orders` step by step, with two tables in place of a number.
So all pairs share one recursion, where a count for each pair would repeat it.

The time is that of the count, times a polynomial in the size of the clique. For these
probabilities, see G. Brightwell and P. Winkler, "Counting linear extensions", Order,
1991.
"""

from collections.abc import Generator
from contextlib import suppress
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

    orders: int
    kinds: list[int]  # each as a mask, in the whole clique
    at: Any  # how many of the kind stand at each place
    before: Any  # how many pairs have one of the kind before one of each other kind


class Precedence:
    """The tables of a clique's ``marked`` nodes. The others may stand anywhere."""

    def __init__(self, orders: Orders, marked: int) -> None:
        self._orders = orders
        self._places = cache(_places)
        self._ahead = cache(_ahead)
        kinds = [kind for kind, _, _ in orders.known.kinds(marked)]
        self._kind = {v: kind for kind in kinds for v in bits(kind)}
        self._marked = marked
        memo = Memo[int, _Tables](40 * len(kinds) ** 2)  # a table is no mere mask
        self._steps_left = memo.capacity  # enough to fill it three times
        self._all: _Tables | None = None
        with suppress(_TooTangledError):
            self._all = recall(marked, self._solve, memo, Clock())
            self._row = {kind: i for i, kind in enumerate(self._all.kinds)}

    def share(self, u: int, v: int) -> Fraction:
        """Return the share of the orders that have u before v. One must be marked."""
        if self._all is None:  # a count for each pair is slow, but needs little room
            return self._orders.share(self._marked, 1 << u, v)
        if u not in self._kind:
            return 1 - self.share(v, u)
        orders, _, at, before = self._all
        cases = orders * self._kind[u].bit_count()
        row = self._row[self._kind[u]]
        if v in self._kind:
            pairs = before[row, self._row[self._kind[v]]]
            return Fraction(pairs, cases * self._kind[v].bit_count())
        places = len(self._kind)  # v takes any one of the gaps between them
        gaps = sum(times * (places - i) for i, times in enumerate(at[row]))
        return Fraction(gaps, cases * (places + 1))

    def _solve(self, nodes: int) -> Generator[int, _Tables, _Tables]:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise _TooTangledError
        kind = self._kind[nodes.bit_length() - 1]
        k = nodes.bit_count()
        if not nodes & ~kind:
            orders = self._orders.count(nodes, k)
            at = np.full((1, k), orders, dtype=object)
            return _Tables(orders, [kind], at, np.zeros((1, 1), dtype=object))
        step, parts = self._orders.split(nodes)
        if step == "firsts":
            return (yield from self._by_first_node(nodes, sum(parts)))
        if step == "pieces":  # so that a large table is rewritten only once
            parts.sort(key=int.bit_count)
        whole = yield parts[0]
        for part in parts[1:]:
            whole = self._merged(whole, (yield part), step == "pieces")
        return whole

    def _by_first_node(
        self, nodes: int, firsts: int
    ) -> Generator[int, _Tables, _Tables]:
        kinds = sorted({self._kind[v] for v in bits(nodes)})
        row = {kind: i for i, kind in enumerate(kinds)}
        sizes = np.array([(kind & nodes).bit_count() for kind in kinds], dtype=object)
        orders = 0
        at = _zeros(len(kinds), nodes.bit_count())
        before = _zeros(len(kinds), len(kinds))
        for kind in kinds:
            first = kind & firsts
            if first:
                rest = yield nodes ^ first & -first
                times = first.bit_count()
                rows = np.array([row[x] for x in rest.kinds])
                orders += times * rest.orders
                at[row[kind], 0] += times * rest.orders
                at[rows, 1:] += times * rest.at
                before[row[kind]] += times * rest.orders * sizes
                before[rows[:, None], rows] += times * rest.before
        return _Tables(orders, kinds, at, before)

    def _merged(self, x: _Tables, y: _Tables, is_shuffled: bool) -> _Tables:
        """Put two sets together: in all ways, or x before y."""
        p, a = x.at.shape
        q, b = y.at.shape
        at = _zeros(p + q, a + b)
        before = _zeros(p + q, p + q)
        ways = comb(a + b, a) if is_shuffled else 1
        pairs = np.outer(x.at.sum(axis=1) * ways, y.at.sum(axis=1))
        if is_shuffled:
            at[:p] = x.at * y.orders @ self._places(a, b)
            at[p:] = y.at * x.orders @ self._places(b, a)
            before[:p, p:] = x.at @ self._ahead(a, b) @ y.at.T
            before[p:, :p] = (pairs - before[:p, p:]).T
        else:
            at[:p, :a], at[p:, a:] = x.at * y.orders, y.at * x.orders
            before[:p, p:] = pairs
        before[:p, :p] = x.before * (ways * y.orders)
        before[p:, p:] = y.before * (ways * x.orders)
        return _Tables(x.orders * y.orders * ways, x.kinds + y.kinds, at, before)


def _places(a: int, b: int) -> Any:
    """Count the shuffles of a items with b others that put the i-th at place j."""
    table = _zeros(a, a + b)
    for i in range(a):
        for m in range(b + 1):  # of the others go before it
            table[i, i + m] = comb(i + m, m) * comb(a - 1 - i + b - m, b - m)
    return table


def _ahead(a: int, b: int) -> Any:
    """Count those that put the i-th before the j-th of the others."""
    places = _places(a, b)
    return np.array([places[i, i : i + b].cumsum() for i in range(a)], dtype=object)


def _zeros(rows: int, columns: int) -> Any:
    return np.zeros((rows, columns), dtype=object)
