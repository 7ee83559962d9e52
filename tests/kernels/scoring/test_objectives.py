import math
from fractions import Fraction
from functools import partial
from itertools import product

import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.scoring.objectives import (
    ClassSize,
    Entropy,
    Objective,
    OrientedEdges,
    Product,
    Sum,
)
from nx_lazyiter._kernels.support.masks import bits, mask_of
from nx_lazyiter.design._problem import OBJECTIVES
from tests import oracle
from tests.graphs import (
    CASES,
    class_of,
    closed_graphs,
    fewer,
    randoms,
    some,
)


class EvenEnds(Sum):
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


def test_an_objective_that_combines_in_another_way_is_refused():
    with pytest.raises(TypeError, match="Largest must derive from Sum or Product"):

        class Largest(Objective):
            unit, combine, combine_all = 0, staticmethod(max), staticmethod(max)

    for base in Sum, Product, OrientedEdges:
        with pytest.raises(TypeError, match="keep its way of combining"):
            type("Largest", (base,), {"combine": staticmethod(max)})
    with pytest.raises(TypeError, match="abstract"):
        Objective()


@pytest.mark.parametrize("objective", [OrientedEdges(), ClassSize()], ids=type)
@given(randoms)
def test_the_arithmetic_against_every_combination(objective, random):
    parts = [random.choices(range(1, 9), k=random.randint(1, 3)) for _ in range(3)]
    total = sum(map(objective.combine_all, product(*parts)))
    assert objective.combine_totals([*map(sum, parts)], map(len, parts)) == total
    a, b, c = (part[0] for part in parts)
    assert objective.combine(objective.unit, a) == a
    assert objective.replace(objective.combine(a, b), b, c) == objective.combine(a, c)
    whole = objective.progress(objective.combine(a, c), objective.combine(b, c))
    assert whole == objective.progress(a, b)
    assert (whole > 0) == (a > b)


def test_equal_products_have_equal_entropy():
    of = partial(Entropy().of, 0)
    assert all(of(a * b) == of(a) + of(b) for a in range(1, 60) for b in range(1, 60))
    assert of(2**70 * 131) / of(2) == pytest.approx(70 + math.log2(131), abs=1e-12)
