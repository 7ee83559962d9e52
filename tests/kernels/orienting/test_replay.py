import numpy as np
from hypothesis import given

from nx_lazyiter._kernels.orienting.chains import chain_leaders, parents_along
from nx_lazyiter._kernels.planning.search.edge_bounds import (
    _oriented_by_each,
)
from nx_lazyiter._kernels.planning.search.size_bounds import _PooledDAG
from nx_lazyiter._kernels.scoring.objectives import (
    OrientedEdges,
)
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import fewer, randoms, some
from tests.kernels.components import larger_component


@fewer
@given(randoms)
def test_the_pools_against_the_one_pass_rule(random):
    component = larger_component(random)
    scorer = Scorer(component, Criterion(OrientedEdges(), False, Clock()))
    _, order = scorer.worst_dag([random.randrange(component.n)])
    parents, graph = parents_along(order, component.neighbours), scorer.graph
    targets = some(random, order, 3)
    parts = {}
    for v, leader in chain_leaders(parents, {v: v for v in targets}).items():
        parts[leader] = parts.get(leader, 0) | 1 << v
    wanted = [part for part in parts.values() if part.bit_count() > 1]
    assert _PooledDAG(graph, order).parts(graph.everything, mask_of(targets)) == wanted
    oriented = np.bitwise_or.reduce(_oriented_by_each(scorer, order)[targets])
    left = sum(map(graph.edges, wanted))
    assert np.bitwise_count(oriented).sum() == component.edges - left
