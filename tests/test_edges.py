import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import pdags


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
