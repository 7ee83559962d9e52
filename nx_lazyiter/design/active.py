"""Choosing one experiment at a time: the paper's Algorithm 3."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import networkx as nx

from .._checked import Checked, CheckedDAG
from .._kernels.planning.single import best_target, single_values
from .._kernels.scoring.objectives import Value
from .._numbered import DiGraph, Graph, Node
from .._roles import warn_if_hidden
from ..edges import v_structures
from ..errors import show
from ..interventions import apply_intervention
from ._problem import Problem
from ._workers import Workers

__all__ = ["LearningStep", "active_learning", "best_single_target", "target_scores"]


class LearningStep(NamedTuple):
    """One experiment of `active_learning`.

    Attributes
    ----------
    target : node
        The node intervened on.
    parents : frozenset
        Those of its undirected neighbours that turned out to be its parents.
    graph : networkx.DiGraph
        The essential graph afterwards.
    """

    target: Node
    parents: frozenset[Node]
    graph: DiGraph


def target_scores(
    G: Graph,
    objective: str = "oriented_edges",
    *,
    case: str = "worst",
    n_jobs: int | None = None,
) -> dict[Node, Value]:
    """Score an experiment on each node alone, in the manner of a centrality.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    objective : {"oriented_edges", "mec_size"}
        Newly oriented edges (more is better), or DAGs left (fewer is better).
    case : {"worst", "average"}
        The worst DAG of the class, or the mean over all of them.
    n_jobs : int, optional
        The number of joblib workers, or -1 for all. By default there are none.

    Returns
    -------
    dict
        ``design_score(G, [v], objective, case=case)`` for every node ``v``.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.target_scores(nx.path_graph(5))
    {0: 1, 1: 2, 2: 3, 3: 2, 4: 1}
    """
    workers = Workers(n_jobs)
    problem = Problem(G, objective, case)
    twins = [problem.scorer(c).twin for c in range(len(problem.components))]
    distinct = [(c, v) for c, twin in enumerate(twins) for v in sorted({*twin})]
    job = partial(single_values, problem.components, problem.criterion)
    values = {k: x for share in workers.share(job, distinct) for k, x in share.items()}
    scores = dict.fromkeys(G, problem.score(problem.untouched))
    for v, (c, local) in problem.graph.home.items():
        loss = problem.loss_with(c, values[c, twins[c][local]])
        scores[problem.graph.nodes[v]] = problem.score(loss)
    return scores


def best_single_target(
    G: Graph,
    objective: str = "oriented_edges",
    *,
    case: str = "worst",
    candidates: Iterable[Node] | None = None,
) -> Node | None:
    """Return the node whose experiment has the best score.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    objective : {"oriented_edges", "mec_size"}
        Orient the most edges, or leave the fewest DAGs. The two can disagree.
    case : {"worst", "average"}
        The worst DAG of the class, or the mean over all of them.
    candidates : iterable of nodes, optional
        The nodes that can be intervened on. By default, all.

    Returns
    -------
    node or None
        The first best node in the order of `G`, or None if no candidate has an
        undirected edge.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If a candidate is not in `G`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.Graph(["ab", "ac", "ad", "de", "df", "ef"])
    >>> nxl.best_single_target(G, "oriented_edges", candidates=["a", "e"])
    'a'
    >>> nxl.best_single_target(G, "mec_size", candidates=["a", "e"])
    'e'
    """
    problem = Problem(G, objective, case)
    if (v := _best(problem, candidates)) is not None:
        warn_if_hidden(problem.graph, [v], "Leave it out of candidates=.")
    return v


def _best(problem: Problem, candidates: Iterable[Node] | None) -> Node | None:
    graph = problem.graph
    allowed = (
        graph.home.keys()
        if candidates is None
        else set(graph.numbers(candidates, "candidates"))
    )
    winners = [
        (problem.loss_with(c, best[0]), best[1])
        for c in range(len(problem.components))
        if (best := best_target(problem.scorer(c), allowed))
    ]
    return graph.nodes[min(winners)[1]] if winners else None


def active_learning(
    G: Graph,
    truth: DiGraph | Callable[[Node], Iterable[Node]],
    objective: str = "oriented_edges",
    *,
    case: str = "worst",
) -> Iterator[LearningStep]:
    """Intervene on the best single target, again and again, until one DAG is left.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    truth : networkx.DiGraph or callable
        The true DAG, or a function that takes a target and returns its parents. It is
        called only when the next step is asked for.
    objective : {"oriented_edges", "mec_size"}
        As in `best_single_target`.
    case : {"worst", "average"}
        As in `best_single_target`.

    Returns
    -------
    iterator of LearningStep
        ``(target, parents, graph)`` for each experiment.

    Raises
    ------
    NotEssentialGraphError
        If `G` is not closed or has no DAG, or `truth` is a graph but not a DAG.
    ValueError
        If `truth` is not in the class, or reports parents that no DAG of it has.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> D = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 4)])
    >>> for step in nxl.active_learning(nxl.essential_graph(D), D):
    ...     print(step.target, set(step.parents), nxl.mec_size(step.graph))
    2 {1} 2
    0 set() 1
    """
    graph = Problem(G, objective, case).graph
    ask: Callable[[Node], Iterable[Node]]
    if isinstance(truth, nx.Graph):
        dag = CheckedDAG(truth).G
        _check_membership(graph, dag)
        ask = dag.to_directed().predecessors
    elif callable(truth):
        ask = truth
    else:
        raise TypeError(
            f"truth must be a DAG or a function, not {type(truth).__name__}."
        )

    def steps(current: DiGraph) -> Iterator[LearningStep]:
        while (v := _best(Problem(current, objective, case), None)) is not None:
            warn_if_hidden(graph, [v])
            parents = graph.names(graph.numbers(ask(v), "The answer of truth"))
            new = frozenset(u for u in parents if current.has_edge(v, u))
            current = apply_intervention(current, v, parents)
            yield LearningStep(v, new, current.copy())

    return steps(graph.build(graph.arcs.pairs()))


def _check_membership(graph: Checked, D: Graph) -> None:
    G, refusal = graph.G, "truth is not in the class of G:"
    for v in [*G, *D]:
        if v not in G or v not in D:
            raise ValueError(f"{refusal} only one of them has the node {show(v)}.")
    for u, v in D.edges:
        if not G.has_edge(u, v):
            raise ValueError(f"{refusal} G rules out {show(u)} -> {show(v)}.")
    for u, v in G.edges:
        if not D.has_edge(u, v) and not D.has_edge(v, u):
            raise ValueError(
                f"{refusal} it has no edge between {show(u)} and {show(v)}."
            )
    for a, c, b in v_structures(D):
        if G.has_edge(c, a) or G.has_edge(c, b):
            raise ValueError(
                f"{refusal} it adds the v-structure "
                f"{show(a)} -> {show(c)} <- {show(b)}."
            )
