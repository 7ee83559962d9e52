"""Taking the real result of an experiment back into the graph."""

from collections.abc import Iterable
from itertools import combinations

from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Node
from .._boundary.warning import gathers_warnings, warn
from .._kernels.support.masks import bits, mask_of
from .._whole_graph.ancestry import blockers
from .._whole_graph.experiment import Experiment
from ..errors import MisfitWarning
from ._outcomes import Outcome

_MISSED_EFFECT = (
    " A neighbour that did not respond is taken to be a parent, so a weak effect "
    "may have been missed. If so, add that node to changed."
)


@gathers_warnings
def apply_intervention(
    G: Graph,
    v: Node,
    parents: Iterable[Node] | None = None,
    *,
    changed: Iterable[Node] | None = None,
) -> DiGraph:
    """Return the essential graph once the result of an experiment on `v` is known.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    v : node
        The node that was intervened on.
    parents : iterable of nodes, optional
        The undirected neighbours of `v` that turned out to be its parents. Its other
        undirected neighbours become its children. You may also list parents that `G`
        already shows.
    changed : iterable of nodes, optional
        The nodes that responded to the experiment, as an alternative to `parents`. The
        undirected neighbours of `v` that did not respond are taken to be its parents. A
        warning is given if a known child of `v` did not respond, or if a node responded
        that cannot be a descendant of `v`.

    Returns
    -------
    networkx.DiGraph
        A new graph with every implied edge oriented.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` or a parent is not in `G`.
    TypeError
        Unless exactly one of `parents` and `changed` is given.
    ValueError
        If no DAG of the class gives `v` these parents.

    See Also
    --------
    posterior, intervention_results, active_learning, add_knowledge

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> R = nxl.apply_intervention(nx.path_graph(4), 1, parents=[0])
    >>> list(R.edges)
    [(0, 1), (1, 2), (2, 3)]
    >>> list(nxl.apply_intervention(nx.path_graph(4), 1, changed=[2, 3]).edges)
    [(0, 1), (1, 2), (2, 3)]
    """
    if (parents is None) == (changed is None):
        raise TypeError(
            "Pass exactly one of parents, the neighbours that point at the target, and "
            "changed, the nodes that responded."
        )
    experiment = Experiment(G, v)
    graph = experiment.graph
    if parents is not None:
        outcome = _with_parents(experiment, graph.numbers(parents, "parents"))
        return outcome.graph

    # An experiment moves the children of its target, and leaves the parents alone.
    responders = set(graph.numbers(changed, "changed"))
    members = experiment.component.members
    undecided = {members[u] for u in experiment.undecided}
    outcome = _with_parents(experiment, undecided - responders, advice=_MISSED_EFFECT)
    _warn_of_silent_children(experiment, undecided, responders)
    _warn_of_unreachable_responders(experiment, outcome, responders)
    return outcome.graph


def _warn_of_silent_children(
    experiment: Experiment, undecided: set[int], responders: set[int]
) -> None:
    """Warn if a known child of the target did not respond."""
    graph = experiment.graph
    target = experiment.target
    offsets = graph.arcs.offsets
    successors = graph.arcs.heads[offsets[target] : offsets[target + 1]]
    known_children = set(successors.tolist()) - undecided
    silent = sorted(known_children - responders)
    if silent:
        warn(
            f"{graph.show(silent)} did not respond, though G has an arrow there from "
            f"{graph.show([target])}, which stays. If effects are that easy to miss, "
            "a new parent may be a missed child too. posterior weighs the measurements "
            "themselves.",
            MisfitWarning,
        )


def _warn_of_unreachable_responders(
    experiment: Experiment, outcome: Outcome, responders: set[int]
) -> None:
    """Warn if a node responded that descends from the target in no remaining DAG."""
    graph = experiment.graph
    target = experiment.target
    blocking = blockers(graph, target)
    parents = outcome._result.P

    # A node descends from the target unless all of its blockers are parents. A node
    # that never does gets the empty set, which every parent set contains.
    unreachable = []
    for u in sorted(responders):
        own_blockers = blocking.get(u, frozenset())
        if own_blockers is not None and own_blockers <= parents:
            unreachable.append(u)
    if unreachable:
        warn(
            f"{graph.show(unreachable)} responded, but cannot be downstream of "
            f"{graph.show([target])} in the resulting graph. That may be a false "
            "positive, a missed effect on a neighbour, or a fault in the graph.",
            MisfitWarning,
        )


def _with_parents(
    experiment: Experiment, parents: Iterable[int], advice: str = ""
) -> Outcome:
    """Return the result with these parents, or say why there is none."""
    graph = experiment.graph
    component = experiment.component
    v = graph.nodes[experiment.target]
    has_arc = graph.G.has_edge

    def refusal(nodes: str, cause: str) -> ValueError:
        return ValueError(
            f"No DAG of the class gives {show(v)} the {nodes}: {cause}.{advice}"
        )

    new = {}  # from a new parent's number in the component to its number in the graph
    for u in sorted(parents):
        towards = has_arc(graph.nodes[u], v)
        back = has_arc(v, graph.nodes[u])
        if not towards:
            cause = "it is a known child" if back else "the two are not adjacent"
            raise refusal(f"parent {graph.show([u])}", cause)
        if back:  # the edge is undirected, so this parent is news
            _, local = graph.home[u]
            new[local] = u

    for a, b in combinations(new, 2):
        if b not in component.neighbours[a]:
            raise refusal(
                f"parents {graph.show([new[a], new[b]])}",
                "they are not adjacent, so they would form a new v-structure",
            )

    # A known arrow from a child a to a parent b would close the cycle v -> a -> b -> v.
    children = mask_of(experiment.undecided - new.keys())
    for b in new:
        children_into_b, _ = component.known.role(b, children)
        if children_into_b:
            a = next(bits(children_into_b))
            tail = graph.show([component.members[a]])
            head = graph.show([new[b]])
            raise refusal(
                f"parent {head} without {tail}",
                f"the known arrow {tail} -> {head} would close a cycle",
            )
    return Outcome(experiment, experiment.walk.with_parents(new))
