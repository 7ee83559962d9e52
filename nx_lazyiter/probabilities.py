"""How likely an arrow or a path is, if each DAG of the class is equally likely."""

from fractions import Fraction

from ._boundary.checked import Checked
from ._boundary.foreign import refuse_posterior
from ._boundary.numbered import Graph, Node
from ._kernels.component import Component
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
    shares = {}
    for component in graph.components:
        members = component.members
        for (u, v), share in arrow_shares(component).items():
            shares[members[u], members[v]] = share

    # An arc that lies in no component is an arrow of every DAG.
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

    # A node descends from v unless all of its blockers are parents of v. Many nodes
    # have the same blockers, so each set of them is counted once.
    blocking = blockers(graph, source)
    unblocked_share = {}
    if source in graph.home:
        c, local = graph.home[source]
        distinct = {parents for parents in blocking.values() if parents is not None}
        blocked_share = parent_shares(graph.components[c], {local: distinct})
        for (_, parents), share in blocked_share.items():
            unblocked_share[parents] = 1 - share

    result = dict.fromkeys(graph.nodes, _NEVER)
    for w, own_blockers in blocking.items():
        if own_blockers is None:  # nothing can block the way
            result[graph.nodes[w]] = _ALWAYS
        else:
            result[graph.nodes[w]] = unblocked_share[own_blockers]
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

    # From each exit, a path of known arrows leads to v.
    exits = exits_towards(graph, [graph.number(v)])
    result = dict.fromkeys(graph.nodes, _NEVER)
    result.update(dict.fromkeys(graph.names(exits), _ALWAYS))

    # Any other node is an ancestor of v exactly if an exit of its own component
    # descends from it.
    homes = [graph.home[u] for u in exits if u in graph.home]
    for c in {c for c, _ in homes}:
        component = graph.components[c]
        members = component.members
        own_exits = [i for i, u in enumerate(members) if u in exits]
        for u, share in _shares_reaching(component, own_exits).items():
            result[graph.nodes[members[u]]] = share
    del result[v]
    return result


def _shares_reaching(component: Component, exits: list[int]) -> dict[int, Fraction]:
    """For each other node, find the share of DAGs in which an exit descends from it."""
    # A node reaches no exit exactly if the blockers of all the exits are its parents.
    blocking: dict[int, Nodes] = dict.fromkeys(range(component.n), frozenset())
    for w in exits:
        del blocking[w]
    if not blocking:
        return {}
    for w in exits:
        more = blockers_of(component, w)
        blocking = {u: parents | more[u] for u, parents in blocking.items()}

    wanted = {u: [parents] for u, parents in blocking.items()}
    blocked_share = parent_shares(component, wanted)
    return {u: 1 - share for (u, _), share in blocked_share.items()}
