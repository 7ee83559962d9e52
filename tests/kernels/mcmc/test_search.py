from itertools import combinations, permutations
from math import log

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from nx_lazyiter._kernels.mcmc import order_search
from nx_lazyiter._kernels.mcmc.candidates import Candidates
from nx_lazyiter._kernels.mcmc.families import Families
from nx_lazyiter._kernels.mcmc.order_search import OrderSearch
from nx_lazyiter._kernels.mcmc.orders import random_times
from nx_lazyiter._kernels.mcmc.prior import Constraints, arrow_penalty
from nx_lazyiter._kernels.mcmc.search import Found, crossed, searches
from nx_lazyiter._kernels.support.masks import mask_of
from nx_lazyiter._kernels.support.memo import ByteMemo
from nx_lazyiter._kernels.weighing.dataset import Dataset
from nx_lazyiter._kernels.weighing.study import Study
from tests.graphs import digraph, randoms
from tests.simulation import Laboratory


def random_dag(random, n, density=0.4):
    order = random.sample(range(n), n)
    return digraph(
        range(n), [x for x in combinations(order, 2) if random.random() < density]
    )


def parents_of(D):
    return [tuple(sorted(D.pred[v])) for v in D]


def dag_of(parents):
    arrows = [(u, v) for v, own in enumerate(parents) for u in own]
    return digraph(range(len(parents)), arrows)


def study_of(lab, model="gaussian", intervention="perfect", targets=(0, 1)):
    tables = [lab.data, *(lab.measure(30, v) for v in targets)]
    if model == "discrete":
        tables = [(table > 0) + 0 for table in tables]
    dataset = Dataset.of(model, tables, [frozenset([v]) for v in targets])
    return Study(dataset, intervention, centred=False)


def free(n, most=12):
    return Constraints([[] for _ in range(n)], ~np.eye(n, dtype=bool), most)


def plain_score(study, v, parents):
    def scorer(pools):
        return study.likelihood.scores(v, [sorted(parents)], pools)

    return study.log_likelihood(v, scorer)[0] + len(parents) * log(2 / study.n)


@given(randoms)
def test_random_times_agree_with_the_dag(random):
    D = random_dag(random, 8)
    draw = np.random.default_rng(random.randrange(999))
    for late in False, True:
        times = random_times(parents_of(D), draw, late)
        assert all(0 <= times[u] < times[v] < 1 for u, v in D.edges)


@settings(max_examples=25)
@given(randoms)
def test_a_sweep_keeps_the_constraints_and_leaves_no_step_that_helps(random):
    n, most = 7, random.choice([0, 1, 2, 6])
    model = random.choice(["gaussian", "discrete"])
    intervention = random.choice(["perfect", "soft", "robust"])
    lab = Laboratory(random_dag(random, n), random.randrange(999), rows=200)
    study = study_of(lab, model, intervention)
    known = random_dag(random, n, density=0.1)
    is_open = ~np.eye(n, dtype=bool)
    for u, v in [*known.edges, *random_dag(random, n, density=0.2).edges]:
        is_open[u, v] = False
    required = [list(own) for own in parents_of(known)]
    families = Families(study, Constraints(required, is_open, most), arrow_penalty(n))
    draw = np.random.default_rng(random.randrange(999))
    times = random_times(required, draw, late=False)
    search = OrderSearch(families, [*map(families.smallest, range(n))], times, draw)
    search.sweep(random.choice([0.01, 1]))

    for v, family in enumerate(search.dag):
        parents = set(family.parents)
        optional = parents - set(required[v])
        earlier = {u for u in range(n) if search.times[u] < search.times[v]}
        assert set(required[v]) <= parents <= earlier
        assert len(optional) <= most
        assert is_open[list(optional), v].all()
        score = plain_score(study, v, parents)
        free_of_charge = len(required[v]) * arrow_penalty(n)
        assert family.score == pytest.approx(score + free_of_charge, abs=1e-3)
        steps = set(optional)
        if len(optional) < most and intervention != "robust":
            steps |= {u for u in earlier if is_open[u, v]}
        assert all(plain_score(study, v, parents ^ {u}) < score + 1e-3 for u in steps)


