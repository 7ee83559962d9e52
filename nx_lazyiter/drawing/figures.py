"""One graph in a picture, or several side by side."""

from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any

from .._boundary.arguments import optional_module, whole_number
from .._boundary.checked import Checked
from .._boundary.messages import brief, show
from .._boundary.numbered import Graph, Node, Numbered
from .._boundary.warning import gathers_warnings
from ..dags import all_dags
from ..design._shown import counted
from ..design.batch import BatchDesign
from ..design.explanation import Explanation
from ..design.passive import Design
from ..design.strategy import Strategy
from ..errors import NotEssentialGraphError
from ..inference import Posterior, SampledPosterior
from ..interventions import Outcome
from ._geometry import Positions, arrange, place
from ._results import choose_results

__all__ = ["draw", "draw_dags", "draw_intervention_results", "layout"]


@gathers_warnings
def layout(G: Graph) -> dict[Node, tuple[float, float]]:
    """Compute the node positions that `draw` uses by default.

    Pass the result as ``pos`` to keep the nodes in place across several pictures.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    dict
        The position ``(x, y)`` of each node. The same graph always gets the same
        positions. Directed edges point down unless they lie on a cycle, and the labels
        do not overlap.

    See Also
    --------
    draw

    Examples
    --------
    Draw the Asia network and its essential graph with the same positions.

    >>> import matplotlib.pyplot as plt
    >>> import nx_lazyiter as nxl
    >>> D = nxl.asia_dag()
    >>> pos = nxl.layout(D)
    >>> pos["smoke"][1] > pos["lung"][1] > pos["xray"][1]
    True
    >>> figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), layout="constrained")
    >>> ax = nxl.draw(D, pos, left)
    >>> ax = nxl.draw(nxl.essential_graph(D), pos, right, legend=False)
    """
    canvas, _, _ = _matplotlib("layout")
    graph = Numbered(G, ignore_loops=True)
    sizes = canvas.box_sizes(graph, notes={}, labels={})
    xy = arrange(graph, sizes).tolist()
    return {v: (x, y) for v, (x, y) in zip(graph.nodes, xy, strict=True)}


