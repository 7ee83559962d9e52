import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse


@pytest.mark.parametrize(
    ("graph", "said", "words"),
    [
        (
            "a-b b-c",
            {"required": ["ab", "cb"]},
            "'a' -> 'b' is required; 'c' -> 'b' is required. That would make a new "
            "v-structure, 'a' -> 'b' <- 'c'",
        ),
        ("a-b c", {"required": ["ac"]}, "no edge between 'a' and 'c'"),
        (
            "a>b c>b",
            {"forbidden": ["ab"]},
            "is forbidden. But the graph has 'a' -> 'b'",
        ),
        ("a>b c>b", {"tiers": ["b", "a"]}, "'b' is in an earlier tier than 'a'"),
        ("a-b", {"forbidden": ["ab", "ba"]}, "has an edge between 'a' and 'b'"),
        ("a-b b-c a-c", {"forbidden": ["ab", "bc", "ca"]}, "directed cycle through"),
        ("a-b b-c c-d", {"required": ["ab", "dc"]}, "every way to orient the other"),
        ("a-b", {"required": ["ab"], "forbidden": ["ab"]}, "itself.*withdraw"),
        ("a-b", {"required": ["aa"]}, "itself: 'a' -> 'a' is required"),
        ("a1-b b-a2", {"required": [("a*", "b")]}, r"'a\*' -> 'b' is required"),
    ],
)
def test_a_conflict_is_told_in_the_users_statements(graph, said, words):
    with pytest.raises(nx.NetworkXUnfeasible, match=words):
        nxl.add_knowledge(parse(graph), **said)


def test_a_graph_that_no_dag_fits():
    with pytest.raises(nxl.NotEssentialGraphError, match=r"chord.*\(G, knowledge=K\)"):
        nxl.add_knowledge(nx.cycle_graph(4), required=[(0, 1)])
