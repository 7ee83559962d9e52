"""Scores of given plans, single targets and active learning."""

from fractions import Fraction
from math import comb, factorial, prod

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import (
    OBJECTIVES,
    class_of,
    closed_graphs,
    digraph,
    every_criterion,
    parse,
    randoms,
    some,
    some_experiments,
)


def check_plan(G, dags, plan):
    for objective in OBJECTIVES:
        mean = nxl.design_score(G, plan, objective, case="average")
        worst = nxl.design_score(G, plan, objective)
        assert (type(mean), type(worst)) == (Fraction, int)
        assert mean == oracle.score(dags, plan, objective, "average")
        assert worst == oracle.score(dags, plan, objective, "worst")
        dag = oracle.arcs(nxl.worst_case_dag(G, plan, objective))
        (group,) = (g for g in oracle.split(dags, plan) if dag in g)
        assert oracle.outcome(dags, group, objective) == worst


@given(closed_graphs(11), randoms)
def test_single_node_experiments(G, random):
    dags = class_of(G)
    for _ in range(3):
        check_plan(G, dags, [{v} for v in some(random, G, 4)])


@given(closed_graphs(9), randoms)
def test_multi_node_experiments(G, random):
    dags = class_of(G)
    for _ in range(3):
        check_plan(G, dags, some_experiments(random, G))


def test_single_targets_in_a_clique_with_a_leaf_on_each_node():
    G = nx.complete_graph(60)
    G.add_edges_from((v, -1 - v) for v in range(60))
    assert nxl.target_scores(G) == {v: 60 if v >= 0 else 1 for v in G}


def test_a_windmill_with_a_target_in_each_blade():
    for blades in 3, 4:
        small = nx.windmill_graph(blades, 3)
        plan = [{v} for v in range(1, 2 * blades, 2)]
        wanted = oracle.score(class_of(small), plan, "mec_size", "average")
        assert nxl.design_score(small, plan, "mec_size", case="average") == wanted
    G, plan = nx.windmill_graph(40, 3), range(1, 80, 2)  # 2 ** 40 results
    assert 1 < nxl.design_score(G, plan, "mec_size", case="average") < 41


def test_large_cliques():
    G, half = nx.complete_graph(60), set(range(30))
    assert nxl.design_score(G, range(30)) == comb(60, 2) - comb(30, 2)
    assert nxl.design_score(G, [half], "mec_size") == factorial(30) ** 2
    assert nxl.design_score(G, [0], case="average") == comb(60, 2) - Fraction(
        2 * comb(59, 2), 3
    )
    sizes = [prod(map(factorial, (k, 59 - k))) for k in range(60)]
    assert nxl.design_score(G, [0], "mec_size", case="average") == Fraction(
        sum(sizes), 60
    )


@every_criterion
@given(G=closed_graphs(), random=randoms)
def test_single_targets(objective, case, G, random):
    dags = class_of(G)
    wanted = {v: oracle.score(dags, [{v}], objective, case) for v in G}
    assert list(nxl.target_scores(G, objective, case=case).items()) == [*wanted.items()]
    open_nodes = {v for line in oracle.lines(oracle.arcs(G)) for v in line}
    for candidates in None, some(random, G, 4):
        pool = [
            v for v in G if v in open_nodes and (candidates is None or v in candidates)
        ]
        best = min(pool, key=lambda v: oracle.loss(wanted[v], objective), default=None)
        assert (
            nxl.best_single_target(G, objective, case=case, candidates=candidates)
            == best
        )


@every_criterion
@given(G=closed_graphs(7), random=randoms)
def test_active_learning(objective, case, G, random):
    dags = class_of(G)
    truth = random.choice(dags)
    D = digraph(G, truth)
    for target, parents, graph in nxl.active_learning(
        G, random.choice([D, D.predecessors]), objective, case=case
    ):
        losses = {
            v: oracle.loss(oracle.score(dags, [{v}], objective, case), objective)
            for v in G
        }
        assert len(dags) > 1
        assert losses[target] == min(losses.values())
        assert parents == {
            u for u in D.pred[target] if (target, u) in oracle.union(dags)
        }
        (dags,) = (g for g in oracle.split(dags, [{target}]) if truth in g)
        assert oracle.arcs(graph) == oracle.union(dags)
        graph.clear()  # what the caller does with a step must not reach the next one
    assert dags == [truth]


def test_the_lab_is_asked_one_step_at_a_time():
    asked = []
    steps = nxl.active_learning(parse("a-b c-d"), lambda v: asked.append(v) or [])
    assert asked == []
    assert next(steps).target == "a"
    assert asked == ["a"]


@pytest.mark.parametrize(
    ("truth", "cause"),
    [
        ("a>b c>b", "v-structure 'a' -> 'b' <- 'c'"),
        ("a>b c", "no edge between 'b' and 'c'"),
        ("a>b b>c a>c", "rules out 'a' -> 'c'"),
        ("a>b b>c d", "node 'd'"),
    ],
)
def test_a_truth_outside_the_class(truth, cause):
    with pytest.raises(ValueError, match=cause):
        nxl.active_learning(parse("a-b b-c"), parse(truth))
