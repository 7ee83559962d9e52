"""One graph in a picture, or several side by side."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any

from .._boundary.arguments import optional_module, whole_number
from .._boundary.checked import Checked
from .._boundary.messages import brief, show
from .._boundary.numbered import Graph, Node, Numbered
from ..dags import all_dags
from ..design.batch import BatchDesign
from ..design.explanation import Explanation
from ..design.passive import Design
from ..errors import NotEssentialGraphError
from ..inference import Posterior, SampledPosterior
from ..interventions import Outcome, intervention_outcomes
from ._geometry import Positions, arrange, place

__all__ = ["draw", "draw_dags", "draw_intervention_results", "layout"]

_MOST_COUNTED = 1000  # results past those drawn; there can be exponentially many


def layout(G: Graph) -> dict[Node, tuple[float, float]]:
    """Return the positions that `draw` uses, to share between pictures.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    dict
        ``(x, y)`` for each node, the same on every call. Arrows point down, unless
        they lie on a cycle, and labels keep clear of each other.

    See Also
    --------
    draw

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> pos = nxl.layout(nxl.asia_dag())
    >>> pos["smoke"][1] > pos["lung"][1] > pos["xray"][1]
    True
    """
    canvas, _, _ = _matplotlib("layout")
    graph = Numbered(G, ignore_loops=True)
    xy = arrange(graph, canvas.box_sizes(graph, {}, {})).tolist()
    return {v: (x, y) for v, (x, y) in zip(graph.nodes, xy, strict=True)}


def draw(
    G: Graph | Posterior | SampledPosterior,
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

    An undirected edge is a thick line, and an arrow is a thin one. The nodes of a chain
    component share a colour, which they keep as experiments orient its edges. Those
    with no undirected edge are white.

    Parameters
    ----------
    G : networkx.DiGraph, networkx.Graph, Posterior or SampledPosterior
        Any partially directed graph, essential or not. A `Posterior` stands for its
        class, with its `probabilities`. Of a `SampledPosterior`, the edges that at
        least a fifth of the samples have are drawn, and those short of 95% are faint.
        An edge is an arrow if 95% of the samples that have it agree on its direction.
        Otherwise its label is the share of those samples with the likelier direction.
    pos : mapping, optional
        ``(x, y)`` for each node. By default, `layout`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure of a size that fits the graph.
    targets : iterable of nodes, list of sets, Design or BatchDesign
        Nodes to frame as the targets of experiments. In a `BatchDesign` or a list of
        sets, each also shows the numbers of its rounds.
    oriented : iterable of edges, or graph
        Arrows to mark as new; or an earlier graph, to mark those oriented since.
    scores : mapping, optional
        A value to print under each node's name, as from `target_scores`. Numbers also
        shade their nodes: the higher, the darker.
    witness : NotEssentialGraphError or iterable of nodes
        Nodes to mark, with the edges from each to the next.
    probabilities : mapping or Posterior, optional
        The probability of each arc, as from `edge_probabilities`. An undirected edge
        is labelled with its likelier direction.
    legend : bool
        Whether to explain the marks and colours below the picture.
    font_size : float
        The size of the labels, in points. They shrink if they do not fit.
    labels : mapping, optional
        Text to show in place of some nodes' names. It may hold mathtext, such as
        ``"$X_1$"``; a name itself is always shown as it is.
    node_color : colour, sequence or mapping, optional
        One colour for all nodes, or one for each, listed in node order or keyed by
        node. Numbers in place of colours go through the colour map viridis.
    explanation : Explanation, optional
        From `explain_design` on this graph. The plan's targets are framed, those of
        fixed experiments say so, and each undirected edge shows its chance of being
        settled. It cannot go with `probabilities`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    networkx.NodeNotFound
        If a marked node is not in `G`.

    See Also
    --------
    layout, draw_dags, draw_intervention_results

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.asia_dag())
    >>> ax = nxl.draw(G, targets=["smoke"], scores=nxl.target_scores(G))
    >>> ax.texts[0].get_text()
    'asia'
    """
    canvas, marking, panels = _matplotlib("draw")
    if isinstance(G, Posterior):
        G, probabilities = G._graph.G, probabilities or G
    caveat, faint = "", dict[tuple[int, int], float]()
    if isinstance(G, SampledPosterior):
        caveat, (G, directions, faint) = G._caveat, marking.likely_edges(G)
        probabilities = probabilities or directions
    if isinstance(probabilities, SampledPosterior):
        raise TypeError(
            "A SampledPosterior has edges of its own. Pass it in place of the graph."
        )
    if isinstance(probabilities, Posterior):
        caveat = probabilities._caveat
        probabilities = probabilities.edge_probabilities()
    graph, scale = Numbered(G, ignore_loops=True), _scale(font_size, canvas.FONT)
    if isinstance(witness, NotEssentialGraphError):
        witness = witness.witness
    values, texts = (
        _by_number(graph, scores, "scores"),
        _by_number(graph, labels, "labels"),
    )
    planned, fixed, settled = {}, {}, {}
    if explanation is not None:
        if probabilities:
            raise ValueError(
                "probabilities and explanation would both label the edges. Draw them "
                "in two pictures."
            )
        planned, fixed, settled = marking.explained(graph, explanation)
    if node_color is None:
        fills = marking.by_score(values) or marking.by_component(graph)
    else:
        fills = marking.as_asked(graph, node_color)
    marks = marking.Marks(
        fills,
        marking.rounds_of(graph, targets) | planned,
        marking.new_arrows(graph, oriented),
        fixed | {v: brief(value) for v, value in values.items()},
        graph.numbers(witness, "witness"),
        marking.chances(graph, probabilities or {}),
        {v: str(text) for v, text in texts.items()},
        settled,
        faint,
    )
    boxes = canvas.box_sizes(graph, marks.notes, marks.labels)
    xy, size = place(graph, pos, boxes)
    size *= 1.3 if marks.chances or settled else 1  # the edges' labels need room
    handles = marks.legend(graph) if legend else {}
    if ax is None:  # with room for a title, and for the legend
        width = max(size[0], 2.2 * min(len(handles), 2))
        size *= min(width / size[0], 1.3)  # so that a wide legend distorts it little
        height = size[1] + 0.3 + 0.25 * math.ceil(len(handles) / 2)
        inches = width * scale, height * scale
        ax = panels.pyplot.figure(figsize=inches, layout="constrained").add_subplot()
        ax.set_axis_off()
        ax.figure.draw_without_rendering()
    canvas.paint(ax, graph, xy, boxes, marks, scale)
    if caveat:
        ax.set_title(caveat, size=10 * scale)
    if handles:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 0}
        style = {"ncols": 2, "frameon": False, "fontsize": 9 * scale}
        ax.legend(handles.values(), handles, **style, **below)
    return ax


