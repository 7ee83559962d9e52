"""The two groups of chains stay independent, or their agreement would prove nothing.

The chains here cannot move, so only the replacement of stuck ones can change them.
"""

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from nx_lazyiter._kernels.mcmc import sampler
from nx_lazyiter._kernels.mcmc.order_mcmc import Chains
from tests.simulation import Laboratory


def freeze_chains(monkeypatch, times_of_shape):
    """Start the sampler's chains at given times. Return a list that will hold them."""
    made = []

    class FrozenChains(Chains):
        def __init__(self, sets, times, random):
            self.first_times = times_of_shape(times.shape)
            super().__init__(sets, self.first_times.copy(), random)
            made.append(self)

        def sweep(self, beta=1):
            pass

    monkeypatch.setattr(sampler, "Chains", FrozenChains)
    return made


def test_a_group_that_is_stuck_as_a_whole_is_reported(monkeypatch):
    def opposite_orders(shape):
        times = np.empty(shape)
        times[0::2] = 0.1, 0.9
        times[1::2] = 0.9, 0.1
        return times

    freeze_chains(monkeypatch, opposite_orders)
    lab = Laboratory(nx.DiGraph([(0, 1)]), seed=0)
    experiments = [(0, lab.measure(200, 0))]
    with pytest.warns(nxl.ConvergenceWarning, match="groups of chains differ"):
        belief = nxl.sample_posterior(lab.data, experiments, seed=0, check=False)
    assert belief.disagreement == 1


@pytest.mark.filterwarnings("ignore::nx_lazyiter.MisfitWarning")
@pytest.mark.parametrize("group", [0, 1])
def test_an_edge_that_only_one_group_finds_is_unsettled(group, monkeypatch):
    def opposite_orders(shape):
        times = np.empty(shape)
        times[group::2] = 0.1, 0.9
        times[1 - group :: 2] = 0.9, 0.1
        return times

    freeze_chains(monkeypatch, opposite_orders)
    lab = Laboratory(nx.DiGraph([(0, 1)]), seed=0)
    one_way = nxl.Knowledge(forbidden=[(1, 0)])
    with pytest.warns(nxl.ConvergenceWarning, match="groups of chains differ"):
        belief = nxl.sample_posterior(lab.data, knowledge=one_way, seed=0)
    assert belief.disagreement == 1


@pytest.mark.filterwarnings("ignore::nx_lazyiter.ConvergenceWarning")
@pytest.mark.parametrize("seed", range(6))
def test_a_stuck_chain_is_replaced_from_its_own_group(seed, monkeypatch):
    made = freeze_chains(monkeypatch, np.random.default_rng(seed).random)
    lab = Laboratory(nx.gn_graph(5, seed=seed), seed)
    experiments = [(v, lab.measure(100, v)) for v in lab.D]
    nxl.sample_posterior(lab.data, experiments, seed=seed, check=False)

    (chains,) = made
    for first in 0, 1:
        before = {tuple(times) for times in chains.first_times[first::2]}
        after = {tuple(times) for times in chains.times[first::2]}
        assert after < before  # some have been replaced, and none by a stranger
