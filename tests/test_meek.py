import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, parse, pdags


@pytest.mark.parametrize(
    ("graph", "dags", "closure"),
    [
        pytest.param("a-b b-c c-d e>d", 1, "e>d d>c c>b b>a", id="rules repeat"),
        pytest.param(
            "x-y x-u x-v u-v u>y v>y", 8, "x-y x-u x-v u-v u>y v>y", id="not rule 3"
        ),
        pytest.param("a-b a-c a-d d>c c>b", 3, "a>b a-c a-d d>c c>b", id="rule 4"),
        pytest.param("a>c b>c c-d", 1, "a>c b>c c>d", id="no new v-structure"),
        pytest.param("a>b b-c", 1, "a>b b>c", id="rule 1"),
        pytest.param("a>b a-c b-c", 3, "a>b a-c b-c", id="knowledge in a triangle"),
        pytest.param("a-b a-c b-c d", 6, "a-b a-c b-c d", id="isolated node"),
        pytest.param("a>c b>c b-d", 2, "a>c b>c b-d", id="not its own transpose"),
    ],
)
def test_extendable(graph, dags, closure):
    G = parse(graph)
    assert len(list(nxl.all_dags(G))) == dags
    assert nx.utils.graphs_equal(nxl.meek_closure(G), parse(closure))


@pytest.mark.parametrize("graph", ["a>b b>c c>d d>a", "a>b d>c b-c", "a-b b-c c-d d-a"])
def test_not_extendable(graph):
    G = parse(graph + " z>a z>b z>c z>d y-z")
    assert list(nxl.all_dags(parse(graph))) == list(nxl.all_dags(G)) == []
    for function in nxl.meek_closure, nxl.meek_steps, nxl.consistent_extension:
        with pytest.raises(nx.NetworkXUnfeasible, match=r" 'a', 'b', 'c', 'd' \w"):
            function(G)
    with pytest.raises(nxl.NotEssentialGraphError):
        nxl.mec_size(parse(graph))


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
