import copy
import math
import pickle
import re
import tracemalloc
from collections import Counter
from functools import cache
from itertools import combinations, permutations
from random import Random

import joblib
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_lazyiter as nxl
from nx_lazyiter._kernels.mcmc import prior, sampler
from nx_lazyiter.inference import _memory, sampled
from tests.cluster import dask_tasks
from tests.graphs import digraph, needs_data, network, parse
from tests.real_studies import TUNNEL, sachs_cells, tunnel
from tests.simulation import Laboratory

from .calls import sampled as run, sure_edges
from .oracle import Scores, normalised, parents_in


@cache
def orders_of_every_dag(n):
    return Counter(
        frozenset(arrows)
        for order in permutations(range(n))
        for k in range(math.comb(n, 2) + 1)
        for arrows in combinations(combinations(order, 2), k)
    )


@pytest.mark.slow(except_first=3)
@pytest.mark.parametrize("model", ["gaussian", "discrete"])
@pytest.mark.parametrize(
    "kind", ["plain", "soft", "robust", "knowledge", "no observations"]
)
@pytest.mark.parametrize("seed", range(6))
def test_against_every_dag(model, kind, seed, monkeypatch):
    if (seed + len(kind)) % 2:  # so few nodes would not be searched otherwise
        monkeypatch.setattr(prior.Constraints, "needs_search", True)
    random, n = Random(f"{model}{kind}{seed}"), 5 - seed % 2
    D = digraph(
        range(n), [x for x in combinations(range(n), 2) if random.random() < 0.5]
    )
    lab = Laboratory(D, seed, 40)
    form = np.asarray if model == "gaussian" else lambda x: (x > 0) + 0
    data = form(lab.data)
    done = [(hit, form(lab.measure(4, *hit))) for hit in ([1], [0, 3])]
    if kind == "no observations":
        data, done = None, [([2], form(lab.measure(30, 2))), *done]
    options = {"model": model, "center": model == "gaussian" and seed % 3 == 1}
    score = cache(Scores(D, data, done, **options).of_node)
    flags = {"soft": kind == "soft", "robust": kind == "robust"}
    required, ruled_out = set(), set()
    if kind == "knowledge":
        required, ruled_out = {(2, 1)}, {(0, 2), (3, 0), (3, 1)}
        options["knowledge"] = nxl.Knowledge(required, [(0, 2)], [[0, 1], [3]])
    wanted = normalised(
        {
            dag: math.log(orders * min(1, 2 / n) ** len(dag))
            + sum(score(v, parents_in(dag, v), **flags) for v in D)
            for dag, orders in orders_of_every_dag(n).items()
            if required <= dag and not ruled_out & dag
        }
    )
    found, _ = run(data, done, samples=16_000, **flags, **options)
    chances = found.edge_probabilities()
    for arrow in permutations(D, 2):
        exact = sum(p for dag, p in wanted.items() if arrow in dag)
        assert chances.get(arrow, 0) == pytest.approx(exact, abs=0.025)
    assert all(chances[arrow] == 1 for arrow in required)
    assert not ruled_out & chances.keys()


@pytest.mark.parametrize("seed", range(12))
def test_nearly_deterministic_effects_do_not_trap_the_chains(seed):
    D = digraph(range(4), Random(seed).sample([*combinations(range(4), 2)], 5))
    lab = Laboratory(D, seed)
    lab.weight = {edge: 8 * weight for edge, weight in lab.weight.items()}
    lab.data = lab.measure(20_000)
    found = run(lab.data, [(v, lab.measure(2000, v)) for v in (1, 3)], seed=seed)[0]
    assert min(found.edge_probabilities().get(arrow, 0) for arrow in D.edges) > 0.05


@pytest.mark.parametrize(
    ("rows", "levels"), [(1000, 20), (1000, 50), (100, 10), (50, 8)]
)
def test_noise_with_many_levels_makes_no_arrow_sure(rows, levels):
    for seed in range(3):
        data = np.random.default_rng(seed).integers(levels, size=(rows, 5))
        found, words = run(data, model="discrete")
        assert max(found.edge_probabilities().values(), default=0) < 0.5
        assert words == ""


def named_study(D, seed=0, rows=1000, targets=()):
    lab = Laboratory(D, seed, rows)
    tables = lab.data, *(lab.measure(100, v) for v in targets)
    data, *tables = (pd.DataFrame(x, columns=[*D]) for x in tables)
    return data, list(zip(targets, tables, strict=True))


