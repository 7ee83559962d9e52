"""Two small real networks to learn with."""

import networkx as nx

from ._boundary.numbered import DiGraph

__all__ = ["asia_dag", "sachs_dag"]


def asia_dag() -> DiGraph:
    """Return the chest clinic network of Lauritzen and Spiegelhalter [1]_.

    Returns
    -------
    networkx.DiGraph
        A DAG with 8 nodes and 8 edges. The nodes are named as in the bnlearn
        repository. Use ``essential_graph(asia_dag())`` for its Markov equivalence
        class.

    See Also
    --------
    sachs_dag, essential_graph

    References
    ----------
    .. [1] S. L. Lauritzen and D. J. Spiegelhalter, "Local computations with
       probabilities on graphical structures and their application to expert systems",
       Journal of the Royal Statistical Society B, 1988.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> nxl.mec_size(nxl.essential_graph(nxl.asia_dag()))
    6
    """
    return _from_children(
        asia="tub",
        tub="either",
        smoke="lung bronc",
        lung="either",
        bronc="dysp",
        either="xray dysp",
    )


def sachs_dag() -> DiGraph:
    """Return the protein signalling network of Sachs and others [1]_.

    Returns
    -------
    networkx.DiGraph
        A DAG with 11 nodes and 17 edges, as given in the bnlearn repository. It has no
        v-structure, so every edge of its essential graph is undirected.

    See Also
    --------
    asia_dag, essential_graph

    References
    ----------
    .. [1] K. Sachs, O. Perez, D. Pe'er, D. A. Lauffenburger and G. P. Nolan, "Causal
       protein-signaling networks derived from multiparameter single-cell data",
       Science, 2005.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> nxl.mec_size(nxl.essential_graph(nxl.sachs_dag()))
    336
    """
    return _from_children(
        PKC="PKA Raf Mek Jnk P38",
        PKA="Raf Mek Erk Akt Jnk P38",
        Raf="Mek",
        Mek="Erk",
        Erk="Akt",
        Plcg="PIP3 PIP2",
        PIP3="PIP2",
    )


def _from_children(**children: str) -> DiGraph:
    """Build a DAG from the children of each node, which are separated by spaces."""
    D: DiGraph = nx.DiGraph()
    for parent, names in children.items():
        D.add_edges_from((parent, child) for child in names.split())
    return D
