"""The shape of a legend. Lengths are in inches. This module imports matplotlib."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._canvas import FONT, text_width

_TEXT = 0.9  # the size of a legend's text, relative to the labels of the nodes
_HANDLE = 0.6  # the width of a handle with the space around it, at a zoom of 1
_ROW = 0.19  # the height of a row, at a zoom of 1


class Legend:
    """The entries of a legend, in as many columns as its figure has room for."""

    def __init__(self, handles: Mapping[str, Any], most_columns: int) -> None:
        self._handles = handles
        self._most_columns = most_columns
        self._widths = [_TEXT * text_width(words) + _HANDLE for words in handles]

    def __len__(self) -> int:
        """Count the entries."""
        return len(self._handles)

    def width(self, columns: int) -> float:
        """Return the legend's width with this many columns, at a zoom of 1."""
        by_column = np.array_split(self._widths, columns)
        return float(sum(widths.max(initial=0) for widths in by_column))

    def columns(self, width: float, zoom: float) -> int:
        """Return the number of columns in a figure of this width."""
        choices = range(1, self._most_columns + 1)
        fitting = [n for n in choices if zoom * self.width(n) <= width]
        return max(fitting, default=1)

    def height(self, width: float, zoom: float) -> float:
        """Return the legend's height in a figure of this width."""
        rows = math.ceil(len(self) / self.columns(width, zoom))
        return zoom * _ROW * (rows + 0.4) if rows else 0

    def add_to(self, parent: Any, columns: int, zoom: float, **place: Any) -> None:
        """Add the legend to an axes or a figure, unless it is empty."""
        if not self._handles:
            return
        parent.legend(
            self._handles.values(),
            self._handles.keys(),
            ncols=columns,
            frameon=False,
            fontsize=_TEXT * FONT * zoom,
            **place,
        )
