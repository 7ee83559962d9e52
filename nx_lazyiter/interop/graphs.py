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

    Notes
    -----
    The reader does not understand prose, and may take any two words on a line for an
    edge. It recognises a few English words, such as "undirected" in a title or
    "reversed" in a note, and warns of them.

    **Tables of edges.**

    - Cells may be separated by commas, semicolons, tabs, spaces or vertical bars, and
      numbers may use a decimal comma.
    - A comment begins with ``#`` and a space or, in a table that is separated by
      spaces, with ``%`` or ``//``. A line above the header is a title. Without a
      header, a title must have a single cell, or end in a colon in a table that is
      separated by spaces.
    - A single ``-`` is surely a mark only if its column lies between the two node
      columns. Elsewhere it could be a minus sign, and causes a warning.
    - You get a warning if a weight is missing, if two names differ only in case, or if
      a name looks like a comment, a label or program code. Double quotes confirm a name
      such as ``#kids``.
    - You also get one if the header does not make clear which column is the cause.
      ``header=True`` silences it, unless the headings suggest that the effect comes
      first.
    - Under the header ``regulator,target,source`` or ``tf,target,source``, the last
      column is taken to name a database, unless some name occurs both there and as a
      target.
    - A table from bnlearn's ``boot.strength`` lists both directions of every pair. It
      is refused, and the message gives code that selects the well-supported arrows.
    - A printed list is a table with a row for each item. Its pairs are always arrows,
      even if it was printed from a ``networkx.Graph``.

    **GraphML, GEXF, GML and JSON.**

    - A mark such as ``--`` is used only if the name of its attribute refers to
      direction, as ``type`` and ``dir`` do. In any other attribute it causes a warning.
    - A mark in the tag of an edge, such as GEXF's ``kind``, counts as an attribute, and
      so does the default of a GraphML key. An edge that lacks the attribute keeps the
      direction that the file declares.
    - The attributes ``style``, ``linestyle``, ``graphics``, ``viz`` and ``key``, and
      Cytoscape's ``SUID``, ``shared name`` and ``selected``, do not count as columns.
    - An edge may be listed twice, and values of a type that networkx does not know stay
      text. A file with several graphs, or with an edge to a node that it does not list,
      is refused.

    **DOT.**

    - A node whose identifier is a number is named after its ``label``, or after the
      ``name`` that igraph writes, unless two nodes would get the same name. Attributes
      are not kept in the result.
    - An edge with ``style=invis`` is refused, because it may exist only for the layout.
      A mark that Graphviz would not draw, such as an ``arrowtail`` without ``dir`` or
      ``type=undirected``, causes a warning.
    - In a ``strict`` graph, repeating an edge updates its attributes. A typographic
      arrow or dash is read as a name, as in Graphviz, and causes a warning.

    **Matrices and adjacency lists.**

    - ``numpy.savetxt`` writes its header as a comment, whose words are used as names if
      there is one for each column. If it is only a title, pass ``header=False``.
    - A matrix that numpy or R has printed is read unless its columns are split into
      several blocks.
    - An adjacency list is read as directed, and its names cannot contain spaces. For
      one that was written from a ``networkx.Graph``, use ``networkx.read_adjlist``.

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
