"""How large the boxes and the figure have to be. Lengths are in inches.

The *zoom* is the size of the labels, as a multiple of the default size. Below 1, a
picture shrinks as a whole. Above 1 only its text grows: padding, gaps and arrows stay
as they are, so that the text takes up more of the figure.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from ._annealing import Floats
from ._geometry import roominess

PADDING = np.array([0.14, 0.11])  # that a box adds to the width and height of its text
_MARGIN = 0.15  # that a picture adds to its boxes
_LARGEST_BOX = 0.6  # as a share of the picture's width or height


def zoomed(sizes: Floats, zoom: float) -> Floats:
    """Return the sizes of the boxes at this zoom."""
    return np.asarray(sizes * zoom - PADDING * max(zoom - 1, 0))


def fit(xy: Floats, sizes: Floats, room: Floats) -> tuple[Floats, Floats]:
    """Return positions in inches, and the data limits that keep all boxes inside."""
    # Each node lies at some share of the way across the picture, and of the way up.
    # If the nodes do not spread in one direction, they go in the middle.
    low = xy.min(axis=0)
    span = np.ptp(xy, axis=0)
    is_flat = span <= 1e-6 * span.max()
    span = np.where(is_flat, 1, span)
    share = np.where(is_flat, 0.5, (xy - low) / span)
    low = np.where(is_flat, low - 0.5, low)

    # The centres spread over a length, and the boxes stick out before and after it.
    # Each of these depends on the others, so they are found by fixed-point iteration.
    reach = sizes / 2 + _MARGIN / 2
    before = np.zeros(2)
    after = np.zeros(2)
    for _ in range(8):
        length = np.maximum(room - before - after, room / 10)
        before = (reach - share * length).max(axis=0).clip(min=0)
        after = (reach - (1 - share) * length).max(axis=0).clip(min=0)

    lower_limits = low - before * span / length
    upper_limits = low + (1 + after / length) * span
    return share * length, np.array([lower_limits, upper_limits])


def has_room(xy: Floats, sizes: Floats, room: Floats, zoom: float, gap: float) -> bool:
    """Tell whether the boxes fit in ``room`` at this zoom, and stay ``gap`` apart."""
    if not len(xy):
        return True
    if (sizes * zoom > _LARGEST_BOX * room).any():
        return False
    boxes = zoomed(sizes, zoom)
    inches, _ = fit(xy, boxes, room)
    return roominess(inches, boxes, gap * min(zoom, 1)) >= 1


def shrink_to_fit(
    xy: Floats, sizes: Floats, room: Floats, wanted: float, gap: float
) -> tuple[float, Floats, Floats]:
    """Return a zoom that suits ``room``, with the positions and limits from `fit`."""
    most_in_each_direction = _LARGEST_BOX * room / sizes.max(axis=0)
    zoom = min(wanted, float(most_in_each_direction.min()))
    least = 0.5 * min(wanted, 1)  # overlapping labels beat unreadable ones
    for _ in range(2):  # smaller boxes need smaller margins, which spreads them out
        boxes = zoomed(sizes, zoom)
        inches, limits = fit(xy, boxes, room)
        fitting = zoom * roominess(inches, boxes, gap * min(zoom, 1))
        zoom = min(zoom, max(fitting, least))
    return zoom, inches, limits


def grown(size: Floats, most: float, is_enough: Callable[[Floats], bool]) -> Floats:
    """Enlarge a figure until it is large enough, but at most by the factor ``most``."""
    if most <= 1:
        return size

    # The width and the height grow by separate factors, and the least pair comes first.
    steps = np.geomspace(1, most, num=16)
    factors = sorted(product(steps, repeat=2), key=np.linalg.norm)
    for pair in factors:
        larger: Floats = size * np.array(pair)
        if is_enough(larger):
            return larger
    return size * most
