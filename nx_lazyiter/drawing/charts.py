"""A chart of what each budget buys."""

import math
import sys
from collections.abc import Iterable
from itertools import pairwise
from numbers import Integral
from typing import Any

from .._boundary.arguments import optional_module
from .._boundary.numbered import Node
from .._boundary.warning import gathers_warnings
from ..design._shown import counted
from ..design.passive import Design

__all__ = ["draw_budget_curve"]

_WIDEST = 100  # the largest ratio of class sizes that a linear axis shows
_SHORT = 22  # the most characters in a line of a label, unless one name is longer
_MOST_CHANGES = 5  # that a label lists


@gathers_warnings
def draw_budget_curve(curve: Iterable[Design], ax: Any = None) -> Any:
    """Draw the score of each plan against its cost, and name the plan's targets.

    The line is a staircase, because a larger budget gains nothing until it pays for
    the next plan. If a plan is not proved optimal, a shaded band reaches from its score
    to its bound. The line and the band end at the last plan, even if the budget was
    larger.

    Parameters
    ----------
    curve : list of Design
        The plans, as returned by `budget_curve`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which may already hold another curve. By default, a new
        figure is created.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the chart.

    Raises
    ------
    ImportError
        If matplotlib is not installed.

    See Also
    --------
    budget_curve, draw

    Notes
    -----
    A short set of targets is written out, as in "{PKA, Raf}". A longer one is written
    as the change from the previous plan on its curve: "+Erk -Raf" adds Erk and drops
    Raf. If that does not fit either, the label gives the number of targets. Labels
    never overlap, so a crowded chart leaves some out. A larger figure shows more.

    Examples
    --------
    The best plans for the Sachs network orient all 17 edges with six experiments.

    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.sachs_dag())
    >>> ax = nxl.draw_budget_curve(nxl.budget_curve(G))

    Choosing the nodes with the most edges first takes ten experiments. To compare the
    two methods, draw both curves on the same axes.

    >>> ax = nxl.draw_budget_curve(nxl.budget_curve(G))
    >>> ax = nxl.draw_budget_curve(nxl.budget_curve(G, method="max_degree"), ax)
    >>> legend = ax.legend(ax.lines, ["best plans", "most edges first", "its bound"])
    """
    pyplot = optional_module("matplotlib.pyplot", "draw_budget_curve", extra="draw")
    plans = list(curve) if isinstance(curve, Iterable) else []
    if not plans or not all(isinstance(plan, Design) for plan in plans):
        raise TypeError(
            "curve must be a non-empty list of plans, as budget_curve returns."
        )
    if any(a.cost > b.cost for a, b in pairwise(plans)):
        raise ValueError("The plans of a curve must come in the order of their costs.")
    if ax is None:
        ax = pyplot.figure(figsize=(7, 4), layout="constrained").add_subplot()

    # The scores and the bounds are converted together, so that they share one scale.
    exact_costs = [plan.cost for plan in plans]
    exact_heights = [plan.score for plan in plans] + [plan.bound for plan in plans]
    costs, cost_label = _plottable(exact_costs, "cost")
    heights, score_label = _plottable(exact_heights, plans[0]._words.quantity)
    scores = heights[: len(plans)]
    bounds = heights[len(plans) :]

    # The axes may already hold a curve that measures something else.
    is_mixed = bool(ax.lines) and ax.get_ylabel() not in ("", score_label)
    (line,) = ax.plot(costs, scores, marker="o", markersize=4, drawstyle="steps-post")
    colour = line.get_color()
    if any(plan.bound != plan.score for plan in plans):
        _draw_bounds(ax, costs, scores, bounds, colour)

    ax.set(xlabel=cost_label, ylabel="score" if is_mixed else score_label)
    for axis, numbers in (ax.xaxis, exact_costs), (ax.yaxis, exact_heights):
        are_whole = all(isinstance(x, Integral) for x in numbers)
        if are_whole and axis.get_scale() == "linear":
            axis.set_major_locator(pyplot.MaxNLocator("auto", integer=True))

    # A logarithmic axis suits a score that falls far, as only a number of DAGs does.
    # It cannot show 0, which a curve of something else may reach.
    lowest = min(heights)
    if is_mixed:
        ax.set_yscale("linear")
    elif lowest > 0 and scores[0] > _WIDEST * lowest:
        ax.set_yscale("log")

    points = list(zip(costs, scores, strict=True))
    _label_plans(ax, plans, points, colour)
    return ax


def _draw_bounds(
    ax: Any, costs: list[float], scores: list[float], bounds: list[float], colour: Any
) -> None:
    """Draw the bounds as a dashed staircase, and shade the gap to the scores."""
    style = {"color": colour, "drawstyle": "steps-post"}
    ax.plot(costs, bounds, "--", linewidth=1, label="bound", **style)
    ax.fill_between(costs, scores, bounds, step="post", fc=colour, alpha=0.15)

    # The legend goes in the corner that the curve moves away from.
    is_falling = bounds[-1] < scores[0]
    ax.legend(frameon=False, loc="upper right" if is_falling else "lower right")


def _label_plans(
    ax: Any, plans: list[Design], points: list[tuple[float, float]], colour: Any
) -> None:
    """Name the targets of each plan at its point."""
    from ._point_labels import PointLabels

    ax.margins(x=0.1, y=0.14)  # room for the labels at both ends
    labels = PointLabels.of(ax)
    before: list[Node] = []
    for plan, point in zip(plans, points, strict=True):
        targets = [v for (v,) in plan.experiments]  # each experiment has one target
        labels.add(point, _wordings(before, targets), colour)
        before = targets


def _wordings(before: list[Node], now: list[Node]) -> list[str]:
    """List the ways to label a plan that follows another, the fullest first."""
    if not now:
        return ["no targets"]
    wordings = []
    whole = "{" + ", ".join(map(str, now)) + "}"
    if len(whole) <= _SHORT:
        wordings.append(whole)

    added = [f"+{v}" for v in now if v not in before]
    dropped = [f"\N{MINUS SIGN}{v}" for v in before if v not in now]
    changes = added + dropped
    if 0 < len(changes) <= _MOST_CHANGES:
        in_a_line = " ".join(changes)
        if len(in_a_line) <= _SHORT:
            wordings.append(in_a_line)
        wordings.append("\n".join(changes))

    wordings.append(counted(len(now), "target"))
    return wordings


def _plottable(values: list[Any], label: str) -> tuple[list[float], str]:
    """Return floats and their label. Numbers too large for that are rescaled."""
    if max(values) < sys.float_info.max**0.5:
        return [float(x) for x in values], label
    if min(values) > 0:
        return [_log10(x) for x in values], f"log10 of {label}"
    power = int(math.log10(int(max(values))))
    return [float(x / 10**power) for x in values], f"{label} (in units of 1e{power})"


def _log10(number: Any) -> float:
    """Return the logarithm of a positive number, even one too large for a float."""
    # math.log10 takes an integer of any size, but would turn a fraction into a float.
    if number > 1e15:
        return math.log10(int(number))
    return math.log10(number)
