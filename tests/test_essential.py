import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, dags, digraph, parse, pdags, randoms, some_experiments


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
def test_cases_that_other_libraries_have_got_wrong(dag, experiments, essential, size):
    G = nxl.essential_graph(parse(dag), experiments)
    assert nx.utils.graphs_equal(G, parse(essential))
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == size


@given(dags(), randoms)
def test_essential_graph(D, random):
    experiments = some_experiments(random, D)
    members = oracle.equivalents(oracle.arcs(D), experiments)
    G = nxl.essential_graph(D, experiments)
    assert list(G) == list(D)
    assert oracle.arcs(G) == oracle.union(members)
    assert nxl.is_essential_graph(G, experiments)
    other = random.choice(oracle.equivalents(oracle.arcs(D)))
    same = nxl.is_markov_equivalent(D, digraph(list(D)[::-1], other), experiments)
    assert same == (other in members)


@given(pdags(6), randoms)
def test_is_essential_graph(G, random):
    experiments = some_experiments(random, G)
    wanted = any(
        oracle.union(oracle.equivalents(dag, experiments)) == oracle.arcs(G)
        for dag in class_of(G)[:1]
    )
    assert nxl.is_essential_graph(G, experiments) == wanted


@pytest.mark.parametrize("other", ["a>b c>b", "a>b b>c d", "a>b a>c"])
def test_different_classes(other):
    assert not nxl.is_markov_equivalent(parse("a>b b>c"), parse(other))


def test_a_tuple_is_a_node_if_the_graph_has_it():
    D = nx.DiGraph([(1, 2), ((1, 2), 3)])
    assert list(nxl.undirected_edges(nxl.essential_graph(D, [(1, 2)]))) == [(1, 2)]
    assert list(nxl.undirected_edges(nxl.essential_graph(D, [(2, 3)]))) == []
