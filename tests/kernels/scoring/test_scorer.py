"""Each fast method against the plain one, on graphs too large for the oracle."""

import networkx as nx
import pytest
from hypothesis import given

from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._kernels.scoring.many_targets.grouped import Grouped
from nx_lazyiter._kernels.scoring.many_targets.recurrence import Recurrence
from nx_lazyiter._kernels.scoring.objectives import (
    ClassSize,
    OrientedEdges,
    WeightedEdges,
)
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import fewer, grow_chordal, randoms, some, with_true_arrows
from tests.kernels.components import larger_component


@pytest.mark.parametrize("objective", [OrientedEdges(), ClassSize()], ids=type)
@fewer
@given(randoms)
def test_scorers_against_the_recurrence(objective, random):
    component = larger_component(random)
    targets = random.sample(range(component.n), min(random.randint(1, 3), component.n))
    worst, mean = (
        Scorer(component, Criterion(objective, average, Clock()))
        for average in (False, True)
    )
    problem = worst.graph.everything, mask_of(targets)
    plain, grouped = (kind(worst.graph, objective) for kind in (Recurrence, Grouped))
    assert worst.loss(targets) == grouped.worst(*problem) == plain.worst(*problem)
    assert mean.loss(targets) == grouped.total(*problem) == plain.total(*problem)


@fewer
@given(randoms)
def test_groups_with_weights_against_the_recurrence(random):
    graph = Subgraphs(component := larger_component(random), Clock())
    rows, members = enumerate(component.earlier), component.members
    edges = [tuple(sorted((members[u], members[v]))) for v, row in rows for u in row]
    weights = {edge: random.randint(0, 9) for edge in some(random, edges, 3)}
    objective = WeightedEdges(weights, random.randint(0, 1), 1, False)
    problem = graph.everything, mask_of(some(random, range(component.n), 3))
    plain, grouped = (kind(graph, objective) for kind in (Recurrence, Grouped))
    assert grouped.worst(*problem) == plain.worst(*problem)
    assert grouped.total(*problem) == plain.total(*problem)


@fewer
@given(randoms)
def test_branches_at_a_cut_node_against_the_recurrence(random):
    G, targets = nx.empty_graph(1), []
    for _ in range(random.randint(3, 5)):
        branch, first = grow_chordal(random, random.randint(2, 5)), len(G) - 1
        G.add_edges_from(
            (u and u + first, v + first) for u, v in map(sorted, branch.edges)
        )
        targets += random.sample(range(first + 1, len(G)), random.choice([0, 1, 1, 1]))
    H = with_true_arrows(G, random.choice([0, 0, 1]), random.randrange(99))[1]
    for component in Checked(H).components:
        graph = Subgraphs(component, Clock())
        mask = mask_of(i for i, v in enumerate(component.members) if v in targets)
        fast, plain = (kind(graph, ClassSize()) for kind in (Grouped, Recurrence))
        assert fast.total(graph.everything, mask) == plain.total(graph.everything, mask)
