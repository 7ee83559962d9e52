"""Real networks and benchmark graphs, against values found by other programs."""

from fractions import Fraction

import pytest

import nx_lazyiter as nxl
from tests.graphs import (
    CASES,
    chordal_file,
    every_criterion,
    expected,
    gene_networks,
    needs_data,
    network,
)

pytestmark = needs_data
NETWORKS, SIZES = expected("networks.json"), expected("chordal.json")


@pytest.mark.parametrize("name", SIZES)
@pytest.mark.slow
def test_chordal_graph(name):
    assert nxl.mec_size(chordal_file(name)) == int(SIZES[name], 16)


@pytest.mark.slow(except_first=4)
@pytest.mark.parametrize("name", NETWORKS)
def test_network(name):
    G = nxl.essential_graph(network(name))
    target = nxl.best_single_target(G, "mec_size")
    budgets = NETWORKS[name]["best_worst_oriented_edges_by_budget"]
    found = {
        "undirected_edges": len(list(nxl.undirected_edges(G))),
        "mec_size": nxl.mec_size(G),
        "best_single_worst_mec_size": min(nxl.target_scores(G, "mec_size").values()),
        "best_worst_oriented_edges_by_budget": {
            budget: nxl.passive_design(G, budget=int(budget)).score
            for budget in budgets
        },
    }
    assert found == NETWORKS[name]
    assert nxl.is_essential_graph(G)
    assert nxl.mec_size(G, method="lazycount") == found["mec_size"]
    plan = [] if target is None else [target]
    assert nxl.design_score(G, plan, "mec_size") == found["best_single_worst_mec_size"]


@pytest.mark.slow
@every_criterion
def test_gene_networks(objective, case):
    for name, G in gene_networks():
        curve = nxl.budget_curve(G, None, 20, objective, case=case)
        assert all(plan.optimal for plan in curve)
        assert nxl.passive_design(G, None, 10, objective, case=case) == curve[10]
        assert nxl.design_score(G, curve[20], objective, case=case) == curve[20].score
        for budget, score in expected("genes.json")[name][
            f"{objective} {case}"
        ].items():
            slack = 1e-7 if isinstance(score, float) else 0  # those are rounded
            assert abs(curve[int(budget)].score - Fraction(score)) <= slack


@pytest.mark.slow(except_first=4)
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", [name for name in NETWORKS if name != "pathfinder"])
def test_adaptive_strategies(name, case):
    G = nxl.essential_graph(network(name))
    wanted = expected("adaptive.json")[name]
    for values in wanted, wanted.get("with_costs", wanted):
        strategy = nxl.adaptive_design(G, values.get("costs"), case=case)
        assert strategy.optimal
        assert strategy.cost == pytest.approx(values[case], abs=1e-8)


def test_the_worst_case_of_the_hardest_networks():
    graphs = dict(
        gene_networks(), pathfinder=nxl.essential_graph(network("pathfinder"))
    )
    costs = {name: nxl.adaptive_design(G).cost for name, G in graphs.items()}
    # The reference gives 47, and brackets the others by 94 to 95 and by 17 to 18.
    assert costs == {"yeast": 47, "ecoli": 95, "pathfinder": 18}
