"""The total effects that a class allows, and what to adjust for to estimate them."""

from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

import networkx as nx

from ._boundary.arguments import check_option
from ._boundary.checked import Checked
from ._boundary.foreign import refuse_posterior
from ._boundary.numbered import Graph, Node
from ._boundary.roles import warn_if_unmeasured
from ._boundary.warning import gathers_warnings
from ._data.covariance import Covariance
from ._whole_graph.adjustment import OneDAG, may_begin_undirected
from ._whole_graph.ancestry import blockers
from ._whole_graph.experiment import Experiment

__all__ = ["Effect", "adjustment_set", "possible_effects"]

_Method = Literal["local", "optimal"]


class Effect(NamedTuple):
    """One possible total effect, from `possible_effects`.

    Attributes
    ----------
    parents : frozenset
        All parents of the cause, including those that the graph already shows.
    effect : float
        The expected change in the outcome when an intervention raises the cause by 1,
        if the cause has these parents.
    probability : fractions.Fraction
        The fraction of the DAGs in the Markov equivalence class in which the cause has
        exactly these parents.

    See Also
    --------
    possible_effects
    """

    parents: frozenset[Node]
    effect: float
    probability: Fraction


@gathers_warnings
def adjustment_set(G: Graph, x: Node, y: Node) -> frozenset[Node] | None:
    r"""Return the nodes to adjust for when estimating the effect of `x` on `y`.

    If one adjustment set is valid in every DAG that `G` represents, the effect is
    identified: it can be estimated from observational data, without an experiment. This
    holds whether or not the model is linear.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    x, y : node
        The cause and the outcome.

    Returns
    -------
    frozenset or None
        A set that is valid in every DAG of the class, or None if there is no such set.
        The set may be empty, so test the result with ``is None``.

        If `y` is a descendant of `x` in some DAG, the result is the optimal adjustment
        set, whose estimate has the smallest asymptotic variance. Otherwise the effect
        is 0, and the result is the set of known parents of `x`, or None if `y` is one
        of those parents.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `x` or `y` is not in `G`.

    See Also
    --------
    is_adjustment_set, minimal_adjustment_set, possible_effects

    Notes
    -----
    No valid set exists if some DAG has a directed path from `x` to `y` whose first edge
    is undirected in `G` [1]_. Let :math:`C` be the set of nodes other than `x` on the
    directed paths from `x` to `y`, and let :math:`\mathrm{pa}(C)` be the set of their
    parents. The optimal set is :math:`\mathrm{pa}(C) \setminus (C \cup \{x\})` [2]_.

    References
    ----------
    .. [1] E. Perković, M. Kalisch and M. H. Maathuis, "Interpreting and using CPDAGs
       with background knowledge", UAI 2017.
    .. [2] L. Henckel, E. Perković and M. H. Maathuis, "Graphical criteria for efficient
       total effect estimation via adjustment in causal linear models", JRSS B, 2022.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_graph("pdag { p -- x -- q; x -> y; z -> y }")
    >>> nxl.adjustment_set(G, "x", "y")
    frozenset({'z'})
    >>> print(nxl.adjustment_set(G, "p", "y"))
    None
    """
    graph = Checked(G)
    cause, outcome = graph.cause_and_outcome(x, y)
    if may_begin_undirected(graph, {cause}, {outcome}):
        return None

    # The graph is amenable, so the optimal set is the same in all of its DAGs.
    dag = OneDAG(graph)
    nodes = dag.optimal_set(cause, outcome)
    if nodes is None:  # no directed path leads from x to y
        nodes = set(dag.known_parents(cause))
    if outcome in nodes:
        return None

    def advice(argument: str) -> str:
        return f"call minimal_adjustment_set(G, {x!r}, {y!r}, {argument})"

    names = frozenset(graph.names(nodes))
    warn_if_unmeasured(graph, names, advice)
    return names


