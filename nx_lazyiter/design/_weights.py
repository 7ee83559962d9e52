"""The weights of edges, turned exactly into integers."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from .._boundary.checked import Checked
from .._boundary.messages import show
from .._boundary.warning import warn
from .._kernels.scoring.objectives import WeightedEdges
from ..errors import GraphWarning
from ._costs import exact, is_exact

Weight: TypeAlias = Mapping[Any, Any] | str | Callable[[Any, Any, Any], Any] | None
_Listed = Iterator[tuple[int, int, Any]]  # the ends of each edge, and its stated weight


def weighted(graph: Checked, weight: Weight) -> WeightedEdges:
    """Return the objective that counts the undirected edges by their weight."""
    stated: dict[tuple[int, int], Any] = {}
    is_float = False
    for u, v, amount in _listed(graph, weight):
        what = f"weight of the edge between {graph.show([u])} and {graph.show([v])}"
        value = exact(amount, what)
        if value is None:
            raise ValueError(f"The {what} must be finite.")

        # An edge may be listed once in each direction.
        edge = (min(u, v), max(u, v))
        first_value = stated.setdefault(edge, value)
        if value != first_value:
            message = f"The {what} is given twice, as two different numbers."
            if callable(weight):
                message += (
                    " The function is called for both directions, and must agree."
                )
            raise ValueError(message)
        if not is_exact(amount):
            is_float = True

    if isinstance(weight, str) and graph.components and not stated:
        _warn_if_on_no_edge(graph, weight)

    scale = math.lcm(*{value.denominator for value in stated.values()})
    whole = {edge: int(value * scale) for edge, value in stated.items()}

    # An edge without the attribute weighs 1, and one that a mapping omits weighs 0.
    default = scale if isinstance(weight, str) else 0
    return WeightedEdges(whole, default, scale, is_float)


def _warn_if_on_no_edge(graph: Checked, attribute: str) -> None:
    """Warn of an attribute whose name may be a slip."""
    # An arrow that has it is no slip: its edge may have been oriented since.
    if all(amount is None for *_, amount in graph.G.edges(data=attribute)):
        warn(
            f"No undirected edge has the attribute {attribute!r}, so each weighs 1.",
            GraphWarning,
        )


def _listed(graph: Checked, weight: Any) -> _Listed:
    """List the weights that were stated, in whichever form they came."""
    if isinstance(weight, str):
        return _from_attribute(graph, weight)
    if hasattr(weight, "items"):
        return _from_mapping(graph, weight)
    if callable(weight):
        return _from_function(graph, weight)
    raise TypeError(
        "weight must be the name of an edge attribute, a mapping from pairs of "
        f"nodes or a function of (u, v, data), not {type(weight).__name__}. For a "
        "list of the edges that matter, write dict.fromkeys(edges, 1)."
    )


def _from_attribute(graph: Checked, attribute: str) -> _Listed:
    G = graph.G
    for u, v in graph.lines.pairs():
        data = G[graph.nodes[u]][graph.nodes[v]]
        amount = data.get(attribute)
        if amount is not None:
            yield u, v, amount


def _from_function(graph: Checked, weight: Callable[[Any, Any, Any], Any]) -> _Listed:
    G = graph.G
    for u, v in graph.lines.pairs():
        a = graph.nodes[u]
        b = graph.nodes[v]
        amount = weight(a, b, G[a][b])
        if amount is None:  # in networkx, None hides an edge
            amount = 0
        yield u, v, amount


def _from_mapping(graph: Checked, weight: Mapping[Any, Any]) -> _Listed:
    G = graph.G
    items = list(weight.items())
    for pair, _ in items:
        if not isinstance(pair, tuple | frozenset) or len(pair) != 2:
            raise ValueError(f"A key of weight is a pair of nodes, not {show(pair)}.")
    graph.require(v for pair, _ in items for v in pair)

    for pair, amount in items:
        u, v = graph.numbers(pair, "A key of weight")
        a, b = pair
        if not G.has_edge(a, b) and not G.has_edge(b, a):
            raise ValueError(
                f"weight names {show(a)} and {show(b)}, but G has no edge between them."
            )
        yield u, v, amount
