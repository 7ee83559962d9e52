"""Adding knowledge to a graph, its conflicts, and repairs that honour it."""

import dataclasses
import math
import pickle
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl

from . import oracle
from .graphs import (
    DATA,
    chordal_file,
    class_of,
    closed_graphs,
    needs_data,
    parse,
    pdags,
    randoms,
    some,
    with_true_arrows,
)
from .test_pipelines import causallearn_pc


def some_knowledge(random, G):
    pairs = list(permutations(G, 2))
    edges = [(u, v) for u, v in pairs if G.has_edge(u, v) or G.has_edge(v, u)]
    nodes = some(random, G, random.choice([0, 5]))
    return (
        some(random, random.choice([edges, edges, edges, pairs]), 3),
        some(random, random.choice([edges, pairs]), 3),
        [nodes[:1], nodes[1:3], nodes[3:]],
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


@given(pdags(7) | closed_graphs(7), randoms)
def test_a_repair_is_accepted_and_agrees(G, random):
    required, *_ = said = some_knowledge(random, G)
    K = nxl.Knowledge(*said)
    if not (oracle.is_acyclic(required) and oracle.agrees(set(required), *said)):
        with pytest.raises(nxl.KnowledgeConflictError, match="contradicts itself"):
            nxl.repair_essential_graph(G, knowledge=K)
        return
    H, changes = nxl.repair_essential_graph(G, knowledge=K)
    dags, old, new = class_of(H), oracle.arcs(G), oracle.arcs(H)
    assert nxl.mec_size(H) == len(dags)
    assert dags
    assert set(dags) == {
        d for d in oracle.equivalents(dags[0]) if oracle.agrees(d, *said)
    }
    assert {frozenset(c[:2]) for c in changes} == oracle.skeleton(old ^ new)
    assert oracle.skeleton(new) <= oracle.skeleton(old | set(required))
    if nxl.is_essential_graph(G) and any(oracle.agrees(d, *said) for d in class_of(G)):
        assert new == oracle.arcs(nxl.add_knowledge(G, K))


@pytest.mark.parametrize(
    ("graph", "said", "changes"),
    [
        ("a b", {"required": ["ab"]}, [("a", "b", None, "->")]),
        ("a-b", {"forbidden": ["ab", "ba"]}, [("a", "b", "--", None)]),
        (
            "a>b c>b",
            {"required": ["ba"]},
            [("a", "b", "->", "<-"), ("b", "c", "<-", "--")],
        ),
        (
            "a>b b>c c>a",
            {"forbidden": ["ba", "cb", "ac"]},
            [("a", "b", "->", None)],
        ),
    ],
)
def test_a_repair_lists_its_changes(graph, said, changes):
    K = nxl.Knowledge(**said)
    assert nxl.repair_essential_graph(parse(graph), knowledge=K)[1] == changes


@pytest.mark.parametrize(
    ("graph", "said", "words"),
    [
        (
            "a-b b-c",
            {"required": ["ab", "cb"]},
            "'a' -> 'b' is required; 'c' -> 'b' is required. That would make a new "
            "v-structure, 'a' -> 'b' <- 'c'",
        ),
        ("a-b c", {"required": ["ac"]}, "no edge between 'a' and 'c'"),
        (
            "a>b c>b",
            {"forbidden": ["ab"]},
            "is forbidden. But the graph has 'a' -> 'b'",
        ),
        ("a>b c>b", {"tiers": ["b", "a"]}, "'b' is in an earlier tier than 'a'"),
        ("a-b", {"forbidden": ["ab", "ba"]}, "has an edge between 'a' and 'b'"),
        ("a-b b-c a-c", {"forbidden": ["ab", "bc", "ca"]}, "directed cycle through"),
        ("a-b b-c c-d", {"required": ["ab", "dc"]}, "every way to orient the other"),
        ("a-b", {"required": ["ab"], "forbidden": ["ab"]}, "itself.*withdraw"),
        ("a-b", {"required": ["aa"]}, "itself: 'a' -> 'a' is required"),
        ("a1-b b-a2", {"required": [("a*", "b")]}, r"'a\*' -> 'b' is required"),
    ],
)
def test_a_conflict_is_told_in_the_users_statements(graph, said, words):
    with pytest.raises(nx.NetworkXUnfeasible, match=words):
        nxl.add_knowledge(parse(graph), **said)


def test_a_graph_that_no_dag_fits():
    with pytest.raises(nxl.NotEssentialGraphError, match=r"chord.*\(G, knowledge=K\)"):
        nxl.add_knowledge(nx.cycle_graph(4), required=[(0, 1)])


@pytest.mark.parametrize(
    ("said", "error", "words"),
    [
        ({"required": [("raf", "Mek")]}, nx.NodeNotFound, "'raf'.*Did you mean 'Raf'"),
        ({"forbidden": [("Raf", "Mekk")]}, nx.NodeNotFound, "Did you mean 'Mek'"),
        ({"tiers": [["X*"], ["Raf"]]}, nx.NodeNotFound, r"matches 'X\*'"),
        ({"tiers": [["P*"], ["PKA"]]}, ValueError, "'PKA' is in two tiers"),
        ({"tiers": [["PKA"], ["PKA"]]}, ValueError, "'PKA' is in two tiers"),
        ({"tiers": ["Raf", "Mek"]}, TypeError, r"write \['Raf'\]"),
        ({"tiers": {("Raf",), ("Mek",)}}, TypeError, "earliest first, not set"),
        ({"required": ("Raf", "Mek")}, ValueError, r"\[\(cause, effect\)\]"),
        ({"required": [{"Raf", "Mek"}]}, ValueError, "must list pairs"),
        ({"knowledge": [("Raf", "Mek")]}, TypeError, r"Knowledge\(required="),
    ],
)
def test_bad_knowledge(said, error, words):
    with pytest.raises(error, match=words):
        nxl.add_knowledge(nxl.essential_graph(nxl.sachs_dag()), **said)


def test_knowledge_is_a_frozen_record():
    K = nxl.Knowledge(iter(["ab", "bc"]), tiers=[["a"], iter("bc")])
    same = nxl.Knowledge([["b", "c"], ("a", "b")], (), [{"a"}, {"c", "b"}])
    assert len({K, same, pickle.loads(pickle.dumps(K))}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        K.required = ()


def test_two_lists_of_tiers_are_two_orders():
    H = nxl.add_knowledge(
        parse("a-b b-c a-c"), nxl.Knowledge(tiers=["a", "b"]), tiers=["c", "b"]
    )
    assert nx.utils.graphs_equal(H, parse("a>b c>b a-c"))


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


def test_a_zigzag_splits_in_neither_way():
    arrows = [(v, u) for v in range(0, 14, 2) for u in (v - 1, v + 1) if u >= 0]
    G = nxl.add_knowledge(nx.complete_graph(14), required=arrows)
    assert nxl.mec_size(G) == 199_360_981  # Euler's zigzag number


def test_undirected_edges_that_form_a_cycle_of_five():
    G = parse("a-b a>c b>c a>x b-x c-x b>y a-y c-y")
    assert oracle.is_accepted(oracle.arcs(G))
    assert len(nxl.identifying_experiments(G)) == 2
    assert nxl.passive_design(G).cost == 3


@given(randoms)
def test_the_cheapest_cover_of_a_larger_graph(random):
    G = nxl.random_chordal_graph(14, random.randint(25, 80), seed=random)
    _, H = with_true_arrows(G, random.randint(1, 8), random.randrange(99))
    costs = {v: random.randint(0, 5) for v in H}
    apart = nx.complement(nx.Graph(nxl.undirected_edges(H)))
    nx.set_node_attributes(apart, costs, "cost")
    cheapest = sum(map(costs.get, apart)) - nx.max_weight_clique(apart, "cost")[1]
    design = nxl.passive_design(H, costs)
    assert design.cost == cheapest
    assert all(set(edge) & design.targets for edge in nxl.undirected_edges(H))


def check_both_directions_add_up(G, seed):
    _, H = with_true_arrows(G, 10, seed)
    edges = list(nxl.undirected_edges(H))
    for edge in edges[:: len(edges) // 2 + 1]:
        halves = (nxl.add_knowledge(H, required=[a]) for a in (edge, edge[::-1]))
        assert sum(map(nxl.mec_size, halves)) == nxl.mec_size(H)


@pytest.mark.parametrize(("n", "m"), [(60, 900), (150, 2000), (3000, 9000)])
def test_both_directions_add_up(n, m):
    check_both_directions_add_up(nxl.random_chordal_graph(n, m, seed=0), seed=0)


@needs_data
@pytest.mark.parametrize("name", ["interval-n256", "peo-n1024-2", "subtree-n256-2logn"])
def test_both_directions_add_up_on_reference_graphs(name):
    check_both_directions_add_up(chordal_file(f"{name}.gr.gz"), seed=1)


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


@needs_data
@pytest.mark.parametrize("name", ["airfoil", "sachs", "sachs.tiers"])
def test_a_real_study_from_data_to_a_plan(name):
    data = pd.read_csv(DATA / "studies" / f"{name.split('.')[0]}.txt", sep="\t")
    if name == "sachs":
        data = data[data.iloc[:, 12:].sum(axis=1) == 0].iloc[:, :11]
    elif name == "sachs.tiers":  # the conditions are collinear without a little noise
        data = data + 0.01 * np.random.default_rng(0).normal(size=data.shape)
    found = nxl.from_causallearn(causallearn_pc(data, 0.01), bidirected="undirected")
    K = nxl.read_knowledge(DATA / "studies" / f"{name}.knowledge.txt")
    with pytest.raises(nx.NetworkXException, match=r"\(G, knowledge=K\)"):
        nxl.add_knowledge(found, K)
    for knowledge in None, K:
        G, _ = nxl.repair_essential_graph(found, knowledge=knowledge)
        dags = class_of(G)
        design = nxl.passive_design(G, budget=1)
        best = max(oracle.score(dags, [{v}], "oriented_edges", "worst") for v in G)
        assert (nxl.mec_size(G), design.score, design.optimal) == (
            len(dags),
            best,
            True,
        )
    assert all(oracle.agrees(dag, K.required, K.forbidden, K.tiers) for dag in dags)
