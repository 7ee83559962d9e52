import io
import math
import re
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from matplotlib.cbook import pts_to_poststep
from matplotlib.path import Path

import nx_lazyiter as nxl

MINUS = "\N{MINUS SIGN}"
SACHS = nxl.essential_graph(nxl.sachs_dag())
COSTS = dict.fromkeys(SACHS, 1) | {"PKA": 2, "Mek": 2, "PKC": math.inf}


def test_a_proved_curve_is_one_staircase():
    ax = nxl.draw_budget_curve(nxl.budget_curve(nx.path_graph(8)))
    (line,) = ax.lines
    assert line.get_xydata().tolist() == [[0, 0], [1, 4], [2, 6], [4, 7]]
    assert line.get_drawstyle() == "steps-post"
    assert (ax.get_xlabel(), ax.get_legend()) == ("cost", None)


def test_an_unproved_curve_shows_its_bound():
    curve = nxl.budget_curve(nx.path_graph(8), budget=2, method="max_degree")
    _, ax = plt.subplots()
    assert nxl.draw_budget_curve(iter(curve), ax) is ax
    assert list(ax.lines[1].get_ydata()) == [plan.bound for plan in curve]
    assert [text.get_text() for text in ax.get_legend().texts] == ["bound"]


def test_class_sizes_of_any_size():
    curve = nxl.budget_curve(nx.complete_graph(7), None, 3, "mec_size", case="average")
    ax = nxl.draw_budget_curve(curve)
    assert (ax.get_yscale(), ax.get_ylabel()) == ("log", "DAGs left, on average")
    pairs = nx.Graph((v, -v) for v in range(1, 1101))
    ax = nxl.draw_budget_curve(nxl.budget_curve(pairs, None, 1, "mec_size"))
    assert ax.get_ylabel() == "log10 of DAGs left, in the worst case"
    assert ax.lines[0].get_ydata()[0] == pytest.approx(1100 * math.log10(2))
    dear = nxl.budget_curve(nx.path_graph(2), {0: 10**400, 1: 10**400})
    ax = nxl.draw_budget_curve(dear)
    assert ax.get_xlabel() == "cost (in units of 1e400)"
    ax.figure.draw_without_rendering()


def test_what_is_no_curve():
    curve = nxl.budget_curve(nx.path_graph(3))
    for wrong in [], curve[0], nx.path_graph(3):
        with pytest.raises(TypeError, match="as budget_curve returns"):
            nxl.draw_budget_curve(wrong)
    with pytest.raises(ValueError, match="order of their costs"):
        nxl.draw_budget_curve(curve[::-1])


def labels_of(ax):
    """Return the visible labels, after checking that they keep clear of everything."""
    ax.figure.draw_without_rendering()
    labels = [text for text in ax.texts if text.get_visible()]
    boxes = [label.get_window_extent() for label in labels]
    assert all(ax.bbox.count_contains(box.corners()) == 4 for box in boxes)
    for line in ax.lines:
        steps = Path(pts_to_poststep(*line.get_data()).T).transformed(ax.transData)
        assert not any(steps.intersects_bbox(box, filled=False) for box in boxes)
    boxes += [ax.get_legend().get_window_extent()] if ax.get_legend() else []
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    return labels


def check_labels_are_true(labels, curve):
    targets = [set(map(str, plan.targets)) for plan in curve]
    for label in labels:
        i, text = [plan.cost for plan in curve].index(label.xy[0]), label.get_text()
        if text.startswith("{"):
            assert set(text[1:-1].split(", ")) == targets[i]
        elif text[0] in f"+{MINUS}":
            changes = {f"+{v}" for v in targets[i] - targets[i - 1]}
            changes |= {MINUS + v for v in targets[i - 1] - targets[i]}
            assert set(re.split(rf"\s(?=[+{MINUS}])", text)) == changes
        else:
            assert text.split()[0] == str(len(targets[i]) or "no")


@pytest.mark.parametrize("objective", ["oriented_edges", "mec_size"])
@pytest.mark.parametrize("costs", [None, COSTS])
def test_every_plan_for_sachs_is_named(costs, objective):
    curve = nxl.budget_curve(SACHS, costs, objective=objective)
    labels = labels_of(nxl.draw_budget_curve(curve))
    assert len(labels) == len(curve)
    assert not any("target" in label.get_text() for label in labels[1:])
    check_labels_are_true(labels, curve)


def test_a_dropped_target_is_named():
    labels = labels_of(nxl.draw_budget_curve(nxl.budget_curve(SACHS)))
    assert labels[2].get_text() == "{PKC, PKA}"
    assert labels[5].get_text() == f"+Raf +Erk {MINUS}Mek"


@pytest.mark.parametrize("costs", [None, COSTS])
def test_two_curves_share_an_axes(costs):
    best = nxl.budget_curve(SACHS, costs)
    ax = nxl.draw_budget_curve(best)
    other = nxl.budget_curve(SACHS, costs, method="max_degree")
    labels = labels_of(nxl.draw_budget_curve(other, ax))
    assert len(labels) == len(ax.texts) < len(best) + len(other)  # none is repeated
    check_labels_are_true(labels[: len(best)], best)
    check_labels_are_true(labels[len(best) :], other)


def test_a_crowded_curve_shows_the_labels_that_fit():
    G = nx.Graph((f"a long name of a gene {i}", i) for i in range(25))
    curve = nxl.budget_curve(G)
    ax = nxl.draw_budget_curve(curve)
    labels = labels_of(ax)
    assert 12 < len(labels) < len(curve)
    check_labels_are_true(labels, curve)
    ax.figure.set_size_inches(14, 9)
    assert len(labels_of(ax)) == len(curve)


def test_names_are_not_mathtext():
    ax = nxl.draw_budget_curve(nxl.budget_curve(nx.Graph([(r"$\nosuch{$", "b")])))
    assert labels_of(ax)[1].get_text() == r"{$\nosuch{$}"
    for kind in "pdf", "svg", "png":
        ax.figure.savefig(io.BytesIO(), format=kind, bbox_inches="tight")
    ax.texts[1].remove()
    assert len(labels_of(ax)) == 1


def test_two_objectives_on_one_chart_get_a_neutral_axis():
    G, objectives = nx.complete_graph(6), ["oriented_edges", "mec_size"]
    for order in objectives, objectives[::-1]:
        ax = None
        for objective in order:
            ax = nxl.draw_budget_curve(nxl.budget_curve(G, objective=objective), ax)
        assert (ax.get_ylabel(), ax.get_yscale()) == ("score", "linear")
