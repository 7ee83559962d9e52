"""The pass over the tree of blocks, against the exact loss of every set."""

import math
from itertools import combinations
from operator import le

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter._kernels.planning.by_blocks import block_dp, race
from nx_lazyiter._kernels.planning.by_blocks.block_dp import BlockTreeDP
from nx_lazyiter._kernels.planning.by_blocks.dominance import undominated
from nx_lazyiter._kernels.planning.by_blocks.target_sets import TargetSets
from nx_lazyiter._kernels.planning.planner import Planner
from nx_lazyiter._kernels.planning.tie_break import TieBreaker, _BothSignatures
from nx_lazyiter._kernels.scoring.any_plan.multi_node import MultiNode
from nx_lazyiter._kernels.scoring.by_blocks.block import small_blocks
from nx_lazyiter._kernels.scoring.by_blocks.signatures import (
    AverageSize,
    WorstSize,
    signatures_for,
)
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.support.clock import Clock, OutOfTimeError
from tests.graphs import blocky_graph, fewer, from_digits, randoms, renamed, some
from tests.kernels.components import objective_for
from tests.studies import Study, every_case

with_signatures = pytest.mark.parametrize(
    "goal", ["oriented_edges", "weight", "mec_size"]
)


def plain_loss(scorer, targets):
    codes = {v: v for v in targets}
    return MultiNode(scorer.query("loss", codes, Clock())).loss()


@pytest.mark.slow(except_first=2)
@with_signatures
@pytest.mark.parametrize("case", ["worst", "average", "both"])
@given(randoms)
def test_each_budget_gets_the_first_of_its_best_plans(goal, case, random):
    components = Checked(blocky_graph(random, 9)).components
    assume(components)
    component, average = max(components, key=lambda c: c.n), case == "average"
    blocks = small_blocks(component, 10**6)
    assume(blocks)
    objective, nodes = (
        objective_for(goal, average, random, component),
        range(component.n),
    )
    fixed = {v: random.randrange(2) for v in some(random, nodes, random.choice([0, 4]))}
    scorer = Scorer(component, Criterion(objective, average), fixed)
    prices = random.choice([[1], [1, 1, 1, None], [0, 1, 1, 2, 3, None]])
    planner, budget = Planner(scorer, random.choices(prices, k=component.n)), 4
    signatures, scorers = signatures_for(objective, average), [scorer]
    if case == "both":
        planner = TieBreaker(planner, objective, Clock())
        signatures, scorers = planner.signatures(), [scorer, planner.scorer.mean]
    costs, rank = {v: planner.costs[v] for v in planner.priced}, planner.priced.index
    plans = []
    for k in range(budget + 1):
        for bought in combinations(costs, k):
            if (cost := sum(map(costs.get, bought))) <= budget:
                losses = [plain_loss(s, planner.free.union(bought)) for s in scorers]
                plans.append((losses, cost, [*map(rank, bought)], bought))
    wanted = {min(p for p in plans if p[1] <= b)[3] for b in range(budget + 1)}
    sets = TargetSets(planner.scorer, costs, planner.free, budget)
    found = BlockTreeDP(signatures, blocks, sets).best_plans(Clock())
    assert {plan.targets for plan in found} == set(map(planner.free.union, wanted))
    for loss, cost, targets, _ in found:
        assert loss == planner.scorer.loss(targets, Clock())
        assert cost == sum(planner.costs[v] for v in targets)


def only_the(winner, patch):
    """Let one side of the race have all the time."""

    def seconds(self, budget, plain=race.Race.seconds):
        guess = plain(self, budget)
        self._for_search, self._for_dp = -1, math.inf
        return guess if winner == "pass" else math.inf

    patch.setattr(race.Race, "seconds", seconds)


@pytest.mark.slow(except_first=1)
@with_signatures
@every_case
@fewer
@given(randoms)
def test_it_never_shows_who_won_the_race(goal, case, random):
    G = renamed(random, blocky_graph(random, 11))
    study = Study(G, random, goal, case)
    costs = random.choice([None, {v: random.choice([0, 1, 1, 2, 3]) for v in G}])
    options = study.options | {"tie_break": random.choice(["order", "average"])}
    options["candidates"] = random.choice([None, study.candidates])
    answers = []
    for winner in "search", "pass":
        with pytest.MonkeyPatch.context() as patch:
            only_the(winner, patch)
            plan = nxl.passive_design(G, costs, 3, **options)
            answers.append([plan, *nxl.budget_curve(G, costs, 5, **options)])
    assert answers[0] == answers[1]
    assert study.same(plan.score, study.loss(plan.experiments))


