"""Other tools' objects, and the slips that people make with them."""

import pickle
import warnings

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl

from . import oracle
from .graphs import parse
from .test_pipelines import TRUTH, simulate


def test_a_mag_is_refused():
    from pgmpy.base import MAG

    mag = MAG([("a", "c", "-", ">"), ("b", "c", "-", ">")])
    for G in mag, nx.Graph(mag):
        for function in nxl.mec_size, nxl.meek_closure, nxl.repair_essential_graph:
            with pytest.raises(nx.NetworkXNotImplemented, match="marks"):
                function(G)


@pytest.mark.parametrize(
    "G",
    [
        nx.DiGraph([(0, 1), (1, 2, {"dir": "none"})]),
        nx.DiGraph([(0, 1, {"arrowhead": '"none"'})]),
        nx.DiGraph([(0, 1, {"edge_type": "--"})]),
        nx.Graph([(0, 1, {"dir": "forward"})]),
    ],
)
def test_marks_in_attributes_are_refused(G):
    with pytest.raises(nx.NetworkXNotImplemented, match="read_graph"):
        nxl.mec_size(G)


def test_marks_that_agree_with_the_arcs_are_harmless():
    G = parse("a-b b-c")
    nx.set_edge_attributes(G, "none", "dir")
    nx.set_edge_attributes(G, 7, "marks")
    assert nxl.mec_size(G) == 3
    assert nxl.mec_size(nxl.apply_intervention(G, "a", ["b"])) == 2


def test_pgmpys_multigraph():
    from pgmpy.base._base import _CoreGraph  # the base of PDAG in its next version

    G = _CoreGraph([("a", "c", "->"), ("c", "b", "<-"), ("b", "d", "--")])
    G.add_node("e")
    assert nx.utils.graphs_equal(nxl.meek_closure(G), parse("a>c b>c b-d e"))
    assert nxl.mec_size(nxl.apply_intervention(G, "d", [])) == 1
    with pytest.raises(nx.NetworkXNotImplemented, match="'a' and 'b'"):
        nxl.mec_size(_CoreGraph([("a", "b", "<>")]))


def test_causallearns_dag():
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.graph.NodeType import NodeType

    a, b = nodes = [GraphNode("a"), GraphNode("b")]
    a.set_node_type(NodeType.LATENT)
    D = Dag(nodes)
    D.add_directed_edge(a, b)
    G = nxl.from_causallearn(D)
    assert (list(G.edges), G.nodes["a"]) == ([("a", "b")], {"latent": True})
    with pytest.raises(TypeError, match="from_causallearn"):
        nxl.mec_size(D)


def test_causallearns_other_searches():
    from causallearn.search.ConstraintBased.FCI import fci
    from causallearn.search.ScoreBased.ExactSearch import bic_exact_search

    data = simulate(TRUTH, 3000, seed=0)
    result = fci(data.to_numpy(), show_progress=False)
    with pytest.raises(TypeError, match=r"PAG.*pc or ges"):
        nxl.from_causallearn(result)
    with pytest.raises(nxl.GraphFormatError, match="in place of FCI"):
        nxl.from_causallearn(result[0])
    result = bic_exact_search(data.to_numpy())
    with pytest.raises(TypeError, match=r"result\[0\], convention='networkx'"):
        nxl.from_causallearn(result)
    D = nxl.from_adjacency(result[0], convention="networkx", nodes=data)
    assert nxl.is_markov_equivalent(D, TRUTH)


def test_gadjid_takes_our_matrices():
    import gadjid

    for format in "sparse", "numpy":
        A, B = (
            nxl.to_adjacency(parse(text), convention="gadjid", format=format)
            for text in ("a>b b>c", "a-b b-c")
        )
        assert gadjid.shd(A, B)[1] == 2


@pytest.mark.parametrize("convention", ["causallearn", "pcalg_pag", "gadjid"])
def test_codes_read_as_weights_get_a_warning(convention):
    A = nxl.to_adjacency(parse("a>c b>c b-d"), convention=convention, format="list")
    with pytest.warns(UserWarning, match=f"convention=.*'{convention}'") as caught:
        nxl.from_adjacency(A, convention="networkx")
    assert caught[0].filename == __file__


