"""Putting one graph on one matplotlib axes. This module imports matplotlib."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colors, transforms
from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Ellipse, FancyArrowPatch, FancyBboxPatch, Patch
from matplotlib.textpath import text_to_path

from .._boundary.messages import percent, show
from .._boundary.numbered import Numbered
from ._annealing import Floats
from ._fonts import as_typed, families
from ._geometry import LEAST_GAP, bend, clear_spot
from ._marks import INK, LINE, NEW, SHARED, TESTED, WITNESS, Emphasis, by_chance
from ._sizing import PADDING, shrink_to_fit, zoomed

FONT = 10  # points
_EDGE_TEXT = 0.75  # the size of an edge's label, relative to the labels of the nodes
_ARROW = "-|>,head_length=0.55,head_width=0.22"


class _EdgeStyle(NamedTuple):
    """How an edge is drawn."""

    colour: Any
    width: float
    dashes: Any
    has_head: bool


def box_sizes(
    graph: Numbered, notes: Mapping[int, str], labels: Mapping[int, str]
) -> Floats:
    """Return the width and height, in inches, of each node's box."""
    sizes = np.zeros((len(graph.nodes), 2))
    for i, v in enumerate(graph.nodes):
        lines = labels.get(i, str(v)).split("\n")
        widths = [text_width(line, may_be_math=i in labels) for line in lines]
        if i in notes:
            widths.append(text_width(notes[i]))
        width = max(*widths, 0.14)
        height = len(widths) * 1.25 * FONT / 72  # an inch has 72 points
        sizes[i] = width, height

    # Text can come out a little wider than measured, depending on the resolution.
    return np.asarray(sizes * (1.05, 1) + PADDING)


def text_width(line: str, may_be_math: bool = False) -> float:
    """Return the width of one line of text, in inches."""
    font = FontProperties(family=families(line), size=FONT)
    is_math = may_be_math and is_math_text(line)
    try:
        points, _, _ = text_to_path.get_text_width_height_descent(line, font, is_math)
    except ValueError as error:
        raise ValueError(
            f"The label {show(line)} is not valid mathtext. For a plain dollar sign, "
            "write '\\\\$'."
        ) from error
    return float(points / 72)


def paint(
    ax: Any,
    graph: Numbered,
    xy: Floats,
    sizes: Floats,
    marks: Emphasis,
    scale: float,
    gap: float = LEAST_GAP,
) -> None:
    """Draw the graph. The labels shrink if the boxes would not stay ``gap`` apart."""
    ax.set_axis_off()
    if not graph.nodes:
        return
    room = np.array(ax.bbox.size) / ax.figure.dpi
    zoom, inches, limits = shrink_to_fit(xy, sizes, room, scale, gap)
    sizes = zoomed(sizes, zoom)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    boxes = [
        _paint_node(ax, xy[i], sizes[i], str(v), i, marks, zoom)
        for i, v in enumerate(graph.nodes)
    ]

    witness_arcs = _ring(marks.witness)
    label_spots: list[Floats] = []
    for u, v, is_line in graph.edges():
        # A line is drawn as an arrow in the direction that an experiment has tested.
        if is_line and marks.statuses.get((v, u)) in TESTED:
            u, v = v, u
        ends = [u, v]
        rad = bend(inches, sizes, u, v)
        step = inches[v] - inches[u]
        label = _edge_label(marks, u, v, step) if is_line else ""
        if label:
            length = _EDGE_TEXT * zoom * text_width(label) + 0.06
            spot, shrink = clear_spot(
                inches[ends], sizes[ends], rad, length, label_spots
            )
            label_spots.append(spot)
            _write_along(ax, xy[ends], step, spot - inches[u], label, zoom * shrink)

        style = _edge_style(marks, u, v, is_line, witness_arcs)
        pen = min(zoom, 1)  # strokes shrink with the text, but do not grow with it
        edge = FancyArrowPatch(
            tuple(xy[u]),
            tuple(xy[v]),
            patchA=boxes[u],
            patchB=boxes[v],
            shrinkA=0,
            shrinkB=1.5 if style.has_head else 0,
            arrowstyle=_ARROW if style.has_head else "-",
            mutation_scale=12 * pen,
            connectionstyle=f"arc3,rad={rad}",
            color=style.colour,
            alpha=marks.faint.get((u, v)),
            linewidth=style.width * pen,
            linestyle=style.dashes,
            # Arrows lie on top of lines, and thick arrows on top of thin ones.
            zorder=2 + style.width / 10 if style.has_head else 1,
            clip_on=False,
            in_layout=False,
        )
        ax.add_artist(edge)

    for v in graph.loops:
        corner = tuple(sizes[v] / 2)
        colour = WITNESS if (v, v) in witness_arcs else INK
        loop = Ellipse(corner, width=0.22, height=0.22, fill=False, ec=colour)
        loop.set(transform=_inches_from(ax, xy[v]), clip_on=False)
        ax.add_artist(loop)


