"""How likely an arrow or a path is, if each DAG of the class is equally likely."""

from fractions import Fraction

from ._boundary.checked import Checked
from ._boundary.foreign import refuse_posterior
from ._boundary.numbered import Graph, Node
from ._kernels.probabilities import arrow_shares, parent_shares
from ._kernels.support.masks import Nodes
from ._whole_graph.ancestry import blockers, blockers_of, exits_towards

__all__ = ["ancestor_probabilities", "descendant_probabilities", "edge_probabilities"]

_NEVER = Fraction(0)
_ALWAYS = Fraction(1)


def edge_probabilities(G: Graph) -> dict[tuple[Node, Node], Fraction]:
    """Return, for each direction of each edge, the fraction of DAGs that have it.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).

    Returns
    -------
    dict
        An exact `fractions.Fraction` for each arc ``(u, v)`` of `G`. A directed edge
        has the value 1, and the values of the two directions of an undirected edge add
        up to 1.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    descendant_probabilities, sample_dags, draw

    Notes
    -----
    All fractions are computed together while the DAGs are counted, without enumerating
    them. This takes polynomial time, unless one clique contains many known arrows that
    share nodes, as described in `mec_size`.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> nxl.edge_probabilities(nxl.essential_graph(nxl.sachs_dag()))["Raf", "Mek"]
    Fraction(5, 14)
    """
    refuse_posterior(G, "edge_probabilities()")
    graph = Checked(G)
    shares = {
        (component.members[u], component.members[v]): share
        for component in graph.components
        for (u, v), share in arrow_shares(component).items()
    }
    nodes = graph.nodes
    arcs = graph.arcs.pairs()
    return {(nodes[u], nodes[v]): shares.get((u, v), _ALWAYS) for u, v in arcs}


def descendant_probabilities(G: Graph, v: Node) -> dict[Node, Fraction]:
    """Return, for each node, the fraction of DAGs in which it is a descendant of `v`.

    Use this instead of ``nx.descendants``, which follows an undirected edge in both
    directions.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    v : node
        The node whose descendants are of interest.

    Returns
    -------
    dict
        An exact `fractions.Fraction` for every other node. It is 1 if the node is a
        descendant of `v` in every DAG of the class, and 0 if it is in none.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    See Also
    --------
    ancestor_probabilities, possible_effects

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.sachs_dag())
    >>> nxl.descendant_probabilities(G, "Raf")["Akt"]
    Fraction(3, 7)
    """
    refuse_posterior(G, "descendant_probabilities(x)")
    graph = Checked(G)
    source = graph.number(v)
    needed = blockers(graph, source)
    shares = {}
    if source in graph.home:
        c, local = graph.home[source]
        sets = {parents for parents in needed.values() if parents is not None}
        found = parent_shares(graph.components[c], {local: sets})
        shares = {parents: 1 - share for (_, parents), share in found.items()}
    result = dict.fromkeys(graph.nodes, _NEVER)
    for w, parents in needed.items():
        result[graph.nodes[w]] = _ALWAYS if parents is None else shares[parents]
    del result[v]
    return result


def ancestor_probabilities(G: Graph, v: Node) -> dict[Node, Fraction]:
    """Return, for each node, the fraction of DAGs in which it is an ancestor of `v`.

    Use this instead of ``nx.ancestors``, which follows an undirected edge in both
    directions.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    v : node
        The node whose ancestors are of interest.

    Returns
    -------
    dict
        An exact `fractions.Fraction` for every other node. It is 1 if the node is an
        ancestor of `v` in every DAG of the class, and 0 if it is in none.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    See Also
    --------
    descendant_probabilities, edge_probabilities

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.sachs_dag())
    >>> nxl.ancestor_probabilities(G, "Akt")["Raf"]
    Fraction(3, 7)
    """
    refuse_posterior(G, "descendant_probabilities(x) for each possible ancestor x")
    graph = Checked(G)
    exits = exits_towards(graph, [graph.number(v)])
    result = dict.fromkeys(graph.nodes, _NEVER) | dict.fromkeys(
        graph.names(exits), _ALWAYS
    )
    for c in {graph.home[u][0] for u in exits if u in graph.home}:
        component = graph.components[c]
        own = [i for i, u in enumerate(component.members) if u in exits]
        # A node is not upstream exactly if none of the exits descends from it.
        needed: dict[int, Nodes] = dict.fromkeys(range(component.n), frozenset())
        for x in own:
            del needed[x]
        for x in own if needed else ():
            found = blockers_of(component, x)
            needed = {u: parents | found[u] for u, parents in needed.items()}
        wanted = {u: [parents] for u, parents in needed.items()}
        for (u, _), share in parent_shares(component, wanted).items():
            result[graph.nodes[component.members[u]]] = 1 - share
    del result[v]
    return result
