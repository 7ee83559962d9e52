import math
import pickle

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests.graphs import classes, fewer, needs_data, parse, randoms
from tests.real_studies import TUNNEL, sachs_amounts, sachs_cells, strong_pairs, tunnel
from tests.simulation import FaultyLaboratory, Laboratory

from .calls import exact as run
from .oracle import Scores, some_study

CHAIN = parse("a-b b-c")


def brief(found):
    return [finding[:3] for finding in found.findings]


@pytest.mark.parametrize("model", ["gaussian", "discrete"])
@fewer
@given(G=classes(), random=randoms)
def test_against_the_definitions(model, G, random):
    data, experiments = some_study(G, random, model)
    if len(G) and model == "gaussian":
        changed = data.copy()
        changed[:, random.randrange(len(G))] += 20
        experiments += [([*G][-1:], changed), ([*G][:1], data)]
    mode = random.choice(["soft", "robust", "check"])
    found, _ = run(G, data, experiments, model=model, **{mode: True})
    D, scores = found.best_dag()[0], Scores(G, data, experiments, model)
    wanted, margin = {}, math.log(len(experiments) or 1) + 3
    for e, (hit, rows) in enumerate(experiments):
        for v in G:
            kept, new, cut = scores.three_ways(v, frozenset(D.pred[v]), e + 1)
            is_held = len(rows) > 1 and len(set(rows[:, scores.column[v]])) == 1
            if v not in hit and new - kept > math.log(len(G)) + margin:
                wanted["also_changed", (v,), e] = new - kept
            elif v in hit and kept - max(new, cut) > 1:
                wanted["no_effect", (v,), e] = kept - max(new, cut)
            elif v in hit and new - cut > margin and not is_held:
                wanted["not_cut_off", (v,), e] = new - cut
    ours = {x[:3]: x.evidence for x in found.findings if x.kind != "missing_edge"}
    assert ours == pytest.approx(wanted, abs=1e-8)
    evidence = [x.evidence for x in found.findings]
    assert evidence == sorted(evidence, reverse=True)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("hit", "kind"), [("", "no_effect"), ("b", "also_changed")])
def test_a_failed_or_mislabelled_experiment_and_the_advice(seed, hit, kind):
    lab = Laboratory(parse("a>b b>c"), seed)
    experiments = [("a" if hit else "c", lab.measure(200, *hit))]
    found, words = run(CHAIN, lab.data, experiments)
    assert kind in {x.kind for x in found.findings}
    assert "Pass robust=True" in words
    assert "center" not in words
    found, words = run(CHAIN, lab.data, experiments, robust=True)
    assert min(map(found.edge_probabilities().get, lab.D.edges)) > 0.05
    assert "robust=True allows for" in words


def test_a_target_that_was_not_cut_off():
    lab = Laboratory(parse("a>b c>b"), 0)
    experiments = [("b", lab.measure(200) + np.array([0, 3, 0]))]
    found, words = run(lab.D, lab.data, experiments)
    assert brief(found) == [("not_cut_off", ("b",), 0)]
    assert "'b' still depends on its parents" in words
    for options in {"soft": True}, {"robust": True}:
        expected, words = run(lab.D, lab.data, experiments, **options)
        assert (brief(expected), words) == (brief(found), "")


def test_each_missing_edge_is_named_and_no_proxy():
    lab = Laboratory(parse("a>b b>c c>d d>e e>f"), 0, 5000)
    found, words = run(parse("a>b c>d e>f"), lab.data, [])
    assert sorted(x.nodes for x in found.findings) == [("b", "c"), ("d", "e")]
    assert found.misfit == found.findings[0].nodes
    assert "hidden" not in words  # nothing points to one


def test_with_no_observations_only_the_odd_table_is_blamed():
    lab = Laboratory(parse("a>b b>c c>d"), 0)
    experiments = [(v, lab.measure(100, v)) for v in "abab"]
    assert run(lab.D, None, experiments)[1] == ""
    experiments[2] = "a", lab.measure(100, "a", "d")
    found, words = run(lab.D, None, experiments)
    assert [x for x in brief(found) if x[2] is not None] == [
        ("also_changed", ("d",), 2)
    ]
    assert "Leave it out" in words


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("rows", [20, 200])
def test_centring_is_advised_for_offsets_alone(rows):
    D = nxl.sachs_dag()
    G, advised = nxl.essential_graph(D), {}
    for fault in "offsets", None, *FaultyLaboratory.FAULTS:
        for seed in range(5):
            lab = FaultyLaboratory(D, seed, fault, share=0.5)
            task = G, lab.data, [(v, lab.measure(rows, v)) for v in [*D][:5]]
            advised[fault, seed] = "pass center=True" in run(*task)[1]
            if fault in ("offsets", None):
                assert run(*task, center=bool(fault))[0].findings == ()
    assert advised == {key: key[0] == "offsets" for key in advised}


def test_centring_that_reverses_an_arrow():
    x, noise, later, more = np.random.default_rng(0).normal(size=(4, 500))
    saturated = np.column_stack([later + 3, 3 + more])
    task = nx.Graph(["xy"]), np.column_stack([x, x + noise]), [("x", saturated)]
    assert run(*task)[0].edge_probabilities()["x", "y"] > 0.95
    assert "center=True reverses 'x' -> 'y'" in run(*task, center=True)[1]


