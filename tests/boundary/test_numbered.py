import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse


@pytest.mark.parametrize(
    "call",
    [
        lambda G: nxl.intervention_results(G, "zz"),
        lambda G: nxl.design_score(G, ["zz"]),
        lambda G: nxl.design_score(G, [{"a", "zz"}]),
        lambda G: nxl.best_single_target(G, candidates=["zz"]),
        lambda G: nxl.is_essential_graph(G, ["zz"]),
    ],
)
def test_an_unknown_node(call):
    with pytest.raises(nx.NodeNotFound, match="'zz'"):
        call(parse("a-b"))


def test_a_string_is_a_collection_only_where_that_is_the_one_reading():
    assert nxl.design_score(parse("a-b c-d"), "ac") == 2
    with pytest.raises(TypeError, match=r"write \['ac'\]"):
        nxl.design_score(parse("a-b c-d ac"), "ac")


def test_both_arcs_of_a_freed_edge_get_its_attributes():
    G = nxl.essential_graph(nx.DiGraph([(1, 2, {"weight": 3})]))
    assert G[1][2] == G[2][1] == {"weight": 3}
    assert G[1][2] is not G[2][1]


def test_a_design_stands_for_its_experiments():
    D = nxl.sachs_dag()
    G = nxl.essential_graph(D)
    plan = nxl.passive_design(G, budget=2)
    assert nxl.design_score(G, plan) == plan.score
    after = nxl.essential_graph(nxl.worst_case_dag(G, plan), plan)
    assert len(list(nxl.directed_edges(after))) == plan.score
    assert nxl.passive_design(G, budget=None) == nxl.passive_design(G)


@pytest.mark.parametrize(
    "flags", [{0: False, 2: True}, [False, False, True], np.array([False, False, True])]
)
def test_flags_are_not_read_as_nodes(flags):
    G = nx.path_graph(3)
    with pytest.raises(TypeError, match="only those that are True"):
        nxl.apply_intervention(G, 1, changed=flags)
    with pytest.raises(TypeError, match="only those that are True"):
        nxl.passive_design(G, candidates=flags)
    assert (
        nxl.best_single_target(nx.Graph([(True, False)]), candidates=[False]) is False
    )
