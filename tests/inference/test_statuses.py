import io
from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import stats

import nx_lazyiter as nxl
from tests.graphs import class_of, classes, digraph, needs_data, parse, randoms
from tests.real_studies import TUNNEL, tunnel
from tests.simulation import Laboratory

from .calls import exact, heard, sampled

seeds = pytest.mark.parametrize("seed", range(5))


def statuses(belief):
    return {u + v: x for u, v, x in belief.annotated_dag().edges(data="status")}


def regress(y, x, *others):
    """Return the slope on x, the larger of its two errors, and their freedom."""
    X = np.column_stack([x, np.ones(len(y)), *others])
    solver = np.linalg.pinv(X)
    noise = y - X @ solver @ y
    freedom = len(y) - X.shape[1]
    usual = noise @ noise / freedom * (solver[0] @ solver[0])
    unequal = noise**2 @ solver[0] ** 2 * len(y) / freedom
    return solver[0] @ y, max(usual, unequal) ** 0.5, freedom


def is_clear(value, error, freedom):
    return abs(value) > error * stats.t.isf(stats.norm.sf(3), freedom)


def by_definition(D, data, table, u, v):
    others = set(D.pred[v]) - nx.descendants(D, u) - {u}
    errors = (data.var(ddof=0) / len(data) + table.var(ddof=0) / len(table)) ** 0.5
    moved = is_clear(table.mean() - data.mean(), errors, len(data) + len(table) - 2)
    still = {w for w in others if not moved[w]}
    verdicts = {verdict(D, data, table, u, v, own) for own in (others, still)}
    if None in verdicts:
        return None
    return verdicts.pop() if len(verdicts) == 1 else "untested"


def verdict(D, data, table, u, v, others):
    both = pd.concat([data, table])
    flag = np.arange(len(both)) >= len(data)
    du, dv = (regress(both[w].values, flag, both[[*others]]) for w in (u, v))
    b = regress(data[v].values, data[u], data[[*others.union(D.pred[u])]])
    if not is_clear(*du):
        return None
    freedom = min(b[2], du[2])
    predicted = b[0] * du[0]
    error = np.hypot(b[0] * du[1], b[1] * du[0])
    if dv[0] / predicted > 1 / 4:
        return "confirmed" if is_clear(*dv) and is_clear(*b) else "untested"
    is_short = is_clear(predicted - dv[0], np.hypot(error, dv[1]), freedom)
    is_refuted = is_short and is_clear(predicted, error, freedom)
    return "contradicted" if is_refuted else "untested"


@given(G=classes(), random=randoms)
def test_against_the_definition(G, random):
    G = nx.convert_node_labels_to_integers(G)
    D = digraph(G, random.choice(class_of(G)))
    if not D.edges:
        return
    # The data may come from another DAG of the class, so that arrows are contradicted.
    lab = Laboratory(digraph(G, random.choice(class_of(G))), random.randrange(999), 80)
    target = random.choice([u for u, _ in D.edges])
    data = pd.DataFrame(lab.data)
    table = pd.DataFrame(lab.measure(random.choice([8, 30]), target))
    found, _ = exact(D, data, [([target], table)], check=random.random() < 0.5)
    for u, v, status in found.annotated_dag().edges(data="status"):
        wanted = by_definition(D, data, table, u, v) if u == target else "untested"
        assert wanted in (status, None)


def measure(random, rows, **done):
    """Measure x <- h -> y, a -> x -> z <- w and w -> k, where h is hidden.

    Each keyword is a function from a node's natural values to those that it gets.
    """

    def node(name, caused=0):
        natural = caused + random.normal(size=rows)
        return done[name](natural) if name in done else natural

    h, a, w = node("h"), node("a"), node("w")
    x = node("x", h + a)
    y, z, k = node("y", 2 * h), node("z", x + w), node("k", w)
    return pd.DataFrame({"a": a, "x": x, "y": y, "z": z, "w": w, "k": k})


BELIEVED = parse("a>x x>y x>z w>z w>k")


def experiments(random):
    """Name some ways of moving x, each with its options."""

    def at_random(mean, spread):
        return lambda natural: random.normal(mean, spread, len(natural))

    return {
        "fixed": (lambda natural: natural * 0 + 3, {}),
        "lowered": (at_random(-3, 1), {}),
        "soft": (lambda natural: natural + 3, {"soft": True}),
        "soft, undeclared": (lambda natural: natural + 3, {}),
        "robust": (lambda natural: natural + 3, {"robust": True}),
        "no shift": (at_random(0, 3**0.5), {}),
        "no shift, robust": (at_random(0, 3**0.5), {"robust": True}),
        "centred": (at_random(3, 2), {"center": True}),
    }


@seeds
@pytest.mark.parametrize("kind", experiments(None))
def test_a_cause_is_confirmed_and_a_hidden_cause_contradicted(kind, seed):
    random = np.random.default_rng(seed)
    change, options = experiments(random)[kind]
    data, table = measure(random, 1000), measure(random, 300, x=change)
    found, words = heard(nxl.posterior, BELIEVED, data, [("x", table)], **options)
    tested = {"xy": "contradicted", "xz": "confirmed"}
    assert statuses(found) == dict.fromkeys(["ax", "wz", "wk"], "untested") | tested
    assert "contradict 'x' -> 'y'" in words[nxl.MisfitWarning]
    assert "hidden common cause" in words[nxl.MisfitWarning]


