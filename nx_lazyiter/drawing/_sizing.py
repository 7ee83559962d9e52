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
    low = xy.min(axis=0)
    span = np.ptp(xy, axis=0)
    is_flat = span <= 1e-6 * span.max()
    span = np.where(is_flat, 1, span)
    share = np.where(is_flat, 0.5, (xy - low) / span)
    reach = sizes / 2 + _MARGIN / 2
    before = after = np.zeros(2)
    for _ in range(8):
        length = np.maximum(room - before - after, room / 10)
        before = (reach - share * length).max(axis=0).clip(0)
        after = (reach - (1 - share) * length).max(axis=0).clip(0)
    low = low - is_flat / 2
    limits = np.array([low - before * span / length, low + (1 + after / length) * span])
    return share * length, limits


def has_room(xy: Floats, sizes: Floats, room: Floats, zoom: float, gap: float) -> bool:
    """Tell whether the boxes fit in ``room`` at this zoom, and stay ``gap`` apart."""
    if not len(xy):
        return True
    boxes = zoomed(sizes, zoom)
    if (sizes * zoom > _LARGEST_BOX * room).any():
        return False
    return roominess(fit(xy, boxes, room)[0], boxes, gap * min(zoom, 1)) >= 1


def shrink_to_fit(
    xy: Floats, sizes: Floats, room: Floats, wanted: float, gap: float
) -> tuple[float, Floats, Floats]:
    """Return a zoom that suits ``room``, with the positions and limits from `fit`."""
    zoom = min(wanted, float((_LARGEST_BOX * room / sizes.max(axis=0)).min()))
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
    factors = sorted(product(np.geomspace(1, most, 16), repeat=2), key=np.linalg.norm)
    return next(filter(is_enough, size * np.array(factors)), size * most)
