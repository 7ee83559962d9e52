"""Figures of one graph, or of several on one layout. This module imports matplotlib.

A figure's size is chosen for the default font size. For a larger font, it then grows
only as far as it must. Lengths are in inches.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .._boundary.numbered import Numbered
from ._annealing import Floats
from ._canvas import FONT, paint, text_width
from ._geometry import LEAST_GAP, Layout
from ._grid import Caption, Grid
from ._legends import Legend
from ._marks import Emphasis
from ._sizing import grown, has_room

_PAGE = (9.5, 7.5)
_SLIDE = (13.33, 7.5)
# The frames to fit the panels into, each with a zoom, in order of preference.
_FRAMES = [
    (_PAGE, 1.0),
    (_SLIDE, 1.0),
    (_SLIDE, 0.9),
    (_SLIDE, 0.85),
    (_SLIDE, 0.8),
    (_SLIDE, 0.75),
]
_PANEL_GAP = 0.17  # the least distance between two boxes in a panel
_EDGE_LABEL = 0.42  # the length of the label on an edge, at a zoom of 1


class Panel(NamedTuple):
    """One graph, with its title and its marks."""

    title: str
    graph: Numbered
    marks: Emphasis


def alone(panel: Panel, layout: Layout, zoom: float, ax: Any, has_legend: bool) -> Any:
    """Draw one graph on ``ax``, or on a new figure if that is None. Return the axes."""
    handles = panel.marks.legend(panel.graph) if has_legend else {}
    legend = Legend(handles, most_columns=2)
    if ax is None:
        size = _size_alone(panel, layout, legend, zoom)
        ax = pyplot.figure(figsize=tuple(size), layout="constrained").add_subplot()
        ax.set_axis_off()
        ax.figure.draw_without_rendering()  # settles the size of the axes
    if panel.title:
        ax.set_title(panel.title, size=FONT * zoom)
    figure = ax.figure.canvas.figure  # the whole one, if the axes is in a subfigure

    # Only a layout engine can make room for a larger legend.
    legend_zoom = zoom if figure.get_layout_engine() else min(zoom, 1)
    width = ax.bbox.width / figure.dpi
    columns = legend.columns(width, legend_zoom) if legend_zoom > 1 else 2
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 0}
    legend.add_to(ax, columns, legend_zoom, **below)

    if zoom > 1:  # large labels need the exact room that the title and legend leave
        ax.set_axis_off()
        figure.draw_without_rendering()
    paint(ax, panel.graph, layout.xy, layout.boxes, panel.marks, zoom)
    return ax


def _size_alone(panel: Panel, layout: Layout, legend: Legend, zoom: float) -> Floats:
    """Return the size of a figure for one graph, its title and its legend."""
    xy, boxes, size = layout
    gap = LEAST_GAP
    if panel.marks.chances or panel.marks.settled:  # the edges' labels need room
        size = 1.3 * size
        gap = _EDGE_LABEL * zoom

    # The legend has up to two columns. If they widen the figure, it also grows taller,
    # so that the graph is distorted little.
    legend_columns = min(len(legend), 2)
    legend_rows = math.ceil(len(legend) / 2)
    width = max(size[0], 2.2 * legend_columns)
    stretch = min(width / size[0], 1.3)
    height = size[1] * stretch + 0.3 + 0.25 * legend_rows

    widest_text = zoom * max(legend.width(columns=1), 1.05 * text_width(panel.title))
    title_height = 0.25 * zoom if panel.title else 0

    def fits(inches: Floats) -> bool:
        room = inches - 0.1  # less the figure's border
        room[1] -= title_height + legend.height(room[0], zoom)
        return widest_text <= room[0] and has_room(xy, boxes, room, zoom, gap)

    return grown(np.array([width, height]), most=zoom, is_enough=fits)


def side_by_side(
    heading: str, panels: list[Panel], layout: Layout, zoom: float
) -> Figure:
    """Return a new figure of the panels."""
    usual, size = _choose_grid(heading, panels, layout)

    # The text may shrink to fit a slide, unless the caller asked for a larger font.
    if zoom <= 1:
        zoom = min(zoom, usual.zoom)
    grid = replace(usual, zoom=zoom)
    size = grown(size, most=zoom / usual.zoom, is_enough=partial(_fits, grid, layout))

    figure = grid.figure(size)
    for ax, panel in zip(figure.axes, panels, strict=True):
        shade = Rectangle(
            (0, 0), width=1, height=1, transform=ax.transAxes, fc="#F5F5F5", zorder=0
        )
        ax.add_artist(shade)
        paint(ax, panel.graph, layout.xy, layout.boxes, panel.marks, zoom, _PANEL_GAP)
    return figure


def _choose_grid(
    heading: str, panels: list[Panel], layout: Layout
) -> tuple[Grid, Floats]:
    """Return the grid and the figure's size for the default font size."""
    n = len(panels)
    titles = [Caption(panel.title) for panel in panels]
    one_column = Grid(Caption(heading), titles, _shared_legend(panels), columns=1)

    def with_rows(rows: int) -> Grid:
        return replace(one_column, columns=math.ceil(n / rows))

    def awkwardness(grid: Grid) -> float:
        """Grids are better with the shape of a slide, and with no empty cells."""
        slides = (grid.ample_size(layout.size) / _SLIDE).max()
        return float(slides * grid.rows * grid.columns / n)

    # Several numbers of rows can lead to the same grid, which is kept once.
    by_columns = {}
    for rows in range(1, n + 1):
        grid = with_rows(rows)
        by_columns[grid.columns] = grid
    best_grids = sorted(by_columns.values(), key=awkwardness)[:3]

    for frame, zoom in _FRAMES:
        for grid in best_grids:
            size = np.minimum(grid.ample_size(layout.size), frame)
            zoomed = replace(grid, zoom=zoom)
            if _fits(zoomed, layout, size):
                return zoomed, size

    # The labels would be illegible on a slide, so the panels run down a page.
    panel_width = layout.size[0] + 0.2
    columns = max(2, _PAGE[0] // panel_width)
    grid = with_rows(math.ceil(n / columns))
    return grid, grid.ample_size(layout.size)


def _fits(grid: Grid, layout: Layout, size: Floats) -> bool:
    """Tell whether a figure of this size holds the grid's text and its graphs."""
    if not grid.holds_text(width=size[0]):
        return False
    return has_room(layout.xy, layout.boxes, grid.room(size), grid.zoom, _PANEL_GAP)


def _shared_legend(panels: list[Panel]) -> Legend:
    """Return one legend for the marks of all the panels."""
    handles: dict[str, Any] = {}
    for panel in panels:
        handles |= panel.marks.legend(panel.graph)

    # The longer wording is true of every panel.
    if "same colour: one component at first" in handles:
        handles.pop("same colour: one component", None)
    return Legend(handles, most_columns=5)
