"""An arrow whose probability is exactly the threshold of ``graph`` is directed."""

from random import Random

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import grow_chordal
from tests.simulation import Laboratory

from .calls import exact, sampled

both_posteriors = pytest.mark.parametrize("is_exact", [True, False])


def posterior_of(lab, experiments, is_exact):
    if is_exact:
        belief, _ = exact(nxl.essential_graph(lab.D), lab.data, experiments)
    else:
        belief, _ = sampled(lab.data, experiments, samples=100)
    return belief


@both_posteriors
def test_a_certain_arrow_stays_directed_at_a_threshold_of_one(is_exact):
    lab = Laboratory(nx.DiGraph([(0, 1)]), seed=0)
    experiments = [(0, lab.measure(1000, 0))]
    belief = posterior_of(lab, experiments, is_exact)
    assert belief.edge_probabilities()[0, 1] == 1
    assert list(belief.graph(threshold=1).edges) == [(0, 1)]


@both_posteriors
@pytest.mark.parametrize("seed", range(4))
def test_the_probability_of_each_arrow_as_the_threshold(seed, is_exact):
    random = Random(seed)
    D = next(nxl.sample_dags(grow_chordal(random, 4), seed=seed))
    lab = Laboratory(D, seed, rows=200)
    target = random.choice(list(D))
    belief = posterior_of(lab, [(target, lab.measure(2, target))], is_exact)
    best, _ = belief.best_dag()
    chances = belief.edge_probabilities()

    for arrow in best.edges:
        threshold = chances[arrow]
        sure = [other for other in best.edges if chances[other] >= threshold]
        wanted = nxl.add_knowledge(nxl.essential_graph(best), required=sure)
        assert set(belief.graph(threshold).edges) == set(wanted.edges)
