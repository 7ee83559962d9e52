"""The likelihood of a whole study, from the definitions, and studies to try it on."""

import math
from functools import cache

import numpy as np
import pandas as pd
from scipy.linalg import helmert
from scipy.special import logsumexp

from tests import likelihoods
from tests.graphs import class_of, digraph, parse, some
from tests.simulation import Laboratory


class Scores:
    """Table 0 holds the observations, and may have no rows."""

    def __init__(self, nodes, data, experiments, model, center=False):
        tables = [x for _, x in experiments]
        tables.insert(0, tables[0][:0] if data is None else data)
        self.prior_rows = 0.01 if data is None else 1
        self.hit = [[], *(hit for hit, _ in experiments)]
        self.column, self.model = {v: i for i, v in enumerate(nodes)}, model
        if model == "gaussian":
            mean, spread = np.reshape([self.scale(v, tables) for v in nodes], (-1, 2)).T
            tables = [(x - mean) / spread for x in tables]
        if center:  # what an offset leaves alone: independent contrasts between rows
            tables = [helmert(len(x)) @ x if len(x) else x for x in tables]
        self.tables, self.center, self.of = tables, center, cache(self.of)
        self.levels = [len(set(own)) for own in np.vstack(tables).T]

    def scale(self, v, tables):
        columns = [x[:, self.column[v]] for x in tables]
        if len(columns[0]):
            return columns[0].mean(), columns[0].std()
        every = np.concatenate(columns)
        free = [x for x, hit in zip(columns, self.hit, strict=True) if v not in hit][1:]
        if not free:
            return every.mean(), every.std()
        within = np.concatenate([x - x.mean() for x in free]).std()
        return np.concatenate(free).mean(), within or every.std()

    def of(self, v, parents, *tables):
        rows = np.vstack([self.tables[i] for i in tables])
        family = self.column[v], [self.column[u] for u in parents]
        if self.model == "discrete":
            return likelihoods.discrete(rows, *family, self.levels)
        if self.center:
            return likelihoods.gaussian_about_zero(rows, *family)
        return likelihoods.gaussian(rows, *family, self.prior_rows)

    def three_ways(self, v, parents, i):
        """The node kept its mechanism, got a new one, or was cut off."""
        kept = self.of(v, parents, 0, i) - self.of(v, parents, 0)
        return kept, self.of(v, parents, i), self.of(v, frozenset(), i)

    def of_node(self, v, parents, soft=False, robust=False):
        if robust:
            return self.of(v, parents, 0) + sum(
                logsumexp(
                    self.three_ways(v, parents, i),
                    b=[0.05, 0.475, 0.475] if v in hit else [0.99, 0.01, 0],
                )
                for i, hit in enumerate(self.hit[1:], 1)
            )
        spared = [i for i, hit in enumerate(self.hit) if v not in hit]
        own = [i for i, hit in enumerate(self.hit) if v in hit and soft]
        return self.of(v, parents, *spared) + sum(self.of(v, parents, i) for i in own)


def parents_in(dag, v):
    return frozenset(u for u, w in dag if w == v)


def normalised(logs):
    total = logsumexp(list(logs.values()))
    return {dag: math.exp(x - total) for dag, x in logs.items()}


def brute_force(G, data, experiments, model, soft, center, robust=False):
    """Map each DAG of the class to its probability, from its whole likelihood."""
    score = cache(Scores(G, data, experiments, model, center).of_node)
    return normalised(
        {
            dag: sum(score(v, parents_in(dag, v), soft, robust) for v in G)
            for dag in class_of(G)
        }
    )


def some_study(G, random, model):
    lab = Laboratory(digraph(G, random.choice(class_of(G))), random.randrange(999), 8)
    targets = [
        some(random, G, random.choice([1, 1, 3])) for _ in range(random.randint(0, 3))
    ]
    experiments = [(hit, lab.measure(random.randint(1, 4), *hit)) for hit in targets]
    if model == "gaussian":
        return lab.data, experiments
    cuts = [
        np.median(lab.data, axis=0),
        lab.data.max(axis=0),
    ]  # a level only they reach
    data, *tables = (
        sum(x > cut for cut in cuts) for x in [lab.data, *(x for _, x in experiments)]
    )
    return data, list(zip(targets, tables, strict=True))


def frames():
    lab = Laboratory(parse("a>b b>c"), 0, 200)
    data, table = (
        pd.DataFrame(x, columns=[*"abc"]) for x in (lab.data, lab.measure(12, "b"))
    )
    return parse("a-b b-c"), data, table
