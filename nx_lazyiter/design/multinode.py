"""Experiments on many nodes at once, and plans that leave no doubt."""

import math
from collections.abc import Callable, Iterable, Set as AbstractSet
from functools import partial

from .._boundary.arguments import whole_number
from .._boundary.checked import Checked, CheckedDAG
from .._boundary.numbered import DiGraph, Experiments, Graph, Node, Numbered
from .._boundary.roles import warn_if_hidden
from .._boundary.warning import gathers_warnings
from .._kernels.chordal.colouring import colouring
from .._kernels.chordal.cover import cheapest_cover, heaviest_independent_set
from .._kernels.component import Component
from .._kernels.orienting.buckets import narrowed
from .._kernels.orienting.chains import Codes
from .._kernels.planning.batches.rounds import take_turns
from .._kernels.support.masks import bits
from ._problem import warn_if_dag

__all__ = ["best_multi_target", "identifying_experiments", "verifying_set"]


@gathers_warnings
def best_multi_target(
    G: Graph, *, candidates: Iterable[Node] | None = None, fixed: Experiments = ()
) -> set[Node]:
    r"""Return one experiment that halves the largest clique of every chain component.

    A chain component is a set of nodes connected by undirected edges. If its largest
    clique has :math:`k` nodes, then after the experiment it has no undirected clique of
    more than :math:`\lceil k/2 \rceil` nodes, whichever DAG is true. No experiment can
    guarantee a smaller size.

    This function does not maximise the number of oriented edges or any other
    `design_score`, and a well-chosen single node can score much better. To optimise a
    score, use ``batch_design(G, 1, max_size)``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    candidates : iterable of nodes, optional
        The only nodes that may be chosen. The guarantee above is then weaker. In each
        chain component, merge the nodes that are not candidates into a single node, and
        let :math:`k` be the chromatic number of the merged component. The experiment
        leaves no undirected clique of more than :math:`\lceil k/2 \rceil` nodes, if the
        merged nodes count as one. Another experiment on the candidates may guarantee
        smaller cliques in `G` itself.
    fixed : iterable
        Experiments that will be run anyway, as in `design_score`. The result is an
        experiment to run in addition to them.

    Returns
    -------
    set
        The nodes to intervene on, all at once. It is empty if `G` is a DAG.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.

    See Also
    --------
    identifying_experiments, batch_design

    Notes
    -----
    This is the OptUnb strategy [1]_, which takes linear time. It colours each chain
    component with :math:`k` colours so that adjacent nodes differ, and intervenes on
    the nodes of half of the colours. This function chooses the least used colours.

    If a component contains known arrows, :math:`k` is instead the chromatic number of
    the graph formed by its undirected edges. That number can exceed the size of the
    largest clique, and finding it requires a search.

    References
    ----------
    .. [1] A. Hauser and P. Bühlmann, "Two optimal strategies for active learning of
       causal models from interventional data", International Journal of Approximate
       Reasoning, 2014.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.best_multi_target(nx.path_graph(5))
    {1, 3}
    """
    graph = Checked(G)
    barred = _barred(graph, candidates)
    targets = set()
    for component in _left_by(graph, fixed):
        # Half the colours remain, rounded up, so an odd number may as well be even.
        classes = _colour_classes(component, _round_up_to_even, barred)

        # The first half is spared. It has the barred class, and then the largest ones.
        spared = math.ceil(len(classes) / 2)
        for nodes in classes[spared:]:
            targets.update(graph.names(nodes))
    warn_if_hidden(graph, targets)
    return targets


