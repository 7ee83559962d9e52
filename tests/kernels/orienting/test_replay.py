from collections import Counter

from hypothesis import given

from nx_lazyiter._kernels.orienting.chains import chain_leaders, parents_along
from nx_lazyiter._kernels.orienting.replay import Replay, arrows_into
from nx_lazyiter._kernels.scoring.objectives import OrientedEdges
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import fewer, randoms, some
from tests.kernels.components import larger_component


@fewer
@given(randoms)
def test_against_the_one_pass_rule(random):
    component = larger_component(random)
    scorer = Scorer(component, Criterion(OrientedEdges(), False))
    _, order = scorer.worst_dag([random.randrange(component.n)], Clock())
    parents, graph = parents_along(order, component.neighbours), scorer.graph(Clock())
    targets, parts = some(random, order, 3), Counter()
    for v, leader in chain_leaders(parents, {v: v for v in targets}).items():
        parts[leader] += 1 << v
    wanted = [part for part in parts.values() if part.bit_count() > 1]
    replay = Replay(graph.adjacent, order)
    assert replay.parts(graph.everything, mask_of(targets)) == wanted
    in_order = {w: sorted(mine, key=order.index) for w, mine in parents.items()}
    arrows = arrows_into(in_order, Clock())
    for v in order:
        leader = chain_leaders(parents, {v: v})
        for w, mine in in_order.items():
            assert mine[: arrows[w, v]] == [u for u in mine if leader[u] != leader[w]]
