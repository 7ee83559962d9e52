"""The two scores from their definitions: predict each row from those before it."""

import math
from collections import Counter

import numpy as np
from scipy.stats import multivariate_t


def gaussian(rows, v, parents, prior_rows=1):
    """Under a normal-Wishart prior, each next row follows Student's t."""

    def together(columns):
        k, total = len(columns), 0
        mean, scatter = np.zeros(k), np.eye(k) / 2
        for i, row in enumerate(rows[:, columns] if k else []):
            seen, freedom = i + prior_rows, i + 3
            shape = scatter * (seen + 1) / (seen * freedom)
            total += multivariate_t.logpdf(row, mean, shape, freedom)
            scatter = scatter + seen / (seen + 1) * np.outer(row - mean, row - mean)
            mean = (seen * mean + row) / (seen + 1)
        return total

    return together([*parents, v]) - together([*parents])


def gaussian_about_zero(rows, v, parents):
    """The same under a Wishart prior, if the mean is known to be 0."""

    def together(columns):
        total, scatter = 0, np.eye(len(columns)) / 2
        for freedom, row in enumerate(rows[:, columns] if columns else [], 3):
            total += multivariate_t.logpdf(row, 0 * row, scatter / freedom, freedom)
            scatter = scatter + np.outer(row, row)
        return total

    return together([*parents, v]) - together([*parents])


def discrete(rows, v, parents, levels):
    """Under a Dirichlet prior, each next row is a draw from Polya's urn."""
    share, seen, total = 1 / math.prod(levels[u] for u in parents), Counter(), 0
    for row in rows:
        given = tuple(row[u] for u in parents)
        total += math.log(
            (seen[given, row[v]] + share / levels[v]) / (seen[given] + share)
        )
        seen.update([given, (given, row[v])])
    return total
