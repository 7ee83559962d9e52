import io
import sys
import warnings
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import ArrowStyle, FancyArrowPatch, FancyBboxPatch

import nx_lazyiter as nxl
from nx_lazyiter._boundary.numbered import Numbered
from nx_lazyiter.drawing import _fonts, _marks
from tests import oracle
from tests.graphs import class_of, parse

NEW, WITNESS = "#d55e00", "#cc79a7"
LABELS = nxl.from_edges(
    [("a very long name for a variable, and then some more", r"$\nosuch{$")],
    [("from $5 to $6", "two\nlines")],
    [0],
)


def boxes(ax, G):
    found = [patch for patch in ax.patches if isinstance(patch, FancyBboxPatch)]
    return dict(zip(G, found, strict=True))


def edges(ax, G):
    """Map the ends of each drawn edge to whether it has a head, and its colour."""
    node = {box: v for v, box in boxes(ax, G).items()}
    drawn = [patch for patch in ax.patches if isinstance(patch, FancyArrowPatch)]
    found = {
        (node[edge.patchA], node[edge.patchB]): (
            isinstance(edge.get_arrowstyle(), ArrowStyle.CurveFilledB),
            to_hex(edge.get_edgecolor()),
        )
        for edge in drawn
    }
    assert len(found) == len(drawn)
    return found


def fills(ax, G):
    return {v: to_hex(box.get_facecolor()) for v, box in boxes(ax, G).items()}


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def test_lines_arrows_and_components():
    G = parse("a-b c-d a>e c>e")
    ax = nxl.draw(G)
    heads = {"".join(ends): has_head for ends, (has_head, _) in edges(ax, G).items()}
    assert heads == {"ab": False, "cd": False, "ae": True, "ce": True}
    a, b, c, d, e = (to_hex(box.get_facecolor()) for box in boxes(ax, G).values())
    assert a == b != c == d != e == "#ffffff"


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize(
    "G",
    [
        nxl.asia_dag(),
        nxl.essential_graph(nxl.sachs_dag()),
        nxl.random_chordal_graph(40, 80, seed=1),
        LABELS,
        nx.empty_graph(1),
        nx.empty_graph(30),
    ],
)
def test_labels_are_as_typed_apart_and_inside_the_picture(G):
    ax = nxl.draw(G)
    ax.figure.savefig(io.BytesIO())
    assert [text.get_text() for text in ax.texts] == list(map(str, G))
    extents = [box.get_window_extent() for box in boxes(ax, G).values()]
    for text, box in zip(ax.texts, extents, strict=True):
        assert not text.get_parse_math()
        assert box.count_contains(text.get_window_extent().corners()) == 4
        assert ax.figure.bbox.count_contains(box.corners()) == 4
    assert not any(
        a.padded(5).overlaps(b.padded(5)) for a, b in combinations(extents, 2)
    )


def test_marks():
    G = parse("a-b b-c d-e")
    R = nxl.apply_intervention(G, "a", [])
    for oriented in G, [("a", "b"), ("b", "c")]:
        ax = nxl.draw(
            R, targets=["a"], oriented=oriented, scores={"d": 10**5000, "e": 2 / 3}
        )
        assert {e for e, (_, c) in edges(ax, R).items() if c == NEW} == {
            ("a", "b"),
            ("b", "c"),
        }
    assert [v for v, box in boxes(ax, R).items() if box.get_linewidth() > 2] == ["a"]
    assert {"1.00e+5000", "0.667"} <= {text.get_text() for text in ax.texts}
    wanted = ["target", "newly oriented", "undirected", "darker: higher score"]
    assert legend_of(ax) == wanted


@pytest.mark.parametrize(
    ("graph", "count"), [("a-b b-c c-d d-a d-e", 4), ("a>a a-b", 0)]
)
def test_a_witness(graph, count):
    G = parse(graph)
    with pytest.raises(nxl.NotEssentialGraphError) as error:
        nxl.mec_size(G)
    ax = nxl.draw(G, witness=error.value)
    marked = [
        v for v, box in boxes(ax, G).items() if to_hex(box.get_edgecolor()) == WITNESS
    ]
    assert marked == error.value.witness
    assert sum(colour == WITNESS for _, colour in edges(ax, G).values()) == count


def test_pos_and_ax():
    G, pos = parse("a>b b>c a>c"), {"a": (0, 5), "b": (1, 5), "c": (2, 5)}
    _, ax = plt.subplots()
    assert nxl.draw(G, pos, ax) is ax
    assert {text.get_text(): text.get_position() for text in ax.texts} == pos
    bends = [
        p.get_connectionstyle().rad
        for p in ax.patches
        if isinstance(p, FancyArrowPatch)
    ]
    assert [rad != 0 for rad in bends] == [False, True, False]  # a -> c goes round b
    assert nxl.layout(nxl.sachs_dag()) == nxl.layout(nxl.sachs_dag())
    assert not nxl.draw(nx.Graph()).texts


