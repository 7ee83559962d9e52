"""Read a graph in any format. `_formats` lists them."""

from collections.abc import Sequence
from typing import get_args

from .._boundary.arguments import check_option
from .._boundary.numbered import DiGraph
from .._boundary.warning import gathers_warnings
from ..errors import GraphFormatError
from ._formats import FORMATS, Format, declared_format, refuse_wrong_format
from ._grammar.dot_syntax import without_address
from ._matrix.conventions import CONVENTIONS, ConventionName
from ._options import Options, SelfLoops
from ._shapes import parse_by_shape
from ._tables.columns import Role
from ._tables.edge_table import checked_roles
from ._text.edges import Bidirected, allows_bidirected
from ._text.files import File, clean, read_text

__all__ = ["parse_graph", "read_graph"]


@gathers_warnings
def parse_graph(
    text: str,
    *,
    format: Format | None = None,
    convention: ConventionName | None = None,
    header: bool | None = None,
    columns: Sequence[Role | None] | None = None,
    bidirected: Bidirected = "error",
    self_loops: SelfLoops = "error",
) -> DiGraph:
    r"""Read a graph from a string, in whichever format another tool wrote it.

    Parameters
    ----------
    text : str
        The graph in Tetrad's or dagitty's format, in DOT, as an adjacency matrix, as a
        table or printed list of edges, as a bnlearn model string, or in one of the
        formats of networkx.
    format : str, optional
        One of ``"tetrad"``, ``"dagitty"``, ``"dot"``, ``"matrix"``, ``"edges"``,
        ``"modelstring"``, ``"graphml"``, ``"gexf"``, ``"gml"``, ``"node_link"`` and
        ``"adjlist"``. By default the format is detected from the text, but
        ``"adjlist"`` is never detected and must be specified.
    convention : str, optional
        How to interpret an adjacency matrix, as in `from_adjacency`. This argument is
        required for a matrix, and is not used for any other format.
    header : bool, optional
        Whether the first row of a table names its columns. By default this is detected
        from the text.
    columns : list, optional
        The role of each column in a table of edges. By default the roles are inferred
        from the header and the cells. The roles are:

        - ``"from"`` and ``"to"``: the two ends of the edge.
        - ``"mark"``: the type of the edge, such as ``->``.
        - ``"from_mark"`` and ``"to_mark"``: the mark at each end, such as TAIL or
          ARROW.
        - ``"directed"``: a flag that says whether the edge is directed.
        - ``"present"``: a value that is 0 if there is no edge.
        - None: a column to ignore.

        In GraphML, GEXF, GML and JSON, the first two columns are the ends of the edge,
        and the edge attributes are the remaining columns.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.
    self_loops : {"error", "drop"}
        Whether an edge from a node to itself raises an error or is dropped. The node is
        kept. This option applies to tables of edges and to the formats of networkx.

    Returns
    -------
    networkx.DiGraph
        The graph as written, which need not be an essential graph. Node names are
        strings, with two exceptions: numbers in JSON stay numbers, and a matrix without
        labels has the nodes 0, 1, 2, ...

    Raises
    ------
    GraphFormatError
        If the text does not describe a graph, has a type of edge that cannot occur in
        an essential graph, or exceeds a size limit. Also if the text is ambiguous, in
        which case the message names the argument that resolves the ambiguity.

    Warns
    -----
    GraphWarning
        If the graph was read, but a part of the text that could affect the edges was
        ignored. The message says how to resolve the doubt.

    See Also
    --------
    read_graph, from_edges

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> list(nxl.parse_graph("digraph { a -> b [dir=none] }").edges)
    [('a', 'b'), ('b', 'a')]
    >>> list(nxl.parse_graph("a;b\n0;0,5\n0;0", convention="networkx").edges)
    [('a', 'b')]
    >>> list(nxl.parse_graph("a b 1\nb c 0", columns=["from", "to", "present"]).edges)
    [('a', 'b')]
    """
    allows_bidirected(bidirected)  # for its check of the option
    check_option("self_loops", self_loops, get_args(SelfLoops))
    if convention is not None:
        check_option("convention", convention, CONVENTIONS)

    # The integers 0 and 1 equal False and True, but pandas means a row by them.
    if header not in (None, True, False) or type(header) is int:
        raise TypeError("header must be True, False or None.")
    roles = None if columns is None else checked_roles(columns)
    if format is not None:
        check_option("format", format, FORMATS)
    if roles and format and not FORMATS[format].has_columns:
        raise ValueError(f"columns goes with format='edges', not with {format!r}.")

    text = without_address(clean(text))
    declared = None
    if roles or not format:
        declared = declared_format(text)
    if roles and declared and not FORMATS[declared].has_columns:
        raise GraphFormatError(
            f"columns is for a table of edges, but this has the format {declared!r}. "
            "Leave it out."
        )
    if format:
        refuse_wrong_format(text, format)
    elif declared:
        format = declared
    elif roles:
        format = "edges"

    options = Options(format, convention, header, roles, bidirected, self_loops)
    if format is None:
        return parse_by_shape(text, options)
    return FORMATS[format].parse(text, options)


def read_graph(
    path: File,
    *,
    format: Format | None = None,
    convention: ConventionName | None = None,
    header: bool | None = None,
    columns: Sequence[Role | None] | None = None,
    encoding: str | None = None,
    bidirected: Bidirected = "error",
    self_loops: SelfLoops = "error",
) -> DiGraph:
    """Read a graph from a file, in whichever format another tool saved it.

    Parameters
    ----------
    path : path or open file
        The file, of at most 50 MB. The file name is not used to detect the format.
    format, convention, header, columns : optional
        As in `parse_graph`.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and UTF-32 are detected automatically, so this
        is needed only for an older encoding such as ``"cp1252"``.
    bidirected : {"error", "undirected"}
        Whether a bidirected edge ``<->`` raises an error or is read as undirected.
    self_loops : {"error", "drop"}
        Whether an edge from a node to itself raises an error or is dropped. The node is
        kept. This option applies to tables of edges and to the formats of networkx.

    Returns
    -------
    networkx.DiGraph
        The graph, as described in `parse_graph`.

    Raises
    ------
    GraphFormatError
        As in `parse_graph`, and if the bytes are not text.

    See Also
    --------
    parse_graph, write_dot

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> from io import BytesIO
    >>> list(nxl.read_graph(BytesIO(b"[a][b][c|a:b]")).edges)
    [('a', 'c'), ('b', 'c')]
    """
    text = read_text(path, encoding)
    return parse_graph(
        text,
        format=format,
        convention=convention,
        header=header,
        columns=columns,
        bidirected=bidirected,
        self_loops=self_loops,
    )
