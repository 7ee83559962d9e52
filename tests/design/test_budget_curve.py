import math
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.planning import curve as kernel
from nx_lazyiter._kernels.support.clock import Clock
from tests import oracle
from tests.design.test_passive import priced
from tests.graphs import (
    closed_graphs,
    every_criterion,
    fewer,
    parse,
    randoms,
    several_components,
)
from tests.studies import Study, every_case, every_goal


def affordable(curve, budget):
    return [plan for plan in curve if plan.cost <= budget][-1]


def assert_it_rises(curve, objective):
    assert curve[0].cost == 0
    for a, b in pairwise(curve):
        assert a.cost < b.cost
        assert oracle.loss(a.score, objective) > oracle.loss(b.score, objective)


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_against_the_oracle(goal, case, G, random):
    study, (costs, budget) = Study(G, random, goal, case), priced(random, G)
    options = study.options | {
        "candidates": study.candidates,
        "tie_break": random.choice(["order", "average"]),
        "method": random.choice(["exact", "exact", "lazyiter"]),
        "time_limit": random.choice([None, 1000]),
    }
    curve = nxl.budget_curve(G, costs, budget, **options)
    assert_it_rises(curve, study.objective)
    assert curve[-1].cost <= budget
    for plan in curve:
        assert plan == nxl.passive_design(G, costs, plan.cost, **options)
        assert study.same(plan.score, study.loss([{v} for v in plan.targets]))
    for targets, cost in study.affordable_sets(costs, budget):
        found = oracle.loss(affordable(curve, cost).score, study.objective)
        assert found <= study.loss([{v} for v in targets]) + study.slack


@pytest.mark.slow(except_first=4)
@every_criterion
@pytest.mark.parametrize("method", ["exact", "greedy", "max_degree", "random"])
def test_it_is_the_best_that_single_calls_give(objective, case, method):
    G = several_components()
    costs, options = {v: 1 + v % 2 for v in G}, {"case": case, "method": method}
    curve = nxl.budget_curve(G, costs, 5, objective, seed=1, **options)
    assert_it_rises(curve, objective)
    plans = [
        nxl.passive_design(G, costs, b, objective, seed=1, **options) for b in range(6)
    ]
    assert {plan.targets for plan in curve} <= {plan.targets for plan in plans}
    for budget, plan in enumerate(plans):
        found = affordable(curve, budget)
        assert oracle.loss(found.score, objective) <= oracle.loss(plan.score, objective)
        assert method != "exact" or found == plan


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize(
    ("objective", "case", "options"),
    [
        ("oriented_edges", "worst", {}),
        ("mec_size", "average", {}),
        ("mec_size", "worst", {"tie_break": "average"}),
        ("oriented_edges", "average", {"method": "greedy"}),
    ],
)
def test_stopping_at_any_moment_leaves_the_truth(objective, case, options, ticks):
    G = several_components()
    arguments = G, {v: 1 + v % 2 for v in G}, 4, objective
    best = nxl.budget_curve(*arguments, case=case)
    start = next(ticks)
    nxl.budget_curve(*arguments, case=case, time_limit=1e9, **options)
    needed, sizes = next(ticks) - start, set()
    for limit in (0, *(int(needed * 0.6**k) for k in range(9))):
        curve = nxl.budget_curve(*arguments, case=case, time_limit=limit, **options)
        assert_it_rises(curve, objective)
        sizes.add(len(curve))
        for plan in curve:
            assert plan.score == nxl.design_score(G, plan, objective, case=case)
        for budget in range(5):
            plan, ideal = affordable(curve, budget), affordable(best, budget)
            scores = plan.bound, ideal.score, plan.score
            losses = [oracle.loss(x, objective) for x in scores]
            assert losses == sorted(losses)
            assert not plan.optimal or (plan.score, plan.cost) == (
                ideal.score,
                ideal.cost,
            )
    assert min(sizes) > 1


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("tie_break", ["order", "average"])
def test_small_budgets_are_proved_first(tie_break, ticks):
    G = nxl.random_chordal_graph(22, 90, seed=0)
    curve = nxl.budget_curve(G, tie_break=tie_break, time_limit=9000)
    assert curve[:2] == nxl.budget_curve(G, budget=1, tie_break=tie_break)
    assert not all(plan.optimal for plan in curve)
    assert curve[-1].score == 90


def test_with_no_time_to_combine_plans_the_greedy_steps_stand(ticks, monkeypatch):
    monkeypatch.setattr(kernel, "grace", lambda _: Clock(-1))
    G = nxl.random_chordal_graph(22, 90, seed=0)
    curve = nxl.budget_curve(G, budget=8, time_limit=6000)
    assert len(curve) > 4
    assert all(plan.score == nxl.design_score(G, plan) for plan in curve)
    assert all(plan.bound == curve[-1].bound for plan in curve)


def test_progress_ends_at_the_last_plan():
    heard = []
    G = nxl.essential_graph(nxl.sachs_dag())
    curve = nxl.budget_curve(G, budget=3, progress=lambda *news: heard.append(news))
    assert [plan.score for plan in curve] == [0, 7, 11, 13]
    assert heard[-1] == (13, 13)
    assert all(score <= 13 <= bound for score, bound in heard)


def test_the_first_plan_holds_what_is_free():
    G, costs = (
        parse("a-b c-d e-f"),
        dict.fromkeys("bdef", math.inf) | {"a": 0, "c": 0.5},
    )
    curve = nxl.budget_curve(G, costs)
    assert [(set(p.targets), p.cost) for p in curve] == [({"a"}, 0), ({"a", "c"}, 0.5)]
    assert nxl.budget_curve(nx.Graph()) == [nxl.Design(frozenset(), 0, 0, 0, True)]


def test_a_greedy_plan_with_a_cheaper_equal_is_not_optimal():
    *_, last = nxl.budget_curve(nx.path_graph(5), method="greedy")
    assert (last.targets, last.score, last.optimal) == ({1, 2, 3}, 4, False)


@every_criterion
@given(G=closed_graphs(7), random=randoms)
def test_a_rule_of_thumb_is_optimal_only_where_the_search_agrees(
    objective, case, G, random
):
    costs = {v: random.randint(1, 2) for v in G}
    arguments, method = (G, costs, None, objective), random.choice(["greedy", "random"])
    best = {(p.cost, p.score) for p in nxl.budget_curve(*arguments, case=case)}
    for plan in nxl.budget_curve(*arguments, case=case, method=method, seed=0):
        assert not plan.optimal or (plan.cost, plan.score) in best
