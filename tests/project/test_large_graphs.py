from fractions import Fraction

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import every_criterion


@pytest.mark.slow
def test_a_path_of_100_000_nodes():
    n = 100_000
    G = nxl.essential_graph(nx.path_graph(n, nx.DiGraph))
    assert nxl.mec_size(G) == nxl.mec_size(G, method="lazycount") == n
    sizes = [outcome.mec_size for outcome in nxl.intervention_outcomes(G, 10)]
    assert sizes == [1, 10, n - 11]
    assert nxl.best_single_target(G) == n // 2 - 1
    assert nxl.design_score(G, range(9, n, 10), "mec_size") == 9
    assert nxl.passive_design(G).cost == n // 2
    assert nxl.passive_design(G, None, 3, "mec_size").score == n // 4
    for D in next(nxl.all_dags(G)), next(nxl.sample_dags(G, seed=0)):
        assert nx.is_arborescence(D)


@every_criterion
def test_a_strip_deeper_than_the_recursion_limit(objective, case):
    n = 1200
    G = nx.Graph((u, v) for u in range(n) for v in (u + 1, u + 2) if v < n)
    assert nxl.mec_size(G) == 4 * n - 6
    outcomes = list(nxl.intervention_outcomes(G, 5))
    values = [getattr(outcome, objective) for outcome in outcomes]
    total = sum(o.mec_size * x for o, x in zip(outcomes, values, strict=True))
    worst = max(values, key=lambda x: oracle.loss(x, objective))
    wanted = worst if case == "worst" else Fraction(total, 4 * n - 6)
    assert nxl.design_score(G, [5], objective, case=case) == wanted


@pytest.mark.parametrize("case", ["worst", "average"])
@pytest.mark.slow
def test_counts_of_more_than_4300_digits(case):
    G = nx.Graph((2 * i, 2 * i + 1) for i in range(15_000))
    assert nxl.mec_size(G) == 2**15_000
    design = nxl.passive_design(G, None, 1, "mec_size", case=case)
    assert design.score == 2**14_999
    assert "score=<about 1.408980e+4515>" in repr(design)
    assert repr(next(nxl.intervention_outcomes(G, 0))) == "Outcome(parents=[])"
