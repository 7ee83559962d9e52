"""Several graphs on one layout, side by side. This module imports matplotlib."""

import math
from typing import Any, NamedTuple

import matplotlib
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .._boundary.numbered import Numbered
from ._annealing import Floats
from ._canvas import FONT, paint, text_width
from ._fonts import as_typed
from ._marks import Marks

_PAGE = 9.5  # inches that a row of panels should fill, unless two are wider


class Panel(NamedTuple):
    """One graph, with its title and its marks."""

    title: str
    graph: Numbered
    marks: Marks


class _ShownOnce(Figure):
    """A figure that a notebook shows once, even as the value of a cell."""

    def _repr_html_(self) -> Any:
        # The notebook is about to show the value. If pyplot still held the figure, it
        # would show it again at the end of the cell.
        if "inline" in matplotlib.get_backend():
            pyplot.close(self)
        return super()._repr_html_()


def side_by_side(
    heading: str,
    panels: list[Panel],
    xy: Floats,
    boxes: Floats,
    size: Floats,
    scale: float,
) -> Figure:
    """Return a figure of the panels, whose graphs each need ``size`` inches."""
    lines = [line for panel in panels for line in panel.title.split("\n")]
    width = max(size[0] + 0.2, *(1.05 * text_width(line) + 0.2 for line in lines))
    height = size[1] + 0.2 * max(panel.title.count("\n") + 2 for panel in panels)
    rows = math.ceil(len(panels) / max(2, _PAGE // width))
    columns = math.ceil(len(panels) / rows)
    legend: dict[str, Any] = {}
    for panel in panels:
        legend |= panel.marks.legend(panel.graph)
    if "same colour: one component at first" in legend:
        legend.pop("same colour: one component", None)
    least = max(1.25 * text_width(line) + 0.2 for line in heading.split("\n"))
    across = max(columns * width, least, 2.4 * min(len(legend), 2))
    ncols = max(1, min(len(legend), int(across / 1.9), 4))
    down = rows * height + 0.25 * (heading.count("\n") + 2 + len(legend) / ncols)
    inches = scale * across, scale * down
    figure = pyplot.figure(figsize=inches, layout="constrained", FigureClass=_ShownOnce)
    figure.suptitle(heading, size=12 * scale, **as_typed(heading))
    for i, panel in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, i)
        ax.set_title(panel.title, size=FONT * scale, **as_typed(panel.title))
        ax.set_axis_off()
    if legend:
        style: Any = {"ncols": ncols, "frameon": False, "fontsize": 9 * scale}
        figure.legend(legend.values(), legend, loc="outside lower center", **style)
    figure.draw_without_rendering()  # settles the size of the panels
    for ax, panel in zip(figure.axes, panels, strict=True):
        shade = Rectangle((0, 0), 1, 1, transform=ax.transAxes, fc="#F5F5F5", zorder=0)
        ax.add_artist(shade)
        paint(ax, panel.graph, xy, boxes, panel.marks, scale)
    return figure
