from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import class_of, parse, pdags


@given(pdags(8))
def test_every_witness_is_real(G):
    arcs = oracle.arcs(G)
    assume(not oracle.is_accepted(arcs))
    with pytest.raises(nxl.NotEssentialGraphError) as error:
        nxl.mec_size(G)
    nodes = error.value.witness
    ring, inside = set(pairwise([*nodes, nodes[0]])), oracle.arcs(G.subgraph(nodes))
    if "directed cycle" in str(error.value).replace("undirected", ""):
        assert ring <= arcs
        assert ring & oracle.arrows(arcs)
    elif len(nodes) == 3:
        a, b, c = nodes
        assert inside == {(a, b), (b, c), (c, b)}
    else:
        assert inside == oracle.arcs(nx.cycle_graph(nodes))


@given(pdags(7))
def test_every_advice_ends_in_an_accepted_graph(G):
    assume(not oracle.is_accepted(oracle.arcs(G)))
    with pytest.raises(nxl.NotEssentialGraphError) as error:
        nxl.mec_size(G)
    assert ("meek_closure(G)" in str(error.value)) == bool(dags := class_of(G))
    assert not dags or nxl.mec_size(nxl.meek_closure(G)) == len(dags)
    assert "repair_essential_graph(G)" in str(error.value)
    assert nxl.mec_size(nxl.repair_essential_graph(G)[0])


@pytest.mark.parametrize("function", [nxl.essential_graph, nxl.verifying_set])
@pytest.mark.parametrize(("graph", "witness"), [("a>b b>c c>a", "abc"), ("a-b", "ab")])
def test_a_dag_is_required(function, graph, witness):
    with pytest.raises(nxl.NotEssentialGraphError, match="Not a DAG") as error:
        function(parse(graph))
    assert error.value.witness == list(witness)


def test_no_dag_has_a_self_loop():
    G = parse("a>a a-b")
    assert list(nxl.all_dags(G)) == []
    assert not nxl.is_essential_graph(G)
    for function in nxl.meek_closure, nxl.consistent_extension:
        with pytest.raises(nx.NetworkXUnfeasible, match="'a' has a self-loop"):
            function(G)
