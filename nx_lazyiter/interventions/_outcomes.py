"""Every result that an experiment could have."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from .._boundary.messages import as_html, brief
from .._boundary.numbered import DiGraph, Graph, Node
from .._kernels.paper.lazyiter import Result
from .._kernels.support.masks import Nodes
from .._kernels.support.traversal import pieces
from .._whole_graph.experiment import Experiment


class Outcome:
    """One possible result of an experiment on a single node, the target.

    Each attribute is computed when you access it. An outcome refers to the graph that
    it came from and is not meant to be stored. To keep a result, save its `graph` or
    its `parents`. Two outcomes are equal if they have the same target and parents, and
    come from graphs with the same nodes and edges.

    Attributes
    ----------
    parents, children : frozenset
        The undirected neighbours of the target that turn out to be its parents, and
        those that turn out to be its children.
    separated : frozenset
        The other nodes of the target's chain component that are not descendants of the
        target and are not in `parents`.
    descendants : frozenset
        The descendants of the target in its chain component that are not in `children`.
        The LazyIter paper (AhmadiTeshnizi et al., 2020) writes P, C, A and D for
        `parents`, `children`, `separated` and `descendants`.
    components : tuple of frozenset
        The chain components of the whole resulting graph, single nodes included.
    oriented_edges : int
        The number of edges that the experiment orients.
    mec_size : int
        The number of DAGs that remain in the Markov equivalence class of the whole
        graph.
    probability : fractions.Fraction
        The fraction of the DAGs in the original class for which the experiment has this
        result.
    graph : networkx.DiGraph
        The resulting essential graph.

    See Also
    --------
    intervention_outcomes
    """

    def __init__(self, experiment: Experiment, result: Result) -> None:
        self._experiment = experiment
        self._result = result

    def __eq__(self, other: object) -> bool:
        """Compare the targets, the parents and the graphs that they came from."""
        if not isinstance(other, Outcome):
            return NotImplemented
        if self.parents != other.parents:
            return False
        mine = self._experiment
        theirs = other._experiment
        return mine is theirs or mine.identity == theirs.identity

    def __hash__(self) -> int:
        """Hash what is quick to find: the target and its parents."""
        experiment = self._experiment
        target = experiment.graph.nodes[experiment.target]
        return hash((target, self.parents))

    def __repr__(self) -> str:
        """Show the parents, which determine the rest."""
        members = self._experiment.component.members
        new = self._result.P & self._experiment.undecided
        parents = sorted(members[v] for v in new)
        return f"Outcome(parents=[{self._experiment.graph.show(parents)}])"

    def _repr_html_(self) -> str:
        experiment = self._experiment
        graph = experiment.graph
        target = graph.nodes[experiment.target]
        if self.parents:
            names = ", ".join(str(v) for v in graph.nodes if v in self.parents)
            found = f"the new parents {names}"
        else:
            found = "no new parent"
        undirected = len(graph.lines) // 2  # each edge is stored as two arcs
        return as_html(
            f"If {target} turns out to have {found}, the "
            f"experiment orients {self.oriented_edges} of {undirected} "
            f"edges and leaves {brief(self.mec_size)} of {brief(graph.size)} DAGs."
        )

    @cached_property
    def parents(self) -> frozenset[Node]:
        """The target's new parents."""
        return self._experiment.names(self._result.P & self._experiment.undecided)

    @cached_property
    def children(self) -> frozenset[Node]:
        """The target's new children."""
        return self._experiment.names(self._experiment.undecided - self._result.P)

    @cached_property
    def separated(self) -> frozenset[Node]:
        """The target's non-descendants in its component that are not in ``parents``."""
        branches = self._experiment.walk.branches
        cut_off = (v for i in self._result.A for v in branches[i].nodes)

        # P also holds the parents that were known before, which are not in ``parents``.
        non_descendants = self._result.P.union(cut_off)
        return self._experiment.names(non_descendants) - self.parents

    @cached_property
    def descendants(self) -> frozenset[Node]:
        """The target's descendants in its component that are not in ``children``."""
        experiment = self._experiment
        others = set(range(experiment.component.n)) - {experiment.walk.v}
        return experiment.names(others - experiment.undecided) - self.separated

    @cached_property
    def components(self) -> tuple[frozenset[Node], ...]:
        """The chain components, in the order of `chain_components`."""
        experiment = self._experiment
        members = experiment.component.members
        lines = experiment.component.lines

        # A part falls into several pieces if only known arrows hold it together.
        split = (piece for part in self._parts for piece in pieces(part, lines))
        here = [[members[v] for v in piece] for piece in split]
        everywhere = sorted(here + experiment.components_elsewhere, key=min)
        return tuple(frozenset(experiment.graph.names(nodes)) for nodes in everywhere)

    @cached_property
    def oriented_edges(self) -> int:
        """The number of newly oriented edges."""
        component = self._experiment.component
        lines = component.lines

        # An edge stays undirected if it lies within a part. It is seen from both ends.
        ends = sum(len(part & lines[v]) for part in self._parts for v in part)
        return component.edges - ends // 2

    @cached_property
    def mec_size(self) -> int:
        """The number of DAGs that remain in the Markov equivalence class."""
        return self._experiment.size_of(self._parts) * self._experiment.size_elsewhere

    @cached_property
    def probability(self) -> Fraction:
        """The probability of this result, if all DAGs are equally likely."""
        experiment = self._experiment
        return Fraction(experiment.size_of(self._parts), experiment.component.size)

    @cached_property
    def graph(self) -> DiGraph:
        """The resulting essential graph."""
        graph = self._experiment.graph
        members = self._experiment.component.members

        # Edges between parts follow the order of the parts. The ends of an edge within
        # a part, or in another component, have equal rank, so it stays undirected.
        rank = [0] * len(graph.nodes)
        for i, part in enumerate(self._parts):
            for v in part:
                rank[members[v]] = i
        return graph.orient(rank)

    @cached_property
    def _parts(self) -> list[Nodes]:
        """What the target's component falls into, in topological order."""
        return self._experiment.walk.parts(self._result)


