import copy
import re
import warnings
from importlib import import_module

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_lazyiter as nxl
from tests.graphs import (
    parse,
)
from tests.simulation import Laboratory

from .calls import heard
from .oracle import frames


def test_tables_come_in_many_forms_and_never_change():
    G, data, table = frames()
    wanted = nxl.posterior(G, data, [("b", table)]).edge_probabilities()
    for form in (
        lambda f: f[[*"cab"]].assign(note="x"),
        lambda f: f.to_numpy(),
        lambda f: f.to_numpy().tolist(),
        lambda f: f.astype("Float64"),
        lambda f: f.astype(str),
        lambda f: f * [1e9, 1e-9, -1] + [0.5, 0, 1e4],
        lambda f: f * [1e-200, 1, 1],
    ):
        own, before = (
            (form(data), form(table)),
            copy.deepcopy((form(data), form(table))),
        )
        for experiments in {"b": own[1]}, iter([(["b"], own[1])]):
            found = nxl.posterior(G, own[0], experiments).edge_probabilities()
            assert found == pytest.approx(wanted, abs=1e-6)
        assert all(map(np.array_equal, own, before))


def test_levels_come_in_many_forms():
    G, data, table = frames()
    data, table = data > 0, table > 0
    wanted = nxl.posterior(G, data, [("b", table)]).edge_probabilities()
    for form, other, model in (
        (lambda f: f.map({True: "up", False: "down"}.get), None, None),
        (lambda f: f.astype(int).astype("category"), None, None),
        (lambda f: f * 5, lambda f: (f * 5.0).astype(str), "discrete"),
        (lambda f: f.map({True: "up", False: 0}.get), None, None),
    ):
        experiments = [("b", (other or form)(table))]
        found = nxl.posterior(G, form(data), experiments, model=model)
        assert found.edge_probabilities() == pytest.approx(wanted)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("levels", [("lo", "hi"), ("0", "many"), ("no", "not yet")])
@pytest.mark.parametrize("seed", range(3))
def test_spaces_round_a_level_do_not_make_another(levels, seed):
    (G, *tables), random = frames(), np.random.default_rng(seed)
    clean = [(x > 0).map(lambda flag: levels[int(flag)]) for x in tables]
    forms = ["{}", " {}", "{} ", "\t{}  "]
    padded = [x.map(lambda cell: random.choice(forms).format(cell)) for x in clean]
    wanted, found = (
        nxl.posterior(G, data, [("b", table)], check=False).edge_probabilities()
        for data, table in (clean, padded)
    )
    assert found == pytest.approx(wanted)


def test_levels_that_are_spelt_in_two_ways():
    G, data, table = frames()
    for first, second in (
        (data > 0, (table > 0).astype(str)),
        ((data > 0) + 0, (table > 0) + 1),
        (data.apply(pd.cut, bins=3), table.apply(pd.cut, bins=3)),
    ):
        with pytest.warns(UserWarning, match="on 'b', has levels that data lacks"):
            nxl.posterior(G, first, [("b", second)], model="discrete", check=False)
    data, table = (x.apply(pd.cut, bins=[-99, -1, 1, 99]) for x in (data, table))
    with warnings.catch_warnings(action="error"):
        found = nxl.posterior(G, data, [("b", table)], check=False)
    assert found.edge_probabilities()["a", "b"] > 0.5


def test_a_target_is_not_to_be_filled_in():
    G, data, table = frames()
    with pytest.raises(ValueError, match=r"its target 'b'.*really had"):
        nxl.posterior(G, data, [("b", table.assign(b=np.nan))])


