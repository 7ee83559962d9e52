"""Adaptive strategies, against a search whose state is the set of DAGs that remain."""

import inspect
import math
import pickle
import re
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._kernels.planning.adaptive.bounds import by_covered_edges
from nx_lazyiter._kernels.support.clock import Clock
from tests import oracle
from tests.graphs import (
    CASES,
    blocky_graph,
    class_of,
    closed_graphs,
    digraph,
    from_digits,
    parse,
    randoms,
    some,
    some_costs,
    with_true_arrows,
)

every_case = pytest.mark.parametrize("case", CASES)


def spent(strategy, costs, case):
    """Add up the costs along the decision tree."""
    tree = strategy.decision_tree()

    def below(node):
        if not tree[node]:
            return 0
        rest = [(edge["probability"], below(c)) for c, edge in tree[node].items()]
        worst = max(cost for _, cost in rest)
        mean = sum(probability * cost for probability, cost in rest)
        return costs[tree.nodes[node]["target"]] + (worst if case == "worst" else mean)

    return below(0)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_from_covered_edges_holds_with_few_candidates(seed):
    G = nxl.random_chordal_graph(5, 10 - seed, seed=seed)
    (component,) = Checked(G).components
    dags = class_of(nx.DiGraph(G))
    for candidates in combinations(G, 1 + seed % 2):
        costs = {v: 1 if v in candidates else math.inf for v in G}
        prices = [1 if v in candidates else None for v in component.members]
        least = oracle.adaptive_cost(dags, costs, "average")
        assert by_covered_edges(component, prices) <= least


@every_case
def test_after_new_knowledge_the_next_target_is_best_for_the_same_case(case):
    G = nx.path_graph(6)
    strategy = nxl.adaptive_design(G, case=case)
    costs = dict.fromkeys(G, 1)
    for arrow in G.to_directed().edges:
        H = nxl.add_knowledge(G, required=[arrow])
        studies = [
            nxl.active_learning(H, D, strategy=strategy) for D in nxl.all_dags(H)
        ]
        totals = [len(list(steps)) for steps in studies]
        mean = Fraction(sum(totals), len(totals))
        cost = max(totals) if case == "worst" else mean
        assert cost == oracle.adaptive_cost(class_of(H), costs, case)


@every_case
@given(G=closed_graphs(7), random=randoms)
def test_the_cost_is_least_and_is_what_the_dags_cost(case, G, random):
    dags = class_of(G)
    costs = some_costs(random, G)
    strategy = nxl.adaptive_design(G, costs, case=case)
    assert strategy.optimal
    assert strategy.cost == strategy.bound == oracle.adaptive_cost(dags, costs, case)

    usable = [{v} for v in G if costs[v] < math.inf]
    totals = []
    for ending in oracle.split(dags, usable):
        truth = digraph(G, random.choice(ending))
        steps = list(nxl.active_learning(G, truth, strategy=strategy))
        assert oracle.arcs(steps[-1].graph if steps else G) == oracle.union(ending)
        totals += [sum(costs[step.target] for step in steps)] * len(ending)
    mean = Fraction(sum(totals), len(totals))
    assert strategy.cost == (max(totals) if case == "worst" else mean)


@pytest.mark.slow(except_first=1)
@every_case
@given(random=randoms)
def test_hubs_with_small_blocks(case, random):
    G = blocky_graph(random, 9)
    costs = some_costs(random, G)
    strategy = nxl.adaptive_design(G, costs, case=case)
    assert strategy.cost == oracle.adaptive_cost(class_of(G), costs, case)
    assert strategy.cost == spent(strategy, costs, case)


@every_case
@given(G=closed_graphs(7), random=randoms)
def test_the_next_target_is_best_after_straying(case, G, random):
    costs = some_costs(random, G)
    strategy = nxl.adaptive_design(G, costs, case=case)
    truth = random.choice(class_of(G))
    known = set(some(random, [arc for arc in G.edges if arc in truth], 1))
    done = [{v} for v in some(random, G, 2)]
    (dags,) = [group for group in oracle.split(class_of(G), done) if truth in group]
    dags = [dag for dag in dags if known <= dag]
    H = digraph(random.sample(list(G), len(G)), oracle.union(dags))

    v = strategy.next_target(H)
    if v is None:
        usable = [{v} for v in G if costs[v] < math.inf]
        assert len(oracle.split(dags, usable)) == 1
    else:
        assert len(oracle.split(dags, [{v}])) > 1
        once_paid = costs[v] + oracle.adaptive_cost(dags, costs | {v: 0}, case)
        assert once_paid == oracle.adaptive_cost(dags, costs, case)


