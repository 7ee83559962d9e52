"""Order MCMC, by Gibbs sampling, with all the chains in one array.

The weight of an order is that of all the DAGs that agree with it, which is a product
over the nodes. See N. Friedman and D. Koller, "Being Bayesian about network structure",
Machine Learning, 2003.

Here a chain gives each node a *time* from 0 to 1, which orders them. Given the other
times, a node's density changes only where it passes one of its candidates, or a node
that has it as a candidate. So its time can be drawn exactly, and no move is rejected.
"""

from collections.abc import Sequence
from math import lgamma, log
from typing import NamedTuple

import numpy as np

from ..support.arcs import Ints
from ..weighing.dataset import Floats
from .parent_sets import ParentSets


class _Neighbourhood(NamedTuple):
    """The nodes whose times bear on that of one node v."""

    nodes: Ints
    own_bits: Ints  # the bit of each among v's candidates, or 0
    their_bits: Ints  # the bit of v among the candidates of each, or 0
    starts: Ints  # where the sums of each begin
    before: list[int]  # v's required parents
    after: list[int]  # v's required children


class Chains:
    """The ``times`` at ``[chain, node]``, which are changed in place.

    They have to respect the required arrows, and every move keeps them so.

    Invariant: ``earlier[chain, v]`` is the mask of the candidates that precede v.
    """

    def __init__(
        self, sets: Sequence[ParentSets], times: Floats, random: np.random.Generator
    ) -> None:
        self.times = times
        self._random = random

        # All tables lie in one array, so a node's sum for a mask is at start + mask.
        self._log_sums = np.concatenate([own.log_sums for own in sets])
        lengths = [len(own.log_sums) for own in sets]
        self._starts = np.cumsum([0, *lengths])[:-1]
        self._around = _neighbourhoods(sets, self._starts)

        self.earlier = np.empty(times.shape, dtype=np.intp)
        for v, own in enumerate(sets):
            is_earlier = times[:, own.candidates] < times[:, [v]]  # [chain, candidate]
            candidate_bits = 1 << np.arange(len(own.candidates))
            self.earlier[:, v] = is_earlier @ candidate_bits

    def replace_stuck(self, group: Ints) -> None:
        """Replace each hopeless chain of a group by a copy of another of its chains.

        There are n! orders. So those that weigh less than 1 / (20 n!) of the group's
        best have under a twentieth of the posterior, all together.
        """
        by_node = self._log_sums[self._starts + self.earlier[group]]  # [chain, node]
        log_weights = by_node.sum(axis=1)
        log_n_factorial = lgamma(len(self._starts) + 1)
        is_stuck = log_weights < log_weights.max() - log_n_factorial - log(20)

        stuck = group[is_stuck]
        copied = self._random.choice(group[~is_stuck], len(stuck))
        self.times[stuck] = self.times[copied]
        self.earlier[stuck] = self.earlier[copied]

    def sweep(self, beta: float = 1) -> None:
        """Move each node once, at the inverse temperature ``beta``."""
        # Fresh times for the same order open up the gaps between crowded nodes.
        fresh = np.sort(self._random.random(self.times.shape), axis=1)
        orders = self.times.argsort(axis=1)
        np.put_along_axis(self.times, orders, fresh, axis=1)

        for v in self._random.permutation(len(self._around)).tolist():
            self._move(v, beta)

    def _move(self, v: int, beta: float) -> None:
        """Draw a gap between the neighbours' times, and then a time within it."""
        nodes, own_bits, their_bits, starts, before, after = self._around[v]
        log_sums = self._log_sums
        chain = np.arange(len(self.times))

        # At [chain, neighbour]: its time, and its mask if v is before it or after it.
        times = self.times[:, nodes]
        with_v = self.earlier[:, nodes] | their_bits
        without_v = with_v ^ their_bits

        # `take` counts cells along the flattened array. So for any of those arrays,
        # take(in_order) sorts each chain's neighbours by their times.
        order = times.argsort(axis=1)
        in_order = order + (chain * len(nodes))[:, None]

        # Gap i lies after the first i neighbours. Each that v passes may join v's
        # earlier candidates, and may lose v from its own. That gives v's mask and the
        # order's log weight at [chain, gap], the latter up to a constant in each chain.
        shape = len(chain), len(nodes) + 1
        masks = np.zeros(shape, dtype=np.intp)
        logs = np.zeros(shape)
        own_bits[order].cumsum(axis=1, out=masks[:, 1:])
        losses = log_sums[starts + without_v] - log_sums[starts + with_v]
        losses.take(in_order).cumsum(axis=1, out=logs[:, 1:])
        logs += log_sums[self._starts[v] + masks]

        # Gap i runs from ends[chain, i] to ends[chain, i + 1]. Only the part between
        # v's required parents and its required children is allowed.
        ends = np.zeros((len(chain), len(nodes) + 2))
        ends[:, 1:-1] = times.take(in_order)
        ends[:, -1] = 1
        if before or after:
            lowest = self.times[:, before].max(axis=1, initial=0, keepdims=True)
            highest = self.times[:, after].min(axis=1, initial=1, keepdims=True)
            ends = ends.clip(lowest, highest)
        widths = ends[:, 1:] - ends[:, :-1]

        # A gap weighs its width times its density. The densities are taken relative to
        # the largest in a gap that is not empty, so that they cannot all round to 0.
        logs[widths == 0] = -np.inf
        logs -= logs.max(axis=1, keepdims=True)
        totals = (np.exp(beta * logs) * widths).cumsum(axis=1)

        # Each chain takes the first gap whose running total is above a uniform draw.
        which, where = self._random.random((2, len(chain)))
        drawn = which * totals[:, -1]
        gap = (totals <= drawn[:, None]).sum(axis=1)
        time = ends[chain, gap] + where * widths[chain, gap]

        self.times[:, v] = time
        self.earlier[:, v] = masks[chain, gap]
        self.earlier[:, nodes] = np.where(time[:, None] < times, with_v, without_v)


def _neighbourhoods(sets: Sequence[ParentSets], starts: Ints) -> list[_Neighbourhood]:
    # bit[v][u] stands for u in the masks of v's candidates.
    bit = [{u: 1 << i for i, u in enumerate(own.candidates)} for own in sets]

    # Two nodes are near each other if either is a candidate of the other.
    near = [set(own.candidates) for own in sets]
    required_children: list[list[int]] = [[] for _ in sets]
    for v, own in enumerate(sets):
        for u in own.candidates:
            near[u].add(v)
        for u in own.required:
            required_children[u].append(v)

    found = []
    for v, own in enumerate(sets):
        nodes = sorted(near[v])
        neighbourhood = _Neighbourhood(
            nodes=np.array(nodes, dtype=np.intp),
            own_bits=np.array([bit[v].get(u, 0) for u in nodes], dtype=np.intp),
            their_bits=np.array([bit[u].get(v, 0) for u in nodes], dtype=np.intp),
            starts=starts[nodes],
            before=own.required,
            after=required_children[v],
        )
        found.append(neighbourhood)
    return found
