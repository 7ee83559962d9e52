"""What must not depend on the units, the order or the type of the columns."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import nx_lazyiter as nxl
from nx_lazyiter._kernels.weighing.autocorrelation import dependence_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("seed", range(3))
def test_a_change_of_units_only_rescales_each_drawn_effect(seed):
    random = np.random.default_rng(seed)
    D = nx.DiGraph([(0, 1), (0, 2), (1, 2)])
    data = random.normal(size=(200, 3)).cumsum(axis=1)
    units = 10.0 ** random.permutation([-2, 0, 3])
    for x in 0, 1:
        plain = nxl.posterior(D, data).effect_samples(x, 2, seed=seed)
        scaled = nxl.posterior(D, data * units).effect_samples(x, 2, seed=seed)
        assert scaled == pytest.approx(plain * units[2] / units[x])


def test_the_effect_of_a_cause_that_is_always_set_ignores_its_parents():
    data = np.random.default_rng(0).normal(size=(400, 3))
    data[:, 2] += 2 * data[:, 1]
    D = nx.path_graph(3, create_using=nx.DiGraph)
    draws = nxl.posterior(D, None, [(1, data)]).effect_samples(1, 2, seed=0)
    assert draws.mean() == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("memory", [0.6, 0.8])
def test_the_inflation_of_two_series_is_bartletts(memory):
    noise = np.random.default_rng(0).normal(size=(2, 20_000))
    series = lfilter([1], [1, -memory], noise, axis=1)
    expected = (1 + memory**2) / (1 - memory**2)
    found = dependence_of(series, risk=0.005)
    assert found.inflation == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("is_marked", [(True, False), (False, True)])
def test_a_covariate_that_is_categorical_in_one_table_is_so_in_all(is_marked):
    random = np.random.default_rng(0)
    tables = []
    for _ in range(2):
        a, b = random.integers(2, size=(2, 100))
        tables.append(pd.DataFrame({"a": a, "b": b, "batch": [0.5, 1.5] * 50}))

    def probabilities(marks):
        data, experiment = (
            table.astype({"batch": "category"}) if mark else table
            for table, mark in zip(tables, marks, strict=True)
        )
        options = {"model": "discrete", "covariates": ["batch"]}
        G = nx.path_graph("ab")
        return nxl.posterior(
            G, data, [("a", experiment)], **options
        ).edge_probabilities()

    assert probabilities(is_marked) == pytest.approx(probabilities((True, True)))


@pytest.mark.parametrize(
    "forbidden", [[(1, 0), (2, 0), (2, 1)], [(0, 1), (0, 2), (1, 2)]]
)
def test_too_few_parents_are_warned_of_whichever_way_the_knowledge_points(forbidden):
    data = np.random.default_rng(0).normal(size=(500, 4))
    data[:, 3] = data[:, :3].sum(axis=1) + 0.5 * data[:, 3]
    knowledge = nxl.Knowledge(forbidden=forbidden)
    with warnings.catch_warnings(record=True, action="always") as said:
        nxl.sample_posterior(data, knowledge=knowledge, max_parents=1, seed=0)
    assert any("max_parents" in str(warning.message) for warning in said)