def draw_dags(
    G: Graph, pos: Positions | None = None, *, max_dags: int = 12, font_size: float = 10
) -> Any:
    """Draw the DAGs of a class side by side, on one shared layout.

    The arrows that are undirected edges in `G` stand out, since only they can differ.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    pos : mapping, optional
        ``(x, y)`` for each node. By default, `layout`.
    max_dags : int
        The most panels to draw. If there are more DAGs, the heading says how many.
    font_size : float
        The size of the labels, in points. They shrink if they do not fit.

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
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> figure = nxl.draw_dags(nx.path_graph("abc"))
    >>> len(figure.axes), figure.get_suptitle()
    (3, 'The 3 DAGs of the class')
    """
    canvas, marking, panels = _matplotlib("draw_dags")
    most = whole_number("max_dags", max_dags, least=1)
    graph, scale = Checked(G), _scale(font_size, canvas.FONT)
    boxes = canvas.box_sizes(graph, {}, {})
    xy, size = place(graph, pos, boxes)
    drawn, fills = [], marking.Fills(marking.by_component(graph).of)
    for i, dag in enumerate(map(Numbered, islice(all_dags(G), most)), 1):
        marks = marking.Marks(fills, new_arrows=marking.new_arrows(dag, G))
        drawn.append(panels.Panel(f"DAG {i}", dag, marks))
    some = f"first {most} of the " if graph.size > most else ""
    count = f"{some}{brief(graph.size)} DAGs" if graph.size > 1 else "only DAG"
    return panels.side_by_side(
        f"The {count} of the class", drawn, xy, boxes, size, scale
    )


