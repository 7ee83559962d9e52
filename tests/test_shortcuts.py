"""Each fast method against the plain one, on graphs too large for the oracle."""

from fractions import Fraction
from functools import reduce
from itertools import product
from operator import or_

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
from nx_lazyiter._kernels.planning.edge_bounds import PooledEdges, _oriented_by_each
from nx_lazyiter._kernels.planning.knapsack import Option, knapsack, quick_choice
from nx_lazyiter._kernels.planning.search import Region
from nx_lazyiter._kernels.planning.size_bounds import _PooledDAG
from nx_lazyiter._kernels.recursion import Clock
from nx_lazyiter._kernels.scoring import outline, single_edges
from nx_lazyiter._kernels.scoring.grouped import Grouped
from nx_lazyiter._kernels.scoring.objectives import (
    ClassSize,
    Objective,
    OrientedEdges,
    WeightedEdges,
)
from nx_lazyiter._kernels.scoring.recurrence import Recurrence
from nx_lazyiter._kernels.scoring.scorer import Criterion, Scorer
from nx_lazyiter._kernels.scoring.single_average import total_gains
from nx_lazyiter._kernels.scoring.single_size import worst_sizes
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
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
def test_groups_with_weights_against_the_recurrence(random):
    graph = Subgraphs(component := larger_component(random), Clock())
    rows, members = enumerate(component.earlier), component.members
    edges = [tuple(sorted((members[u], members[v]))) for v, row in rows for u in row]
    weights = {edge: random.randint(0, 9) for edge in some(random, edges, 3)}
    objective = WeightedEdges(weights, random.randint(0, 1), 1, False)
    problem = graph.everything, mask_of(some(random, range(component.n), 3))
    plain, grouped = (kind(graph, objective) for kind in (Recurrence, Grouped))
    assert grouped.worst(*problem) == plain.worst(*problem)
    assert grouped.total(*problem) == plain.total(*problem)


@pytest.mark.parametrize("most", [2**16, 2])
@fewer
@given(randoms)
def test_the_tables_of_single_targets_against_the_recurrence(most, random):
    (component,) = Checked(larger_graph(random)).components
    graph = Subgraphs(component, Clock())
    plain, nodes = Recurrence(graph, OrientedEdges()), range(component.n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outline, "MOST_INTERSECTIONS", most)
        gains = single_edges.worst_gains(component, Clock())
        sizes = worst_sizes(component, Clock())
    worst = Recurrence(graph, ClassSize()).worst
    found = [v for v in nodes if sizes[v] or most > 2]
    assert [sizes[v] for v in found] == [worst(graph.everything, 1 << v) for v in found]
    edges, total = component.edges, component.edges * component.size
    assert gains == [edges - plain.worst(graph.everything, 1 << v) for v in nodes]
    if most > 2:
        wanted = [total - plain.total(graph.everything, 1 << v) for v in nodes]
        assert total_gains(component, Clock()) == wanted
        assert [total_gains(component, Clock(), v)[v] for v in nodes] == wanted


@given(randoms)
def test_the_least_gain_against_every_parent_set(random):
    k, n = 7, random.randint(8, 14)
    rewards = [(random.randrange(1, 2**k), random.randint(1, 25)) for _ in range(6)]
    gains = [
        (p := parents.bit_count())
        + (p + 1) * (n - p - 1)
        + 200
        - sum(r for s, r in rewards if not s & ~parents)
        for parents in range(2**k)
    ]
    assert single_edges._least_gain(2**k - 1, n, 200, rewards, 999) == min(gains)


@fewer
@given(randoms)
def test_branches_at_a_cut_node_against_the_recurrence(random):
    G, targets = nx.empty_graph(1), []
    for _ in range(random.randint(3, 5)):
        branch, first = grow_chordal(random, random.randint(2, 5)), len(G) - 1
        G.add_edges_from(
            (u and u + first, v + first) for u, v in map(sorted, branch.edges)
        )
        targets += random.sample(range(first + 1, len(G)), random.choice([0, 1, 1, 1]))
    H = with_true_arrows(G, random.choice([0, 0, 1]), random.randrange(99))[1]
    for component in Checked(H).components:
        graph = Subgraphs(component, Clock())
        mask = mask_of(i for i, v in enumerate(component.members) if v in targets)
        fast, plain = (kind(graph, ClassSize()) for kind in (Grouped, Recurrence))
        assert fast.total(graph.everything, mask) == plain.total(graph.everything, mask)


@pytest.mark.parametrize("objective", [OrientedEdges(), ClassSize()], ids=type)
@given(randoms)
def test_the_knapsack_against_every_choice(objective, random):
    unit, menus = random.choice([1, 10**30]), []
    for m in range(random.randint(1, 5)):
        costs = [0, *random.sample(range(1, 8), random.randint(0, 3))]
        menus.append(
            [Option(c * unit, random.randint(1, 9), [8 * m + c]) for c in costs]
        )
    budget, ways = random.randint(0, 15) * unit, {}
    for choice in product(*menus):
        costs, losses, labels = zip(*choice, strict=True)
        if sum(costs) <= budget:
            key = objective.combine_all(losses), sum(costs)
            ways.setdefault(key, []).append(mask_of(label for (label,) in labels))
    best = min(ways)
    assert knapsack(menus, budget, objective, Clock()) == (best[0], max(ways[best]))
    assert knapsack(menus, budget, objective, Clock(), or_)[1] == reduce(
        or_, ways[best]
    )
    assert quick_choice(menus, budget, objective, Clock())[0] in {
        loss for loss, _ in ways
    }


@fewer
@given(randoms)
def test_the_linear_programme_is_a_floor(random):
    component = larger_component(random)
    costs = [random.randint(1, 3) for _ in range(component.n)]
    search = PooledEdges(
        Scorer(component, Criterion(OrientedEdges(), False, Clock())), costs
    )
    region = Region(frozenset([0]), list(range(1, component.n)), random.randint(1, 4))
    best = min(filter(None, search.improvements(region, component.edges + 1)))
    assert all(floor <= best.loss for floor in search.floors(region))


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
