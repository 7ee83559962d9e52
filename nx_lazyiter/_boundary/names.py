"""The caller's names for nodes, and the numbers by which the kernels know them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from .messages import show, show_all

Node: TypeAlias = Any  # any hashable
Experiments: TypeAlias = Iterable[Any]


class Names:
    """The nodes of a graph or the columns of a table, numbered in their own order."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self.nodes: list[Node] = list(nodes)

    def __contains__(self, v: object) -> bool:
        """Tell whether something is a node. As in networkx, a list simply is not."""
        try:
            return v in self.index
        except TypeError:
            return False

    @cached_property
    def index(self) -> dict[Node, int]:
        """The number of each node."""
        return dict(zip(self.nodes, range(len(self.nodes)), strict=True))

    def number(self, v: Node) -> int:
        """Return the number of a node that the caller named."""
        if v not in self:
            raise nx.NodeNotFound(self.absence(v))
        return self.index[v]

    def cause_and_outcome(self, x: Node, y: Node) -> tuple[int, int]:
        """Return the numbers of the arguments x and y, which must differ."""
        self.require([x, y])
        if self.index[x] == self.index[y]:
            raise ValueError(f"x and y must differ, but both are {show(x)}.")
        return self.index[x], self.index[y]

    def keyed(self, values: Any) -> dict[int, Any]:
        """Return a mapping from nodes as one from their numbers."""
        items = list(values.items())
        self.require(v for v, _ in items)
        return {self.index[v]: value for v, value in items}

    def require(self, names: Iterable[Node]) -> None:
        """Refuse unknown names, all in one message."""
        unknown = {show(v): v for v in names if v not in self}  # some may be lists
        if unknown:
            first, *others = unknown.values()
            message = self.absence(first)
            if others:
                message += f" These are not in it either: {show_all(others)}."
            raise nx.NodeNotFound(message)

    def absence(self, v: Node, guess: bool = True) -> str:
        """Say that a name is no node, with a near match if there is one."""
        message = f"Node {show(v)} is not in the graph."
        if not guess:
            return message

        # A name may differ from a node in its case or its type alone, as "1" and 1 do.
        # The nodes are taken in reverse, so that the first of two such nodes is kept.
        spelt = {show(u).strip("'").casefold(): u for u in reversed(self.nodes)}
        wanted = show(v).strip("'").casefold()
        near = []
        if wanted in spelt:
            near = [wanted]
        elif isinstance(v, str):
            near = get_close_matches(wanted, spelt, n=1)
        if near:
            message += f" Did you mean {show(spelt[near[0]])}?"
        return message

    def numbers(self, nodes: Any, what: str) -> list[int]:
        """Return the numbers of some nodes or a plan's, the argument ``what``."""
        items = list(self._collection(nodes, what))
        if _is_plan(nodes):
            items = list(chain.from_iterable(items))
        if isinstance(nodes, Mapping):
            is_mask = _are_flags(nodes.values()) and not all(nodes.values())
        else:  # True and False would pass for the nodes 1 and 0
            is_mask = _are_flags(items) and not any(_are_flags([v]) for v in self.nodes)
        if is_mask:
            raise TypeError(
                f"{what} must list nodes, not hold True or False for each. List only "
                "those that are True."
            )
        self.require(items)
        return [self.index[v] for v in items]

    def candidates(self, nodes: Iterable[Node] | None) -> Sequence[int]:
        """Return the numbers of the nodes that may be targets, rising; None is all."""
        if nodes is None:
            return range(len(self.nodes))
        return sorted({*self.numbers(nodes, "candidates")})

    def _collection(self, items: Any, what: str) -> Iterable[Any]:
        """Refuse a lone node. A string will do only as a list of one-letter nodes."""
        if _is_plan(items):  # as lists, since a frozenset might be a node's name
            return [list(nodes) for nodes in items.experiments]
        if hasattr(items, "next_target"):
            raise TypeError(
                f"{what} must be fixed in advance, and a strategy's targets depend on "
                "the results. To follow it, pass it to active_learning as strategy=."
            )
        is_collection = isinstance(items, Iterable)
        if isinstance(items, str | bytes):
            is_a_name = len(items) > 1 and items in self
            is_collection = not is_a_name and all(v in self for v in items)
        if not is_collection:
            raise TypeError(
                f"{what} must be a collection. For one node, write [{show(items)}]."
            )
        collection: Iterable[Any] = items
        return collection

    def names(self, numbers: Iterable[int]) -> list[Node]:
        """Return the nodes with these numbers."""
        return [self.nodes[i] for i in numbers]

    def show(self, numbers: Iterable[int]) -> str:
        """Name the nodes with these numbers, for a message."""
        return show_all(self.names(numbers))

    def is_several(self, item: Any) -> bool:
        """Tell a collection of nodes from one node, which may be a tuple itself."""
        is_text = isinstance(item, str | bytes)
        return isinstance(item, Iterable) and not is_text and item not in self

    def experiments(self, plan: Experiments) -> list[list[int]]:
        """List the targets of each experiment of a plan."""
        items = self._collection(plan, "experiments")
        named = [list(item) if self.is_several(item) else [item] for item in items]
        self.require(chain.from_iterable(named))
        return [[self.index[v] for v in targets] for targets in named]


def _is_plan(items: Any) -> bool:
    """Tell a `Design` or a `BatchDesign`, which stands for its experiments."""
    return is_dataclass(items) and hasattr(items, "experiments")


def _are_flags(values: Collection[Any]) -> bool:
    return len(values) > 0 and all(isinstance(x, bool | np.bool_) for x in values)