def draw_intervention_results(
    G: Graph,
    v: Node,
    pos: Positions | None = None,
    *,
    groups: bool = False,
    max_results: int = 9,
    font_size: float = 10,
) -> Any:
    """Draw each possible result of an experiment on `v`, on one shared layout.

    A panel's title gives the parents found, the DAGs left and the edges oriented.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    v : node
        The target.
    pos : mapping, optional
        ``(x, y)`` for each node. By default, `layout`.
    groups : bool
        Colour nodes by the paper's four groups (see `Outcome`) in place of their chain
        components.
    max_results : int
        The most panels to draw. If there are more results, the heading says how many.
    font_size : float
        The size of the labels, in points. They shrink if they do not fit.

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

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.asia_dag())
    >>> figure = nxl.draw_intervention_results(G, "lung")
    >>> print(figure.axes[1].get_title())
    Parents: {smoke}
    4 DAGs left, 1 edge oriented
    """
    canvas, marking, panels = _matplotlib("draw_intervention_results")
    most = whole_number("max_results", max_results, least=1)
    scale, results = _scale(font_size, canvas.FONT), intervention_outcomes(G, v)
    outcomes = list(islice(results, most))
    heading = f"Results of an experiment on {v}"
    if more := sum(1 for _ in islice(results, _MOST_COUNTED)):
        total = f"{'at least ' * (more == _MOST_COUNTED)}{most + more:,}"
        heading += f"\nThe first {most} of {total}"
    graph = Numbered(G)
    boxes = canvas.box_sizes(graph, {}, {})
    xy, size = place(graph, pos, boxes)
    drawn, letters = [], int(11 * max(size[0] + 0.3, 2.6))
    for outcome in outcomes:
        after = Numbered(outcome.graph)
        fills = (
            marking.by_group(after, outcome) if groups else marking.by_component(after)
        )
        marks = marking.Marks(fills, {graph.index[v]: ""}, marking.new_arrows(after, G))
        drawn.append(panels.Panel(_title(graph, outcome, letters), after, marks))
    return panels.side_by_side(heading, drawn, xy, boxes, size, scale)


def _matplotlib(needed_by: str) -> tuple[Any, Any, Any]:
    """Import the modules that need matplotlib."""
    optional_module("matplotlib.pyplot", needed_by, extra="draw")
    from . import _canvas, _marks, _panels

    return _canvas, _marks, _panels


def _by_number(graph: Numbered, values: Any, what: str) -> dict[int, Any]:
    if values is not None and not hasattr(values, "items"):
        raise TypeError(
            f"{what} must be a mapping from nodes, not {type(values).__name__}."
        )
    return {} if values is None else graph.keyed(values)


def _scale(font_size: float, usual: float) -> float:
    if not isinstance(font_size, Real) or not 1 <= float(font_size) <= 100:
        raise ValueError(f"font_size must be 1 to 100 points, not {show(font_size)}.")
    return float(font_size) / usual


def _title(graph: Numbered, outcome: Outcome, width: int) -> str:
    parents = ", ".join(str(v) for v in graph.nodes if v in outcome.parents)
    lines = textwrap.wrap(
        f"Parents: {{{parents}}}", width, break_long_words=False, break_on_hyphens=False
    )
    dags, edges = outcome.mec_size, outcome.oriented_edges
    lines.append(
        f"{brief(dags)} DAG{'s' * (dags != 1)} left, "
        f"{edges} edge{'s' * (edges != 1)} oriented"
    )
    return "\n".join(lines)
