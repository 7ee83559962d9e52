"""Choosing one experiment at a time, each in the light of the results so far."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Literal, NamedTuple, get_args

import networkx as nx

from .._boundary.arguments import check_option
from .._boundary.checked import CheckedDAG, check_membership
from .._boundary.numbered import DiGraph, Experiments, Graph, Node
from .._boundary.roles import warn_if_hidden
from .._boundary.warning import gathers_warnings
from .._kernels.planning.single import single_values
from ._best_target import BestTarget
from ._costs import Costs, Prices
from ._learning import Learning
from ._problem import Case, ObjectiveName, Problem, Score, TieBreak, warn_if_dag
from ._weights import Weight
from ._workers import Workers
from .strategy import Strategy

__all__ = ["LearningStep", "active_learning", "best_single_target", "target_scores"]

_Method = Literal["auto", "lazyiter"]
_Report = Literal["parents", "changed"]


class LearningStep(NamedTuple):
    """One experiment of `active_learning`.

    Attributes
    ----------
    target : node
        The node intervened on.
    parents : frozenset
        The nodes that were joined to the target by an undirected edge and turned out to
        be its parents.
    graph : networkx.DiGraph
        The essential graph after the experiment.

    See Also
    --------
    active_learning
    """

    target: Node
    parents: frozenset[Node]
    graph: DiGraph


@gathers_warnings
def target_scores(
    G: Graph,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    n_jobs: int | None = None,
) -> dict[Node, Score]:
    """Return, for each node, the score of an experiment on that node alone.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    objective, case, weight, fixed : optional
        As in `design_score`.
    candidates : iterable of nodes, optional
        The nodes that can be intervened on. By default, all nodes.
    n_jobs : int, optional
        The number of parallel joblib workers, or -1 to use all processors. By default
        the computation is not parallel.

    Returns
    -------
    dict
        A mapping from each candidate ``v`` to its score, which is the `design_score` of
        the plan ``[v]``.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    best_single_target, design_score

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.target_scores(nx.path_graph(5))
    {0: 1, 1: 2, 2: 3, 3: 2, 4: 1}
    """
    workers = Workers(n_jobs)
    problem = Problem(G, objective, case, weight, fixed)
    graph = problem.graph
    warn_if_dag(graph)
    scorers = [problem.scorer(c) for c in range(len(problem.components))]
    wanted = graph.candidates(candidates)

    # Twins have the same score, so only the first of them is scored. It is named by
    # its component and its number in that component.
    homes = {v: graph.home[v] for v in wanted if v in graph.home}
    first_twin = {v: (c, scorers[c].twin[i]) for v, (c, i) in homes.items()}
    to_score = sorted(set(first_twin.values()))
    job = partial(single_values, problem.components, problem.criterion, problem.fixed)
    after = {}
    for share in workers.share(job, to_score):
        after.update(share)

    # An experiment changes the loss of its own component alone. One on a node with no
    # undirected edge changes nothing.
    before = [scorer.value(scorer.initial_loss) for scorer in scorers]
    initial_loss = problem.objective.combine_all(before)
    scores = dict.fromkeys(graph.names(wanted), problem.score(initial_loss))
    for v, (c, i) in first_twin.items():
        loss = problem.objective.replace(initial_loss, before[c], after[c, i])
        scores[graph.nodes[v]] = problem.score(loss)
    return scores


@gathers_warnings
def best_single_target(
    G: Graph,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    method: _Method = "auto",
    tie_break: TieBreak = "order",
    costs: Costs = None,
) -> Node | None:
    """Return the node whose experiment has the best score, or the most gain per cost.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    objective, case, weight, fixed : optional
        As in `design_score`.
    candidates : iterable of nodes, optional
        The nodes that can be intervened on. By default, all nodes.
    method : {"auto", "lazyiter"}
        ``"lazyiter"`` is Algorithm 3 of the LazyIter paper (AhmadiTeshnizi et al.,
        2020), which enumerates every possible result of an experiment on every node. It
        gives the same answer as the default method, but is slower.
    tie_break : {"order", "average"}
        How to choose among nodes with the same worst-case score. ``"order"`` takes the
        first in the node order of `G`, and ``"average"`` takes the one with the best
        average score.
    costs : mapping, str or None
        As in `passive_design`. Nodes are then compared by their gain divided by their
        cost. The gain is what a node adds to the score of the `fixed` experiments or,
        for ``"mec_size"``, the logarithm of the factor by which it shrinks the class.
        Nodes that cost nothing and gain anything come first, in order of their gain.
        Nodes of infinite cost are never chosen. ``tie_break="average"`` compares the
        average gain per cost.

    Returns
    -------
    node or None
        The best node, or None if no candidate can reveal anything. If no candidate
        reveals anything in the worst case, the node with the best average score is
        returned. Any remaining tie is broken by the node order of `G`.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a candidate or a key of `costs` is not in `G`.
    ValueError
        If a cost is missing, negative or NaN.

    See Also
    --------
    target_scores, active_learning, adaptive_design

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.Graph(["ab", "ac", "ad", "de", "df", "ef"])
    >>> nxl.best_single_target(G, "oriented_edges", candidates=["a", "e"])
    'a'
    >>> nxl.best_single_target(G, "mec_size", candidates=["a", "e"])
    'e'
    >>> nxl.best_single_target(G, candidates=["a", "e"], costs={"a": 2, "e": 1})
    'e'
    """
    check_option("method", method, get_args(_Method))
    check_option("tie_break", tie_break, get_args(TieBreak))
    problem = Problem(G, objective, case, weight, fixed)
    best = BestTarget(
        problem,
        _prices(problem, costs, candidates),
        by_the_paper=method == "lazyiter",
        breaks_ties=tie_break == "average",
    )
    return _named(problem, best.among(problem.components))


def _prices(
    problem: Problem, costs: Costs, candidates: Iterable[Node] | None
) -> dict[int, int]:
    """Return the cost of each node that may be chosen, in a common unit."""
    allowed = problem.allowed(candidates)
    if costs is None:
        return dict.fromkeys(allowed, 1)
    return Prices(problem.graph, costs, budget=math.inf, allowed=allowed).cost


def _named(problem: Problem, v: int | None) -> Node | None:
    """Return a target's name, and warn if no experiment can set that node."""
    if v is None:
        return None
    name = problem.graph.nodes[v]
    warn_if_hidden(problem.graph, [name], "Leave it out of candidates=.")
    return name