def test_weights_get_none():
    with warnings.catch_warnings(action="error"):
        for cells in (1, 0), (1, 1), (2, 0), (-1, 0), (0.5, -1), (3, 0):
            G = nxl.from_adjacency(
                [[0, cells[0]], [cells[1], 0]], convention="networkx"
            )
            assert len(G.edges) == np.count_nonzero(cells)


def test_lingam_holds_only_arrows():
    assert nxl.to_adjacency(parse("a>b"), convention="lingam").tolist() == [
        [0, 0],
        [1, 0],
    ]
    with pytest.raises(nxl.GraphFormatError, match="'a', 'b'"):
        nxl.to_adjacency(parse("a-b"), convention="lingam")
    A = [[0, np.nan], [np.nan, 0]]
    G = nxl.from_adjacency(A, convention="lingam", bidirected="undirected")
    assert oracle.lines(oracle.arcs(G)) == {frozenset([0, 1])}


@pytest.mark.parametrize(
    "pick",
    [
        nxl.best_single_target,
        nxl.best_multi_target,
        nxl.identifying_experiments,
        nxl.passive_design,
        lambda G: list(nxl.active_learning(G, lambda v: [])),
    ],
)
def test_picking_a_latent_node_warns(pick):
    from pgmpy.base import PDAG

    for G in (
        nxl.parse_graph("pdag { a -- h -- b h [u] }"),
        PDAG([], [("a", "h"), ("h", "b")], latents=["h"]),
    ):
        with pytest.warns(UserWarning, match=r"'h' \(latent\)") as caught:
            pick(G)
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        pick(nxl.parse_graph("pdag { a -- h -- b a [u] }"))


def test_planning_on_a_dag_warns():
    with pytest.warns(UserWarning, match=r"essential_graph\(G\)"):
        assert not nxl.passive_design(nxl.sachs_dag(), budget=2).targets
    with warnings.catch_warnings(action="error"):  # the advice would change nothing
        nxl.passive_design(parse("a>c b>c"))


def test_a_design_stands_for_its_experiments():
    D = nxl.sachs_dag()
    G = nxl.essential_graph(D)
    plan = nxl.passive_design(G, budget=2)
    assert nxl.design_score(G, plan) == plan.score
    after = nxl.essential_graph(nxl.worst_case_dag(G, plan), plan)
    assert len(list(nxl.directed_edges(after))) == plan.score
    assert nxl.passive_design(G, budget=None) == nxl.passive_design(G)


@pytest.mark.parametrize(
    ("G", "advice"),
    [
        (np.zeros((2, 2)), "from_adjacency"),
        ([[0, 1], [0, 0]], "from_adjacency"),
        (nx.adjacency_matrix(nx.path_graph(2)), "from_adjacency"),
        ("graph.dot", "read_graph"),
        ((nx.Graph(), []), "first item"),
    ],
)
def test_what_is_no_graph_is_pointed_to_its_door(G, advice):
    with pytest.raises(TypeError, match=advice):
        nxl.mec_size(G)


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


def test_a_covariance_is_not_read_as_data():
    G, S = nx.path_graph(3), np.eye(3) + 1
    with pytest.raises(ValueError, match="Pass it as covariance="):
        nxl.possible_effects(G, 0, 2, S)
    assert {e.effect for e in nxl.possible_effects(G, 0, 2, covariance=S)} == {0, 0.5}


def test_a_misspelt_weight_gets_a_warning():
    with pytest.warns(
        UserWarning, match="No undirected edge has the attribute 'wroth'"
    ):
        assert nxl.design_score(nx.path_graph(3), [1], weight="wroth") == 2


def test_a_plan_is_stored_as_its_fields():
    plan = nxl.passive_design(nx.path_graph(3), budget=1)
    bare = nxl.Design(**vars(plan))
    for record, words in (plan, "at least 2 of 2 edges"), (bare, "scores 2"):
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            loaded = pickle.loads(pickle.dumps(record, protocol))
            assert loaded == plan
            assert words in loaded._repr_html_()
