"""Time here is a counter that ticks whenever the search looks at the clock, so that no
test depends on the speed of the machine.
"""

from functools import partial
from itertools import combinations, count
from random import Random
from types import SimpleNamespace

import networkx as nx
import pytest

import nx_lazyiter as nxl
from nx_lazyiter._kernels.support import clock
from nx_lazyiter._kernels.support.clock import Clock
from tests import oracle
from tests.graphs import every_criterion, several_components
from tests.studies import goals


@pytest.mark.slow(except_first=4)
@every_criterion
@pytest.mark.parametrize("method", ["exact", "greedy", "max_degree", "lazyiter"])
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
@pytest.mark.slow
def test_one_endless_scoring_is_cut_short(objective, case, ticks):
    G = nx.complete_graph(45)  # a leaf on each node makes 2 ** 44 unions of separators
    G.add_edges_from((v, -1 - v) for v in range(45))
    design = nxl.passive_design(G, None, 3, objective, case=case, time_limit=3000)
    assert not design.optimal
    assert next(ticks) < 3100
    assert design.targets


@pytest.mark.slow(except_first=1)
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


def test_ctrl_c_is_not_swallowed(monkeypatch):
    def check(_, calls=iter(range(200))):  # noqa: B008
        if next(calls, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(Clock, "check", check)
    with pytest.raises(KeyboardInterrupt):
        nxl.passive_design(several_components(), budget=4, time_limit=100)


@pytest.mark.slow
@pytest.mark.parametrize("which", range(4))
def test_stopping_any_study_leaves_the_truth(which, ticks):
    G = several_components()
    options = goals(G)[which]
    for plan in (
        partial(nxl.passive_design, G, None, 3),
        partial(nxl.batch_design, G, 2, 2),
    ):
        start, best = next(ticks), plan(**options)
        needed = next(ticks) - start
        for limit in (int(needed * 0.5**k) for k in range(9)):
            design = plan(**options, time_limit=limit)
            assert design.score == nxl.design_score(G, design, **options) > 0
            assert design.score <= best.score <= design.bound + 1e-9
            assert not design.optimal or design.score == best.score


@pytest.mark.parametrize("limit", [0, 3, 999])
def test_with_nothing_to_spend_there_is_nothing_to_search(limit, ticks):
    G = nx.path_graph(200)
    for plan in (
        nxl.batch_design(G, 0, 2, time_limit=limit),
        nxl.batch_design(G, 2, 2, candidates=[], time_limit=limit),
        nxl.passive_design(G, None, 0, time_limit=limit),
    ):
        assert (plan.experiments, plan.score, plan.bound, plan.optimal) == (
            (),
            0,
            0,
            True,
        )


def weighted_clique(n):
    G = nx.complete_graph(n)
    return G, {(u, v): 1 + (u + v) % 3 for u, v in G.edges}


def test_cliques_with_no_twins_get_a_plan(ticks):
    G, weight = weighted_clique(20)
    for case in "worst", "average":
        plan = nxl.passive_design(G, None, 3, weight=weight, case=case, time_limit=3000)
        assert plan.cost == 3
    # In a clique, a target that goes last orients its own edges and no other.
    own = {v: sum(w for edge, w in weight.items() if v in edge) for v in G}
    assert nxl.target_scores(G, weight=weight) == own
    pairs = [(v, v + 1) for v in range(0, 26, 2)]
    G = nxl.add_knowledge(nx.complete_graph(26), required=pairs)
    assert nxl.passive_design(G, None, 3, time_limit=3000).score == 24 + 23 + 23


@pytest.mark.parametrize("tie_break", ["order", "average"])
def test_worst_case_edges_do_not_wait_for_a_count(tie_break, ticks):
    arrows = Random(0).sample(list(combinations(range(40), 2)), 50)
    G = nxl.add_knowledge(nx.complete_graph(40), required=arrows)
    for budget in 3, None:
        plan = nxl.passive_design(G, None, budget, tie_break=tie_break, time_limit=500)
        assert plan.targets
    assert nxl.batch_design(G, 2, 3, time_limit=500).experiments
    assert (
        next(ticks) < 10_000
    )  # the count alone would look at the clock far more often


@every_criterion
@pytest.mark.parametrize("method", ["exact", "greedy", "max_degree", "random"])
def test_an_untimed_call_does_not_depend_on_the_speed_of_the_clock(
    objective, case, method, monkeypatch
):
    G = nx.disjoint_union_all(nx.complete_graph(3 + i % 3) for i in range(6))
    options, answers = {"case": case, "method": method, "seed": 0}, []
    for seconds in 0, 1e-3, 100:
        now = count(step=seconds).__next__
        monkeypatch.setattr(clock, "time", SimpleNamespace(time=now))
        plan = nxl.passive_design(G, None, 2, objective, **options)
        answers.append([plan, *nxl.budget_curve(G, None, 3, objective, **options)])
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize("budget", [1, 2, 5])
def test_a_generous_limit_does_not_change_the_tie_in_a_large_tree(budget):
    path = nx.empty_graph(202)
    nx.add_path(path, [*range(1, 202), 0])
    for G in path, nx.random_labeled_tree(230, seed=budget):
        timed = nxl.passive_design(G, budget=budget, time_limit=1e9)
        assert timed == nxl.passive_design(G, budget=budget)
