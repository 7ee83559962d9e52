"""Weights, entropy, candidates, fixed experiments and batches, against brute force."""

import math
import re
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, combinations_with_replacement

import joblib
import networkx as nx
import pytest
from hypothesis import given, settings

import nx_lazyiter as nxl

from . import oracle
from .graphs import (
    CASES,
    class_of,
    closed_graphs,
    dags,
    digraph,
    parse,
    randoms,
    some,
    some_experiments,
)
from .test_long_searches import several_components

fewer = settings(max_examples=settings.default.max_examples // 2)
every_goal = pytest.mark.parametrize(
    "goal", ["oriented_edges", "weight", "mec_size", "entropy"]
)
every_case = pytest.mark.parametrize("case", CASES)


class Study:
    """A random question about a graph, and its scores from the definitions."""

    def __init__(self, G, random, goal, case):
        self.G, self.dags, self.case = G, class_of(G), case
        self.objective = "oriented_edges" if goal == "weight" else goal
        self.fixed = random.choice(
            [[], [{v} for v in some(random, G, 2)], some_experiments(random, G)[:2]]
        )
        self.candidates = random.choice([list(G), some(random, G, 6)])
        self.options = {"objective": self.objective, "case": case, "fixed": self.fixed}
        self.weights = None
        if goal == "weight":
            amounts = random.choice(
                [[0, 0, 0, 1], [1, 2, 3], [0, Fraction(1, 3), 10**20 + 1]]
            )
            self.weights = {e: random.choice(amounts) for e in nxl.undirected_edges(G)}
            self.options["weight"] = self.weights
        self.value = cache(self._value)

    def _value(self, group):
        if self.objective == "entropy":
            return math.log2(len(self.dags) / len(group))
        if self.weights is None:
            return oracle.outcome(self.dags, group, self.objective)
        left = oracle.lines(oracle.union(group))
        return sum(w for edge, w in self.weights.items() if frozenset(edge) not in left)

    def loss(self, plan):
        """Lower is better."""
        groups = oracle.split(self.dags, [*self.fixed, *plan])
        losses = [oracle.loss(self.value(tuple(g)), self.objective) for g in groups]
        if self.case == "worst":
            return max(losses)
        return sum(
            Fraction(len(g), len(self.dags)) * x
            for g, x in zip(groups, losses, strict=True)
        )

    def same(self, score, loss):
        found = oracle.loss(score, self.objective)
        return (
            abs(found - loss) < 1e-9 if self.objective == "entropy" else found == loss
        )


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_scores_and_single_targets(goal, case, G, random):
    study, plan = Study(G, random, goal, case), some_experiments(random, G)
    assert study.same(nxl.design_score(G, plan, **study.options), study.loss(plan))
    if case == "worst":
        options = {key: x for key, x in study.options.items() if key != "case"}
        dag = oracle.arcs(nxl.worst_case_dag(G, plan, **options))
        (group,) = (g for g in oracle.split(study.dags, study.fixed + plan) if dag in g)
        assert study.same(study.value(tuple(group)), study.loss(plan))
    options = study.options | {"candidates": study.candidates}
    scores = nxl.target_scores(G, **options)
    assert list(scores) == [v for v in G if v in study.candidates]
    assert all(study.same(scores[v], study.loss([{v}])) for v in scores)
    if (best := nxl.best_single_target(G, **options)) is not None:
        assert study.same(scores[best], min(study.loss([{v}]) for v in scores))
    study.case = "average"
    helps = any(study.loss([]) - study.loss([{v}]) > 1e-9 for v in scores)
    assert helps == (best is not None)


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_plans(goal, case, G, random):
    study, budget = Study(G, random, goal, case), random.choice([1, 2, 3, 99])
    costs = {v: random.choice([0, 1, 1, 1, 2]) for v in study.candidates}
    sets = [c for k in range(len(costs) + 1) for c in combinations(costs, k)]
    losses = {
        c: study.loss([{v} for v in c])
        for c in sets
        if sum(map(costs.get, c)) <= budget
    }
    options = study.options | {
        "candidates": costs,
        "time_limit": random.choice([None, 999]),
    }
    design = nxl.passive_design(G, costs, budget, **options)
    assert study.same(design.score, min(losses.values()))
    assert study.same(design.score, study.loss([{v} for v in design.targets]))
    assert (design.bound, design.optimal) == (design.score, True)
    equals = [c for c in losses if study.same(design.score, losses[c])]
    assert design.cost == min(sum(map(costs.get, c)) for c in equals)
    assert not any(set(c) < design.targets for c in equals)
    quick = nxl.passive_design(G, costs, budget, method="greedy", **options)
    assert study.same(quick.score, study.loss([{v} for v in quick.targets]))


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


@every_goal
@every_case
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_active_learning_stops_when_nothing_helps(goal, case, G, random):
    study = Study(G, random, goal, case)
    truth = random.choice(study.dags)
    options = study.options | {
        "candidates": iter(study.candidates),
        "fixed": iter(study.fixed),
    }
    steps = list(nxl.active_learning(G, digraph(G, truth), **options))
    assert {step.target for step in steps} <= set(study.candidates)

    def value(targets):
        groups = oracle.split(study.dags, study.fixed + [{v} for v in targets])
        return study.value(next(tuple(g) for g in groups if truth in g))

    assert value(step.target for step in steps) == value(study.candidates)


@given(closed_graphs(7), randoms)
def test_experiments_that_leave_no_doubt(G, random):
    members, fixed = class_of(G), some_experiments(random, G)[:1]
    candidates = set(G) - set(some(random, G, 3))
    options = {"candidates": candidates, "fixed": fixed}
    assert nxl.best_multi_target(G, **options) <= candidates

    def identifies(plan):
        return len(oracle.split(members, [*fixed, *plan])) == len(members)

    if not identifies({v} for v in candidates):
        with pytest.raises(ValueError, match="neither is a candidate"):
            nxl.identifying_experiments(G, **options)
        return
    for size in 2, None:
        plan = nxl.identifying_experiments(G, size, **options)
        assert identifies(plan)
        assert all(nodes <= candidates and len(nodes) <= (size or 9) for nodes in plan)
    if plan:
        shorter = nxl.batch_design(G, len(plan) - 1, len(G), "mec_size", **options)
        assert shorter.score > 1


@given(dags(6), randoms)
def test_verifying_with_candidates(D, random):
    members, fixed = oracle.equivalents(oracle.arcs(D)), some_experiments(random, D)[:1]
    candidates = set(D) - set(some(random, D, 2))
    sets = [{*c} for k in range(len(D) + 1) for c in combinations(candidates, k)]
    enough = [
        s
        for s in sets
        if [oracle.arcs(D)] in oracle.split(members, fixed + [{v} for v in s])
    ]
    if enough:
        found = nxl.verifying_set(D, candidates=candidates, fixed=fixed)
        assert found in enough
        assert len(found) == len(enough[0])
    else:
        with pytest.raises(ValueError, match="neither is a candidate"):
            nxl.verifying_set(D, candidates=candidates, fixed=fixed)


def test_sachs():
    G = nxl.essential_graph(nxl.sachs_dag())
    assert nxl.best_single_target(G, "entropy", case="average") == "PKA"
    assert round(nxl.design_score(G, ["PKA"], "entropy", case="average"), 2) == 3.65
    plans = [nxl.batch_design(G, *shape) for shape in [(1, 2), (1, 3), (2, 2), (2, 3)]]
    assert [plan.score for plan in plans] == [11, 13, 15, 16]
    assert [nxl.design_score(G, plan) for plan in plans] == [11, 13, 15, 16]


def test_ways_to_give_weights():
    G = parse("a-b c-d e-f")
    G.edges["a", "b"]["w"], G.edges["d", "c"]["w"] = 0.1, 0.2
    assert nxl.design_score(G, "ac", weight="w") == 0.3
    assert nxl.design_score(G, "ace", weight="w") == 1.3
    score = nxl.design_score(G, "ace", weight={("b", "a"): 2, frozenset("cd"): 3})
    assert (score, type(score)) == (5, int)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"weight": {("a", "b"): -1}}, ValueError, "between 'a' and 'b'.* -1"),
        ({"weight": {("a", "b"): math.inf}}, ValueError, "finite"),
        ({"weight": {("a", "b"): "1"}}, TypeError, "must be a number"),
        ({"weight": {("a", "b"): 1, ("b", "a"): 2}}, ValueError, "given twice"),
        ({"weight": {("a", "c"): 1}}, ValueError, "no edge between"),
        ({"weight": {("a", "z"): 1}}, nx.NodeNotFound, "'z'"),
        ({"weight": {"a": 1}}, ValueError, "pair of nodes"),
        ({"weight": [("a", "b")]}, TypeError, "dict.fromkeys"),
        ({"weight": "w", "objective": "entropy"}, ValueError, "goes with"),
        ({"fixed": ["z"]}, nx.NodeNotFound, "'z'"),
        ({"candidates": ["z"]}, nx.NodeNotFound, "'z'"),
    ],
)
def test_bad_options(options, error, words):
    G = parse("a-b b-c")
    for function, arguments in [
        (nxl.passive_design, ()),
        (nxl.batch_design, (1, 1)),
        (nxl.active_learning, (list,)),
    ]:
        with pytest.raises(error, match=words):
            function(G, *arguments, **options)


