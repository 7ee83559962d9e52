from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import pytest
from hypothesis import given
from scipy.stats import chisquare

import nx_lazyiter as nxl

from . import oracle
from .graphs import dags, grow_chordal, parse, randoms, renamed

graphs = dags(9).map(nx.Graph)


def labelled_search(G, start):
    """LexBFS as first defined: visit the node with the largest label."""
    label = {v: [] for v in [*start, *G]}
    order = []
    while label:
        order.append(v := max(label, key=label.get))
        del label[v]
        for u in label.keys() & G[v]:
            label[u].append(-len(order))
    return order


@given(graphs, randoms)
def test_lex_bfs(G, random):
    start = list(random.choice(oracle.cliques(oracle.arcs(G), G)))
    assert nxl.lex_bfs(G, start) == labelled_search(G, start)


def test_lex_bfs_refuses_an_impossible_start():
    G = nx.path_graph(4)
    assert nxl.lex_bfs(G, [1, 0, 2]) == [1, 0, 2, 3]
    with pytest.raises(ValueError, match="visit 1 before 3"):
        nxl.lex_bfs(G, [0, 3])
    with pytest.raises(ValueError, match="repeats 0"):
        nxl.lex_bfs(G, [0, 0])
    with pytest.raises(nx.NodeNotFound):
        nxl.lex_bfs(G, [9])


@given(graphs, randoms)
def test_checking_an_ordering(G, random):
    order, arcs = random.sample(list(G), len(G)), oracle.arcs(G)
    later = [[u for u in order[i:] if u in G[v]] for i, v in enumerate(order)]
    wanted = all(oracle.is_clique(arcs, nodes) for nodes in later)
    assert nxl.is_perfect_elimination_ordering(G, order) == wanted
    if order:
        assert not nxl.is_perfect_elimination_ordering(G, order[1:])
        assert not nxl.is_perfect_elimination_ordering(G, [*order, order[0]])


@given(graphs)
def test_an_ordering_or_a_chordless_cycle(G):
    if oracle.is_chordal(oracle.arcs(G)):
        order = nxl.perfect_elimination_ordering(G)
        assert nxl.is_perfect_elimination_ordering(G, order)
        return
    for function in nxl.perfect_elimination_ordering, nxl.clique_tree, nxl.mec_size:
        with pytest.raises(nxl.NotEssentialGraphError) as error:
            function(G)
        cycle = error.value.witness
        assert len(cycle) >= 4
        assert oracle.arcs(G.subgraph(cycle)) == oracle.arcs(nx.cycle_graph(cycle))


@given(randoms)
def test_clique_tree(random):
    G = renamed(
        random, nx.disjoint_union(grow_chordal(random, 8, 5), grow_chordal(random, 2))
    )
    T, cliques = nxl.clique_tree(G), oracle.cliques(oracle.arcs(G), G)
    assert set(T) == {c for c in cliques if not any(c < other for other in cliques)}
    assert nx.is_forest(T)
    assert all(nx.is_connected(T.subgraph(c for c in T if v in c)) for v in G)
    assert all(s == a & b != set() for a, b, s in T.edges(data="separator"))


def test_arrows_are_refused():
    with pytest.raises(nx.NetworkXNotImplemented, match="'a' -> 'b'"):
        nxl.lex_bfs(parse("a>b"))


@pytest.mark.parametrize("n", [0, 1, 2, 5, 9])
def test_generator_at_every_density(n):
    for m in range(max(n - 1, 0), n * (n - 1) // 2 + 1):
        G = nxl.random_chordal_graph(n, m, seed=m)
        assert (list(G), G.number_of_edges()) == (list(range(n)), m)
        assert nx.is_chordal(G)
        assert nx.number_connected_components(G) == min(n, 1)
        assert nx.utils.graphs_equal(G, nxl.random_chordal_graph(n, m, seed=m))


def test_generator_follows_the_papers_process():
    chance = Counter({frozenset(): 1.0})
    for step in range(1, 7):  # four edges of a tree, then two more
        before, chance = chance, Counter()
        for arcs, p in before.items():
            pairs = (
                [(u, step) for u in range(step)]
                if step < 5
                else combinations(range(5), 2)
            )
            grown = [
                arcs | set(permutations(pair)) for pair in pairs if pair not in arcs
            ]
            grown = list(filter(oracle.is_chordal, grown))
            chance.update(dict.fromkeys(grown, p / len(grown)))
    draws = 6000
    seen = Counter(
        oracle.arcs(nxl.random_chordal_graph(5, 6, seed=s)) for s in range(draws)
    )
    assert seen.keys() <= chance.keys()
    test = chisquare([seen[g] for g in chance], [p * draws for p in chance.values()])
    assert test.pvalue > 0.001


@pytest.mark.parametrize(("n", "m"), [(4, 2), (4, 7), (-1, 0)])
def test_generator_refuses_impossible_sizes(n, m):
    with pytest.raises(ValueError, match=r"3 to 6 edges|at least 0"):
        nxl.random_chordal_graph(n, m)
