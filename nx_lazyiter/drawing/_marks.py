"""What a picture emphasises, and its legend. This module imports matplotlib."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle
from numbers import Real
from typing import Any, NamedTuple, get_args

import networkx as nx
from matplotlib import colormaps, colors
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._boundary.messages import show
from .._boundary.numbered import Graph, Node, Numbered
from .._kernels.orienting.chains import chain_leaders, parents_along
from .._kernels.orienting.pdag import PDAG
from .._kernels.orienting.peeling import Peeling
from .._kernels.weighing.statuses import Status
from ..design.batch import BatchDesign
from ..design.explanation import Explanation
from ..edges import directed_edges
from ..inference import SampledPosterior

# Okabe and Ito's palette, which stays distinct under the common colour blindnesses.
PALETTE = ["#56B4E9", "#E69F00", "#009E73", "#F0E442", "#0072B2"]
NEW = "#D55E00"
WITNESS = "#CC79A7"
INK = "#333333"
LINE = "#0072B2"
SHARED = "#8C8C8C"

# The colour, width and dashes of a tested arrow. They differ in greyscale too.
TESTED: dict[str, tuple[str, float, Any]] = {
    "confirmed": ("#007A59", 2.4, "solid"),
    "contradicted": (NEW, 1.6, (0, (2.5, 1.5))),
}
_GROUPS = {
    "parents": "parents (P)",
    "children": "children (C)",
    "separated": "separated (A)",
    "descendants": "descendants (D)",
}


@dataclass
class Fills:
    """The colours of nodes, white where missing, and a legend's words for them."""

    of: Mapping[int, Any]
    meaning: Mapping[str, Any] = field(default_factory=dict)  # words, and their colour


@dataclass
class Emphasis:
    """What to emphasise, by node number."""

    fills: Fills
    targets: Mapping[int, str] = field(default_factory=dict)  # each with its rounds
    new_arrows: set[tuple[int, int]] = field(default_factory=set)
    notes: Mapping[int, str] = field(default_factory=dict)
    witness: list[int] = field(default_factory=list)
    chances: Mapping[tuple[int, int], float] = field(default_factory=dict)
    labels: Mapping[int, str] = field(default_factory=dict)
    settled: Mapping[tuple[int, int], Fraction] = field(default_factory=dict)
    faint: Mapping[tuple[int, int], float] = field(default_factory=dict)  # opacities
    differing: set[tuple[int, int]] = field(default_factory=set)  # from DAG 1
    shared: set[tuple[int, int]] = field(default_factory=set)  # with DAG 1
    statuses: Mapping[tuple[int, int], str] = field(default_factory=dict)

    def legend(self, graph: Numbered) -> dict[str, Any]:
        """Return a handle for each kind of mark that is drawn, by its words."""
        handles: dict[str, Any] = {}
        if self.targets:
            has_rounds = any(self.targets.values())
            words = "target, with its rounds" if has_rounds else "target"
            handles[words] = Patch(fc="white", ec="black", lw=2.5)
        handles |= self._edge_handles(graph)
        if self.witness:
            handles["witness"] = _stroke(WITNESS, width=4)
        for words, fill in self.fills.meaning.items():
            handles[words] = Patch(fc=fill, ec=INK)
        return handles

    def _edge_handles(self, graph: Numbered) -> dict[str, Line2D]:
        """Return a handle for each kind of edge that is drawn, by its words."""
        # An undirected edge that an experiment has tested is drawn as an arrow.
        tested = {arc for arc, status in self.statuses.items() if status in TESTED}
        tested_backwards = {(v, u) for u, v in tested}
        lines = set(graph.lines.pairs()) - tested - tested_backwards
        untested_arrows = self.statuses.keys() - tested - lines

        handles = {}
        if self.new_arrows:
            handles["newly oriented"] = _stroke(NEW, width=1.8, marker=">")
        if self.differing:
            handles["differs from DAG 1"] = _stroke(NEW, width=1.8, marker=">")
        if self.shared:
            handles["same as in DAG 1"] = _stroke(SHARED, width=0.9, marker=">")
        for status, (colour, width, dashes) in TESTED.items():
            if status in self.statuses.values():
                handles[status] = _stroke(colour, width, dashes)
        if untested_arrows:
            handles["untested"] = _stroke(INK, width=0.9)
        if lines - self.settled.keys():
            words = "undirected, untested" if self.statuses else "undirected"
            handles[words] = _stroke(LINE, width=2.6)
        if any(share == 1 for share in self.settled.values()):
            colour, width = by_chance(share=1)
            handles["sure to be settled"] = _stroke(colour, width)
        if any(share != 1 for share in self.settled.values()):
            colour, width = by_chance(share=0.6)
            handles["% chance to be settled"] = _stroke(colour, width)
        if lines & self.chances.keys():
            handles["% → likelier direction"] = _stroke(LINE, width=2.6)
        if self.faint:
            pale = tint(INK, strength=0.3)
            handles["faint: may be no edge"] = _stroke(pale, width=0.9)
        return handles


