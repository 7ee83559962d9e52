from math import factorial

import networkx as nx
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import class_of, closed_graphs, randoms


@given(closed_graphs(9), randoms)
def test_against_the_oracle(G, random):
    assume(len(G))
    v, dags, arcs = random.choice(list(G)), class_of(G), oracle.arcs(G)
    near = {u for u in G if frozenset((u, v)) in oracle.lines(arcs)}
    groups = {
        frozenset(u for u in near if (u, v) in group[0]): group
        for group in oracle.split(dags, [{v}])
    }
    (home,) = (c for c in oracle.components(arcs, G) if v in c)
    outcomes = list(nxl.intervention_outcomes(G, v))
    for outcome, R in zip(outcomes, nxl.intervention_results(G, v), strict=True):
        group = groups.pop(outcome.parents)
        assert oracle.arcs(R) == oracle.union(group)
        assert outcome.mec_size == len(group) == outcome.probability * len(dags)
        assert outcome.oriented_edges == oracle.outcome(dags, group, "oriented_edges")
        assert list(outcome.components) == list(nxl.chain_components(R))
        below = {u for u in home - {v} if oracle.reaches(group[0], v, u)}
        assert outcome.children == near - outcome.parents
        assert outcome.descendants == below - near
        assert outcome.separated == home - outcome.parents - below - {v}
        for parents in outcome.parents, R.predecessors(v):
            assert nx.utils.graphs_equal(nxl.apply_intervention(G, v, parents), R)
    assert not groups


def test_results_are_lazy():
    G = nx.complete_graph(60)  # 2 ** 59 results
    assert nxl.mec_size(next(nxl.intervention_results(G, 0))) == factorial(59)
    outcomes = zip(range(70), nxl.intervention_outcomes(G, 0), strict=False)
    for _, outcome in outcomes:
        k = len(outcome.parents)
        assert outcome.mec_size == factorial(k) * factorial(59 - k)


def test_outcomes_compare_by_value():
    G = nx.path_graph(4)
    outcomes = list(nxl.intervention_outcomes(G, 1))
    assert outcomes == list(nxl.intervention_outcomes(G, 1))
    backwards = nxl.intervention_outcomes(nx.path_graph([3, 2, 1, 0]), 1)
    assert len({*outcomes, *backwards}) == 3
    for other in (G, 2), (nx.path_graph(5), 1):
        assert next(nxl.intervention_outcomes(*other)) not in outcomes
    assert outcomes[0] != frozenset()