@given(G=closed_graphs(6), random=randoms)
def test_the_decision_tree_splits_the_class(G, random):
    candidates = some(random, G, 6)
    strategy = nxl.adaptive_design(G, case="average", candidates=candidates)
    tree = strategy.decision_tree()
    assert type(tree) is nx.DiGraph
    assert nx.is_arborescence(tree)
    assert oracle.arcs(tree.nodes[0]["graph"]) == oracle.arcs(G)
    for node, data in tree.nodes.items():
        H, v = data["graph"], data["target"]
        assert v == strategy.next_target(H)
        dags = class_of(H)
        wanted = {}
        groups = [] if v is None else oracle.split(dags, [{v}])
        for group in groups:
            parents = {u for u in H[v] if (u, v) in group[0]}
            share = Fraction(len(group), len(dags))
            wanted[oracle.union(group)] = {"parents": parents, "probability": share}
        found = {oracle.arcs(tree.nodes[c]["graph"]): e for c, e in tree[node].items()}
        assert found == wanted
    leaves = [node for node in tree if not tree[node]]
    assert len(leaves) == len(oracle.split(class_of(G), [{v} for v in candidates]))
    if len(leaves) > 1:
        with pytest.raises(ValueError, match="leaves"):
            strategy._tree(len(leaves) - 1, "")
    assert len(strategy._tree(len(leaves), "")) == len(tree)


def test_where_the_greedy_first_experiment_is_not_the_best():
    path = nx.path_graph(5)
    strategy = nxl.adaptive_design(path, case="average")
    assert (strategy.cost, strategy.next_target()) == (Fraction(8, 5), 1)
    assert nxl.best_single_target(path, case="average") == 2
    G = from_digits("03 04 12 13 14 15 16 34")
    assert nxl.adaptive_design(G).cost == 2
    assert max(len(list(nxl.active_learning(G, D))) for D in nxl.all_dags(G)) == 3


def test_large_symmetric_graphs():
    assert nxl.adaptive_design(nx.path_graph(127)).cost == 6
    assert nxl.adaptive_design(nx.star_graph(3000), case="average").cost == 1
    clique = nx.complete_graph(40)
    assert nxl.adaptive_design(clique, {v: v + 1 for v in clique}).cost == 780
    # As in quicksort, a random pivot splits a clique in two; one node needs no pivot.
    assert nxl.adaptive_design(clique, case="average").cost == Fraction(2 * 40 - 1, 3)


def test_a_search_deeper_than_the_stack_of_python():
    star = nx.star_graph(120)
    costs = dict.fromkeys(star, 1) | {0: math.inf}
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 60)
    try:
        assert nxl.adaptive_design(star, costs).cost == 120
    finally:
        sys.setrecursionlimit(limit)