@gathers_warnings
def draw(
    G: Graph | Posterior | SampledPosterior | Strategy,
    pos: Positions | None = None,
    ax: Any = None,
    *,
    targets: Iterable[Node] | Design | BatchDesign = (),
    oriented: Graph | Iterable[tuple[Node, Node]] = (),
    scores: Mapping[Node, Any] | None = None,
    witness: NotEssentialGraphError | Iterable[Node] = (),
    probabilities: Mapping[tuple[Node, Node], Any] | Posterior | None = None,
    legend: bool = True,
    font_size: float = 10,
    labels: Mapping[Node, Any] | None = None,
    node_color: Any = None,
    explanation: Explanation | None = None,
) -> Any:
    """Draw a partially directed graph with matplotlib.

    An undirected edge is drawn as a thick line, and a directed edge as a thin arrow.
    The nodes of a chain component share a colour, which stays the same as experiments
    orient the component's edges. Nodes that have no undirected edge are white.

    Parameters
    ----------
    G : networkx.DiGraph, networkx.Graph, Posterior, SampledPosterior or Strategy
        Any partially directed graph, which need not be an essential graph. See the
        Notes for how a posterior or a strategy is drawn.
    pos : mapping, optional
        The position ``(x, y)`` of each node. By default, `layout` computes them.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is created to fit the graph.
    targets : iterable of nodes, list of sets, Design or BatchDesign
        The targets of experiments, which get a thick frame. For a `BatchDesign` or a
        list of sets, each target also shows the numbers of the rounds that it is in.
    oriented : iterable of edges, or graph
        The directed edges to highlight as newly oriented. If this is an earlier graph,
        the edges that are directed in `G` but not in that graph are highlighted.
    scores : mapping, optional
        A value to print under each node's name, such as the result of `target_scores`.
        If the values are numbers, nodes with higher values are shaded darker.
    witness : NotEssentialGraphError or iterable of nodes
        The nodes to highlight, together with the edge from each to the next. Pass an
        error to highlight the nodes that caused it.
    probabilities : mapping or Posterior, optional
        The probability of each direction of each edge, such as the result of
        `edge_probabilities`. Each undirected edge is labelled with its likelier
        direction.
    legend : bool
        Whether to add a legend below the picture.
    font_size : float
        The size of the labels, in points. A larger font enlarges the figure only as far
        as is needed to keep the nodes apart. Labels shrink if they do not fit, as on a
        small `ax`.
    labels : mapping, optional
        The text to show in place of some nodes' names. It may contain formulas in
        matplotlib's mathtext syntax, such as ``"$X_1$"``. A node's own name is never
        read as mathtext.
    node_color : colour, sequence or mapping, optional
        One colour for all nodes, a sequence of colours in node order, or a mapping from
        nodes to colours. Numbers are converted to colours by the colour map viridis.
    explanation : Explanation, optional
        The result of `explain_design` for this graph. The plan's targets are framed,
        the targets of fixed experiments are marked "fixed", and each undirected edge
        shows the probability that the plan orients it. This argument cannot be combined
        with `probabilities`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    networkx.NodeNotFound
        If a marked node is not in `G`.

    See Also
    --------
    layout, draw_dags, draw_intervention_results

    Notes
    -----
    A `Posterior` is drawn as its essential graph, with its edge probabilities.

    For a `SampledPosterior`, an edge is drawn if at least 20% of the samples contain
    it, and it is faint if fewer than 95% do. The edge is an arrow if 95% of the samples
    that contain it agree on its direction. Otherwise it is labelled with the share of
    those samples that have the likelier direction.

    For either posterior, and for the graph from its method ``annotated_dag``, an arrow
    that an experiment has confirmed is thick and green, and one that an experiment has
    contradicted is dashed and orange. All other edges are untested.

    A `Strategy` is drawn as its decision tree, which may have up to 40 leaves. Each
    branch shows the new parents that an experiment finds, and the probability of that
    result. Of the other arguments, only `ax` and `font_size` apply.

    Examples
    --------
    Draw the essential graph of the Asia network. Each node shows the number of edges
    that an experiment on it orients in the worst case.

    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.asia_dag())
    >>> ax = nxl.draw(G, scores=nxl.target_scores(G))

    Highlight the edges that an experiment on "smoke" orients, in a font for slides.

    >>> after = nxl.essential_graph(nxl.asia_dag(), ["smoke"])
    >>> ax = nxl.draw(after, targets=["smoke"], oriented=G, font_size=16)
    """
    canvas, marking, panels = _matplotlib("draw")
    if isinstance(G, Strategy):
        from ._decision_tree import MOST_LEAVES, paint_tree

        advice = "Follow the strategy with next_target, which works at any size."
        tree = G._tree(MOST_LEAVES, advice)
        return paint_tree(tree, ax, zoom=_zoom(font_size, canvas.FONT))

    # A posterior is drawn as a graph with probabilities, and any caveat is its title.
    belief = G if isinstance(G, Posterior | SampledPosterior) else None
    caveat = ""
    faint: dict[tuple[int, int], float] = {}
    if isinstance(G, Posterior):
        if not probabilities:
            probabilities = G
        G = G._graph.G
    elif isinstance(G, SampledPosterior):
        caveat = G._caveat
        G, directions, faint = marking.likely_edges(G)
        if not probabilities:
            probabilities = directions
    if isinstance(probabilities, SampledPosterior):
        raise TypeError(
            "A SampledPosterior has edges of its own. Pass it in place of the graph."
        )
    if isinstance(probabilities, Posterior):
        caveat = probabilities._caveat
        probabilities = probabilities.edge_probabilities()

    graph = Numbered(G, ignore_loops=True)
    zoom = _zoom(font_size, canvas.FONT)
    if isinstance(witness, NotEssentialGraphError):
        witness = witness.witness
    score_of = _by_number(graph, scores, "scores")
    label_of = _by_number(graph, labels, "labels")

    explained = marking.ExplainedMarks(targets={}, notes={}, settled={})
    if explanation is not None:
        if probabilities:
            raise ValueError(
                "probabilities and explanation would both label the edges. Draw them "
                "in two pictures."
            )
        explained = marking.explained(graph, explanation)

    if node_color is not None:
        fills = marking.as_asked(graph, node_color)
    else:
        fills = marking.by_score(score_of)
        if fills is None:
            fills = marking.by_component(graph)

    marks = marking.Emphasis(
        fills=fills,
        targets=marking.rounds_of(graph, targets) | explained.targets,
        new_arrows=marking.new_arrows(graph, oriented),
        notes=explained.notes | {v: brief(score) for v, score in score_of.items()},
        witness=graph.numbers(witness, "witness"),
        chances=marking.chances(graph, probabilities or {}),
        labels={v: str(label) for v, label in label_of.items()},
        settled=explained.settled,
        faint=faint,
        statuses=marking.statuses(graph) if belief is None else belief._statuses,
    )
    sizes = canvas.box_sizes(graph, marks.notes, marks.labels)
    placed = place(graph, pos, sizes)
    panel = panels.Panel(caveat, graph, marks)
    return panels.alone(panel, placed, zoom, ax, has_legend=legend)


