import math

import matplotlib.pyplot as plt
import networkx as nx
import pytest

import nx_lazyiter as nxl


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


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
