"""How good a given plan is."""

from .._boundary.numbered import DiGraph, Experiments, Graph
from .._boundary.warning import gathers_warnings
from ._problem import Case, ObjectiveName, Problem, Score, warn_if_dag
from ._weights import Weight

__all__ = ["design_score", "worst_case_dag"]


@gathers_warnings
def design_score(
    G: Graph,
    experiments: Experiments,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    fixed: Experiments = (),
    weight: Weight = None,
) -> Score:
    r"""Score a plan of experiments that are all chosen before any result is seen.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    experiments : iterable, Design or BatchDesign
        The plan. Each item is either a node, for an experiment on that node alone, or a
        collection of nodes, for one experiment on all of them at once.
    objective : {"oriented_edges", "mec_size", "entropy"}
        What to measure. ``"oriented_edges"`` is the number of undirected edges that the
        experiments orient. ``"mec_size"`` is the number of DAGs that remain in the
        class, so smaller is better. ``"entropy"`` is the information gained in bits,
        :math:`\log_2 (N / M)`, where the class has :math:`N` DAGs before the
        experiments and :math:`M` DAGs after them.
    case : {"worst", "average"}
        The outcome depends on which DAG of the class is true. ``"worst"`` takes the
        least favourable DAG, and ``"average"`` takes the mean over all the DAGs.
    fixed : iterable
        Further experiments that will be run anyway. They are included in the score.
    weight : str, mapping or function, optional
        Edge weights for ``"oriented_edges"``. The score is then the total weight of the
        oriented edges instead of their number. Pass the name of an edge attribute
        (edges without it have weight 1), a mapping from pairs of nodes in either order
        (missing edges have weight 0), or a function of ``(u, v, data)`` as in networkx.
        The function must return the same weight for both directions of an undirected
        edge, and a result of None counts as 0.

    Returns
    -------
    int, fractions.Fraction or float
        The exact score, which is an int for the worst case and a Fraction for the
        average. Weights that are floats give a float, and weights that are Fractions
        give a Fraction. The entropy is always a float, with an error of about
        :math:`10^{-15} \log_2 N`.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a target is not in `G`.

    See Also
    --------
    worst_case_dag, passive_design

    Notes
    -----
    The function does not enumerate the DAGs. It handles the possible results of an
    experiment in groups, but the number of groups can still be exponential in the size
    of the cliques. An experiment on two adjacent nodes does not reveal the direction of
    the edge between them, and takes longer to score.

    Random and real graphs with millions of possible parent sets have only hundreds of
    groups. If each node of a clique has a leaf attached, however, no two results are
    alike, and scoring becomes too slow at about 25 nodes. The average number of
    oriented edges is not affected. Edges of different weights also make the results
    differ, which slows down the worst case for two or more targets.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.complete_graph("abc")
    >>> nxl.design_score(G, ["a", "b"]), nxl.design_score(G, [{"a", "b"}])
    (3, 2)
    >>> nxl.design_score(G, ["a"], "mec_size", case="average")
    Fraction(5, 3)
    """
    problem = Problem(G, objective, case, weight, fixed)
    warn_if_dag(problem.graph)
    values = []
    for c, codes in enumerate(problem.graph.codes_by_component(experiments)):
        scorer = problem.scorer(c)
        loss = scorer.multi_node_loss(codes, problem.clock)
        values.append(scorer.value(loss))
    return problem.score(problem.objective.combine_all(values))


@gathers_warnings
def worst_case_dag(
    G: Graph,
    experiments: Experiments,
    objective: ObjectiveName = "oriented_edges",
    *,
    fixed: Experiments = (),
    weight: Weight = None,
) -> DiGraph:
    """Return a DAG of the class on which a plan gets its worst score.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    experiments, objective, fixed, weight
        As in `design_score`.

    Returns
    -------
    networkx.DiGraph
        A DAG such that, if it is the true one, the plan achieves exactly its worst-case
        `design_score`.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a target is not in `G`.

    See Also
    --------
    design_score, essential_graph

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> list(nxl.worst_case_dag(nx.path_graph(4), [1]).edges)
    [(1, 0), (2, 1), (2, 3)]
    """
    problem = Problem(G, objective, "worst", weight, fixed)
    warn_if_dag(problem.graph)

    # Components are oriented independently, so their worst DAGs make a worst whole.
    rank = {}
    for c, codes in enumerate(problem.graph.codes_by_component(experiments)):
        members = problem.components[c].members
        _, order = problem.scorer(c).multi_node_worst_dag(codes, problem.clock)
        rank.update({members[v]: i for i, v in enumerate(order)})
    return problem.graph.orient(rank)
