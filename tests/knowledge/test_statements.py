from itertools import combinations, permutations

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import class_of, closed_graphs, parse, randoms, some, some_knowledge


def test_two_lists_of_tiers_are_two_orders():
    H = nxl.add_knowledge(
        parse("a-b b-c a-c"), nxl.Knowledge(tiers=["a", "b"]), tiers=["c", "b"]
    )
    assert nx.utils.graphs_equal(H, parse("a>b c>b a-c"))


@given(closed_graphs(6), randoms)
def test_causallearns_knowledge(G, random):
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

    G = nx.relabel_nodes(G, {v: f"{'xy'[i % 2]}{i}" for i, v in enumerate(G)})
    assume(len(G) > 1)
    node, K = {v: GraphNode(v) for v in G}, BackgroundKnowledge()
    required, forbidden, tiers = some_knowledge(random, G)
    for u, v in required[:1]:
        K.add_required_by_node(node[u], node[v])
    for u, v in forbidden[:1]:
        K.add_forbidden_by_node(node[u], node[v])
    for i, tier in enumerate(tiers):
        for v in tier:
            K.add_node_to_tier(node[v], 2 * i)
    for extra in some(random, range(3), 1):
        if extra == 0:
            K.add_forbidden_by_pattern("x", "y.*")
        elif extra == 1:
            K.add_required_by_pattern("x0", "y[01]")
        else:
            K.forbid_within_tier(2)
    pairs = list(permutations(G, 2))
    required = [(u, v) for u, v in pairs if K.is_required(node[u], node[v])]
    forbidden = [(u, v) for u, v in pairs if K.is_forbidden(node[u], node[v])]
    if dags := [d for d in class_of(G) if oracle.agrees(d, required, forbidden)]:
        assert oracle.arcs(nxl.add_knowledge(G, K)) == oracle.union(dags)
    else:
        with pytest.raises(nxl.KnowledgeConflictError):
            nxl.add_knowledge(G, K)


def test_pgmpys_knowledge():
    from pgmpy.causal_discovery import ExpertKnowledge

    G = nx.complete_graph("abcd")
    K = ExpertKnowledge([("b", "a")], [("c", "b")], [["a"], ["d"]])
    assert set(nxl.directed_edges(nxl.add_knowledge(G, K))) == {
        ("a", "b"),
        ("c", "b"),
        ("a", "d"),
    }
    assert nxl.mec_size(nxl.add_knowledge(G, ExpertKnowledge())) == 24
    forwards = list(combinations("abcd", 2))
    K = ExpertKnowledge(search_space=[*forwards, ("b", "a")])
    assert list(nxl.undirected_edges(nxl.add_knowledge(G, K))) == [("a", "b")]
    K = ExpertKnowledge(search_space=forwards[1:])
    with pytest.raises(nxl.KnowledgeConflictError, match="outside the search space"):
        nxl.add_knowledge(G, K)
    assert ("a", "b", "--", None) in nxl.repair_essential_graph(G, knowledge=K)[1]
    K.orientation_fn = max  # as a later pgmpy has
    with pytest.raises(ValueError, match="sets orientation_fn"):
        nxl.add_knowledge(G, K)
