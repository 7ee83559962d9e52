"""Spending a budget on experiments that are all fixed in advance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

from networkx.utils import create_py_random_state

from .._boundary.arguments import check_option
from .._boundary.numbered import Experiments, Graph, Node
from .._boundary.roles import warn_if_hidden
from .._kernels.planning.run import Strategy
from .._kernels.planning.search.parallel import Effort
from ._costs import Amount, Costs, Prices
from ._problem import Case, ObjectiveName, Problem, Score
from ._progress import Listener, listening
from ._shown import Shown
from ._weights import Weight
from ._workers import Workers

__all__ = ["Design", "passive_design"]


@dataclass(frozen=True, repr=False)
class Design(Shown):
    """A plan of single-node experiments.

    Attributes
    ----------
    targets : frozenset
        The nodes to intervene on, one experiment each.
    cost : int, float or fractions.Fraction
        Their total cost.
    score : int, float or fractions.Fraction
        Their exact `design_score`.
    bound : int, float or fractions.Fraction
        A score that no affordable plan beats.
    optimal : bool
        Whether it is proved that no affordable plan is better, or as good and cheaper.

    See Also
    --------
    passive_design, worst_case_dag
    """

    targets: frozenset[Node]
    cost: Amount
    score: Score
    bound: Score
    optimal: bool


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
    method: Strategy = "exact",
    time_limit: float | None = None,
    progress: bool | Listener = False,
    n_jobs: int | None = None,
    seed: Any = None,
) -> Design:
    """Choose the best set of single-node experiments that a budget can pay for.

    Among the best sets the cheapest wins, and it holds no target that adds nothing.
    With no budget, that is the cheapest set that orients every edge.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    costs : mapping, str or None
        The cost of each node that has an undirected edge, or the name of the node
        attribute that holds it. By default each costs 1. ``math.inf`` marks a node
        that cannot be intervened on. Sums are exact: 0.1 + 0.2 fits a budget of 0.3.
    budget : number or None
        The most that the targets may cost together. None, like infinity, is no limit.
    objective, case, weight, fixed : optional
        As in `design_score`. The `fixed` experiments cost nothing, and are not listed.
    candidates : iterable of nodes, optional
        The only nodes that may be chosen, and the only ones that need a cost.
    method : {"exact", "greedy", "max_degree", "random", "lazyiter"}
        Search for the optimum; or keep adding the best gain per cost; or fill the
        budget in order of undirected degree, or in random order. ``"lazyiter"`` is the
        paper's Algorithm 4: it scores every affordable set, and so gives the exact
        method's plan, slowly.
    time_limit : float, optional
        Seconds after which to return the best plan scored so far.
    progress : bool or callable
        Show the best score and the bound with tqdm, or call ``progress(score, bound)``
        as they change.
    n_jobs : int, optional
        The number of joblib workers for the exact search, or -1 for all. The plan is
        the same as without.
    seed : int, random.Random, numpy generator or None
        The source of randomness for ``method="random"``.

    Returns
    -------
    Design
        The targets, their cost, their exact score, a proven bound, and whether they
        are proved optimal.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If a key of `costs` is not in `G`.
    ValueError
        If a cost is missing, or a cost or the budget is negative or NaN.

    See Also
    --------
    batch_design, active_learning, design_score

    Notes
    -----
    The exact method is a branch and bound. It keeps the DAGs that have refuted earlier
    plans, and scores a set only if it does well on them all. The time can grow
    exponentially with the number of targets in one chain component, so give large
    problems a `time_limit`.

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
    check_option("method", method, get_args(Strategy))
    workers = Workers(n_jobs)
    random: Any = create_py_random_state(seed)
    problem = Problem(G, objective, case, weight, fixed, time_limit)
    problem.warn_if_dag()
    graph, allowed = problem.graph, problem.allowed(candidates)
    prices = Prices(graph, costs, math.inf if budget is None else budget, allowed)
    order = problem.by_degree(allowed)
    if method == "random":
        random.shuffle(order)
    run = problem.run({v: prices.cost[v] for v in order if v in prices.cost})
    effort = Effort(problem.clock, workers)
    with listening(progress, "passive_design", problem.score) as listener:
        targets, loss, floor, optimal = run.spend(
            prices.budget, method, effort, listener
        )
    names, cost = frozenset(graph.names(targets)), prices.total(targets)
    warn_if_hidden(graph, names, "Leave it out of candidates=.")
    design = Design(names, cost, problem.score(loss), problem.score(floor), optimal)
    return design._explained(problem.describe(loss))
