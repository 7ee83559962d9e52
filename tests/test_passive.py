import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, closed_graphs, every_criterion, parse, randoms

PRICES = [
    [1],
    [1, 2, 3],
    [0, 1, 1, 2, Fraction(1, 2), Fraction(2, 3), math.inf],
    [1, math.inf],
    [10**9 + 7, 2 * 10**9, 10**9, 1],
]


def priced(random, G):
    prices = random.choice(PRICES)
    budget = sum(
        random.choices([p for p in prices if p < math.inf], k=random.randint(0, 4))
    )
    return {v: random.choice(prices) for v in G}, random.choice(
        [budget] * 5 + [math.inf]
    )


@every_criterion
@given(G=closed_graphs(), random=randoms)
def test_against_the_oracle(objective, case, G, random):
    costs, budget = priced(random, G)
    score, cost, sets = oracle.best_plans(class_of(G), costs, budget, objective, case)
    watched = random.choice([None, 1000])
    design = nxl.passive_design(
        G, costs, budget, objective, case=case, time_limit=watched
    )
    assert (design.score, design.cost) == (score, cost)
    assert (design.bound, design.optimal) == (score, True)
    assert design.targets in sets
    assert not any(other < design.targets for other in sets)
    place = {v: i for i, v in enumerate(G)}
    bought = [sorted(place[v] for v in s if costs[v]) for s in (design.targets, *sets)]
    assert bought[0] == min(bought)


@every_criterion
@pytest.mark.parametrize("seed", range(4))
def test_against_scoring_every_set(objective, case, seed):
    G = nxl.random_chordal_graph(13, 12 + 9 * seed, seed=seed)
    costs = {v: 1 + (v * seed) % 2 for v in G}
    plans = [
        (oracle.loss(nxl.design_score(G, c, objective, case=case), objective), cost, c)
        for k in range(4)
        for c in combinations(G, k)
        if (cost := sum(map(costs.get, c))) <= 3
    ]
    design = nxl.passive_design(G, costs, 3, objective, case=case)
    found = (
        oracle.loss(design.score, objective),
        design.cost,
        (*sorted(design.targets),),
    )
    assert found == min(plans)  # so ties go to the first set in node order


@every_criterion
@pytest.mark.parametrize("method", ["greedy", "max_degree", "random"])
@given(G=closed_graphs(6), random=randoms)
def test_quick_plans_are_scored_exactly(objective, case, method, G, random):
    (costs, budget), dags = priced(random, G), class_of(G)
    design = nxl.passive_design(
        G, costs, budget, objective, case=case, method=method, seed=1
    )
    plan = [{v} for v in design.targets]
    assert design.score == oracle.score(dags, plan, objective, case)
    assert design.cost == sum(costs[v] for v in design.targets) <= budget
    assert design.cost < math.inf
    score, cost, _ = oracle.best_plans(dags, costs, budget, objective, case)
    assert oracle.loss(design.bound, objective) <= oracle.loss(score, objective)
    assert not design.optimal or (design.score, design.cost) == (score, cost)


def test_what_the_quick_methods_pick():
    G = parse("a-b a-c a-d a-e e-f f-g g-h h-i i-j i-k")
    assert nxl.passive_design(G, budget=2, method="max_degree").targets == {"a", "i"}
    assert nxl.passive_design(G, budget=1, method="greedy").targets == {"f"}
    assert nxl.passive_design(G, method="greedy").score == 10
    draws = [
        nxl.passive_design(G, budget=3, method="random", seed=s) for s in (1, 1, 2)
    ]
    assert draws[0] == draws[1] != draws[2]
    assert len(draws[0].targets) == 3


def test_twins_are_not_searched_twice():
    design = nxl.passive_design(nx.complete_graph(40), budget=10)
    assert (design.targets, design.score) == (set(range(10)), 780 - 435)
    G = nx.complete_graph(14)
    assert nxl.passive_design(G, budget=6, case="average").targets == set(range(6))


def test_no_budget_needs_no_search():
    G = nxl.random_chordal_graph(2000, 9000, seed=1)
    design = nxl.passive_design(G)
    spared = set()  # simplicial nodes first give a largest independent set
    for v in nxl.perfect_elimination_ordering(G):
        if spared.isdisjoint(G[v]):
            spared.add(v)
    assert (design.score, design.cost, design.optimal) == (
        9000,
        2000 - len(spared),
        True,
    )
    assert not G.subgraph(set(G) - design.targets).edges