@gathers_warnings
def identifying_experiments(
    G: Graph,
    max_size: int | None = None,
    *,
    candidates: Iterable[Node] | None = None,
    fixed: Experiments = (),
) -> list[set[Node]]:
    r"""Return experiments that together orient every edge, whichever DAG is true.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    max_size : int, optional
        The maximum number of nodes in one experiment. By default there is no limit.
    candidates : iterable of nodes, optional
        The only nodes that may be chosen.
    fixed : iterable
        Experiments that will be run anyway, as in `design_score`. They are not included
        in the result.

    Returns
    -------
    list of sets
        The targets of each experiment. Without `max_size`, the list has the smallest
        possible length, :math:`\lceil \log_2 k \rceil`, where :math:`k` is the size of
        the largest undirected clique (see Notes for exceptions). The list is also the
        shortest possible for ``max_size=1``. For other values of `max_size`, a shorter
        list may exist.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    ValueError
        If neither end of an undirected edge is a candidate.

    See Also
    --------
    best_multi_target, verifying_set

    Notes
    -----
    A plan is guaranteed to identify the DAG if and only if, for each undirected edge,
    some experiment contains exactly one of its two ends. Without a size limit, the
    function colours the nodes with the numbers :math:`0, \ldots, k - 1` so that the two
    ends of every undirected edge differ. Experiment :math:`i` then consists of the
    nodes whose colour, written in binary, has a 1 in position :math:`i`.

    Nodes that are not candidates must all have the colour 0. If there are such nodes,
    or if a chain component contains known arrows, :math:`k` is the smallest number of
    colours that suffices. That number can exceed the size of the largest clique, and
    finding it requires a search.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.identifying_experiments(nx.complete_graph(4))
    [{1, 3}, {2, 3}]
    >>> len(nxl.identifying_experiments(nx.complete_graph(4), max_size=1))
    3
    """
    size = None if max_size is None else whole_number("max_size", max_size, least=1)
    graph = Checked(G)
    warn_if_dag(graph)
    barred = _barred(graph, candidates)
    components = _left_by(graph, fixed)

    # Two colours differ in some binary digit, whose experiment cuts the edges between
    # them. All colours up to the next power of two fit in the same number of digits.
    by_digit: dict[int, list[int]] = {}
    for component in components:
        _refuse_barred_edges(graph, component.members, component.earlier_lines, barred)
        classes = _colour_classes(component, _round_up_to_power_of_two, barred)
        for colour, nodes in enumerate(classes):
            for digit in bits(colour):
                by_digit.setdefault(digit, []).extend(nodes)

    plan = list(by_digit.values())
    if size is not None and any(len(nodes) > size for nodes in plan):
        plan = _within_size(plan, size, components, barred)
    warn_if_hidden(graph, graph.names(v for nodes in plan for v in nodes))
    return [set(graph.names(nodes)) for nodes in plan]


def _within_size(
    plan: list[list[int]], size: int, components: list[Component], barred: set[int]
) -> list[list[int]]:
    """Cut experiments up, and then bisect for a shorter list that holds a cover."""
    shortest = [
        nodes[start : start + size]
        for nodes in plan
        for start in range(0, len(nodes), size)
    ]

    # Every edge needs a target at one end, so the targets are a vertex cover.
    earlier_neighbours = {}
    for component in components:
        members = component.members
        costs = [None if v in barred else 1 for v in members]
        for v in sorted(cheapest_cover(component, costs)):
            row = component.earlier_lines[v]
            earlier_neighbours[members[v]] = [members[u] for u in row]

    # Each node of the cover needs a place in some experiment.
    low = (len(earlier_neighbours) + size - 1) // size
    high = len(shortest) - 1
    length = low
    while low <= high:
        packed = take_turns(earlier_neighbours, length, size)
        if packed:
            shortest = packed
            high = len(packed) - 1
        else:
            low = length + 1
        length = (low + high) // 2
    return shortest


def _round_up_to_even(k: int) -> int:
    return k + k % 2


def _round_up_to_power_of_two(k: int) -> int:
    digits = (k - 1).bit_length()
    return 1 << digits


def _barred(graph: Numbered, candidates: Iterable[Node] | None) -> set[int]:
    """Return the nodes that are not candidates."""
    every_node = set(range(len(graph.nodes)))
    return every_node.difference(graph.candidates(candidates))


def _refuse_barred_edges(
    graph: Numbered,
    members: list[int],
    earlier: list[list[int]],
    barred: AbstractSet[int],
) -> None:
    """Raise an error if some edge has no candidate at either end."""
    for v, row in zip(members, earlier, strict=True):
        if v not in barred:
            continue
        others = barred & {members[u] for u in row}
        if others:
            raise ValueError(
                f"The edge between {graph.show([min(others)])} and {graph.show([v])} "
                "needs an experiment on one of them, but neither is a candidate. Add "
                "one to candidates, or let passive_design find what the others can do."
            )


