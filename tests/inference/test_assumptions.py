"""Tables on which a posterior could be sure and wrong, and the advice that they get."""

import re
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.signal import lfilter

import nx_lazyiter as nxl
from tests.graphs import parse
from tests.simulation import Laboratory

from .calls import exact, heard, sampled, sure_edges
from .oracle import frames

seeds = pytest.mark.parametrize("seed", range(5))
CHAIN = {frozenset((0, 1)), frozenset((1, 2))}


def data_warning(G, *arguments, **options):
    _, words = heard(nxl.posterior, G, *arguments, check=False, **options)
    return words.get(nxl.DataWarning, "")


@seeds
@pytest.mark.parametrize("noise", [0.05, 1e-2, 1e-4])
@pytest.mark.parametrize("rows", [100, 1000])
def test_precise_measurements_give_the_chain(rows, noise, seed):
    data = np.random.default_rng(seed).normal(size=(rows, 3))
    data = (data * [1, noise, noise]).cumsum(axis=1)
    assert sure_edges(sampled(data)[0]) == CHAIN
    assert exact(nx.path_graph(3), data)[1] == ""


@seeds
def test_precise_measurements_in_other_kinds_of_study(seed):
    random = np.random.default_rng(seed)

    def measure(rows, first=1, others=0):
        noise = random.normal(size=(rows, 3)) * [first, 0.02, 0.02]
        return np.hstack([noise.cumsum(axis=1), random.normal(size=(rows, others))])

    G = nx.path_graph(3)
    wide = nx.disjoint_union(G, nx.empty_graph(300))
    found, _ = exact(wide, measure(100, others=300))
    assert all(max(finding.nodes) > 2 for finding in found.findings)
    few = measure(5)
    for data in None, few:
        found, _ = exact(G, data, [(0, measure(500) + 1), (0, measure(500))])
        assert found.misfit is None

    # A dose that is otherwise 0 determines both of its effects tightly.
    data, table = random.normal(0, 0.01, size=(2, 300, 3)) * [0, 1, 1]
    found, _ = exact(nx.DiGraph([(0, 1), (0, 2)]), data, [(0, table + 1.5)])
    assert found.misfit is None


def series(seed, kind):
    random = np.random.default_rng(seed)
    data = random.normal(size=(500, 10))
    if kind == "subjects":
        return data + random.normal(size=(20, 10)).repeat(25, axis=0)
    if kind == "interleaved":
        return data + np.tile(random.normal(size=(20, 10)), (25, 1))
    if kind == "two of ten":
        data[:, :2] = lfilter([1], [1, -0.95], data[:, :2], axis=0)
        return data
    return lfilter([1], [1, -0.95], data, axis=0)


@pytest.mark.slow(except_first=6)
@seeds
@pytest.mark.parametrize("kind", ["autoregressive", "two of ten", "subjects"])
def test_dependent_rows_and_thinning(kind, seed):
    data = series(seed, kind)
    words = data_warning(nx.empty_graph(10), data)
    step = int(re.search(r"rows\[::(\d+)\]", words)[1])
    found, words = sampled(data[::step])
    assert len(sure_edges(found)) <= 1
    assert "depend on earlier rows" not in words


@seeds
@pytest.mark.parametrize("kind", ["subjects", "interleaved"])
def test_groups_of_rows_and_covariates(kind, seed):
    data = pd.DataFrame(series(seed, kind))
    for form in data, data > 0:
        assert "in covariates" in data_warning(nx.empty_graph(10), form)
    data["subject"] = data.index // 25 if kind == "subjects" else data.index % 20
    found, words = sampled(data, covariates=["subject"])
    assert (sure_edges(found), words) == (set(), "")


def test_sorted_rows_and_shuffling():
    G, data, table = frames()
    rows = Laboratory(parse("a>b b>c"), 0).data
    data = pd.DataFrame(rows, columns=[*G]).sort_values("b")
    assert "shuffle them" in data_warning(G, data)
    assert data_warning(G, data.sample(frac=1, random_state=0)) == ""
    assert "experiments[1], on 'c'," in data_warning(
        G, None, [("b", table), ("c", data)]
    )
    assert "earlier rows" not in data_warning(G, table, [("b", data)])  # a dose series


def test_independent_rows_raise_no_alarm():
    random = np.random.default_rng(0)
    alarms = 0
    for _ in range(40):
        data = random.normal(size=(random.choice([40, 400]), 6)).cumsum(axis=1)
        heavy = data / random.chisquare(1, (len(data), 1))
        for form in data, heavy, data >= np.sort(data, axis=0)[-2]:
            alarms += "earlier rows" in data_warning(nx.empty_graph(6), form)
    assert alarms <= 1


def test_missing_values_are_to_be_dropped():
    G, data, _ = frames()
    gaps = data.assign(b=data.b.where(data.index % 5 > 0))
    with pytest.raises(ValueError, match=r"Drop those rows first\. Made-up values"):
        nxl.sample_posterior(gaps)
    assert sure_edges(sampled(gaps.dropna())[0]) == {frozenset("ab"), frozenset("bc")}
    with pytest.raises(ValueError, match=r"no value at all for 'c'\. Drop that column"):
        nxl.posterior(G, gaps.assign(c=np.nan))
    with pytest.raises(ValueError, match="Every row has a gap"):
        nxl.posterior(G, gaps.assign(c=data.c.where(gaps.b.isna())))


