"""Node sets as bit masks: bit ``v`` is set if the set holds ``v``.

======================  ====================================
``1 << v``              the set of ``v`` alone
``(1 << n) - 1``        all the nodes below ``n``
``a & ~b``              ``a`` without ``b``
``a ^ b``               the same, if ``b`` lies within ``a``
``not a & ~b``          ``a`` lies within ``b``
``a & -a``              the lowest node of ``a``, as a mask
``a.bit_length() - 1``  the highest node of ``a``
``a & (a - 1)``         not 0 if ``a`` has two nodes or more
======================  ====================================
"""

from collections.abc import Iterable, Iterator

Nodes = frozenset[int]  # the other spelling, whose size does not grow with the graph


def bits(mask: int) -> Iterator[int]:
    """Yield the nodes of a mask, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(nodes: Iterable[int]) -> int:
    """Return the mask of some distinct nodes."""
    return sum([1 << v for v in nodes])
