from importlib import import_module

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse

from .calls import exact, heard, sampled, sure_edges
from .oracle import brute_force

seeds = pytest.mark.parametrize("seed", range(5))
TRUTH = {frozenset("ab"), frozenset("bc")}
BOTH = {"covariates": ["batch", "depth"]}


class Plates:
    """The chain a -> b -> c, and d and e apart. All depend on batch and depth."""

    def __init__(self, seed, size=3):
        self.random = np.random.default_rng(seed)
        self.offsets = self.random.normal(0, size, (6, 5))

    def measure(self, rows, target=None, batches=range(5)):
        batch = self.random.choice(batches, rows)
        depth = self.random.normal(size=rows)
        columns = self.random.normal(size=(rows, 5))
        columns += self.offsets[batch] + depth[:, None]
        table = pd.DataFrame(columns, columns=[*"abcde"])
        for v, parent in ("a", None), ("b", "a"), ("c", "b"), ("d", None):
            if v == target:
                table[v] = self.random.normal(table[v].mean() + 10, 1, rows)
            elif parent:
                table[v] += 0.7 * table[parent]
        return table.assign(batch=[f"p{i}" for i in batch], depth=1e4 + 1e3 * depth)


@pytest.mark.slow(except_first=8)
@seeds
@pytest.mark.parametrize("size", [1, 30])
@pytest.mark.parametrize("options", [{}, {"robust": True}, {"soft": True}])
def test_covariates_leave_the_true_graph_and_no_warning(options, size, seed):
    plates = Plates(seed, size)
    data = plates.measure(400)
    # Most rows are experiments, and each lies in few of the batches.
    done = [
        (v, plates.measure(600, v, own))
        for v, own in zip("bd", ([0], [1, 2]), strict=True)
    ]
    found, words = sampled(data, done, **BOTH, **options)
    assert (sure_edges(found), words) == (TRUTH, "")
    edge = found.annotated_dag().edges["b", "c"]
    assert edge["status"] == "confirmed"
    assert edge["slope"] == pytest.approx(0.7, abs=0.08)
    assert list(found.best_dag()[0]) == [*"abcde"]
    assert sure_edges(sampled(data[[*"abcde"]])[0]) - TRUTH


@seeds
def test_a_real_shift_is_not_regressed_away(seed):
    plates = Plates(seed)
    done = [("b", plates.measure(4, "b", batches=[0]))]
    found, words = exact(parse("a-b b-c d e"), plates.measure(500), done, **BOTH)
    assert (found.best_dag()[1] > 0.99, words) == (True, "")
    assert found.edge_probabilities()["a", "b"] > 0.99


@seeds
def test_no_observations_and_centring(seed):
    plates = Plates(seed)
    done = [(v, plates.measure(400, v)) for v in "acd"]
    assert sure_edges(sampled(None, done, **BOTH)[0]) == TRUTH
    found, _ = sampled(plates.measure(400), done, center=True, **BOTH)
    assert sure_edges(found) == TRUTH


@seeds
def test_a_batch_that_coincides_with_an_experiment(seed):
    plates = Plates(seed, 10)
    done = [("d", plates.measure(200, "d", batches=[5]))]
    found, words = heard(
        nxl.sample_posterior, plates.measure(500), done, seed=0, **BOTH
    )
    assert list(words) == [nxl.DataWarning]
    assert "coincide with an experiment on 'd'" in words[nxl.DataWarning]
    assert sure_edges(found) == TRUTH
    assert sampled(plates.measure(500, batches=range(6)), done, **BOTH)[1] == ""


