"""How many DAGs an essential graph stands for."""

from typing import Literal, get_args

from ._boundary.arguments import check_option
from ._boundary.checked import Checked
from ._boundary.numbered import Graph
from ._kernels.paper.lazycount import LazyCount
from ._kernels.support.clock import Clock
from ._whole_graph.small_graphs import size_if_small

__all__ = ["mec_size"]

_Method = Literal["clique_tree", "lazycount"]
_METHODS = get_args(_Method)


def mec_size(G: Graph, *, method: _Method = "clique_tree") -> int:
    """Count the DAGs in the Markov equivalence class that `G` represents.

    The arrows of `G` are treated as known, so the result is 1 if `G` is itself a DAG.
    To count the DAGs that are Markov equivalent to a DAG ``D``, use
    ``mec_size(essential_graph(D))``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph (CPDAG), which may have further arrows from prior knowledge
        (an MPDAG). A pair of opposite arcs represents an undirected edge.
    method : {"clique_tree", "lazycount"}
        The default method takes polynomial time. ``"lazycount"`` is Algorithm 2 of
        [1]_, whose running time is exponential in the size of the cliques.

    Returns
    -------
    int
        The exact number of DAGs.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    essential_graph, all_dags

    Notes
    -----
    The default method is a simplified form of Clique-Picking [2]_. It works on a
    `clique_tree`, in which the intersection of two adjacent cliques is called a
    separator. For each separator, it does a few integer operations per maximal clique
    that contains the separator. The time is close to linear when the cliques are small,
    and the memory is linear.

    Prior knowledge can make counting slow. The time is exponential in the number of
    known arrows within one clique, unless they form a series-parallel order. This means
    that the nodes can be split repeatedly into two parts that are either unrelated, or
    of which one wholly precedes the other. Disjoint arrows, stars and tiers all form
    such an order.

    References
    ----------
    .. [1] A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: A Fast
       Algorithm for Counting Markov Equivalent DAGs and Designing Experiments",
       ICML 2020.
    .. [2] M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-Time Algorithms for
       Counting and Sampling Markov Equivalent DAGs", AAAI 2021.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> D = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxl.mec_size(nxl.essential_graph(D))
    3
    >>> nxl.mec_size(D)
    1
    >>> nxl.mec_size(nx.complete_graph(5), method="lazycount")
    120
    """
    check_option("method", method, _METHODS)
    if method == "lazycount":
        # Chain components are oriented independently, so their counts multiply.
        size = 1
        for component in Checked(G).components:
            count = LazyCount(component, Clock())
            size *= count(component.nodes)
        return size

    # A small graph is quickest to count on plain dicts and sets. That code returns 0
    # for a graph that is large, invalid or otherwise unusual.
    size = size_if_small(G)
    if size == 0:
        size = Checked(G).size
    return size
