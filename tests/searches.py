"""Simulated measurements, and a structure search to run on them."""

import networkx as nx
import numpy as np
import pandas as pd

from .graphs import parse

TRUTH = parse("a>b b>c c>e d>e e>f g")


def simulate(D, samples, seed):
    random, columns = np.random.default_rng(seed), {}
    for v in nx.topological_sort(D):
        causes = sum(random.uniform(0.6, 1.2) * columns[u] for u in D.pred[v])
        columns[v] = causes + random.normal(size=samples)
    return pd.DataFrame(columns)[list(D)]


def causallearn_pc(data, alpha=0.001):
    from causallearn.search.ConstraintBased.PC import pc

    return pc(data.to_numpy(), alpha, node_names=list(data), show_progress=False)
