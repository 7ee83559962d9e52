"""What all public functions promise: errors, untouched input and odd graphs."""

import copy
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from tests.graphs import every_criterion, parse


def weigh_noise(G):
    data, table = np.random.default_rng(0).normal(size=(2, 50, len(G)))
    return nxl.posterior(G, data, [("a", table)], check=False)


STRICT = {
    "mec_size": nxl.mec_size,
    "lazycount": lambda G: nxl.mec_size(G, method="lazycount"),
    "intervention_results": lambda G: nxl.intervention_results(G, "a"),
    "intervention_outcomes": lambda G: nxl.intervention_outcomes(G, "a"),
    "apply_intervention": lambda G: nxl.apply_intervention(G, "a", []),
    "design_score": lambda G: nxl.design_score(G, ["a"]),
    "worst_case_dag": lambda G: nxl.worst_case_dag(G, ["a"]),
    "target_scores": nxl.target_scores,
    "best_single_target": nxl.best_single_target,
    "active_learning": lambda G: nxl.active_learning(G, lambda v: []),
    "passive_design": lambda G: nxl.passive_design(G, budget=1),
    "adaptive_design": lambda G: str(nxl.adaptive_design(G)),
    "budget_curve": nxl.budget_curve,
    "explain_design": lambda G: nxl.explain_design(G, ["a"]),
    "adjustment_set": lambda G: nxl.adjustment_set(G, "a", "b"),
    "best_multi_target": nxl.best_multi_target,
    "identifying_experiments": nxl.identifying_experiments,
    "batch_design": lambda G: nxl.batch_design(G, 1, 2),
    "edge_probabilities": nxl.edge_probabilities,
    "descendant_probabilities": lambda G: nxl.descendant_probabilities(G, "a"),
    "ancestor_probabilities": lambda G: nxl.ancestor_probabilities(G, "a"),
    "posterior": lambda G: weigh_noise(G).best_dag()[0],
    "sample_dags": lambda G: nxl.sample_dags(G, 2, seed=0),
}
LENIENT = [
    nxl.all_dags,
    nxl.chain_components,
    nxl.consistent_extension,
    nxl.directed_edges,
    nxl.is_essential_graph,
    nxl.meek_closure,
    nxl.meek_steps,
    nxl.undirected_edges,
    nxl.v_structures,
]
strict = pytest.mark.parametrize("function", STRICT.values(), ids=list(STRICT))
every_function = pytest.mark.parametrize("function", [*STRICT.values(), *LENIENT])


def plain(result):
    """Turn any result into something that can be compared."""
    if isinstance(result, nx.Graph):
        return list(result), list(result.edges)
    if isinstance(result, Iterator | list | tuple):
        return [plain(item) for item in result]
    return result.parents if isinstance(result, nxl.Outcome) else result


@strict
@pytest.mark.parametrize(
    ("graph", "witness", "advice"),
    [
        ("a>a a-b", "a", "self-loop"),
        ("a>b b>c c>a", "abc", "directed cycle.*repair_essential_graph"),
        ("a>b b>c c-a", "abc", "partially directed cycle.*meek_closure.*all_dags"),
        ("a-b b-c c-d d-a d-e", "abcd", "no chord.*repair_essential_graph"),
        ("a>b b-c", "abc", "'a' -> 'b' - 'c'.*meek_closure.*all_dags.*repair"),
    ],
)
def test_refusal_comes_at_the_call(function, graph, witness, advice):
    with pytest.raises(nxl.NotEssentialGraphError, match=advice) as error:
        function(parse(graph))
    assert pickle.loads(pickle.dumps(error.value)).witness == list(witness)
    assert all(repr(v) in str(error.value) for v in witness)


@every_function
def test_what_is_not_a_simple_graph(function):
    with pytest.raises(nx.NetworkXNotImplemented):
        function(nx.MultiDiGraph(parse("a-b")))
    with pytest.raises(TypeError, match="networkx graph, not list"):
        function([("a", "b")])


@every_function
def test_views_subclasses_and_undirected_graphs(function):
    class Mine(nx.DiGraph):
        pass

    G = parse("a-b a-c b-c c-d e")
    larger = parse("a-b a-c b-c c-d e d>z")
    views = nx.restricted_view(larger, ["z"], []), G.reverse(copy=False)
    for H in Mine(G), nx.Graph(G), nx.Graph(G).to_directed(as_view=True), *views:
        assert plain(function(H)) == plain(function(G))


@every_function
def test_the_input_is_left_alone_and_attributes_are_copied(function):
    G = parse("a-b b-c c>d e>d f")
    G.graph["name"] = "mine"
    nx.set_node_attributes(G, "red", "colour")
    nx.set_edge_attributes(G, {(u, v): u + v for u, v in G.edges}, "label")
    before = copy.deepcopy(G)
    result = function(G)
    for H in list(result) if isinstance(result, Iterator) else [result]:
        if isinstance(H, nx.Graph):
            assert (type(H), H.graph) == (nx.DiGraph, G.graph)
            assert list(H.nodes.items()) == list(G.nodes.items())
            for u, v, data in H.edges(data=True):
                assert data is H.pred[v][u]
                assert data.pop("label") == u + v
            H.nodes["a"].clear()
            H.clear()
    assert nx.utils.graphs_equal(G, before)


@every_criterion
@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(3), parse("a>b b>c")])
def test_nothing_to_orient(G, objective, case):
    score = int(objective == "mec_size")
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == 1
    assert nxl.design_score(G, G, objective, case=case) == score
    assert nxl.target_scores(G, objective, case=case) == dict.fromkeys(G, score)
    assert nxl.best_single_target(G, objective, case=case) is None
    assert list(nxl.active_learning(G, G, objective, case=case)) == []
    design = nxl.passive_design(G, None, 2, objective, case=case)
    assert design == nxl.Design(frozenset(), 0, score, score, True)
    assert plain(nxl.all_dags(G)) == plain(nxl.sample_dags(G, 1)) == [plain(G)]
    assert nxl.identifying_experiments(G, 1) == []


def run(code, **environment):
    command = [sys.executable, "-W", "error", "-c", code]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def test_importing_is_light():
    loaded = run("import sys, nx_lazyiter; print(*sys.modules)").split()
    assert "networkx" in loaded
    assert not {"scipy", "matplotlib", "joblib", "tqdm", "pandas"} & set(loaded)


@pytest.mark.slow
def test_results_do_not_depend_on_the_hash_seed():
    code = """
import networkx as nx, nx_lazyiter as nxl
G = nx.relabel_nodes(nxl.random_chordal_graph(12, 22, seed=1), "n{}".format)
print(sorted(nxl.passive_design(G, budget=3).targets), nxl.best_single_target(G))
print(list(nxl.intervention_outcomes(G, "n0")))
print(nxl.explain_design(G, {"n1", "n2", "n3"}))
print(nxl.worst_case_dag(G, {"n1", "n2"}).edges)
print(next(nxl.sample_dags(G, seed=1)).edges, next(nxl.all_dags(G)).edges)
"""
    assert run(code, PYTHONHASHSEED="1") == run(code, PYTHONHASHSEED="2")
