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


def weighted(graph: Checked, weight: Weight) -> WeightedEdges:
    """Return the objective that counts the undirected edges by their weight."""
    stated: dict[tuple[int, int], Any] = {}
    is_float = False
    for u, v, amount in _listed(graph, weight):
        what = f"weight of the edge between {graph.show([u])} and {graph.show([v])}"
        if (value := exact(amount, what)) is None:
            raise ValueError(f"The {what} must be finite.")
        if stated.setdefault((min(u, v), max(u, v)), value) != value:
            advice = " The function is called for both directions, and must agree."
            raise ValueError(
                f"The {what} is given twice, as two different numbers."
                + advice * callable(weight)
            )
        is_float |= not is_exact(amount)
    # An arrow that has it is no slip: its edge may have been oriented since.
    may_be_slip = isinstance(weight, str) and graph.components and not stated
    if may_be_slip and all(x is None for *_, x in graph.G.edges(data=weight)):
        warn(
            f"No undirected edge has the attribute {weight!r}, so each weighs 1.",
            GraphWarning,
        )
    scale = math.lcm(*{value.denominator for value in stated.values()})
    whole = {edge: int(value * scale) for edge, value in stated.items()}
    return WeightedEdges(
        whole, scale if isinstance(weight, str) else 0, scale, is_float
    )


def _listed(graph: Checked, weight: Any) -> Iterator[tuple[int, int, Any]]:
    G = graph.G
    if isinstance(weight, str):
        for u, v in graph.lines.pairs():
            if (amount := G[graph.nodes[u]][graph.nodes[v]].get(weight)) is not None:
                yield u, v, amount
        return
    if callable(weight) and not hasattr(weight, "items"):
        for u, v in graph.lines.pairs():
            a = graph.nodes[u]
            b = graph.nodes[v]
            amount = weight(a, b, G[a][b])  # in networkx, None hides an edge
            yield u, v, 0 if amount is None else amount
        return
    if not hasattr(weight, "items"):
        raise TypeError(
            "weight must be the name of an edge attribute, a mapping from pairs of "
            f"nodes or a function of (u, v, data), not {type(weight).__name__}. For a "
            "list of the edges that matter, write dict.fromkeys(edges, 1)."
        )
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