def goals(G):
    weight = {edge: i % 4 for i, edge in enumerate(nxl.undirected_edges(G))}
    return [
        {"weight": weight},
        {"weight": weight, "case": "average"},
        {"objective": "entropy", "fixed": [{0, 1}]},
        {"objective": "entropy", "case": "average"},
    ]


@pytest.mark.parametrize("which", range(4))
def test_stopping_at_any_moment_leaves_the_truth(which, ticks):
    G = several_components()
    options = goals(G)[which]
    for plan in (
        partial(nxl.passive_design, G, None, 3),
        partial(nxl.batch_design, G, 2, 2),
    ):
        start, best = next(ticks), plan(**options)
        needed = next(ticks) - start
        for limit in (int(needed * 0.5**k) for k in range(9)):
            design = plan(**options, time_limit=limit)
            assert design.score == nxl.design_score(G, design, **options) > 0
            assert design.score <= best.score <= design.bound + 1e-9
            assert not design.optimal or design.score == best.score


@pytest.mark.parametrize("which", range(4))
def test_workers_give_the_serial_answer(which):
    G = nxl.random_chordal_graph(14, 34, seed=3)
    for backend in "loky", "threading":
        with joblib.parallel_config(backend):
            shared = nxl.passive_design(G, None, 3, n_jobs=2, **goals(G)[which])
        assert shared == nxl.passive_design(G, None, 3, **goals(G)[which])


def test_the_progress_of_a_batch():
    seen = []
    design = nxl.batch_design(
        several_components(), 2, 3, progress=lambda *x: seen.append(x)
    )
    scores, bounds = map(list, zip(*seen, strict=True))
    assert (scores, bounds) == (sorted(scores), sorted(bounds, reverse=True))
    assert seen[-1] == (design.score, design.score)


def test_a_notebook_says_what_a_plan_means():
    G = nx.relabel_nodes(nxl.essential_graph(nxl.sachs_dag()), {"PKC": "<b>$PKC$"})
    for shown, words in [
        (
            nxl.passive_design(G, budget=2),
            "orients at least 11 of 17 edges. It is proved",
        ),
        (nxl.batch_design(G, 1, 3, "mec_size"), "leaves at most"),
        (
            nxl.passive_design(G, None, 2, "entropy", case="average"),
            "8.39 bits on average",
        ),
        (next(nxl.intervention_outcomes(G, "<b>$PKC$")), "no new parent.* of 336 DAGs"),
    ]:
        assert re.search(words, shown._repr_html_())
        assert "<b>" not in shown._repr_html_()
    assert "&lt;b&gt;$PKC$" in shown._repr_html_()