@pytest.mark.parametrize(
    ("usual", "odd"),
    [("high", "High"), ("very high", "very_high"), (True, "TRUE"), ("é", "e\u0301")],
)
def test_a_level_that_is_spelt_in_two_ways_within_a_column(usual, odd):
    G, data, _ = frames()
    clean = (data > 0).map(lambda flag: usual if flag else "low").astype(object)
    assert data_warning(G, clean, model="discrete") == ""
    clean.iloc[::10] = clean.iloc[::10].replace({usual: odd})
    words = data_warning(G, clean, model="discrete")
    assert "of 'a' look alike" in words
    assert "The same goes for 'b', 'c'" in words


def test_levels_that_only_look_alike():
    G, data, _ = frames()
    for levels in ("CD4-", "CD4"), ("1-2", "12"), ("+", "-"):
        assert data_warning(G, (data > 0).map(lambda x, own=levels: own[x])) == ""


@pytest.mark.parametrize("has_controls", [True, False])
def test_a_control_label_beside_a_target(has_controls):
    G, data, table = frames()
    long = pd.concat([data, table], ignore_index=True)
    long["hit"] = ["ctrl", "ctrl+ctrl"] * 100 + ["b+ctrl", "ctrl+b", "b"] * 4
    long["hit"] = long.hit.str.split("+")
    if not has_controls:
        long, data = long[200:], None
    wanted, _ = exact(G, data, [("b", table)])
    found, _ = exact(G, long, "hit", control="ctrl")
    assert found.edge_probabilities() == pytest.approx(wanted.edge_probabilities())


@pytest.mark.parametrize("empty", [None, np.nan, "", " "])
def test_a_column_of_targets_that_is_empty(empty):
    G, data, _ = frames()
    assert "'hit' is empty in every row" in data_warning(
        G, data.assign(hit=empty), "hit"
    )
    assert "empty in every row" in sampled(data.assign(hit=empty), "hit")[1]
    assert data_warning(G, data.assign(hit="ctrl"), "hit", control="ctrl") == ""


@seeds
def test_logarithms_are_advised_at_most_once(seed):
    random = np.random.default_rng(seed)
    is_seen = random.random(1000) > 0.55
    for column in (
        is_seen * random.lognormal(-1, 2, 1000),
        is_seen * random.lognormal(0, 1, 1000),
        is_seen * random.poisson(random.lognormal(-1, 2, 1000)),
        random.pareto(1, 1000) + 1,
        random.lognormal(-5, 1.5, 1000),
    ):
        data = np.column_stack([column, random.normal(size=1000)])
        words = data_warning(parse("a b"), data, model="gaussian")
        assert "strongly skewed" in words or "far from all" in words
        data[:, 0] = np.log1p(column) if column.min() == 0 else np.log(column)
        again = data_warning(parse("a b"), data, model="gaussian")
        assert "Take logarithms" not in words or "Take logarithms" not in again
        assert column.min() > 0 or "Take logarithms" not in again


def test_rows_of_zeros_and_a_level_for_gaps():
    G, data, _ = frames()
    failed = data.index % 10 == 0
    zeros = np.where(failed[:, None], 0, data)
    assert "20 rows are 0 in every" in data_warning(G, zeros)
    assert "0 in every" not in data_warning(G, data.clip(lower=0))
    levels = (data > 0).map({True: "high", False: "low"}.get)
    levels.loc[failed, "c"] = "Missing"
    assert "for 'c' is 'Missing'" in data_warning(G, levels)


def test_columns_with_next_to_no_noise_are_not_blamed_on_the_graph():
    data = np.random.default_rng(0).normal(size=(300, 3)) * [1, 1e-7, 1e-7]
    _, words = exact(nx.path_graph(3), data.cumsum(axis=1))
    assert words.startswith("The columns 0, 1, 2 determine one another")
    assert "sample_posterior" not in words


def test_the_advice_on_mixed_columns_suits_them():
    _, data, _ = frames()
    for column, advice in (
        ([f"s{i}" for i in data.index], "Drop 'k' if it identifies"),
        (data.index % 7, "If the whole numbers are amounts"),
    ):
        with pytest.raises(ValueError, match=advice) as error:
            nxl.sample_posterior(data.assign(k=column))
        assert "covariates=" not in str(error.value)


def test_counts_beside_labels_are_advised_covariates():
    _, data, _ = frames()
    with pytest.raises(ValueError, match=r"gaussian.*covariates=\['site'\]"):
        nxl.sample_posterior(data.round().assign(site=["A", "B"] * 100))


def test_containers_that_need_a_conversion():
    import polars

    G, data, _ = frames()
    lazy = polars.DataFrame(data.to_dict("list")).lazy()
    for table, call in (sparse.csr_array(data.values), "toarray"), (lazy, "collect"):
        for function in nxl.sample_posterior, partial(nxl.posterior, G):
            with pytest.raises(TypeError, match=f"its method {call}"):
                function(table)
            assert len(function(getattr(table, call)()).best_dag()[0].edges) == 2


@seeds
def test_a_precise_target_that_moved_is_not_called_idle(seed):
    random = np.random.default_rng(seed)
    data, table = (random.normal(size=(2, 30, 2)) * [1, 1e-4]).cumsum(axis=2)
    for moved in table + 2, table[:, :1] * 3 + table:
        assert exact(nx.path_graph(2), data, [(0, moved)])[0].findings == ()