def test_repeats_that_the_robust_prior_alone_makes_sure():
    G, chances = nx.Graph(["ab"]), []
    for seed in range(20):
        data, *tables = np.random.default_rng(seed).normal(size=(9, 300, 2))
        tables = [x * [1, 0] + [0, 0.5] for x in tables]  # the edge has no effect
        found, words = run(G, data, [("b", x) for x in tables], robust=True)
        chances.append(found.edge_probabilities()["b", "a"])
        assert chances[-1] < 0.95 or "repeats of an experiment" in words
    assert max(chances) > 0.95


def knock(random, rows, **levels):
    """Measure a -> b -> c, with some nodes held at a level."""
    table = random.normal(size=(3, rows))
    for i, v in enumerate("abc"):
        table[i] = levels.get(v, table[i] + (i > 0) * 0.8 * table[i - 1])
    return table.T


@pytest.mark.parametrize("seed", range(10))
def test_no_observations_are_never_sure_and_wrong_in_silence(seed):
    random = np.random.default_rng(seed)
    for plan in (
        [{"a": 2}, {"a": 0, "b": 2}],
        [{"a": 7}, {"b": 7}],
        [{"b": 30}, {"c": 30}],
        [{v: 10} for v in "abc"],
    ):
        experiments = [([*x][-1], knock(random, 100, **x)) for x in plan]
        found, words = run(CHAIN, None, experiments, model="gaussian")
        chances = found.edge_probabilities()
        assert min(chances["a", "b"], chances["b", "c"]) > 0.05 or "prior" in words
    assert (found.best_dag()[1] > 0.95, words) == (True, "")
    failed = [("c", knock(random, 100))]
    for experiments in failed, [("c", failed[0][1] > 0)]:
        assert "nothing can show whether" in run(CHAIN, None, experiments)[1]


@pytest.mark.parametrize("seed", range(10))
def test_sound_studies_of_a_setting_raise_no_alarm(seed):
    random = np.random.default_rng(seed)
    data = knock(random, 300, a=random.choice([0.3, 0.1 + 0.2], 300))
    series = [("a", knock(random, 20, a=x)) for x in (0.4, 1, 10, 100)]
    found, words = run(CHAIN, data, series)
    assert (found.edge_probabilities()["a", "b"] > 0.95, words) == (True, "")
    assert run(CHAIN, data, series[2:3], center=True)[1] == ""
    both = [("ab", knock(random, 50, a=2.5, b=2))]
    assert run(CHAIN, data, [([*x], rows) for x, rows in both])[0].findings == ()
    assert run(CHAIN, data > 0.5, [("a", knock(random, 50, a=1) > 0.5)])[1] == ""
    found, _ = run(CHAIN, data, [*series, ("a", knock(random, 20, a=data[0, 0]))])
    assert brief(found) == [("no_effect", ("a",), 4)]


def test_how_findings_are_shown():
    lab = Laboratory(parse("a>b b>c"), 0)
    found, words = run(CHAIN, lab.data, [("a", lab.measure(200, "b"))])
    first = found.findings[0]
    assert str(first).startswith("In experiment 0, on 'a', 'b' changed although")
    assert str(first) in words
    assert str(found).index(str(first)) < str(found).index("best DAG has a probability")
    assert "changed although" in found._repr_html_()
    assert f"findings={len(found.findings)}" in repr(found)
    assert first == nxl.Finding(*first)
    assert str(pickle.loads(pickle.dumps(first))) == str(first)
    assert "In doubt" in nxl.draw(found).get_title()
    plt.close("all")
    found, words = run(CHAIN, lab.data, [("a", lab.measure(200, "b"))], check=False)
    assert (found.findings, words) == ((), "")


@pytest.mark.slow
@needs_data
def test_the_real_pairs_of_the_tunnel():
    pairs = list(strong_pairs())
    assert len(pairs) == 23
    for G, control, rows in pairs:
        cause, sensor = G
        for table in control[9000:], rows[cause]:
            task = G, control[:9000], [(sensor, table)]
            assert "Pass robust=True" in run(*task, model="gaussian")[1]
            found, _ = run(*task, model="gaussian", robust=True)
            assert found.edge_probabilities()[cause, sensor] > 0.05


@needs_data
def test_a_wrong_arrow_that_an_experiment_refutes():
    table, _ = tunnel()
    table = table[table.target.isin(["control", "red"])]
    found, words = run(nx.DiGraph([("ir_1", "red")]), table, **TUNNEL)
    assert brief(found)[0] == ("also_changed", ("ir_1",), 0)
    assert "points the wrong way" in words


@needs_data
def test_the_advice_on_the_tunnel_does_no_harm():
    table, D = tunnel()
    _, words = run(nxl.essential_graph(D), table, **TUNNEL)
    assert "center" not in words
    assert "If G is well established, keep it" in words
    assert "Pass robust=True" in words
    found, _ = run(nxl.essential_graph(D), table, robust=True, **TUNNEL)
    assert set(found.graph().edges) == set(D.edges)


@needs_data
def test_the_advice_on_sachs_helps():
    D, (data, experiments) = nxl.sachs_dag(), sachs_amounts()
    G, wrong = nxl.essential_graph(D), []
    for form, advice in (np.asarray, "Take logarithms"), (np.log, "So many nodes"):
        found, words = run(G, form(data), [(v, form(x)) for v, x in experiments])
        wrong.append(sum(found.edge_probabilities()[x] < 0.05 for x in D.edges))
        assert advice in words
        assert "=True" not in words  # both center and robust do worse here
    assert wrong == [8, 4]
    _, words = run(G, sachs_cells(), "INT", model="discrete")
    assert "So many nodes" in words
    assert "=True" not in words
