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
        object.__setattr__(self, "required", _arrows("required", required))
        object.__setattr__(self, "forbidden", _arrows("forbidden", forbidden))
        object.__setattr__(self, "tiers", _tiers(tiers))


def _arrows(what: str, items: Any) -> frozenset[tuple[Node, Node]]:
    arrows = []
    for item in items if isinstance(items, Iterable) else [items]:
        is_ordered = isinstance(item, Iterable) and not isinstance(item, AbstractSet)
        if not is_ordered or len(pair := tuple(item)) != 2:
            raise ValueError(
                f"{what} must list pairs, as in [(cause, effect)], but it holds "
                f"{show(item)}."
            )
        arrows.append(pair)
    return frozenset(arrows)


def _tiers(items: Any) -> tuple[frozenset[Node], ...]:
    if not isinstance(items, Iterable) or isinstance(items, AbstractSet | Mapping):
        raise TypeError(
            "tiers must be a list of collections, earliest first, not "
            f"{type(items).__name__}."
        )
    tiers = []
    seen = set[Node]()
    for item in items:
        if not isinstance(item, Iterable) or (
            isinstance(item, str | bytes) and item[1:]
        ):
            raise TypeError(
                f"Each tier must be a collection. For one node, write [{show(item)}]."
            )
        tiers.append(frozenset(item))
        if twice := seen & tiers[-1]:
            raise ValueError(f"{min(map(show, twice))} is in two tiers.")
        seen |= tiers[-1]
    return tuple(tiers)
