import math
from copy import copy
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.design.test_passive import priced
from tests.graphs import (
    OBJECTIVES,
    class_of,
    closed_graphs,
    from_digits,
    randoms,
    several_components,
)
from tests.studies import Study, every_case, every_goal


def both_cases(G, random, goal):
    """Return a study, and a function that ranks targets by both of its losses."""
    worst = Study(G, random, goal, "worst")
    average = copy(worst)
    average.case = "average"

    def rank(targets):
        losses = (study.loss([{v} for v in targets]) for study in (worst, average))
        return tuple(round(x, 9) if goal == "entropy" else x for x in losses)

    return worst, rank


def test_free_targets_take_no_part_in_the_node_order():
    G = nx.empty_graph(4, nx.DiGraph)
    G.add_edges_from([(0, 3), (3, 1), (0, 2), (2, 0), (2, 3), (3, 2)])
    plan = nxl.passive_design(G, {0: 0, 1: 3, 2: 3, 3: 3}, 3, case="average")
    assert plan.targets == {2}
    assert plan.score == nxl.design_score(G, [0, 3], case="average")


@every_case
@given(G=closed_graphs(6), random=randoms)
def test_free_targets_are_dropped_from_the_last_to_the_first(case, G, random):
    dags = class_of(G)
    costs = {v: random.choice([0, 0, 1, 2]) for v in G}
    budget = random.choice([0, 1, 2, math.inf])
    score, _, sets = oracle.best_plans(dags, costs, budget, "oriented_edges", case)

    # The paid targets come first in node order, with all the free nodes beside them.
    nodes = list(G)
    first = min(sorted(nodes.index(v) for v in each if costs[v]) for each in sets)
    free = [v for v in nodes if costs[v] == 0]
    expected = {nodes[i] for i in first}.union(free)
    for v in reversed(free):
        rest = [{u} for u in expected - {v}]
        if oracle.score(dags, rest, "oriented_edges", case) == score:
            expected.remove(v)

    for options in {}, {"method": "lazyiter"}, {"time_limit": 1000}:
        plan = nxl.passive_design(G, costs, budget, case=case, **options)
        assert plan.targets == expected


@every_goal
@given(G=closed_graphs(7), random=randoms)
def test_plans_against_the_oracle(goal, G, random):
    (study, rank), (costs, budget) = both_cases(G, random, goal), priced(random, G)
    place = {v: i for i, v in enumerate(G)}

    def key(targets, cost):
        return rank(targets), cost, sorted(place[v] for v in targets if costs[v])

    plan = nxl.passive_design(
        G,
        costs,
        budget,
        **study.options,
        candidates=study.candidates,
        tie_break="average",
        method=random.choice(["exact", "exact", "lazyiter"]),
        time_limit=random.choice([None, 1000]),
    )
    sets = study.affordable_sets(costs, budget)
    assert key(plan.targets, plan.cost) == min(key(*each) for each in sets)
    assert all(rank(plan.targets - {v}) > rank(plan.targets) for v in plan.targets)
    assert study.same(plan.score, study.loss([{v} for v in plan.targets]))
    assert (plan.bound, plan.optimal) == (plan.score, True)


@every_goal
@given(G=closed_graphs(8), random=randoms)
def test_single_targets_against_the_oracle(goal, G, random):
    study, rank = both_cases(G, random, goal)
    useful = [v for v in G if v in study.candidates and rank([v]) < rank([])]
    for method in "auto", "lazyiter":
        found = nxl.best_single_target(
            G,
            **study.options,
            candidates=study.candidates,
            method=method,
            tie_break="average",
        )
        assert found == min(useful, key=lambda v: rank([v]), default=None)


@pytest.mark.slow
def test_sachs():
    G = nxl.essential_graph(nxl.sachs_dag())
    first = nxl.passive_design(G, budget=3)
    best = nxl.passive_design(G, budget=3, tie_break="average")
    assert (first.targets, first.score) == ({"Mek", "PKA", "PKC"}, 13)
    assert (best.targets, best.score) == ({"PKA", "PKC", "Plcg"}, 13)
    means = [nxl.design_score(G, plan, case="average") for plan in (first, best)]
    assert [round(mean, 2) for mean in means] == [Fraction("13.86"), Fraction("15.40")]
    assert nxl.passive_design(G, budget=3, tie_break="average", n_jobs=2) == best


def test_it_spends_what_helps_only_on_average():
    G = nx.path_graph(8)
    assert nxl.passive_design(G, budget=3).cost == 2
    assert nxl.passive_design(G, budget=3, tie_break="average").cost == 3


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_stopping_at_any_moment_leaves_the_truth(objective, ticks):
    G = several_components()
    arguments, options = (G, None, 4, objective), {"tie_break": "average"}
    start = next(ticks)
    best = nxl.passive_design(*arguments, **options, time_limit=1e9)
    needed, cut_in_the_tie = next(ticks) - start, 0
    for limit in (int(needed * 0.85**k) for k in range(14)):
        plan = nxl.passive_design(*arguments, **options, time_limit=limit)
        assert plan.score == nxl.design_score(G, plan, objective)
        losses = [
            oracle.loss(x, objective) for x in (plan.bound, best.score, plan.score)
        ]
        assert losses == sorted(losses)
        means = (
            nxl.design_score(G, x, objective, case="average") for x in (plan, best)
        )
        assert not plan.optimal or (len(set(means)), plan.cost) == (1, best.cost)
        cut_in_the_tie += plan.score == plan.bound and not plan.optimal
    assert cut_in_the_tie


def test_refusals():
    G = nx.path_graph(3)
    for function in nxl.passive_design, nxl.budget_curve, nxl.best_single_target:
        with pytest.raises(ValueError, match=r"'best'. Choose from 'order', 'average'"):
            function(G, tie_break="best")
    with pytest.raises(ValueError, match="method='greedy' does not look for"):
        nxl.passive_design(G, method="greedy", tie_break="average")


def test_the_budget_is_shared_by_the_worst_case_first():
    G, costs = (
        from_digits("01 02 34 56 57 67"),
        dict(enumerate([3, 1, 3, 3, 2, 3, 1, 1])),
    )
    assert nxl.passive_design(G, costs, 2, "mec_size", tie_break="average").score == 6


def last_plans_called_optimal(G, budget, ticks, most):
    """Stop a curve at each of up to ``most`` moments."""
    options, start = {"budget": budget, "tie_break": "average"}, next(ticks)
    nxl.budget_curve(G, **options, time_limit=1e9)
    ample = 2 * (next(ticks) - start)
    for limit in range(0, ample, ample // most + 1):
        if (plan := nxl.budget_curve(G, **options, time_limit=limit)[-1]).optimal:
            yield plan


@pytest.mark.slow
def test_a_timed_curve_calls_no_plan_optimal_before_its_ties_are_broken(ticks):
    G = from_digits("01 02 03 04 12 25 26 56")
    plans = last_plans_called_optimal(G, 1, ticks, 1000)
    assert {plan.targets for plan in plans} == {frozenset([2])}
    for seed in range(8):
        G = nxl.random_chordal_graph(7, 9, seed=seed)
        best = nxl.budget_curve(G, budget=2, tie_break="average")[-1]
        for plan in last_plans_called_optimal(G, 2, ticks, 30):
            means = {nxl.design_score(G, x, case="average") for x in (plan, best)}
            assert (len(means), plan.score, plan.cost) == (1, best.score, best.cost)