def test_huge_units():
    G, data, table = frames()
    wanted, found = (
        nxl.posterior(G, data * x, [("b", table * x)], model="gaussian")
        for x in (1, 1e200)
    )
    assert found.edge_probabilities() == pytest.approx(wanted.edge_probabilities())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.rename(columns={"a": " A"}), "for 'a'. Its column ' A' is not"),
        (lambda f: f.to_dict("list"), "a frame or an array, not dict"),
        (lambda f: f.drop(columns="a"), "no column for 'a'"),
        (lambda f: f.assign(c=f.c.where(f.index > 0)), "NaN.* for 'c'"),
        (
            lambda f: f.assign(c=f.c.astype("Float64").where(f.index > 0)),
            "NaN.* for 'c'",
        ),
        (lambda f: f.assign(c=np.where(f.index, "up", None)), "NaN.* for 'c'"),
        (lambda f: f.assign(c=np.inf), "has inf for 'c'"),
        (lambda f: f.assign(c=[-np.inf, *f.c[1:]]), "has -inf for 'c'.*log1p"),
        *(
            (lambda f, x=x: f.assign(c=[x, *f.c[1:]]), "code for a missing.* for 'c'")
            for x in ("*", ".", "NULL", " NA", "#N/A", "?")
        ),
        (lambda f: f.assign(c=0.5), "constant for 'c'"),
        (lambda f: f[:0], "It is empty"),
        (lambda f: pd.DataFrame(), "It is empty"),
        (lambda f: f.to_numpy()[:, :2], "a column for each of the 3 nodes"),
        (lambda f: f.cov(), "covariance matrix"),
    ],
)
def test_a_bad_table_is_named(change, words):
    G, data, table = frames()
    with pytest.raises(ValueError, match=f"^data .*{words}"):
        nxl.posterior(G, change(data), [("b", table)])
    name = re.escape("experiments[1], on 'b'")
    with pytest.raises(ValueError, match=f"{name}.*{words}"):
        nxl.posterior(G, data, [("b", table), ("b", change(table))])


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda f: f.assign(a=f.a > 0), {}, "labels in 'a'; fractions in 'b', 'c'"),
        (lambda f: f.assign(a=f.a.round()), {}, "whole numbers in 'a'; fractions in"),
        (lambda f: f.assign(a=[*f.a[1:], "<LOD"]), {}, "the text '<LOD'"),
        (
            lambda f: f.map(lambda x: str(x).replace(".", ",")),
            {},
            "the text.*decimal comma",
        ),
        (lambda f: f.assign(a=0), {}, "constant for 'a'"),
        (lambda f: f.round(), {}, "All the columns are whole"),
        (
            lambda f: f.assign(a="x"),
            {"model": "gaussian"},
            "not a finite number, for 'a'",
        ),
        (
            lambda f: f.round().assign(b=f.b),
            {"model": "discrete"},
            "'b' cannot be discrete",
        ),
        (lambda f: f.round().assign(b=1), {"model": "discrete"}, "constant for 'b'"),
        (lambda f: f > 0, {"center": True}, "goes with continuous"),
        (lambda f: f, {"model": "normal"}, "Choose from 'gaussian', 'discrete'"),
    ],
)
def test_columns_of_the_wrong_kind(change, options, words):
    G, data, table = frames()
    with pytest.raises(ValueError, match=words):
        nxl.posterior(G, change(data), [("b", change(table))], **options)


def long_table():
    lab = Laboratory(parse("a>b b>c c>d"), 0, 200)
    parts = [((), lab.data), *((x, lab.measure(4, *x)) for x in ("c", "ab"))]
    data, *tables = (pd.DataFrame(rows, columns=[*"abcd"]) for _, rows in parts)
    long = pd.concat([data, *tables], ignore_index=True)
    experiments = [("c", tables[0]), ({"a", "b"}, tables[1])]
    return parse("a-b b-c c-d"), data, experiments, long


