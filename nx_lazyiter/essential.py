"""From a DAG to its equivalence class."""

from ._boundary.checked import CheckedDAG
from ._boundary.numbered import DiGraph, Experiments, Graph, Node, Numbered
from ._kernels.orienting.buckets import split
from ._kernels.orienting.chains import essential_arcs

__all__ = ["essential_graph", "is_essential_graph", "is_markov_equivalent"]


def essential_graph(D: DiGraph, experiments: Experiments = ()) -> DiGraph:
    """Return what data can reveal of the DAG `D`.

    An edge stays directed if it points the same way in every equivalent DAG.

    Parameters
    ----------
    D : networkx.DiGraph
        A DAG.
    experiments : iterable
        The experiments done, beside observation. Each is a node or, if it is not a
        node of `D`, a collection of nodes that are intervened on at once.

    Returns
    -------
    networkx.DiGraph
        The essential graph (CPDAG). Both arcs of an undirected edge get a copy of
        the edge's attributes.

    Raises
    ------
    NotEssentialGraphError
        If `D` has a directed cycle or an undirected edge, which is the witness.

    See Also
    --------
    is_essential_graph, is_markov_equivalent, mec_size

    Notes
    -----
    One pass in topological order, in time O(n + m). It extends the method of [1]_
    to experiments.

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
    return dag.build(essential_arcs(dag.parents, dag.codes(experiments)))


def is_essential_graph(G: Graph, experiments: Experiments = ()) -> bool:
    """Tell whether `G` is the essential graph of some DAG, after these experiments.

    This is stricter than what `mec_size` asks for: every arrow must be explained by
    a v-structure or an experiment.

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
    if graph.loops or not (buckets := split(graph.arrows, graph.lines)):
        return False
    member = CheckedDAG(graph.orient(buckets.ordering.place.tolist()))
    return essential_arcs(member.parents, codes) == graph.arcs.pairs()


def is_markov_equivalent(
    D1: DiGraph, D2: DiGraph, experiments: Experiments = ()
) -> bool:
    """Tell whether observation and these experiments cannot tell two DAGs apart.

    Parameters
    ----------
    D1, D2 : networkx.DiGraph
        Two DAGs.
    experiments : iterable
        As in `essential_graph`.

    Returns
    -------
    bool
        Whether they have the same nodes, skeleton and v-structures, and agree on
        every edge that an experiment cuts.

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
    first, second = CheckedDAG(D1), CheckedDAG(D2)
    codes = {first.nodes[v]: c for v, c in first.codes(experiments).items()}
    if first.index.keys() != second.index.keys():
        return False

    def arcs(dag: CheckedDAG) -> set[tuple[Node, Node]]:
        found = essential_arcs(dag.parents, {dag.index[v]: c for v, c in codes.items()})
        return {(dag.nodes[u], dag.nodes[v]) for u, v in found}

    return arcs(first) == arcs(second)
