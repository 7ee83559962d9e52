from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl

from . import oracle
from .graphs import class_of, classes, digraph, parse, randoms


def linear_model(D, random):
    """Return the covariance and the total effects, in node order."""
    B = nx.to_numpy_array(D) * [[random.uniform(0.3, 1.5) for _ in D] for _ in D]
    effects = np.linalg.inv(np.eye(len(D)) - B)
    return effects.T @ np.diag([random.uniform(0.5, 2) for _ in D]) @ effects, effects


@given(classes(), randoms)
def test_the_true_parents_give_the_true_effect(G, random):
    assume(len(G) > 1)
    dags, nodes = class_of(G), list(G)
    D = digraph(G, random.choice(dags))
    covariance, effects = linear_model(D, random)
    i, j = random.sample(range(len(G)), 2)
    x, y = nodes[i], nodes[j]
    found = {e.parents: e for e in nxl.possible_effects(G, x, y, covariance=covariance)}
    sets = Counter(frozenset(u for u, v in dag if v == x) for dag in dags)
    assert {s: e.probability * len(dags) for s, e in found.items()} == sets
    assert found[frozenset(D.pred[x])].effect == pytest.approx(effects[i, j], abs=1e-7)
    for dag in dags:
        parents = frozenset(u for u, v in dag if v == x)
        assert oracle.reaches(dag, x, y) or found[parents].effect == 0


def measurements():
    a, b, c = np.random.default_rng(0).normal(size=(3, 5000))
    return pd.DataFrame({"note": "x", "c": 3 * (a + b) + c, "b": a + b, "a": a * 1e9})


def test_data_come_as_a_frame_an_array_or_a_covariance():
    G, frame = parse("a-b b-c"), measurements()
    found = nxl.possible_effects(G, "b", "c", frame)
    assert [e.effect for e in found] == pytest.approx([3, 3, 0], abs=0.05)
    numbers = frame.drop(columns="note")
    for given_as in (
        {"data": frame[[*G]].to_numpy()},
        {"covariance": numbers.cov()},
        {"covariance": numbers.cov()[[*G]]},
    ):
        again = nxl.possible_effects(G, "b", "c", **given_as)
        assert [e.effect for e in again] == pytest.approx([e.effect for e in found])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.drop(columns="a"), "no column for 'a'"),
        (lambda f: f.rename(columns={"note": "a"}), "several columns for 'a'"),
        (lambda f: f.assign(c=f.c.where(f.index > 0)), "NaN.* for 'c'"),
        (lambda f: f.assign(c="high"), "not a finite number, for 'c'"),
        (lambda f: f[:2], "too few rows: 2.*'b', 'a' needs at least 3"),
        (lambda f: f[:0], "too few rows: 0"),
        (lambda f: f.assign(a=2 * f.b), "'b', 'a' is singular"),
        (lambda f: f.assign(a=0.1), "singular: there is no variance in 'a'"),
        (lambda f: np.ones((9, 2)), r"3 nodes, but its shape is \(9, 2\)"),
    ],
)
def test_bad_data(change, words):
    with pytest.raises(ValueError, match=words):
        nxl.possible_effects(parse("a-b b-c"), "b", "c", change(measurements()))


def test_bad_arguments():
    G = parse("a-b")
    for arguments in {}, {"data": np.eye(2), "covariance": np.eye(2)}:
        with pytest.raises(TypeError, match="exactly one"):
            nxl.possible_effects(G, "a", "b", **arguments)
    for covariance, words in (
        ([[1, 0.5], [0, 1]], "not symmetric"),
        (np.ones((3, 2)), "square"),
    ):
        with pytest.raises(ValueError, match=words):
            nxl.possible_effects(G, "a", "b", covariance=covariance)
    with pytest.raises(ValueError, match="must differ"):
        nxl.possible_effects(G, "a", "a", covariance=np.eye(2))
    for arguments in {}, {"parents": [], "changed": []}:
        with pytest.raises(TypeError, match="exactly one"):
            nxl.apply_intervention(G, "a", **arguments)


def test_a_covariance_is_not_read_as_data():
    G, S = nx.path_graph(3), np.eye(3) + 1
    with pytest.raises(ValueError, match="Pass it as covariance="):
        nxl.possible_effects(G, 0, 2, S)
    assert {e.effect for e in nxl.possible_effects(G, 0, 2, covariance=S)} == {0, 0.5}