@pytest.mark.parametrize(
    ("labels", "control"),
    [
        ([None], None),
        ([np.nan, "", " ", [], pd.NA], None),
        (["ctrl", ["ctrl"]], "ctrl"),
        ([[""]], None),
        ([0], 0),
        (["DMSO", "water"], {"DMSO", "water", "unused"}),
        (["DMSO", np.nan], ["DMSO", None]),
    ],
)
def test_one_long_table(labels, control):
    G, data, experiments, long = long_table()
    both = [["a", "b"], ("b", "a"), {"a", "b"}, np.array(["a", "b"])]
    long["hit"] = [*labels * (200 // len(labels)), "c", "c", ["c"], "c", *both]
    long = long.sample(frac=1, random_state=0)
    before = long.copy()
    for options in {}, {"robust": True}, {"center": True}:
        wanted = nxl.posterior(G, data, experiments, check=False, **options)
        found = nxl.posterior(G, long, "hit", control=control, check=False, **options)
        assert found.edge_probabilities() == pytest.approx(wanted.edge_probabilities())
    pd.testing.assert_frame_equal(long, before)


def test_a_long_table_with_no_controls():
    G, _, experiments, long = long_table()
    long = long[200:].assign(hit=["c"] * 4 + [["a", "b"]] * 4)
    found, wanted = nxl.posterior(G, long, "hit"), nxl.posterior(G, None, experiments)
    assert found.edge_probabilities() == pytest.approx(wanted.edge_probabilities())
    with pytest.raises(ValueError, match="robust=True needs observational rows"):
        nxl.posterior(G, long, "hit", robust=True)
    with pytest.raises(ValueError, match="no rows"):
        nxl.posterior(G, None, [])


@pytest.mark.parametrize(
    ("column", "control", "error", "words"),
    [
        ("Hit", "ctrl", ValueError, "no column named 'Hit'.*'hit' is not quite"),
        ("a", "ctrl", ValueError, "both be a node"),
        ("hit", "Ctrl", ValueError, "control label 'Ctrl'.*holds 'ctrl', 'c'"),
        ("hit", None, nx.NodeNotFound, "'ctrl' is not.*pass it as control"),
        ("hit", "ctrl", ValueError, r"empty in row 204.*control=\['ctrl', None\]"),
        ("hit", ["ctrl", None], nx.NodeNotFound, "'a,b' is not.*must be a list"),
        ([], "ctrl", TypeError, "one long table"),
    ],
)
def test_a_bad_long_table(column, control, error, words):
    G, _, _, long = long_table()
    long["hit"] = ["ctrl"] * 200 + ["c"] * 4 + [None] + ["a,b"] * 3
    with pytest.raises(error, match=words):
        nxl.posterior(G, long, column, control=control)


@pytest.mark.parametrize("package", ["pyarrow", "polars"])
@pytest.mark.parametrize("form", [lambda f: f, lambda f: f > 0])
def test_the_tables_of_other_packages(package, form):
    module = import_module(package)
    make = module.table if package == "pyarrow" else module.DataFrame
    G, data, experiments, long = long_table()
    data, long = form(data), form(long)[[*"dcba"]].to_dict("list")
    experiments = [(hit, form(rows)) for hit, rows in experiments]
    wanted = nxl.posterior(G, data, experiments, check=False).edge_probabilities()
    own = [(hit, make(rows.to_dict("list"))) for hit, rows in experiments]
    long["hit"] = [None] * 200 + [["c"]] * 4 + [["a", "b"]] * 4
    for task in (make(data.to_dict("list")), own), (make(long), "hit"):
        found = nxl.posterior(G, *task, check=False)
        assert found.edge_probabilities() == pytest.approx(wanted)
    table = make(data.astype(float).to_dict("list"))
    ours, theirs = (nxl.possible_effects(G, "b", "c", x) for x in (data, table))
    assert [x.effect for x in theirs] == pytest.approx([x.effect for x in ours])


@pytest.mark.parametrize("robust", [False, True])
def test_a_setting_that_is_constant_until_its_own_experiment(robust):
    random = np.random.default_rng(0)

    def measure(dose, rows, y=None):
        y = dose + random.normal(size=rows) if y is None else y
        return pd.DataFrame({"dose": dose, "y": y, "z": y + random.normal(size=rows)})

    G, data = nx.path_graph(["dose", "y", "z"]), measure(0.0, 500)
    experiments = [("dose", measure(2.5, 30)), ("y", measure(0.0, 30, y=3.5))]
    with warnings.catch_warnings(action="error"):
        found = nxl.posterior(G, data, experiments, robust=robust)
    assert found.edge_probabilities()["dose", "y"] > 0.95
    with pytest.raises(ValueError, match=r"constant for 'dose'.*drop the experiments"):
        nxl.posterior(G, data, [("dose", measure(0.0, 30))])
    with pytest.raises(ValueError, match=r"constant for 'dose'.*among the targets"):
        nxl.posterior(G, data, [("y", measure(2.5, 30, y=3.5))])


@pytest.mark.parametrize("code", [-999, -99.99, 9999, 1e6])
@pytest.mark.parametrize("where", [0, 1])
def test_a_number_that_stands_for_a_gap(code, where):
    G, *tables = frames()
    tables[where].loc[3, "c"] = code
    found, words = heard(nxl.posterior, G, tables[0], [("b", tables[1])])
    assert words[nxl.DataWarning].startswith(f"The value {code:.10g} for 'c'")
    assert "estimate" not in str(words)  # the class gets no blame
    assert "code for a missing value" in str(found)


@pytest.mark.parametrize("code", [-9, 99, -999, "null", "-"])
def test_a_level_that_stands_for_a_gap(code):
    G, data, table = frames()
    data, table = ((x > 0) + (x > 1) * 1 for x in (data, table))
    data["c"] = [code, *data.c[1:]]
    with pytest.warns(UserWarning, match="for 'c'.*code for a missing value"):
        nxl.posterior(G, data, [("b", table)], model="discrete", check=False)


def test_a_code_in_place_of_a_target_and_a_value_out_of_all_range():
    G, data, table = frames()
    with pytest.warns(UserWarning, match="The value -999 for 'b'"):
        nxl.posterior(G, data, [("b", table.assign(b=-999.0))])
    with pytest.raises(ValueError, match="for 'c' that lie over 10,000,000 spreads"):
        nxl.posterior(G, data, [("b", table.assign(c=[1e300, *table.c[1:]]))])


def test_what_only_looks_like_a_code():
    G, data, table = frames()
    genotypes = [(x > 0).map({True: "wt", False: "null"}.get) for x in (data, table)]
    with warnings.catch_warnings(action="error"):
        for first, second in genotypes, (data, table.assign(b=999)):
            assert not nxl.posterior(G, first, [("b", second)], check=False).findings


def test_skewed_columns_and_the_advice():
    G, data, table = frames()
    raw = np.exp(data), np.exp(table)
    with pytest.warns(UserWarning, match=r"'b', 'c' are strongly skewed.*\(np.log\)"):
        nxl.posterior(G, raw[0], [("b", raw[1])])
    counts = [np.floor(5 * x) for x in raw]
    with pytest.warns(UserWarning, match="log1p"):
        nxl.posterior(G, counts[0], [("b", counts[1])], model="gaussian", check=False)
    with warnings.catch_warnings(action="error"):
        nxl.posterior(G, np.log1p(counts[0]), [("b", np.log1p(counts[1]))])
