import pytest
from hypothesis import given

from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._kernels.scoring.many_targets.recurrence import Recurrence
from nx_lazyiter._kernels.scoring.objectives import (
    ClassSize,
    OrientedEdges,
)
from nx_lazyiter._kernels.scoring.one_target import outline
from nx_lazyiter._kernels.scoring.one_target import worst_edges as single_edges
from nx_lazyiter._kernels.scoring.one_target.average_edges import total_gains
from nx_lazyiter._kernels.scoring.one_target.worst_size import worst_sizes
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
from nx_lazyiter._kernels.support.clock import Clock
from tests.graphs import fewer, larger_graph, randoms


@pytest.mark.parametrize("most", [2**16, 2])
@fewer
@given(randoms)
def test_the_tables_of_single_targets_against_the_recurrence(most, random):
    (component,) = Checked(larger_graph(random)).components
    graph = Subgraphs(component, Clock())
    plain, nodes = Recurrence(graph, OrientedEdges()), range(component.n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outline, "MOST_INTERSECTIONS", most)
        gains = single_edges.worst_gains(component, Clock())
        sizes = worst_sizes(component, Clock())
    worst = Recurrence(graph, ClassSize()).worst
    found = [v for v in nodes if sizes[v] or most > 2]
    assert [sizes[v] for v in found] == [worst(graph.everything, 1 << v) for v in found]
    edges, total = component.edges, component.edges * component.size
    assert gains == [edges - plain.worst(graph.everything, 1 << v) for v in nodes]
    if most > 2:
        wanted = [total - plain.total(graph.everything, 1 << v) for v in nodes]
        assert total_gains(component, Clock()) == wanted
        assert [total_gains(component, Clock(), v)[v] for v in nodes] == wanted


@given(randoms)
def test_the_least_gain_against_every_parent_set(random):
    k, n = 7, random.randint(8, 14)
    rewards = [(random.randrange(1, 2**k), random.randint(1, 25)) for _ in range(6)]
    gains = [
        (p := parents.bit_count())
        + (p + 1) * (n - p - 1)
        + 200
        - sum(r for s, r in rewards if not s & ~parents)
        for parents in range(2**k)
    ]
    assert single_edges._least_gain(2**k - 1, n, 200, rewards, 999) == min(gains)