@seeds
@pytest.mark.parametrize("kind", ["fixed", "lowered", "soft", "no shift"])
@pytest.mark.parametrize("cuts", [[0], [-1, 1]])
def test_discrete_data(kind, cuts, seed):
    random = np.random.default_rng(seed)
    change, options = experiments(random)[kind]
    data, table = (
        rows.apply(np.digitize, bins=cuts)
        for rows in (measure(random, 3000), measure(random, 1500, x=change))
    )
    found, _ = exact(BELIEVED, data, [("x", table)], model="discrete", **options)
    assert (statuses(found)["xy"], statuses(found)["xz"]) == (
        "contradicted",
        "confirmed",
    )
    assert set(found.annotated_dag().edges["x", "z"]) == {"probability", "status"}


@seeds
@pytest.mark.parametrize("form", [np.asarray, lambda rows: np.asarray(rows) > 0])
@pytest.mark.parametrize("options", [{}, {"soft": True}, {"robust": True}])
def test_a_failed_experiment_tests_nothing(form, options, seed):
    random = np.random.default_rng(seed)
    data, table = (form(measure(random, 500)[[*BELIEVED]]) for _ in range(2))
    found, _ = exact(BELIEVED, data, [(v, table) for v in "xw"], **options)
    assert set(statuses(found).values()) == {"untested"}


@seeds
def test_what_only_looks_like_a_response(seed):
    random = np.random.default_rng(seed)
    data = measure(random, 1000)
    noisier = measure(random, 500, x=lambda x: x + random.normal(0, 2, len(x)))
    found, _ = exact(BELIEVED, data, [("x", noisier)], soft=True)
    assert statuses(found)["xy"] != "confirmed"

    offset = measure(random, 500, x=lambda x: x * 0 + 3) + 3
    found, _ = exact(BELIEVED, data, [("x", offset)], center=True)
    assert statuses(found)["xy"] == "untested"

    # Once its shift is absorbed, a soft experiment looks just like the observations.
    shifted = measure(random, 500, x=lambda x: x + 3).assign(day="second")
    task = parse("x>y"), data.assign(day="first"), [("x", shifted)]
    for options in {"center": True}, {"covariates": ["day"]}:
        assert statuses(exact(*task, **options)[0])["xy"] == "untested"

    mislabelled = measure(random, 500, z=lambda z: random.normal(3, 1, len(z)))
    assert statuses(exact(BELIEVED, data, [("x", mislabelled)])[0])["xz"] == "untested"


def test_other_ways_to_a_false_confirmation():
    confirmed = Counter()
    for seed in range(20):
        random = np.random.default_rng(seed)

        def is_confirmed(G, data, targets, table):
            task = parse(G), np.column_stack(data), [(targets, np.column_stack(table))]
            return statuses(exact(*task)[0])["uv"] == "confirmed"

        h, a, b, c = random.normal(size=(4, 200))
        k, d, e, f = random.normal(size=(4, 200))
        # The other target moves v along a path that is too weak to be seen.
        table = 0 * k + 2, k + d + 0.15 * 6, 0 * k + 6
        data = h + a, h + b + 0.15 * c, c
        confirmed["weak"] += is_confirmed("u>v w", data, {"u", "w"}, table)
        # The experiment only damps u, which is an effect of v.
        confirmed["damped"] += is_confirmed("u>v", (h + a, h), "u", (0.3 * (k + d), k))
        # In truth w is an effect of both, so v seems to move if w is held fixed.
        data, table = (a, b, a + b + c), (d + 3, e, d + 3 + e + f)
        confirmed["collider"] += is_confirmed("u>v w>v", data, "u", table)
    assert not +confirmed


@seeds
def test_several_targets(seed):
    random = np.random.default_rng(seed)
    data = measure(random, 1000)

    def fixed(natural):
        return natural * 0 + 3

    def varied(natural):
        return random.normal(3, 1, len(natural))

    def after(*done, G=BELIEVED, data=data):
        tables = [(set(own), measure(random, 300, **own)) for own in done]
        return statuses(exact(G, data, tables, model="gaussian")[0])

    # Either target could have moved z, but only w could have moved k.
    found = after({"x": fixed, "w": fixed})
    assert [found[x] for x in ("xz", "wz", "wk")] == [
        "untested",
        "untested",
        "confirmed",
    ]
    assert found["xy"] == "contradicted"
    found = after({"x": varied, "w": varied})
    assert (found["xz"], found["wz"]) == ("confirmed", "confirmed")
    assert after({"x": fixed, "w": fixed}, {"w": fixed})["xz"] == "confirmed"
    assert after({"x": fixed, "z": fixed})["xz"] == "untested"

    # Here w moves y along an arrow that the graph lacks, and x must not get the credit.
    tables = data, measure(random, 300, x=fixed, w=fixed)
    tables = [rows.assign(y=rows.y + rows.w) for rows in tables]
    found, _ = exact(BELIEVED, tables[0], [({"x", "w"}, tables[1])])
    assert statuses(found)["xy"] == "untested"

    # With no observations, another experiment has to serve as the control.
    found = after({"x": fixed}, {"k": fixed}, data=None)
    assert (found["xy"], found["xz"]) == ("contradicted", "confirmed")
    assert after({"x": fixed}, {"w": fixed}, data=None)["xz"] == "untested"