@pytest.mark.slow(except_first=1)
@every_case
@pytest.mark.parametrize("seed", range(3))
def test_stopping_at_any_moment_leaves_the_truth(case, seed, ticks):
    random = Random(seed)
    _, G = with_true_arrows(nxl.random_chordal_graph(15, 19, seed=seed), seed // 2, 0)
    costs = {v: random.choice([1, 1, 2, 3, 7]) for v in G} | {seed: math.inf}
    in_advance = nxl.passive_design(G, costs, case="average").cost
    start = next(ticks)
    best = nxl.adaptive_design(G, costs, case=case).cost
    needed = next(ticks) - start
    found = set()
    for limit in (0, *(int(needed * 0.6**k) for k in range(7))):
        strategy = nxl.adaptive_design(G, costs, case=case, time_limit=limit)
        actual = spent(strategy, costs, case)
        assert strategy.bound <= best <= actual <= strategy.cost <= in_advance
        assert strategy.optimal == (strategy.bound == strategy.cost)
        found.add((strategy.bound, strategy.cost))
    assert len(found) >= 3


@pytest.mark.slow(except_first=1)
@every_case
def test_an_experiment_with_endless_results_is_cut_short(case, ticks):
    G = nx.complete_graph(45)
    G.add_edges_from((v, -1 - v) for v in range(45))
    G.add_edges_from(nx.path_graph(range(100, 107)).edges)
    strategy = nxl.adaptive_design(G, case=case, time_limit=3000)
    assert next(ticks) < 3100
    assert not strategy.optimal
    assert 22 < strategy.bound < strategy.cost <= 45 + 2  # the path has been solved
    truth = next(nxl.sample_dags(G, seed=0))
    steps = list(nxl.active_learning(G, truth, strategy=strategy))
    assert nxl.mec_size(steps[-1].graph) == 1
    assert "costs at most" in str(strategy)


def test_ctrl_c_is_not_swallowed(monkeypatch):
    calls = iter(range(200))

    def check(_):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(Clock, "check", check)
    with pytest.raises(KeyboardInterrupt):
        nxl.adaptive_design(nx.path_graph(60), case="average", time_limit=1e9)


def test_progress(capsys):
    G = nxl.random_chordal_graph(14, 24, seed=0)
    seen = []
    strategy = nxl.adaptive_design(
        G, case="average", progress=lambda *pair: seen.append(pair)
    )
    costs, bounds = zip(*seen, strict=True)
    assert list(costs) == sorted(costs, reverse=True)
    assert list(bounds) == sorted(bounds)
    assert costs[0] == nxl.passive_design(G).cost
    assert seen[-1] == (strategy.cost, strategy.cost)
    nxl.adaptive_design(nx.path_graph(7), progress=True)
    assert "adaptive_design: best 2, bound 2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("price", "worst", "average"),
    [
        (3, 6, Fraction(24, 5)),
        (0.1, 0.2, 0.16),
        (Fraction(1, 3), Fraction(2, 3), Fraction(8, 15)),
        (10**400, 2 * 10**400, Fraction(8 * 10**400, 5)),
    ],
    ids=["int", "float", "fraction", "huge"],
)
def test_the_cost_is_of_the_kind_that_came_in(price, worst, average):
    G = nx.path_graph(5)
    nx.set_node_attributes(G, price, "price")
    for case, wanted in ("worst", worst), ("average", average):
        strategy = nxl.adaptive_design(G, "price", case=case)
        assert (strategy.cost, type(strategy.cost)) == (wanted, type(wanted))
        assert "proved optimal" in str(strategy)


def test_what_is_printed():
    strategy = nxl.adaptive_design(parse("a-b b-c c-d d-e e-f f-g"))
    assert repr(strategy) == "Strategy(cost=2, bound=2, optimal=True)"
    assert str(strategy) == (
        "Intervene on d first. The strategy costs 2 in the worst case, which is proved "
        "optimal.\nThe best plan fixed in advance costs 3, so waiting for each result "
        "saves 1 (33%)."
    )
    edge = nx.Graph([("<b>", "c")])
    dear = nxl.adaptive_design(edge, {"<b>": 12345.5, "c": 20000})
    assert "costs 12,345.5, so waiting for each result saves nothing" in str(dear)
    assert "&lt;b&gt;" in dear._repr_html_()
    nothing = nxl.adaptive_design(edge, candidates=[])
    assert (nothing.cost, nothing.next_target()) == (0, None)
    assert str(nothing).startswith("No experiment can help")
    assert str(nxl.adaptive_design(nx.Graph())).startswith("No experiment is needed")
    partly = nxl.adaptive_design(nx.path_graph(4), candidates=[0, 3])
    assert "may not be identified: 1 edge with no possible target" in str(partly)
    assert len(nxl.adaptive_design(nx.Graph()).decision_tree()) == 1


@pytest.mark.parametrize(
    ("cost", "bound", "in_advance", "printed"),
    [
        (1.0004, 0.99996, 2, ["1.001", "0.9999", "0.9996"]),
        (Fraction(4, 3), Fraction(2, 3), 2, ["1.334", "0.6666", "0.6666"]),
        (0.1, 0.03, 0.3, ["0.1", "0.03", "0.2"]),
        (1200.001, 999.999, 2000, ["1,200.01", "999.99", "799.99"]),
        (10**20 + 1, 10**20 - 1, 2 * 10**20, ["1.001e+20", "9.999e+19", "9.999e+19"]),
    ],
)
def test_printed_bounds_stay_true(cost, bound, in_advance, printed):
    unproved = replace(
        nxl.adaptive_design(nx.path_graph(3)),
        cost=cost,
        bound=bound,
        optimal=False,
        _in_advance=in_advance,
    )
    assert (
        re.findall(r"(?:at most|less than|at least) (\S*\d)", str(unproved)) == printed
    )


