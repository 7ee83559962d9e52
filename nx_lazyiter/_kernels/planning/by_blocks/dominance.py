"""The Pareto front of a list: drop each item that an earlier one dominates.

With k items and d measures, this takes d sorts and O(d k) operations on masks of k
bits.

For the problem, see H. T. Kung, F. Luccio and F. P. Preparata, "On finding the maxima
of a set of vectors", Journal of the ACM, 1975.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ...support.masks import bits

T = TypeVar("T")


def undominated(
    items: Sequence[T],
    measures: Sequence[tuple[int, ...]],
    matches: Callable[[T, T], bool],
) -> list[T]:
    """Drop an item if an earlier one has no larger measure, and ``matches`` it.

    Invariant: ``rivals[i]`` is the mask of the earlier items that are no larger than
    item i in the measures looked at so far. So no pair is compared on its own.
    """
    places = range(len(items))
    rivals = [(1 << i) - 1 for i in places]  # at first, all earlier items
    for column in zip(*measures, strict=True):
        # The sort is stable, so an earlier item with an equal measure is met first.
        no_larger = 0
        for i in sorted(places, key=column.__getitem__):
            rivals[i] &= no_larger
            no_larger |= 1 << i

    # Dominance is transitive, so only the rivals that were kept have to be asked.
    kept = []
    kept_mask = 0
    for i, item in enumerate(items):
        for j in bits(rivals[i] & kept_mask):
            if matches(items[j], item):
                break
        else:  # no rival dominates it
            kept.append(item)
            kept_mask |= 1 << i
    return kept