def _left_by(graph: Checked, fixed: Experiments) -> list[Component]:
    """List the components of the undirected edges that some experiments do not cut."""
    parts = []
    for c, codes in enumerate(graph.codes_by_component(fixed)):
        whole = graph.components[c]
        if not codes:
            parts.append(whole)
            continue
        uncut = narrowed(whole, keep=partial(_are_alike, codes))
        assert uncut is not None  # uncut edges always form buckets
        for part in uncut:
            members = [whole.members[v] for v in part.members]
            parts.append(Component(members, part.earlier, part.known))
    return parts


def _are_alike(codes: Codes, u: int, v: int) -> bool:
    """Tell whether two nodes are in the same experiments, so none cuts their edge."""
    return codes.get(u) == codes.get(v)


def _colour_classes(
    component: Component, as_good: Callable[[int], int], barred: AbstractSet[int]
) -> list[list[int]]:
    """List the classes of a good enough colouring: the barred one, then the largest."""
    own_barred = {i for i, v in enumerate(component.members) if v in barred}
    classes: dict[int, list[int]] = {}
    for v, colour in enumerate(colouring(component, as_good, own_barred)):
        classes.setdefault(colour, []).append(component.members[v])

    def barred_then_largest(nodes: list[int]) -> tuple[bool, int]:
        return barred.isdisjoint(nodes), -len(nodes)

    return sorted(classes.values(), key=barred_then_largest)


@gathers_warnings
def verifying_set(
    D: DiGraph, *, candidates: Iterable[Node] | None = None, fixed: Experiments = ()
) -> set[Node]:
    """Return the fewest single-node experiments that confirm a given DAG.

    Parameters
    ----------
    D : networkx.DiGraph
        The DAG that is assumed to be true.
    candidates : iterable of nodes, optional
        The only nodes that may be chosen.
    fixed : iterable
        Experiments that will be run anyway, as in `design_score`. They are not included
        in the result.

    Returns
    -------
    set
        A smallest set of targets ``T`` whose experiments orient every edge, so that
        ``essential_graph(D, T)`` is `D` itself. Any `fixed` experiments count as well.

    Raises
    ------
    NotEssentialGraphError
        If `D` is not a DAG.
    ValueError
        If an edge needs an experiment, and neither of its ends is a candidate.

    See Also
    --------
    identifying_experiments, active_learning

    Notes
    -----
    An edge ``u -> v`` is *covered* if ``u`` and ``v`` have the same parents, apart from
    ``u`` itself. The result is a minimum vertex cover of the covered edges [1]_. These
    edges form a forest, so the running time is linear.

    References
    ----------
    .. [1] D. Choo, K. Shiragur and A. Bhattacharyya, "Verification and search
       algorithms for causal DAGs", NeurIPS 2022.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> nxl.verifying_set(nx.DiGraph([(0, 1), (1, 2), (2, 3)]))
    {0}
    """
    dag = CheckedDAG(D)
    order = list(dag.parents)
    barred = _barred(dag, candidates)
    covered = _covered_edges(dag, dag.codes(fixed))
    _refuse_barred_edges(dag, order, covered, barred)

    # A minimum vertex cover is the complement of a maximum independent set. A barred
    # node outweighs all the others, so it is spared.
    weight = {i: len(order) if v in barred else 1 for i, v in enumerate(order)}
    spared = heaviest_independent_set(covered, weight)
    targets = set(dag.names(v for i, v in enumerate(order) if i not in spared))
    warn_if_hidden(dag, targets)
    return targets


def _covered_edges(dag: CheckedDAG, codes: Codes) -> list[list[int]]:
    """List for each node the tail of any covered edge into it that is not yet cut.

    Nodes are numbered by their places in the DAG's order.
    """
    parents = dag.parents
    place = {v: i for i, v in enumerate(parents)}
    covered = []
    for v, own_parents in parents.items():
        tails = []
        if own_parents:
            # All other parents point at the tail of a covered edge, so it is the last.
            u = max(own_parents, key=place.__getitem__)
            if _are_alike(codes, u, v) and own_parents - {u} == parents[u]:
                tails.append(place[u])
        covered.append(tails)
    return covered
