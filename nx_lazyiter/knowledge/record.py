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
    """Arrows that must or must not be there, and an order in time.

    A name that holds ``*``, and is not a node itself, stands for every node that it
    matches. Nodes that are not strings are matched as they print, so ``"*"`` is all.

    Parameters
    ----------
    required : iterable of pairs
        Each ``(u, v)`` says that ``u -> v`` is in the DAG. Kept as a frozenset.
    forbidden : iterable of pairs
        Each ``(u, v)`` says that ``u -> v`` is not: any edge between the two is
        ``v -> u``. Kept as a frozenset.
    tiers : list of collections
        Earliest first. No arrow goes from a later tier to an earlier one. Nodes may be
        left out. Kept as a tuple of frozensets.

    Raises
    ------
    TypeError
        If a tier is not a collection, or the tiers have no order.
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
    tiers, seen = [], set[Node]()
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
