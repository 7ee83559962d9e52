from itertools import combinations

import pytest
from hypothesis import given

from nx_lazyiter._kernels.mcmc import max_coverage
from nx_lazyiter._kernels.mcmc.max_coverage import best_cover
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import randoms


@given(randoms)
def test_against_every_set(random):
    amounts = random.choice([[1], [0.25, 1, 3], [1e-7, 1e-3, 1]])
    weights = {
        mask_of(random.sample(range(8), random.randint(1, 3))): random.choice(amounts)
        for _ in range(random.randint(0, 14))
    }
    prices = random.choice([[1], [0, 1, 2, 5], [10**12, 3 * 10**12]])
    costs = {v: random.choice(prices) for v in range(7)}
    budget = random.randint(0, 5) * max(prices[0], 1)
    plans = [
        (sum(x for mask, x in weights.items() if mask & mask_of(nodes)), cost)
        for k in range(8)
        for nodes in combinations(costs, k)
        if (cost := sum(map(costs.get, nodes))) <= budget
    ]
    found, most = best_cover(weights, costs, budget), max(plans)[0]
    assert (found.weight, found.bound) == pytest.approx((most, most), abs=1e-9)
    assert found.optimal
    cheapest = min(cost for weight, cost in plans if weight > most - 1e-9)
    assert sum(map(costs.get, found.targets)) == cheapest


def test_a_search_that_is_cut_short_still_has_a_plan_and_a_bound(monkeypatch):
    weights = {mask_of(x): 1 + sum(x) % 3 for x in combinations(range(9), 2)}
    costs = dict.fromkeys(range(9), 1)
    best = best_cover(weights, costs, 4)
    monkeypatch.setattr(max_coverage, "_MOST_BRANCHES", 0)
    found = best_cover(weights, costs, 4)
    assert not found.optimal
    assert len(found.targets) == 4
    assert found.weight <= best.weight <= found.bound
