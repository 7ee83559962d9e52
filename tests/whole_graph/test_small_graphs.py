"""The check and count on arrays, against those on plain dicts and sets."""

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._whole_graph.small_graphs import plain_size, size_if_small
from tests.graphs import (
    class_of,
    closed_graphs,
    essential_graphs,
    larger_graph,
    parse,
    pdags,
    randoms,
)


def on_arrays(G):
    try:
        graph = Checked(G)
    except nxl.NotEssentialGraphError:
        return 0
    return 0 if graph.has_inner_arrows else graph.size


@given(essential_graphs(9))
def test_against_the_oracle(G):
    assert plain_size(G) == len(class_of(G))


@given(pdags(8) | closed_graphs(9))
def test_both_accept_the_same_graphs(G):
    assert plain_size(G) == on_arrays(G)


@given(randoms)
def test_both_agree_on_larger_graphs(random):
    G = larger_graph(random)
    assert plain_size(G) == on_arrays(G) > 0
    G.add_edge(*random.sample(list(G), 2))  # which may leave a cycle with no chord
    assert plain_size(G) == on_arrays(G)


def test_only_small_or_sparse_graphs_are_counted_without_arrays():
    assert size_if_small(nx.complete_graph(5)) == 120
    assert size_if_small(nx.path_graph(1000)) == 1000
    assert size_if_small(nxl.random_chordal_graph(90, 180, seed=0)) == 0


@pytest.mark.parametrize("text", ["a>a", "a>a a-b b-c", "a-b c-d a>c a>d d>a d>b"])
def test_cycles_are_left_to_the_full_check(text):
    assert plain_size(parse(text)) == 0