def test_the_best_dag_and_the_graph():
    data, _ = named_study(parse("a>b b>c c>d a>d e"), rows=25)
    found, _ = run(data, samples=200)
    names = dict(enumerate(data))
    drawn = [
        {(names[u], names[v]) for u, v in found._sample.arrows(i)} for i in range(200)
    ]

    def mistakes(dag):
        return sum(len({frozenset(x) for x in dag ^ other}) for other in drawn)

    best, share = found.best_dag()
    assert mistakes(set(best.edges)) == min(map(mistakes, drawn))
    assert share == drawn.count(set(best.edges)) / 200
    assert f"mistakes is {mistakes(set(best.edges)) / 200:.1f}" in str(found)
    chances = found.edge_probabilities()
    assert chances == {
        x: k / 200 for x, k in Counter(x for d in drawn for x in d).items()
    }
    assert all(set(x.edges) in drawn for x in found.sample_dags(20, seed=0))
    for threshold in 0, 0.4, 0.95:
        sure = [x for x in best.edges if chances[x] >= threshold]
        wanted = nxl.add_knowledge(nxl.essential_graph(best), required=sure)
        assert nx.utils.graphs_equal(found.graph(threshold), wanted)


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_a_network_that_has_more_nodes_than_candidates(seed):
    D = nx.disjoint_union(nxl.asia_dag(), nx.gn_graph(22, seed=seed).reverse())
    data, _ = named_study(D, seed)
    plan = run(data, seed=seed)[0].design(budget=6)
    found, words = run(*named_study(D, seed, targets=sorted(plan.targets)), seed=seed)
    assert len(set(found.best_dag()[0].edges) ^ set(D.edges)) <= 2
    assert words == ""


@needs_data
def test_descendants_do_not_crowd_out_a_missing_parent():
    D = nx.convert_node_labels_to_integers(network("insurance"))
    lab = Laboratory(D, [38, 2])
    done = [(v, lab.measure(100, v)) for v in sorted(D, key=D.degree)[-6:]]
    found = run(lab.data, done)[0].edge_probabilities()
    assert all(found.get(arrow, 0) > 0.05 for arrow in D.edges)


def test_knowledge_holds_in_every_sample_though_the_data_deny_it():
    D = nx.path_graph([f"x{i:02}" for i in range(20)], nx.DiGraph)
    data, done = named_study(D, targets=["x05"])
    required = [("x19", "x00"), ("x00", "x07"), ("x06", "x05")]
    knowledge = nxl.Knowledge(required, [("x02", "*")], [["x1*"], ["x08", "x09"]])
    found, _ = run(data, done, knowledge=knowledge)
    for H in [*found.sample_dags(50, seed=0), found.graph()]:
        assert set(required) <= set(H.edges)
        assert not H.succ["x02"]
        assert not H.has_edge("x09", "x10")
    assert all(map(nx.is_directed_acyclic_graph, found.sample_dags(200, seed=0)))
    _, words = run(data, knowledge=nxl.Knowledge([], permutations(["x03", "x04"])))
    assert "tie 'x03' and 'x04' together" in words
    assert "whether your knowledge rules it out" in words


def test_the_knowledge_of_other_packages():
    from pgmpy.causal_discovery import ExpertKnowledge

    data, _ = named_study(parse("a>b b>c"))
    space = [("c", "b"), ("b", "a")]
    found, _ = run(data, knowledge=ExpertKnowledge(search_space=space))
    assert found.edge_probabilities() == dict.fromkeys(space, 1)


@pytest.mark.parametrize(
    ("knowledge", "words"),
    [
        (nxl.Knowledge(["ab", "bc", "ca"]), "'c' -> 'a' is required"),
        (nxl.Knowledge(["aa"]), "'a' -> 'a' is required"),
        (nxl.Knowledge(["ab"], ["a*"]), "is required; 'a' -> '\\*' is forbidden"),
        (nxl.Knowledge(["ab"], tiers="ba"), "'b' is in an earlier tier than 'a'"),
    ],
)
def test_knowledge_that_contradicts_itself(knowledge, words):
    with pytest.raises(nxl.KnowledgeConflictError, match=words):
        nxl.sample_posterior(named_study(parse("a>b b>c"))[0], knowledge=knowledge)


