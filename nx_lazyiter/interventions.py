"""What one experiment can reveal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import combinations
from math import prod

from ._checked import Checked
from ._kernels.component import Component
from ._kernels.count import count_dags
from ._kernels.lazyiter import LazyIter, Nodes, Result
from ._kernels.masks import bits, mask_of
from ._kernels.traversal import pieces
from ._numbered import DiGraph, Graph, Node
from ._paths import blockers
from .errors import as_html, brief, show, warn

__all__ = [
    "Outcome",
    "apply_intervention",
    "intervention_outcomes",
    "intervention_results",
]


class Experiment:
    """LazyIter on the chain component of one node of a checked graph."""

    def __init__(self, G: Graph, v: Node) -> None:
        self.graph = graph = Checked(G)
        self.target = graph.number(v)
        if self.target in graph.home:
            c, local = graph.home[self.target]
            self.component = graph.components[c]
        else:
            self.component, local = Component([self.target], [[]]), 0
        nodes = frozenset(range(self.component.n))
        self.walk = LazyIter(self.component, nodes, local)
        self.undecided = self.component.lines[local]  # the neighbours to be settled

    @cached_property
    def size_elsewhere(self) -> int:
        """The number of ways to orient the other chain components."""
        return self.graph.size // self.component.size

    @cached_property
    def components_elsewhere(self) -> list[list[int]]:
        """The other chain components."""
        ordering = self.graph.ordering
        spans = (ordering.order[a:b] for a, b in ordering.spans())
        return [span for span in spans if self.target not in span]

    def size_of(self, parts: Iterable[Nodes]) -> int:
        """Count the ways to orient the parts of a result."""
        component = self.component
        trees = (component.clique_tree(part) for part in parts if len(part) > 1)
        return prod(count_dags(tree, component.orders) for tree in trees)

    def names(self, nodes: Iterable[int]) -> frozenset[Node]:
        """Return the nodes with these numbers in the component."""
        return frozenset(self.graph.names(self.component.members[v] for v in nodes))


class Outcome:
    """One possible result of an experiment. Each field is computed when it is read.

    Attributes
    ----------
    parents, children : frozenset
        The target's undirected neighbours that turn out to point at it, and the rest.
    separated : frozenset
        The other nodes of the target's chain component that are not downstream of it.
    descendants : frozenset
        The other nodes of that component. These four are the paper's P, C, A and D.
    components : tuple of frozenset
        The chain components of the whole resulting graph, single nodes included.
    oriented_edges : int
        The number of edges that the experiment orients.
    mec_size : int
        The number of DAGs left in the whole graph's class.
    graph : networkx.DiGraph
        The resulting essential graph.
    """

    def __init__(self, experiment: Experiment, result: Result) -> None:
        self._experiment, self._result = experiment, result

    def __repr__(self) -> str:
        """Show the parents, which determine the rest."""
        members = self._experiment.component.members
        new = self._result.parents & self._experiment.undecided
        parents = sorted(members[v] for v in new)
        return f"Outcome(parents=[{self._experiment.graph.show(parents)}])"

    def _repr_html_(self) -> str:
        experiment = self._experiment
        graph, dags = experiment.graph, self.mec_size
        parents = ", ".join(str(v) for v in graph.nodes if v in self.parents)
        found = f"the new parents {parents}" if self.parents else "no new parent"
        return as_html(
            f"If {graph.nodes[experiment.target]} turns out to have {found}, the "
            f"experiment orients {self.oriented_edges} of {len(graph.lines) // 2} "
            f"edges and leaves {brief(dags)} of {brief(graph.size)} DAGs."
        )

    @cached_property
    def parents(self) -> frozenset[Node]:
        """The target's new parents."""
        return self._experiment.names(self._result.parents & self._experiment.undecided)

    @cached_property
    def children(self) -> frozenset[Node]:
        """The target's new children."""
        return self._experiment.names(self._experiment.undecided - self._result.parents)

    @cached_property
    def separated(self) -> frozenset[Node]:
        """The nodes that the parents cut off from the target."""
        branches = self._experiment.walk.branches
        nodes = (v for i in self._result.separated for v in branches[i].nodes)
        return self._experiment.names(self._result.parents.union(nodes)) - self.parents

    @cached_property
    def descendants(self) -> frozenset[Node]:
        """The target's new descendants that are not its children."""
        experiment = self._experiment
        others = set(range(experiment.component.n)) - {experiment.walk.v}
        return experiment.names(others - experiment.undecided) - self.separated

    @cached_property
    def components(self) -> tuple[frozenset[Node], ...]:
        """The chain components, in the order of `chain_components`."""
        experiment = self._experiment
        members, lines = experiment.component.members, experiment.component.lines
        split = (piece for part in self._parts for piece in pieces(part, lines))
        found = [[members[v] for v in piece] for piece in split]
        found = sorted(found + experiment.components_elsewhere, key=min)
        return tuple(frozenset(experiment.graph.names(part)) for part in found)

    @cached_property
    def oriented_edges(self) -> int:
        """The number of newly oriented edges."""
        component = self._experiment.component
        ends = sum(len(part & component.lines[v]) for part in self._parts for v in part)
        return component.edges - ends // 2

    @cached_property
    def mec_size(self) -> int:
        """The number of DAGs left."""
        return self._experiment.size_of(self._parts) * self._experiment.size_elsewhere

    @cached_property
    def graph(self) -> DiGraph:
        """The resulting essential graph."""
        graph, members = self._experiment.graph, self._experiment.component.members
        rank = [0] * len(graph.nodes)
        for i, part in enumerate(self._parts):
            for v in part:
                rank[members[v]] = i
        return graph.orient(rank)

    @cached_property
    def _parts(self) -> list[Nodes]:
        return self._experiment.walk.components(self._result)


