"""A few rounds of experiments, each on several nodes at once."""

from collections.abc import Iterable
from dataclasses import dataclass

from .._boundary.arguments import whole_number
from .._boundary.numbered import Experiments, Graph, Node
from .._boundary.roles import warn_if_hidden
from .._boundary.warning import gathers_warnings
from .._kernels.planning.batches.batch import find_batch
from .._kernels.planning.run import Run
from .._kernels.planning.search.context import Context
from ._problem import Case, ObjectiveName, Problem, Score, warn_if_dag
from ._progress import Listener, listening
from ._shown import Shown
from ._weights import Weight
from ._workers import Workers

__all__ = ["BatchDesign", "batch_design"]


@dataclass(frozen=True, repr=False)
class BatchDesign(Shown):
    """A plan of experiments, each of which may intervene on several nodes.

    ``v in plan`` tells whether the node ``v`` is a target in some round.

    Attributes
    ----------
    experiments : tuple of frozenset
        For each round, the nodes to intervene on together.
    score : int, float or fractions.Fraction
        The exact `design_score` of the experiments.
    bound : int, float or fractions.Fraction
        A proven bound. No plan within the same limits on the number and the size of the
        experiments has a better score than this.
    optimal : bool
        Whether the score is proved to be the best.

    See Also
    --------
    batch_design, design_score
    """

    experiments: tuple[frozenset[Node], ...]
    score: Score
    bound: Score
    optimal: bool

    def __contains__(self, v: Node) -> bool:
        """Tell whether a node is a target in some round."""
        return any(v in targets for targets in self.experiments)


@gathers_warnings
def batch_design(
    G: Graph,
    rounds: int,
    max_size: int,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
    weight: Weight = None,
    time_limit: float | None = None,
    progress: bool | Listener = False,
) -> BatchDesign:
    """Choose the best plan of experiments that may each intervene on several nodes.

    All experiments are chosen before any result is seen. An experiment does not reveal
    the direction of an edge between two of its own targets, so the best plan may use
    the same node in several rounds, together with different nodes.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    rounds : int
        The maximum number of experiments.
    max_size : int
        The maximum number of nodes in one experiment.
    objective, case, weight, fixed : optional
        As in `design_score`. The `fixed` experiments do not count towards `rounds`.
    candidates, time_limit, progress : optional
        As in `passive_design`.

    Returns
    -------
    BatchDesign
        The experiments, their exact score, a proven bound on the best score, and
        whether the plan is proved optimal. The plan is at least as good as the best
        plan of `rounds` single-node experiments, provided that the search finds that
        plan within half of the time limit.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    passive_design, identifying_experiments

    Notes
    -----
    The search is exact, unlike the greedy methods of [1]_. Its running time can grow
    exponentially with ``rounds * max_size``, so set a `time_limit` for large problems.

    References
    ----------
    .. [1] S. Sussex, C. Uhler and A. Krause, "Near-Optimal Multi-Perturbation
       Experimental Design for Causal Structure Learning", NeurIPS 2021.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> plan = nxl.batch_design(nxl.essential_graph(nxl.sachs_dag()), 2, 2)
    >>> len(plan.experiments), plan.score, plan.optimal
    (2, 15, True)
    """
    rounds = whole_number("rounds", rounds)
    size = whole_number("max_size", max_size, least=1)
    problem = Problem(G, objective, case, weight, fixed, time_limit)
    warn_if_dag(problem.graph)
    graph = problem.graph
    allowed = problem.allowed(candidates)
    unit_costs = dict.fromkeys(problem.by_degree(allowed), 1)
    run = problem.run(unit_costs, Run)

    # One round for each candidate already cuts every edge that can be cut.
    rounds = min(rounds, len(allowed))
    size = min(size, len(allowed))
    with listening(progress, "batch_design", problem.score) as listener:
        context = Context(problem.clock, Workers(n_jobs=None))
        found, loss, lower_bound = find_batch(run, rounds, size, context, listener)

    experiments = tuple(frozenset(graph.names(nodes)) for nodes in found)
    all_targets = set().union(*experiments)
    warn_if_hidden(graph, all_targets, "Leave it out of candidates=.")
    design = BatchDesign(
        experiments=experiments,
        score=problem.score(loss),
        bound=problem.score(lower_bound),
        optimal=loss == lower_bound,
    )
    return design._explained(problem.describe(loss))
