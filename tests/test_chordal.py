import networkx as nx
import pytest
from hypothesis import given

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
