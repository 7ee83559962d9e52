"""Costs and a budget of any numeric type, turned exactly into integers."""

import math
import sys
from collections.abc import Collection, Iterable, Mapping
from copy import copy
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

from networkx.classes.reportviews import NodeDataView

from .._boundary.messages import show
from .._boundary.numbered import Node, Numbered

Amount: TypeAlias = int | float | Fraction
Costs: TypeAlias = Mapping[Any, Any] | Iterable[tuple[Any, Any]] | str | None


class Prices:
    """The cost of each node that may be chosen, and the budget, in one unit."""

    def __init__(
        self, graph: Numbered, costs: Costs, budget: Amount, allowed: Collection[int]
    ) -> None:
        self._stated = _stated_costs(graph, costs, allowed)
        self._exact = {
            v: exact(cost, "cost of node", graph.nodes[v])
            for v, cost in self._stated.items()
        }
        missing = sorted(set(allowed) - self._exact.keys())
        if missing:
            what = f"attribute {costs!r}" if isinstance(costs, str) else "cost"
            raise ValueError(
                f"No {what} for {graph.show(missing)}. Each candidate with an edge "
                "in doubt needs one; math.inf rules a node out."
            )

        # A node of infinite cost gets no price, and so is never chosen.
        own = {v: self._exact[v] for v in allowed}
        finite = {v: cost for v, cost in own.items() if cost is not None}

        # The unit is the largest amount of which every cost is a whole multiple.
        scale = math.lcm(*{cost.denominator for cost in finite.values()})
        whole = {v: c.numerator * (scale // c.denominator) for v, c in finite.items()}
        divisor = max(math.gcd(*whole.values()), 1)  # the gcd is 0 if all are free
        self._unit = Fraction(divisor, scale)
        self.cost = {v: cost // divisor for v, cost in whole.items()}

        # Neither money beyond the cost of all nodes nor part of a unit buys anything.
        total = sum(whole.values())
        limit = exact(budget, "budget")
        spendable = total if limit is None else min(limit * scale, total)
        self.budget = spendable // divisor

    def amount(self, units: int | Fraction, is_mean: bool) -> Amount:
        """Turn a worst or a mean cost back into the kind of number that came in."""
        return self._as_stated(units * self._unit, self.cost, is_mean)

    def total(self, targets: Iterable[int]) -> Amount:
        """Return the cost of some targets, in the kind of number that they came in."""
        targets = list(targets)
        total = sum((self._exact[v] or 0 for v in targets), Fraction())
        amount = self._as_stated(total, targets, is_mean=False)
        if isinstance(amount, float):
            # Round so that, passed back as a budget, it pays for these targets again.
            while as_meant(amount) < total:
                amount = math.nextafter(amount, math.inf)
        return amount

    def _as_stated(
        self, total: int | Fraction, nodes: Iterable[int], is_mean: bool
    ) -> Amount:
        """Give a total the kind of number in which the nodes' costs were stated."""
        stated = [self._stated[v] for v in nodes]
        if not is_mean and all(isinstance(cost, Integral) for cost in stated):
            return int(total)
        if all(map(is_exact, stated)) or total > sys.float_info.max:
            return total
        return float(total)


def _stated_costs(
    graph: Numbered, costs: Costs, allowed: Collection[int]
) -> dict[int, Any]:
    """Return the costs as the user gave them, keyed by the nodes' numbers."""
    if costs is None:
        return dict.fromkeys(allowed, 1)
    if isinstance(costs, str):
        nodes = graph.G.nodes.items()
        return {graph.index[v]: data[costs] for v, data in nodes if costs in data}
    if isinstance(costs, NodeDataView):  # it has None where the attribute is missing
        return graph.keyed({v: cost for v, cost in costs if cost is not None})
    if not hasattr(costs, "items"):
        if isinstance(costs, Iterable):
            advice = "If you have (node, cost) pairs, pass dict(costs)."
        else:
            advice = (
                "To give every node this cost, pass dict.fromkeys(G, costs). If you "
                "meant a budget, name it, as in passive_design(G, budget=2)."
            )
        raise TypeError(
            "costs must be a mapping from nodes, the name of a node attribute, a view "
            f"such as G.nodes(data='cost'), or None, not {type(costs).__name__}. "
            f"{advice}"
        )
    stated = graph.keyed(costs)
    if hasattr(costs, "__missing__"):
        # Reading a default changes a defaultdict, so the defaults come from a copy.
        spare: Any = copy(costs)
        unstated = set(allowed) - stated.keys()
        stated |= {v: spare[graph.nodes[v]] for v in unstated}
    return stated


def is_exact(amount: Any) -> bool:
    """Tell a number that was given exactly from a float."""
    return isinstance(amount, Rational | Decimal)


def exact(amount: Any, what: str, node: Node = None) -> int | Fraction | None:
    """Return the number that was meant, or None for infinity.

    A float is read as the simple fraction that it misses by rounding alone, such as
    3/10 for 0.1 + 0.2, or failing that as the decimal that it prints as.
    """
    if type(amount) is int and amount >= 0:  # by far the commonest
        return amount
    number: Any = amount
    is_number = isinstance(amount, float | Real | Decimal)

    # Only NaN differs from itself.
    if not is_number or number != number or number < 0:
        if node is not None:
            what += f" {show(node)}"
        if not is_number:
            raise TypeError(f"The {what} must be a number, not {show(amount)}.")
        raise ValueError(f"The {what} must be zero or more, not {show(amount)}.")

    if number == math.inf:
        return None
    if isinstance(amount, Integral):
        return int(amount)
    if isinstance(amount, Rational):  # whose parts may be numpy's, and overflow
        return Fraction(int(amount.numerator), int(amount.denominator))
    if isinstance(amount, Decimal):
        return Fraction(amount)
    printed = Decimal(str(amount))
    simple = _simple_fraction(printed)
    return Fraction(printed) if simple is None else simple


def as_meant(amount: Amount) -> Fraction:
    """Read a finite cost without a float's error, so that 0.1 is not rounded up."""
    value = exact(amount, "cost")
    return Fraction(0 if value is None else value)


def _simple_fraction(printed: Decimal) -> Fraction | None:
    """Go through the convergents, up to one that differs by rounding alone.

    A large float is close to many fractions by chance, and their common denominator
    would be huge. So the larger it is, the simpler the fraction has to be.
    """
    x = float(printed)
    largest_denominator = 10**6 / math.sqrt(max(x, 1))
    tolerance = 2 * math.ulp(x)

    # Euclid's algorithm gives the terms of the continued fraction. Each convergent
    # p / q follows from a term and the two before it, starting from 0 / 1 and 1 / 0.
    top, bottom = printed.as_integer_ratio()
    p_before = 0
    q_before = 1
    p = 1
    q = 0
    while bottom:
        term, remainder = divmod(top, bottom)
        top = bottom
        bottom = remainder
        p_before, p = p, term * p + p_before
        q_before, q = q, term * q + q_before
        if q > largest_denominator:
            break
        if p and abs(p / q - x) <= tolerance:
            return Fraction(p, q)
    return None
