"""Each bound and each shortcut of the adaptive search, against brute force."""

import math
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given

from nx_lazyiter._kernels.paper.lazyiter import LazyIter
from nx_lazyiter._kernels.planning.adaptive.bounds import by_cliques, by_covered_edges
from nx_lazyiter._kernels.planning.adaptive.parts import Parts
from nx_lazyiter._kernels.planning.adaptive.results import buckets, results
from nx_lazyiter._kernels.planning.adaptive.search import AdaptiveSearch
from nx_lazyiter._kernels.planning.adaptive.targets import worth_trying
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import bits, mask_of
from tests import oracle
from tests.graphs import CASES, randoms, some_costs
from tests.kernels.components import larger_component, small_component

every_case = pytest.mark.parametrize("case", CASES)


class Problem:
    """A small component with costs, and the true cost of any of its buckets."""

    def __init__(self, random, case="worst"):
        self.component = small_component(random)
        while self.component.size > 300:
            self.component = small_component(random)
        self.case = case
        self.prices = some_costs(random, range(self.component.n))
        self.costs = [None if x == math.inf else x for x in self.prices.values()]
        self.everything = (1 << self.component.n) - 1

    def dags(self, nodes):
        component, inside = self.component, set(bits(nodes))
        arcs = {(u, v) for v in inside for u in component.earlier[v] if u in inside}
        arcs |= {(u, v) for v in inside for u in component.lines[v] & inside}
        return oracle.extensions(frozenset(arcs))

    def least(self, nodes, first=None):
        """The least cost, of any strategy or of those with a given first target."""
        if first is None:
            return oracle.adaptive_cost(self.dags(nodes), self.prices, self.case)
        rest = oracle.adaptive_cost(
            self.dags(nodes), self.prices | {first: 0}, self.case
        )
        return self.prices[first] + rest


@given(randoms)
def test_the_bound_by_cliques(random):
    problem = Problem(random)
    bound = by_cliques(problem.component, problem.costs)
    assert bound <= problem.least(problem.everything)
    if not problem.component.known:
        unit = [1] * problem.component.n
        assert (
            by_cliques(problem.component, unit) == problem.component.clique_number - 1
        )


@given(randoms)
def test_the_bound_by_covered_edges_holds_on_every_dag(random):
    problem = Problem(random)
    bound = by_covered_edges(problem.component, problem.costs)
    dags = problem.dags(problem.everything)
    usable = [v for v, cost in enumerate(problem.costs) if cost is not None]
    endings = {frozenset(g) for g in oracle.split(dags, [{v} for v in usable])}
    for mask in range(1 << len(usable)):
        targets = [usable[i] for i in bits(mask)]
        if sum(problem.costs[v] for v in targets) < bound:
            groups = oracle.split(dags, [{v} for v in targets])
            assert endings.isdisjoint(map(frozenset, groups))
    if not problem.component.known:
        unit = [1] * problem.component.n
        half = problem.component.clique_number // 2
        assert by_covered_edges(problem.component, unit) >= half


@pytest.mark.slow(except_first=1)
@every_case
@given(randoms)
def test_a_best_first_target_is_worth_trying(case, random):
    problem = Problem(random, case)
    targets = worth_trying(problem.component, problem.costs)
    costs = [problem.least(problem.everything, first=v) for v in targets]
    assert min(costs, default=0) == problem.least(problem.everything)


@every_case
@given(randoms)
def test_revealing_less_bounds_the_cost_more_tightly(case, random):
    problem = Problem(random, case)
    parts = Parts(problem.component, problem.costs, case == "average", Clock())
    whole = problem.least(problem.everything)

    def value(weighted):
        terms = (k * part.scale * problem.least(part.nodes) for part, k in weighted)
        return Fraction(sum(terms), parts.root.scale)

    hub = max(range(problem.component.n), key=problem.component.degree.__getitem__)
    for v in hub, random.randrange(problem.component.n):
        for remaining, coarser in parts.move(parts.root, v).cases:
            assert value(remaining) <= value(coarser) <= whole


@every_case
@given(randoms)
def test_every_bound_of_an_unfinished_search_is_true(case, random):
    problem = Problem(random, case)
    search = AdaptiveSearch(
        problem.component, problem.costs, case == "average", Clock()
    )
    for steps in range(random.randint(1, 4)):
        search.run_round(steps)
    for part in set(search.parts._parts.values()):
        assert part.lower <= part.scale * problem.least(part.nodes) <= part.upper
        for v, floor in part.floors.items():
            assert floor <= part.scale * problem.least(part.nodes, first=v)


@given(randoms)
def test_the_results_are_those_of_lazyiter_up_to_twins(random):
    component = larger_component(random)
    costs = [random.choice([1, 1, 1, 2]) for _ in range(component.n)]
    parts = Parts(component, costs, average=False, clock=Clock())

    def up_to_twins(masks):
        return tuple(sorted(parts.part(nodes).nodes for nodes in masks))

    v = random.randrange(component.n)
    walk = LazyIter(component, component.nodes, v)
    plain = (buckets(parts.graph, list(map(mask_of, walk.parts(R)))) for R in walk)
    found = Counter()
    for result in results(parts.graph, parts.root.nodes, v, parts.twins):
        found[up_to_twins(result.parts)] += result.copies
    assert found == Counter(map(up_to_twins, plain))
