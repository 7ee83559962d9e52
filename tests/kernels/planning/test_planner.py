"""What a planner claims at any moment, against the exact loss of every set."""

from functools import cache

import networkx as nx
import pytest
from hypothesis import given

from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._kernels.planning.anytime import schedule
from nx_lazyiter._kernels.planning.by_the_paper import PaperPlanner
from nx_lazyiter._kernels.planning.planner import Planner
from nx_lazyiter._kernels.planning.search import context as plain_schedule, interleave
from nx_lazyiter._kernels.planning.search.context import Context
from nx_lazyiter._kernels.planning.vertex_cover import vertex_cover_plan
from nx_lazyiter._kernels.scoring.objectives import ClassSize, OrientedEdges
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter.design._problem import Problem
from nx_lazyiter.design._workers import Workers
from tests.graphs import fewer, randoms
from tests.kernels.components import Task
from tests.studies import every_case, every_goal


def planner_for(task, kind=Planner):
    costs = [c if v in task.candidates else None for v, c in enumerate(task.costs)]
    return kind(task.new_scorer(), costs)


@pytest.mark.slow(except_first=3)
@every_goal
@every_case
@fewer
@given(randoms)
def test_every_floor_and_plan_on_the_way(goal, case, random):
    task = Task(random, goal, case)
    planner = planner_for(task, random.choice([Planner, Planner, PaperPlanner]))
    best = cache(task.incumbent)

    def check():
        assert all(
            lower_bound <= best(budget)
            for budget, lower_bound in planner.lower_bounds.items()
        )
        assert all(
            lower_bound <= best(budget)
            for budget, lower_bound in planner.lower_bound_steps()
        )
        for cost, plan in planner.plans.items():
            assert plan.loss == task.loss(plan.targets)
            assert plan.cost == cost == sum(task.costs[v] for v in plan.targets)

    planner.bound_by_cliques(task.budget)
    check()
    with pytest.MonkeyPatch.context() as patch:
        for module in schedule, plain_schedule:
            patch.setattr(module, "LONG_SEARCH", random.choice([0, 300]))
        patch.setattr(interleave, "_MANY_SETS", random.choice([0, 10**14]))
        listener = random.choice([None, check, check])
        context = Context(Clock(), Workers(None), listener=listener)
        if listener:
            context = context._replace(schedule=schedule.AnytimeSchedule())
        planner.solve(task.budget, 0, context)
        first = planner.first_in_node_order(planner.incumbent(task.budget), context)
    plain, context = planner_for(task, PaperPlanner), context._replace(listener=None)
    plain.solve(task.budget, task.budget, context)
    assert first == plain.incumbent(task.budget)
    check()
    for budget in task.budget, random.randint(0, task.budget):
        plan, steps = planner.incumbent(budget), planner.lower_bound_steps()
        assert plan.loss == planner.lower_bound(budget) == best(budget)
        assert plan.loss == min(
            lower_bound for least, lower_bound in steps if least <= budget
        )
        assert not plan.cost or best(plan.cost - 1) > plan.loss


@pytest.mark.parametrize(
    ("objective", "lower_bound"), [(OrientedEdges(), 6), (ClassSize(), 24)]
)
def test_the_floor_of_a_clique_is_its_loss(objective, lower_bound):
    (component,) = Checked(nx.complete_graph(6)).components
    planner = Planner(
        Scorer(component, Criterion(objective, False)), [1, 1, 2, 2, 2, None]
    )
    planner.bound_by_cliques(3)
    assert planner.lower_bound(3) == lower_bound


@every_goal
@every_case
@fewer
@given(randoms)
def test_the_complete_plan(goal, case, random):
    task = Task(random, goal, case)
    costs = [c if v in task.candidates else None for v, c in enumerate(task.costs)]
    cover, is_cheapest = vertex_cover_plan(task.new_scorer(), costs)
    assert cover <= set(task.candidates)
    assert task.loss(cover) == task.loss(frozenset(task.candidates))
    if is_cheapest and cover:
        assert task.incumbent(sum(costs[v] for v in cover) - 1) > task.loss(cover)


def test_a_cover_that_misses_an_edge_is_not_known_to_be_cheapest():
    scorer = Problem(nx.path_graph(5), "oriented_edges", "worst").scorer(0)
    assert vertex_cover_plan(scorer, [1, 1, 1, 1, 1]) == ({1, 3}, True)
    assert vertex_cover_plan(scorer, [None, None, 1, 1, 1]) == ({2, 3}, False)
