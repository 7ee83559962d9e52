"""From simulated data, through the real search packages, to a plan."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, parse

TRUTH = parse("a>b b>c c>e d>e e>f g")


def simulate(D, samples, seed):
    random, columns = np.random.default_rng(seed), {}
    for v in nx.topological_sort(D):
        causes = sum(random.uniform(0.6, 1.2) * columns[u] for u in D.pred[v])
        columns[v] = causes + random.normal(size=samples)
    return pd.DataFrame(columns)[list(D)]


def causallearn_pc(data, alpha=0.001):
    from causallearn.search.ConstraintBased.PC import pc

    return pc(data.to_numpy(), alpha, node_names=list(data), show_progress=False)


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


def test_causallearn_prints_tetrad_text():
    found = causallearn_pc(simulate(TRUTH, 3000, seed=0)).G
    assert nx.utils.graphs_equal(
        nxl.parse_tetrad(str(found)), nxl.from_causallearn(found)
    )
    with pytest.raises(TypeError, match="from_adjacency"):
        nxl.from_causallearn(found.graph)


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
