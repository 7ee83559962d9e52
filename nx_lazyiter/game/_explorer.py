"""LazyIter, one step at a time: every result of an experiment, for a page to show."""

from itertools import islice
from typing import Any

from .._boundary.messages import show
from .._boundary.numbered import Graph, Node
from .._boundary.warning import gathers_warnings
from .._whole_graph.experiment import Experiment
from ..drawing._geometry import Positions
from ..interventions import Outcome
from ._board import Page, board

MOST_RESULTS = 128


class Explorer(Page):
    """The page of `lazyiter_explorer`."""

    kind = "explorer"
    title = "Step through LazyIter"
    noun = "An explorer"


@gathers_warnings
def lazyiter_explorer(G: Graph, v: Node, *, pos: Positions | None = None) -> Explorer:
    """Make a page on which to step through the results of an experiment on `v`.

    The page brings Figure 1 of the LazyIter paper (AhmadiTeshnizi et al., 2020) to
    life. Picking a child of `v` makes it a parent. The page then shows the sets P, C, A
    and D, the nodes M that move from D to A, and the edges that change. A step can be
    taken one line of the paper's Algorithm 1 at a time, and can be taken back.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class, with at most 50
        nodes. It may have further arrows from prior knowledge (an MPDAG).
    v : node
        The target of the experiment.
    pos : mapping, optional
        ``(x, y)`` for each node. By default, the nodes are placed much as `layout`
        places them.

    Returns
    -------
    object
        The explorer, which a notebook displays. Its method ``save(path)`` writes one
        HTML file, which needs no server, kernel or network.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.
    ValueError
        If `v` has no undirected edge, if `G` has more than 50 nodes, or if the
        experiment has more than 128 possible results, as in a clique of 9 nodes.

    See Also
    --------
    intervention_outcomes, draw_intervention_results, intervention_game

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.sachs_dag())
    >>> nxl.lazyiter_explorer(G, "Mek")
    <An explorer on 11 nodes: show it in a notebook, or call save(path)>
    """
    Explorer._check_size(G)
    experiment = Experiment(G, v)
    graph = experiment.graph
    if not experiment.undecided:
        raise ValueError(
            f"{show(v)} has no undirected edge, so there is no step to take. Choose a "
            "node from undirected_edges(G). For a DAG D, pass essential_graph(D)."
        )
    results = list(islice(experiment.walk, MOST_RESULTS + 1))
    if len(results) > MOST_RESULTS:
        raise ValueError(
            f"An explorer shows at most {MOST_RESULTS} results, and an experiment on "
            f"{show(v)} has more. Choose a target with fewer undirected neighbours, or "
            "a sparser graph."
        )
    edges = [graph.names((a, b)) for a, b, _ in graph.edges()]
    outcomes = [Outcome(experiment, result) for result in results]
    table = {
        "target": experiment.target,
        "results": [_row(outcome, graph.nodes, v, edges) for outcome in outcomes],
        "dags": str(graph.size),
    }
    return Explorer(board(graph, pos) | table)


def _row(
    outcome: Outcome, nodes: list[Node], v: Node, edges: list[list[Node]]
) -> dict[str, Any]:
    """Describe one result, with a letter for each node and a sign for each edge."""
    group = dict.fromkeys(nodes, " ")  # which stays for the other chain components
    group[v] = "v"
    group |= dict.fromkeys(outcome.parents, "P")
    group |= dict.fromkeys(outcome.children, "C")
    group |= dict.fromkeys(outcome.separated, "A")
    group |= dict.fromkeys(outcome.descendants, "D")
    after = outcome.graph
    return {
        "groups": "".join(group.values()),
        "marks": "".join(_sign(after, a, b) for a, b in edges),
        "dags": str(outcome.mec_size),  # JavaScript's numbers would round it
    }


def _sign(G: Graph, a: Node, b: Node) -> str:
    """Return ">" for a -> b, "<" for a <- b, and "-" for an undirected edge."""
    if not G.has_edge(b, a):
        return ">"
    if not G.has_edge(a, b):
        return "<"
    return "-"