def test_bad_arguments_open_no_figure():
    G = parse("a-b")
    with pytest.raises(nx.NetworkXError, match="'b' has no position"):
        nxl.draw(G, {"a": (0, 0)})
    with pytest.raises(nx.NodeNotFound):
        nxl.draw(G, targets=["z"])
    with pytest.raises(ValueError, match="not an arrow"):
        nxl.draw(G, oriented=[("a", "b")])
    assert not plt.get_fignums()


def test_one_panel_for_each_result():
    G = parse("a-b b-c c-d")
    figure = nxl.draw_intervention_results(G, "b", groups=True)
    assert [ax.get_title() for ax in figure.axes] == [
        "Parents: {}\n1 DAG left, 3 edges oriented",
        "Parents: {a}\n1 DAG left, 3 edges oriented",
        "Parents: {c}\n2 DAGs left, 2 edges oriented",
    ]
    assert len({tuple(t.get_position() for t in ax.texts) for ax in figure.axes}) == 1
    legend = figure.legends[0]
    group = {
        to_hex(handle.get_facecolor()): text.get_text()[-2]
        for handle, text in zip(legend.legend_handles, legend.texts, strict=True)
        if text.get_text().endswith(")")
    }
    drawn = (fills(ax, G).values() for ax in figure.axes)
    letters = ["".join(group.get(colour, "v") for colour in own) for own in drawn]
    assert letters == ["CvCD", "PvCD", "CvPA"]
    assert figure.get_suptitle() == "Results of an experiment on b"


@pytest.mark.slow
def test_too_many_results():
    figure = nxl.draw_intervention_results(nx.complete_graph(12), 0, max_results=2)
    assert len(figure.axes) == 2
    assert "The 2 likeliest of over 1,000 results" in figure.get_suptitle()
    figure = nxl.draw_intervention_results(nx.complete_graph(5), 0, max_results=2)
    heading = " ".join(figure.get_suptitle().split())
    assert heading.endswith("The 2 likeliest of 16 results, covering 40% of the DAGs")


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="draw needs matplotlib"):
        nxl.draw(nx.path_graph(2))


def test_probabilities_point_the_likelier_way():
    G = nx.path_graph("abc")  # a -> b in one DAG of three
    for step, labels in (1, ["←67%", "67%→"]), (-1, ["67%→", "←67%"]):
        pos = {v: (step * i, 0) for i, v in enumerate(G)}
        ax = nxl.draw(G, pos, probabilities=nxl.edge_probabilities(G))
        assert [text.get_text() for text in ax.texts[3:]] == labels
    with pytest.raises(ValueError, match="goes in scores"):
        nxl.draw(G, probabilities=nxl.descendant_probabilities(G, "a"))


def test_the_font_size_is_settable():
    G = nx.path_graph("abc")
    assert nxl.draw(G, font_size=20).texts[0].get_size() == 20
    figure = nxl.draw_intervention_results(G, "a", font_size=20)
    assert figure.axes[0].texts[0].get_size() == 20
    with pytest.raises(ValueError, match="font_size"):
        nxl.draw(G, font_size="large")


def test_plans_stand_for_their_targets():
    G = nx.star_graph(3)
    for plan in nxl.passive_design(G), nxl.batch_design(G, 1, 1):
        widths = [box.get_linewidth() for box in nxl.draw(G, targets=plan).patches[:4]]
        assert widths[0] > max(widths[1:])


def test_a_character_that_no_font_has_gets_advice(monkeypatch):
    monkeypatch.setattr(_fonts, "_installed_family", lambda character: None)
    with pytest.warns(UserWarning, match="Noto Sans CJK"):
        _fonts.families("基因")


def test_an_installed_font_fills_in_for_chinese():
    if not _fonts._installed_family("基"):
        pytest.skip("no Chinese font is installed")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # matplotlib warns of each missing glyph
        figure = nxl.draw_intervention_results(nx.Graph([("基因", "蛋白")]), "基因")
        figure.canvas.draw()
    assert len(figure.axes[0].texts[0].get_fontfamily()) > 1


def test_lines_are_thicker_than_arrows():
    ax = nxl.draw(parse("a-b a>c d>c"))
    line, *arrows = (p for p in ax.patches if isinstance(p, FancyArrowPatch))
    assert all(line.get_linewidth() > 2 * arrow.get_linewidth() for arrow in arrows)