@gathers_warnings
def possible_effects(
    G: Graph,
    x: Node,
    y: Node,
    data: Any = None,
    *,
    covariance: Any = None,
    method: _Method = "local",
) -> list[Effect]:
    """List each possible total effect of `x` on `y`, with its probability.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    x, y : node
        The cause and the outcome.
    data : pandas.DataFrame or array, optional
        Observational data with one sample in each row. Pass a data frame with a column
        for each node, or an array whose columns are in the node order of `G`.
    covariance : pandas.DataFrame or array, optional
        The covariance matrix of the nodes, as an alternative to `data`.
    method : {"local", "optimal"}
        How to estimate the effect for each possible parent set of `x`. ``"local"``
        adjusts for the parents. ``"optimal"`` adjusts for the optimal `adjustment_set`
        of the DAGs in which `x` has those parents. Both methods estimate the same
        effects, but ``"optimal"`` has less sampling error, and it gives the same
        estimate for every parent set if the effect is identified.

    Returns
    -------
    list of Effect
        ``(parents, effect, probability)`` for each possible parent set of `x`. The
        probabilities add up to 1, and several entries may have the same effect.

    Warns
    -----
    DataWarning
        If a further column of `data` seems to name the targets of experiments. All rows
        are treated as observations.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    ValueError
        If a column is missing or contains NaN, if there are too few rows, or if `x` and
        some nodes of an adjustment set are collinear. The message names the nodes.

    See Also
    --------
    Effect, adjustment_set, descendant_probabilities

    Notes
    -----
    This is the IDA method (intervention calculus when the DAG is absent) [1]_, which
    assumes a linear model. Each effect is the coefficient of `x` in the regression of
    `y` on `x` and the adjustment set. It is exactly 0 if `y` is not a descendant of
    `x`.

    Each probability is the fraction of the DAGs in the class in which `x` has the given
    parents. It does not reflect the sampling error of the estimated effect.

    References
    ----------
    .. [1] M. H. Maathuis, M. Kalisch and P. Bühlmann, "Estimating high-dimensional
       intervention effects from observational data", Annals of Statistics, 2009.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.Graph([("dose", "pulse")])
    >>> S = [[1, 2], [2, 5]]
    >>> for found in nxl.possible_effects(G, "dose", "pulse", covariance=S):
    ...     print(set(found.parents), found.effect, found.probability)
    set() 2.0 1/2
    {'pulse'} 0.0 1/2
    """
    refuse_posterior(G, "effect_samples(x, y)")
    check_option("method", method, get_args(_Method))

    # The possible parent sets of x are the possible results of an experiment on x.
    experiment = Experiment(G, x)
    graph = experiment.graph
    component = experiment.component
    members = component.members
    walk = experiment.walk
    cause, outcome = graph.cause_and_outcome(x, y)
    is_into_cause = graph.arrows.heads == cause
    known_parents = set(graph.arrows.tails[is_into_cause].tolist())

    # y descends from x unless all of its blockers are parents of x. A node that never
    # descends from x gets the empty set, which every parent set contains.
    blocking = blockers(graph, cause).get(outcome, frozenset())

    # The covariances are needed only for the nodes that some regression may use.
    if method == "optimal":
        dag = OneDAG(graph)
        regressors = {graph.index[v] for v in nx.ancestors(graph.G, y)}
    else:
        dag = None
        regressors = known_parents.union(members[v] for v in experiment.undecided)
    moments = Covariance(graph, data, covariance, regressors | {cause, outcome})

    effects = []
    for result in walk:
        parents = known_parents.union(members[v] for v in result.P)
        parts = walk.parts(result)
        is_blocked = blocking is not None and blocking <= result.P
        if is_blocked:
            effect = 0.0
        elif dag is None:
            effect = moments.coefficient(outcome, cause, sorted(parents))
        else:
            part_of = {members[v]: i for i, part in enumerate(parts) for v in part}
            optimal = dag.optimal_set(cause, outcome, part_of) or set()
            effect = moments.coefficient(outcome, cause, sorted(optimal))
        share = Fraction(experiment.size_of(parts), component.size)
        effects.append(Effect(frozenset(graph.names(parents)), effect, share))
    return effects