def intervention_outcomes(G: Graph, v: Node) -> Iterator[Outcome]:
    """Iterate over the possible results of an experiment on `v`, as light records.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    v : node
        The target.

    Returns
    -------
    iterator of Outcome
        One for each result of `intervention_results`, in the same order.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> for outcome in nxl.intervention_outcomes(nx.path_graph(4), 1):
    ...     print(outcome, outcome.oriented_edges, outcome.mec_size)
    Outcome(parents=[]) 3 1
    Outcome(parents=[0]) 3 1
    Outcome(parents=[2]) 2 2
    """
    experiment = Experiment(G, v)
    return (Outcome(experiment, result) for result in experiment.walk)


def intervention_results(G: Graph, v: Node) -> Iterator[DiGraph]:
    """Iterate over the essential graphs that an experiment on `v` could leave.

    There is one for each clique among the undirected neighbours of `v`, the empty
    one included: the set that turns out to be its parents. Known arrows rule out the
    cliques that another of those neighbours points into.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    v : node
        The target.

    Returns
    -------
    iterator of networkx.DiGraph
        Each result once, computed when it is asked for.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    Notes
    -----
    This is LazyIter, Algorithm 1 of [1]_. A step reorients one chain component among
    the children of `v`. Building the graph takes O(n + m) more, which
    `intervention_outcomes` saves.

    References
    ----------
    .. [1] A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: A Fast
       Algorithm for Counting Markov Equivalent DAGs and Designing Experiments",
       ICML 2020.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> for R in nxl.intervention_results(nx.path_graph(3), 0):
    ...     print(list(nxl.directed_edges(R)))
    [(0, 1), (1, 2)]
    [(1, 0)]
    """
    return (outcome.graph for outcome in intervention_outcomes(G, v))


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
        An essential graph, with or without prior knowledge.
    v : node
        The target.
    parents : iterable of nodes, optional
        The undirected neighbours of `v` that point at it; the others become its
        children. Parents that `G` already shows may be listed too.
    changed : iterable of nodes, optional
        In place of `parents`, what a lab reports: the nodes that responded. The
        neighbours of `v` that did not are its parents. A node that responded but cannot
        be downstream gets a warning.

    Returns
    -------
    networkx.DiGraph
        A new graph with every implied edge oriented.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` or a parent is not in `G`.
    TypeError
        Unless exactly one of `parents` and `changed` is given.
    ValueError
        If no DAG of the class gives `v` these parents.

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
    graph, target = experiment.graph, experiment.target
    if parents is not None:
        return _with_parents(experiment, graph.numbers(parents, "parents"), "").graph
    responders = set(graph.numbers(() if changed is None else changed, "changed"))
    near = graph.arcs.heads[graph.arcs.starts[target] : graph.arcs.starts[target + 1]]
    outcome = _with_parents(
        experiment,
        set(near.tolist()) - responders,
        " A neighbour that did not respond is taken to be a parent, so a weak effect "
        "may have been missed. If so, add that node to changed.",
    )
    needed, found = blockers(graph, target), outcome._result.parents
    if odd := sorted(
        u for u in responders if (s := needed.get(u, found)) is not None and s <= found
    ):
        warn(
            f"{graph.show(odd)} responded, but cannot be downstream of "
            f"{graph.show([target])} in the resulting graph. That may be a false "
            "positive, a missed effect on a neighbour, or a fault in the graph."
        )
    return outcome.graph


def _with_parents(
    experiment: Experiment, parents: Iterable[int], advice: str
) -> Outcome:
    """Return the result with these parents, or say why there is none."""
    graph, component = experiment.graph, experiment.component
    v, has_arc = graph.nodes[experiment.target], graph.G.has_edge

    def refusal(nodes: str, cause: str) -> ValueError:
        return ValueError(
            f"No DAG of the class gives {show(v)} the {nodes}: {cause}.{advice}"
        )

    new = {}  # from a new parent's number in the component to its number in the graph
    for u in sorted(parents):
        towards, back = has_arc(graph.nodes[u], v), has_arc(v, graph.nodes[u])
        if not towards:
            cause = "it is a known child" if back else "the two are not adjacent"
            raise refusal(f"parent {graph.show([u])}", cause)
        if back:
            new[graph.home[u][1]] = u
    for a, b in combinations(new, 2):
        if b not in component.neighbours[a]:
            raise refusal(
                f"parents {graph.show([new[a], new[b]])}",
                "they are not adjacent, so they would form a new v-structure",
            )
    children = mask_of(experiment.undecided - new.keys())
    for b in new:
        if late := component.known.role(b, children)[0]:
            tail = graph.show([component.members[next(bits(late))]])
            head = graph.show([new[b]])
            raise refusal(
                f"parent {head} without {tail}",
                f"the known arrow {tail} -> {head} would close a cycle",
            )
    return Outcome(experiment, experiment.walk.with_parents(new))
