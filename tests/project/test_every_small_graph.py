"""Every graph on a few nodes, against the oracle."""

from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import class_of, digraph, every_criterion


@pytest.mark.parametrize(
    ("n", "classes", "dags"), [(3, 11, 25), (4, 185, 543), (5, 8782, 29281)]
)
@pytest.mark.slow
def test_every_class(n, classes, dags):
    found, total = oracle.every_class(n), 0
    for i, members in enumerate(found):
        for dag in members if n < 5 else [members[i % len(members)]]:
            G = nxl.essential_graph(digraph(range(n), dag))
            assert oracle.arcs(G) == oracle.union(members)
        size = nxl.mec_size(G)
        assert size == nxl.mec_size(G, method="lazycount") == len(members)
        total += size
    assert (len(found), total) == (classes, dags)


@pytest.mark.slow
def test_every_partially_directed_graph_on_four_nodes():
    essential = {oracle.union(members) for members in oracle.every_class(4)}
    for arcs in oracle.every_pdag(4):
        G, dags = digraph(range(4), arcs), oracle.extensions(arcs)
        assert nxl.is_essential_graph(G) == (arcs in essential)
        assert Counter(map(oracle.arcs, nxl.all_dags(G))) == Counter(dags)
        if dags:
            assert oracle.arcs(nxl.meek_closure(G)) == oracle.union(dags)
            assert oracle.arcs(nxl.consistent_extension(G)) in dags
        else:
            with pytest.raises(nx.NetworkXUnfeasible):
                nxl.meek_closure(G)
        if oracle.is_accepted(arcs):
            assert nxl.mec_size(G) == len(dags)
        else:
            with pytest.raises(nxl.NotEssentialGraphError):
                nxl.mec_size(G)


def test_every_result_on_four_nodes():
    for members in oracle.every_class(4):
        G = digraph(range(4), oracle.union(members))
        for v in G:
            wanted = map(oracle.union, oracle.split(members, [{v}]))
            found = map(oracle.arcs, nxl.intervention_results(G, v))
            assert Counter(found) == Counter(wanted)


@pytest.mark.slow(except_first=1)
@every_criterion
def test_every_plan_on_every_connected_chordal_graph_up_to_five_nodes(objective, case):
    for G in nx.graph_atlas_g()[2:53]:
        if not (nx.is_connected(G) and nx.is_chordal(G)):
            continue
        dags = class_of(G)
        for k in range(len(G) + 1):
            for targets in combinations(G, k):
                for plan in [{v} for v in targets], [set(targets)]:
                    wanted = oracle.score(dags, plan, objective, case)
                    assert nxl.design_score(G, plan, objective, case=case) == wanted
            score, cost, sets = oracle.best_plans(
                dags, dict.fromkeys(G, 1), k, objective, case
            )
            design = nxl.passive_design(G, None, k, objective, case=case)
            assert (design.score, design.cost) == (score, cost)
            assert design.targets in sets


def every_closed_graph_with_an_inner_arrow():
    """Essential graphs have tests of their own; these are the rest."""
    for arcs in oracle.every_pdag(4):
        parts = oracle.components(arcs, range(4))
        is_inner = any({*a} <= part for a in oracle.arrows(arcs) for part in parts)
        if is_inner and oracle.is_accepted(arcs):
            yield digraph(range(4), sorted(arcs)), oracle.extensions(arcs)


@pytest.mark.slow
def test_every_closed_graph_on_four_nodes():
    graphs = list(every_closed_graph_with_an_inner_arrow())
    assert len(graphs) > 400
    for G, dags in graphs:
        assert nxl.mec_size(G, method="lazycount") == len(dags)
        assert set(map(oracle.arcs, nxl.sample_dags(G, 5, seed=0))) <= set(dags)
        assert len(oracle.split(dags, nxl.identifying_experiments(G))) == len(dags)
        for v in G:
            groups = oracle.split(dags, [{v}])
            found = map(oracle.arcs, nxl.intervention_results(G, v))
            assert Counter(found) == Counter(map(oracle.union, groups))
            results = {frozenset(u for u, w in g[0] if w == v): g for g in groups}
            known = {u for u, w in oracle.arrows(oracle.arcs(G)) if w == v}
            for k in range(4):
                for parents in combinations(set(G) - {v}, k):
                    if group := results.get(frozenset(parents) | known):
                        R = nxl.apply_intervention(G, v, parents)
                        assert oracle.arcs(R) == oracle.union(group)
                    else:
                        with pytest.raises(ValueError, match="No DAG of the class"):
                            nxl.apply_intervention(G, v, parents)


@every_criterion
@pytest.mark.slow
def test_every_plan_on_every_closed_graph_on_four_nodes(objective, case):
    for i, (G, dags) in enumerate(every_closed_graph_with_an_inner_arrow()):
        singles = {v: oracle.score(dags, [{v}], objective, case) for v in G}
        assert nxl.target_scores(G, objective, case=case) == singles
        for plan in [{0}, {1}], [{0, 1}]:  # the graphs come in every labelling
            wanted = oracle.score(dags, plan, objective, case)
            assert nxl.design_score(G, plan, objective, case=case) == wanted
        costs, budget = dict.fromkeys(G, 1), 1 + i % 3
        score, cost, sets = oracle.best_plans(dags, costs, budget, objective, case)
        design = nxl.passive_design(G, None, budget, objective, case=case)
        assert (design.score, design.cost) == (score, cost)
        assert design.targets in sets
