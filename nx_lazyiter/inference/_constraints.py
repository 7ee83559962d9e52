"""Prior knowledge, as constraints on DAGs whose edges are not known."""

from typing import Any

import networkx as nx

from .._boundary.arguments import whole_number
from .._boundary.numbered import DiGraph, Numbered
from .._kernels.mcmc.orders import descendant_matrix
from .._kernels.mcmc.prior import Constraints
from .._kernels.support.arcs import Flags
from .._kernels.weighing.study import Study
from ..errors import KnowledgeConflictError
from ..knowledge._demands import Arrow, Demands
from ..knowledge._statements import Statements


def constraints_of(
    graph: Numbered, study: Study, knowledge: Any, max_parents: int | None
) -> Constraints:
    """Read the knowledge, and refuse it if no DAG agrees with it."""
    if max_parents is None:
        max_parents = study.likelihood.most_parents
    most = min(whole_number("max_parents", max_parents), study.n - 1)

    demands = Demands(graph, Statements(knowledge))
    required = demands.required.pairs()
    is_open = demands.allowed()
    D: nx.DiGraph[int] = nx.empty_graph(len(graph.nodes), nx.DiGraph)
    D.add_edges_from(required)
    clash = _clash(D, required, is_open)
    if clash:
        raise KnowledgeConflictError(
            f"No DAG agrees with the knowledge: {demands.reasons(clash)}.",
            [(graph.nodes[u], graph.nodes[v]) for u, v in clash],
        )

    # An arrow is open if the sampler may take it or leave it.
    for u, v in required:
        is_open[u, v] = False
    is_open[:, sorted(study.settings)] = False  # a constant has no causes

    # The arrow u -> v would close a cycle if required arrows lead from v to u.
    parents = [sorted(D.pred[v]) for v in D]
    closes_cycle = descendant_matrix(parents).T
    return Constraints(parents, is_open & ~closes_cycle, most)


def _clash(D: DiGraph, required: list[Arrow], is_allowed: Flags) -> list[Arrow]:
    """Return demanded arrows that no DAG has together, if there are any.

    ``D`` is the graph of the ``required`` arrows.
    """
    if not nx.is_directed_acyclic_graph(D):
        return [(edge[0], edge[1]) for edge in nx.find_cycle(D)]
    for u, v in required:
        if not is_allowed[u, v]:
            return [(u, v), (v, u)]  # to forbid an arrow is to demand its opposite
    return []
