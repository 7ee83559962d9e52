"""The package's exceptions and warnings."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

__all__ = [
    "ConvergenceWarning",
    "DataWarning",
    "GraphFormatError",
    "GraphWarning",
    "KnowledgeConflictError",
    "MisfitWarning",
    "NotEssentialGraphError",
]


class NotEssentialGraphError(nx.NetworkXError):
    """Raised if a graph does not represent a Markov equivalence class of DAGs.

    If no DAG has the skeleton, the arrows and the v-structures of the graph, the error
    is also an instance of ``networkx.NetworkXUnfeasible``.

    Attributes
    ----------
    witness : list
        The nodes that show the problem, in order. They are the node of a self-loop, a
        directed or partially directed cycle, a chordless cycle, or ``[a, b, c]`` for
        ``a -> b - c`` with ``a`` and ``c`` not adjacent. If `meek_closure` raised the
        error, they are nodes whose edges cannot all be oriented consistently.

    See Also
    --------
    repair_essential_graph, meek_closure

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


class _NoDAGFitsError(NotEssentialGraphError, nx.NetworkXUnfeasible):
    """No DAG fits the graph. Catch it by either of its bases."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle finds a class by its name, and this one goes by the name of its base.
        # So a function has to rebuild the error.
        return _no_dag_fits, self.args, vars(self)


# A traceback then shows the name that the manual gives, and that users can catch.
_NoDAGFitsError.__name__ = "NotEssentialGraphError"
_NoDAGFitsError.__qualname__ = "NotEssentialGraphError"


def _no_dag_fits(message: str) -> _NoDAGFitsError:
    return _NoDAGFitsError(message)


class KnowledgeConflictError(nx.NetworkXUnfeasible):
    """Raised if prior knowledge contradicts the graph or contradicts itself.

    Attributes
    ----------
    conflict : list of pairs
        A minimal set of conflicting arrows that the knowledge implies. No DAG that the
        graph represents has all of these arrows, but if any one arrow is left out, some
        DAG has the rest.

    See Also
    --------
    add_knowledge, repair_essential_graph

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
    """Raised if input cannot be read as a graph, or a format cannot store a graph.

    Attributes
    ----------
    line : int or None
        The number of the line with the error, counted from 1, or None if the error does
        not belong to one line.

    See Also
    --------
    read_graph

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
        if line:
            message = f"Line {line}: {message}"
        super().__init__(message)
        self.line = line or None


class GraphWarning(UserWarning):
    """Warns that a graph or a file may not mean what it was taken to mean.

    For example, a reader ignored a column that could affect the edges, or a plan was
    asked for a graph that has nothing left to orient. The drawing functions also give
    it if no font can show the name of a node.

    See Also
    --------
    read_graph, DataWarning

    Examples
    --------
    >>> import warnings
    >>> import nx_lazyiter as nxl
    >>> with warnings.catch_warnings(action="ignore", category=nxl.GraphWarning):
    ...     nxl.passive_design(nxl.asia_dag(), budget=1).targets
    frozenset()
    """


class DataWarning(UserWarning):
    """Warns that a table of measurements breaks an assumption of the model.

    For example, its rows depend on one another, a column is strongly skewed, or a
    number seems to stand for a missing value. Correct the table before you look into
    any `MisfitWarning`, which may have the same cause.

    See Also
    --------
    posterior, sample_posterior, MisfitWarning
    """


class MisfitWarning(UserWarning):
    """Warns that the data contradict the graph or the description of an experiment.

    For example, two nodes are dependent although the graph separates them, or an
    experiment seems to have had no effect on its target.

    See Also
    --------
    Finding, posterior, apply_intervention
    """


class ConvergenceWarning(UserWarning):
    """Warns that the result of `sample_posterior` may be far from the true posterior.

    Either the Markov chains disagree, or a node may need more parents than the sampler
    allows.

    See Also
    --------
    sample_posterior, SampledPosterior
    """
