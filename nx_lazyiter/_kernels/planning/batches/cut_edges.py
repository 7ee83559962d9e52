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
        weight = (scorer.objective.weights(scorer.component) or {}).get
        for v, row in enumerate(scorer.uncut):
            lines[c, v] = {(c, u): weight((min(u, v), max(u, v)), 1) for u in row}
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
            # The edges that no other round cuts.
            left = {
                v: {u: w for u, w in row.items() if codes[u] | bit == codes[v] | bit}
                for v, row in lines.items()
            }
            old = {v for v in usable if codes[v] & bit}
            new = _one_round(left, usable, size)
            if _weight_cut(left, new) > _weight_cut(left, old):
                gained = True
                for v in old ^ new:
                    codes[v] ^= bit
    return {v: code for v, code in codes.items() if code}


def _one_round(lines: Lines, usable: Sequence[Target], size: int) -> set[Target]:
    """Keep adding the node that cuts most weight, by lazy greedy evaluation."""
    gain = {v: sum(row.values()) for v, row in lines.items()}
    heap = [(-gain[v], i, v) for i, v in enumerate(usable)]
    chosen = set[Target]()
    heapify(heap)
    while heap and heap[0][0] < 0 and len(chosen) < size:
        old, i, v = heappop(heap)
        if gain[v] < -old:
            heappush(heap, (-gain[v], i, v))
            continue
        chosen.add(v)
        for u, weight in lines[v].items():
            gain[u] -= 2 * weight
    return chosen


def _weight_cut(lines: Lines, nodes: set[Target]) -> int:
    return sum(w for v in nodes for u, w in lines[v].items() if u not in nodes)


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
        codes = min(comb(rounds, j), k)
        sizes = ((k + i) // codes for i in range(codes))
        return objective.combine_all(
            objective.of(comb(s, 2), factorial(s)) for s in sizes
        )

    @cache
    def least(k: int, j: int, places: int) -> Any:
        """Code k nodes, each with j rounds or more."""
        clock.check()
        if j == rounds or k <= comb(rounds, j):
            return evenly(k, j)
        later = range(min(k - 1, places - j * k) + 1)
        return min(
            objective.combine(evenly(k - m, j), least(m, j + 1, places - j * (k - m)))
            for m in later
        )

    return int(least(nodes, 0, places))