def _edge_style(
    marks: Emphasis, u: int, v: int, is_line: bool, witness_arcs: set[tuple[int, int]]
) -> _EdgeStyle:
    """Begin with the plain style of an edge. Each mark overrides those before it."""
    colour = LINE if is_line else INK
    width = 2.6 if is_line else 0.9
    dashes = "solid"
    has_head = not is_line
    if marks.statuses.get((u, v)) in TESTED:
        colour, width, dashes = TESTED[marks.statuses[u, v]]
        has_head = True
    if (u, v) in marks.settled:
        colour, width = by_chance(marks.settled[u, v])
    if (u, v) in marks.shared:
        colour = SHARED
    if (u, v) in marks.new_arrows or (u, v) in marks.differing:
        colour = NEW
        width = 1.8
    if (u, v) in witness_arcs or (v, u) in witness_arcs:
        colour = WITNESS
        width = 3.0
    return _EdgeStyle(colour, width, dashes, has_head)


def _paint_node(
    ax: Any,
    centre: Floats,
    size: Floats,
    name: str,
    v: int,
    marks: Emphasis,
    zoom: float,
) -> Patch:
    """Draw a node's box and its text. Return the box, at which its edges end."""
    if v in marks.targets:
        border = "black"
        width = 2.5
        radius = 0.02
    else:
        border = INK
        width = 0.8
        radius = 0.12
    if v in marks.witness:
        border = WITNESS
        width = 3.0
    fill = colors.to_rgba(marks.fills.of.get(v, "white"))
    pen = min(zoom, 1)
    box = FancyBboxPatch(
        tuple(-size / 2),
        size[0],
        size[1],
        boxstyle=f"round,pad=0,rounding_size={radius * pen}",
        transform=_inches_from(ax, centre),
        facecolor=fill,
        edgecolor=border,
        linewidth=width * pen,
        zorder=3,
        clip_on=False,
    )
    ax.add_artist(box)
    _write_in_box(ax, centre, size, name, v, marks, zoom, ink=_ink_on(fill))
    return box


def _ink_on(fill: tuple[float, float, float, float]) -> str:
    """Return a colour for text that is legible on this fill."""
    red, green, blue, opacity = fill
    luma = np.dot((red, green, blue), (0.3, 0.59, 0.11))
    darkness = opacity * (1 - luma)
    return "white" if darkness > 0.55 else "black"


