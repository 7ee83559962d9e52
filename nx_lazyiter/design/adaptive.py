"""The cheapest strategy, when each experiment is chosen after the last one's result."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import get_args

from .._boundary.arguments import check_option, seconds_of
from .._boundary.checked import Checked
from .._boundary.numbered import Graph, Node
from .._boundary.roles import warn_if_hidden
from .._boundary.warning import gathers_warnings
from .._kernels.planning.adaptive.search import AdaptiveSearch, solve_together
from .._kernels.support.clock import Clock
from ._costs import Amount, Costs, Prices
from ._policy import Policy
from ._problem import Case, warn_if_dag
from ._progress import Listener, listening
from .strategy import Strategy

__all__ = ["adaptive_design"]


@gathers_warnings
def adaptive_design(
    G: Graph,
    costs: Costs = None,
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    time_limit: float | None = None,
    progress: bool | Listener = False,
) -> Strategy:
    """Find the cheapest strategy that chooses each experiment after the last result.

    The strategy runs one single-node experiment at a time, until no candidate has an
    undirected edge. A node of infinite cost is not a candidate. If every undirected
    edge has a candidate at one end, the strategy identifies the DAG. Like
    `passive_design`, it assumes that `G` is correct.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    costs : mapping, str or None
        As in `passive_design`. By default each experiment costs 1.
    case : {"worst", "average"}
        Whether to minimise the total cost for the least favourable DAG of the class, or
        its mean if all DAGs are equally likely.
    candidates : iterable of nodes, optional
        The only nodes that may be chosen, and the only ones that need a cost.
    time_limit : float, optional
        The number of seconds after which to return the best strategy found so far. It
        never costs more than the cheapest plan fixed in advance that orients the same
        edges. Finding that plan, and counting the DAGs for an average, always run to
        completion.
    progress : bool or callable
        If True, show the best cost so far and the bound with tqdm. If a function, it is
        called as ``progress(cost, bound)`` when these values change.

    Returns
    -------
    Strategy
        The strategy, its cost, and a proven lower bound on the cost of any strategy.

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
    Strategy, active_learning, passive_design

    Notes
    -----
    The method is branch and bound over the chain components that results can leave. Its
    time and memory can grow exponentially with the size of a chain component, so set a
    `time_limit` if one has more than about 30 nodes. The average case is usually much
    harder than the worst case.

    If several strategies are optimal, the same input always gives the same one, but its
    first target need not be the earliest in the node order of `G`. Only the cost is
    minimised, so give free experiments a small cost if their number matters.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> strategy = nxl.adaptive_design(nx.path_graph(5), case="average")
    >>> strategy.cost, strategy.optimal
    (Fraction(8, 5), True)
    >>> print(strategy)
    Intervene on 1 first. The strategy costs 1.6 on average, which is proved optimal.
    The best plan fixed in advance costs 2, so waiting for each result saves 0.4 (20%).
    """
    check_option("case", case, get_args(Case))
    average = case == "average"

    # Collecting what a search has found takes time in proportion to the search.
    clock = Clock(0.9 * seconds_of(time_limit))

    graph = Checked(G)
    warn_if_dag(graph)
    allowed = graph.home.keys() & graph.candidates(candidates)
    prices = Prices(graph, costs, budget=inf, allowed=allowed)
    searches = []
    for component in graph.components:
        own_costs = [prices.cost.get(v) for v in component.members]
        searches.append(AdaptiveSearch(component, own_costs, average, clock))

    def cost_and_bound() -> tuple[Fraction, Fraction]:
        """Add up the components, since an experiment affects only its own."""
        roots = [search.root for search in searches]
        upper = sum([Fraction(root.upper, root.scale) for root in roots], Fraction())
        lower = sum([Fraction(root.lower, root.scale) for root in roots], Fraction())
        return upper, lower

    def amount(units: int | Fraction) -> Amount:
        return prices.amount(units, is_mean=average)

    # Before any search, the upper bounds are those of the plan fixed in advance.
    in_advance, _ = cost_and_bound()
    with listening(progress, "adaptive_design", amount) as listener:

        def report() -> None:
            if listener:
                cost, bound = cost_and_bound()
                listener(cost, bound)

        solve_together(searches, report)
    upper, lower = cost_and_bound()

    policy = Policy.of(graph, prices.cost, average, searches, clock.is_timed)
    possible_targets = graph.names(sorted(prices.cost))
    advice = "Leave it out of candidates=."
    warn_if_hidden(graph, possible_targets, advice, verb="may pick")
    return Strategy(
        cost=amount(upper),
        bound=amount(lower),
        optimal=upper == lower,
        _in_advance=amount(in_advance),
        _graph=graph.build(graph.arcs.pairs()),
        _policy=policy,
    )
