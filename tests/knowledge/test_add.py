import math
import pickle

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import (
    class_of,
    closed_graphs,
    parse,
    pdags,
    randoms,
    some_knowledge,
)


@given(closed_graphs(7) | pdags(6), randoms)
def test_against_the_oracle(G, random):
    assume(dags := class_of(G))
    for _ in range(4):
        required, forbidden, tiers = said = some_knowledge(random, G)
        if agreeing := [dag for dag in dags if oracle.agrees(dag, *said)]:
            H = nxl.add_knowledge(
                G, nxl.Knowledge(required), forbidden=forbidden, tiers=tiers
            )
            assert oracle.arcs(H) == oracle.union(agreeing)
            assert nxl.mec_size(H) == len(agreeing)
            continue
        with pytest.raises(nxl.KnowledgeConflictError) as error:
            nxl.add_knowledge(G, nxl.Knowledge(*said))
        conflict = pickle.loads(pickle.dumps(error.value)).conflict
        assert not any(dag >= set(conflict) for dag in dags)
        for u, v in conflict:
            assert any(dag >= set(conflict) - {(u, v)} for dag in dags)
            assert (u, v) in required or not oracle.agrees({(v, u)}, (), *said[1:])
            assert all(repr(end) in str(error.value) for end in (u, v))
        is_possible = oracle.is_acyclic(required) and oracle.agrees(
            set(required), *said
        )
        assert ("repair_essential_graph" in str(error.value)) == is_possible


def test_an_arrow_in_a_triangle():
    G = parse("a>b a-c b-c")
    assert (nxl.mec_size(G), nxl.best_single_target(G)) == (3, "c")
    assert nxl.target_scores(G) == {"a": 1, "b": 1, "c": 2}
    assert not nxl.is_essential_graph(G)


def test_sachs_once_raf_causes_mek():
    G = nxl.essential_graph(nxl.sachs_dag())
    H = nxl.add_knowledge(G, required=[("Raf", "Mek")])
    assert (nxl.mec_size(H), len(list(nxl.undirected_edges(H)))) == (120, 12)
    assert [nxl.passive_design(H, budget=k).score for k in (1, 2, 3)] == [5, 9, 11]


def test_large_cliques():
    G, orders = nx.complete_graph(40), math.factorial(40)
    pairs = nxl.add_knowledge(G, required=[(v, v + 1) for v in range(0, 40, 2)])
    assert nxl.mec_size(pairs) == orders // 2**20
    assert nxl.passive_design(pairs).cost == 38
    assert len(nxl.identifying_experiments(pairs)) == 5
    star = nxl.add_knowledge(G, tiers=[[0], range(1, 31)])
    assert nxl.mec_size(star) == orders // 31
    assert nxl.design_score(star, [39], "mec_size") == math.factorial(39) // 31
    D = next(nxl.sample_dags(star, seed=0))
    assert nx.is_directed_acyclic_graph(D)
    assert set(D[0]) >= set(range(1, 31))


def test_a_star_matches_nodes_of_any_type():
    assert nxl.mec_size(nxl.add_knowledge(nx.path_graph(3), forbidden=[("*", 0)])) == 1
    mixed = nxl.add_knowledge(nx.Graph([("x", 10), ("x", "1a")]), tiers=[["x"], ["1*"]])
    assert list(mixed.edges) == [("x", 10), ("x", "1a")]


def test_all_unknown_names_are_listed_with_their_place():
    K = nxl.Knowledge([("A", "b")], [("b", "q*")], [["A"], range(30)])
    with pytest.raises(nx.NodeNotFound) as error:
        nxl.add_knowledge(parse("a-b"), K)
    first, second, *others = str(error.value).splitlines()
    assert first == (
        "In the knowledge's required arrows and tiers: Node 'A' is not in the graph. "
        "Did you mean 'a'?"
    )
    assert second.endswith("forbidden arrows: No node of the graph matches 'q*'.")
    assert len(others) == 30