class ExplainedMarks(NamedTuple):
    """The fields of an `Emphasis` that come from an explanation."""

    targets: dict[int, str]
    notes: dict[int, str]
    settled: dict[tuple[int, int], Fraction]


def _stroke(
    colour: Any, width: float, dashes: Any = "solid", marker: str = ""
) -> Line2D:
    return Line2D(
        [], [], color=colour, linewidth=width, linestyle=dashes, marker=marker
    )


def tint(colour: str, strength: float = 0.55) -> tuple[float, ...]:
    """Mix a colour with white."""
    return tuple(1 - strength * (1 - channel) for channel in colors.to_rgb(colour))


def by_chance(share: Any) -> tuple[Any, float]:
    """Return an edge's colour and width: the likelier to be settled, the stronger."""
    if share == 1:
        return NEW, 3.4
    colour = tint(LINE, strength=0.3 + 0.7 * float(share))
    width = 1.2 + 1.6 * float(share)
    return colour, width


def by_component(graph: Numbered) -> Fills:
    """Colour each chain component as the one that observation alone would leave.

    Experiments and knowledge do not change those, so neither do they change a colour.
    """
    components = [nodes for nodes in graph.chain_components() if len(nodes) > 1]
    if not components:
        return Fills({})
    leader = _observational_leaders(graph)
    if leader is None:
        leader = {v: nodes[0] for nodes in components for v in nodes}

    # The colours go to the components of several nodes, in the order of the nodes.
    sizes = Counter(leader[v] for v in sorted(leader))
    coloured = [first for first, size in sizes.items() if size > 1]
    tints = [tint(colour) for colour in PALETTE]
    colour_of = dict(zip(coloured, cycle(tints)))
    fills = {v: colour_of[leader[v]] for nodes in components for v in nodes}

    # Two components share a leader if they are what is left of a larger one.
    words = "same colour: one component"
    leaders = {leader[nodes[0]] for nodes in components}
    if len(leaders) < len(components):
        words += " at first"
    meaning: dict[str, Any] = {words: fills[min(fills)]}
    if len(fills) < len(graph.nodes):
        meaning["all edges oriented"] = "white"
    return Fills(fills, meaning)


def _observational_leaders(graph: Numbered) -> dict[int, int] | None:
    """Map each node to one that stands for its component under observation alone.

    Return None if no DAG fits the graph, or if one of its lines joins two components.
    """
    pdag = PDAG(graph.arrows, graph.lines)
    peeling = Peeling(pdag)
    if not peeling.run():
        return None
    topological_order = peeling.removed[::-1]
    parents = parents_along(topological_order, pdag.adjacent)
    leader = chain_leaders(parents, codes={})

    # A graph that is not closed can have a line that observation would orient.
    if any(leader[u] != leader[v] for u, v in graph.lines.pairs()):
        return None
    return leader


def by_group(graph: Numbered, outcome: Any) -> Fills:
    """Colour the nodes by the paper's four groups."""
    fills = {}
    meaning = {}
    for (group, words), colour in zip(_GROUPS.items(), PALETTE, strict=False):
        fill = tint(colour)
        for v in getattr(outcome, group):
            fills[graph.index[v]] = fill
            meaning[words] = fill
    return Fills(fills, meaning)


def by_score(scores: Mapping[int, Any]) -> Fills | None:
    """Shade the nodes, if the scores are finite numbers that differ."""
    if not scores or not all(isinstance(score, Real) for score in scores.values()):
        return None

    # A number of DAGs can be too large for a float, so the arithmetic is exact.
    try:
        exact = {v: _as_fraction(score) for v, score in scores.items()}
    except (ValueError, OverflowError):  # a score is NaN or infinite
        return None
    low = min(exact.values())
    high = max(exact.values())
    if low == high:
        return None

    shade = colormaps["Greens"]
    fills = {}
    for v, score in exact.items():
        share = float((score - low) / (high - low))
        fills[v] = shade(0.06 + 0.54 * share)
    return Fills(fills, {"darker: higher score": shade(0.6)})


def _as_fraction(number: Any) -> Fraction:
    if isinstance(number, int | Fraction):
        return Fraction(number)
    return Fraction(float(number))


def as_asked(graph: Numbered, node_color: Any) -> Fills:
    """Take one colour, or for each node a colour or a number."""
    n = len(graph.nodes)
    if hasattr(node_color, "items"):
        given = graph.keyed(node_color)
    elif isinstance(node_color, Iterable) and not isinstance(node_color, str):
        listed = tuple(node_color)
        if len(listed) == n:
            given = dict(enumerate(listed))
        else:  # it can only be the channels of one colour
            given = dict.fromkeys(range(n), listed)
    else:
        given = dict.fromkeys(range(n), node_color)

    if given and all(isinstance(x, Real) for x in given.values()):
        numbers = [float(x) for x in given.values()]
        normalise = colors.Normalize()
        shares: Any = normalise(numbers)
        shade = colormaps["viridis"]
        return Fills({v: shade(x) for v, x in zip(given, shares, strict=True)})
    if not all(map(colors.is_color_like, given.values())):
        raise ValueError(
            f"node_color must be one colour, or a colour or a number for each of the "
            f"{n} nodes, not {show(node_color)}."
        )
    return Fills(given)


