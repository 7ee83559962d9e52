"""Spending a budget on experiments that are all fixed in advance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

from .._boundary.arguments import check_option
from .._boundary.numbered import Experiments, Graph, Node
from .._boundary.roles import warn_if_hidden
from .._boundary.seeds import random_source
from .._boundary.warning import gathers_warnings
from .._kernels.planning.curve import Curve
from .._kernels.planning.run import SEARCHES, PlanMethod, Run
from .._kernels.planning.search.context import Context
from .._kernels.planning.solver import Answer
from ._costs import Amount, Costs, Prices
from ._problem import Case, ObjectiveName, Problem, Score, TieBreak, warn_if_dag
from ._progress import Listener, listening
from ._shown import Shown
from ._weights import Weight
from ._workers import Workers

__all__ = ["Design", "budget_curve", "passive_design"]


@dataclass(frozen=True, repr=False)
class Design(Shown):
    """A plan of single-node experiments.

    ``v in plan`` tells whether the node ``v`` is a target. As in a `BatchDesign`, the
    attribute ``experiments`` lists the experiments. It is a tuple with a one-node
    frozenset for each target, in the node order of the graph.

    Attributes
    ----------
    targets : frozenset
        The nodes to intervene on, one experiment each.
    cost : int, float or fractions.Fraction
        The total cost of the targets.
    score : int, float or fractions.Fraction
        The exact `design_score` of the targets. If the plan comes from the ``design``
        method of a posterior, the score is instead the expected number of wrong arrows
        that the plan corrects, as defined there.
    bound : int, float or fractions.Fraction
        A proven bound. No plan within the budget has a better score than this.
    optimal : bool
        Whether it is proved that no plan within the budget has a better score, or the
        same score at a lower cost. With ``tie_break="average"``, plans with the same
        worst-case score are compared by their average score before their cost.

    See Also
    --------
    passive_design, explain_design, worst_case_dag
    """

    targets: frozenset[Node]
    cost: Amount
    score: Score
    bound: Score
    optimal: bool

    @property
    def experiments(self) -> tuple[frozenset[Node], ...]:
        """The experiments, as a one-node frozenset for each target."""
        # A target that was put in by hand has no place in the graph's order.
        order = [v for v in getattr(self, "_order", ()) if v in self.targets]
        order += sorted(set(self.targets).difference(order), key=str)
        return tuple(frozenset([v]) for v in order)

    def __contains__(self, v: Node) -> bool:
        """Tell whether a node is a target."""
        return v in self.targets


@gathers_warnings
def passive_design(
    G: Graph,
    costs: Costs = None,
    budget: Amount | None = math.inf,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    method: PlanMethod = "exact",
    tie_break: TieBreak = "order",
    time_limit: float | None = None,
    progress: bool | Listener = False,
    n_jobs: int | None = None,
    seed: Any = None,
) -> Design:
    """Choose the best set of single-node experiments that a budget can pay for.

    All experiments are chosen before any result is seen. If several sets have the best
    score, the cheapest is returned, and it contains no redundant target. With no budget
    and no other options, the result is the cheapest set that orients every edge.

    The plan assumes that `G` is correct. If `G` was estimated from data by a structure
    learning algorithm, the optimal plan for `G` may be no better than random targets.
    In that case, pass the data to `sample_posterior` and call the ``design`` method of
    the result.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    costs : mapping, str or None
        The cost of an experiment on each node that has an undirected edge. Pass a
        mapping, the name of a node attribute, or a view such as
        ``G.nodes(data="cost")``. By default each node costs 1. A cost of ``math.inf``
        marks a node that cannot be intervened on. Costs are added without rounding
        error, so costs of 0.1 and 0.2 fit a budget of 0.3.
    budget : number or None
        The maximum total cost of the targets. None or infinity means no limit.
    objective, case, weight, fixed : optional
        As in `design_score`. The `fixed` experiments cost nothing, and are not included
        in the returned plan.
    candidates : iterable of nodes, optional
        The only nodes that may be chosen, and the only ones that need a cost.
    method : {"exact", "greedy", "max_degree", "random", "lazyiter"}
        ``"exact"`` searches for the optimal plan. ``"greedy"`` repeatedly adds the node
        with the best gain per unit of cost. ``"max_degree"`` fills the budget starting
        from the nodes with the most undirected edges, and ``"random"`` fills it in
        random order. ``"lazyiter"`` is Algorithm 4 of the LazyIter paper
        (AhmadiTeshnizi et al., 2020), which scores every affordable set. It returns the
        same plan as ``"exact"``, but is slower.
    tie_break : {"order", "average"}
        How to choose among plans with the same worst-case score. ``"order"`` takes the
        cheapest plan, and then the first in the node order of `G`. ``"average"`` first
        prefers the best average score, even if that plan costs more. It runs a second
        search, and the plan is marked ``optimal`` only if that search finishes too.
        ``"average"`` requires the method ``"exact"`` or ``"lazyiter"``.
    time_limit : float, optional
        The number of seconds after which to return the best plan found so far. Two
        steps always run to completion: scoring the `fixed` experiments, and counting
        the DAGs of the class. The count is needed for every score except the worst case
        of ``"oriented_edges"``. If time runs out after a plan is proved optimal, the
        remaining ties may be broken differently.
    progress : bool or callable
        If True, show the best score so far and the bound with tqdm. If a function, it
        is called as ``progress(score, bound)`` when these values change.
    n_jobs : int, optional
        The number of parallel joblib workers for the exact search, or -1 to use all
        processors. The number of workers does not affect the plan.
    seed : int, random.Random, numpy generator or None
        The source of randomness for ``method="random"``.

    Returns
    -------
    Design
        The targets, their cost, their exact score, a proven bound on the best score,
        and whether the plan is proved optimal.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a key of `costs` is not in `G`.
    ValueError
        If a cost is missing, or a cost or the budget is negative or NaN.

    See Also
    --------
    explain_design, budget_curve, batch_design, active_learning

    Notes
    -----
    The exact method is branch and bound. It remembers the worst-case DAGs of the sets
    that it has scored, and skips any set that does badly on one of these DAGs. If a
    chain component consists of small biconnected components, as in many gene networks,
    the search alternates with dynamic programming over the biconnected components,
    which often finishes first.

    The running time can grow exponentially with the number of targets in one chain
    component, so set a `time_limit` for large problems.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.path_graph(8)
    >>> nxl.passive_design(G, budget=2)
    Design(targets=frozenset({2, 5}), cost=2, score=6, bound=6, optimal=True)
    >>> costs = {v: 5 if v == 2 else 1 for v in G}
    >>> nxl.passive_design(G, costs, 2, "mec_size").score
    3
    """
    problem = Problem(G, objective, case, weight, fixed, time_limit)
    task = _Task(problem, costs, budget, candidates, method, tie_break, n_jobs, seed)
    run = problem.run(task.costs, Run, tie_break)
    with listening(progress, "passive_design", problem.score) as listener:
        answer = run.spend(task.budget, method, task.context, listener)
    (design,) = task.designs([answer])
    return design


@gathers_warnings
def budget_curve(
    G: Graph,
    costs: Costs = None,
    budget: Amount | None = None,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    method: PlanMethod = "exact",
    tie_break: TieBreak = "order",
    time_limit: float | None = None,
    progress: bool | Listener = False,
    n_jobs: int | None = None,
    seed: Any = None,
) -> list[Design]:
    """List the best plans for all budgets, to see what more money would buy.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    costs : mapping, str or None
        As in `passive_design`.
    budget : number or None
        The largest budget to consider. By default the list continues until a larger
        budget would not improve the score.
    objective, case, candidates, fixed, weight, method, n_jobs, seed : optional
        As in `passive_design`.
    tie_break : {"order", "average"}
        As in `passive_design`, except that ties are broken only among the cheapest
        plans that reach each score.
    time_limit : float, optional
        The number of seconds after which to return the best plans found so far. The
        plans for the smallest budgets are proved optimal first.
    progress : bool or callable
        As in `passive_design`. The reported score and bound are for the largest budget.

    Returns
    -------
    list of Design
        Plans in order of increasing cost, each with a better score than the one before.
        The first plan costs nothing. For a given budget, take the last plan that you
        can afford, which is optimal with the default method. The ``bound`` and
        ``optimal`` of a plan hold for all budgets below the cost of the next plan.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    ValueError
        If a cost is missing, or a cost or the budget is negative or NaN.

    See Also
    --------
    draw_budget_curve, passive_design, explain_design

    Notes
    -----
    All budgets are solved in one search, which shares work between them. The search
    takes at least as long as the hardest budget does, so set a `budget` or a
    `time_limit` for a large graph.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> for plan in nxl.budget_curve(nx.path_graph(8)):
    ...     print(plan.cost, plan.score, sorted(plan.targets))
    0 0 []
    1 4 [3]
    2 6 [2, 5]
    4 7 [0, 2, 4, 6]
    """
    problem = Problem(G, objective, case, weight, fixed, time_limit)
    task = _Task(problem, costs, budget, candidates, method, tie_break, n_jobs, seed)
    curve = problem.run(task.costs, Curve, tie_break)
    with listening(progress, "budget_curve", problem.score) as listener:
        answers = curve.trace(task.budget, method, task.context, listener)
    return task.designs(answers)


class _Task:
    """The checked arguments of both functions, and the way back to the nodes' names."""

    def __init__(
        self,
        problem: Problem,
        costs: Costs,
        budget: Amount | None,
        candidates: Iterable[Node] | None,
        method: PlanMethod,
        tie_break: TieBreak,
        n_jobs: int | None,
        seed: Any,
    ) -> None:
        check_option("method", method, get_args(PlanMethod))
        check_option("tie_break", tie_break, get_args(TieBreak))
        if tie_break == "average" and method not in SEARCHES:
            raise ValueError(
                "tie_break='average' chooses among the best plans, which "
                f"method={method!r} does not look for. Leave one of the two out."
            )
        self.context = Context(problem.clock, Workers(n_jobs, problem.clock))
        random = random_source(seed)
        warn_if_dag(problem.graph)
        self._problem = problem

        allowed = problem.allowed(candidates)
        if budget is None:
            budget = math.inf
        self._prices = Prices(problem.graph, costs, budget, allowed)
        self.budget = self._prices.budget

        # The planners read the order of the costs as the order in which to try nodes.
        order = problem.by_degree(allowed)
        if method == "random":
            random.shuffle(order)
        price = self._prices.cost
        self.costs = {v: price[v] for v in order if v in price}

    def designs(self, answers: list[Answer]) -> list[Design]:
        """Put the planners' answers in the user's node names, costs and scores."""
        problem = self._problem
        graph = problem.graph
        designs = []
        for targets, loss, lower_bound, optimal in answers:
            names = graph.names(targets)
            design = Design(
                targets=frozenset(names),
                cost=self._prices.total(targets),
                score=problem.score(loss),
                bound=problem.score(lower_bound),
                optimal=optimal,
            )
            words = problem.describe(loss)
            designs.append(design._explained(words, order=tuple(names)))

        chosen = set().union(*(design.targets for design in designs))
        warn_if_hidden(graph, chosen, "Leave it out of candidates=.")
        return designs
