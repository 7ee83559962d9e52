"""Adjustment sets that are valid in every DAG of a class."""

from collections.abc import Iterable
from typing import Any

from ._boundary.checked import Checked
from ._boundary.numbered import Graph, Node
from ._boundary.roles import role, warn_if_unmeasured
from ._boundary.warning import gathers_warnings
from ._whole_graph.adjustment import minimal_valid_set

__all__ = ["is_adjustment_set", "minimal_adjustment_set"]


def is_adjustment_set(
    G: Graph,
    x: Node | Iterable[Node],
    y: Node | Iterable[Node],
    z: Node | Iterable[Node],
) -> bool:
    """Tell whether `z` is a valid adjustment set for the effect of `x` on `y`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph (CPDAG), which may have further arrows from prior knowledge
        (an MPDAG), or a DAG.
    x, y : node or collection of nodes
        The causes, which are intervened on together, and the outcomes.
    z : node or collection of nodes
        The nodes to adjust for. The collection may be empty.

    Returns
    -------
    bool
        Whether `z` meets the adjustment criterion in every DAG that `G` represents.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a node is not in `G`.
    ValueError
        If `x`, `y` and `z` overlap, or `x` or `y` is empty.

    See Also
    --------
    minimal_adjustment_set, adjustment_set

    Notes
    -----
    A directed path from `x` to `y` is *proper* if only its first node is in `x`. A node
    is *forbidden* if it lies on a proper path after the first node, or is a descendant
    of such a node. In a DAG, `z` is valid if it contains no forbidden node and
    d-separates `x` from `y` once the first edge of every proper path is removed. This
    criterion accepts every valid set, including some that the back-door criterion
    rejects.

    The function does not enumerate the DAGs. A set is valid in all of them if and only
    if it is valid in one of them and no DAG has a proper path whose first edge is
    undirected in `G`. This was shown for essential graphs in [1]_, and for graphs with
    prior knowledge in [2]_.

    References
    ----------
    .. [1] E. Perković, J. Textor, M. Kalisch and M. H. Maathuis, "Complete graphical
       characterization and construction of adjustment sets in Markov equivalence
       classes of ancestral graphs", JMLR, 2018.
    .. [2] E. Perković, M. Kalisch and M. H. Maathuis, "Interpreting and using CPDAGs
       with background knowledge", UAI 2017.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_graph("pdag { a -> x -> m -> y; a -> y; a -- b }")
    >>> nxl.is_adjustment_set(G, "x", "y", {"a", "b"})
    True

    The mediator ``m`` must not be adjusted for, and the confounder ``a`` must be.

    >>> [nxl.is_adjustment_set(G, "x", "y", z) for z in ({"a", "m"}, "b", [])]
    [False, False, False]
    """
    graph = Checked(G)
    causes, outcomes, nodes = _disjoint(graph, x=x, y=y, z=z)

    # The only set that both contains z and lies within z is z itself.
    found = minimal_valid_set(graph, causes, outcomes, included=nodes, allowed=nodes)
    return found is not None


@gathers_warnings
def minimal_adjustment_set(
    G: Graph,
    x: Node | Iterable[Node],
    y: Node | Iterable[Node],
    *,
    included: Node | Iterable[Node] | None = None,
    restricted: Node | Iterable[Node] | None = None,
) -> frozenset[Node] | None:
    """Return a minimal valid adjustment set for the effect of `x` on `y`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph (CPDAG), which may have further arrows from prior knowledge
        (an MPDAG), or a DAG.
    x, y : node or collection of nodes
        The causes, which are intervened on together, and the outcomes.
    included : node or collection of nodes, optional
        Nodes that the set must contain.
    restricted : node or collection of nodes, optional
        The only nodes that the set may contain, such as those that you can measure. By
        default it may contain any node.

    Returns
    -------
    frozenset or None
        A set that is valid in every DAG that `G` represents, or None if no valid set
        satisfies `included` and `restricted`. The set is minimal: no proper subset of
        it is valid and contains `included`. It need not be the smallest valid set. It
        may be empty, so test the result with ``is None``.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a node is not in `G`.
    ValueError
        If `x`, `y` and `included` overlap, `x` or `y` is empty, or `included` has a
        node that `restricted` lacks.

    Warns
    -----
    GraphWarning
        If `restricted` is not given and the set contains a node marked as latent.

    See Also
    --------
    is_adjustment_set, adjustment_set

    Notes
    -----
    The function takes one DAG that `G` represents and removes the first edge of every
    proper path from `x` to `y` (see `is_adjustment_set`). In the resulting *proper
    back-door graph* [1]_, it finds a minimal set that d-separates `x` from `y` with
    ``networkx.find_minimal_d_separator``.

    A small set is cheap to measure. For the set whose estimate of the effect has the
    smallest variance, use `adjustment_set`.

    References
    ----------
    .. [1] B. van der Zander, M. Liśkiewicz and J. Textor, "Separators and adjustment
       sets in causal graphs: complete criteria and an algorithmic framework",
       Artificial Intelligence, 2019.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.parse_graph("dag { c -> b -> x -> y; c -> y }")
    >>> nxl.minimal_adjustment_set(G, "x", "y", restricted={"b"})
    frozenset({'b'})
    >>> nxl.minimal_adjustment_set(G, "x", "y", included="c")
    frozenset({'c'})
    >>> print(nxl.minimal_adjustment_set(G, "x", "y", restricted=[]))
    None
    """
    graph = Checked(G)
    if included is None:
        included = ()
    causes, outcomes, needed = _disjoint(graph, x=x, y=y, included=included)
    if restricted is None:
        allowed = set(range(len(graph.nodes)))
    else:
        allowed = _numbers(graph, restricted, "restricted")
    if not needed <= allowed:
        raise ValueError(
            f"included has {graph.show(sorted(needed - allowed))}, which restricted "
            "leaves out."
        )

    nodes = minimal_valid_set(graph, causes, outcomes, needed, allowed)
    if nodes is None:
        return None
    names = graph.names(nodes)

    # A caller who says what may be used, or who asks for a hidden node, has already
    # decided what can be measured.
    if restricted is None:
        asks_for_hidden = any(role(graph.G.nodes[v]) for v in graph.names(needed))
        if not asks_for_hidden:
            warn_if_unmeasured(graph, names, lambda argument: f"pass {argument}")
    return frozenset(names)


def _numbers(graph: Checked, nodes: Any, what: str) -> set[int]:
    """Return the numbers of the argument ``what``, which is one node or several."""
    if not graph.is_several(nodes):
        nodes = [nodes]
    return set(graph.numbers(nodes, what))


def _disjoint(graph: Checked, **arguments: Any) -> list[set[int]]:
    """Return the numbers of the causes, the outcomes and some further nodes."""
    found: dict[str, set[int]] = {}
    for name, nodes in arguments.items():
        own = _numbers(graph, nodes, name)
        if not own and name in ("x", "y"):
            raise ValueError(f"{name} must have at least one node.")
        for other, theirs in found.items():
            shared = sorted(own & theirs)
            if shared:
                raise ValueError(
                    f"{other} and {name} must not overlap, but both have "
                    f"{graph.show(shared)}."
                )
        found[name] = own
    return list(found.values())
