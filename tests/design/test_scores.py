from fractions import Fraction
from math import comb, factorial, prod

import networkx as nx
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import (
    OBJECTIVES,
    class_of,
    closed_graphs,
    parse,
    randoms,
    some,
    some_experiments,
)


def test_two_targets_whose_score_is_easily_overstated():
    assert nxl.design_score(parse("a-b a-c a-f b-d b-e d-e d-g"), ["b", "d"]) == 5


def test_the_objectives_disagree():
    G = parse("a-b a-c a-d d-e d-f e-f")
    edges, sizes = nxl.target_scores(G), nxl.target_scores(G, "mec_size")
    assert (nxl.mec_size(G), edges["a"], sizes["a"], edges["e"], sizes["e"]) == (
        12,
        3,
        6,
        2,
        5,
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


def test_a_tiny_gain_in_bits_is_not_rounded_below_zero():
    G = nx.complete_graph(64)
    G.add_edges_from([(64, 65), *((u, 64) for u in range(32))])
    assert 0 <= nxl.design_score(G, [65], "entropy", case="average") < 1e-12
