import dataclasses
import pickle

import networkx as nx
import pytest

import nx_lazyiter as nxl


@pytest.mark.parametrize(
    ("said", "error", "words"),
    [
        ({"required": [("raf", "Mek")]}, nx.NodeNotFound, "'raf'.*Did you mean 'Raf'"),
        ({"forbidden": [("Raf", "Mekk")]}, nx.NodeNotFound, "Did you mean 'Mek'"),
        ({"tiers": [["X*"], ["Raf"]]}, nx.NodeNotFound, r"matches 'X\*'"),
        ({"tiers": [["P*"], ["PKA"]]}, ValueError, "'PKA' is in two tiers"),
        ({"tiers": [["PKA"], ["PKA"]]}, ValueError, "'PKA' is in two tiers"),
        ({"tiers": ["Raf", "Mek"]}, TypeError, r"write \['Raf'\]"),
        ({"tiers": {("Raf",), ("Mek",)}}, TypeError, "earliest first, not set"),
        ({"required": ("Raf", "Mek")}, ValueError, r"\[\(cause, effect\)\]"),
        ({"required": [{"Raf", "Mek"}]}, ValueError, "must list pairs"),
        ({"knowledge": [("Raf", "Mek")]}, TypeError, r"Knowledge\(required="),
    ],
)
def test_bad_knowledge(said, error, words):
    with pytest.raises(error, match=words):
        nxl.add_knowledge(nxl.essential_graph(nxl.sachs_dag()), **said)


def test_knowledge_is_a_frozen_record():
    K = nxl.Knowledge(iter(["ab", "bc"]), tiers=[["a"], iter("bc")])
    same = nxl.Knowledge([["b", "c"], ("a", "b")], (), [{"a"}, {"c", "b"}])
    assert len({K, same, pickle.loads(pickle.dumps(K))}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        K.required = ()