def test_the_legend_lists_only_what_is_drawn():
    assert nxl.draw(parse("a>b")).get_legend() is None
    G, lines = parse("a-b"), ["undirected", "same colour: one component"]
    assert legend_of(nxl.draw(G)) == lines
    assert legend_of(nxl.draw(parse("a-b c"))) == [*lines, "all edges oriented"]
    assert legend_of(nxl.draw(G, node_color="red")) == ["undirected"]
    assert nxl.draw(parse("a>b"), probabilities={("a", "b"): 1}).get_legend() is None
    for groups, last in (False, []), (True, ["children (C)"]):
        figure = nxl.draw_intervention_results(G, "a", groups=groups, max_results=1)
        words = [text.get_text() for text in figure.legends[0].texts]
        assert words == ["target", "newly oriented", *last]


def test_a_component_keeps_its_colour():
    G = parse("a-b b-c d-e f-g")
    before = fills(nxl.draw(G), G)
    assert len(set(before.values())) == 3
    panels = nxl.draw_intervention_results(G, "a").axes
    for ax in *panels, nxl.draw(nxl.apply_intervention(G, "b", ["a"])):
        after = fills(ax, G)
        assert all(after[v] == before[v] for v in "defg")
        assert after["b"] in (before["b"], "#ffffff")


def test_labels_may_be_mathematics():
    G = parse("a-b")
    ax = nxl.draw(G, labels={"a": r"$\alpha_1$"})
    ax.figure.savefig(io.BytesIO())
    shown = [(text.get_text(), text.get_parse_math()) for text in ax.texts]
    assert shown == [(r"$\alpha_1$", True), ("b", False)]
    plt.close("all")
    with pytest.raises(ValueError, match="not valid mathtext"):
        nxl.draw(G, labels={"a": r"$\nosuch$"})
    with pytest.raises(TypeError, match="labels must be a mapping"):
        nxl.draw(G, labels=["x", "y"])
    assert not plt.get_fignums()
    nxl.draw(G, labels={"a": r"\$\nosuch\$"}).figure.savefig(io.BytesIO())


@pytest.mark.parametrize(
    ("node_color", "wanted"),
    [
        ("red", ["#ff0000", "#ff0000"]),
        ((0, 0, 1), ["#0000ff", "#0000ff"]),
        (["red", (0, 0, 1)], ["#ff0000", "#0000ff"]),
        ({"b": "red"}, ["#ffffff", "#ff0000"]),
        ([10, 20], ["#440154", "#fde725"]),
    ],
)
def test_node_color(node_color, wanted):
    G = parse("a-b")
    ax = nxl.draw(G, node_color=node_color, scores={"a": 1, "b": 2})
    assert list(fills(ax, G).values()) == wanted


def test_a_colour_that_is_none():
    for node_color in "blurple", ["red"], ["red", 1]:
        with pytest.raises(ValueError, match="each of the 2 nodes"):
            nxl.draw(parse("a-b"), node_color=node_color)


def test_scores_shade_their_nodes():
    G = nx.path_graph(5)
    ax = nxl.draw(G, scores=nxl.target_scores(G, case="average"))
    light = [sum(box.get_facecolor()) for box in boxes(ax, G).values()]
    assert light[0] > light[1] > light[2] < light[3] < light[4] == light[0]
    for scores in {0: "P", 1: 2}, {0: 1, 1: 1}, {0: 1, 1: float("nan")}:
        assert "darker: higher score" not in legend_of(nxl.draw(G, scores=scores))


@pytest.mark.parametrize(
    "batch",
    [
        nxl.BatchDesign((frozenset("ab"), frozenset("b")), 0, 0, False),
        [{"a", "b"}, "b"],
        iter([["a", "b"], ["b"]]),
    ],
)
def test_the_rounds_of_a_batch(batch):
    ax = nxl.draw(parse("a-b b-c"), targets=batch)
    assert [text.get_text() for text in ax.texts] == ["a", "1", "b", "1,2", "c"]
    assert "target, with its rounds" in legend_of(ax)


def test_every_dag_of_a_class():
    G = parse("a-b b-c a>d e>d")
    figure = nxl.draw_dags(G)
    assert {frozenset(edges(ax, G)) for ax in figure.axes} == set(class_of(G))
    assert len({tuple(t.get_position() for t in ax.texts) for ax in figure.axes}) == 1
    figure = nxl.draw_dags(nx.complete_graph(6), max_dags=2)
    assert len(figure.axes) == 2
    assert figure.get_suptitle() == "The first 2 of the 720 DAGs of the class"
    with pytest.raises(nxl.NotEssentialGraphError):
        nxl.draw_dags(nx.cycle_graph(4))


@pytest.mark.slow
def test_only_arrows_that_differ_from_the_first_dag_stand_out():
    G = nxl.essential_graph(nxl.asia_dag())
    figure, dags = nxl.draw_dags(G), list(nxl.all_dags(G))
    for ax, dag in zip(figure.axes, dags, strict=True):
        drawn = edges(ax, G)
        assert drawn.keys() == set(dag.edges)
        marked = {edge for edge, (_, colour) in drawn.items() if colour == NEW}
        assert marked == dag.edges - dags[0].edges
    words = [text.get_text() for text in figure.legends[0].texts]
    assert words == ["differs from DAG 1", "same as in DAG 1"]
    assert not nxl.draw_dags(G, max_dags=1).legends


