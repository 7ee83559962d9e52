from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.support.memo import Memo

from .graphs import class_of, classes, digraph, fewer, randoms, with_true_arrows


@given(classes())
def test_probabilities(G):
    dags = [digraph(G, dag) for dag in class_of(G)]
    arrows = Counter(arc for D in dags for arc in D.edges)
    assert nxl.edge_probabilities(G) == {
        a: Fraction(k, len(dags)) for a, k in arrows.items()
    }
    paths = Counter((u, v) for D in dags for u in D for v in nx.descendants(D, u))
    for v in G:
        below = [(u, Fraction(paths[v, u], len(dags))) for u in G if u != v]
        above = [(u, Fraction(paths[u, v], len(dags))) for u in G if u != v]
        assert list(nxl.descendant_probabilities(G, v).items()) == below
        assert list(nxl.ancestor_probabilities(G, v).items()) == above


@pytest.mark.parametrize("known", [0, 6])
def test_probabilities_on_a_larger_graph(known):
    _, G = with_true_arrows(nxl.random_chordal_graph(40, 300, seed=1), known, seed=1)
    size, shares = nxl.mec_size(G), nxl.edge_probabilities(G)
    for edge in list(nxl.undirected_edges(G))[::7]:
        assert shares[edge] * size == nxl.mec_size(
            nxl.add_knowledge(G, required=[edge])
        )
    above = nxl.ancestor_probabilities(G, 39)
    assert all(nxl.descendant_probabilities(G, u)[39] == above[u] for u in above)


@fewer
@given(randoms)
def test_tangled_arrows_against_a_count_for_each_edge(random):
    G = nx.complete_graph(9)
    G.add_edges_from([(0, 9), (1, 9), (0, 10)])
    tiers = random.choice([[], [[0, 1], [2, 3, 4]]])
    arrows = random.sample(list(combinations(range(9), 2)), random.randint(2, 9))
    G = nxl.add_knowledge(G, required=arrows, tiers=tiers)
    size, shares = nxl.mec_size(G), nxl.edge_probabilities(G)
    for edge in nxl.undirected_edges(G):
        assert shares[edge] * size == nxl.mec_size(
            nxl.add_knowledge(G, required=[edge])
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Memo, "BYTES", 3000)  # too little for the tables of all pairs
        assert nxl.edge_probabilities(G) == shares


def test_a_large_clique_needs_no_listing():
    G = nx.lollipop_graph(60, 1)
    assert nxl.ancestor_probabilities(G, 0)[60] == Fraction(1, 61)
    assert nxl.descendant_probabilities(G, 0)[60] == Fraction(30, 61)
