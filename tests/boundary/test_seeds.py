"""Every function that has a seed takes the same kinds of seed."""

import inspect
from random import Random

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl

G = nx.complete_graph(4)
DATA = np.random.default_rng(0).normal(size=(30, 3)).cumsum(axis=1)


def edges(dags):
    return [list(D.edges) for D in dags]


def exact():
    return nxl.posterior(nx.path_graph(3), DATA)


def sampled(seed=0):
    return nxl.sample_posterior(DATA, samples=50, seed=seed)


def page(seed):
    return nxl.intervention_game(G, seed=seed)._repr_html_().partition('"seed"')[2][:12]


CALLS = {
    "sample_dags": lambda seed: edges(nxl.sample_dags(G, 5, seed=seed)),
    "random_chordal_graph": lambda seed: edges(
        [nxl.random_chordal_graph(9, 14, seed=seed)]
    ),
    "passive_design": lambda seed: nxl.passive_design(
        G, None, 2, method="random", seed=seed
    ),
    "budget_curve": lambda seed: nxl.budget_curve(G, method="random", seed=seed),
    "intervention_game": page,
    "sample_posterior": lambda seed: sampled(seed).edge_probabilities(),
    "Posterior.sample_dags": lambda seed: edges(exact().sample_dags(9, seed=seed)),
    "Posterior.effect_samples": lambda seed: (
        exact().effect_samples(0, 2, seed=seed).sum()
    ),
    "SampledPosterior.sample_dags": lambda seed: edges(
        sampled().sample_dags(9, seed=seed)
    ),
    "SampledPosterior.effect_samples": lambda seed: (
        sampled().effect_samples(0, 2, seed=seed).sum()
    ),
}


def test_every_seeded_function_is_listed():
    functions = {name: getattr(nxl, name) for name in nxl.__all__}
    for name in nxl.__all__:
        for method, function in inspect.getmembers(functions[name], inspect.isfunction):
            if not method.startswith("_"):
                functions[f"{name}.{method}"] = function
    seeded = set()
    for name, function in functions.items():
        if inspect.isfunction(function) and "seed" in function.__annotations__:
            seeded.add(name)
    assert seeded == set(CALLS)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.filterwarnings("ignore::nx_lazyiter.ConvergenceWarning")
def test_every_kind_of_seed(call):
    assert call(np.int64(1)) == call(Random(1)) == call(1)
    for kind in np.random.RandomState, np.random.default_rng:
        assert call(kind(1)) == call(kind(1))
    with pytest.raises(ValueError, match=r"seed must be an integer.*not 1\.5"):
        call(1.5)
