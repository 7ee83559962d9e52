"""Figures of one graph, or of several on one layout. This module imports matplotlib.

A figure's size is chosen for the default font size. For a larger font, it then grows
only as far as it must. Lengths are in inches.
"""

import math
from dataclasses import replace
from itertools import product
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
_FRAMES = [(_PAGE, 1.0), *((_SLIDE, zoom) for zoom in (1.0, 0.9, 0.85, 0.8, 0.75))]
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
    width = max(size[0], 2.2 * min(len(legend), 2))
    size = size * min(width / size[0], 1.3)  # so that a wide legend distorts it little
    height = size[1] + 0.3 + 0.25 * math.ceil(len(legend) / 2)
    widest = zoom * max(legend.width(1), 1.05 * text_width(panel.title))
    title = 0.25 * zoom if panel.title else 0

    def fits(inches: Floats) -> bool:
        room = inches - 0.1  # less the figure's border
        room[1] -= title + legend.height(room[0], zoom)
        return widest <= room[0] and has_room(xy, boxes, room, zoom, gap)

    return grown(np.array([width, height]), zoom, fits)


def side_by_side(
    heading: str, panels: list[Panel], layout: Layout, zoom: float
) -> Figure:
    """Return a new figure of the panels."""
    usual, size = _choose_grid(heading, panels, layout)
    grid = replace(usual, zoom=zoom if zoom > 1 else min(zoom, usual.zoom))
    size = grown(size, grid.zoom / usual.zoom, lambda size: _fits(grid, layout, size))
    figure = grid.figure(size)
    for ax, (_, graph, marks) in zip(figure.axes, panels, strict=True):
        shade = Rectangle((0, 0), 1, 1, transform=ax.transAxes, fc="#F5F5F5", zorder=0)
        ax.add_artist(shade)
        paint(ax, graph, layout.xy, layout.boxes, marks, grid.zoom, _PANEL_GAP)
    return figure


def _choose_grid(
    heading: str, panels: list[Panel], layout: Layout
) -> tuple[Grid, Floats]:
    """Return the grid and the figure's size for the default font size."""
    n, titles = len(panels), [Caption(panel.title) for panel in panels]
    column = Grid(Caption(heading), titles, _shared_legend(panels), columns=1)

    def with_rows(rows: int) -> Grid:
        return replace(column, columns=math.ceil(n / rows))

    def awkwardness(grid: Grid) -> float:
        """Grids are better with the shape of a slide, and with no empty cells."""
        slides = (grid.ample_size(layout.size) / _SLIDE).max()
        return float(slides * grid.rows * grid.columns / n)

    grids = {grid.columns: grid for grid in map(with_rows, range(1, n + 1))}
    best = sorted(grids.values(), key=awkwardness)[:3]
    for (frame, zoom), grid in product(_FRAMES, best):
        size = np.minimum(grid.ample_size(layout.size), frame)
        if _fits(zoomed := replace(grid, zoom=zoom), layout, size):
            return zoomed, size
    # The labels would be illegible on a slide, so the panels run down a page.
    grid = with_rows(math.ceil(n / max(2, _PAGE[0] // (layout.size[0] + 0.2))))
    return grid, grid.ample_size(layout.size)


def _fits(grid: Grid, layout: Layout, size: Floats) -> bool:
    """Tell whether a figure of this size holds the grid's text and its graphs."""
    return grid.holds_text(size[0]) and has_room(
        layout.xy, layout.boxes, grid.room(size), grid.zoom, _PANEL_GAP
    )


def _shared_legend(panels: list[Panel]) -> Legend:
    handles: dict[str, Any] = {}
    for panel in panels:
        handles |= panel.marks.legend(panel.graph)
    if "same colour: one component at first" in handles:
        handles.pop("same colour: one component", None)
    return Legend(handles, most_columns=5)