def test_many_small_groups_cost_their_rows():
    for seed in range(10):
        random = np.random.default_rng(seed)
        rows = random.normal(size=(300, 8)) + random.normal(0, 3, (150, 8)).repeat(2, 0)
        data = pd.DataFrame(rows).assign(pair=(np.arange(300) // 2).astype(str))
        found, words = sampled(data, covariates="pair")
        assert (sure_edges(found), words) == (set(), "")


def test_every_form_of_a_covariate_gives_the_same_answer():
    plates, G = Plates(0), parse("a-b b-c d e")
    table = plates.measure(2, "b").assign(hit="b")
    table["b"] -= 9
    long = pd.concat([plates.measure(200), table], ignore_index=True)
    wanted = exact(G, long, "hit", **BOTH)[0].edge_probabilities()
    assert 0.01 < wanted["a", "b"] < 0.9999
    numbers = long.batch.str[1].astype(int)
    forms = [
        long.assign(batch=numbers),
        long.assign(batch=9.0 - numbers),
        long.assign(batch=(numbers / 10).astype("category")),
        long.assign(depth=long.depth * 1e-200),
        long.assign(depth=long.depth.astype(str)),
    ]
    columns = long.astype(object).where(long.notna(), None).to_dict("list")
    forms.append(import_module("polars").DataFrame(columns))
    forms.append(import_module("pyarrow").table(columns))
    for form in forms:
        found, _ = exact(G, form, "hit", **BOTH)
        assert found.edge_probabilities() == pytest.approx(wanted, abs=1e-6)
    found, _ = exact(
        G, long.assign(lab="x"), "hit", covariates=["lab", "depth", "batch"]
    )
    assert found.edge_probabilities() == pytest.approx(wanted, abs=1e-6)


@seeds
def test_a_discrete_covariate_is_a_parent_of_every_node(seed):
    random = np.random.default_rng(seed)
    data, table = (random.integers([2, 2, 2, 3], size=(k, 4)) for k in (30, 10))
    wanted = brute_force(
        parse("s>a s>b s>c a-b b-c"), data, [(["b"], table)], "discrete", False, False
    )
    data, table = (pd.DataFrame(rows, columns=[*"abcs"]) for rows in (data, table))
    task = parse("a-b b-c"), data, [("b", table)]
    found, _ = exact(*task, model="discrete", covariates=["s"])
    for arrow, chance in found.edge_probabilities().items():
        assert chance == pytest.approx(sum(p for D, p in wanted.items() if arrow in D))


@seeds
@pytest.mark.parametrize("model", [None, "gaussian"])
def test_a_site_that_is_a_common_cause_and_the_advice(model, seed):
    random = np.random.default_rng(seed)
    site = random.choice([*"ABC"], 900)
    u, v = random.normal(size=(2, 900)) + 2 * (site == "B")
    data = pd.DataFrame({"u": u, "site": site, "v": v})
    with pytest.raises(ValueError, match=r"covariates=\['site'\]") as error:
        nxl.sample_posterior(data, model=model)
    assert "as numbers" not in str(error.value)
    assert model or "Binning has a cost" in str(error.value)
    levels = data.assign(u=u > 1, v=v > 1)
    for form in data, levels:
        found, words = sampled(form, covariates=["site"])
        assert (sure_edges(found), words) == (set(), "")
        assert exact(nx.empty_graph("uv"), form, covariates=["site"])[1] == ""


@pytest.mark.parametrize(
    ("change", "covariates", "error", "words"),
    [
        (lambda f: f, ["Batch"], ValueError, "'batch' is not quite"),
        (lambda f: f, ["a"], ValueError, "both a node and a covariate"),
        (lambda f: f, pd.DataFrame({"batch": [1]}), TypeError, "names of columns"),
        (lambda f: f, np.zeros((3, 2)), TypeError, "names of columns"),
        (lambda f: f[[*"abcde"]].values, ["batch"], TypeError, "must be a frame"),
        (lambda f: f.assign(batch=[None, *f.batch[1:]]), "batch", ValueError, "row 0"),
        (lambda f: f.assign(k=["<5", *f.depth[1:]]), "k", ValueError, "the text '<5'"),
        (lambda f: f.assign(k=f.index.astype(str)), "k", ValueError, "300 labels"),
        (lambda f: f[:9].assign(k=[*"stuvwxyzz"]), "k", ValueError, "use up all 9"),
        (lambda f: f.assign(k=2 * f.e), "k", ValueError, "determine 'e'"),
        (lambda f: (f[[*"abcde"]] > 0).assign(k=f.depth), "k", ValueError, "amounts"),
    ],
)
def test_bad_covariates(change, covariates, error, words):
    with pytest.raises(error, match=words):
        nxl.posterior(
            parse("a-b b-c d e"), change(Plates(0).measure(300)), covariates=covariates
        )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.index % 30, "whole numbers that repeat"),
        (lambda f: [-999, *f.depth[1:]], "The value -999"),
        (lambda f: ["P0", *f.batch[1:]], "look alike"),
    ],
)
def test_doubtful_covariates(change, words):
    data = Plates(0).measure(300)
    task = nxl.posterior, parse("a-b b-c d e"), data.assign(k=change(data))
    assert words in heard(*task, covariates=["k"])[1][nxl.DataWarning]


@seeds
def test_a_depth_that_multiplies_the_counts(seed):
    random = np.random.default_rng(seed)
    depth = random.lognormal(9, 0.7, 2000)
    counts = random.poisson(0.01 * depth[:, None] * random.lognormal(0, 0.3, (2000, 4)))
    data = pd.DataFrame(np.log(counts)).assign(depth=depth)
    assert sure_edges(sampled(data, covariates=["depth"])[0]) == set()


@seeds
@pytest.mark.parametrize("has_observations", [True, False])
def test_a_strong_covariate_whose_range_differs_between_tables(has_observations, seed):
    random = np.random.default_rng(seed)

    def measure(rows, mean, target=None):
        table = pd.DataFrame({"z": random.normal(mean, 1, rows)})
        caused = 0
        for v in "abc":
            natural = 2 if v == target else caused + 100 * table.z
            table[v] = natural + random.normal(size=rows)
            caused = 0.8 * table[v]
        return table

    data = measure(300, 0) if has_observations else None
    done = [
        (v, measure(100, mean, v)) for v, mean in zip("abc", [3, 4, 5], strict=True)
    ]
    found, _ = exact(parse("a-b b-c"), data, done, covariates=["z"])
    assert (found.findings, list(found.graph().edges)) == ((), [("a", "b"), ("b", "c")])
    assert found.effect_samples("a", "c", seed=0).mean() == pytest.approx(0.64, abs=0.2)


@seeds
def test_a_failed_experiment_is_found_within_its_batch(seed):
    plates = Plates(seed, 10)
    done = [("b", plates.measure(200, batches=[0]))]
    found, _ = exact(parse("a-b b-c d e"), plates.measure(500), done, **BOTH)
    assert [finding[:2] for finding in found.findings] == [("no_effect", ("b",))]