def _write_in_box(
    ax: Any,
    centre: Floats,
    size: Floats,
    name: str,
    v: int,
    marks: Emphasis,
    zoom: float,
    ink: str,
) -> None:
    """Write a node's label, any note below it, and any rounds on a badge."""
    x, y = centre
    label = marks.labels.get(v, name)
    style: dict[str, Any] = {"ha": "center", "va": "center", "color": ink, "zorder": 4}
    style |= as_typed(label + marks.notes.get(v, ""))
    line_height = 1.25 * FONT * zoom

    # The label moves up by half a line to make room for a note.
    rise = line_height / 2 if v in marks.notes else 0
    raised = _points_above(ax, rise - 0.4)
    label_style = style | {"parse_math": v in marks.labels}  # a name is never markup
    ax.text(x, y, label, size=FONT * zoom, transform=raised, **label_style)

    if v in marks.notes:
        label_lines = label.count("\n") + 1
        lowered = _points_above(ax, -line_height * label_lines / 2)
        style |= {"size": 0.85 * FONT * zoom, "weight": "bold", "transform": lowered}
        ax.text(x, y, marks.notes[v], **style)

    rounds = marks.targets.get(v)
    if rounds:
        badge = {"boxstyle": "round,pad=0.2,rounding_size=0.6", "fc": "black", "lw": 0}
        style |= {"size": 0.8 * FONT * zoom, "weight": "bold", "color": "white"}
        style |= {"transform": _inches_from(ax, centre), "bbox": badge}
        right, top = size / 2 + 0.02
        ax.text(right, top, rounds, **style)


def _edge_label(marks: Emphasis, u: int, v: int, step: Floats) -> str:
    """Give the chance that a line is settled, or else of its likelier direction."""
    if marks.settled.get((u, v), 1) < 1:
        return percent(marks.settled[u, v])
    chance = marks.chances.get((u, v))
    if chance is None:
        return ""
    # Beside an arrow, the sign in ">99%" would look like another arrowhead.
    label = f"{max(chance, 1 - chance):.0%}".replace("100%", "99+%")
    if label == "50%":
        return label
    is_likelier_backwards = chance < 0.5
    if is_likelier_backwards == _is_backwards(step):
        return f"{label}→"
    return f"←{label}"


def _is_backwards(step: Floats) -> bool:
    """Tell whether text, which runs to the right, runs against this direction."""
    dx, dy = step
    return bool(dx < 0 or (dx == 0 and dy < 0))


def _write_along(
    ax: Any, ends: Floats, step: Floats, offset: Floats, label: str, zoom: float
) -> None:
    """Label an edge, which is ``step`` inches long, at an offset from its first end."""

    def along_and_across(_renderer: Any) -> Any:
        # A layout engine may resize the axes later, and the label must follow its edge.
        start, end = ax.transData.transform(ends)
        x, y = end - start
        return transforms.Affine2D.from_values(x, y, y, -x, *start)

    # Give the offset as multiples of the edge, and of the edge turned by a right angle.
    dx, dy = step
    shares = np.array([[dx, dy], [dy, -dx]]) @ offset
    squared_length = step @ step
    if squared_length:
        shares /= squared_length

    angle = np.degrees(np.arctan2(dy, dx))
    if _is_backwards(step):
        angle += 180  # or the text would be upside down
    ax.annotate(
        label,
        tuple(shares),
        xycoords=along_and_across,
        annotation_clip=False,
        rotation=angle,
        size=_EDGE_TEXT * FONT * zoom,
        ha="center",
        va="center",
        bbox={"fc": "white", "ec": "none", "pad": 0.4},
        zorder=2.5,
        **as_typed(label),
    )


def _points_above(ax: Any, points: float) -> Any:
    """Return the transform that raises a position in data units by some points."""
    return transforms.offset_copy(ax.transData, ax.figure, y=points, units="points")


def _inches_from(ax: Any, centre: Floats) -> Any:
    """Return the transform for inches from a centre that is given in data units."""
    shift = transforms.ScaledTranslation(centre[0], centre[1], ax.transData)
    return ax.figure.dpi_scale_trans + shift


def _ring(nodes: list[int]) -> set[tuple[int, int]]:
    """Return the arc from each node to the next, and from the last to the first."""
    successors = nodes[1:] + nodes[:1]
    return set(zip(nodes, successors, strict=True))
