"""Our own and other packages' knowledge, as one list of plain statements."""

import re
from collections.abc import Iterable
from itertools import permutations
from typing import Any, NamedTuple

from .._boundary.messages import show
from .._boundary.numbered import Node
from .record import Knowledge

# The attributes that are understood in the knowledge objects of other packages.
_CAUSALLEARN = {
    "forbidden_rules_specs",
    "forbidden_pattern_rules_specs",
    "required_rules_specs",
    "required_pattern_rules_specs",
    "tier_map",
    "tier_value_map",
    "forbidden_within_tiers",
}
_PGMPY = {
    "forbidden_edges",
    "required_edges",
    "search_space",
    "temporal_order",
    "temporal_ordering",
}


class Statement(NamedTuple):
    """One arrow that is required or forbidden. Either end may be a pattern."""

    tail: Node
    head: Node
    verdict: str  # such as "required" or "forbidden within tier 2"

    def __str__(self) -> str:
        return f"{_show_end(self.tail)} -> {_show_end(self.head)} is {self.verdict}"


def _show_end(end: Node) -> str:
    if isinstance(end, re.Pattern):
        return f"the pattern {show(end.pattern)}"
    return show(end)


class Statements:
    """All that some sources say. Each source's tiers are an order of their own."""

    def __init__(self, *sources: Any) -> None:
        self.required: list[Statement] = []
        self.forbidden: list[Statement] = []
        self.orders: list[tuple[frozenset[Node], ...]] = []
        self.search_space: frozenset[tuple[Node, Node]] = frozenset()  # empty for all
        for source in sources:
            if isinstance(source, Knowledge):
                self._add(source)
            elif hasattr(source, "required_rules_specs"):
                self._add_causallearn(source)
            elif hasattr(source, "required_edges"):
                self._add_pgmpy(source)
            elif source is not None:
                raise TypeError(
                    "knowledge must be a Knowledge, causal-learn's BackgroundKnowledge "
                    f"or pgmpy's ExpertKnowledge, not {type(source).__name__}. For a "
                    "list of arrows, write Knowledge(required=arrows); for a file, "
                    "read_knowledge(path)."
                )

    def places(self) -> dict[Node, list[str]]:
        """Say for each name where it is used, as in "required arrows"."""
        uses: dict[str, Iterable[Node]] = {
            "required arrows": _ends(self.required),
            "forbidden arrows": _ends(self.forbidden),
            "search space": [v for arrow in self.search_space for v in arrow],
            "tiers": [v for order in self.orders for tier in order for v in tier],
        }
        found: dict[Node, list[str]] = {}
        for place, names in uses.items():
            for name in set(names):
                found.setdefault(name, []).append(place)
        return found

    def _add(self, knowledge: Knowledge, forbidden_as: str = "forbidden") -> None:
        for tail, head in knowledge.required:
            self.required.append(Statement(tail, head, "required"))
        for tail, head in knowledge.forbidden:
            self.forbidden.append(Statement(tail, head, forbidden_as))
        if knowledge.tiers:
            self.orders.append(knowledge.tiers)

    def _add_causallearn(self, source: Any) -> None:
        _refuse_others(source, _CAUSALLEARN)

        def arrows(nodes: Iterable[Any], patterns: Iterable[Any]) -> list[Any]:
            named = [(u.get_name(), v.get_name()) for u, v in nodes]
            compiled = [(re.compile(u), re.compile(v)) for u, v in patterns]
            return named + compiled

        tiers: dict[int, list[str]] = {}
        for node, tier in source.tier_value_map.items():
            tiers.setdefault(tier, []).append(node.get_name())
        in_order = [tiers[tier] for tier in sorted(tiers)]
        required = arrows(
            source.required_rules_specs, source.required_pattern_rules_specs
        )
        forbidden = arrows(
            source.forbidden_rules_specs, source.forbidden_pattern_rules_specs
        )
        self._add(Knowledge(required, forbidden, in_order))

        for tier in getattr(source, "forbidden_within_tiers", ()):
            within = Knowledge(forbidden=permutations(tiers.get(tier, ()), 2))
            self._add(within, forbidden_as=f"forbidden within tier {tier}")

    def _add_pgmpy(self, source: Any) -> None:
        _refuse_others(source, _PGMPY)
        space = source.search_space or ()
        if isinstance(space, str):
            raise _cannot_honour(source, "search_space")
        knowledge = Knowledge(
            required=source.required_edges or (),
            forbidden=source.forbidden_edges or (),
            tiers=source.temporal_order or (),
        )
        self._add(knowledge)

        # These arrows are not required. Knowledge only checks that they are pairs.
        self.search_space = Knowledge(required=space).required


def _ends(statements: list[Statement]) -> list[Node]:
    """List the tail and the head of each statement."""
    return [end for tail, head, _ in statements for end in (tail, head)]


def _refuse_others(source: Any, understood: set[str]) -> None:
    """Refuse whatever else the object says, as a later version of it might."""
    for name, value in vars(source).items():
        is_empty = value is None or (hasattr(value, "__len__") and len(value) == 0)
        is_setting = not name.startswith("_") and not name.endswith("_")
        if is_setting and name not in understood and not is_empty:
            raise _cannot_honour(source, name)


def _cannot_honour(source: Any, name: str) -> ValueError:
    return ValueError(
        f"This {type(source).__name__} sets {name}, which cannot be honoured here. "
        "Leave it out, or restate it as required or forbidden arrows."
    )
