from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import classes
from tests.searches import TRUTH, causallearn_pc, simulate


@given(classes())
def test_a_matrix_of_end_marks_without_causallearn_itself(G):
    G = nx.convert_node_labels_to_integers(G)
    marks = np.zeros((len(G), len(G)), dtype=int)
    for u, v in G.edges:
        marks[u, v] = -1  # a tail at u
        if not G.has_edge(v, u):
            marks[v, u] = 1  # an arrowhead at v
    nodes = [SimpleNamespace(get_name=lambda v=v: v, get_node_type=str) for v in G]
    graph = SimpleNamespace(graph=marks, get_nodes=nodes.copy, get_node_names=list)
    assert oracle.arcs(nxl.from_causallearn(graph)) == oracle.arcs(G)


def test_causallearn_prints_tetrad_text():
    found = causallearn_pc(simulate(TRUTH, 3000, seed=0)).G
    assert nx.utils.graphs_equal(
        nxl.parse_tetrad(str(found)), nxl.from_causallearn(found)
    )
    with pytest.raises(TypeError, match="from_adjacency"):
        nxl.from_causallearn(found.graph)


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
