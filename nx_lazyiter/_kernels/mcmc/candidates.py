"""Choosing each node's candidate parents, from the DAGs of the round before.

The idea is that of J. Kuipers, P. Suter and G. Moffa, "Efficient sampling and structure
learning of Bayesian networks", Journal of Computational and Graphical Statistics, 2022.
"""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from ..support.arcs import Flags
from ..weighing.study import Study
from .parent_sets import ParentSets

CANDIDATES = 12  # of each node, unless it may have more parents than that
_RESERVED = 3  # places that new nodes get ahead of children
_OFTEN = 0.1  # the share of the DAGs in which an arrow has to be, to count


class Constraints(NamedTuple):
    """Prior knowledge. ``is_open[u, v]`` if u -> v is allowed, but not required."""

    required: Sequence[list[int]]  # each node's parents
    is_open: Flags
    order: list[int]  # one in which all required arrows point forwards
    most_parents: int  # of one node, beside the required ones

    @property
    def candidates(self) -> int:
        """The most candidates that a node gets."""
        return max(self.most_parents, CANDIDATES)


def choose(
    study: Study,
    constraints: Constraints,
    sets: Sequence[ParentSets],
    drawn: Sequence[Flags],
) -> list[list[int]]:
    """List each node's candidates, given the parents that some DAGs took from ``sets``.

    A node's parents come first, and then its children, so that arrows can turn round.
    Next are the nodes that would raise its score even beside those neighbours. (Beside
    its parents alone, every descendant would, and a missing parent would find no room.)
    The best few go ahead of the children, which could otherwise fill every place. Last
    are the other parents of its children.
    """
    is_open, k = constraints.is_open, constraints.candidates
    shares = np.zeros(is_open.shape)  # of the DAGs that have each arrow
    for v, (own, flags) in enumerate(zip(sets, drawn, strict=True)):
        shares[own.candidates, v], shares[own.required, v] = flags.mean(axis=0), 1
    shares[shares < _OFTEN] = 0
    found = [np.flatnonzero(column)[: k + 1].tolist() for column in is_open.T]
    neighbours = {}
    for v in (v for v, own in enumerate(found) if len(own) > k):
        near = np.flatnonzero(shares[:, v] + shares[v] > 0.5).tolist()
        near.sort(key=lambda u: -shares[u, v])
        neighbours[v] = near[: len(sets[v].required) + constraints.most_parents]
    for v, gains in study.gains(neighbours, study.sparing):
        children = np.flatnonzero(shares[v])
        spouses = shares[:, children] @ shares[v, children]
        gains[neighbours[v]] = 0  # where they mean nothing
        helps = np.where(gains > log(study.n / 2), gains, 0)  # even against the prior
        best = np.where(helps >= np.sort(helps)[-_RESERVED], helps, 0)
        order = np.lexsort([gains, spouses, helps, shares[v], best, shares[:, v]])[::-1]
        found[v] = sorted(order[is_open[order, v]][:k].tolist())
    return found