@seeds
def test_repeats_add_up_and_disagreements_leave_an_arrow_open(seed):
    random = np.random.default_rng(seed)
    data = measure(random, 1000)
    small = [("x", measure(random, 1, x=lambda x: x * 0 + 1.5)) for _ in range(60)]
    assert statuses(exact(BELIEVED, data, small)[0])["xz"] == "confirmed"
    up, down = (measure(random, 200, x=lambda x, s=s: x * 0 + s) for s in (3, -3))
    found, _ = exact(BELIEVED, data, [("x", up), ("x", down)])
    assert statuses(found)["xz"] == "confirmed"
    found, _ = exact(BELIEVED, data, [("x", up), ("x", down.assign(z=down.z + 3))])
    assert statuses(found)["xz"] == "untested"


@pytest.mark.parametrize("form", [np.asarray, lambda rows: rows > 0.5])
def test_a_dose_that_is_zero_in_the_observations(form):
    data, table = np.random.default_rng(0).normal(size=(2, 200, 3))
    data[:, 0] = 0
    table[:, 0] = 2.5
    table[:, 1] += 2.5
    found, _ = exact(parse("d>y d>z"), form(data), [("d", form(table))])
    assert statuses(found) == {"dy": "confirmed", "dz": "untested"}


def both_posteriors():
    lab = Laboratory(parse("a>b b>c b>d d>e"), 0)
    units = np.array([1, 1e6, 1e-3, 1, 1])
    data, table = (
        pd.DataFrame(rows * units, columns=[*lab.D])
        for rows in (lab.data, lab.measure(200, "a"))
    )
    G = nxl.essential_graph(lab.D)
    beliefs = exact(G, data, [("a", table)])[0], sampled(data, [("a", table)])[0]
    return lab, beliefs


def test_the_annotated_dag_and_its_export():
    lab, beliefs = both_posteriors()
    for belief in beliefs:
        D = belief.annotated_dag()
        assert list(D.edges) == list(belief.best_dag()[0].edges) == list(lab.D.edges)
        wanted = np.array([*lab.weight.values()]) * [1e6, 1e-9, 1e-6, 1]
        assert [x for *_, x in D.edges(data="slope")] == pytest.approx(wanted, rel=0.2)
        for u, v, edge in D.edges(data=True):
            assert edge["probability"] == belief.edge_probabilities()[u, v]
            assert [type(x) for x in edge.values()] == [float, str, float]
        file = io.BytesIO()
        nx.write_graphml(D, file)
        again = nx.parse_graphml(file.getvalue())
        assert list(again.edges(data=True)) == list(D.edges(data=True))
        assert len(nx.to_pandas_edgelist(D).columns) == 5
        assert "status" not in belief.best_dag()[0].edges["a", "b"]


def test_the_summary():
    for belief in both_posteriors()[1]:
        counts, assumption, advice, *_ = str(belief).splitlines()
        assert "1 confirmed, 0 contradicted and 3 untested" in counts
        assert "no common cause is hidden" in assumption
        assert "'b' alone would test the most untested arrows (2)" in advice
        assert "1 confirmed" in belief._repr_html_()


def test_the_picture_tells_the_three_kinds_apart():
    random = np.random.default_rng(0)
    table = measure(random, 300, x=lambda x: x + 3)
    task = measure(random, 1000), [("x", table)]
    known = nxl.Knowledge(required=BELIEVED.edges)
    beliefs = exact(BELIEVED, *task)[0], sampled(*task, knowledge=known)[0]
    for shown in *beliefs, beliefs[0].annotated_dag():
        ax = nxl.draw(shown)
        words = {text.get_text() for text in ax.get_legend().get_texts()}
        edges = [x for x in ax.patches if hasattr(x, "get_arrowstyle")]
        plt.close("all")
        assert {"confirmed", "contradicted", "untested"} <= words
        assert len({(x.get_linewidth(), x.get_linestyle()) for x in edges}) >= 3
    G = nx.DiGraph([("a", "b", {"status": "open"})])
    assert nxl.draw(G).get_legend() is None
    plt.close("all")


@pytest.mark.slow
@needs_data
def test_the_light_tunnel():
    table, D = tunnel()
    found = sampled(table, **TUNNEL)[0].annotated_dag()
    confirmed = [(u, v) for u, v, x in found.edges(data="status") if x == "confirmed"]
    assert len(confirmed) >= 24
    assert all(nx.has_path(D, *arrow) for arrow in confirmed)