def weighted_path():
    return nx.path_graph(60), {(v, v + 1): 1 + v % 3 for v in range(59)}


def test_paths_that_the_search_cannot_finish():
    G, weight = weighted_path()
    plan = nxl.passive_design(G, None, 8, weight=weight)
    assert (plan.score, plan.optimal) == (106, True)
    plan = nxl.passive_design(G, None, 8, fixed=[{3, 4}])
    assert (plan.score, plan.optimal) == (54, True)  # 8 targets cut 55 nodes into sixes


def test_a_pass_that_is_stopped_goes_on_where_it_was(ticks):
    G = nx.windmill_graph(4, 3)
    nx.add_path(G, [1, 20, 21, 22])
    (component,) = Checked(G).components
    objective = objective_for("mec_size", True, None, component)
    scorer = Scorer(component, Criterion(objective, True))
    sets = TargetSets(scorer, dict.fromkeys(range(12), 1), frozenset(), 5)
    task = signatures_for(objective, True), small_blocks(component, 99), sets
    stopped, stops, plans = BlockTreeDP(*task), 0, None
    while plans is None:
        try:
            plans = stopped.best_plans(Clock(14))
        except OutOfTimeError:
            stops += 1
    assert stops > 2
    assert plans == BlockTreeDP(*task).best_plans(Clock())


def test_the_search_goes_on_if_the_tables_get_too_long(monkeypatch):
    wanted = nxl.passive_design(nx.path_graph(9), None, 2, case="average")
    only_the("pass", monkeypatch)
    monkeypatch.setattr(block_dp, "_LONGEST", 1)
    assert nxl.passive_design(nx.path_graph(9), None, 2, case="average") == wanted


@given(randoms)
def test_dominance_against_every_pair(random):
    rows = [tuple(random.choices(range(4), k=3)) for _ in range(random.randint(0, 30))]
    kept = [
        i for i, y in enumerate(rows) if not any(all(map(le, x, y)) for x in rows[:i])
    ]
    assert undominated(range(len(rows)), rows, lambda *_: True) == kept
    assert len(undominated(rows, rows, lambda *_: False)) == len(rows)


def test_a_plan_with_the_same_extremes_may_be_worse_between_them(monkeypatch):
    only_the("pass", monkeypatch)
    G = from_digits("03 14 15 23 24 45 56")
    curve = nxl.budget_curve(G, objective="mec_size")
    assert [plan.score for plan in curve] == [14, 5, 2, 1]
    G = from_digits("05 06 07 17 18 23 25 35 48 57 78")
    costs = dict(enumerate([1, 1, math.inf, 3, 1, 2, 3, 1, 2]))
    curve = nxl.budget_curve(G, costs, 3, "mec_size", tie_break="average")
    assert {plan.cost: plan.score for plan in curve}[2] == 10


@pytest.mark.parametrize("with_average", [False, True])
@given(randoms)
def test_a_signature_that_dominates_is_no_worse_beside_any_rest(with_average, random):
    worst = WorstSize()
    signatures = _BothSignatures(worst, AverageSize(), 99) if with_average else worst

    def draw():
        sizes = [(F, random.randint(F, 12)) for F in random.sample(range(1, 7), 4)]
        x = worst.join(worst.lone, sizes)  # which keeps the Pareto front
        return (x, AverageSize.lone) if with_average else x

    drawn = [draw() for _ in range(25)]
    for x, y in combinations(drawn, 2):
        is_no_larger = all(map(le, *map(signatures.measures, (x, y))))
        for rest in drawn if is_no_larger and signatures.matches(x, y) else ():
            whole = [signatures.loss(signatures.join(z, rest)) for z in (x, y)]
            assert whole[0] <= whole[1]


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["oriented_edges", "weight", "mec_size"])
@every_case
@fewer
@given(randoms)
def test_a_batch_does_not_depend_on_who_won_the_race(goal, case, random):
    G = renamed(random, blocky_graph(random, 11))
    options, answers = Study(G, random, goal, case).options, []
    shape = random.choice([(1, 3), (1, 4), (2, 2)])
    for winner in "search", "pass":
        with pytest.MonkeyPatch.context() as patch:
            only_the(winner, patch)
            answers.append(nxl.batch_design(G, *shape, **options))
    assert answers[0] == answers[1]
