from itertools import combinations, combinations_with_replacement

from hypothesis import given

import nx_lazyiter as nxl
from tests.graphs import closed_graphs, fewer, randoms
from tests.studies import Study, every_case, every_goal


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_batches(goal, case, G, random):
    study = Study(G, random, goal, case)
    rounds, size = random.choice(
        [(1, 2), (1, 4), (2, 2), (2, 2), (3, 1), (0, 1)] + [(2, 3)] * (len(G) < 6)
    )
    options = study.options | {"candidates": study.candidates}
    design = nxl.batch_design(
        G, rounds, size, **options, time_limit=random.choice([None, 999])
    )
    each = [{*c} for k in range(size + 1) for c in combinations(study.candidates, k)]
    best = min(map(study.loss, combinations_with_replacement(each, rounds)))
    assert study.same(design.score, best)
    assert study.same(design.score, study.loss(design.experiments))
    assert (design.bound, design.optimal) == (design.score, True)
    assert len(design.experiments) <= rounds
    assert all(nodes and nodes in each for nodes in design.experiments)


def test_sachs():
    G = nxl.essential_graph(nxl.sachs_dag())
    assert nxl.best_single_target(G, "entropy", case="average") == "PKA"
    assert round(nxl.design_score(G, ["PKA"], "entropy", case="average"), 2) == 3.65
    plans = [nxl.batch_design(G, *shape) for shape in [(1, 2), (1, 3), (2, 2), (2, 3)]]
    assert [plan.score for plan in plans] == [11, 13, 15, 16]
    assert [nxl.design_score(G, plan) for plan in plans] == [11, 13, 15, 16]