def test_the_same_seed_and_every_form_of_table_give_the_same_answer(capsys):
    data, done = named_study(parse("a>b b>c"), rows=30, targets=["b"])
    before, wanted = copy.deepcopy(data), run(data, done)[0].edge_probabilities()
    long = pd.concat([data.assign(hit="no"), done[0][1].assign(hit="b")])
    for found, _ in (
        run(data, iter(done), progress=True),
        run(data, {"b": done[0][1][[*"cba"]].assign(note="x")}),
        run(data, [("b", done[0][1].to_numpy())]),
        run(long, "hit", control="no", seed=Random(0)),
    ):
        assert found.edge_probabilities() == wanted
    assert "100%" in capsys.readouterr().err
    assert run(data, done, seed=1)[0].edge_probabilities() != wanted
    for seed in np.random.default_rng(0), np.random.RandomState(0), np.int64(0):
        assert run(data, done, seed=seed)[0].graph().has_edge("b", "c")
    assert data.equals(before)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_a_failed_experiment_and_the_advice():
    lab = Laboratory(nx.DiGraph([(0, 1)]), 0)
    done = [(1, lab.measure(200))]
    found, words = run(lab.data, done)
    assert found.findings[0][:3] == ("no_effect", (1,), 0)
    assert "Pass robust=True" in words
    found, words = run(lab.data, done, check=False)
    assert (found.findings, words) == ((), "")
    assert 0.2 < run(lab.data, done, robust=True)[0].edge_probabilities()[0, 1] < 0.8


def test_settings_that_are_set_together_get_no_edge():
    random = np.random.default_rng(0)
    data, table = random.normal(size=(2, 2000, 3))
    data[:, :2], table[:, :2] = 0, 1.5
    found, _ = run(data, [((0, 1), table)], model="gaussian")
    assert {v for _, v in found.edge_probabilities()} <= {2}


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize(("form", "k"), [(np.asarray, 15), (lambda x: x > 0, 6)])
def test_too_many_parents_and_the_advice(form, k):
    causes = np.random.default_rng(0).choice([-1, 1], size=(10_000, k))
    causes = causes + np.random.default_rng(1).normal(0, 0.1, causes.shape)
    effect = causes.sum(axis=1) + np.random.default_rng(2).normal(size=10_000)
    data = form(np.column_stack([causes, effect]))
    found, words = run(data)
    assert re.search(f"max_parents=\\d+ may be too low for [\\d, ]*{k}, so", words)
    advised = int(re.search(r"Pass max_parents=(\d+)", words)[1])
    true = [(u, k) for u in range(k)]
    for options in {"max_parents": advised}, {"knowledge": nxl.Knowledge(true[:5])}:
        found, words = run(data, **options)
        assert (list(found.best_dag()[0].edges), words) == (true, "")


def test_a_limit_on_parents_that_does_no_harm_gives_no_warning():
    noise = np.random.default_rng(0).normal(size=(500, 15))
    assert run(noise[:, :4], max_parents=0)[1] == ""
    noise[:, 0] += noise[:, 1:4].sum(axis=1)
    assert run(noise, max_parents=3)[1] == ""
    assert "max_parents=2 may be too low for 0" in run(noise, max_parents=2)[1]


@pytest.mark.slow(except_first=3)
@pytest.mark.parametrize(
    ("n", "experiments", "options", "advice"),
    [
        (100, 0, {"max_parents": 20}, "max_parents can be at most 19 "),
        (20, 100, {"max_parents": 19, "robust": True}, "max_parents can be at most 16"),
        (20, 4000, {"robust": True}, "leave out robust=True"),
        (3, 0, {"samples": 10**9}, "samples can be at most [0-9]{8}[.]"),
        (3, 0, {"samples": 10**400}, "samples can be at most [0-9]{8}[.]"),
        (99, 0, {"samples": 10**9, "max_parents": 30}, "max_parents can.*samples can"),
    ],
)
def test_options_that_take_too_much_memory(n, experiments, options, advice):
    data = np.random.default_rng(0).normal(size=(30, n))
    done = [(i % n, data[:3]) for i in range(experiments)]
    with pytest.raises(ValueError, match=f"2 GB of memory.*{advice}"):
        nxl.sample_posterior(data, done, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{"samples": 10**9}, {"max_parents": 19, "robust": True}]
)
def test_the_advice_on_memory_stays_within_the_limit(options, monkeypatch):
    monkeypatch.setattr(_memory, "_GIGABYTES", 0.03)
    lab = Laboratory(nx.path_graph(16, nx.DiGraph), 0, rows=100)
    done = [(v, lab.measure(10, v)) for v in range(10)]
    with pytest.raises(ValueError, match="memory") as refusal:
        nxl.sample_posterior(lab.data, done, **options)
    name, most = re.search(r"(\w+) can be at most (\d+)", str(refusal.value)).groups()
    with pytest.raises(ValueError, match="memory"):
        nxl.sample_posterior(lab.data, done, **options | {name: int(most) + 1})
    run(lab.data, done, samples=1)  # so that the imports are not counted
    tracemalloc.start()
    run(lab.data, done, **options | {name: int(most)})
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 0.01e9 < peak < 0.03e9