def rounds_of(graph: Numbered, targets: Any) -> dict[int, str]:
    """Map each target to the numbers of its rounds, if the plan has rounds."""
    if isinstance(targets, Iterator):
        targets = list(targets)
    if isinstance(targets, BatchDesign):
        has_rounds = True
    elif isinstance(targets, list | tuple):
        has_rounds = any(map(graph.is_several, targets))
    else:
        has_rounds = False
    if not has_rounds:
        return dict.fromkeys(graph.numbers(targets, "targets"), "")

    # A node's code holds the rounds that it is in, counted from 0.
    codes: dict[int, Any] = graph.codes(targets)
    texts = {}
    for v, code in codes.items():
        texts[v] = ",".join(str(i + 1) for i in sorted(code))
    return texts


def explained(graph: Numbered, explanation: Any) -> ExplainedMarks:
    """Return an explanation's targets, notes on the fixed ones, and edges' chances."""
    if not isinstance(explanation, Explanation):
        raise TypeError(
            "explanation must be what explain_design(G, plan) returns, not "
            f"{type(explanation).__name__}."
        )
    rounds = [list(nodes) for nodes in explanation._experiments]
    if all(len(nodes) == 1 for nodes in rounds):
        targets = rounds_of(graph, [nodes[0] for nodes in rounds])
    else:
        targets = rounds_of(graph, rounds)

    # The explanation knows an edge by the names of its ends, in either order.
    shares = {frozenset(edge): share for edge, share in explanation.settled.items()}
    edge_of = {arc: frozenset(graph.names(arc)) for arc in graph.lines.pairs()}
    unmatched = set(shares).symmetric_difference(edge_of.values())
    if unmatched:
        first = min(sorted(map(show, edge)) for edge in unmatched)
        ends = " and ".join(first)
        raise ValueError(
            "The explanation is of another graph: only one of the two has an "
            f"undirected edge between {ends}. Call explain_design on this one."
        )
    settled = {arc: shares[edge] for arc, edge in edge_of.items()}

    fixed = [v for nodes in getattr(explanation, "_fixed", ()) for v in nodes]
    notes = dict.fromkeys(graph.numbers(fixed, "fixed"), "fixed")
    return ExplainedMarks(targets, notes, settled)


def likely_edges(
    belief: SampledPosterior,
) -> tuple[Graph, dict[tuple[Node, Node], float], dict[tuple[int, int], float]]:
    """Return the edges to draw, the chance of each direction, and any opacity."""
    graph = belief._graph
    chances = belief._sample.chances
    arcs = []
    directions = {}
    faint = {}
    for (u, v), chance in chances.items():
        edge_chance = chance + chances.get((v, u), 0)
        if edge_chance < 0.2:
            continue

        # An edge that keeps both of its arcs is drawn as a line.
        direction_chance = chance / edge_chance
        if direction_chance > 0.05:
            arcs.append((u, v))
            directions[graph.nodes[u], graph.nodes[v]] = direction_chance
            if edge_chance < 0.95:
                faint[u, v] = 0.1 + 0.45 * edge_chance
    return graph.build(arcs), directions, faint


def statuses(graph: Numbered) -> dict[tuple[int, int], str]:
    """Return the status of each arc, if the graph comes from ``annotated_dag``."""
    found = {}
    for u, v in graph.arcs.pairs():
        status = graph.G.edges[graph.nodes[u], graph.nodes[v]].get("status")
        if not isinstance(status, str) or status not in get_args(Status):
            return {}  # the attribute means something else
        found[u, v] = status
    return found


def new_arrows(
    graph: Numbered, oriented: Graph | Iterable[tuple[Node, Node]]
) -> set[tuple[int, int]]:
    """Return the arrows that are listed, or that an earlier graph lacks."""
    arrows = set(graph.arrows.pairs())
    if isinstance(oriented, nx.Graph):
        known = set(directed_edges(oriented))
        return {(u, v) for u, v in arrows if tuple(graph.names((u, v))) not in known}
    new = {(graph.number(u), graph.number(v)) for u, v in oriented}
    missing = new - arrows
    if missing:
        u, v = min(missing)
        arrow = f"{graph.show([u])} -> {graph.show([v])}"
        raise ValueError(f"{arrow} is not an arrow of G.")
    return new


def chances(
    graph: Numbered, probabilities: Mapping[tuple[Node, Node], Any]
) -> dict[tuple[int, int], float]:
    """Return the probability of both arcs of each pair that is listed."""
    found = {}
    for pair, chance in probabilities.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        if not (is_pair and isinstance(chance, Real) and 0 <= float(chance) <= 1):
            raise ValueError(
                "probabilities maps pairs of nodes to numbers from 0 to 1, not "
                f"{show(pair)} to {show(chance)}. A number for each node goes in "
                "scores."
            )
        u, v = graph.numbers(pair, "A key of probabilities")
        found[u, v] = float(chance)
        found[v, u] = 1 - float(chance)
    return found
