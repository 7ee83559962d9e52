"""A grid of titled axes, with a heading and a legend. This module imports matplotlib.

Lengths are in inches.
"""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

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


class _Phrase(NamedTuple):
    """Some text that stays on one line, and its width at a zoom of 1."""

    text: str
    width: float


def _phrases(line: str) -> list[_Phrase]:
    """Split a line after each comma and its space."""
    texts = re.split("(?<=, )", line)
    return [_Phrase(text, width=1.05 * text_width(text)) for text in texts]


class Caption:
    """A title or a heading, whose lines may break after any comma."""

    def __init__(self, text: str) -> None:
        self._lines = [_phrases(line) for line in text.split("\n")]
        self.least_width = max(phrase.width for line in self._lines for phrase in line)
        self.last_width = sum(phrase.width for phrase in self._lines[-1])

    def lines(self, width: float) -> list[str]:
        """Break the text into lines of at most this width, at a zoom of 1."""
        lines = []
        for phrases in self._lines:
            used = math.inf  # so that the first phrase begins a new line
            for phrase in phrases:
                if used + phrase.width > width:
                    lines.append("")
                    used = 0
                lines[-1] += phrase.text
                used += phrase.width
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
        picture_width, picture_height = picture
        # Each title's last line should fit without a break.
        title_width = max(max(x.least_width, x.last_width) for x in self.titles)
        cell_width = max(picture_width, title_width) + 2 * _BORDER
        heading_width = _HEADING * self.heading.least_width + 2 * _BORDER
        legend_width = self.legend.width(columns=2)
        width = max(self.columns * cell_width, heading_width, legend_width)
        height = self.rows * picture_height + self._text_height(width)
        return np.array([width, height])

    def room(self, size: Floats) -> Floats:
        """Return the room for each picture in a figure of this size."""
        width, height = size
        cell_height = (height - self._text_height(width)) / self.rows
        return np.array([self._cell_width(width), cell_height])

    def holds_text(self, width: float) -> bool:
        """Tell whether a figure of this width is wide enough for all its text."""
        title_width = self.zoom * max(title.least_width for title in self.titles)
        heading_width = _HEADING * self.heading.least_width
        widest = self.zoom * max(heading_width, self.legend.width(columns=1))
        return title_width <= self._cell_width(width) and widest <= width

    def figure(self, size: Floats) -> Figure:
        """Return a new figure with all the text, and with axes that are still empty."""
        width = size[0]
        points = FONT * self.zoom
        figure = pyplot.figure(
            figsize=tuple(size), layout="constrained", FigureClass=_ShownOnce
        )
        heading = "\n".join(self._heading_lines(width))
        figure.suptitle(heading, size=_HEADING * points, **as_typed(heading))
        for i, lines in enumerate(self._title_lines(width), start=1):
            title = "\n".join(lines)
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
        line_width = self._cell_width(width) / self.zoom
        return [title.lines(line_width) for title in self.titles]

    def _text_height(self, width: float) -> float:
        """Return the height of all but the pictures, in a figure of this width."""
        title_lines = self.rows * max(map(len, self._title_lines(width)))
        heading_lines = len(self._heading_lines(width))
        text = _LINE * self.zoom * (title_lines + _HEADING * heading_lines)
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