def answers_on_twenty_nodes(n_jobs):
    lab = Laboratory(nx.gn_graph(20, seed=0).reverse(), 0, rows=60)
    table = lab.measure(20, 0)
    continuous, _ = run(lab.data, [(0, table)], robust=True, n_jobs=n_jobs)
    discrete, _ = run(lab.data > 0, [(0, table > 0)], max_parents=2, n_jobs=n_jobs)
    return continuous.edge_probabilities(), discrete.edge_probabilities()


@pytest.mark.slow
@pytest.mark.parametrize(("backend", "n_jobs"), [("loky", 2), ("threading", 7)])
def test_workers_give_the_same_answer(backend, n_jobs):
    with joblib.parallel_config(backend):
        assert answers_on_twenty_nodes(n_jobs) == answers_on_twenty_nodes(None)
    with pytest.raises(ValueError, match="n_jobs must be"):
        answers_on_twenty_nodes(0)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_answer():
    with dask_tasks() as stream:
        found = answers_on_twenty_nodes(-1)
    assert found == answers_on_twenty_nodes(None)
    assert len(stream.data) >= 4


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("model", ["gaussian", "discrete"])
@pytest.mark.parametrize("soft", [False, True])
def test_a_search_with_a_node_that_is_a_target_in_every_table(model, soft):
    D = nx.path_graph(16, nx.DiGraph)
    lab, done = Laboratory(D, 0), []
    for v in 5, 10:
        table = lab.measure(600, 0, v, shift=0)
        if model == "discrete":  # each node copies its parent, but for a few flips
            flips = lab.random.random((600, 16)) < 0.2
            flips[:, [0, v]] = lab.random.random((600, 2)) < 0.5
            parts = np.split(flips, [v], axis=1)
            table = np.hstack([part.cumsum(axis=1) % 2 == 1 for part in parts])
        done.append(([0, v], table))
    found, _ = run(None, done, soft=soft)
    assert sure_edges(found) == set(map(frozenset, D.edges))


def test_side_effects_do_not_hide_the_true_parents_from_a_robust_search():
    D = digraph(range(28), [(25, 27), (26, 27), *((0, v) for v in range(1, 25))])
    lab = Laboratory(D, 0, rows=300)
    lab.weight[25, 27] = lab.weight[26, 27] = 0.4
    lab.data = lab.measure(300)
    table = lab.measure(300, 0, shift=6)
    table[:, 27] += 20  # so that every child of 0 seems to explain it
    found, _ = run(lab.data, [(0, table)], robust=True)
    assert set(found.best_dag()[0].pred[27]) == {25, 26}


def test_a_search_sees_through_a_covariate():
    D = nx.path_graph([f"x{i}" for i in range(16)], nx.DiGraph)
    data, _ = named_study(D, rows=600)
    site = np.random.default_rng(0).integers(3, size=600)
    data = data.add(3 * (site == 1), axis=0).assign(site=np.array([*"ABC"])[site])
    found, _ = run(data, covariates=["site"])
    assert sure_edges(found) == set(map(frozenset, D.edges))


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("is_large", [False, True])
def test_hubs_that_share_their_children(is_large, monkeypatch):
    monkeypatch.setattr(prior.Constraints, "is_large", is_large)
    random = Random(0)
    D = digraph(
        random.sample(range(80), 80),
        [(hub, v) for v in range(4, 80) for hub in random.sample(range(4), 2)],
    )
    found, _ = run(named_study(D)[0])
    assert len(set(found.best_dag()[0].edges) ^ set(D.edges)) <= 2


@pytest.mark.slow
def test_a_few_unsettled_arrows_are_named_and_discredit_no_others(monkeypatch):
    def with_one_gap(*arguments):
        result = sampler.draw_sample(*arguments)
        return result._replace(disagreements={(3, 4): 0.6, (4, 3): 0.5, (5, 6): 0.25})

    monkeypatch.setattr(sampled, "draw_sample", with_one_gap)
    for n, rest in (30, "agree on the other {} arrows"), (8, "all the probabilities"):
        found, words = run(named_study(nx.path_graph(n, nx.DiGraph))[0])
        assert "up to 0.60 in the probability of 3 -> 4, so" in words
        assert rest.format(len(found.best_dag()[0].edges) - 1) in words
        assert re.search(r"Unsettled edges: 1\.\n.*\n3 -> 4 .* 0\.60", str(found), re.S)
        assert ("In doubt" in nxl.draw(found).get_title()) == (n == 8)
        plt.close("all")


