import sys

import joblib
import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.cluster import dask_tasks
from tests.graphs import every_criterion, with_true_arrows
from tests.studies import goals


@pytest.mark.parametrize(
    ("module", "option"), [("joblib", {"n_jobs": 2}), ("tqdm.auto", {"progress": True})]
)
def test_a_missing_extra(module, option, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=f"pip install {module[:4]}"):
        nxl.passive_design(nx.path_graph(3), **option)


def answers(objective, case, n_jobs):
    G = nxl.random_chordal_graph(18, 45, seed=3)
    G = nx.disjoint_union(nx.DiGraph(G), with_true_arrows(G, 2, seed=1)[1])
    return (
        nxl.passive_design(G, None, 3, objective, case=case, n_jobs=n_jobs),
        list(nxl.target_scores(G, objective, case=case, n_jobs=n_jobs).items()),
    )


@every_criterion
@pytest.mark.parametrize("backend", ["loky", "threading"])
@pytest.mark.slow
def test_workers_give_the_serial_answer(objective, case, backend):
    with joblib.parallel_config(backend):
        assert answers(objective, case, 2) == answers(objective, case, None)


@pytest.mark.slow
def test_workers_obey_the_time_limit():
    G = nxl.random_chordal_graph(50, 350, seed=0)
    design = nxl.passive_design(G, budget=14, time_limit=3, n_jobs=2)
    assert design.bound >= design.score == nxl.design_score(G, design.targets)


@pytest.mark.slow
def test_on_a_dask_cluster():
    with dask_tasks() as stream:
        found = answers("oriented_edges", "worst", -1)
    assert found == answers("oriented_edges", "worst", None)
    tasks = " ".join(str(task["key"]) for task in stream.data)
    assert "_search_subproblems" in tasks
    assert "_single_values" in tasks


@pytest.mark.slow
@pytest.mark.parametrize("which", range(4))
def test_workers_give_the_serial_answer_to_any_study(which):
    G = nxl.random_chordal_graph(14, 34, seed=3)
    for backend in "loky", "threading":
        with joblib.parallel_config(backend):
            shared = nxl.passive_design(G, None, 3, n_jobs=2, **goals(G)[which])
        assert shared == nxl.passive_design(G, None, 3, **goals(G)[which])


@pytest.mark.slow
def test_a_search_that_outlasts_a_shift():
    G = nxl.random_chordal_graph(40, 234, seed=19)
    design = nxl.passive_design(G, budget=5, n_jobs=2)
    assert (design.score, design.optimal) == (200, True)


@pytest.mark.filterwarnings("error")
def test_workers_that_come_to_one_take_a_time_limit_in_silence():
    G = nxl.random_chordal_graph(14, 34, seed=3)
    wanted = nxl.passive_design(G, None, 3)
    assert nxl.passive_design(G, None, 3, n_jobs=-999, time_limit=999) == wanted
    with joblib.parallel_config("sequential"):
        assert nxl.passive_design(G, None, 3, n_jobs=2, time_limit=999) == wanted
