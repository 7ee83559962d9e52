"""Linear Gaussian measurements from a DAG, for tests and benchmarks."""

import networkx as nx
import numpy as np


class Laboratory:
    """Weights are 0.3 to 0.9, of either sign. A target is raised by two spreads."""

    def __init__(self, D, seed, rows=1000):
        self.D, self.random = D, np.random.default_rng(seed)
        self.column = {v: i for i, v in enumerate(D)}
        self.weight = {
            edge: self.random.choice([-1, 1]) * self.random.uniform(0.3, 0.9)
            for edge in D.edges
        }
        self.data = self.measure(rows)

    def measure(self, rows, *targets):
        table = self.random.normal(size=(len(self.D), rows))
        for v in nx.topological_sort(self.D):
            own = table[self.column[v]]
            if v in targets:
                own[:] = (own + 2) * self.data[:, self.column[v]].std()
            else:
                for u in self.D.pred[v]:
                    own += self.weight[u, v] * table[self.column[u]]
        return table.T