def test_chains_that_disagree_and_the_advice(monkeypatch):
    monkeypatch.setattr(sampler, "_CHAINS", 2)
    data, _ = named_study(nxl.sachs_dag())
    found, words = run(data, samples=10)
    assert found.disagreement > 0.25
    with pytest.warns(nxl.ConvergenceWarning, match="groups of chains differ"):
        nxl.sample_posterior(data, samples=10, seed=0, check=False)
    advised = int(re.search(r"Pass samples=(\d+)", words)[1])
    assert run(data, samples=advised)[1] == ""


@pytest.mark.slow(except_first=2)
@pytest.mark.parametrize("shape", [(2, 3), (3, 30), (10, 60), (50, 1)])
def test_few_rows_of_noise_make_no_arrow_sure(shape):
    found, _ = run(np.random.default_rng(0).normal(size=shape))
    assert max(found.edge_probabilities().values(), default=0) < 0.95
    assert nxl.mec_size(found.graph()) >= 1
    assert "sampled, not exact" in str(found)


@pytest.mark.parametrize(
    ("change", "names"),
    [
        (lambda f: f.assign(z=1.8 * f.a + 32), "'a', 'z'"),
        (lambda f: f.assign(z=f.a)[:5], "'a', 'z'"),
        (lambda f: f.assign(z=f.a + f.c), "'a', 'c', 'z'"),
        (lambda f: (f > 0).assign(z=np.where(f.b > 0, "no", "yes")), "'b', 'z'"),
    ],
)
def test_columns_that_determine_one_another(change, names):
    data, _ = named_study(parse("a>b b>c"))
    assert run(change(data))[1].startswith(f"The columns {names} determine")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: np.zeros((5, 2001)), "2,001 columns.*limits"),
        (lambda f: np.broadcast_to(0.5, (10**8, 3)), "50,000,000 cells"),
        (lambda f: (f > 0).assign(id=[f"s{i}" for i in f.index]), "'id' has too many"),
        (lambda f: f.assign(note="x"), "constant for 'note'|no variable"),
        (lambda f: f.set_axis([*"aba"], axis=1), "several columns for 'a'"),
        (lambda f: f.assign(hit=[None, "b"] * 500), "pass experiments='hit'"),
        (lambda f: f[:1], "too few rows"),
        (lambda f: f[[]], "no column"),
        (lambda f: f.a, "shape is"),
        (lambda f: f.to_dict("list"), "not dict"),
        (lambda f: None, "no rows"),
    ],
)
def test_a_bad_table_is_named(change, words):
    with pytest.raises(ValueError, match=words):
        nxl.sample_posterior(change(named_study(parse("a>b b>c"))[0]))


def test_words_and_pictures():
    random = np.random.default_rng(0)
    a, b, c, d, e = random.normal(size=(5, 400))
    data = pd.DataFrame({"<a>": a, "b": b, "c": a + b + c, "d": d, "e": e + 0.17 * d})
    found, _ = run(data)
    chances = found.edge_probabilities()
    assert 0.2 < chances["d", "e"] + chances["e", "d"] < 0.95
    assert "&lt;a&gt; -&gt; c" in found._repr_html_()
    assert repr(found).startswith("<SampledPosterior: 1,000 DAGs on 5 nodes")
    ax = nxl.draw(found, targets=found.design())
    edges = [x for x in ax.patches if hasattr(x, "get_arrowstyle")]
    plt.close("all")
    assert sorted(x.get_alpha() is None for x in edges) == [False, True, True]
    with pytest.raises(TypeError, match=r"method graph\(\)"):
        nxl.mec_size(found)


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("study", ["sachs", "tunnel"])
def test_real_measurements(study):
    if study == "sachs":
        D, (found, _) = nxl.sachs_dag(), run(sachs_cells(), "INT", model="discrete")
    else:
        D, (found, words) = tunnel()[1], run(tunnel()[0], **TUNNEL)
        assert "hidden common cause" in words
        assert "Pass max_parents" not in words  # which adds only false edges here
    arrows = set(found.best_dag()[0].edges)
    assert not arrows & set(D.reverse().edges)
    assert len(arrows & set(D.edges)) >= {"sachs": 17, "tunnel": 29}[study]
    assert study == "tunnel" or len(arrows) <= 27


@pytest.mark.slow
@needs_data
def test_the_candidates_leave_room_for_a_rival_dag_of_the_tunnel():
    """With every node as a candidate (max_parents=19), this probability is 0.80."""
    found, _ = run(tunnel()[0], **TUNNEL, robust=True, check=False)
    assert found.edge_probabilities()["l_32", "ir_3"] == pytest.approx(0.8, abs=0.15)
