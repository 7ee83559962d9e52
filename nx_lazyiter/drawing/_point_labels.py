"""Labels for the points of a chart. This module imports matplotlib."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox, IdentityTransform

from ._fonts import as_typed

_DISTANCES = 7, 16, 28, 42  # from a point to its label, in points
_DIRECTIONS = (-1, 1), (1, -1), (0, 1), (0, -1), (1, 1), (-1, -1), (1, 0), (-1, 0)
_CLEARANCE = 2  # around a label, in points


class PointLabels(Artist):
    """All the point labels of one axes, which keep clear of its lines and each other.

    They are placed anew whenever the axes is drawn, because another curve, a legend or
    a new size may have come since. A label for which there is no room is hidden.
    """

    zorder = 1.8  # before the lines and the labels are drawn

    def __init__(self) -> None:
        super().__init__()
        self._labels: list[tuple[Annotation, list[str]]] = []
        self.set_in_layout(False)

    @classmethod
    def of(cls, ax: Any) -> "PointLabels":
        """Return the labels of this axes, which has none at first."""
        found = [artist for artist in ax.artists if isinstance(artist, cls)]
        labels: PointLabels = found[0] if found else ax.add_artist(cls())
        return labels

    def add(self, point: tuple[float, float], wordings: list[str], colour: Any) -> None:
        """Label a point with the first wording that fits, unless it has that label."""
        if any((old.xy, words) == (point, wordings) for old, words in self._labels):
            return
        ax: Any = self.axes
        label = ax.annotate(
            wordings[0],
            point,
            xytext=(0, 0),
            textcoords="offset points",
            color=to_rgb(colour) * np.array(0.75),  # darker, to be legible
            size="small",
            in_layout=False,
            **as_typed("".join(wordings)),
        )
        self._labels.append((label, wordings))

    def draw(self, renderer: Any) -> None:
        """Place the labels, in the order in which they were added."""
        ax: Any = self.axes
        self._labels = [entry for entry in self._labels if entry[0].axes is ax]
        for label, _ in self._labels:
            label.set_visible(False)  # until it has a place
        others = [*ax.texts, ax.get_legend()]
        boxes = [x.get_window_extent(renderer) for x in others if x and x.get_visible()]
        lines = list(map(_path_of, ax.lines))
        for label, wordings in self._labels:
            label.set_visible(True)
            for box, leader in _places(label, wordings, renderer):
                if _is_clear(box, leader, ax.bbox, boxes, lines):
                    boxes.append(box)
                    lines.append(leader)
                    _draw_leader(leader, label.get_color(), renderer)
                    break
            else:
                label.set_visible(False)


def _path_of(line: Line2D) -> Path:
    """Return the path of a line, in pixels."""
    line.recache_always()  # a staircase forgets its corners when it draws its markers
    return line.get_path().transformed(line.get_transform())


def _places(
    label: Any, wordings: list[str], renderer: Any
) -> Iterator[tuple[Bbox, Path]]:
    """Move a label to each place in turn. Yield its box, and a line from its point."""
    point = label.axes.transData.transform(label.xy)
    pixels = renderer.points_to_pixels(1)
    for wording in wordings:
        label.set_text(wording)
        size = label.get_window_extent(renderer).size
        for distance, (x, y) in product(_DISTANCES, _DIRECTIONS):
            offset = distance * np.array([x, y]) / np.hypot(x, y)
            label.xyann = tuple(offset)
            label.set_horizontalalignment(("right", "center", "left")[x + 1])
            label.set_verticalalignment(("top", "center", "bottom")[y + 1])
            end = point + offset * pixels
            box = Bbox.from_bounds(*(end + size * (x - 1, y - 1) / 2), *size)
            yield box.padded(_CLEARANCE * pixels), Path([point, end])


def _is_clear(
    box: Bbox, leader: Path, frame: Bbox, boxes: list[Bbox], lines: list[Path]
) -> bool:
    """Tell whether a label lies inside the frame, and off the other boxes and lines."""
    return (
        frame.count_contains(box.corners()) == 4
        and not box.count_overlaps(boxes)
        and not any(line.intersects_bbox(box, filled=False) for line in lines)
        and not any(leader.intersects_bbox(other, filled=False) for other in boxes)
    )


def _draw_leader(leader: Path, colour: Any, renderer: Any) -> None:
    x, y = np.transpose(leader.vertices)
    Line2D(x, y, linewidth=0.5, color=colour, transform=IdentityTransform()).draw(
        renderer
    )
