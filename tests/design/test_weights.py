import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse


def test_a_misspelt_weight_gets_a_warning():
    with pytest.warns(
        UserWarning, match="No undirected edge has the attribute 'wroth'"
    ):
        assert nxl.design_score(nx.path_graph(3), [1], weight="wroth") == 2


def test_ways_to_give_weights():
    G = parse("a-b c-d e-f")
    G.edges["a", "b"]["w"], G.edges["d", "c"]["w"] = 0.1, 0.2
    assert nxl.design_score(G, "ac", weight="w") == 0.3
    assert nxl.design_score(G, "ace", weight="w") == 1.3
    score = nxl.design_score(G, "ace", weight={("b", "a"): 2, frozenset("cd"): 3})
    assert (score, type(score)) == (5, int)
