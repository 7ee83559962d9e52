"""What a picture emphasises, and its legend. This module imports matplotlib."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle
from numbers import Real
from typing import Any, get_args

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
NEW, WITNESS, INK, LINE = "#D55E00", "#CC79A7", "#333333", "#0072B2"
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
        lines = set(graph.lines.pairs())
        framed = Patch(fc="white", ec="black", lw=2.5)
        target = "target, with its rounds" if any(self.targets.values()) else "target"
        is_sure = [share == 1 for share in self.settled.values()]
        tested = {arc for arc, status in self.statuses.items() if status in TESTED}
        lines -= tested | {(v, u) for u, v in tested}
        untested = self.statuses.keys() - tested - lines
        undirected = "undirected, untested" if self.statuses else "undirected"
        entries = [
            (self.targets, target, framed),
            (self.new_arrows, "newly oriented", _stroke(NEW, 1.8, marker=">")),
            (self.differing, "differs from DAG 1", _stroke(NEW, 1.8, marker=">")),
            (self.shared, "same as in DAG 1", _stroke(SHARED, 0.9, marker=">")),
            *(
                (status in self.statuses.values(), status, _stroke(*style))
                for status, style in TESTED.items()
            ),
            (untested, "untested", _stroke(INK, 0.9)),
            (lines - self.settled.keys(), undirected, _stroke(LINE, 2.6)),
            (any(is_sure), "sure to be settled", _stroke(*by_chance(1))),
            (not all(is_sure), "% chance to be settled", _stroke(*by_chance(0.6))),
            (lines & self.chances.keys(), "% → likelier direction", _stroke(LINE, 2.6)),
            (self.faint, "faint: may be no edge", _stroke(tint(INK, 0.3), 0.9)),
            (self.witness, "witness", _stroke(WITNESS, 4)),
        ]
        handles = {words: handle for is_used, words, handle in entries if is_used}
        meaning = self.fills.meaning.items()
        return handles | {words: Patch(fc=fill, ec=INK) for words, fill in meaning}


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
    return tint(LINE, 0.3 + 0.7 * float(share)), 1.2 + 1.6 * float(share)


def by_component(graph: Numbered) -> Fills:
    """Colour each chain component as the one that observation alone would leave.

    Experiments and knowledge do not change those, so neither do they change a colour.
    """
    components = [nodes for nodes in graph.chain_components() if len(nodes) > 1]
    if not components:
        return Fills({})
    leader = {v: nodes[0] for nodes in components for v in nodes}
    pdag = PDAG(graph.arrows, graph.lines)
    peeling = Peeling(pdag)
    if peeling.run():  # some DAG fits
        first = chain_leaders(parents_along(peeling.removed[::-1], pdag.adjacent), {})
        # A graph that is not closed can have a line that observation would orient.
        if all(first[u] == first[v] for u, v in graph.lines.pairs()):
            leader = first
    sizes = Counter(leader[v] for v in sorted(leader))
    large = [first for first, size in sizes.items() if size > 1]
    colour = dict(zip(large, cycle(map(tint, PALETTE))))
    fills = {v: colour[leader[v]] for nodes in components for v in nodes}
    is_split = len({leader[nodes[0]] for nodes in components}) < len(components)
    meaning: dict[str, Any] = {
        "same colour: one component" + " at first" * is_split: fills[min(fills)]
    }
    if len(fills) < len(graph.nodes):
        meaning["all edges oriented"] = "white"
    return Fills(fills, meaning)


def by_group(graph: Numbered, outcome: Any) -> Fills:
    """Colour the nodes by the paper's four groups."""
    fills = {}
    meaning = {}
    for (group, words), colour in zip(_GROUPS.items(), PALETTE, strict=False):
        for v in getattr(outcome, group):
            fills[graph.index[v]] = meaning[words] = tint(colour)
    return Fills(fills, meaning)


def by_score(scores: Mapping[int, Any]) -> Fills | None:
    """Shade the nodes, if the scores are finite numbers that differ."""
    if not all(isinstance(score, Real) for score in scores.values()):
        return None
    with suppress(ValueError, OverflowError, ZeroDivisionError):
        exact = {
            v: Fraction(x if isinstance(x, int | Fraction) else float(x))
            for v, x in scores.items()
        }
        low = min(exact.values())
        high = max(exact.values())
        shade = colormaps["Greens"]
        depth = {v: float((x - low) / (high - low)) for v, x in exact.items()}
        fills = {v: shade(0.06 + 0.54 * share) for v, share in depth.items()}
        return Fills(fills, {"darker: higher score": shade(0.6)})
    return None


def as_asked(graph: Numbered, node_color: Any) -> Fills:
    """Take one colour, or for each node a colour or a number."""
    n = len(graph.nodes)
    if hasattr(node_color, "items"):
        given = graph.keyed(node_color)
    elif isinstance(node_color, Iterable) and not isinstance(node_color, str):
        listed = list(node_color)
        given = dict(enumerate(listed if len(listed) == n else [tuple(listed)] * n))
    else:
        given = dict.fromkeys(range(n), node_color)
    if given and all(isinstance(x, Real) for x in given.values()):
        scaled: Any = colors.Normalize()([*map(float, given.values())])
        return Fills(dict(zip(given, map(colormaps["viridis"], scaled), strict=True)))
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
    is_list = isinstance(targets, list | tuple)
    if isinstance(targets, BatchDesign) or (
        is_list and any(map(graph.is_several, targets))
    ):
        codes: dict[int, Any] = graph.codes(targets)
        return {v: ",".join(str(i + 1) for i in sorted(x)) for v, x in codes.items()}
    return dict.fromkeys(graph.numbers(targets, "targets"), "")


def explained(
    graph: Numbered, explanation: Any
) -> tuple[dict[int, str], dict[int, str], dict[tuple[int, int], Fraction]]:
    """Return an explanation's targets, notes on the fixed ones, and edges' chances."""
    if not isinstance(explanation, Explanation):
        raise TypeError(
            "explanation must be what explain_design(G, plan) returns, not "
            f"{type(explanation).__name__}."
        )
    rounds = [list(nodes) for nodes in explanation._experiments]
    is_batch = any(len(nodes) != 1 for nodes in rounds)
    targets = rounds_of(graph, rounds if is_batch else [v for (v,) in rounds])
    shares = {frozenset(edge): share for edge, share in explanation.settled.items()}
    lines = {(u, v): frozenset(graph.names((u, v))) for u, v in graph.lines.pairs()}
    if odd := shares.keys() ^ lines.values():
        ends = " and ".join(min(sorted(map(show, edge)) for edge in odd))
        raise ValueError(
            "The explanation is of another graph: only one of the two has an "
            f"undirected edge between {ends}. Call explain_design on this one."
        )
    fixed = [v for nodes in getattr(explanation, "_fixed", ()) for v in nodes]
    notes = dict.fromkeys(graph.numbers(fixed, "fixed"), "fixed")
    return targets, notes, {arc: shares[edge] for arc, edge in lines.items()}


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
        edge = chance + chances.get((v, u), 0)
        if edge >= 0.2 and chance / edge > 0.05:
            arcs.append((u, v))
            directions[graph.nodes[u], graph.nodes[v]] = chance / edge
            if edge < 0.95:
                faint[u, v] = 0.1 + 0.45 * edge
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
    if new - arrows:
        tail, head = (graph.show([v]) for v in min(new - arrows))
        raise ValueError(f"{tail} -> {head} is not an arrow of G.")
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
        found[u, v], found[v, u] = float(chance), 1 - float(chance)
    return found
