import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, closed_graphs, dags, parse, pdags, randoms, some_knowledge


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


def mark(arcs, u, v):
    return "--" if {(u, v), (v, u)} <= arcs else "->" if (u, v) in arcs else "<-"


@given(pdags())
def test_any_graph_becomes_essential(G):
    H, changes = nxl.repair_essential_graph(G)
    old, new = oracle.arcs(G), oracle.arcs(H)
    assert list(H) == list(G)
    assert oracle.skeleton(new) == oracle.skeleton(old)
    assert oracle.union(oracle.equivalents(class_of(H)[0])) == new
    assert {frozenset(c[:2]) for c in changes} == oracle.skeleton(old ^ new)
    assert len(changes) == len(oracle.skeleton(old ^ new))
    assert all(c[2:] == (mark(old, *c[:2]), mark(new, *c[:2])) for c in changes)
    if class_of(G):
        assert oracle.colliders(new) == oracle.colliders(old)


@given(dags())
def test_an_essential_graph_comes_back_unchanged(D):
    G = nxl.essential_graph(D)
    H, changes = nxl.repair_essential_graph(G)
    assert nx.utils.graphs_equal(G, H)
    assert changes == []


@pytest.mark.parametrize(
    ("graph", "kept", "total"),
    [
        ("a>b d>c b-c", 0, 1),
        ("a-b b-c c-d d-a", 0, 1),
        ("a>b b>c c>a x>y z>y y>w", 1, 1),
        ("a>b b>c c>a x>a y>a", 3, 3),  # only an arrow of the cycle gives way
    ],
)
def test_v_structures_are_spared(graph, kept, total):
    G = parse(graph)
    found = set(nxl.v_structures(nxl.repair_essential_graph(G)[0]))
    assert (len(found & set(nxl.v_structures(G))), len(found)) == (kept, total)


def test_a_self_loop_is_removed_and_listed():
    H, changes = nxl.repair_essential_graph(parse("a>a a-b"))
    assert nx.utils.graphs_equal(H, parse("a-b"))
    assert changes == [("a", "a", "->", None)]
