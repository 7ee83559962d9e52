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
    "If a structure search returned this graph, "
    "repair_essential_graph(G, knowledge=K)[0] is a valid one that agrees with the "
    "knowledge K."
)


def add_knowledge(
    G: Graph,
    knowledge: Any = None,
    *,
    required: Arrows = (),
    forbidden: Arrows = (),
    tiers: Tiers = (),
) -> DiGraph:
    """Orient every edge whose direction follows from prior knowledge.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph (CPDAG), or any other partially directed graph that has a
        `consistent_extension`.
    knowledge : Knowledge, optional
        The prior knowledge. A ``BackgroundKnowledge`` object from causal-learn or an
        ``ExpertKnowledge`` object from pgmpy is accepted too.
    required, forbidden : iterable of pairs
        Further required and forbidden arrows, as in `Knowledge`. Forbidding ``u -> v``
        orients an edge between the two nodes as ``v -> u``, and has no effect if they
        are not adjacent.
    tiers : list of collections
        Groups of nodes in temporal order, earliest first, as in `Knowledge`. This order
        applies in addition to any tiers in `knowledge`.

    Returns
    -------
    networkx.DiGraph
        The MPDAG (maximally oriented partially directed acyclic graph) that represents
        the DAGs of `G` that agree with the knowledge. It is closed under Meek's rules,
        so you can pass it to any function that takes an essential graph.

    Raises
    ------
    KnowledgeConflictError
        If no DAG that `G` represents agrees with the knowledge. The message names the
        statements in conflict.
    NotEssentialGraphError
        If `G` does not represent any DAG, even without the knowledge.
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

    # An arrow that the graph lacks can only come from orienting an undirected edge.
    new = demands.arrows().without(graph.arrows)
    impossible = new.without(graph.lines)
    if not impossible:
        closed = closure(graph.arrows, graph.lines, new)
        if closed is not None:
            ruled_out = closed.new.reverse()
            return graph.build(graph.arcs.without(ruled_out).pairs())

    # No DAG is left. The knowledge is to blame only if the graph had one to begin with.
    if closure(graph.arrows, graph.lines) is None:
        message, witness = refusal(graph, _REPAIR)
        raise _NoDAGFitsError(message, witness)
    raise conflict(demands)
