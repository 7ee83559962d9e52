import io
import re
import sys

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse


def test_the_page_is_small_and_needs_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    G = nxl.essential_graph(nxl.sachs_dag())
    before, game = G.copy(), nxl.intervention_game(G, seed=1)
    game.save(tmp_path / "game.html")
    page = (tmp_path / "game.html").read_text(encoding="utf-8")
    assert len(page.encode()) < 200_000
    assert re.findall(r'(?:src|href)="([^"]*)"', page) == ["data:,"]
    assert game._repr_html_() in page
    assert game._repr_html_() == nxl.intervention_game(G, seed=1)._repr_html_()
    assert nx.utils.graphs_equal(G, before)


@pytest.mark.parametrize(
    ("G", "options", "error", "cause"),
    [
        (nx.path_graph(51), {}, ValueError, "at most 50 nodes, but G has 51"),
        (nx.path_graph(2), {"pos": nx.DiGraph([(0, 1)])}, TypeError, "pos must map"),
        (nx.path_graph(34), {}, ValueError, "at most 20,000 results"),
        (nx.star_graph(11), {}, ValueError, "at most 20,000 results"),
        (nx.complete_graph(9), {}, ValueError, "at most 20,000 results"),
        (nx.complete_graph(50), {}, ValueError, "at most 20,000 results"),
        (nx.cycle_graph(4), {}, nxl.NotEssentialGraphError, "no chord"),
        (nxl.asia_dag(), {}, ValueError, r"essential_graph\(D\), truth=D"),
        (parse("a-b b-c"), {"truth": parse("a>b c>b")}, ValueError, "v-structure"),
        (
            parse("a-b"),
            {"truth": parse("a-b")},
            nxl.NotEssentialGraphError,
            "both ways",
        ),
        (parse("a-b"), {"pos": {"a": (0, 0)}}, nx.NetworkXError, "'b' has no position"),
        ("graph.txt", {}, TypeError, "read_graph"),
    ],
)
def test_refusals(G, options, error, cause):
    with pytest.raises(error, match=cause):
        nxl.intervention_game(G, **options)


@pytest.mark.slow
def test_a_clique_of_eight_is_allowed():
    page = io.StringIO()
    nxl.intervention_game(nx.complete_graph(8)).save(page)
    assert "40320" in page.getvalue()
