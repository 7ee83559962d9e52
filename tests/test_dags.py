"""Listing and sampling."""

from collections import Counter
from itertools import islice
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare

import nx_lazyiter as nxl

from . import oracle
from .graphs import (
    class_of,
    closed_graphs,
    grow_chordal,
    parse,
    pdags,
    with_true_arrows,
)


@given(pdags(8) | closed_graphs())
def test_listing(G):
    assert Counter(map(oracle.arcs, nxl.all_dags(G))) == Counter(class_of(G))


def test_listing_is_lazy():
    first = list(islice(nxl.all_dags(nx.complete_graph(40)), 30))
    assert len(set(map(oracle.arcs, first))) == 30
    assert all(map(nx.is_directed_acyclic_graph, first))


@given(closed_graphs(9))
def test_samples_are_in_the_class(G):
    assert set(map(oracle.arcs, nxl.sample_dags(G, 20, seed=0))) <= set(class_of(G))


@pytest.mark.slow(except_first=6)
@pytest.mark.parametrize(
    "G",
    [
        parse("a-b a-c a-d d-e d-f e-f"),
        parse("a-b a-c b-c a-d b-d a-e b-e a-f"),
        parse("a-b b-c x-y a>x a>y z"),
        parse("a-b a-c b-c b-d c-d b-e c-e d-e b-f d-f e-f b-g e-g"),
        parse("a>b a-c b-c"),
        parse("a>b c>b c>d a-c a-d b-d a-e b-e c-e d-e a-f c-f"),
        *[
            with_true_arrows(nxl.random_chordal_graph(8, 18, seed=s), 2, s)[1]
            for s in range(6)
        ],
        *[grow_chordal(Random(seed), 9) for seed in range(8)],
    ],
)
def test_samples_are_uniform(G):
    members = class_of(G)
    seen = Counter(
        map(oracle.arcs, nxl.sample_dags(G, 2000 + 30 * len(members), seed=1))
    )
    assert seen.keys() == set(members)
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize(
    "source", [int, Random, np.random.default_rng, np.random.RandomState]
)
def test_seeds_with_weights_beyond_machine_integers(source):
    G = nx.complete_graph(200)  # 199! overflows a float
    G.remove_edge(0, 1)
    first, again, other = (
        [list(D.edges) for D in islice(nxl.sample_dags(G, seed=source(s)), 2)]
        for s in (1, 1, 2)
    )
    assert first == again != other


def test_the_number_of_samples():
    assert list(nxl.sample_dags(nx.path_graph(3), 0)) == []
    with pytest.raises(ValueError, match="k must be at least 0"):
        nxl.sample_dags(nx.path_graph(3), -1)
    with pytest.raises(TypeError, match="k must be an integer"):
        nxl.sample_dags(nx.path_graph(3), 2.5)