def test_the_advice_on_costs_and_on_an_invalid_graph_works():
    G = nx.path_graph(3)
    names = {
        "G": nx.cycle_graph(4),
        "repair_essential_graph": nxl.repair_essential_graph,
    }
    with pytest.raises(nxl.NotEssentialGraphError) as error:
        nxl.adaptive_design(names["G"])
    repaired = eval(re.search(r"repair_\S+", str(error.value))[0], names)
    assert nxl.adaptive_design(repaired).optimal
    for costs in 2, [(v, 2) for v in G], G.degree:
        with pytest.raises(TypeError) as error:
            nxl.adaptive_design(G, costs)
        advice = re.search(r"pass (dict.*?\))", str(error.value))[1]
        assert nxl.adaptive_design(G, eval(advice, {"G": G, "costs": costs})).cost == 2


@pytest.mark.parametrize(
    ("H", "cause"),
    [
        ("a-b b-c d>e", "only one of them has the node 'f'"),
        ("a-b b-c d>e f g", "only one of them has the node 'g'"),
        ("a-b b-c a-c d>e f", "G rules out 'a' -> 'c'"),
        ("a-b b-c d-e f", "G rules out 'e' -> 'd'"),
        ("a-b b-c e>d f", "G rules out 'e' -> 'd'"),
        ("a-b c d>e f", "no edge between 'b' and 'c'"),
        ("a>b c>b d>e f", "v-structure 'a' -> 'b' <- 'c'"),
    ],
)
def test_a_graph_that_is_no_refinement_is_refused(H, cause):
    strategy = nxl.adaptive_design(parse("a-b b-c d>e f"))
    with pytest.raises(ValueError, match=f"H is not a refinement.*{cause}"):
        strategy.next_target(parse(H))
    with pytest.raises(ValueError, match=cause):
        nxl.active_learning(parse(H), lambda v: [], strategy=strategy)


def test_bad_arguments():
    G = parse("a-b b-c")
    strategy = nxl.adaptive_design(G)
    with pytest.raises(nxl.NotEssentialGraphError, match="meek_closure"):
        strategy.next_target(parse("a>b b-c"))
    with pytest.raises(ValueError, match="Unknown case"):
        nxl.adaptive_design(G, case="mean")
    with pytest.raises(ValueError, match="time_limit"):
        nxl.adaptive_design(G, time_limit=-1)
    with pytest.raises(ValueError, match="No cost for 'c'"):
        nxl.adaptive_design(G, {"a": 1, "b": 1})
    with pytest.raises(TypeError, match="pass it to active_learning"):
        nxl.design_score(G, strategy)
    with pytest.raises(TypeError, match="adaptive_design"):
        nxl.active_learning(G, lambda v: [], strategy="greedy")
    others = {
        "costs": "cost",
        "candidates": "a",
        "fixed": ["a"],
        "weight": {("a", "b"): 1},
    }
    for name, value in others.items():
        with pytest.raises(ValueError, match=f"{name}= would have no effect"):
            nxl.active_learning(G, lambda v: [], strategy=strategy, **{name: value})
    G.nodes["b"]["latent"] = True
    with pytest.warns(nxl.GraphWarning, match="may pick 'b'"):
        nxl.adaptive_design(G)


@pytest.mark.parametrize("candidates", [None, range(1, 200)])
def test_a_large_tree_is_refused_before_it_is_built(candidates):
    G = nxl.random_chordal_graph(200, 900, seed=0)
    strategy = nxl.adaptive_design(G, candidates=candidates, time_limit=0)
    with pytest.raises(ValueError, match="more than 909 leaves"):
        strategy.decision_tree()


def test_a_strategy_keeps_its_own_copy_and_can_be_pickled():
    G = nx.path_graph(7)
    strategy = nxl.adaptive_design(G)
    G.clear()
    strategy.decision_tree().nodes[0]["graph"].clear()
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        loaded = pickle.loads(pickle.dumps(strategy, protocol))
        assert str(loaded) == str(strategy)
        assert spent(loaded, dict.fromkeys(range(7), 1), "worst") == 2
