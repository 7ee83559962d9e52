"""Putting one graph on one matplotlib axes. This module imports matplotlib."""

from collections.abc import Mapping
from typing import Any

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


def box_sizes(
    graph: Numbered, notes: Mapping[int, str], labels: Mapping[int, str]
) -> Floats:
    """Return the width and height, in inches, of each node's box."""
    sizes = np.zeros((len(graph.nodes), 2))
    for i, v in enumerate(graph.nodes):
        lines = labels.get(i, str(v)).split("\n")
        widths = [text_width(line, may_be_math=i in labels) for line in lines]
        widths += [text_width(notes[i])] if i in notes else []
        sizes[i] = max(*widths, 0.14), len(widths) * 1.25 * FONT / 72
    # Text can come out a little wider than measured, depending on the resolution.
    return np.asarray(sizes * (1.05, 1) + PADDING)


def text_width(line: str, may_be_math: bool = False) -> float:
    """Return the width of one line of text, in inches."""
    font = FontProperties(family=families(line), size=FONT)
    is_math = may_be_math and is_math_text(line)
    try:
        points = text_to_path.get_text_width_height_descent(line, font, is_math)[0]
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
    pen = min(zoom, 1)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    boxes = [
        _paint_node(ax, xy[i], sizes[i], str(v), i, marks, zoom)
        for i, v in enumerate(graph.nodes)
    ]
    ring = _ring(marks.witness)
    spots = list[Floats]()
    for u, v, is_line in graph.edges():
        colour, width = (LINE, 2.6) if is_line else (INK, 0.9)
        dashes = "solid"
        has_head = not is_line
        if is_line and marks.statuses.get((v, u)) in TESTED:
            u, v = v, u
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
        if {(u, v), (v, u)} & ring:
            colour = WITNESS
            width = 3.0
        rad = bend(inches, sizes, u, v)
        step = inches[v] - inches[u]
        if is_line and (label := _edge_label(marks, u, v, step)):
            length = _EDGE_TEXT * zoom * text_width(label) + 0.06
            pair = [u, v]
            spot, factor = clear_spot(inches[pair], sizes[pair], rad, length, spots)
            spots.append(spot)
            _write_along(ax, xy[pair], step, spot - inches[u], label, zoom * factor)
        edge = FancyArrowPatch(
            tuple(xy[u]),
            tuple(xy[v]),
            patchA=boxes[u],
            patchB=boxes[v],
            shrinkA=0,
            shrinkB=1.5 if has_head else 0,
            arrowstyle="-|>,head_length=0.55,head_width=0.22" if has_head else "-",
            mutation_scale=12 * pen,
            connectionstyle=f"arc3,rad={rad}",
            color=colour,
            alpha=marks.faint.get((u, v)),
            linewidth=width * pen,
            linestyle=dashes,
            zorder=2 + width / 10 if has_head else 1,
            clip_on=False,
            in_layout=False,
        )
        ax.add_artist(edge)
    for v in graph.loops:
        corner = tuple(sizes[v] / 2)
        loop = Ellipse(
            corner, 0.22, 0.22, fill=False, ec=WITNESS if (v, v) in ring else INK
        )
        loop.set(transform=_inches_from(ax, xy[v]), clip_on=False)
        ax.add_artist(loop)


def _paint_node(
    ax: Any,
    centre: Floats,
    size: Floats,
    name: str,
    v: int,
    marks: Emphasis,
    zoom: float,
) -> Patch:
    border, width = ("black", 2.5) if v in marks.targets else (INK, 0.8)
    if v in marks.witness:
        border = WITNESS
        width = 3.0
    fill = colors.to_rgba(marks.fills.of.get(v, "white"))
    radius = 0.02 if v in marks.targets else 0.12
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
    darkness = fill[3] * (1 - np.dot(fill[:3], (0.3, 0.59, 0.11)))
    ink = "white" if darkness > 0.55 else "black"
    label = marks.labels.get(v, name)
    style: dict[str, Any] = {"ha": "center", "va": "center", "color": ink, "zorder": 4}
    style |= as_typed(label + marks.notes.get(v, ""))
    line = 1.25 * FONT * zoom
    raised = transforms.offset_copy(
        ax.transData, ax.figure, y=line / 2 * (v in marks.notes) - 0.4, units="points"
    )
    own = style | {"parse_math": v in marks.labels}  # a node's name is never markup
    ax.text(*centre, label, size=FONT * zoom, transform=raised, **own)
    if v in marks.notes:
        drop = -line * (label.count("\n") + 1) / 2
        lowered = transforms.offset_copy(
            ax.transData, ax.figure, y=drop, units="points"
        )
        style |= {"size": 0.85 * FONT * zoom, "weight": "bold", "transform": lowered}
        ax.text(*centre, marks.notes[v], **style)
    if marks.targets.get(v):  # its rounds, on a badge at the corner
        badge = {"boxstyle": "round,pad=0.2,rounding_size=0.6", "fc": "black", "lw": 0}
        style |= {"size": 0.8 * FONT * zoom, "weight": "bold", "color": "white"}
        style |= {"transform": _inches_from(ax, centre), "bbox": badge}
        ax.text(*(size / 2 + 0.02), marks.targets[v], **style)
    return box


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
    return f"{label}→" if (chance > 0.5) != _is_backwards(step) else f"←{label}"


def _is_backwards(step: Floats) -> bool:
    """Tell whether text, which runs to the right, runs against this direction."""
    return bool(tuple(step) < (0, 0))


def _write_along(
    ax: Any, ends: Floats, step: Floats, offset: Floats, label: str, zoom: float
) -> None:
    """Label an edge, which is ``step`` inches long, at an offset from its first end."""

    def along_and_across(_renderer: Any) -> Any:
        # A layout engine may resize the axes later, and the label must follow its edge.
        start, end = ax.transData.transform(ends)
        x, y = end - start
        return transforms.Affine2D.from_values(x, y, y, -x, *start)

    dx, dy = step
    shares = np.array([[dx, dy], [dy, -dx]]) @ offset / (step @ step or 1)
    ax.annotate(
        label,
        tuple(shares),
        xycoords=along_and_across,
        annotation_clip=False,
        rotation=np.degrees(np.arctan2(dy, dx)) + 180 * _is_backwards(step),
        size=_EDGE_TEXT * FONT * zoom,
        ha="center",
        va="center",
        bbox={"fc": "white", "ec": "none", "pad": 0.4},
        zorder=2.5,
        **as_typed(label),
    )


def _inches_from(ax: Any, centre: Floats) -> Any:
    shift = transforms.ScaledTranslation(centre[0], centre[1], ax.transData)
    return ax.figure.dpi_scale_trans + shift


def _ring(nodes: list[int]) -> set[tuple[int, int]]:
    return set(zip(nodes, nodes[1:] + nodes[:1], strict=True))
