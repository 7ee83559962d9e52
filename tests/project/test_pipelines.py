"""From simulated data, through the real search packages, to a plan."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import DATA, class_of, needs_data
from tests.searches import TRUTH, causallearn_pc, simulate


@needs_data
@pytest.mark.parametrize("name", ["airfoil", "sachs", "sachs.tiers"])
def test_a_real_study_from_data_to_a_plan(name):
    data = pd.read_csv(DATA / "studies" / f"{name.split('.')[0]}.txt", sep="\t")
    if name == "sachs":
        data = data[data.iloc[:, 12:].sum(axis=1) == 0].iloc[:, :11]
    elif name == "sachs.tiers":  # the conditions are collinear without a little noise
        data = data + 0.01 * np.random.default_rng(0).normal(size=data.shape)
    found = nxl.from_causallearn(causallearn_pc(data, 0.01), bidirected="undirected")
    K = nxl.read_knowledge(DATA / "studies" / f"{name}.knowledge.txt")
    with pytest.raises(nx.NetworkXException, match=r"\(G, knowledge=K\)"):
        nxl.add_knowledge(found, K)
    for knowledge in None, K:
        G, _ = nxl.repair_essential_graph(found, knowledge=knowledge)
        dags = class_of(G)
        design = nxl.passive_design(G, budget=1)
        best = max(oracle.score(dags, [{v}], "oriented_edges", "worst") for v in G)
        assert (nxl.mec_size(G), design.score, design.optimal) == (
            len(dags),
            best,
            True,
        )
    assert all(oracle.agrees(dag, K.required, K.forbidden, K.tiers) for dag in dags)


def causallearn_ges(data):
    from causallearn.search.ScoreBased.GES import ges

    return ges(data.to_numpy(), node_names=list(data))


def pgmpy_pc(data):
    from pgmpy.causal_discovery import PC

    search = PC(
        ci_test="pearsonr", significance_level=0.001, show_progress=False, n_jobs=1
    )
    return search.fit(data).causal_graph_


def pgmpy_ges(data):
    from pgmpy.causal_discovery import GES

    return GES(scoring_method="bic-g").fit(data).causal_graph_


@pytest.mark.parametrize(
    "search", [causallearn_pc, causallearn_ges, pgmpy_pc, pgmpy_ges]
)
def test_from_data_to_a_plan(search):
    found = search(simulate(TRUTH, 3000, seed=0))
    G = found if "pgmpy" in search.__name__ else nxl.from_causallearn(found)
    assert set(G) == set(TRUTH)
    assert oracle.arcs(G) == oracle.arcs(nxl.essential_graph(TRUTH))
    assert nxl.mec_size(G) == 3
    assert nxl.passive_design(G, budget=1).targets == {"b"}
    (step,) = nxl.active_learning(G, TRUTH)
    assert type(step.graph) is nx.DiGraph
    assert oracle.arcs(step.graph) == oracle.arcs(TRUTH)


def test_faulty_search_results_are_repaired():
    faulty = 0
    for seed in range(21):
        D = nx.DiGraph(
            (f"x{u}", f"x{v}") for u, v in nx.gnm_random_graph(10, 20, seed).edges
        )
        found = causallearn_pc(simulate(D, 1000, seed), alpha=0.05)
        G = nxl.from_causallearn(found, bidirected="undirected")
        H, changes = nxl.repair_essential_graph(G)
        assert bool(changes) != nxl.is_essential_graph(G)
        assert nxl.mec_size(H) == len(class_of(H))
        faulty += bool(changes)
    assert faulty
