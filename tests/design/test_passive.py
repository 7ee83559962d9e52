import math
import warnings
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import (
    class_of,
    closed_graphs,
    every_criterion,
    fewer,
    parse,
    randoms,
    with_true_arrows,
)
from tests.studies import Study, every_case, every_goal


@given(randoms)
def test_the_cheapest_cover_of_a_larger_graph(random):
    G = nxl.random_chordal_graph(14, random.randint(25, 80), seed=random)
    _, H = with_true_arrows(G, random.randint(1, 8), random.randrange(99))
    costs = {v: random.randint(0, 5) for v in H}
    apart = nx.complement(nx.Graph(nxl.undirected_edges(H)))
    nx.set_node_attributes(apart, costs, "cost")
    cheapest = sum(map(costs.get, apart)) - nx.max_weight_clique(apart, "cost")[1]
    design = nxl.passive_design(H, costs)
    assert design.cost == cheapest
    assert all(set(edge) & design.targets for edge in nxl.undirected_edges(H))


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


@pytest.mark.slow(except_first=4)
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


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"costs": {"a": -1, "b": 1}}, ValueError, "node 'a'.* -1"),
        ({"costs": {"a": 1, "b": math.nan}}, ValueError, "node 'b'.* nan"),
        ({"costs": {"a": 1, "b": "2"}}, TypeError, "node 'b'.* '2'"),
        ({"costs": {"a": 1}}, ValueError, "No cost for 'b'"),
        ({"costs": {"a": 1, "b": 1, "z": 1}}, nx.NodeNotFound, "'z'"),
        ({"costs": "price"}, ValueError, "'price' for 'a', 'b'"),
        ({"costs": 3}, TypeError, r"passive_design\(G, budget=2\)"),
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


@pytest.mark.parametrize(
    "function",
    [
        nxl.passive_design,
        nxl.budget_curve,
        nxl.target_scores,
        nxl.identifying_experiments,
        lambda G: nxl.batch_design(G, 1, 1),
        lambda G: nxl.design_score(G, ["a"]),
        lambda G: nxl.explain_design(G, ["a"]),
        lambda G: nxl.worst_case_dag(G, ["a"]),
        lambda G: nxl.active_learning(G, G),
    ],
)
def test_planning_on_a_dag_warns(function):
    settled = nxl.add_knowledge(parse("a-b b-c"), required=[("a", "b")])
    advice = r"no experiment is needed. Only if .*essential_graph\(G\): that forgets"
    with pytest.warns(UserWarning, match=advice):
        function(settled)
    with warnings.catch_warnings(action="error"):
        function(parse("a>c b>c"))  # where the advice would change nothing
        assert nxl.best_single_target(settled) is None  # which is how a loop ends


def test_unknown_names_come_in_one_message():
    G, names = parse("a-b"), dict.fromkeys(["A", "b", "x", "y"], 1)
    for options in (
        {"costs": names},
        {"candidates": names},
        {"fixed": ["A", ["x", "y"]]},
        {"weight": {("A", "b"): 1, ("x", "y"): 1}},
    ):
        with pytest.raises(
            nx.NodeNotFound, match=r"'A' .* mean 'a'.* either: 'x', 'y'"
        ):
            nxl.passive_design(G, **options)


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_plans_of_any_study(goal, case, G, random):
    study, budget = Study(G, random, goal, case), random.choice([1, 2, 3, 99])
    costs = {v: random.choice([0, 1, 1, 1, 2]) for v in study.candidates}
    sets = [c for k in range(len(costs) + 1) for c in combinations(costs, k)]
    losses = {
        c: study.loss([{v} for v in c])
        for c in sets
        if sum(map(costs.get, c)) <= budget
    }
    options = study.options | {
        "candidates": costs,
        "time_limit": random.choice([None, 999]),
    }
    design = nxl.passive_design(G, costs, budget, **options)
    assert study.same(design.score, min(losses.values()))
    assert study.same(design.score, study.loss([{v} for v in design.targets]))
    assert (design.bound, design.optimal) == (design.score, True)
    equals = [c for c in losses if study.same(design.score, losses[c])]
    assert design.cost == min(sum(map(costs.get, c)) for c in equals)
    assert not any(set(c) < design.targets for c in equals)
    quick = nxl.passive_design(G, costs, budget, method="greedy", **options)
    assert study.same(quick.score, study.loss([{v} for v in quick.targets]))


def test_greedy_ends_with_a_target_that_gains():
    """Once the one edge that matters is cut, no other leaf adds anything."""
    G, weight = nx.star_graph(3), {(0, 1): 1}
    plan = nxl.passive_design(G, None, 3, weight=weight, candidates=[1, 2, 3])
    greedy = nxl.passive_design(
        G, None, 3, weight=weight, candidates=[1, 2, 3], method="greedy"
    )
    assert greedy.targets == plan.targets == {1}