@gathers_warnings
def draw_dags(
    G: Graph, pos: Positions | None = None, *, max_dags: int = 12, font_size: float = 10
) -> Any:
    """Draw the DAGs of a Markov equivalence class side by side.

    All panels use the same node positions. Each panel after the first highlights the
    edges whose direction differs from DAG 1, and shows the other edges in grey.

    The figure fits a 16:9 slide at the default font size, with labels as small as 7.5
    points if necessary. If that is not enough, the figure is made taller instead.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    pos : mapping, optional
        The position ``(x, y)`` of each node. By default, `layout` computes them.
    max_dags : int
        The maximum number of DAGs to draw. The heading gives the size of the class.
    font_size : float
        The size of the labels, in points. A larger font enlarges the figure only as far
        as is needed to keep the nodes apart.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure with one axes for each DAG drawn, in the order of `all_dags`.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.

    See Also
    --------
    all_dags, draw

    Examples
    --------
    The class of the Asia network has six DAGs, which differ in only three edges.

    >>> import nx_lazyiter as nxl
    >>> figure = nxl.draw_dags(nxl.essential_graph(nxl.asia_dag()))
    >>> figure.get_suptitle()
    'The 6 DAGs of the class'
    """
    canvas, marking, panels = _matplotlib("draw_dags")
    most = whole_number("max_dags", max_dags, least=1)
    graph = Checked(G)
    zoom = _zoom(font_size, canvas.FONT)
    sizes = canvas.box_sizes(graph, notes={}, labels={})
    placed = place(graph, pos, sizes)
    first, *others = [Numbered(dag) for dag in islice(all_dags(G), most)]

    # The nodes keep the colours of their components, but with no entry in the legend.
    fills = marking.Fills(marking.by_component(graph).of, meaning={})
    drawn = [panels.Panel("DAG 1", first, marking.Emphasis(fills))]
    for i, dag in enumerate(others, start=2):
        arrows = set(dag.arrows.pairs())
        shared = arrows.intersection(first.arrows.pairs())
        marks = marking.Emphasis(fills, differing=arrows - shared, shared=shared)
        drawn.append(panels.Panel(f"DAG {i}", dag, marks))
    heading = _heading_of_dags(graph.size, most)
    return panels.side_by_side(heading, drawn, placed, zoom)


