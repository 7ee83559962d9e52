"""The total effects that a class allows, in a linear Gaussian model."""

from fractions import Fraction
from typing import Any, NamedTuple

from ._boundary.covariance import Covariance
from ._boundary.experiment import Experiment
from ._boundary.messages import show
from ._boundary.numbered import Graph, Node
from ._boundary.paths import blockers

__all__ = ["Effect", "possible_effects"]


class Effect(NamedTuple):
    """One possible total effect, from `possible_effects`.

    Attributes
    ----------
    parents : frozenset
        All parents of the cause, known ones included.
    effect : float
        How much the outcome rises if the cause is raised by 1, given these parents.
    probability : fractions.Fraction
        The share of the class in which the cause has exactly these parents.

    See Also
    --------
    possible_effects
    """

    parents: frozenset[Node]
    effect: float
    probability: Fraction


def possible_effects(
    G: Graph, x: Node, y: Node, data: Any = None, *, covariance: Any = None
) -> list[Effect]:
    """List each possible total effect of `x` on `y`, with its probability.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    x, y : node
        The cause and the outcome.
    data : pandas.DataFrame or array, optional
        Observational measurements, one sample in each row: a frame with the nodes as
        columns, or an array with its columns in node order.
    covariance : pandas.DataFrame or array, optional
        Their covariance matrix, in place of `data`.

    Returns
    -------
    list of Effect
        ``(parents, effect, probability)`` for each possible parent set of `x`. The
        probabilities add up to 1, and several entries may have the same effect.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    ValueError
        If a column is missing or holds NaN, the rows are too few, or `x` and some of
        its possible parents are collinear. The message names them.

    See Also
    --------
    Effect, descendant_probabilities

    Notes
    -----
    The effect is the coefficient of `x` when `y` is regressed on it and its parents,
    or exactly 0 if `y` is not downstream. This is IDA [1]_, with multiplicities from
    LazyIter. The probabilities say nothing of the error in the estimates.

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
    experiment = Experiment(G, x)
    graph, cause, component = experiment.graph, experiment.target, experiment.component
    if (outcome := graph.number(y)) == cause:
        raise ValueError(f"x and y must differ, but both are {show(x)}.")
    known = set(graph.arrows.tails[graph.arrows.heads == cause].tolist())
    undecided = {component.members[v] for v in experiment.undecided}
    moments = Covariance(graph, data, covariance, {cause, outcome} | known | undecided)
    needed = blockers(graph, cause).get(outcome, frozenset())
    effects = []
    for result in experiment.walk:
        parents = sorted(known.union(component.members[v] for v in result.P))
        is_downstream = needed is None or not needed <= result.P
        effect = moments.coefficient(outcome, cause, parents) if is_downstream else 0.0
        size = experiment.size_of(experiment.walk.parts(result))
        names = frozenset(graph.names(parents))
        effects.append(Effect(names, effect, Fraction(size, component.size)))
    return effects
