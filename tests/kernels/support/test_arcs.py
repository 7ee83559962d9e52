"""Arrays of 32 bits, which are what numpy indexes with on a 32-bit Python."""

import numpy as np
from hypothesis import given

from nx_lazyiter._kernels.planning.search.knapsack_bound import scaled_down
from nx_lazyiter._kernels.support.arcs import Arcs
from tests.graphs import randoms


@given(randoms)
def test_no_key_overflows_on_many_nodes(random):
    n = 100_000
    nodes = random.sample(range(n), 8)
    pairs = sorted({tuple(random.sample(nodes, 2)) for _ in range(20)})
    tails, heads = np.array(pairs, dtype=np.int32).T
    arcs = Arcs(n, tails, heads)
    assert arcs.pairs() == pairs
    assert arcs.reverse().pairs() == sorted((v, u) for u, v in pairs)
    assert arcs.has(heads, tails).tolist() == [(v, u) in pairs for u, v in pairs]


def test_scaled_costs_can_be_added_up():
    costs, budget = scaled_down([10**9] * 5000, budget=10**9)
    assert costs.sum(dtype=costs.dtype) == 5000 * budget
