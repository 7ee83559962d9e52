"""Adjacency matrices, in the conventions of four families of tools."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._arguments import check_option, optional_module
from .._numbered import DiGraph, Graph, Node, Numbered
from ..errors import show
from ._cells import Cells
from ._edges import BIDIRECTED_ADVICE, CIRCLE_ADVICE, allows_bidirected

__all__ = ["from_adjacency", "from_causallearn", "to_adjacency"]


class _Convention(NamedTuple):
    """The cells ``[i, j]`` and ``[j, i]`` for each kind of edge."""

    arrow: tuple[int, int]  # i -> j
    lines: list[tuple[int, int]]  # i - j; the first is the one written


_CONVENTIONS = {
    "networkx": _Convention((1, 0), [(1, 1)]),  # where any other weight counts as 1
    "pcalg": _Convention((0, 1), [(1, 1)]),
    "causallearn": _Convention((-1, 1), [(-1, -1)]),
    "gadjid": _Convention((1, 0), [(2, 2), (2, 0), (0, 2)]),
}


def from_adjacency(
    A: Any,
    *,
    convention: str,
    nodes: Iterable[Node] | None = None,
    bidirected: str = "error",
) -> DiGraph:
    """Build a partially directed graph from another tool's adjacency matrix.

    Parameters
    ----------
    A : numpy array, scipy sparse array, nested lists or pandas.DataFrame
        A square matrix. A frame's column labels name the nodes.
    convention : {"networkx", "pcalg", "causallearn", "gadjid"}
        How the matrix is to be read: see the notes. There is no default, since a wrong
        guess would silently reverse every arrow.
    nodes : iterable, optional
        The names of the rows. By default they are 0, 1, 2, ...
    bidirected : {"error", "undirected"}
        Refuse causal-learn's ``<->`` edges, or read them as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph with all its nodes, and no weights. It need not be an essential graph.

    Raises
    ------
    GraphFormatError
        If `A` is not square, its labels disagree, or a cell is NaN, is on the diagonal
        or holds a mark foreign to the convention. The message names the cell.

    Notes
    -----
    ===============  ===============================  =========================
    Convention       ``i -> j``                       ``i - j``
    ===============  ===============================  =========================
    ``networkx``     ``[i, j]`` is not 0              neither cell is 0
    ``pcalg``        ``[j, i] = 1``                   both cells are 1
    ``causallearn``  ``[i, j] = -1``, ``[j, i] = 1``  both cells are -1
    ``gadjid``       ``[i, j] = 1``                   one or both cells are 2
    ===============  ===============================  =========================

    ``pcalg`` means its ``amat.cpdag``; ``as(graphNEL, "matrix")`` is ``networkx``.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> A = [[0, 1], [0, 0]]
    >>> list(nxl.from_adjacency(A, convention="networkx", nodes="ab").edges)
    [('a', 'b')]
    >>> list(nxl.from_adjacency(A, convention="pcalg", nodes="ab").edges)
    [('b', 'a')]
    """
    check_option("convention", convention, _CONVENTIONS)
    arrow, lines = _CONVENTIONS[convention]
    if allows_bidirected(bidirected) and convention == "causallearn":
        lines = [*lines, (1, 1)]
    cells = Cells(A, nodes)
    marks = dict.fromkeys(cells.values, 1) if convention == "networkx" else cells.values
    arcs = set()
    for (i, j), mark in marks.items():
        pair = mark, marks.get((j, i), 0)
        if i == j:
            raise cells.error(
                i, j, "is on the diagonal and not 0, so it is a self-loop."
            )
        if pair in lines:
            arcs |= {(i, j), (j, i)}
        elif pair in (arrow, arrow[::-1]):
            arcs.add((i, j) if pair == arrow else (j, i))
        else:
            raise cells.error(i, j, _fault(convention, pair, f"[{j}, {i}]"))
    G: DiGraph = nx.DiGraph()
    G.add_nodes_from((v, {}) for v in cells.nodes)
    G.add_edges_from((cells.nodes[i], cells.nodes[j]) for i, j in sorted(arcs))
    return G


def _fault(convention: str, pair: tuple[Any, Any], opposite: str) -> str:
    found = f"is {show(pair[0])} and cell {opposite} is {show(pair[1])}"
    if convention == "causallearn" and pair == (1, 1):
        return f"{found}: a bidirected edge. {BIDIRECTED_ADVICE}"
    if convention == "causallearn" and 2 in pair:
        return f"{found}: a circle mark. {CIRCLE_ADVICE}"
    arrow, lines = _CONVENTIONS[convention]
    return (
        f"{found}. The {convention!r} convention has {arrow} for an arrow and "
        f"{lines[0]} for an undirected edge. Is it the right convention?"
    )


def to_adjacency(G: Graph, *, convention: str, format: str = "numpy") -> Any:
    """Return the adjacency matrix that another tool expects.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.
    convention : {"networkx", "pcalg", "causallearn", "gadjid"}
        As in `from_adjacency`.
    format : {"numpy", "sparse", "list", "pandas"}
        The kind of matrix. A pandas frame is labelled with the nodes.

    Returns
    -------
    numpy.ndarray, scipy.sparse.csr_array, list of lists or pandas.DataFrame
        Rows and columns follow the node order of `G`. The cells are integers, of type
        int8 for gadjid.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b")], [("a", "c")])
    >>> nxl.to_adjacency(G, convention="causallearn", format="list")
    [[0, -1, -1], [1, 0, 0], [-1, 0, 0]]
    """
    from scipy.sparse import coo_array  # slow to import, so only on demand

    check_option("convention", convention, _CONVENTIONS)
    check_option("format", format, ["numpy", "sparse", "list", "pandas"])
    graph = Numbered(G)
    arrows, lines, marks = graph.arrows, graph.lines, _CONVENTIONS[convention]
    rows = np.concatenate([arrows.tails, arrows.heads, lines.tails])
    columns = np.concatenate([arrows.heads, arrows.tails, lines.heads])
    values: Any = np.repeat(
        [*marks.arrow, marks.lines[0][0]], [len(arrows), len(arrows), len(lines)]
    ).astype(np.int8 if convention == "gadjid" else np.int64)
    sparse = coo_array((values, (rows, columns)), shape=(len(G), len(G))).tocsr()
    sparse.eliminate_zeros()
    if format == "sparse":
        return sparse
    if format == "pandas":
        pandas = optional_module("pandas", "format='pandas'", extra="pandas")
        labels = pandas.Index(graph.nodes, dtype=object, tupleize_cols=False)
        return pandas.DataFrame(sparse.toarray(), index=labels, columns=labels)
    return sparse.toarray().tolist() if format == "list" else sparse.toarray()


def from_causallearn(graph: Any, *, bidirected: str = "error") -> DiGraph:
    """Convert a result of causal-learn, keeping the names of the variables.

    Parameters
    ----------
    graph : object
        What ``pc`` or ``ges`` returns, or the ``GeneralGraph`` inside it.
    bidirected : {"error", "undirected"}
        Refuse ``<->`` edges, or read them as undirected.

    Returns
    -------
    networkx.DiGraph
        The graph as found. If it is not an essential graph, see
        `repair_essential_graph`.

    Raises
    ------
    GraphFormatError
        If it has a circle mark or a bidirected edge.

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
    inner = graph.get("G") if isinstance(graph, Mapping) else getattr(graph, "G", graph)
    if inner is None or not hasattr(inner, "get_node_names"):
        raise TypeError(
            f"Expected a graph from causal-learn, not {type(graph).__name__}. For a "
            "bare matrix, use from_adjacency(A, convention='causallearn')."
        )
    names = inner.get_node_names()
    return from_adjacency(
        inner.graph, convention="causallearn", nodes=names, bidirected=bidirected
    )
