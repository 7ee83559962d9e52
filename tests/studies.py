"""Random questions about a graph, with their answers from the definitions."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest

import nx_lazyiter as nxl

from . import oracle
from .graphs import CASES, class_of, some, some_experiments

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
                [
                    [0, 0, 0, 1],
                    [1, 2, 3],
                    [0, Fraction(1, 3), 10**20 + 1],
                    range(1000, 1061),
                ]
            )
            self.weights = {e: random.choice(amounts) for e in nxl.undirected_edges(G)}
            self.options["weight"] = self.weights
        self.value = cache(self._value)
        self.slack = 1e-9 if goal == "entropy" else 0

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

    def affordable_sets(self, costs, budget):
        """Yield each set of candidates that the budget pays for, and its cost."""
        usable = [v for v in self.candidates if costs[v] < math.inf]
        for k in range(len(usable) + 1):
            for targets in combinations(usable, k):
                if (cost := sum(costs[v] for v in targets)) <= budget:
                    yield targets, cost

    def same(self, score, loss):
        found = oracle.loss(score, self.objective)
        return (
            abs(found - loss) < 1e-9 if self.objective == "entropy" else found == loss
        )


def goals(G):
    weight = {edge: i % 4 for i, edge in enumerate(nxl.undirected_edges(G))}
    return [
        {"weight": weight},
        {"weight": weight, "case": "average"},
        {"objective": "entropy", "fixed": [{0, 1}]},
        {"objective": "entropy", "case": "average"},
    ]
