"""The sign of a column is a choice of units, on which no diagnosis may depend."""

from random import Random

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from tests.graphs import grow_chordal
from tests.simulation import Laboratory

from .calls import exact


@pytest.mark.parametrize("shift", [5, -5])
def test_a_shift_that_centring_hides_is_not_taken_for_no_effect(shift):
    lab = Laboratory(nx.DiGraph([(0, 1)]), seed=0)
    experiments = [(0, lab.measure(200, 0, shift=shift))]
    belief, _ = exact(lab.D, lab.data, experiments, center=True)
    assert belief.findings == ()


@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_negating_a_column_changes_no_finding(seed, center):
    random = Random(seed)
    D = next(nxl.sample_dags(grow_chordal(random, 3), seed=seed))
    G = nxl.essential_graph(D)
    lab = Laboratory(D, seed, rows=300)

    # Each node gets an experiment that works. One more fails, and one is mislabelled.
    experiments = [(v, lab.measure(100, v, shift=random.choice([-5, 5]))) for v in D]
    experiments.append((0, lab.measure(100)))
    experiments.append((1, lab.measure(100, 2)))

    def evidence_with(signs):
        signed = [(v, table * signs) for v, table in experiments]
        belief, _ = exact(G, lab.data * signs, signed, center=center)
        return {(x.kind, x.nodes, x.experiment): x.evidence for x in belief.findings}

    wanted = evidence_with(np.ones(len(D)))
    assert wanted
    for v in D:
        signs = np.ones(len(D))
        signs[v] = -1
        assert evidence_with(signs) == pytest.approx(wanted)


def test_a_negated_copy_is_warned_of_even_in_a_few_rows():
    data = np.random.default_rng(0).normal(size=(5, 3))
    data[:, 2] = -data[:, 0]
    _, words = exact(nx.path_graph(3), data)
    assert "The columns 0, 2 determine one another" in words


@pytest.mark.parametrize("rows", [4, 6, 8, 9, 40])
def test_a_copy_in_any_units_is_warned_of(rows):
    random = np.random.default_rng(rows)
    for sign in 1, -1, 1, -1:
        data = random.normal(size=(rows, 5))
        original, copy = sorted(random.choice(5, size=2, replace=False))
        factor = sign * random.lognormal()
        data[:, copy] = factor * data[:, original] + random.normal()
        _, words = exact(nx.path_graph(5), data)
        assert f"The columns {original}, {copy} determine one another" in words
