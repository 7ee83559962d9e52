from math import factorial
from random import Random

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from .graphs import (
    chordal_file,
    class_of,
    closed_graphs,
    grow_chordal,
    needs_data,
    randoms,
    with_true_arrows,
)


def test_an_unknown_method():
    with pytest.raises(ValueError, match="'clique_tree', 'lazycount'"):
        nxl.mec_size(nx.Graph(), method="fast")


@given(closed_graphs(10))
def test_against_the_oracle(G):
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == len(class_of(G))


@given(randoms)
def test_the_methods_agree_on_larger_graphs(random):
    G = grow_chordal(random, 30, 7)
    for H in G, with_true_arrows(G, random.randint(1, 5), random.randrange(99))[1]:
        assert nxl.mec_size(H) == nxl.mec_size(H, method="lazycount")


@given(randoms)
def test_sparse_and_dense_graphs_are_read_alike(random):
    G = grow_chordal(random, 12, 5)
    size = nxl.mec_size(G)
    G.add_nodes_from(range(-300, 0))
    assert nxl.mec_size(G) == size


@pytest.mark.parametrize("n", [3, 10, 200])
def test_a_clique_less_one_edge(n):
    G = nx.complete_graph(n)
    G.remove_edge(0, 1)
    assert nxl.mec_size(G) == 2 * factorial(n - 1) - factorial(n - 2)


def test_a_graph_that_the_authors_package_miscounts():
    G = nxl.random_chordal_graph(30, 225, seed=93)  # cliquepicking agrees with us
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == 8_769_116_160


def test_a_clique_with_a_crowd_of_neighbours():
    G, random = nx.complete_graph(6), Random(0)
    for v in range(6, 106):
        G.add_edges_from((u, v) for u in random.sample(range(6), random.randint(1, 4)))
    sizes = [outcome.mec_size for outcome in nxl.intervention_outcomes(G, 0)]
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == sum(sizes)


def test_no_state_outlives_a_call():
    graphs = [nx.complete_graph(4), nx.path_graph(4), nx.lollipop_graph(3, 1)]
    assert [nxl.mec_size(G, method="lazycount") for G in graphs] == [24, 4, 8]


@pytest.mark.parametrize("nodes", [[2, 0, 1, 3], [9, 1, 4, 16], [-1, 0, 10**30, 1]])
def test_integer_nodes_in_any_order_and_range(nodes):
    a, b, c, d = nodes
    G = nx.empty_graph(nodes)
    G.add_edges_from([(a, b), (b, c), (a, c), (c, d)])
    assert nxl.mec_size(G) == 8
    assert nxl.best_single_target(G) == c


def test_an_edge_may_name_a_node_by_an_equal_value():
    G = nx.empty_graph(3)
    G.add_edges_from([(0, 1.0), (True, 2)])
    assert nxl.mec_size(G) == 3


def test_a_zigzag_splits_in_neither_way():
    arrows = [(v, u) for v in range(0, 14, 2) for u in (v - 1, v + 1) if u >= 0]
    G = nxl.add_knowledge(nx.complete_graph(14), required=arrows)
    assert nxl.mec_size(G) == 199_360_981  # Euler's zigzag number


def check_both_directions_add_up(G, seed):
    _, H = with_true_arrows(G, 10, seed)
    edges = list(nxl.undirected_edges(H))
    for edge in edges[:: len(edges) // 2 + 1]:
        halves = (nxl.add_knowledge(H, required=[a]) for a in (edge, edge[::-1]))
        assert sum(map(nxl.mec_size, halves)) == nxl.mec_size(H)


@pytest.mark.parametrize(("n", "m"), [(60, 900), (150, 2000), (3000, 9000)])
@pytest.mark.slow
def test_both_directions_add_up(n, m):
    check_both_directions_add_up(nxl.random_chordal_graph(n, m, seed=0), seed=0)


@needs_data
@pytest.mark.parametrize("name", ["interval-n256", "peo-n1024-2", "subtree-n256-2logn"])
@pytest.mark.slow
def test_both_directions_add_up_on_reference_graphs(name):
    check_both_directions_add_up(chordal_file(f"{name}.gr.gz"), seed=1)
