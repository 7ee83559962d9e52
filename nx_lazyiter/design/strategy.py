"""An adaptive strategy: what to do next, and everything that can happen."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR

import networkx as nx

from .._boundary.checked import Checked, check_refinement
from .._boundary.messages import as_html, percent, show, with_decimals
from .._boundary.numbered import DiGraph, Graph, Node
from .._kernels.planning.adaptive.policy import count_endings
from ..interventions import intervention_outcomes
from ._costs import Amount, as_meant
from ._policy import Policy
from ._shown import counted

__all__ = ["Strategy"]

_MOST_LEAVES = 2000
_MOST_ITEMS = 1_000_000  # nodes and edges, in the graphs of all leaves together


@dataclass(frozen=True, repr=False, eq=False)
class Strategy:
    """A rule that chooses each experiment from the results so far.

    Get one from `adaptive_design`. Printing it shows the first target, the cost, and
    the cost of the cheapest plan fixed in advance that orients the same edges,
    whichever DAG is true. It can be pickled between experiments.

    Attributes
    ----------
    cost : int, float or fractions.Fraction
        The total cost of the experiments, in the worst case or on average over the
        class. If the strategy is not `optimal`, this is an upper bound on its cost.
    bound : int, float or fractions.Fraction
        A proven lower bound. No strategy costs less than this.
    optimal : bool
        Whether it is proved that no strategy is cheaper.

    See Also
    --------
    adaptive_design, active_learning, draw
    """

    cost: Amount
    bound: Amount
    optimal: bool
    _in_advance: Amount
    _graph: DiGraph
    _policy: Policy

    def next_target(self, H: Graph | None = None) -> Node | None:
        """Return the node to intervene on next.

        Parameters
        ----------
        H : networkx.DiGraph, optional
            The graph reached so far, such as the result of `apply_intervention`. It may
            reflect experiments that the strategy did not ask for, and new knowledge. By
            default, it is the graph for which the strategy was made.

        Returns
        -------
        node or None
            The next target, or None if no candidate has an undirected edge in `H`.

        Raises
        ------
        NotEssentialGraphError
            If `H` does not represent any DAG, or is not closed under Meek's rules.
        ValueError
            If `H` is not the original graph with some more edges oriented.

        Notes
        -----
        The target begins a cheapest strategy for `H`, which may take a new search. A
        strategy that was made with a ``time_limit`` avoids long searches, and may take
        the target from the best plan fixed in advance instead. The experiments that it
        asks for still stay within its `cost`, but ``adaptive_design(H, ...)`` may find
        a cheaper way on.

        Examples
        --------
        >>> import networkx as nx
        >>> import nx_lazyiter as nxl
        >>> G = nx.path_graph(7)
        >>> strategy = nxl.adaptive_design(G)
        >>> strategy.next_target()
        3
        >>> strategy.next_target(nxl.apply_intervention(G, 3, parents=[4]))
        5
        """
        if H is None:
            return self._policy.next_target(Checked(self._graph))
        return self._policy.next_target(self._refinement(H, "H"))

    def decision_tree(self) -> DiGraph:
        """Return every course that the experiments can take, as a tree.

        Returns
        -------
        networkx.DiGraph
            An arborescence on the nodes 0, 1, 2, ..., whose root is 0. Each node has
            the attributes ``graph``, the graph reached, and ``target``, which is None
            at a leaf. Each edge is a result. Its attribute ``parents`` holds the new
            parents of the target, and ``probability`` is the exact probability of the
            result, given the graph reached, if all DAGs are equally likely.

        Raises
        ------
        ValueError
            If the tree would have more than 2,000 leaves, or the graphs at its leaves
            would have more than a million nodes and edges in all. If all nodes are
            candidates, there is one leaf for each DAG of the class.

        Examples
        --------
        >>> import networkx as nx
        >>> import nx_lazyiter as nxl
        >>> tree = nxl.adaptive_design(nx.path_graph(3)).decision_tree()
        >>> tree.nodes[0]["target"]
        1
        >>> for _, _, result in tree.edges(data=True):
        ...     print(sorted(result["parents"]), result["probability"])
        [] 1/3
        [0] 1/3
        [2] 1/3
        """
        return self._tree(_MOST_LEAVES, "Follow the strategy with next_target instead.")

    def _tree(self, most_leaves: int, advice: str) -> DiGraph:
        """Build the decision tree, or refuse with some advice if it is too large."""
        first = Checked(self._graph)
        items_each = max(len(first.nodes) + len(first.edges()), 1)
        most_that_fit = max(_MOST_ITEMS // items_each, 1)
        self._check_size(first, min(most_leaves, most_that_fit), advice)

        tree: DiGraph = nx.DiGraph()
        tree.add_node(0, graph=first.build(first.arcs.pairs()))
        node = 0
        while node < len(tree):  # the tree grows, level by level
            H = tree.nodes[node]["graph"]
            target = self._policy.next_target(Checked(H))
            tree.nodes[node]["target"] = target
            if target is not None:
                for outcome in intervention_outcomes(H, target):
                    child = len(tree)
                    tree.add_node(child, graph=outcome.graph)
                    tree.add_edge(
                        node,
                        child,
                        parents=outcome.parents,
                        probability=outcome.probability,
                    )
            node += 1
        return tree

    def _check_size(self, graph: Checked, most: int, advice: str) -> None:
        # Components end independently, so their numbers of endings multiply.
        leaves = 1
        for component in graph.components:
            names = graph.names(component.members)
            costs = [self._policy.costs.get(name) for name in names]
            leaves *= count_endings(component, costs, most)
            if leaves > most:
                raise ValueError(
                    f"The decision tree has more than {most:,} leaves, which is the "
                    f"limit for this call on a graph of this size. {advice}"
                )

    def _refinement(self, H: Graph, name: str) -> Checked:
        """Check that a graph is the strategy's own with some more edges oriented."""
        graph = Checked(H)
        refusal = f"{name} is not a refinement of the graph G of the strategy:"
        check_refinement(self._graph, graph, refusal)
        return graph

    def __repr__(self) -> str:
        """Show the public fields."""
        return (
            f"Strategy(cost={show(self.cost)}, bound={show(self.bound)}, "
            f"optimal={self.optimal})"
        )

    def __str__(self) -> str:
        """Say what to do first, and whether waiting for each result pays."""
        graph = Checked(self._graph)
        target = self._policy.next_target(graph)
        if not graph.components:
            return "No experiment is needed: the graph has no undirected edge."
        if target is None:
            return "No experiment can help: no possible target has an undirected edge."
        words = self._comparison(target)
        is_target = [v in self._policy.costs for v in graph.nodes]
        edges = [(u, v) for u, v in graph.lines.pairs() if u < v]
        stranded = sum(1 for u, v in edges if not is_target[u] and not is_target[v])
        if stranded:
            words += (
                f"\nThe DAG may not be identified: {counted(stranded, 'edge')} with no "
                "possible target at either end may stay undirected."
            )
        return words

    def _comparison(self, target: Node) -> str:
        """Say what the strategy costs, and what it saves on a plan fixed in advance."""
        case = "on average" if self._policy.average else "in the worst case"
        cost = as_meant(self.cost)
        in_advance = as_meant(self._in_advance)
        saving = in_advance - cost
        if self.optimal:
            claim = f"costs {with_decimals(cost)} {case}, which is proved optimal"
            saved = with_decimals(saving)
        else:
            # Each bound is rounded in the direction that keeps it true.
            most = with_decimals(cost, ROUND_CEILING)
            least = with_decimals(as_meant(self.bound), ROUND_FLOOR)
            claim = f"costs at most {most} {case}, and none costs less than {least}"
            saved = f"at least {with_decimals(saving, ROUND_FLOOR)}"

        if saving > 0:
            verdict = f"saves {saved} ({percent(saving / in_advance)})"
        elif self.optimal:
            verdict = f"saves nothing {case}"
        else:
            verdict = "has not been shown to save anything"
        return (
            f"Intervene on {target} first. The strategy {claim}.\n"
            f"The best plan fixed in advance costs {with_decimals(in_advance)}, "
            f"so waiting for each result {verdict}."
        )

    def _repr_html_(self) -> str:
        return as_html(str(self))
