"""What a scientist knows before any experiment."""

from collections.abc import Iterable, Mapping, Set as AbstractSet
from dataclasses import dataclass
from typing import Any

from .._boundary.messages import show
from .._boundary.numbered import Node

__all__ = ["Knowledge"]

Arrows = Iterable[tuple[Node, Node]]
Tiers = Iterable[Iterable[Node]]


@dataclass(frozen=True, init=False)
class Knowledge:
    """Prior knowledge about a DAG: required arrows, forbidden arrows and tiers.

    A name that contains ``*`` is a wildcard pattern for all the nodes that it matches,
    unless the graph has a node of exactly that name. Nodes that are not strings are
    matched by their printed form, so ``"*"`` matches every node.

    Parameters
    ----------
    required : iterable of pairs
        Each pair ``(u, v)`` says that the DAG has the arrow ``u -> v``. The pairs are
        stored as a frozenset.
    forbidden : iterable of pairs
        Each pair ``(u, v)`` says that the DAG does not have the arrow ``u -> v``, so
        any edge between the two nodes is ``v -> u``. The pairs are stored as a
        frozenset.
    tiers : list of collections
        Groups of nodes in temporal order, earliest first. No arrow goes from a later
        tier to an earlier one. A node does not have to be in any tier. The tiers are
        stored as a tuple of frozensets.

    Raises
    ------
    TypeError
        If a tier is not a collection, or if the tiers are given unordered, as in a set.
    ValueError
        If an arrow is not a pair, or a node is in two tiers.

    See Also
    --------
    add_knowledge, read_knowledge

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> K = nxl.Knowledge(required=[("Raf", "Mek")], tiers=[["PK*"], ["Raf", "Mek"]])
    >>> nxl.mec_size(nxl.add_knowledge(nxl.essential_graph(nxl.sachs_dag()), K))
    60
    """

    required: frozenset[tuple[Node, Node]]
    forbidden: frozenset[tuple[Node, Node]]
    tiers: tuple[frozenset[Node], ...]

    def __init__(
        self, required: Arrows = (), forbidden: Arrows = (), tiers: Tiers = ()
    ) -> None:
        # A frozen dataclass refuses plain assignment, even in its own constructor.
        object.__setattr__(self, "required", _arrows("required", required))
        object.__setattr__(self, "forbidden", _arrows("forbidden", forbidden))
        object.__setattr__(self, "tiers", _tiers(tiers))


def _arrows(what: str, items: Any) -> frozenset[tuple[Node, Node]]:
    """Return the argument ``what`` as a set of pairs, or refuse it."""
    if not isinstance(items, Iterable):
        items = [items]  # so that it is refused below, like any item that is no pair
    arrows = []
    for item in items:
        # A set of two nodes does not say which of them is the cause.
        is_ordered = isinstance(item, Iterable) and not isinstance(item, AbstractSet)
        pair = tuple(item) if is_ordered else ()
        if len(pair) != 2:
            raise ValueError(
                f"{what} must list pairs, as in [(cause, effect)], but it holds "
                f"{show(item)}."
            )
        arrows.append(pair)
    return frozenset(arrows)


def _tiers(items: Any) -> tuple[frozenset[Node], ...]:
    """Return the tiers as a tuple of disjoint sets, or refuse them."""
    if not isinstance(items, Iterable) or isinstance(items, AbstractSet | Mapping):
        raise TypeError(
            "tiers must be a list of collections, earliest first, not "
            f"{type(items).__name__}."
        )
    tiers = []
    seen: set[Node] = set()
    for item in items:
        # A name of several letters would be read as one node for each letter.
        is_word = isinstance(item, str | bytes) and len(item) > 1
        if is_word or not isinstance(item, Iterable):
            raise TypeError(
                f"Each tier must be a collection. For one node, write [{show(item)}]."
            )
        tier = frozenset(item)
        repeated = seen & tier
        if repeated:
            first = min(show(v) for v in repeated)
            raise ValueError(f"{first} is in two tiers.")
        tiers.append(tier)
        seen |= tier
    return tuple(tiers)
