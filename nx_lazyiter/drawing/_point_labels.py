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

# A label that lies to the left of its point is aligned by its right side, and so on.
_HORIZONTAL_ALIGNMENT = {-1: "right", 0: "center", 1: "left"}
_VERTICAL_ALIGNMENT = {-1: "top", 0: "center", 1: "bottom"}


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
        for artist in ax.artists:
            if isinstance(artist, cls):
                return artist
        labels = cls()
        ax.add_artist(labels)
        return labels

    def add(self, point: tuple[float, float], wordings: list[str], colour: Any) -> None:
        """Label a point with the first wording that fits, unless it has that label."""
        for old_label, old_wordings in self._labels:
            if old_label.xy == point and old_wordings == wordings:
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

        # The caller may have removed some labels from the axes.
        self._labels = [
            (label, wordings) for label, wordings in self._labels if label.axes is ax
        ]
        for label, _ in self._labels:
            label.set_visible(False)  # until it has a place

        # These are the obstacles, and each label that finds a place adds to them.
        others = [*ax.texts, ax.get_legend()]
        visible = [x for x in others if x is not None and x.get_visible()]
        boxes = [x.get_window_extent(renderer) for x in visible]
        lines = [_path_of(line) for line in ax.lines]

        for label, wordings in self._labels:
            label.set_visible(True)
            for box, leader in _places(label, wordings, renderer):
                if _is_clear(box, leader, ax.bbox, boxes, lines):
                    boxes.append(box)
                    lines.append(leader)
                    _draw_leader(leader, label.get_color(), renderer)
                    break
            else:  # no place is clear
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
    pixels_per_point = renderer.points_to_pixels(1)
    for wording in wordings:
        label.set_text(wording)
        size = label.get_window_extent(renderer).size
        for distance, (x, y) in product(_DISTANCES, _DIRECTIONS):
            offset = distance * np.array([x, y]) / np.hypot(x, y)
            label.xyann = tuple(offset)
            label.set_horizontalalignment(_HORIZONTAL_ALIGNMENT[x])
            label.set_verticalalignment(_VERTICAL_ALIGNMENT[y])

            # The box extends from the end of the leader line, away from the point.
            end = point + offset * pixels_per_point
            left, bottom = end + size * (x - 1, y - 1) / 2
            width, height = size
            box = Bbox.from_bounds(left, bottom, width, height)
            yield box.padded(_CLEARANCE * pixels_per_point), Path([point, end])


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
    line = Line2D(x, y, linewidth=0.5, color=colour, transform=IdentityTransform())
    line.draw(renderer)
