import warnings

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests.graphs import class_of, classes, digraph, parse, randoms


@pytest.mark.parametrize(
    ("parents", "error", "cause"),
    [
        (["a", "c"], ValueError, "'a', 'c'.* new v-structure"),
        (["d"], ValueError, "'d'.* known child"),
        (["e"], ValueError, "'e'.* not adjacent"),
        (["b"], ValueError, "'b'.* not adjacent"),
        (["z"], nx.NodeNotFound, "'z'"),
        ("ax", TypeError, r"write \['ax'\]"),
        (7, TypeError, r"write \[7\]"),
    ],
)
def test_impossible_parents(parents, error, cause):
    with pytest.raises(error, match=cause):
        nxl.apply_intervention(parse("a-b b-c b>d e>d"), "b", parents)


@given(classes(), randoms)
def test_a_labs_report(G, random):
    assume(len(G))
    D, v = digraph(G, random.choice(class_of(G))), random.choice(list(G))
    wanted, below = nxl.apply_intervention(G, v, D.pred[v]), nx.descendants(D, v)
    with warnings.catch_warnings(action="error"):
        for changed in below, [v, *D[v]]:
            assert nx.utils.graphs_equal(
                nxl.apply_intervention(G, v, changed=changed), wanted
            )
    for u in set(G) - below - {v, *G[v]}:
        with pytest.warns(UserWarning, match="cannot be downstream"):
            found = nxl.apply_intervention(G, v, changed=[*below, u])
        assert nx.utils.graphs_equal(found, wanted)
    reports = nxl.active_learning(G, lambda u: nx.descendants(D, u), report="changed")
    assert [s[:2] for s in reports] == [s[:2] for s in nxl.active_learning(G, D)]


@pytest.mark.parametrize(
    ("graph", "changed", "clash"),
    [
        ("a-b b-c", [], "'a', 'c'"),
        ("a>c a-b b-c", ["a"], "'a' -> 'c'"),
    ],
)
def test_a_report_that_no_dag_allows(graph, changed, clash):
    with pytest.raises(ValueError, match=f"{clash}.*weak effect may have been missed"):
        nxl.apply_intervention(parse(graph), "b", changed=changed)


def test_a_known_child_that_stays_silent_only_warns():
    G = parse("a-b b>c d>c")
    with pytest.warns(UserWarning, match="'c' did not respond.*from 'b', which stays"):
        found = nxl.apply_intervention(G, "b", changed=["a"])
    assert set(found.edges) == {("b", "a"), ("b", "c"), ("d", "c")}
