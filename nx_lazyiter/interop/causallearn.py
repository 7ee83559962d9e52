"""The results of causal-learn's searches."""

from typing import Any

import numpy as np

from .._boundary.foreign import causallearn_graph
from .._boundary.numbered import DiGraph
from ._matrix.cells import Cells
from ._matrix.conventions import graph_from
from ._text.edges import Bidirected

__all__ = ["from_causallearn"]


def from_causallearn(graph: Any, *, bidirected: Bidirected = "error") -> DiGraph:
    """Convert a result of causal-learn, keeping the names of the variables.

    Parameters
    ----------
    graph : object
        What ``pc`` or ``ges`` returns, or a ``GeneralGraph`` or ``Dag``.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph that causal-learn found, unchanged. If it is not a valid essential
        graph, you can pass it to `repair_essential_graph`.

    Raises
    ------
    GraphFormatError
        If the graph has a circle mark, as in ``o->``, or a bidirected edge.
    TypeError
        If `graph` is any other kind of object. The message says how to convert it.

    See Also
    --------
    from_adjacency, repair_essential_graph

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> import numpy as np
    >>> from causallearn.search.ConstraintBased.PC import pc
    >>> data = np.random.default_rng(0).normal(size=(500, 3))
    >>> data[:, 2] += data[:, 0] + data[:, 1]
    >>> found = pc(data, 0.01, node_names=["rain", "hose", "mud"], show_progress=False)
    >>> list(nxl.from_causallearn(found).edges)
    [('rain', 'mud'), ('hose', 'mud')]
    """
    inner = causallearn_graph(graph)
    if inner is None:
        raise TypeError(
            f"Expected a graph from causal-learn, not {type(graph).__name__}. "
            + _advice(graph)
        )
    nodes = inner.get_nodes()  # a Dag's get_node_names returns methods, not names
    names = [node.get_name() for node in nodes]
    cells = Cells.from_matrix(inner.graph, names)
    G = graph_from(cells, "causallearn", bidirected)
    for name, node in zip(names, nodes, strict=True):
        if getattr(node.get_node_type(), "name", None) == "LATENT":
            G.nodes[name]["latent"] = True
    return G


def _advice(result: Any) -> str:
    first = result[0] if isinstance(result, tuple) and result else None
    if hasattr(first, "get_node_names"):
        return (
            "fci returns a PAG, which allows for hidden variables and is not "
            "supported. If there are none, search with pc or ges."
        )
    if isinstance(first, np.ndarray):
        return (
            "An exact search returns one DAG. For its class, use "
            "essential_graph(from_adjacency(result[0], convention='networkx'))."
        )
    if hasattr(result, "adjacency_matrix_"):
        return "Use from_adjacency(model.adjacency_matrix_, convention='lingam')."
    return (
        "For a bare matrix, use from_adjacency(A, convention='causallearn'), or "
        "convention='networkx' if it is the DAG of an exact search."
    )