def test_an_explanation():
    G = parse("a-b b-c c-d d-e")
    why = nxl.explain_design(G, ["c"])
    ax = nxl.draw(G, explanation=why)
    sure = [edge for edge, (_, colour) in edges(ax, G).items() if colour == NEW]
    assert sure == [("b", "c"), ("c", "d")]
    assert [text.get_text() for text in ax.texts].count("60%") == 2
    assert [v for v, box in boxes(ax, G).items() if box.get_linewidth() > 2] == ["c"]
    assert legend_of(ax)[:3] == [
        "target",
        "sure to be settled",
        "% chance to be settled",
    ]
    rounds = nxl.draw(G, explanation=nxl.explain_design(G, [{"a", "c"}, "c"]))
    assert "1,2" in [text.get_text() for text in rounds.texts]
    with pytest.raises(ValueError, match=r"another graph.* between 'a' and 'c'"):
        nxl.draw(parse("a-b b-c a-c"), explanation=why)
    with pytest.raises(ValueError, match=r"another graph.* between 'd' and 'e'"):
        nxl.draw(nxl.add_knowledge(G, required=[("d", "e")]), explanation=why)
    beside = nxl.draw(G, explanation=nxl.explain_design(G, ["c"], fixed=["a"]))
    assert [text.get_text() for text in beside.texts][:2] == ["a", "fixed"]
    with pytest.raises(TypeError, match=r"explain_design.* not Design"):
        nxl.draw(G, explanation=nxl.passive_design(G))
    with pytest.raises(ValueError, match="two pictures"):
        nxl.draw(G, explanation=why, probabilities=nxl.edge_probabilities(G))


def test_a_graph_that_is_not_closed_can_be_drawn():
    G = nxl.from_edges(["ac", "bc"], ["cd"])  # Meek's rule 1 would orient c - d
    assert len(edges(nxl.draw(G), G)) == 3
    for arcs in oracle.every_pdag(4):
        graph = Numbered(nx.DiGraph(list(arcs)))
        colour, lines = _marks.by_component(graph).of, list(graph.lines.pairs())
        assert all(colour[u] == colour[v] for u, v in lines)
        assert set(colour) == {v for line in lines for v in line}


def test_a_strategy_is_drawn_as_its_decision_tree():
    G = nx.path_graph(["$a$", "b", "a rather long name", "d", "e"])
    strategy = nxl.adaptive_design(G, case="average")
    _, small = plt.subplots(figsize=(3, 2))
    for ax in nxl.draw(strategy), nxl.draw(strategy, font_size=20), small:
        if ax is small:
            assert nxl.draw(strategy, ax=small) is small
        ax.figure.draw_without_rendering()
        words = [text.get_text() for text in ax.texts]
        assert {"do(b)", "do(d)", "parent $a$ (20%)", "parent e (33%)"} <= set(words)
        assert words.count("1 DAG left") == 5
        boxes = [text.get_window_extent() for text in ax.texts]
        assert all(box.count_overlaps(boxes) == 1 for box in boxes)
        assert all(ax.bbox.contains(*p) for box in boxes for p in box.corners())
    with pytest.raises(ValueError, match="more than 40 leaves"):
        nxl.draw(nxl.adaptive_design(nx.complete_graph(5)))


@pytest.mark.slow
@pytest.mark.parametrize("has_own_axes", [False, True])
def test_curved_edges_stay_in_the_figure_and_keep_their_labels(has_own_axes):
    D = nx.DiGraph(map(sorted, nx.gnm_random_graph(30, 55, seed=0).edges))
    G = nx.relabel_nodes(nxl.essential_graph(D), "a rather long name {}".format)
    ax = plt.subplots(figsize=(9, 9), layout="constrained")[1] if has_own_axes else None
    ax = nxl.draw(G, ax=ax, probabilities=nxl.edge_probabilities(G))
    ax.figure.draw_without_rendering()
    curves = [
        segment(np.linspace(0, 1, 1000))
        for edge in ax.patches
        if isinstance(edge, FancyArrowPatch)
        for segment, _ in edge.get_path().transformed(ax.transData).iter_bezier()
    ]
    points = np.vstack(curves)
    assert (points >= ax.figure.bbox.min).all()
    assert (points <= ax.figure.bbox.max).all()
    boxes = [x.get_window_extent() for x in ax.texts if "%" in x.get_text()]
    assert len(boxes) == len(list(nxl.undirected_edges(G))) > 0
    for box in boxes:
        assert np.hypot(*(points - box.get_points().mean(axis=0)).T).min() < 2
