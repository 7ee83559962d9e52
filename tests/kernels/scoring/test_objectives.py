import math
from fractions import Fraction
from functools import partial
from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.scoring.objectives import (
    ClassSize,
    Entropy,
    LabelInvariantObjective,
    Objective,
    OrientedEdges,
    Product,
    Sum,
)
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import bits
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
from tests.kernels.components import larger_component, objective_for
from tests.studies import every_goal


class EvenEnds(Sum):
    """Count the open nodes at even places in the node order: no shortcut can."""

    def of_bucket(self, graph, nodes):
        return sum(graph.component.members[v] % 2 == 0 for v in bits(nodes))

    @staticmethod
    def score_of(G, before, after):
        even = set(list(G)[::2])
        return len(even & (set(before) - set(after)))


class Crowds(Product):
    """Multiply 2 to the pairs of each bucket, which is wrong on a whole part."""

    def of_bucket(self, graph, nodes):
        return 2 ** math.comb(nodes.bit_count(), 2)

    @staticmethod
    def score_of(G, before, after):
        return 2 ** sum(math.comb(len(b), 2) for b in nx.connected_components(after))


class Squares(LabelInvariantObjective, Sum):
    """Square each bucket's edges. With none, this is nonsense that must go unused."""

    def of(self, edges, dags):
        return edges**2 or 99

    @classmethod
    def score_of(cls, G, before, after):
        def loss(H):
            buckets = map(H.subgraph, nx.connected_components(H))
            return sum(cls().of(bucket.size(), None) for bucket in buckets)

        return loss(before) - loss(after)


@pytest.mark.slow(except_first=2)
@pytest.mark.parametrize("objective", [EvenEnds, Crowds, Squares])
@pytest.mark.parametrize("case", CASES)
@fewer
@given(G=closed_graphs(7), random=randoms)
def test_a_new_objective_is_one_class(objective, case, G, random):
    dags, before = class_of(G), nx.Graph(map(tuple, oracle.lines(oracle.arcs(G))))
    best_of, worst_of = (min, max) if objective is Crowds else (max, min)

    def on(group):
        after = nx.Graph(map(tuple, oracle.lines(oracle.union(group))))
        return objective.score_of(G, before, after)

    def score(plan):
        each = [x for g in oracle.split(dags, plan) for x in [on(g)] * len(g)]
        return worst_of(each) if case == "worst" else Fraction(sum(each), len(each))

    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(OBJECTIVES, "new", objective)
        plan = [set(some(random, G, 3)), set(some(random, G, 1))]
        assert nxl.design_score(G, plan, "new", case=case) == score(plan)
        singles = {v: score([{v}]) for v in G}
        assert nxl.target_scores(G, "new", case=case) == singles
        pairs = [score([{u}, {v}]) for u, v in combinations(G, 2)]
        for first, second in ("auto", "exact"), ("lazyiter", "lazyiter"):
            best = nxl.best_single_target(G, "new", case=case, method=first)
            assert best is None or singles[best] == best_of(singles.values())
            design = nxl.passive_design(G, None, 2, "new", case=case, method=second)
            plan = [{v} for v in design.targets]
            assert design.score == score(plan) == best_of([score([]), *pairs])
        if case == "worst":
            dag = oracle.arcs(nxl.worst_case_dag(G, plan, "new"))
            (group,) = (g for g in oracle.split(dags, plan) if dag in g)
            assert on(group) == design.score


@pytest.mark.parametrize(("base", "loss"), [(Sum, 0.5), (Sum, -1), (Product, 0)])
def test_a_loss_that_breaks_the_arithmetic_is_refused(base, loss, monkeypatch):
    objective = type("Odd", (base,), {"of_bucket": lambda *_: loss})
    monkeypatch.setitem(OBJECTIVES, "odd", objective)
    with pytest.raises(TypeError, match="of_bucket must return an int of at least"):
        nxl.passive_design(nx.path_graph(4), None, 1, "odd")


@pytest.mark.parametrize("name", ["of", "of_bucket", "measure"])
def test_a_subclass_cannot_change_the_loss_under_the_shortcuts(name):
    with pytest.raises(TypeError, match="Twice changes the loss of OrientedEdges"):
        type("Twice", (OrientedEdges,), {name: lambda *_: 2})


@every_goal
@fewer
@given(random=randoms)
def test_each_quick_measure_against_its_buckets(goal, random):
    component = larger_component(random)
    objective = objective_for(goal, True, random, component)
    graph, nodes = Subgraphs(component, Clock()), random.getrandbits(component.n)
    plain = Objective.measure(objective, graph)(nodes)
    assert objective.measure(graph)(nodes) == plain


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
