"""The edges that each single target orients for certain, all from one table.

Precondition: the objective is `OrientedEdges`, in the worst case, with no known arrow.

Let the target have parents P, and let Q be P and the target. If the cliques that hold
Q have N nodes, and X edges are oriented beyond them, then the experiment orients

    |P| + |Q| (N - |Q|) + X - (the rewards of the separators within P)

edges. N and X depend only on the smallest intersection of cliques that holds Q, so one
list of intersections serves every target. See ``docs/planning.md``.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from operator import or_

from ...component import Component
from ...support.clock import Clock
from ...support.masks import bits
from .min_cut import Terms, best_subset
from .outline import Family, Outline

_BITS = 20  # shares of rewards are in units of 2 ** -20


def worst_gains(component: Component, clock: Clock) -> list[int]:
    """Return, for each node, the fewest edges that an experiment on it orients."""
    outline, gains = Outline(component, clock), [component.edges] * component.n
    tops, crowded = outline.intersections()
    for c, family in tops:
        _lower(gains, outline, c, family, clock)
    for c in crowded:
        _lower_by_cuts(gains, outline, c, clock)
    return gains


def _lower(
    gains: list[int], outline: Outline, c: int, family: Family, clock: Clock
) -> None:
    """Lower the gains by the parent sets within intersections whose top is ``c``."""
    node, rewards = outline.node[c], outline.rewards[c]
    size, outside = outline.tree.size[c], outline.under[c] + outline.above[c]
    # hopeful[i] holds the nodes whose gain, as it stands now, is at least ranked[i].
    by_gain = sorted(node, key=lambda colour: gains[node[colour]])
    ranked = [gains[node[colour]] for colour in by_gain]
    hopeful = [*accumulate([1 << b for b in reversed(by_gain)], or_, initial=0)][::-1]
    for meet, (more, further) in family.items():
        clock.check()
        n, x, k = size + more, outside + further, meet.bit_count()
        within = [term for term in rewards if not term[0] & ~meet]
        alone = n - 1 + x  # with no parent
        at_best = min(alone, k - 1 + k * (n - k) + x) - sum([r for _, r in within])
        for colour in bits(meet & hopeful[bisect_right(ranked, at_best)]):
            v, bit = node[colour], 1 << colour
            if gains[v] > at_best:
                terms = [term for term in within if not term[0] & bit]
                gains[v] = _least_gain(meet ^ bit, n, x, terms, gains[v])


def _least_gain(others: int, n: int, x: int, rewards: Terms, best: int) -> int:
    """Return the least gain of any parents among ``others``, or ``best`` if less."""

    def gain(p: int) -> int:
        return p + (p + 1) * (n - p - 1) + x

    k, total = others.bit_count(), sum([r for _, r in rewards])
    best = min(best, gain(0), gain(k) - total)
    # The gain is concave in p, so any other least one is at a union of separators.
    if not rewards:
        return best
    union = 0
    for separator, _ in rewards:
        union |= separator
    fewest, most = min([s.bit_count() for s, _ in rewards]), union.bit_count()
    best = min(best, gain(most) - total)
    if min(gain(fewest), gain(most)) - total >= best:
        return best
    # Share each reward evenly between its separator's nodes, rounding up. Then p
    # parents collect at most the p largest shares.
    shares = _shares(rewards)
    parents = collected = 0
    floor = best
    for nodes, share in sorted(shares.items(), key=lambda item: -item[1]):
        parents, collected = parents | nodes, collected + share * nodes.bit_count()
        if (bound := gain(parents.bit_count()) - (collected >> _BITS)) < best:
            floor = min(floor, bound)
            won = sum([r for s, r in rewards if not s & ~parents])
            best = min(best, gain(parents.bit_count()) - won)
    if floor >= best:
        return best
    slope = n - 1 - most  # gain(p) is gain(0) + slope * p + p * (most - p)
    return min(best, gain(0) + best_subset(union, slope, rewards, []))


def _shares(rewards: Terms) -> dict[int, int]:
    """Map sets of nodes that lie in the same separators to each one's share."""
    shares = {-1: 0}
    for separator, reward in rewards:
        each, split = -(-reward * 2**_BITS // separator.bit_count()), {}
        for nodes, share in shares.items():
            if inside := nodes & separator:
                split[inside] = share + each
            if outside := nodes & ~separator:
                split[outside] = share
        shares = split
    return {nodes: share for nodes, share in shares.items() if nodes > 0}


def _lower_by_cuts(gains: list[int], outline: Outline, c: int, clock: Clock) -> None:
    """Lower the gains by all parent sets within one clique: a cut for each node."""
    flowers = list(_flowers_after(outline, c))
    oriented = outline.under[c] + outline.above[c]
    for colour, v in outline.node[c].items():
        clock.check()
        bit, others = 1 << colour, outline.clique[c] ^ 1 << colour
        # A flower whose border holds Q merges with the children. That frees its edges
        # to each node of the border that is not in Q.
        merging = Counter[int]()
        for met, border, size in flowers:
            if met & bit:
                merging[others & ~met] += size * (border - met.bit_count())
                for u in bits(met ^ bit):
                    merging[others & ~met | 1 << u] += size
        rewards = [term for term in outline.rewards[c] if not term[0] & bit]
        least = best_subset(others, 0, rewards, list(merging.items()))
        gains[v] = min(gains[v], others.bit_count() + oriented + least)


def _flowers_after(outline: Outline, first: int) -> Iterable[tuple[int, int, int]]:
    """Describe the flowers after a clique, as far as their borders touch it.

    For the new nodes of each other clique, yield the part of their flower's border that
    lies in the first clique, the size of that border, and how many they are.
    """
    tree = outline.tree
    # A clique, the one before it, what it shares with the first, and the separators on
    # the way that it still holds whole, smallest first. That one is the border.
    stack = [(first, -1, outline.clique[first], list[tuple[int, int]]())]
    while stack:
        c, before, met, nested = stack.pop()
        onwards = [(child, s) for s, kin in outline.kin[c].items() for child in kin]
        for d, separator in [*onwards, (tree.parent[c], outline.separator[c])]:
            if d not in (before, -1) and met & separator:
                held = [pair for pair in nested if not pair[0] & ~separator]
                held.append((separator, met & separator))
                border, in_first = held[0]
                yield in_first, border.bit_count(), tree.size[d] - separator.bit_count()
                stack.append((d, c, met & separator, held))
