"""Each fast method against the plain one, on graphs too large for the oracle."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import nx_lazyiter as nxl
from nx_lazyiter._checked import Checked
from nx_lazyiter._kernels.arcs import Arcs
from nx_lazyiter._kernels.chains import chain_leaders, parents_along
from nx_lazyiter._kernels.closure import by_the_rules, on_masks
from nx_lazyiter._kernels.masks import bits, mask_of
from nx_lazyiter._kernels.planning.edge_bounds import _oriented_by_each
from nx_lazyiter._kernels.planning.size_bounds import _PooledDAG
from nx_lazyiter._kernels.recursion import Clock
from nx_lazyiter._kernels.scoring.grouped import Grouped
from nx_lazyiter._kernels.scoring.objectives import ClassSize, Objective, OrientedEdges
from nx_lazyiter._kernels.scoring.recurrence import Recurrence
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._numbered import Numbered
from nx_lazyiter.design._problem import OBJECTIVES

from . import oracle
from .graphs import (
    CASES,
    class_of,
    closed_graphs,
    grow_chordal,
    pdags,
    randoms,
    some,
    with_true_arrows,
)

fewer = settings(max_examples=settings.default.max_examples // 2)


def larger_graph(random):
    kind = random.randrange(3)
    if kind == 0:
        return grow_chordal(random, 20, random.choice([2, 7, 7]))
    if kind == 1:
        return nxl.random_chordal_graph(18, 55, seed=random)
    # Many unions of separators: a clique, and tails on different subsets of it.
    G = nx.complete_graph(6)
    for _ in range(random.randint(2, 6)):
        first = len(G)
        nx.add_path(G, range(first, first + random.randint(1, 7)))
        G.add_edges_from(
            (u, first) for u in random.sample(range(6), random.randint(1, 3))
        )
    return G


def larger_component(random):
    G = larger_graph(random)
    _, H = with_true_arrows(G, random.choice([0, 0, 1, 2, 4]), random.randrange(999))
    return max(Checked(H).components or Checked(G).components, key=lambda c: c.n)


@pytest.mark.parametrize("objective", [OrientedEdges(), ClassSize()], ids=type)
@fewer
@given(randoms)
def test_scorers_against_the_recurrence(objective, random):
    component = larger_component(random)
    targets = random.sample(range(component.n), min(random.randint(1, 3), component.n))
    worst, mean = (
        Scorer(component, Criterion(objective, average, Clock()))
        for average in (False, True)
    )
    problem = worst.graph.everything, mask_of(targets)
    plain, grouped = (kind(worst.graph, objective) for kind in (Recurrence, Grouped))
    assert worst.loss(targets) == grouped.worst(*problem) == plain.worst(*problem)
    assert mean.loss(targets) == grouped.total(*problem) == plain.total(*problem)


@fewer
@given(randoms)
def test_the_pools_against_the_one_pass_rule(random):
    component = larger_component(random)
    scorer = Scorer(component, Criterion(OrientedEdges(), False, Clock()))
    _, order = scorer.worst_dag([random.randrange(component.n)])
    parents, graph = parents_along(order, component.neighbours), scorer.graph
    targets = some(random, order, 3)
    parts = {}
    for v, leader in chain_leaders(parents, {v: v for v in targets}).items():
        parts[leader] = parts.get(leader, 0) | 1 << v
    wanted = [part for part in parts.values() if part.bit_count() > 1]
    assert _PooledDAG(graph, order).parts(graph.everything, mask_of(targets)) == wanted
    oriented = np.bitwise_or.reduce(_oriented_by_each(scorer, order)[targets])
    left = sum(map(graph.edges, wanted))
    assert np.bitwise_count(oriented).sum() == component.edges - left


@given(pdags(12), randoms)
def test_closure_on_masks_against_the_rules(G, random):
    graph = Numbered(G)
    demanded = Arcs.from_pairs(len(G), some(random, graph.lines.pairs(), 3))
    fast = on_masks(graph.arrows, graph.lines, demanded)
    plain = by_the_rules(graph.arrows, graph.lines, demanded)
    assert (fast and fast.new.pairs()) == (plain and plain.new.pairs())


class EvenEnds(Objective):
    """Count the undirected edges at even places in the node order: no shortcut can."""

    def measure(self, graph):
        members = graph.component.members
        even = mask_of(v for v in range(graph.n) if members[v] % 2 == 0)
        return lambda nodes: sum(
            graph.edges(nodes) - graph.edges(nodes ^ 1 << v) for v in bits(nodes & even)
        )


@pytest.mark.parametrize("case", CASES)
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_a_new_objective_is_one_class(case, G, random):
    dags, even = class_of(G), set(list(G)[::2])

    def gain(group):
        gone = oracle.lines(oracle.arcs(G)) - oracle.lines(oracle.union(group))
        return sum(len(line & even) for line in gone)

    def score(plan):
        gains = [gain(g) for g in oracle.split(dags, plan) for _ in g]
        return min(gains) if case == "worst" else Fraction(sum(gains), len(gains))

    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(OBJECTIVES, "even", EvenEnds)
        plan = [set(some(random, G, 3)), set(some(random, G, 1))]
        assert nxl.design_score(G, plan, "even", case=case) == score(plan)
        singles = {v: score([{v}]) for v in G}
        assert nxl.target_scores(G, "even", case=case) == singles
        if (best := nxl.best_single_target(G, "even", case=case)) is not None:
            assert singles[best] == max(singles.values())
        design = nxl.passive_design(G, None, 2, "even", case=case)
        plan = [{v} for v in design.targets]
        pairs = (score([{u}, {v}]) for u in G for v in G)
        assert design.score == score(plan) == max(pairs, default=0)
        if case == "worst":
            dag = oracle.arcs(nxl.worst_case_dag(G, plan, "even"))
            (group,) = (g for g in oracle.split(dags, plan) if dag in g)
            assert gain(group) == design.score
