"""A heuristic batch and a lower bound, both from the edges that are cut alone.

In a clique only the cut edges matter, since in the worst DAG Meek's rules orient
nothing further. The heuristic is a greedy maximum cut for one round at a time, repeated
until no round improves. The bound spreads a clique's nodes over the codes as evenly as
the places allow, by a dynamic programme. Both take polynomial time for each pass.

For bounds of this kind, see K. Shanmugam and others, "Learning causal graphs with small
interventions", NeurIPS 2015.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from math import comb, factorial
from typing import Any

from ...scoring.objectives import LabelInvariantObjective
from ...scoring.scorer import Scorer
from ...support.clock import Clock
from ..solver import Target

Lines = Mapping[Target, Mapping[Target, int]]  # each node's open edges, with weights


def uncut_edges(scorers: Sequence[Scorer], clock: Clock) -> Lines:
    """Map each node of the graph to its uncut neighbours and the edges' weights."""
    lines = {}
    for c, scorer in enumerate(scorers):
        clock.check()
        # An objective without weights counts each edge once.
        weights = scorer.objective.weights(scorer.component) or {}
        for v, row in enumerate(scorer.uncut):
            lines[c, v] = {(c, u): weights.get((min(u, v), max(u, v)), 1) for u in row}
    return lines


def greedy_max_cut(
    lines: Lines, usable: Sequence[Target], capacities: Sequence[int], clock: Clock
) -> dict[Target, int]:
    """Give nodes codes that cut much weight: refill each round until none gains."""
    codes = dict.fromkeys(lines, 0)
    gained = True
    while gained:
        gained = False
        for i, size in enumerate(capacities):
            clock.check()
            bit = 1 << i

            # No other round cuts an edge whose ends agree in all the other bits.
            left = {
                v: {
                    u: weight
                    for u, weight in row.items()
                    if (codes[u] | bit) == (codes[v] | bit)
                }
                for v, row in lines.items()
            }
            old = {v for v in usable if codes[v] & bit}
            new = _one_round(left, usable, size)
            if _weight_cut(left, new) > _weight_cut(left, old):
                gained = True
                for v in old ^ new:  # the nodes that join or leave the round
                    codes[v] ^= bit
    return {v: code for v, code in codes.items() if code}


def _one_round(lines: Lines, usable: Sequence[Target], size: int) -> set[Target]:
    """Keep adding the node that cuts most weight, by lazy greedy evaluation."""
    gain = {v: sum(row.values()) for v, row in lines.items()}

    # Gains only fall, so the gain with which a node entered the heap is an upper bound.
    heap = [(-gain[v], place, v) for place, v in enumerate(usable)]
    heapify(heap)
    chosen = set[Target]()
    while heap and len(chosen) < size:
        negated_gain, place, v = heappop(heap)
        old_gain = -negated_gain
        if old_gain <= 0:
            break
        if gain[v] < old_gain:
            heappush(heap, (-gain[v], place, v))
            continue

        # For each neighbour, the edge turns from a gain into a loss of its weight.
        chosen.add(v)
        for u, weight in lines[v].items():
            gain[u] -= 2 * weight
    return chosen


def _weight_cut(lines: Lines, nodes: set[Target]) -> int:
    """Return the weight of the edges with exactly one end among the nodes."""
    return sum(
        weight for v in nodes for u, weight in lines[v].items() if u not in nodes
    )


def clique_lower_bound(
    objective: LabelInvariantObjective,
    nodes: int,
    rounds: int,
    places: int,
    clock: Clock,
) -> int:
    """Bound the worst loss of any batch, in a graph that has a clique of this size.

    A DAG may begin with the clique, code by code. The nodes of each code then stay
    undirected. A code with j rounds takes j places for each node, and it is best to
    spread the nodes evenly over such codes.
    """

    def evenly(k: int, j: int) -> Any:
        """Return the loss of k nodes, spread evenly over the codes with j rounds."""
        codes = min(comb(rounds, j), k)
        sizes = [(k + i) // codes for i in range(codes)]  # they add up to k
        losses = [objective.of(comb(size, 2), factorial(size)) for size in sizes]
        return objective.combine_all(losses)

    @cache
    def least(k: int, j: int, places: int) -> Any:
        """Return the least loss of k nodes, each in j rounds or more."""
        clock.check()
        if j == rounds or k <= comb(rounds, j):  # no further round exists, or helps
            return evenly(k, j)

        # Some nodes go on to more rounds, and each needs a spare place for that.
        spare = places - j * k
        losses = []
        for going_on in range(min(k - 1, spare) + 1):
            staying = k - going_on
            here = evenly(staying, j)
            beyond = least(going_on, j + 1, places - j * staying)
            losses.append(objective.combine(here, beyond))
        return min(losses)

    return int(least(k=nodes, j=0, places=places))
