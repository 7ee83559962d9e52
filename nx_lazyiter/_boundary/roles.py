"""Nodes that nobody can intervene on: latent ones, and those that select the sample."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..errors import GraphWarning
from .messages import show
from .numbered import Node, Numbered
from .warning import warn


def is_yes(value: Any) -> bool:
    """Read a flag, which a file may have turned into a word."""
    if isinstance(value, str):
        return value.strip().lower() not in ("", "0", "0.0", "f", "false", "no", "none")
    return bool(value) and value == value  # NaN is not equal to itself


def flags(data: Mapping[Any, Any]) -> dict[str, bool]:
    """Return those of the two marks that a node has, as booleans."""
    found = {key: is_yes(data[key]) for key in ("latent", "selected") if key in data}
    if _is_unobserved(data):
        found["latent"] = True
    return found


def _is_unobserved(data: Mapping[Any, Any]) -> bool:
    """Tell DoWhy's mark for a latent node."""
    observed = data.get("observed")
    return isinstance(observed, str) and observed.strip('"').lower() == "no"


def role(data: Mapping[Any, Any]) -> str | None:
    """Return ``"latent"`` or ``"selected"`` if a node's attributes mark it so."""
    roles = data.get("roles")  # pgmpy keeps them in a set
    is_latent_in_pgmpy = isinstance(roles, set) and "latents" in roles
    if flags(data).get("latent") or is_latent_in_pgmpy:
        return "latent"
    return "selected" if is_yes(data.get("selected")) else None


def warn_if_hidden(
    graph: Numbered, targets: Iterable[Node], advice: str = "", verb: str = "picks"
) -> None:
    """Warn if a design function has picked such a node."""
    listed = _hidden_among(graph, targets)
    if listed:
        warn(
            f"This {verb} {listed}, which no experiment can set. {advice}".strip(),
            GraphWarning,
        )


def warn_if_unmeasured(
    graph: Numbered, nodes: Iterable[Node], advice: Callable[[str], str]
) -> None:
    """Warn if an adjustment set holds such a node.

    ``advice`` puts the argument that leaves all such nodes out into a call.
    """
    listed = _hidden_among(graph, nodes)
    if listed:
        hidden = (v for v, data in graph.G.nodes(data=True) if role(data))
        argument = f"restricted=set(G) - {{{', '.join(map(repr, hidden))}}}"
        warn(
            f"The set holds {listed}, which cannot be adjusted for. For a set of "
            f"measured nodes, if there is one, {advice(argument)}.",
            GraphWarning,
        )


def _hidden_among(graph: Numbered, some: Iterable[Node]) -> str:
    nodes = graph.G.nodes
    hidden = sorted((v for v in set(some) if role(nodes[v])), key=graph.number)
    return ", ".join(f"{show(v)} ({role(nodes[v])})" for v in hidden[:20])
