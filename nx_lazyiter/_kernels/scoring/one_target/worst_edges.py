"""The fewest edges that each single target orients, all from one table.

Let the target have parents P, and let Q be P and the target. If the cliques that hold
Q have N nodes, and X edges are oriented beyond them, then the experiment orients

    |P| + |Q| (N - |Q|) + X - (the rewards of the separators within P)

edges. N and X depend only on the smallest intersection of cliques that holds Q, so one
list of intersections serves every target. See ``docs/planning.md``.
"""

from bisect import bisect_right
from itertools import accumulate
from operator import or_

from ...component import Component
from ...support.clock import Clock
from ...support.masks import bits, mask_of
from ..method import Method, Question
from ..subgraphs import Subgraphs
from .min_cut import Terms, best_subset
from .outline import Family, Outline
from .worst_weight import Cuts


class WorstEdgesTable(Method):
    """Edges in the worst case, for one target and no known arrow."""

    gives = "loss", "table"

    @staticmethod
    def applies(question: Question) -> bool:
        is_worst = not question.average
        return is_worst and question.counts_plain_edges and question.is_single

    def loss(self) -> int:
        (v,) = self.question.targets or ()
        return self.table()[v]

    def table(self) -> list[int]:
        q = self.question
        gains = q.memos.once("worst gains", lambda: worst_gains(q.component, q.clock))
        return [q.component.edges - gain for gain in gains]


def worst_gains(component: Component, clock: Clock) -> list[int]:
    """Return, for each node, the fewest edges that an experiment on it orients."""
    outline, gains = Outline(component, clock), [component.edges] * component.n
    tops, crowded = outline.intersections()
    for c, family in tops:
        _lower(gains, outline, c, family, clock)
    if crowded:  # a clique with too many intersections takes a cut for each node
        cuts = Cuts(Subgraphs(component, clock), None)
        for clique in (mask_of(outline.node[c].values()) for c in crowded):
            for v, loss in cuts.losses(clique, clique):
                gains[v] = min(gains[v], component.edges - loss)
    return gains


def _lower(
    gains: list[int], outline: Outline, c: int, family: Family, clock: Clock
) -> None:
    """Lower the gains by the parent sets within intersections whose top is ``c``."""
    node = outline.node[c]
    rewards = sorted(outline.rewards[c], key=lambda term: term[0].bit_count())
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
    # The gain is concave in p. So parents outside the union of the separators, which
    # collect no reward, are best all left out, unless every node is taken.
    if not rewards:
        return best
    union = 0
    for separator, _ in rewards:
        union |= separator
    fewest, most = rewards[0][0].bit_count(), union.bit_count()  # they rise in size
    best = min(best, gain(most) - total)
    if min(gain(fewest), gain(most)) - total >= best:
        return best
    slope = n - 1 - most  # gain(p) is gain(0) + slope * p + p * (most - p)
    return min(best, gain(0) + best_subset(union, slope, rewards, []))
