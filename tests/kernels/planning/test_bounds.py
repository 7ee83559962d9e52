from hypothesis import given

from nx_lazyiter._kernels.planning.search.branching import Region
from nx_lazyiter._kernels.planning.search.edge_bounds import (
    PooledEdges,
)
from nx_lazyiter._kernels.scoring.objectives import (
    OrientedEdges,
)
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.support.clock import Clock
from tests.graphs import fewer, randoms
from tests.kernels.components import larger_component


@fewer
@given(randoms)
def test_the_linear_programme_is_a_floor(random):
    component = larger_component(random)
    costs = [random.randint(1, 3) for _ in range(component.n)]
    search = PooledEdges(
        Scorer(component, Criterion(OrientedEdges(), False, Clock())), costs
    )
    region = Region(frozenset([0]), list(range(1, component.n)), random.randint(1, 4))
    best = min(filter(None, search.improvements(region, component.edges + 1)))
    assert all(floor <= best.loss for floor in search.floors(region))
