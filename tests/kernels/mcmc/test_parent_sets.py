from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from scipy.special import logsumexp
from scipy.stats import chisquare

from nx_lazyiter._kernels.mcmc.order_mcmc import Chains
from nx_lazyiter._kernels.mcmc.parent_sets import ParentSets
from nx_lazyiter._kernels.support.masks import bits
from nx_lazyiter._kernels.weighing.dataset import Dataset
from nx_lazyiter._kernels.weighing.study import Study
from tests.graphs import randoms, some


def some_study(random, n=7):
    draw = np.random.default_rng(random.randrange(999))
    tables = [draw.normal(size=(k, n)).cumsum(axis=1) for k in (9, 3, 2)]
    model = "gaussian"
    if random.random() < 0.5:
        tables = [(x > 0) + 0 for x in tables]
        model = "discrete"
    targets = [frozenset(some(random, range(n), 3)) for _ in range(2)]
    centred = model == "gaussian" and random.random() < 0.3
    dataset = Dataset.of(model, tables, targets)
    return Study(dataset, random.choice(["perfect", "robust"]), centred)


def log_weights(study, required, candidates):
    """Score each parent set of node 0 alone."""
    found = np.full(1 << len(candidates), -np.inf)
    for mask in range(len(found)):
        if mask.bit_count() <= 4:
            own = [[*required, *(candidates[i] for i in bits(mask))]]
            score = study.log_likelihood(
                0, lambda x, own=own: study.likelihood.scores(0, own, x)
            )
            found[mask] = score[0] + mask.bit_count() * np.log(2 / study.n)
    return found


@given(randoms)
def test_the_sums_against_one_score_for_each_subset(random):
    study, required = some_study(random), some(random, range(1, 7), 2)
    candidates = sorted(set(range(1, 7)) - set(required))
    logs = log_weights(study, required, candidates)
    masks = np.arange(len(logs))
    wanted = [logsumexp(logs[masks & ~mask == 0]) for mask in masks]
    found = ParentSets(study, 0, required, candidates, 4).log_sums
    assert found == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_an_experiment_on_a_node_changes_no_weight_of_its_parent_sets(seed):
    """Its rows neither count in the score, nor make room for more levels."""
    random = np.random.default_rng(seed)
    levels = random.integers(8, 13, size=5)
    data = random.integers(levels, size=(100, 5))
    table = random.integers(levels, size=(2000, 5))

    def log_sums(tables, targets):
        dataset = Dataset.of("discrete", tables, targets)
        study = Study(dataset, "perfect", centred=False)
        return ParentSets(study, 0, [], [1, 2, 3, 4], 4).log_sums

    wanted = log_sums([data], targets=[])
    found = log_sums([data, table], targets=[frozenset([0])])
    assert found == pytest.approx(wanted, abs=1e-9)


def test_draws_follow_the_weights():
    rows = np.random.default_rng(0).normal(size=(6, 5))
    study = Study(Dataset.of("gaussian", [rows], []), "perfect", centred=False)
    candidates = [1, 2, 3, 4]
    sets, allowed = ParentSets(study, 0, [], candidates, 4), 0b1101
    flags = sets.draw(np.full(20_000, allowed), np.random.default_rng(0))
    seen = Counter((flags @ [1, 2, 4, 8]).tolist())
    assert sorted(seen) == [mask for mask in range(16) if not mask & ~allowed]
    shares = np.exp(log_weights(study, [], candidates) - sets.log_sums[allowed])
    assert chisquare([*seen.values()], 20_000 * shares[[*seen]]).pvalue > 0.01


@given(randoms)
def test_moves_keep_the_masks_and_the_required_arrows(random):
    study, draw = some_study(random), np.random.default_rng(0)
    required = [some(random, range(v), 1) for v in range(7)]
    others = [set(range(7)) - {v, *own} for v, own in enumerate(required)]
    sets = [
        ParentSets(study, v, required[v], some(random, others[v], 4), 3)
        for v in range(7)
    ]
    chains = Chains(sets, np.sort(draw.random((5, 7)), axis=1), draw)
    for beta in 0.1, 1, 1:
        chains.sweep(beta)
    times = chains.times
    assert (chains.earlier == Chains(sets, times, draw).earlier).all()
    assert all((times[:, u] < times[:, v]).all() for v in range(7) for u in required[v])
