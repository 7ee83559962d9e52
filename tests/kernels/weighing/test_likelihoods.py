import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from nx_lazyiter._kernels.weighing import likelihoods
from nx_lazyiter._kernels.weighing.likelihoods import Discrete, Gaussian
from tests.graphs import randoms, some


def test_bge_against_bnlearn():
    """The values are from bnlearn 5.1's score, with iss.mu=1, iss.w=5 and nu=0."""
    i = np.arange(1, 13)
    columns = np.sin(i), np.sin(i) + np.cos(3 * i) / 2 + 1, np.cos(i * i) - np.sin(i)
    score = Gaussian(np.column_stack(columns)).score
    found = [score(v, parents) for v, parents in [(0, []), (1, [0]), (2, [0, 1])]]
    assert found == pytest.approx(
        [-15.899225086866, -11.306132950891, -17.888550262273], abs=1e-10
    )


def test_bdeu_against_pgmpy():
    from pgmpy.structure_score import BDeu

    levels = np.array([2, 3, 4, 3])
    rows = np.random.default_rng(0).integers(levels, size=(40, 4))
    theirs = BDeu(pd.DataFrame(rows, columns=[*"abcd"]), equivalent_sample_size=1)
    for v, parents in (0, []), (1, [0]), (2, [0, 1, 3]):
        wanted = theirs.local_score("abcd"[v], tuple("abcd"[u] for u in parents))
        assert Discrete(rows, levels).score(v, parents) == pytest.approx(
            wanted, abs=1e-10
        )


@given(randoms)
def test_the_gains_of_all_nodes_against_one_score_each(random):
    draw, levels = np.random.default_rng(random.randrange(999)), np.array([2, 3, 4] * 2)
    rows = draw.integers(levels, size=(random.choice([3, 30]), 6))
    families = [(v, some(random, set(range(6)) - {v}, 4)) for v in range(6)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(likelihoods, "_CELLS", random.choice([60, 2**22]))
        for x in Discrete(rows, levels), Gaussian(rows + draw.normal(size=rows.shape)):
            for (v, parents), gains in zip(families, x.gains(families), strict=True):
                for u in set(range(6)) - {v, *parents}:
                    wanted = x.score(v, [*parents, u]) - x.score(v, parents)
                    assert gains[u] == pytest.approx(wanted, abs=1e-9)
