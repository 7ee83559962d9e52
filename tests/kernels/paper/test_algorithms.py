"""Algorithms 3 and 4, as ``method="lazyiter"`` runs them."""

from functools import partial

import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.component import Component
from nx_lazyiter._kernels.paper.active import Goal
from nx_lazyiter._kernels.paper.passive import Calculate, better_sets
from nx_lazyiter._kernels.scoring.any_plan.trivial import AllOrNothing
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.memo import Memo
from tests.graphs import closed_graphs, every_criterion, fewer, randoms
from tests.studies import Study, every_case, every_goal


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_they_give_the_default_answer(goal, case, G, random):
    study = Study(G, random, goal, case)
    options = study.options | {"candidates": study.candidates}
    best = nxl.best_single_target(G, **options)
    assert nxl.best_single_target(G, **options, method="lazyiter") == best
    costs = {v: random.choice([0, 1, 1, 1, 2]) for v in G}
    plan = partial(
        nxl.passive_design, G, costs, random.choice([0, 1, 2, 3, None]), **options
    )
    assert plan(method="lazyiter") == plan()


@every_criterion
def test_on_sachs_they_need_nothing_but_lazyiter(objective, case, monkeypatch):
    G, options = (
        nxl.essential_graph(nxl.sachs_dag()),
        {"objective": objective, "case": case},
    )
    wanted = (
        nxl.best_single_target(G, **options),
        nxl.passive_design(G, None, 2, **options),
    )
    monkeypatch.setattr("nx_lazyiter._kernels.scoring.scorer.METHODS", [AllOrNothing])
    options["method"] = "lazyiter"
    assert nxl.best_single_target(G, **options) == wanted[0]
    assert nxl.passive_design(G, None, 2, **options) == wanted[1]


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["oriented_edges", "mec_size"])
def test_on_thirty_nodes(objective):
    G = nxl.random_chordal_graph(30, 150, seed=0)
    best, plan = (
        nxl.best_single_target,
        partial(nxl.passive_design, G, None, 2, objective),
    )
    assert best(G, objective, method="lazyiter") == best(G, objective)
    assert plan(method="lazyiter") == plan()


def test_algorithm_4_scores_each_affordable_set_once():
    G, asked = Component.from_edges([(0, 1), (1, 2), (2, 3)]), []

    class Spy(Calculate):
        def __call__(self, S, T):
            asked.append("".join(map(str, sorted(T))))
            return super().__call__(S, T)

    goal = Goal(lambda S: len(S) - 1, lambda losses, _: sum(losses))
    found = better_sets(Spy(G, goal, Memo(4), Clock()), {3: 1, 0: 2, 1: 1, 2: 1}, 2)
    assert list(found) == [(3, 0, set()), (2, 1, {3}), (0, 2, {1, 3})]
    assert asked == ["", "3", "13", "23", "0", "1", "12", "2"]
