import math
import pickle
import warnings
from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.stats import chisquare

import nx_lazyiter as nxl
from tests import likelihoods, oracle
from tests.graphs import (
    DATA,
    classes,
    fewer,
    needs_data,
    parse,
    randoms,
    some,
)
from tests.simulation import Laboratory

from .oracle import brute_force, frames, some_study


@pytest.mark.filterwarnings("ignore:.*levels that data lacks")
@pytest.mark.parametrize("model", ["gaussian", "discrete"])
@pytest.mark.parametrize("kind", ["perfect", "soft", "robust", "no observations"])
@fewer
@given(G=classes(), random=randoms)
def test_against_every_dag(model, kind, G, random):
    data, experiments = some_study(G, random, model)
    options = {"model": model, "soft": kind == "soft", "robust": kind == "robust"}
    if kind == "no observations":
        options["soft"] = random.random() < 0.5
        data, experiments = None, [(some(random, G, 1), data), *experiments]
    options["center"] = model == "gaussian" and random.random() < 0.3
    wanted = brute_force(G, data, experiments, **options)
    found = nxl.posterior(G, data, experiments, check=False, **options)
    chances = {
        arc: sum(p for dag, p in wanted.items() if arc in dag) for arc in G.edges
    }
    assert found.edge_probabilities() == pytest.approx(chances, abs=1e-9)
    assert list(found.edge_probabilities()) == list(nxl.edge_probabilities(G))
    best, probability = found.best_dag()
    assert [probability, wanted[oracle.arcs(best)]] == pytest.approx(
        [max(wanted.values())] * 2, abs=1e-9
    )
    for v, bits in found.target_scores().items():
        shares = [sum(map(wanted.get, group)) for group in oracle.split(wanted, [{v}])]
        assert bits == pytest.approx(
            -sum(p * math.log2(p) for p in shares if p), abs=1e-9
        )
    threshold = random.choice([0, 0.31, 0.62, 0.95])
    sure = {arc for arc in best.edges if chances[arc] >= threshold}
    left = oracle.union(dag for dag in wanted if sure <= dag)
    assert oracle.arcs(found.graph(threshold)) == left


def sachs_study(rows=20, seed=0):
    lab = Laboratory(nxl.sachs_dag(), seed)
    experiments = [(v, lab.measure(rows, v)) for v in ("PKA", "Mek", "PIP3")]
    return nxl.essential_graph(lab.D), lab.data, experiments


def test_with_no_experiments_it_is_the_uniform_class():
    G, data, _ = sachs_study()
    found = nxl.posterior(G, data, [])
    assert found.edge_probabilities() == pytest.approx(nxl.edge_probabilities(G))
    assert found.best_dag()[1] == pytest.approx(1 / 336)
    bits = nxl.target_scores(G, "entropy", case="average")
    assert found.target_scores() == pytest.approx(bits)
    assert nx.utils.graphs_equal(found.graph(), G)


def test_samples_follow_the_probabilities():
    G = parse("a>b a-c b-c a-d b-d c-d d-e f-g")
    lab = Laboratory(nxl.consistent_extension(G), 3, 8)
    experiments = [("c", lab.measure(1, "c")), ({"d", "f"}, lab.measure(1, "d", "f"))]
    wanted = brute_force(G, lab.data, experiments, "gaussian", False, False)
    found = nxl.posterior(G, lab.data, experiments)
    seen = Counter(map(oracle.arcs, found.sample_dags(8000, seed=0)))
    common = [dag for dag, p in wanted.items() if 8000 * p >= 5]
    observed, expected = [seen[x] for x in common], [8000 * wanted[x] for x in common]
    assert seen.keys() <= wanted.keys()
    assert len(common) > 15
    assert max(wanted.values()) > 3 / len(wanted)  # it is far from uniform
    expected = np.array(expected) * sum(observed) / sum(expected)
    assert chisquare(observed, expected).pvalue > 0.01
    first, again = (next(found.sample_dags(seed=1)) for _ in range(2))
    assert nx.utils.graphs_equal(first, again)


@needs_data
def test_real_cells():
    cells, D = (
        pd.read_csv(DATA / "studies/sachs.discrete.txt", sep="\t"),
        nxl.sachs_dag(),
    )
    experiments = [
        (cells.columns[i - 1], rows) for i, rows in cells.groupby("INT") if i
    ]
    with warnings.catch_warnings(action="ignore"):
        found = nxl.posterior(
            nxl.essential_graph(D), cells[cells.INT == 0], experiments, model="discrete"
        ).edge_probabilities()
    assert sum(found[arrow] > 0.99 for arrow in D.edges) == 14
    assert {a for a in D.edges if found[a] < 0.01} == {
        ("Plcg", "PIP2"),
        ("PIP3", "PIP2"),
    }
    assert found["Plcg", "PIP3"] == pytest.approx(0.5)


@pytest.mark.parametrize("model", ["gaussian", "discrete"])
def test_a_missing_edge_is_named(model):
    lab = Laboratory(parse("a>b b>c a>c c>d"), 1, 10_000)
    data, table = lab.data, lab.measure(50, "b")
    if model == "discrete":
        data, table = data > 0, table > 0
    with warnings.catch_warnings(action="error"):
        assert (
            nxl.posterior(nxl.essential_graph(lab.D), data, [("b", table)]).misfit
            is None
        )
        assert nxl.posterior(parse("a-b b-c c-d"), data, [], check=False).misfit is None
    with pytest.warns(
        UserWarning, match="tie 'a' and 'c' together.*sample_posterior"
    ) as said:
        found = nxl.posterior(parse("a-b b-c c-d"), data, [("b", table)])
    assert found.misfit == ("a", "c")
    assert said[0].filename == __file__
    assert "does not fit: the data tie a and c" in found._repr_html_()
    assert "does not fit" in nxl.draw(found).get_title()
    plt.close("all")


