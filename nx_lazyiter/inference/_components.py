"""Weighing each component of a checked graph by a study."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import repeat

import networkx as nx

from .._boundary.checked import Checked
from .._boundary.numbered import Numbered
from .._kernels.component import Component
from .._kernels.support.masks import bits
from .._kernels.weighing.passes import WeighedClass
from .._kernels.weighing.study import Study
from .._kernels.weighing.terms import count_terms

MOST_TERMS = 1_000_000
MOST_NODES = 3000  # in a component; each term lists all the pieces that it leaves


def refuse_if_too_large(graph: Checked, times: int = 1) -> None:
    """Refuse a class with too many terms, or with too many nodes in one component.

    Each term is scored so many ``times``.
    """
    if _has_too_many_terms(graph, times):
        clique = _largest_clique(graph)
        message = (
            f"The posterior of this class has more than its limit of {MOST_TERMS:,} "
            f"terms. Each node of a clique doubles them, and one has {len(clique)}: "
            f"{graph.show(clique)}. Split such "
            "cliques first: put their nodes into tiers with add_knowledge, or enter an "
            "experiment's clear result with apply_intervention."
        )
        if times > 1:
            message += (
                f" With robust=True, a term counts once for each of the {times:,} "
                "tables, so it also helps to pass fewer experiments, or to leave "
                "robust out."
            )
        raise ValueError(message)

    for component in graph.components:
        if component.n > MOST_NODES:
            raise ValueError(
                f"The chain component of {graph.show([min(component.members)])} has "
                f"{component.n:,} nodes, and the limit of posterior is {MOST_NODES:,}. "
                "Split it first: enter the result of an experiment on "
                "best_single_target(G) with apply_intervention."
            )


def _has_too_many_terms(graph: Checked, times: int) -> bool:
    """Count the terms without listing them, and stop once they pass the limit."""
    total = 0
    for component in graph.components:
        for terms in count_terms(component):
            total += terms
            if total * times > MOST_TERMS:
                return True
    return False


def _largest_clique(graph: Checked) -> list[int]:
    """List the nodes of a largest clique that lies within one component."""
    # In a perfect order, each maximal clique is a node and its earlier neighbours.
    largest: list[int] = []
    for component in graph.components:
        for v, earlier in enumerate(component.earlier):
            if len(earlier) + 1 > len(largest):
                largest = [component.members[u] for u in [*earlier, v]]
    return sorted(largest)


def weighed(graph: Checked, study: Study) -> list[WeighedClass]:
    """Give each node its factors, and sum over each component."""
    known_parents = graph.arrows.reverse().rows()

    def factors(component: Component, i: int, masks: list[int]) -> Iterable[float]:
        """Return the log factor of the node i, for each mask of its parents."""
        members = component.members
        v = members[i]
        if not study.may_change(v):
            return repeat(0.0)

        # A mask covers only the component. The parents outside it are always the same.
        neighbours = (members[u] for u in component.neighbours[i])
        outside = sorted(set(known_parents[v]).difference(neighbours))
        parent_sets = [outside + [members[u] for u in bits(mask)] for mask in masks]
        logs: list[float] = study.log_factors(v, parent_sets).tolist()
        return logs

    return [
        WeighedClass(component, partial(factors, component))
        for component in graph.components
    ]


def best_parents(
    graph: Numbered, parts: Sequence[WeighedClass]
) -> dict[int, list[int]]:
    """Return each node's parents in the heaviest DAG, in topological order."""
    rank = {}
    for part in parts:
        for i, v in enumerate(part.best_order()):
            rank[part.members[v]] = i

    D: nx.DiGraph[int] = nx.empty_graph(len(graph.nodes), nx.DiGraph)
    D.add_edges_from(graph.arrows.pairs())
    D.add_edges_from((u, v) for u, v in graph.lines.pairs() if rank[u] < rank[v])
    return {v: list(D.pred[v]) for v in nx.topological_sort(D)}
