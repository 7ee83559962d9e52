"""One graph in a picture, and every result of an experiment side by side."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from itertools import cycle, islice
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from .._boundary.arguments import optional_module, whole_number
from .._boundary.messages import brief, show
from .._boundary.numbered import Graph, Node, Numbered
from ..design.batch import BatchDesign
from ..design.passive import Design
from ..edges import directed_edges
from ..errors import NotEssentialGraphError
from ..interventions import Outcome, intervention_outcomes
from ._geometry import Floats, arrange, roominess

__all__ = ["draw", "draw_intervention_results", "layout"]

_MOST_COUNTED = 1000  # results past those drawn; there can be exponentially many
_GROUPS = {
    "parents": "parents (P)",
    "children": "children (C)",
    "separated": "separated (A)",
    "descendants": "descendants (D)",
}


def layout(G: Graph) -> dict[Node, tuple[float, float]]:
    """Return the positions that `draw` uses, to share between pictures.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph.

    Returns
    -------
    dict
        ``(x, y)`` for each node, the same on every call. Arrows tend to point down,
        and labels keep clear of each other.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> pos = nxl.layout(nxl.asia_dag())
    >>> pos["smoke"][1] > pos["lung"][1] > pos["xray"][1]
    True
    """
    canvas, _ = _matplotlib("layout")
    graph = Numbered(G, ignore_loops=True)
    xy = arrange(graph, canvas.box_sizes(graph.nodes, {})).tolist()
    return {v: (x, y) for v, (x, y) in zip(graph.nodes, xy, strict=True)}


def draw(
    G: Graph,
    pos: Mapping[Node, Any] | None = None,
    ax: Any = None,
    *,
    targets: Iterable[Node] | Design | BatchDesign = (),
    oriented: Graph | Iterable[tuple[Node, Node]] = (),
    scores: Mapping[Node, Any] | None = None,
    witness: NotEssentialGraphError | Iterable[Node] = (),
    probabilities: Mapping[tuple[Node, Node], Any] | None = None,
    legend: bool = True,
    font_size: float = 10,
) -> Any:
    """Draw a partially directed graph with matplotlib.

    An undirected edge is one plain line. The nodes of a chain component share a
    colour, and those with no undirected edge are white.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        Any partially directed graph, essential or not.
    pos : mapping, optional
        ``(x, y)`` for each node. By default, `layout`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure of a size that fits the graph.
    targets : iterable of nodes, Design or BatchDesign
        Nodes to frame as the targets of experiments.
    oriented : iterable of edges, or graph
        Arrows to mark as new; or an earlier graph, to mark those oriented since.
    scores : mapping, optional
        A value to print under each node's name, as from `target_scores`.
    witness : NotEssentialGraphError or iterable of nodes
        Nodes to mark, with the edges from each to the next.
    probabilities : mapping, optional
        The probability of each arc, as from `edge_probabilities`. An undirected edge
        is labelled with its likelier direction.
    legend : bool
        Whether to explain the marks and colours below the picture.
    font_size : float
        The size of the labels, in points. They shrink if they do not fit.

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

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.asia_dag())
    >>> ax = nxl.draw(G, targets=["smoke"], scores=nxl.target_scores(G))
    >>> ax.texts[0].get_text()
    'asia'
    """
    canvas, pyplot = _matplotlib("draw")
    graph = Numbered(G, ignore_loops=True)
    if isinstance(witness, NotEssentialGraphError):
        witness = witness.witness
    scale = _scale(font_size, canvas.FONT)
    notes = {} if scores is None else scores
    marks = canvas.Marks(
        _component_colours(graph, canvas.PALETTE),
        set(graph.numbers(targets, "targets")),
        _new_arrows(graph, oriented),
        {graph.number(v): brief(value) for v, value in notes.items()},
        graph.numbers(witness, "witness"),
        _chances(graph, probabilities or {}),
    )
    boxes = canvas.box_sizes(graph.nodes, marks.notes)
    xy, size = _place(graph, pos, boxes)
    handles = marks.legend() if legend else []
    if legend and marks.colours:
        handles += canvas.component_swatches()
    if ax is None:  # with room for a title, and for the legend
        width = max(size[0], 2.1 * min(len(handles), 2))
        height = size[1] + 0.3 + 0.25 * math.ceil(len(handles) / 2)
        inches = width * scale, height * scale
        ax = pyplot.figure(figsize=inches, layout="constrained").add_subplot()
        ax.set_axis_off()
        ax.figure.draw_without_rendering()
    canvas.paint(ax, graph, xy, boxes, marks, scale)
    if handles:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 0}
        ax.legend(handles=handles, ncols=2, frameon=False, fontsize=9 * scale, **below)
    return ax


def draw_intervention_results(
    G: Graph,
    v: Node,
    pos: Mapping[Node, Any] | None = None,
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

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> G = nxl.essential_graph(nxl.asia_dag())
    >>> figure = nxl.draw_intervention_results(G, "lung")
    >>> print(figure.axes[1].get_title())
    Parents: {smoke}
    4 DAGs left, 1 edge oriented
    """
    canvas, pyplot = _matplotlib("draw_intervention_results")
    most = whole_number("max_results", max_results, least=1)
    scale, results = _scale(font_size, canvas.FONT), intervention_outcomes(G, v)
    outcomes = list(islice(results, most))
    heading = f"Results of an experiment on {v}"
    if more := sum(1 for _ in islice(results, _MOST_COUNTED)):
        total = f"{'at least ' * (more == _MOST_COUNTED)}{most + more:,}"
        heading += f"\nThe first {most} of {total}"
    graph = Numbered(G)
    boxes, known = canvas.box_sizes(graph.nodes, {}), set(graph.arrows.pairs())
    xy, size = _place(graph, pos, boxes)
    width = max(size[0] + 0.3, 2.6)
    titles = [_title(graph, outcome, int(width * 11)) for outcome in outcomes]
    width = max(
        width, *(canvas.text_width(x) + 0.2 for t in titles for x in t.split("\n"))
    )
    columns = (
        math.ceil(math.sqrt(len(outcomes))) if len(outcomes) > 3 else len(outcomes)
    )
    rows = math.ceil(len(outcomes) / columns)
    height = size[1] + 0.2 * max(title.count("\n") + 2 for title in titles)
    least = max(
        7.5 if groups else 6.2,
        *(1.25 * canvas.text_width(x) for x in heading.split("\n")),
    )
    figure = pyplot.figure(
        figsize=(
            scale * max(columns * width, least + 0.2),
            scale * (rows * height + 1),
        ),
        layout="constrained",
    )
    figure.suptitle(heading, size=12 * scale, **canvas.as_typed(heading))
    for i, title in enumerate(titles, 1):
        ax = figure.add_subplot(rows, columns, i)
        ax.set_title(title, size=font_size, **canvas.as_typed(title))
        ax.set_axis_off()
    figure.draw_without_rendering()  # settles the size of the panels
    group_colours = dict(zip(_GROUPS, canvas.PALETTE, strict=False))
    for ax, outcome in zip(figure.axes, outcomes, strict=True):
        result = Numbered(outcome.graph)
        if groups:
            members = group_colours.items()
            colours = {
                graph.index[u]: c for g, c in members for u in getattr(outcome, g)
            }
        else:
            colours = _component_colours(result, canvas.PALETTE)
        new = set(result.arrows.pairs()) - known
        marks = canvas.Marks(colours, {graph.index[v]}, new)
        canvas.frame(ax)
        canvas.paint(ax, result, xy, boxes, marks, scale)
    handles = marks.legend()
    if groups:
        handles += [
            canvas.swatch(group_colours[g], name) for g, name in _GROUPS.items()
        ]
    else:
        handles += canvas.component_swatches()
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=6,
        frameon=False,
        fontsize=9 * scale,
        columnspacing=1,
    )
    return figure