@gathers_warnings
def active_learning(
    G: Graph,
    truth: DiGraph | Callable[[Node], Iterable[Node]],
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    report: _Report = "parents",
    costs: Costs = None,
    strategy: Strategy | None = None,
) -> Iterator[LearningStep]:
    """Learn the directions of edges by running one experiment at a time.

    Each step chooses a node as `best_single_target` does, obtains the result of an
    experiment on that node from `truth`, and updates the graph. The iteration stops
    when no candidate can reveal anything more. This greedy rule is quick, but may cost
    more in total than the `strategy` from `adaptive_design`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    truth : networkx.DiGraph or callable
        The true DAG, or a function that takes a target node and returns the result of
        the experiment on it (see `report`). The function is called only when you
        request the next step from the iterator.
    objective, case, weight, candidates, fixed : optional
        As in `best_single_target`. The `fixed` experiments are assumed to be run
        anyway, so targets are chosen for what they reveal in addition. The `fixed`
        experiments do not appear among the steps.
    report : {"parents", "changed"}
        What `truth` returns if it is a function: the parents of the target, or the
        nodes that responded to the experiment. See `apply_intervention`.
    costs : mapping, str or None
        As in `best_single_target`.
    strategy : Strategy, optional
        A strategy to follow in place of the greedy rule, made for `G` or for a graph
        that `G` refines. It has its own costs and candidates, so it cannot be combined
        with `costs`, `candidates`, `fixed` or `weight`. `objective` and `case` then
        have no effect.

    Returns
    -------
    iterator of LearningStep
        ``(target, parents, graph)`` for each experiment.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG or is not closed under Meek's rules, or if
        `truth` is a graph but not a DAG.
    ValueError
        If `truth` is a DAG outside the class, or a function that reports parents which
        the target has in no DAG of the class.

    See Also
    --------
    best_single_target, adaptive_design, apply_intervention, passive_design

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
    check_option("report", report, get_args(_Report))
    problem = Problem(G, objective, case, weight, fixed)
    graph = problem.graph
    if strategy is None:
        best = BestTarget(problem, _prices(problem, costs, candidates))
    else:
        overruled = {
            "costs": costs,
            "candidates": candidates,
            "weight": weight,
            "fixed": problem.fixed_names if problem.fixed_names else None,
        }
        _check_strategy(strategy, G, overruled)
    warn_if_dag(graph)

    ask: Callable[[Node], Iterable[Node]]
    if isinstance(truth, nx.Graph):
        dag = CheckedDAG(truth)
        check_membership(graph, dag)
        ask = dag.G.to_directed().predecessors
        report = "parents"
    elif callable(truth):
        ask = truth
    else:
        raise TypeError(
            f"truth must be a DAG or a function, not {type(truth).__name__}."
        )

    def choose(known: Learning) -> int | None:
        if strategy is None:
            return best.among(known.components)
        target = strategy.next_target(known.graph())
        return None if target is None else graph.index[target]

    def steps(known: Learning) -> Iterator[LearningStep]:
        while True:
            v = choose(known)
            if v is None:
                return
            target = _named(problem, v)
            answer = graph.numbers(ask(target), "The answer of truth")
            parents = known.apply(v, report, answer)
            yield LearningStep(target, parents, known.graph())

    # Only the steps are lazy, so that a bad argument is refused at the call itself.
    return steps(Learning(graph))


def _check_strategy(strategy: object, G: Graph, others: Mapping[str, object]) -> None:
    """Refuse a strategy for another graph, and the options that it would overrule."""
    if not isinstance(strategy, Strategy):
        raise TypeError(
            "strategy must be what adaptive_design(G) returns, not "
            f"{type(strategy).__name__}."
        )
    for name, value in others.items():
        if value is not None:
            raise ValueError(
                f"A strategy has already chosen its targets, so {name}= would have no "
                "effect. Leave one of the two out."
            )
    strategy._refinement(G, "This graph")