def intervention_outcomes(G: Graph, v: Node) -> Iterator[Outcome]:
    """Iterate over the possible results of an experiment on `v`, as `Outcome` objects.

    This is faster than `intervention_results`, because the graph of a result is built
    only if you ask for it.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    v : node
        The node to intervene on.

    Returns
    -------
    iterator of Outcome
        One outcome for each graph that `intervention_results` yields, in the same
        order.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    See Also
    --------
    Outcome, intervention_results

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> for outcome in nxl.intervention_outcomes(nx.path_graph(4), 1):
    ...     print(outcome, outcome.oriented_edges, outcome.probability)
    Outcome(parents=[]) 3 1/4
    Outcome(parents=[0]) 3 1/4
    Outcome(parents=[2]) 2 1/2
    """
    experiment = Experiment(G, v)
    return (Outcome(experiment, result) for result in experiment.walk)


def intervention_results(G: Graph, v: Node) -> Iterator[DiGraph]:
    """Iterate over the essential graphs that can result from an experiment on `v`.

    The *undirected neighbours* of `v` are the nodes joined to it by an undirected edge.
    The experiment reveals which of them are its parents. These parents must form a
    clique, so there is one result for each clique of undirected neighbours, including
    the empty set. If `G` has an arrow ``a -> b`` between two undirected neighbours of
    `v`, a clique that contains ``b`` is possible only if it also contains ``a``.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    v : node
        The node to intervene on.

    Returns
    -------
    iterator of networkx.DiGraph
        Each possible result exactly once. The graphs are computed lazily.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    See Also
    --------
    intervention_outcomes, apply_intervention, draw_intervention_results

    Notes
    -----
    This is LazyIter, Algorithm 1 of [1]_. It derives each result from an earlier one by
    turning one child of `v` into a parent. Among the children of `v`, only the chain
    component that contained this child has to be oriented again. Building each graph
    takes a further :math:`O(n + m)` time for :math:`n` nodes and :math:`m` edges, which
    `intervention_outcomes` avoids.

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
