"""A chart of what each budget buys."""

import math
import sys
from collections.abc import Iterable
from itertools import pairwise
from numbers import Integral
from typing import Any

from .._boundary.arguments import optional_module
from ..design.passive import Design

__all__ = ["draw_budget_curve"]

_WIDEST = 100  # the largest ratio of class sizes that a linear axis shows


def draw_budget_curve(curve: Iterable[Design], ax: Any = None) -> Any:
    """Draw the score of each plan against its cost.

    The line is a staircase, since money buys nothing more until it pays for the next
    plan. Where a better score is not ruled out, a band reaches to the bound. Both
    end at the last plan, even if the budget was larger.

    Parameters
    ----------
    curve : list of Design
        From `budget_curve`.
    ax : matplotlib.axes.Axes, optional
        Where to draw, perhaps beside another curve. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ImportError
        If matplotlib is not installed.

    See Also
    --------
    budget_curve, draw

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> ax = nxl.draw_budget_curve(nxl.budget_curve(nx.path_graph(8)))
    >>> ax.get_ylabel()
    'edges oriented, in the worst case'
    """
    pyplot = optional_module("matplotlib.pyplot", "draw_budget_curve", extra="draw")
    plans = list(curve) if isinstance(curve, Iterable) else []
    if not plans or not all(isinstance(plan, Design) for plan in plans):
        raise TypeError("curve must be a list of plans, as budget_curve returns.")
    if any(a.cost > b.cost for a, b in pairwise(plans)):
        raise ValueError("The plans of a curve must come in the order of their costs.")
    if ax is None:
        ax = pyplot.figure(figsize=(6, 3.5), layout="constrained").add_subplot()
    costs, cost_label = _plottable([plan.cost for plan in plans], "cost")
    values = [plan.score for plan in plans] + [plan.bound for plan in plans]
    heights, label = _plottable(values, plans[0]._words.quantity)
    scores, bounds = heights[: len(plans)], heights[len(plans) :]
    (line,) = ax.plot(costs, scores, marker="o", markersize=4, drawstyle="steps-post")
    if any(plan.bound != plan.score for plan in plans):
        style = {"color": line.get_color(), "drawstyle": "steps-post"}
        ax.plot(costs, bounds, "--", linewidth=1, label="bound", **style)
        ax.fill_between(
            costs, scores, bounds, step="post", fc=style["color"], alpha=0.15
        )
        ax.legend(frameon=False)
    ax.set(xlabel=cost_label, ylabel=label)
    for axis, numbers in (ax.xaxis, [plan.cost for plan in plans]), (ax.yaxis, values):
        if axis.get_scale() == "linear" and all(
            isinstance(x, Integral) for x in numbers
        ):
            axis.set_major_locator(pyplot.MaxNLocator("auto", integer=True))
    if scores[0] > _WIDEST * min(heights) > 0:  # only a number of DAGs falls
        ax.set_yscale("log")
    return ax


def _plottable(values: list[Any], label: str) -> tuple[list[float], str]:
    """Return floats and their label. Numbers too large for that are rescaled."""
    if max(values) < sys.float_info.max**0.5:
        return [float(x) for x in values], label
    if min(values) > 0:
        logs = [math.log10(int(x)) if x > 1e15 else math.log10(x) for x in values]
        return logs, f"log10 of {label}"
    power = int(math.log10(int(max(values))))
    return [float(x / 10**power) for x in values], f"{label} (in units of 1e{power})"
