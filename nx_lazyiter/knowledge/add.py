"""Narrowing a class down to the DAGs that agree with what is known."""

from typing import Any

from .._boundary.checked import refusal
from .._boundary.numbered import DiGraph, Graph, Numbered
from .._kernels.orienting.closure import closure
from ..errors import _NoDAGFitsError
from ._conflict import conflict
from ._demands import Demands
from ._statements import Statements
from .record import Arrows, Knowledge, Tiers

__all__ = ["add_knowledge"]

_REPAIR = (
    "If a structure search returned this graph, repair_essential_graph(G, knowledge=K) "
    "gives a valid one that agrees with the knowledge K."
)


def add_knowledge(
    G: Graph,
    knowledge: Any = None,
    *,
    required: Arrows = (),
    forbidden: Arrows = (),
    tiers: Tiers = (),
) -> DiGraph:
    """Orient every edge that prior knowledge settles.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, or any partially directed graph that some DAG fits.
    knowledge : Knowledge, optional
        Or causal-learn's ``BackgroundKnowledge``, or pgmpy's ``ExpertKnowledge``.
    required, forbidden : iterable of pairs
        More arrows, as in `Knowledge`. To forbid ``u -> v`` orients an edge between
        the two as ``v -> u``, and says nothing if there is none.
    tiers : list of collections
        One more order in time, earliest first.

    Returns
    -------
    networkx.DiGraph
        The graph of those DAGs of `G` that agree, closed under Meek's rules (an
        MPDAG). Every function that takes an essential graph takes it.

    Raises
    ------
    KnowledgeConflictError
        If no DAG of `G` agrees. The message names the statements that clash.
    NotEssentialGraphError
        If no DAG fits `G` in the first place.
    networkx.NodeNotFound
        If the knowledge names nodes that `G` lacks. The message lists them all.

    See Also
    --------
    Knowledge, read_knowledge, repair_essential_graph

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.sachs_dag())
    >>> H = nxl.add_knowledge(G, required=[("Raf", "Mek")])
    >>> nxl.mec_size(G), nxl.mec_size(H)
    (336, 120)
    """
    graph = Numbered(G)
    statements = Statements(knowledge, Knowledge(required, forbidden, tiers))
    demands = Demands(graph, statements)
    new = demands.arrows().without(graph.arrows)
    are_open = not new.without(graph.lines)
    if are_open and (closed := closure(graph.arrows, graph.lines, new)):
        return graph.build(graph.arcs.without(closed.new.reverse()).pairs())
    if closure(graph.arrows, graph.lines) is None:
        raise _NoDAGFitsError(*refusal(graph, _REPAIR))
    raise conflict(demands)
