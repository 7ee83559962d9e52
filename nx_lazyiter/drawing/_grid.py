"""A grid of titled axes, with a heading and a legend. This module imports matplotlib.

Lengths are in inches.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from ._annealing import Floats
from ._canvas import FONT, text_width
from ._fonts import as_typed
from ._legends import Legend

_BORDER = 0.1  # between two axes
_LINE = 0.17  # the height of a line of text, at a zoom of 1
_HEADING = 1.2  # the size of the heading, relative to the titles


class Caption:
    """A title or a heading, whose lines may break after any comma."""

    def __init__(self, text: str) -> None:
        self._lines = [
            [
                (phrase, 1.05 * text_width(phrase))
                for phrase in re.split("(?<=, )", line)
            ]
            for line in text.split("\n")
        ]
        self.least_width = max(width for line in self._lines for _, width in line)
        self.last_width = sum(width for _, width in self._lines[-1])

    def lines(self, width: float) -> list[str]:
        """Break the text into lines of at most this width, at a zoom of 1."""
        lines = []
        for phrases in self._lines:
            used = math.inf
            for phrase, length in phrases:
                if used + length > width:
                    lines.append("")
                    used = 0
                lines[-1] += phrase
                used += length
        return [line.rstrip() for line in lines]


@dataclass
class Grid:
    """The text around some pictures, and the room that it leaves for them."""

    heading: Caption
    titles: list[Caption]
    legend: Legend
    columns: int
    zoom: float = 1

    @property
    def rows(self) -> int:
        """The number of rows."""
        return math.ceil(len(self.titles) / self.columns)

    def ample_size(self, picture: Floats) -> Floats:
        """Return the size of a figure that gives each picture this much room."""
        title = max(max(each.least_width, each.last_width) for each in self.titles)
        width = max(
            self.columns * (max(picture[0], title) + 2 * _BORDER),
            _HEADING * self.heading.least_width + 2 * _BORDER,
            self.legend.width(2),
        )
        return np.array([width, self.rows * picture[1] + self._text_height(width)])

    def room(self, size: Floats) -> Floats:
        """Return the room for each picture in a figure of this size."""
        height = (size[1] - self._text_height(size[0])) / self.rows
        return np.array([self._cell_width(size[0]), height])

    def holds_text(self, width: float) -> bool:
        """Tell whether a figure of this width is wide enough for all its text."""
        title = self.zoom * max(each.least_width for each in self.titles)
        heading = _HEADING * self.heading.least_width
        widest = self.zoom * max(heading, self.legend.width(1))
        return title <= self._cell_width(width) and widest <= width

    def figure(self, size: Floats) -> Figure:
        """Return a new figure with all the text, and with axes that are still empty."""
        width = size[0]
        points = FONT * self.zoom
        figure = pyplot.figure(
            figsize=tuple(size), layout="constrained", FigureClass=_ShownOnce
        )
        heading = "\n".join(self._heading_lines(width))
        figure.suptitle(heading, size=_HEADING * points, **as_typed(heading))
        for i, title in enumerate(map("\n".join, self._title_lines(width)), 1):
            ax = figure.add_subplot(self.rows, self.columns, i)
            ax.set_title(title, size=points, pad=4, **as_typed(title))
            ax.set_axis_off()
        columns = self.legend.columns(width, self.zoom)
        self.legend.add_to(figure, columns, self.zoom, loc="outside lower center")
        figure.draw_without_rendering()  # settles the size of the axes
        return figure

    def _cell_width(self, width: float) -> float:
        return width / self.columns - _BORDER

    def _heading_lines(self, width: float) -> list[str]:
        return self.heading.lines((width - _BORDER) / (_HEADING * self.zoom))

    def _title_lines(self, width: float) -> list[list[str]]:
        return [each.lines(self._cell_width(width) / self.zoom) for each in self.titles]

    def _text_height(self, width: float) -> float:
        """Return the height of all but the pictures, in a figure of this width."""
        lines = self.rows * max(map(len, self._title_lines(width)))
        text = _LINE * self.zoom * (lines + _HEADING * len(self._heading_lines(width)))
        borders = _BORDER * (1.3 * self.rows + 1.5)
        return text + borders + self.legend.height(width, self.zoom)


class _ShownOnce(Figure):
    """A figure that a notebook shows once, even as the value of a cell."""

    def _repr_html_(self) -> Any:
        # The notebook is about to show the value. If pyplot still held the figure, it
        # would show it again at the end of the cell.
        if "inline" in matplotlib.get_backend():
            pyplot.close(self)
        return super()._repr_html_()
