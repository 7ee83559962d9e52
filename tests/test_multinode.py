import math
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, closed_graphs, dags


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
