"""From a DAG to its equivalence class."""

from ._boundary.checked import CheckedDAG
from ._boundary.numbered import DiGraph, Experiments, Graph, Node, Numbered
from ._boundary.warning import gathers_warnings
from ._kernels.orienting.buckets import split
from ._kernels.orienting.chains import essential_arcs

__all__ = ["essential_graph", "is_essential_graph", "is_markov_equivalent"]


def essential_graph(D: DiGraph, experiments: Experiments = ()) -> DiGraph:
    """Return the essential graph (CPDAG) of the DAG `D`.

    The essential graph represents the Markov equivalence class of `D`, which consists
    of the DAGs that imply the same conditional independences. An edge stays directed if
    it points the same way in all these DAGs, and becomes undirected otherwise.

    Parameters
    ----------
    D : networkx.DiGraph
        A DAG.
    experiments : iterable
        Experiments whose results are known, in addition to the observational data. Each
        experiment reveals the direction of every edge with exactly one end among its
        targets. An item that is a node of `D` is an experiment on that node. Any other
        item must be a collection of nodes that are intervened on at once.

    Returns
    -------
    networkx.DiGraph
        The essential graph. An undirected edge is a pair of opposite arcs, each with a
        copy of the attributes of the original edge.

    Raises
    ------
    NotEssentialGraphError
        If `D` has a directed cycle or an undirected edge. The error's ``witness`` lists
        the nodes of that cycle or edge.

    See Also
    --------
    is_essential_graph, is_markov_equivalent, mec_size

    Notes
    -----
    The algorithm extends the method of [1]_ to experiments. It makes one pass over the
    nodes in topological order, in :math:`O(n + m)` time for :math:`n` nodes and
    :math:`m` edges.

    References
    ----------
    .. [1] D. M. Chickering, "A transformational characterization of equivalent
       Bayesian network structures", UAI 1995.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> D = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> list(nxl.undirected_edges(nxl.essential_graph(D)))
    [('a', 'b'), ('b', 'c')]
    >>> list(nxl.undirected_edges(nxl.essential_graph(D, ["c"])))
    [('a', 'b')]
    """
    dag = CheckedDAG(D)
    arcs = essential_arcs(dag.parents, dag.codes(experiments))
    return dag.build(arcs)


def is_essential_graph(G: Graph, experiments: Experiments = ()) -> bool:
    """Tell whether `G` is the essential graph of some DAG, after these experiments.

    Every arrow of `G` must follow from the v-structures and the experiments, directly
    or by Meek's rules. This test is stricter than the check in `mec_size` and most
    other functions, which also accept arrows that come from prior knowledge.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.
    experiments : iterable
        As in `essential_graph`.

    Returns
    -------
    bool
        Whether ``essential_graph(D, experiments)`` equals `G` for some DAG ``D``.

    See Also
    --------
    essential_graph, repair_essential_graph

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> G = nx.DiGraph([("a", "b")])
    >>> nxl.is_essential_graph(G), nxl.is_essential_graph(G, ["a"])
    (False, True)
    """
    graph = Numbered(G, ignore_loops=True)
    codes = graph.codes(experiments)
    if graph.loops:
        return False
    buckets = split(graph.arrows, graph.lines)
    if buckets is None:
        return False

    # An essential graph is that of each of its DAGs, so any one of them can tell.
    rank = buckets.ordering.place.tolist()
    member = CheckedDAG(graph.orient(rank))
    return essential_arcs(member.parents, codes) == graph.arcs.pairs()


@gathers_warnings
def is_markov_equivalent(
    D1: DiGraph, D2: DiGraph, experiments: Experiments = ()
) -> bool:
    """Tell whether two DAGs are Markov equivalent.

    Markov equivalent DAGs imply the same conditional independences. If `experiments`
    are given, the DAGs must also be equivalent under each of those interventions.

    Parameters
    ----------
    D1, D2 : networkx.DiGraph
        Two DAGs.
    experiments : iterable
        As in `essential_graph`.

    Returns
    -------
    bool
        Whether the DAGs have the same nodes, skeleton and v-structures, and agree on
        the direction of every edge with exactly one end among an experiment's targets.

    Raises
    ------
    NotEssentialGraphError
        If either graph is not a DAG.

    See Also
    --------
    essential_graph, v_structures

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> forwards, backwards = nx.DiGraph([(1, 2)]), nx.DiGraph([(2, 1)])
    >>> nxl.is_markov_equivalent(forwards, backwards)
    True
    >>> nxl.is_markov_equivalent(forwards, backwards, [1])
    False
    """
    first = CheckedDAG(D1)
    second = CheckedDAG(D2)

    # The two DAGs may number their nodes differently, so they are compared by name.
    codes = first.codes(experiments)
    codes_by_name = {first.nodes[v]: code for v, code in codes.items()}
    if first.index.keys() != second.index.keys():
        return False

    def named_essential_arcs(dag: CheckedDAG) -> set[tuple[Node, Node]]:
        own_codes = {dag.index[name]: code for name, code in codes_by_name.items()}
        arcs = essential_arcs(dag.parents, own_codes)
        return {(dag.nodes[u], dag.nodes[v]) for u, v in arcs}

    return named_essential_arcs(first) == named_essential_arcs(second)