@gathers_warnings
def draw_intervention_results(
    G: Graph,
    v: Node,
    pos: Positions | None = None,
    *,
    groups: bool = False,
    max_results: int = 9,
    font_size: float = 10,
) -> Any:
    """Draw the possible results of an experiment on `v` side by side.

    Each panel shows the essential graph after one result. Its title gives the
    neighbours that turn out to be parents of `v`, the number of DAGs left, and the
    number of edges oriented. The panels are arranged as in `draw_dags`.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    v : node
        The target of the experiment.
    pos : mapping, optional
        The position ``(x, y)`` of each node. By default, `layout` computes them.
    groups : bool
        Whether to colour the nodes by their relation to `v` instead of by chain
        component. The groups are the ``parents``, ``children``, ``separated`` and
        ``descendants`` of an `Outcome`.
    max_results : int
        The maximum number of results to draw. See the Notes for how they are chosen.
    font_size : float
        The size of the labels, in points. A larger font enlarges the figure only as far
        as is needed to keep the nodes apart.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure with one axes for each result drawn.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If `v` is not in `G`.

    See Also
    --------
    intervention_outcomes, draw, intervention_game

    Notes
    -----
    If all results fit, they are drawn in the order of `intervention_outcomes`.

    Otherwise the results that leave the most DAGs are drawn, the largest first. These
    are also the likeliest results if all DAGs are equally likely. If none of them
    orients the fewest edges, the last panel shows a result that does. The figure thus
    includes the worst case for both the class size and the number of oriented edges,
    unless `max_results` is 1. The heading gives the share of the DAGs that the panels
    cover.

    Examples
    --------
    An experiment on the second node of a path has three possible results.

    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> row = {v: (i, 0) for i, v in enumerate("abcd")}
    >>> figure = nxl.draw_intervention_results(nx.path_graph("abcd"), "b", row)

    The next experiment has 17 results, so only the likeliest are drawn.

    >>> G = nx.complete_graph("abcde")
    >>> G.add_edges_from(["ef", "fg", "fh"])
    >>> figure = nxl.draw_intervention_results(G, "e", max_results=4)
    >>> print(figure.axes[0].get_title())
    Parents: {f}
    72 DAGs left, 5 edges oriented
    """
    canvas, marking, panels = _matplotlib("draw_intervention_results")
    most = whole_number("max_results", max_results, least=1)
    zoom = _zoom(font_size, canvas.FONT)
    outcomes, caption = choose_results(G, v, most)
    heading = f"Results of an experiment on {v}"
    if caption:
        heading += f"\n{caption}"

    graph = Numbered(G)
    sizes = canvas.box_sizes(graph, notes={}, labels={})
    placed = place(graph, pos, sizes)
    drawn = []
    for outcome in outcomes:
        after = Numbered(outcome.graph)
        if groups:
            fills = marking.by_group(after, outcome)
        else:
            fills = marking.by_component(after)
        marks = marking.Emphasis(
            fills,
            targets={graph.index[v]: ""},
            new_arrows=marking.new_arrows(after, oriented=G),
        )
        drawn.append(panels.Panel(_title(graph, outcome), after, marks))
    return panels.side_by_side(heading, drawn, placed, zoom)


def _matplotlib(needed_by: str) -> tuple[Any, Any, Any]:
    """Import the modules that need matplotlib."""
    optional_module("matplotlib.pyplot", needed_by, extra="draw")
    from . import _canvas, _marks, _panels

    return _canvas, _marks, _panels


def _by_number(graph: Numbered, values: Any, what: str) -> dict[int, Any]:
    """Return an optional mapping from nodes as one from their numbers."""
    if values is None:
        return {}
    if not hasattr(values, "items"):
        raise TypeError(
            f"{what} must be a mapping from nodes, not {type(values).__name__}."
        )
    return graph.keyed(values)


def _zoom(font_size: float, usual: float) -> float:
    """Return the font size as a multiple of the usual one."""
    if not isinstance(font_size, Real) or not 1 <= float(font_size) <= 100:
        raise ValueError(f"font_size must be 1 to 100 points, not {show(font_size)}.")
    return float(font_size) / usual


def _heading_of_dags(size: int, most: int) -> str:
    """Say which DAGs are drawn, if at most ``most`` of a class of this size are."""
    if size == 1:
        return "The only DAG of the class"
    dags = f"{brief(size)} DAGs of the class"
    if size <= most:
        return f"The {dags}"
    if most == 1:
        return f"The first of the {dags}"
    return f"The first {most} of the {dags}"


def _title(graph: Numbered, outcome: Outcome) -> str:
    """Say what one result of an experiment finds, and what it leaves."""
    parents = ", ".join(str(v) for v in graph.nodes if v in outcome.parents)
    dags = "1 DAG" if outcome.mec_size == 1 else f"{brief(outcome.mec_size)} DAGs"
    edges = counted(outcome.oriented_edges, "edge")
    return f"Parents: {{{parents}}}\n{dags} left, {edges} oriented"
