"""A game for the classroom: find the hidden DAG in the fewest experiments.

`intervention_game` was released under this module's name, so it has to stay here.
"""

from typing import Any

from .._boundary.checked import Checked, CheckedDAG, check_membership
from .._boundary.numbered import DiGraph, Graph
from .._boundary.seeds import random_source
from .._boundary.warning import gathers_warnings
from ..drawing._geometry import Positions
from ._board import Page, board
from ._table import GameMove, GameTable, OpenPart


class Game(Page):
    """The page of `intervention_game`."""

    kind = "game"
    title = "Find the hidden DAG"
    noun = "A game"


@gathers_warnings
def intervention_game(
    G: Graph,
    pos: Positions | None = None,
    *,
    truth: DiGraph | None = None,
    seed: Any = None,
) -> Game:
    """Make a game: find the hidden DAG in the fewest experiments.

    The player picks a node, and sees which edges an experiment on it orients. The
    results come from a DAG drawn at random, from `truth`, or from an adversary. At the
    end the page shows *par*, which is the number of experiments that the best strategy
    needs in the worst case, as found by `adaptive_design`. Hints show what each
    experiment would orient, and put a star on those that begin such a strategy.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class, with at most 50
        nodes. It may have further arrows from prior knowledge (an MPDAG).
    pos : mapping, optional
        ``(x, y)`` for each node. By default, the nodes are placed much as `layout`
        places them.
    truth : networkx.DiGraph, optional
        A DAG of the class to hide. Whoever reads the page's source can find it.
    seed : int, random.Random, numpy generator or None
        With a seed, everyone who opens the page gets the same random DAGs, in the same
        order. With None, each player gets different DAGs.

    Returns
    -------
    object
        The game, which a notebook displays. Its method ``save(path)`` writes one HTML
        file, which needs no server, kernel or network.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    ValueError
        If `G` has no undirected edge, or `truth` is not in its class. Also if `G` has
        more than 50 nodes, or if its experiments have more than 20,000 possible results
        in all. That limit allows a clique of 8 nodes, a star of 11 nodes or a path of
        33 nodes.

    See Also
    --------
    active_learning, adaptive_design, apply_intervention, target_scores

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> from io import StringIO
    >>> game = nxl.intervention_game(nxl.essential_graph(nxl.sachs_dag()))
    >>> game.save(page := StringIO())  # or game.save("sachs.html")
    >>> page.getvalue().startswith("<!doctype html>")
    True
    """
    Game._check_size(G)
    graph = Checked(G)
    if not graph.components:
        raise ValueError(
            "G has no undirected edge, so there is nothing to find. To hide a DAG D, "
            "call intervention_game(essential_graph(D), truth=D)."
        )
    hidden = None
    if truth is not None:
        dag = CheckedDAG(truth)
        check_membership(graph, dag)
        hidden = _arrow_numbers(graph, dag)
    random = random_source(seed)
    table = GameTable(graph)
    game = {
        # A count is text, since JavaScript's numbers would round it.
        "rows": [(str(row.dags), row.par, _rounded(row)) for row in table.rows],
        "roots": table.roots,
        "truth": hidden,
        "seed": None if seed is None else random.randrange(2**32),
    }
    return Game(board(graph, pos) | game)


def _arrow_numbers(graph: Checked, dag: CheckedDAG) -> list[int]:
    """List the arrows of a DAG of the class, numbered as in a `GameResult`."""
    arrows = []
    for e, (u, v, _) in enumerate(graph.edges()):
        is_forwards = dag.G.has_edge(graph.nodes[u], graph.nodes[v])
        arrows.append(2 * e if is_forwards else 2 * e + 1)
    return arrows


def _rounded(row: OpenPart) -> dict[int, GameMove]:
    """Return a part's moves, with their average gains rounded to one decimal."""
    return {
        v: move._replace(average_gain=round(move.average_gain, 1))
        for v, move in row.moves.items()
    }