@pytest.mark.parametrize("seed", range(6))
def test_a_slide_stops_wherever_the_dag_changes(seed, monkeypatch):
    """The plain version passes one node at a time, and refits both families."""
    monkeypatch.setattr(order_search, "_PATIENCE", np.inf)
    n, draw = 8, np.random.default_rng(seed)
    D = digraph(range(n), nx.gnm_random_graph(n, 12, seed).edges)
    families = Families(study_of(Laboratory(D, seed)), free(n), arrow_penalty(n))
    times = draw.random(n).tolist()
    search = OrderSearch(families, [*map(families.smallest, range(n))], times[:], draw)
    for v in range(n):
        places = list(search._earlier_places(v, times[v]))
        places += search._later_places(v, times[v])
        search.times[v] = times[v]
        for side in -1, 1:
            dag, moved = search.dag[:], times[:]
            ahead = [w for w in range(n) if side * (times[w] - times[v]) > 0]
            for w in sorted(ahead, key=lambda w: side * times[w]):
                moved[v] = times[w] + side * 1e-9
                for x in v, w:
                    kept = mask_of(u for u in dag[x].parents if moved[u] < moved[x])
                    dag[x] = families.improved(families.get(x, kept), moved, moved[x])
                gain = sum(x.score for x in dag) - sum(x.score for x in search.dag)
                (place,) = (x for x in places if x.start < moved[v] < x.end)
                assert place.gain == pytest.approx(gain, abs=1e-6)


@pytest.mark.parametrize("model", ["gaussian", "discrete"])
@pytest.mark.parametrize("seed", range(3))
def test_the_searches_end_beside_the_best_dag_of_all(model, seed):
    n = 6
    D = digraph(range(n), nx.gnm_random_graph(n, 8, seed).edges)
    study = study_of(Laboratory(D, seed), model)
    scores = {
        (v, frozenset(parents)): plain_score(study, v, parents)
        for v in range(n)
        for k in range(n)
        for parents in combinations(set(range(n)) - {v}, k)
    }
    best_among = {
        (v, allowed): max(x for (u, P), x in scores.items() if u == v and allowed >= P)
        for v, allowed in scores
    }
    best = max(
        sum(best_among[v, frozenset(order[:i])] for i, v in enumerate(order))
        for order in permutations(range(n))
    )
    found = max(sum(x.scores) for x in searches(study, free(n), range(6)))
    # The last sweep draws at a temperature of 1, and does not take the very best.
    assert best - 1 < found < best + 0.01


@pytest.mark.parametrize("model", ["gaussian", "discrete"])
def test_a_search_depends_on_its_own_seed_alone(model, monkeypatch):
    lab = Laboratory(nx.gn_graph(20, seed=0), 0, rows=12)
    together = list(searches(study_of(lab, model, targets=()), free(20), [1, 2, 3]))
    assert together[0] != together[2]
    monkeypatch.setattr(ByteMemo, "BYTES", 10**4)
    assert [*searches(study_of(lab, model, targets=()), free(20), [3])] == together[2:]


@pytest.mark.parametrize("seed", range(3))
def test_an_experiment_on_a_node_makes_no_room_for_its_parents_in_a_search(seed):
    """Node 0 needs both parents, which have 144 combinations of levels."""
    random = np.random.default_rng(seed)
    table = random.integers(12, size=(2000, 3))

    def parents_found(rows):
        data = random.integers(2, size=(rows, 3))
        data[:, 0] = 2 * data[:, 1] + data[:, 2]
        dataset = Dataset.of("discrete", [data, table], [frozenset([0])])
        study = Study(dataset, "perfect", centred=False)
        families = Families(study, free(3), arrow_penalty(3))
        times = [0.9, 0.1, 0.2]
        return families.improved(families.smallest(0), times, times[0]).parents

    assert len(parents_found(rows=143)) == 1
    assert len(parents_found(rows=144)) == 2


@given(randoms)
def test_crossing_gives_a_dag_that_is_as_good_as_both(random):
    dags = [parents_of(random_dag(random, 8, density=0.2)) for _ in "ab"]
    first, second = (Found(x, [random.random() for _ in x]) for x in dags)
    found = crossed(first, second)
    assert nx.is_directed_acyclic_graph(dag_of(found.parents))
    assert sum(found.scores) >= max(sum(first.scores), sum(second.scores)) - 1e-9
    for family in zip(*found, strict=True):
        assert family in [*zip(*first, strict=True), *zip(*second, strict=True)]


def test_crossing_takes_the_better_half_of_each():
    first = Found([(), (0,), (), (2,)], [0, 5, 0, 1])
    second = Found([(1,), (), (3,), ()], [4, 0, 2, 0])
    assert crossed(first, second) == ([(), (0,), (3,), ()], [0, 5, 2, 0])


def test_a_hub_has_room_for_the_child_that_is_likeliest_to_be_its_parent():
    D = digraph(range(36), [(0, v) for v in range(1, 31)])
    D.add_edges_from((30, v) for v in range(31, 36))
    lab = Laboratory(D, 0)
    lab.weight[0, 30] = 0.25  # the weakest of all
    lab.data = lab.measure(1000)
    found = Candidates(study_of(lab, targets=()), free(36)).choose([parents_of(D)])
    assert 30 in found[0]
    assert all(set(D.pred[v]) <= set(found[v]) and len(found[v]) == 12 for v in D)
