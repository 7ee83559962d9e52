"""Spending a budget on experiments that are all fixed in advance."""

import math
import warnings
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from networkx.utils import create_py_random_state

from .._arguments import check_option
from .._kernels.planning.run import find_plan
from .._kernels.scoring.objectives import Value
from .._numbered import Graph, Node
from .._roles import warn_if_hidden
from ..errors import show
from ..essential import is_essential_graph
from ._costs import Amount, Costs, Prices
from ._problem import Problem
from ._progress import Listener, listening
from ._workers import Workers

__all__ = ["Design", "passive_design"]


@dataclass(frozen=True, repr=False)
class Design:
    """A plan of single-node experiments.

    Attributes
    ----------
    targets : frozenset
        The nodes to intervene on, one experiment each.
    cost : int, float or fractions.Fraction
        Their total cost.
    score : int or fractions.Fraction
        Their exact `design_score`.
    bound : int or fractions.Fraction
        A score that no affordable plan beats.
    optimal : bool
        Whether it is proved that no affordable plan is better, or as good and cheaper.
    """

    targets: frozenset[Node]
    cost: Amount
    score: Value
    bound: Value
    optimal: bool

    def __repr__(self) -> str:
        """Show the fields, with numbers of many hundred digits rounded."""
        shown = (f"{f.name}={show(getattr(self, f.name))}" for f in fields(self))
        return f"Design({', '.join(shown)})"


def passive_design(
    G: Graph,
    costs: Costs = None,
    budget: Amount | None = math.inf,
    objective: str = "oriented_edges",
    *,
    case: str = "worst",
    method: str = "exact",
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
    objective : {"oriented_edges", "mec_size"}
        Orient the most edges, or leave the fewest DAGs.
    case : {"worst", "average"}
        The worst DAG of the class, or the mean over all of them.
    method : {"exact", "greedy", "max_degree", "random"}
        Search for the optimum; or keep adding the best gain per cost; or fill the
        budget in order of undirected degree, or in random order.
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
    check_option("method", method, ["exact", "greedy", "max_degree", "random"])
    seconds, workers = _seconds(time_limit), Workers(n_jobs)
    random: Any = create_py_random_state(seed)
    problem = Problem(G, objective, case, seconds)
    prices = Prices(problem.graph, costs, math.inf if budget is None else budget)
    graph = problem.graph
    if len(graph.arrows) and not len(graph.lines) and not is_essential_graph(G):
        warnings.warn(
            "G is a DAG, and its arrows are taken as known, so there is nothing to "
            "plan. To plan for its class, pass essential_graph(G).",
            stacklevel=2,
        )
    degree = graph.lines.degrees().tolist()
    order = sorted(graph.home, key=lambda v: (-degree[v], v))
    if method == "random":
        random.shuffle(order)
    priced = {graph.home[v]: c for v in order if (c := prices.cost[v]) is not None}
    with listening(progress) as listener:
        targets, loss, floor, optimal = find_plan(
            problem.components,
            problem.criterion,
            priced,
            prices.budget,
            method,
            workers,
            listener and (lambda *losses: listener(*map(problem.score, losses))),
        )
    names, cost = frozenset(graph.names(targets)), prices.total(targets)
    warn_if_hidden(graph, names, "A cost of math.inf rules a node out.")
    return Design(names, cost, problem.score(loss), problem.score(floor), optimal)


def _seconds(time_limit: Any) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise ValueError(
            f"time_limit must be 0 or more seconds, not {show(time_limit)}."
        )
    return float(time_limit)