def _matplotlib(needed_by: str) -> tuple[Any, Any]:
    pyplot = optional_module("matplotlib.pyplot", needed_by, extra="draw")
    from . import _canvas

    return _canvas, pyplot


def _scale(font_size: float, usual: float) -> float:
    if not isinstance(font_size, Real) or not 1 <= float(font_size) <= 100:
        raise ValueError(f"font_size must be 1 to 100 points, not {show(font_size)}.")
    return float(font_size) / usual


def _chances(
    graph: Numbered, probabilities: Mapping[tuple[Node, Node], Any]
) -> dict[tuple[int, int], float]:
    chances = {}
    for pair, chance in probabilities.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        if not (is_pair and isinstance(chance, Real) and 0 <= float(chance) <= 1):
            raise ValueError(
                "probabilities maps pairs of nodes to numbers from 0 to 1, not "
                f"{show(pair)} to {show(chance)}. A number for each node goes in "
                "scores."
            )
        u, v = graph.numbers(pair, "A key of probabilities")
        chances[u, v], chances[v, u] = float(chance), 1 - float(chance)
    return chances


def _place(
    graph: Numbered, pos: Mapping[Node, Any] | None, sizes: Floats
) -> tuple[Floats, Floats]:
    """Return the positions, and the size in inches that suits them."""
    if not graph.nodes:
        return sizes, np.ones(2)
    if pos is None:
        xy = inches = arrange(graph, sizes)
    else:
        xy = np.array([_position(pos, v) for v in graph.nodes])
        inches = xy * np.sqrt(len(xy)) / (np.ptp(xy, axis=0).max() or 1)
        inches /= min(max(roominess(inches, sizes) / 1.2, 0.25), 1)
    extent = (inches + sizes / 2).max(axis=0) - (inches - sizes / 2).min(axis=0)
    return xy, np.clip(extent + 0.3, 1, 30)


def _position(pos: Mapping[Node, Any], v: Node) -> Floats:
    point = np.asarray(pos.get(v, ()), dtype=float)
    if point.shape != (2,) or not np.isfinite(point).all():
        raise nx.NetworkXError(f"Node {show(v)} has no position (x, y) in pos.")
    return point


def _component_colours(graph: Numbered, palette: list[str]) -> dict[int, str]:
    components = graph.chain_components()
    pairs = zip((c for c in components if len(c) > 1), cycle(palette))
    return {v: colour for nodes, colour in pairs for v in nodes}


def _new_arrows(
    graph: Numbered, oriented: Graph | Iterable[tuple[Node, Node]]
) -> set[tuple[int, int]]:
    arrows = set(graph.arrows.pairs())
    if isinstance(oriented, nx.Graph):
        known = set(directed_edges(oriented))
        return {(u, v) for u, v in arrows if tuple(graph.names((u, v))) not in known}
    new = {(graph.number(u), graph.number(v)) for u, v in oriented}
    if new - arrows:
        u, v = min(new - arrows)
        raise ValueError(
            f"{graph.show([u])} -> {graph.show([v])} is not an arrow of G."
        )
    return new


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
