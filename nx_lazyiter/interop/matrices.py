"""Adjacency matrices, in the conventions of several families of tools."""

from collections.abc import Iterable
from typing import Any, Literal, get_args

import numpy as np

from .._boundary.arguments import check_option, optional_module
from .._boundary.numbered import DiGraph, Graph, Node, Numbered
from ..errors import GraphFormatError
from ._matrix.cells import Cells
from ._matrix.conventions import CONVENTIONS, ConventionName, graph_from
from ._text.edges import Bidirected
from .causallearn import from_causallearn  # programs import it from here too

__all__ = ["from_adjacency", "from_causallearn", "to_adjacency"]

_Format = Literal["numpy", "sparse", "list", "pandas"]


def from_adjacency(
    A: Any,
    *,
    convention: ConventionName,
    nodes: Iterable[Node] | None = None,
    bidirected: Bidirected = "error",
) -> DiGraph:
    """Build a partially directed graph from another tool's adjacency matrix.

    Parameters
    ----------
    A : numpy array, scipy sparse array, nested lists or pandas.DataFrame
        A square matrix. The column labels of a data frame become the node names.
    convention : str
        How the matrix encodes edges. The Notes list the conventions. There is no
        default, since a wrong guess could silently reverse every arrow.
    nodes : iterable, optional
        The node names, in the order of the rows. By default they are 0, 1, 2, ...
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected. Such
        an edge indicates a hidden common cause or conflicting orientations.

    Returns
    -------
    networkx.DiGraph
        The graph, including isolated nodes but without edge weights. It need not be an
        essential graph.

    Raises
    ------
    GraphFormatError
        If `A` is not square, or its row and column labels differ. Also if a cell is
        NaN, is a nonzero entry on the diagonal, or has a value that the convention does
        not use. The message names the cell. As an exception, ``lingam`` reads two
        opposite NaN cells as a bidirected edge.

    See Also
    --------
    to_adjacency, read_graph

    Notes
    -----
    ===============  ===============================  =========================
    Convention       ``i -> j``                       ``i - j``
    ===============  ===============================  =========================
    ``networkx``     ``[i, j]`` is not 0              neither cell is 0
    ``pcalg``        ``[j, i] = 1``                   both cells are 1
    ``causallearn``  ``[i, j] = -1``, ``[j, i] = 1``  both cells are -1
    ``gadjid``       ``[i, j] = 1``                   one or both cells are 2
    ``pcalg_pag``    ``[i, j] = 2``, ``[j, i] = 3``   both cells are 3
    ``lingam``       ``[j, i]`` is not 0              never
    ===============  ===============================  =========================

    Use ``pcalg`` for an ``amat.cpdag`` matrix from the R package pcalg, but
    ``networkx`` for the result of ``as(graphNEL, "matrix")``. Use ``pcalg_pag`` for an
    ``amat.pag`` matrix, which Tetrad can also export. If you specify ``networkx`` and
    the values clearly belong to another convention, a warning names that convention.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> A = [[0, 1], [0, 0]]
    >>> list(nxl.from_adjacency(A, convention="networkx", nodes="ab").edges)
    [('a', 'b')]
    >>> list(nxl.from_adjacency(A, convention="pcalg", nodes="ab").edges)
    [('b', 'a')]
    """
    check_option("convention", convention, CONVENTIONS)
    return graph_from(Cells.from_matrix(A, nodes), convention, bidirected)


def to_adjacency(
    G: Graph, *, convention: ConventionName, format: _Format = "numpy"
) -> Any:
    """Return the adjacency matrix that another tool expects.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.
    convention : str
        As in `from_adjacency`.
    format : {"numpy", "sparse", "list", "pandas"}
        The kind of matrix. A pandas frame is labelled with the nodes.

    Returns
    -------
    numpy.ndarray, scipy.sparse.csr_array, list of lists or pandas.DataFrame
        The matrix, with its rows and columns in the node order of `G`. The entries are
        integers. For the ``"gadjid"`` convention, their type is int8.

    Raises
    ------
    GraphFormatError
        If the convention is ``"lingam"`` and `G` has an undirected edge.

    See Also
    --------
    from_adjacency

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.from_edges([("a", "b")], [("a", "c")])
    >>> nxl.to_adjacency(G, convention="causallearn", format="list")
    [[0, -1, -1], [1, 0, 0], [-1, 0, 0]]
    """
    from scipy.sparse import coo_array  # slow to import, so only on demand

    check_option("convention", convention, CONVENTIONS)
    check_option("format", format, get_args(_Format))
    graph = Numbered(G)
    arrows = graph.arrows
    lines = graph.lines
    marks = CONVENTIONS[convention]
    if len(lines) and not marks.lines:
        raise GraphFormatError(
            f"The {convention!r} convention cannot hold the undirected edge between "
            f"{graph.show(lines.pairs()[0])}. consistent_extension(G) picks one DAG."
        )

    # An arrow fills the cell [tail, head] and the opposite one. Each line is listed in
    # both directions already. gadjid takes only 32-bit indices.
    rows = np.concatenate([arrows.tails, arrows.heads, lines.tails], dtype=np.int32)
    columns = np.concatenate([arrows.heads, arrows.tails, lines.heads], dtype=np.int32)
    forward, backward = marks.arrow
    undirected = marks.lines[0][0] if marks.lines else 0
    counts = [len(arrows), len(arrows), len(lines)]
    dtype = np.int8 if convention == "gadjid" else np.int64
    values: Any = np.repeat([forward, backward, undirected], counts).astype(dtype)
    sparse = coo_array((values, (rows, columns)), shape=(len(G), len(G))).tocsr()
    sparse.eliminate_zeros()

    if format == "sparse":
        return sparse
    if format == "pandas":
        pandas = optional_module("pandas", "format='pandas'", extra="pandas")
        labels = pandas.Index(graph.nodes, dtype=object, tupleize_cols=False)
        return pandas.DataFrame(sparse.toarray(), index=labels, columns=labels)
    if format == "list":
        return sparse.toarray().tolist()
    return sparse.toarray()