@pytest.mark.parametrize(
    ("first", "second", "budget", "cost"),
    [
        (0.1, 0.2, 0.3, 0.3),
        (0.7, 0.1, 0.7 + 0.1, 0.8),
        (5 / 3, 10 / 3, 5, 5.0),
        (np.float32(0.1), np.float64(0.2), 0.3, 0.3),
        (np.int64(1), 2, np.int8(3), 3),
        (Decimal("0.1"), Fraction(1, 5), 0.3, Fraction(3, 10)),
        (1e-300, 1e-300, 2e-300, 2e-300),
        (10**400, 1, 10**400 + 1, 10**400 + 1),
        (0, 0.0, 0, 0.0),
    ],
)
def test_costs_add_up_exactly(first, second, budget, cost):
    costs = {"a": first, "b": math.inf, "c": second, "d": math.inf}
    design = nxl.passive_design(parse("a-b c-d"), costs, budget)
    assert (design.score, design.cost, type(design.cost)) == (2, cost, type(cost))


@given(randoms)
def test_a_plans_cost_buys_it_again(random):
    G, scale = nx.path_graph(6), random.choice([1, 1e-320, 1e5, 1e300])
    costs = {v: random.uniform(1, 3) * scale for v in G}
    design = nxl.passive_design(G, costs, random.uniform(2, 7) * scale)
    assert nxl.passive_design(G, costs, design.cost) == design


def test_extreme_costs():
    G = parse("a-b c-d")
    assert nxl.passive_design(G, dict.fromkeys(G, 1e308)).cost == 2 * 10**308
    assert nxl.passive_design(G, dict.fromkeys(G, 5e-324), 0).score == 0
    assert nxl.passive_design(G, dict.fromkeys(G, 5e-324), 5e-324).score == 1
    third = Fraction(np.int64(1), np.int64(3))
    assert "Fraction(2, 3)" in repr(nxl.passive_design(G, dict.fromkeys(G, third)))
    costs = dict(enumerate([9, 2**0.5, 3**0.5, 9]))
    design = nxl.passive_design(nx.path_graph(4), costs)
    assert nxl.passive_design(nx.path_graph(4), costs, design.cost).targets == {1, 2}


def test_ties_across_components_follow_the_node_order():
    G = nx.empty_graph(6)
    G.add_edges_from([(0, 4), (4, 5), (1, 2), (2, 3)])
    assert nxl.passive_design(G, budget=1).targets == {2}


@every_criterion
@given(G=closed_graphs(7), random=randoms)
def test_greedy_against_scoring_every_node(objective, case, G, random):
    costs, dags = {v: random.choice([1, 1, 2, 3]) for v in G}, class_of(G)
    design = nxl.passive_design(G, costs, 2, objective, case=case, method="greedy")

    def gain(targets):
        score = oracle.score(dags, [{v} for v in targets], objective, case)
        return math.log(len(dags) / score) if objective == "mec_size" else score

    rate = {v: gain([v]) / costs[v] for v in G if costs[v] <= 2}
    firsts = [v for v in rate if rate[v] >= max(rate.values()) - 1e-12]
    seconds = [v for v in G if costs[v] == 1]
    ends = [
        max(gain([u, v]) for v in seconds) if costs[u] == 1 else gain([u])
        for u in firsts
    ]
    assert gain(design.targets) in [pytest.approx(end) for end in ends or [0]]


def test_a_budget_just_short():
    costs = {"a": 0.1, "b": 0.1, "c": 0.2, "d": 0.2}
    assert nxl.passive_design(parse("a-b c-d"), costs, 0.299999999999).targets == {"a"}


def test_other_ways_to_give_costs():
    G = parse("a-b b>c d>c")
    nx.set_node_attributes(G, {"a": 2, "b": 1}, "price")
    assert nxl.passive_design(G, "price").targets == {"b"}
    costs = defaultdict(lambda: 1, a=2)
    assert nxl.passive_design(G, costs).targets == {"b"}
    assert costs == {"a": 2}


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"costs": {"a": -1, "b": 1}}, ValueError, "node 'a'.* -1"),
        ({"costs": {"a": 1, "b": math.nan}}, ValueError, "node 'b'.* nan"),
        ({"costs": {"a": 1, "b": "2"}}, TypeError, "node 'b'.* '2'"),
        ({"costs": {"a": 1}}, ValueError, "No cost for 'b'"),
        ({"costs": {"a": 1, "b": 1, "z": 1}}, nx.NodeNotFound, "'z'"),
        ({"costs": "price"}, ValueError, "'price' for 'a', 'b'"),
        ({"costs": 3}, TypeError, "third argument"),
        ({"budget": -1}, ValueError, "budget.* -1"),
        ({"budget": math.nan}, ValueError, "budget.* nan"),
        ({"method": "best"}, ValueError, "'exact', 'greedy', 'max_degree', 'random'"),
        ({"objective": "size"}, ValueError, "'oriented_edges', 'mec_size'"),
        ({"case": "mean"}, ValueError, "'worst', 'average'"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"time_limit": math.nan}, ValueError, "time_limit"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        nxl.passive_design(parse("a-b"), **arguments)
