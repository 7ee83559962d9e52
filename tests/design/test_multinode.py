import math
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import (
    class_of,
    closed_graphs,
    dags,
    parse,
    randoms,
    some,
    some_experiments,
)


def test_undirected_edges_that_form_a_cycle_of_five():
    G = parse("a-b a>c b>c a>x b-x c-x b>y a-y c-y")
    assert oracle.is_accepted(oracle.arcs(G))
    assert len(nxl.identifying_experiments(G)) == 2
    assert nxl.passive_design(G).cost == 3


@given(closed_graphs())
def test_one_experiment_halves_every_largest_clique(G):
    arcs = oracle.arcs(G)
    for group in oracle.split(class_of(G), [nxl.best_multi_target(G)]):
        for part in oracle.components(arcs, G):
            before = oracle.chromatic_number(arcs, list(part))
            assert oracle.largest_clique(oracle.union(group), part) <= (before + 1) // 2


@given(closed_graphs())
def test_identifying_experiments(G):
    members = class_of(G)
    largest = oracle.chromatic_number(oracle.arcs(G), list(G))
    plans = {size: nxl.identifying_experiments(G, size) for size in (None, 1, 2, 3, 99)}
    for size, plan in plans.items():
        assert len(oracle.split(members, plan)) == len(members)
        assert all(1 <= len(targets) <= (size or len(G)) for targets in plan)
    assert len(plans[None]) == len(plans[99]) == math.ceil(math.log2(largest))
    assert len(plans[1]) == nxl.passive_design(G).cost >= len(plans[2])


@pytest.mark.parametrize(
    ("G", "size", "length"),
    [
        (nx.star_graph(50), 3, 1),
        (nx.path_graph(101), 10, 5),
        (nx.complete_graph(16), 4, 6),  # 0 + 6 * 1 + 9 * 2 places are needed
    ],
)
def test_lists_under_a_size_limit_are_short(G, size, length):
    assert len(nxl.identifying_experiments(G, size)) == length


def test_a_size_limit_must_be_positive():
    with pytest.raises(ValueError, match="max_size must be at least 1"):
        nxl.identifying_experiments(nx.path_graph(2), 0)


@given(dags())
def test_verifying_set(D):
    members = oracle.equivalents(oracle.arcs(D))

    def confirms(targets):
        return [oracle.arcs(D)] in oracle.split(members, [{v} for v in targets])

    found = nxl.verifying_set(D)
    assert confirms(found)
    assert not found or not any(map(confirms, combinations(D, len(found) - 1)))


@given(closed_graphs(7), randoms)
def test_experiments_that_leave_no_doubt(G, random):
    members, fixed = class_of(G), some_experiments(random, G)[:1]
    candidates = set(G) - set(some(random, G, 3))
    options = {"candidates": candidates, "fixed": fixed}
    assert nxl.best_multi_target(G, **options) <= candidates

    def identifies(plan):
        return len(oracle.split(members, [*fixed, *plan])) == len(members)

    if not identifies({v} for v in candidates):
        with pytest.raises(ValueError, match="neither is a candidate"):
            nxl.identifying_experiments(G, **options)
        return
    for size in 2, None:
        plan = nxl.identifying_experiments(G, size, **options)
        assert identifies(plan)
        assert all(nodes <= candidates and len(nodes) <= (size or 9) for nodes in plan)
    if plan:
        shorter = nxl.batch_design(G, len(plan) - 1, len(G), "mec_size", **options)
        assert shorter.score > 1


@given(dags(6), randoms)
def test_verifying_with_candidates(D, random):
    members, fixed = oracle.equivalents(oracle.arcs(D)), some_experiments(random, D)[:1]
    candidates = set(D) - set(some(random, D, 2))
    sets = [{*c} for k in range(len(D) + 1) for c in combinations(candidates, k)]
    enough = [
        s
        for s in sets
        if [oracle.arcs(D)] in oracle.split(members, fixed + [{v} for v in s])
    ]
    if enough:
        found = nxl.verifying_set(D, candidates=candidates, fixed=fixed)
        assert found in enough
        assert len(found) == len(enough[0])
    else:
        with pytest.raises(ValueError, match="neither is a candidate"):
            nxl.verifying_set(D, candidates=candidates, fixed=fixed)
