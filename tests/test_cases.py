"""Small graphs of the kinds that other libraries have got wrong."""

import networkx as nx
import pytest

import nx_lazyiter as nxl

from .graphs import parse


@pytest.mark.parametrize(
    ("graph", "dags", "closure"),
    [
        pytest.param("a-b b-c c-d e>d", 1, "e>d d>c c>b b>a", id="rules repeat"),
        pytest.param(
            "x-y x-u x-v u-v u>y v>y", 8, "x-y x-u x-v u-v u>y v>y", id="not rule 3"
        ),
        pytest.param("a-b a-c a-d d>c c>b", 3, "a>b a-c a-d d>c c>b", id="rule 4"),
        pytest.param("a>c b>c c-d", 1, "a>c b>c c>d", id="no new v-structure"),
        pytest.param("a>b b-c", 1, "a>b b>c", id="rule 1"),
        pytest.param("a>b a-c b-c", 3, "a>b a-c b-c", id="knowledge in a triangle"),
        pytest.param("a-b a-c b-c d", 6, "a-b a-c b-c d", id="isolated node"),
        pytest.param("a>c b>c b-d", 2, "a>c b>c b-d", id="not its own transpose"),
    ],
)
def test_extendable(graph, dags, closure):
    G = parse(graph)
    assert len(list(nxl.all_dags(G))) == dags
    assert nx.utils.graphs_equal(nxl.meek_closure(G), parse(closure))


@pytest.mark.parametrize("graph", ["a>b b>c c>d d>a", "a>b d>c b-c", "a-b b-c c-d d-a"])
def test_not_extendable(graph):
    G = parse(graph + " z>a z>b z>c z>d y-z")
    assert list(nxl.all_dags(parse(graph))) == list(nxl.all_dags(G)) == []
    for function in nxl.meek_closure, nxl.meek_steps, nxl.consistent_extension:
        with pytest.raises(nx.NetworkXUnfeasible, match=r" 'a', 'b', 'c', 'd' \w"):
            function(G)
    with pytest.raises(nxl.NotEssentialGraphError):
        nxl.mec_size(parse(graph))


@pytest.mark.parametrize(
    ("dag", "experiments", "essential", "size"),
    [
        (
            "a>b a>c a>d b>c b>d c>d b>e c>e d>e",
            [],
            "a-b a-c a-d b-c b-d c-d b-e c-e d-e",
            42,
        ),
        ("a>b b>c", [["c"]], "a-b b>c", 2),
        ("a>b a>c b>c", [["a", "b"]], "a-b a>c b>c", 2),
        ("a>b a>c b>c", [["a"], ["b"]], "a>b a>c b>c", 1),
    ],
)
def test_essential_graph(dag, experiments, essential, size):
    G = nxl.essential_graph(parse(dag), experiments)
    assert nx.utils.graphs_equal(G, parse(essential))
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == size


def test_two_targets_whose_score_is_easily_overstated():
    assert nxl.design_score(parse("a-b a-c a-f b-d b-e d-e d-g"), ["b", "d"]) == 5


def test_the_objectives_disagree():
    G = parse("a-b a-c a-d d-e d-f e-f")
    edges, sizes = nxl.target_scores(G), nxl.target_scores(G, "mec_size")
    assert (nxl.mec_size(G), edges["a"], sizes["a"], edges["e"], sizes["e"]) == (
        12,
        3,
        6,
        2,
        5,
    )
