"""Time limits, progress, interrupts, bounded memory and workers.

Time here is a counter that ticks whenever the search looks at the clock, so that no
test depends on the speed of the machine.
"""

import sys
from itertools import pairwise

import joblib
import networkx as nx
import pytest

import nx_lazyiter as nxl
from nx_lazyiter._kernels import recursion

from . import oracle
from .graphs import every_criterion, with_true_arrows


def several_components():
    sizes = [(14, 34), (9, 8), (7, 12), (2, 1)]
    G = nx.disjoint_union_all(nxl.random_chordal_graph(*s, seed=1) for s in sizes)
    known = nxl.add_knowledge(nx.complete_graph(5), required=[(0, 1), (2, 3)])
    return nx.disjoint_union(nx.DiGraph(G), known)


@every_criterion
@pytest.mark.parametrize("method", ["exact", "greedy", "max_degree"])
def test_stopping_at_any_moment_leaves_the_truth(objective, case, method, ticks):
    G = several_components()
    arguments = G, {v: 1 + v % 2 for v in G}, 4, objective
    start = next(ticks)
    best = nxl.passive_design(*arguments, case=case)
    needed, stopped = next(ticks) - start, 0
    for limit in (0, *(int(needed * 0.7**k) for k in range(16))):
        design = nxl.passive_design(
            *arguments, case=case, method=method, time_limit=limit
        )
        assert design.score == nxl.design_score(G, design.targets, objective, case=case)
        assert 0 < design.cost <= 4
        losses = [
            oracle.loss(x, objective) for x in (design.bound, best.score, design.score)
        ]
        assert losses == sorted(losses)
        assert not design.optimal or (design.score, design.cost) == (
            best.score,
            best.cost,
        )
        stopped += not design.optimal
    assert stopped >= 5


@every_criterion
def test_one_endless_scoring_is_cut_short(objective, case, ticks):
    G = nx.complete_graph(45)  # a leaf on each node makes 2 ** 44 unions of separators
    G.add_edges_from((v, -1 - v) for v in range(45))
    design = nxl.passive_design(G, None, 3, objective, case=case, time_limit=3000)
    assert not design.optimal
    assert next(ticks) < 3100
    assert design.targets


@every_criterion
def test_exact_is_no_worse_than_greedy_in_twice_its_time(objective, case, ticks):
    G = nx.disjoint_union_all(
        nxl.random_chordal_graph(8, 12, seed=s) for s in range(12)
    )
    arguments = G, {v: 1 + v * 37 % 900 / 100 for v in G}, 40, objective
    start = next(ticks)
    greedy = nxl.passive_design(*arguments, case=case, method="greedy", time_limit=1e9)
    exact = nxl.passive_design(
        *arguments, case=case, time_limit=2 * (next(ticks) - start)
    )
    assert oracle.loss(exact.score, objective) <= oracle.loss(greedy.score, objective)


@every_criterion
def test_progress_closes_in(objective, case):
    seen = []
    design = nxl.passive_design(
        several_components(),
        None,
        3,
        objective,
        case=case,
        progress=lambda *x: seen.append(x),
    )
    assert design == nxl.passive_design(
        several_components(), None, 3, objective, case=case
    )
    assert len(seen) > 1
    assert seen[-1] == (design.score, design.score)
    for (score, bound), (later_score, later_bound) in pairwise(seen):
        losses = [
            oracle.loss(x, objective) for x in (bound, later_bound, later_score, score)
        ]
        assert losses == sorted(losses)


def test_the_progress_bar(capsys):
    design = nxl.passive_design(several_components(), budget=2, progress=True)
    assert f"best {design.score}, bound {design.score}" in capsys.readouterr().err


def test_ctrl_c_is_not_swallowed(monkeypatch):
    def check(_, calls=iter(range(200))):  # noqa: B008
        if next(calls, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(recursion.Clock, "check", check)
    with pytest.raises(KeyboardInterrupt):
        nxl.passive_design(several_components(), budget=4, time_limit=100)


@every_criterion
def test_tiny_memo_tables_change_nothing(objective, case, monkeypatch):
    G = nxl.random_chordal_graph(11, 22, seed=2)
    wanted, lengths = nxl.passive_design(G, None, 2, objective, case=case), []
    keep = recursion.Memo.keep
    for module in "recursion", "scoring.parent_sets":
        monkeypatch.setattr(f"nx_lazyiter._kernels.{module}.BATCH", 2)
    monkeypatch.setattr(recursion.Memo, "BYTES", 20 * 121)
    monkeypatch.setattr(
        recursion.Memo,
        "keep",
        lambda m, *a, **k: lengths.append(len(m)) or keep(m, *a, **k),
    )
    for search in (
        "edge_bounds.PooledEdges.POOL_BYTES",
        "size_bounds.PooledSizes.POOL_SIZE",
    ):
        monkeypatch.setattr(f"nx_lazyiter._kernels.planning.{search}", 2)
    assert nxl.passive_design(G, None, 2, objective, case=case) == wanted
    assert max(lengths) <= 20 < len(lengths)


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
def test_workers_give_the_serial_answer(objective, case, backend):
    with joblib.parallel_config(backend):
        assert answers(objective, case, 2) == answers(objective, case, None)


def test_workers_obey_the_time_limit():
    G = nxl.random_chordal_graph(50, 350, seed=0)
    design = nxl.passive_design(G, budget=14, time_limit=3, n_jobs=2)
    assert design.bound >= design.score == nxl.design_score(G, design.targets)


def test_on_a_dask_cluster():
    from distributed import Client, LocalCluster, get_task_stream

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster),
        joblib.parallel_config("dask"),
        get_task_stream() as stream,
    ):
        found = answers("oriented_edges", "worst", -1)
    assert found == answers("oriented_edges", "worst", None)
    tasks = " ".join(str(task["key"]) for task in stream.data)
    assert "_search_regions" in tasks
    assert "_single_values" in tasks
