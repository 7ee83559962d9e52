"""The package's exceptions, and how its messages quote nodes and numbers."""

import sys
import warnings
from collections.abc import Hashable, Iterable
from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction
from html import escape
from numbers import Integral, Rational, Real
from typing import Any

import networkx as nx

__all__ = ["GraphFormatError", "KnowledgeConflictError", "NotEssentialGraphError"]


class NotEssentialGraphError(nx.NetworkXError):
    """The graph does not stand for a class of DAGs.

    Attributes
    ----------
    witness : list
        The offending nodes in order: a self-loop's node, a directed or partially
        directed cycle, a chordless cycle, or
        ``[a, b, c]`` for an induced ``a -> b - c``.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> try:
    ...     nxl.mec_size(nx.cycle_graph(4))
    ... except nxl.NotEssentialGraphError as error:
    ...     error.witness
    [0, 1, 2, 3]
    """

    def __init__(self, message: str, witness: Iterable[Hashable] = ()) -> None:
        super().__init__(message)
        self.witness = list(witness)


class KnowledgeConflictError(nx.NetworkXUnfeasible):
    """Prior knowledge contradicts the graph, or itself.

    Attributes
    ----------
    conflict : list of pairs
        Arrows that the knowledge demands and that no DAG of the graph has together,
        though some DAG has any smaller part of them.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> try:
    ...     nxl.add_knowledge(nx.path_graph("abc"), tiers=[["a", "c"], ["b"]])
    ... except nxl.KnowledgeConflictError as error:
    ...     error.conflict
    [('a', 'b'), ('c', 'b')]
    """

    def __init__(
        self, message: str, conflict: Iterable[tuple[Hashable, Hashable]] = ()
    ) -> None:
        super().__init__(message)
        self.conflict = list(conflict)


class GraphFormatError(nx.NetworkXError, ValueError):
    """A text or a matrix does not describe a graph, or a format cannot hold one.

    Attributes
    ----------
    line : int or None
        The line at fault, counted from 1, if there is one.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> try:
    ...     nxl.parse_dagitty("dag { a -> }")
    ... except nxl.GraphFormatError as error:
    ...     print(error)
    Line 1: Expected a name or '{', but found '}'.
    """

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message if line is None else f"Line {line}: {message}")
        self.line = line


def rounded(value: Any, digits: int) -> str:
    """Write a number of any size with so many significant digits."""
    value = Fraction(value) if isinstance(value, float) else value
    top, bottom = Decimal(int(value.numerator)), Decimal(int(value.denominator))
    return f"{Context(prec=digits, Emax=MAX_EMAX).divide(top, bottom):g}"


def show(value: object) -> str:
    """Return ``repr(value)``, cut short if it is a huge number or string."""
    if isinstance(value, int | Fraction) and (
        int(max(abs(value.numerator), value.denominator)).bit_length() > 2000
    ):
        return f"<about {rounded(value, 7)}>"
    if isinstance(value, str) and len(value) > 200:
        return f"{value[:200]!r}..."
    return repr(value)


def show_all(nodes: Iterable[Hashable]) -> str:
    """Name the nodes, or the first twenty of many."""
    nodes = list(nodes)
    more = f" and {len(nodes) - 20:,} more" if len(nodes) > 20 else ""
    return ", ".join(map(show, nodes[:20])) + more


def brief(value: Any) -> str:
    """Write a score in a few digits, for a picture or a sentence."""
    number: Any = value
    if isinstance(value, Rational) and abs(number) >= 10**9:
        return rounded(value, 3)
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    return f"{float(value):.3g}" if abs(number) < 100 else f"{float(value):.0f}"


def as_html(words: str) -> str:
    """Return a sentence for a notebook, in which no name is taken as markup."""
    return f'<pre style="white-space: pre-wrap">{escape(words)}</pre>'


def warn(message: str) -> None:
    """Give a warning that points at the line outside this package that led to it."""
    level, frame = 1, sys._getframe()
    while (
        frame.f_back
        and frame.f_globals.get("__name__", "").split(".")[0] == __package__
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
