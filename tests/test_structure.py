"""Edge helpers, Meek's rules and essential graphs."""

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, dags, digraph, parse, pdags, randoms, some_experiments


@given(pdags())
def test_edge_helpers(G):
    arcs = oracle.arcs(G)
    arrows, lines = list(nxl.directed_edges(G)), list(nxl.undirected_edges(G))
    assert set(arrows) == oracle.arrows(arcs)
    assert set(map(frozenset, lines)) == oracle.lines(arcs)
    assert len(arrows) + 2 * len(lines) == len(arcs)
    colliders = [(frozenset((a, b)), c) for a, c, b in nxl.v_structures(G)]
    assert len(colliders) == len(set(colliders))
    assert set(colliders) == oracle.colliders(arcs)
    assert set(map(frozenset, nxl.chain_components(G))) == oracle.components(arcs, G)
    assert nx.utils.graphs_equal(nxl.from_edges(arrows, lines, G), G)


@pytest.mark.parametrize(
    ("directed", "undirected", "cause"),
    [
        ([(1, 2), (2, 1)], [], "directed both ways"),
        ([(1, 2)], [(2, 1)], "both directed and undirected"),
        ([], [(1, 1)], "self-loop"),
        ([(1, 2, 3)], [], "pair of nodes"),
    ],
)
def test_from_edges_refuses(directed, undirected, cause):
    with pytest.raises(ValueError, match=cause):
        nxl.from_edges(directed, undirected)


def pattern(rule, x, y, a, b=None):
    """The arrows, the other lines and the missing edge that a rule asks for."""
    return {
        1: ([(a, x)], [], (a, y)),
        2: ([(x, a), (a, y)], [], ()),
        3: ([(a, y), (b, y)], [(x, a), (x, b)], (a, b)),
        4: ([(a, b), (b, y)], [(x, a), (x, b)], (a, y)),
    }[rule]


def replay(G):
    """Check each step of the rules; return the final arcs and the rules used."""
    arcs, rules = oracle.arcs(G), set()
    for rule, (x, y), witness in nxl.meek_steps(G):
        arrows, lines, missing = pattern(rule, x, y, *witness)
        assert set(arrows) <= oracle.arrows(arcs)
        assert set(map(frozenset, [(x, y), *lines])) <= oracle.lines(arcs)
        assert frozenset(missing) not in oracle.skeleton(arcs)
        arcs -= {(y, x)}
        rules.add(rule)
    return arcs, rules


@given(pdags())
def test_closure_and_extension(G):
    if not (members := class_of(G)):
        for function in nxl.meek_closure, nxl.meek_steps, nxl.consistent_extension:
            with pytest.raises(nx.NetworkXUnfeasible):
                function(G)
        return
    assert oracle.arcs(nxl.consistent_extension(G)) in members
    assert oracle.arcs(nxl.meek_closure(G)) == replay(G)[0] == oracle.union(members)


@pytest.mark.parametrize(
    ("rule", "graph"),
    [
        (1, "a>x x-y"),
        (2, "x>a a>y x-y"),
        (3, "a>y b>y x-a x-b x-y"),
        (4, "a>b b>y x-a x-b x-y"),
        (4, "b>a a>y x-a x-b x-y"),
    ],
)
def test_each_rule_alone(rule, graph):
    G = parse(graph)
    assert replay(G) == (oracle.arcs(G) - {("y", "x")}, {rule})


@given(dags(), randoms)
def test_essential_graph(D, random):
    experiments = some_experiments(random, D)
    members = oracle.equivalents(oracle.arcs(D), experiments)
    G = nxl.essential_graph(D, experiments)
    assert list(G) == list(D)
    assert oracle.arcs(G) == oracle.union(members)
    assert nxl.is_essential_graph(G, experiments)
    other = random.choice(oracle.equivalents(oracle.arcs(D)))
    same = nxl.is_markov_equivalent(D, digraph(list(D)[::-1], other), experiments)
    assert same == (other in members)


@given(pdags(6), randoms)
def test_is_essential_graph(G, random):
    experiments = some_experiments(random, G)
    wanted = any(
        oracle.union(oracle.equivalents(dag, experiments)) == oracle.arcs(G)
        for dag in class_of(G)[:1]
    )
    assert nxl.is_essential_graph(G, experiments) == wanted


@pytest.mark.parametrize("other", ["a>b c>b", "a>b b>c d", "a>b a>c"])
def test_different_classes(other):
    assert not nxl.is_markov_equivalent(parse("a>b b>c"), parse(other))


def test_a_tuple_is_a_node_if_the_graph_has_it():
    D = nx.DiGraph([(1, 2), ((1, 2), 3)])
    assert list(nxl.undirected_edges(nxl.essential_graph(D, [(1, 2)]))) == [(1, 2)]
    assert list(nxl.undirected_edges(nxl.essential_graph(D, [(2, 3)]))) == []
