"""The sizes of figures, and of the text in them."""

from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.patches import FancyBboxPatch

import nx_lazyiter as nxl

SACHS, ASIA = map(nxl.essential_graph, [nxl.sachs_dag(), nxl.asia_dag()])
PATH, ROW = nx.path_graph("abcd"), {v: (i, 0) for i, v in enumerate("abcd")}
PICTURES = {
    "sachs": (nxl.draw, SACHS),
    "asia": (nxl.draw, ASIA),
    "sachs dags": (nxl.draw_dags, SACHS),
    "asia dags": (nxl.draw_dags, ASIA),
    "row dags": (nxl.draw_dags, PATH, ROW),
    "sachs results": (nxl.draw_intervention_results, SACHS, "PKA"),
    "asia results": (nxl.draw_intervention_results, ASIA, "smoke"),
    "row results": (nxl.draw_intervention_results, PATH, "b", ROW),
}


def figure_of(name, **options):
    function, *arguments = PICTURES[name]
    return function(*arguments, **options).figure


def label_size(figure):
    return min(ax.texts[0].get_size() for ax in figure.axes)


def check_nothing_collides(figure):
    """Check that boxes leave room for an arrowhead, and that all text is clear."""
    figure.draw_without_rendering()
    things = [*figure.texts, *figure.legends]
    things += [ax.title for ax in figure.axes if ax.get_title()]
    things += [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    extents = [x.get_window_extent() for x in things]
    for ax in figure.axes:
        boxes = [p.get_window_extent() for p in ax.patches if type(p) is FancyBboxPatch]
        for text, box in zip(ax.texts, boxes, strict=True):
            assert box.count_contains(text.get_window_extent().corners()) == 4
        extents += boxes
        padded = [box.padded(0.07 * figure.dpi) for box in boxes]
        assert not any(a.overlaps(b) for a, b in combinations(padded, 2))
    assert all(figure.bbox.count_contains(x.corners()) == 4 for x in extents)
    assert not any(a.overlaps(b) for a, b in combinations(extents, 2))


@pytest.mark.slow
@pytest.mark.parametrize("name", PICTURES)
def test_a_larger_font_is_larger_relative_to_the_figure(name):
    usual, large = figure_of(name), figure_of(name, font_size=16)
    check_nothing_collides(usual)
    check_nothing_collides(large)
    assert label_size(large) == 16
    growth = large.get_size_inches() / usual.get_size_inches()
    gain = label_size(large) / label_size(usual) / growth
    assert growth.min() >= 1
    assert gain[0] > 1.3
    assert gain[1] > (1.1 if name == "row results" else 1.2)  # whose titles wrap
    width, height = usual.get_size_inches()
    assert width <= 13.33
    assert height <= 7.5
    assert width > height or name == "asia"
    assert label_size(usual) >= 9


def test_a_figure_with_room_to_spare_keeps_its_size():
    for font_size in 7, 10, 16:
        figure = figure_of("asia", font_size=font_size)
        assert figure.get_size_inches() == pytest.approx([4.4, 4.6], abs=0.01)
        assert label_size(figure) == font_size


@pytest.mark.slow
def test_small_classes_suit_a_narrow_column():
    for name in "asia dags", "asia results", "row dags", "row results":
        figure = figure_of(name)
        assert figure.get_figwidth() <= 9.5
        assert label_size(figure) == 10


@pytest.mark.slow
def test_a_larger_font_on_given_axes_stops_before_boxes_touch():
    sizes = []
    for font_size in 10, 16, 60:
        figure, ax = plt.subplots(figsize=(6, 3), layout="constrained")
        nxl.draw(SACHS, ax=ax, font_size=font_size, legend=False)
        check_nothing_collides(figure)
        sizes.append(label_size(figure))
    assert sizes[0] == 10 < 13 < sizes[1] <= 16


@pytest.mark.slow
def test_graphs_too_large_for_a_slide_keep_their_labels():
    figure = nxl.draw_dags(nxl.random_chordal_graph(24, 30, seed=0))
    assert figure.get_figheight() > 7.5
    assert label_size(figure) == pytest.approx(10, abs=0.5)


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("font_size", [1, 10, 40])
def test_odd_graphs_at_any_font_size(font_size):
    piled = dict.fromkeys("abcd", (0, 0))
    for G, pos in (nx.Graph(), None), (nx.empty_graph(1), None), (PATH, piled):
        for function in nxl.draw, nxl.draw_dags:
            figure = function(G, pos, font_size=font_size).figure
            figure.draw_without_rendering()
            assert np.all(figure.get_size_inches() < 40)


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("font_size", [10, 16, 22])
@pytest.mark.parametrize("has_axes", [False, True])
def test_no_node_hides_the_label_of_its_edge(font_size, has_axes):
    ax = plt.subplots()[1] if has_axes else None
    chances = nxl.edge_probabilities(SACHS)
    ax = nxl.draw(SACHS, ax=ax, probabilities=chances, font_size=font_size)
    ax.figure.draw_without_rendering()
    boxes = [p.get_window_extent() for p in ax.patches if type(p) is FancyBboxPatch]
    labels = [text for text in ax.texts if "%" in text.get_text()]
    assert len(labels) == 17
    for text in labels:
        patch = text.get_bbox_patch()
        corners = patch.get_transform().transform(patch.get_path().vertices[:4])
        both_ends = (corners[[0, 1]] + corners[[3, 2]]) / 2
        assert not any(box.count_contains(both_ends) for box in boxes)


def test_the_legend_stays_on_a_figure_with_no_layout_engine():
    figure, ax = plt.subplots()
    nxl.draw(
        ASIA, ax=ax, scores=nxl.target_scores(ASIA), targets=["smoke"], font_size=16
    )
    figure.draw_without_rendering()
    assert (
        figure.bbox.count_contains(ax.get_legend().get_window_extent().corners()) == 4
    )