@fewer
@given(G=classes(), random=randoms)
def test_the_misfit_against_every_further_parent(G, random):
    data, experiments = some_study(G, random, "gaussian")
    if len(G) > 1:
        data[:, 0] += random.choice([0, 30]) * data[:, -1]
    with warnings.catch_warnings(action="ignore"):
        found = nxl.posterior(G, data, experiments, model="gaussian")
    D, nodes, gains = found.best_dag()[0], list(G), {}
    for i, v in enumerate(nodes):
        rows = np.vstack([data, *(rows for hit, rows in experiments if v not in hit)])
        rows = (rows - data.mean(axis=0)) / data.std(axis=0)
        parents = [nodes.index(u) for u in D.pred[v]]
        before = likelihoods.gaussian(rows, i, parents)
        for j, u in enumerate(nodes):
            if j not in parents and not nx.has_path(D, v, u):
                gains[i, j] = likelihoods.gaussian(rows, i, [*parents, j]) - before
    most = max(gains.values(), default=0)
    assert bool(found.misfit) == (most > math.log(math.comb(len(G), 2) or 1) + 3)
    if found.misfit:
        i, j = map(nodes.index, found.misfit)
        assert max(gains.get((i, j), 0), gains.get((j, i), 0)) == pytest.approx(most)


def test_centring_takes_the_offsets_of_batches_away():
    G, data, experiments = sachs_study()
    shifted = [(v, table + np.arange(11)) for v, table in experiments]
    wanted, found = (
        nxl.posterior(G, data, x, center=True) for x in (experiments, shifted)
    )
    assert found.edge_probabilities() == pytest.approx(wanted.edge_probabilities())
    with pytest.warns(UserWarning, match="center=True"):
        nxl.posterior(G, data, shifted)


def test_a_centred_row_alone_is_no_evidence():
    lab = Laboratory(parse("a>b b>c"), 0)
    experiments = [("b", lab.measure(1, "b")) for _ in range(20)]
    found = nxl.posterior(nx.path_graph("abc"), lab.data, experiments, center=True)
    assert found.edge_probabilities()["a", "b"] == pytest.approx(1 / 3)


def test_bad_arguments():
    G, data, table = frames()
    with pytest.raises(nx.NodeNotFound, match=r"'B'.*Did you mean 'b'"):
        nxl.posterior(G, data, [({"a", "B"}, table)])
    for experiments in ("b", table), [table], None, table:
        with pytest.raises(TypeError, match="list of pairs"):
            nxl.posterior(G, data, experiments)
    found = nxl.posterior(
        G, data, [("b", table.assign(b=0))]
    )  # a knock-out is no fault
    with pytest.raises(ValueError, match="from 0 to 1, not 95"):
        found.graph(95)
    with pytest.raises(TypeError, match=r"method graph\(\)"):
        nxl.mec_size(found)


def test_a_class_that_is_too_large_and_the_advice():
    G, data = nx.complete_graph(17), np.random.default_rng(0).normal(size=(50, 17))
    for H in G, nxl.add_knowledge(nx.complete_graph(60), required=[(0, 1), (2, 3)]):
        with pytest.raises(ValueError, match=r"limit of 1,000,000.*tiers"):
            nxl.posterior(H, data, [])
    for H in (
        nxl.add_knowledge(G, tiers=[range(9), range(9, 17)]),
        nxl.add_knowledge(G, tiers=[range(4), range(4, 8), range(8, 15)]),
        nxl.apply_intervention(G, 8, range(8)),
    ):
        assert nxl.posterior(H, data, []).best_dag()[1] == pytest.approx(
            1 / nxl.mec_size(H)
        )
    with pytest.raises(ValueError, match="3,001 nodes, and the limit"):
        nxl.posterior(nx.star_graph(3000), data, [])


def test_the_limit_counts_the_extra_work_of_robust():
    G = nx.complete_graph(14)  # with 114,688 terms
    data, *tables = np.random.default_rng(0).normal(size=(9, 20, 14))
    with pytest.raises(ValueError, match="once for each of the 9 tables"):
        nxl.posterior(G, data, list(enumerate(tables)), robust=True)
    assert (
        nxl.posterior(G, data, list(enumerate(tables))[:1], check=False).findings == ()
    )


def test_it_outlives_its_graph_and_keeps_its_attributes():
    G, data, table = frames()
    G.nodes["a"]["colour"] = "red"
    found = nxl.posterior(G, data, [("b", table)])
    G.clear()
    for H in found.graph(), found.best_dag()[0], next(found.sample_dags(seed=0)):
        assert (list(H.edges), H.nodes["a"]) == (
            [("a", "b"), ("b", "c")],
            {"colour": "red"},
        )
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_words_and_pictures():
    G, data, table = frames()
    name = {"a": "<b>", "b": "b", "c": "c"}
    G, data, table = (
        nx.relabel_nodes(G, name),
        data.rename(columns=name),
        table.rename(columns=name),
    )
    found = nxl.posterior(G, data, [("b", table)])
    assert "of 97%. Edges that reach 95%: 2 of 2." in str(found)
    assert "&lt;b&gt; -&gt; b" in found._repr_html_()
    assert "misfit=None" in repr(found)
    pictures = (
        nxl.draw(G, probabilities=found.edge_probabilities()),
        nxl.draw(G, probabilities=found),
        nxl.draw(found),
    )
    texts = [[text.get_text() for text in ax.texts] for ax in pictures]
    plt.close("all")
    assert texts[0] == texts[1] == texts[2]
    assert [text.strip("←→") for text in texts[0][3:]] == ["97%", "99+%"]
