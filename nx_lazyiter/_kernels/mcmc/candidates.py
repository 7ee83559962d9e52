"""Choosing each node's candidate parents, from the DAGs of the round before.

The idea is that of J. Kuipers, P. Suter and G. Moffa, "Efficient sampling and structure
learning of Bayesian networks", Journal of Computational and Graphical Statistics, 2022.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from ..support.arcs import Flags
from ..support.masks import bits
from ..weighing.study import Study
from .parent_sets import ParentSets

_OFTEN = 0.1  # the share of the DAGs in which an arrow has to be, to count


def choose(
    study: Study,
    is_open: Flags,
    sets: Sequence[ParentSets],
    drawn: Sequence[Flags],
    k: int,
) -> list[list[int]]:
    """List up to k candidates for each node, among the u for which ``is_open[u, v]``.

    ``drawn`` flags the parents that some DAGs took from the present ``sets``. A node's
    parents come first. Then come its children, so that arrows can turn round; the nodes
    that would raise its score; and the other parents of its children.
    """
    found = [np.flatnonzero(column)[: k + 1].tolist() for column in is_open.T]
    shares, usual = np.zeros(is_open.shape), {}  # of each arrow; the commonest parents
    for v, (own, flags) in enumerate(zip(sets, drawn, strict=True)):
        shares[own.candidates, v], shares[own.required, v] = flags.mean(axis=0), 1
        if len(found[v]) > k:
            commonest = np.bincount(flags @ (1 << np.arange(flags.shape[1]))).argmax()
            usual[v] = own.required + [own.candidates[i] for i in bits(int(commonest))]
    shares[shares < _OFTEN] = 0
    for v, gains in study.gains(usual, study.sparing):
        children = np.flatnonzero(shares[v])
        spouses = shares[:, children] @ shares[v, children]
        gains[usual[v]] = 0  # where they mean nothing
        helps = np.where(gains > log(study.n / 2), gains, 0)  # even against the prior
        order = np.lexsort([gains, spouses, helps, shares[v], shares[:, v]])[::-1]
        found[v] = sorted(order[is_open[order, v]][:k].tolist())
    return found
