"""Other tools' objects, and the slips that people make with them."""

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse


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
