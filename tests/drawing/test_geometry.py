from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

import nx_lazyiter as nxl
from tests.graphs import needs_data, network, parse

QUADRATIC = [Path.MOVETO, Path.CURVE3, Path.CURVE3]


def crossings(G):
    pos = {v: complex(*xy) for v, xy in nxl.layout(G).items()}

    def straddles(a, b, c, d):
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < -1e-9

    lines = [(pos[u], pos[v]) for u, v in nx.Graph(G).edges]
    return sum(
        straddles(*x, *y) and straddles(*y, *x) for x, y in combinations(lines, 2)
    )


def all_point_down(G):
    pos = nxl.layout(G)
    return all(pos[u][1] > pos[v][1] for u, v in nxl.directed_edges(G))


def test_small_planar_graphs_have_no_crossing():
    lines = "PKA-PKC PKA-Raf PKA-Mek PKC-Raf PKC-Mek"
    six = parse(f"{lines} Raf>Mek Mek>Erk PKA>Erk PKA>Akt Erk>Akt")
    for G in six, nxl.asia_dag(), nxl.essential_graph(nxl.sachs_dag()):
        assert crossings(G) == 0


@pytest.mark.parametrize(("n", "chance"), [(9, 0.4), (14, 0.2), (300, 0.01)])
def test_arrows_point_down(n, chance):
    D = nx.DiGraph(nx.gnp_random_graph(n, chance, seed=0).edges)
    assert all_point_down(D)


def test_a_cycle_does_not_keep_other_arrows_from_pointing_down():
    pos = nxl.layout(parse("a>b b>c c>a c>d e>a"))
    assert pos["e"][1] > pos["a"][1]
    assert pos["c"][1] > pos["d"][1]
    assert np.isfinite(list(pos.values())).all()


@needs_data
@pytest.mark.slow
def test_alarm_fits_a_page():
    G = nxl.essential_graph(network("alarm"))
    assert all_point_down(G)
    ax = nxl.draw(G)
    assert ax.figure.get_figwidth() < 7.5
    ax.figure.canvas.draw()
    boxes = [p.get_window_extent() for p in ax.patches if type(p) is FancyBboxPatch]
    edges = [p for p in ax.patches if type(p) is FancyArrowPatch]
    assert (len(boxes), len(edges)) == (37, 46)
    for edge in edges:
        shaft = Path(edge.get_path().vertices[:3], QUADRATIC).transformed(ax.transData)
        assert not any(shaft.intersects_bbox(b.padded(-6), filled=False) for b in boxes)
    plt.close("all")
